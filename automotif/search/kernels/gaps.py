"""From where a block ends to where the next may start."""

from typing import NamedTuple

import numpy as np

from automotif.search.kernels.compiler import Kernel
from automotif.search.kernels.layout import (
    BUDGET_SHIFT,
    I32,
    I64,
    INDEX_MASK,
    MEMORY_MASK,
    MEMORY_SHIFT,
    MISMATCH_MASK,
    POSITION_SHIFT,
    STRAND_MASK,
    STRAND_SHIFT,
    Rows,
    Text,
)


class Gap(NamedTuple):
    low: int
    high: int
    has_total: bool
    """Whether an item's memory is the total gap that it has left."""
    moves: I32
    """A custom rule's next state at `state * (high + 1) + gap`, or -1. Empty without such a rule."""
    room: int
    """The least length of the next block."""
    slack: int
    """The mismatches that one block may have."""


@Kernel
def keep_leftmost(text: Text, rows: Rows, out: Rows) -> None:
    """Before a gap of any length, an item is of use only if all those left of it have less budget."""
    cells, kept = text.cells, 0
    for row in range(len(rows.first) - 1):
        out.first[row] = kept
        best = -1
        for item in rows.values[rows.first[row] : rows.first[row + 1]]:
            strand = cells[item >> POSITION_SHIFT & INDEX_MASK] >> STRAND_SHIFT
            rank = strand << BUDGET_SHIFT | _budget(item)
            out.values[kept & INDEX_MASK] = item & ~MISMATCH_MASK
            kept += int(rank > best)
            best = max(best, rank)
    out.first[len(rows.first) - 1] = kept


@Kernel
def open_windows(text: Text, rows: Rows, gap: Gap, enough: int, out: Rows) -> int:
    """Every start that the gap allows, once. For items that differ in nothing but their position.

    Stops after the row that brings the output to `enough` items, and returns how many rows are done.
    """
    cells, strand_end, written = text.cells, text.strand_end, out.values
    count = 0
    for row in range(len(rows.first) - 1):
        out.first[row] = count
        if count >= enough:
            return row
        covered = 0
        for item in rows.values[rows.first[row] : rows.first[row + 1]]:
            position = item >> POSITION_SHIFT & INDEX_MASK
            last = min(position + gap.high, _last_start(cells, strand_end, position, gap.room))
            start, rest = (
                max(position + gap.low, covered),
                _refreshed(item, gap.slack) - (position << POSITION_SHIFT),
            )
            for offset in range(last + 1 - start):
                written[np.uint64(count + offset)] = (start + offset) << POSITION_SHIFT | rest
            count += max(0, last + 1 - start)
            covered = max(covered, last + 1)
    out.first[len(rows.first) - 1] = count
    return len(rows.first) - 1


@Kernel
def open_budgeted_windows(
    text: Text, rows: Rows, gap: Gap, active: I64, expiry: I64, enough: int, out: Rows
) -> int:
    """As `open_windows`, but each start comes with each best trade of mismatches against total gap.

    Sweeps a row from left to right. `active` holds the items whose windows cover the sweep, oldest
    first, and none of them is beaten by a later one. `expiry` is where each one's window ends.
    """
    cells, strand_end, items, written = text.cells, text.strand_end, rows.values, out.values
    step = (1 << POSITION_SHIFT) - (int(gap.has_total) << MEMORY_SHIFT)
    count = 0
    for row in range(len(rows.first) - 1):
        out.first[row] = count
        if count >= enough:
            return row
        live, sweep, stop = 0, 0, rows.first[row + 1]
        for index in range(rows.first[row], stop):
            item = _refreshed(items[np.uint64(index)], gap.slack)
            position = item >> POSITION_SHIFT & INDEX_MASK
            reach = min(gap.high, _memory(item)) if gap.has_total else gap.high
            last = min(position + reach, _last_start(cells, strand_end, position, gap.room))
            sweep = position + gap.low
            limit = (
                (items[np.uint64(index + 1)] >> POSITION_SHIFT) + gap.low if index + 1 < stop else INDEX_MASK
            )
            if live == 0 and last < limit:
                # The usual case: this window meets no other.
                for offset in range(gap.low, last + 1 - position):
                    written[np.uint64(count)] = item + offset * step
                    count += 1
                continue
            if sweep <= last:
                live = _drop_beaten(active, expiry, live, item, gap.has_total)
                active[live], expiry[live] = item, last
                live += 1
            while live and sweep < limit:
                count = _write_best(active, live, sweep, step, gap.has_total, written, count)
                sweep += 1
                live = _drop_expired(active, expiry, live, sweep)
    out.first[len(rows.first) - 1] = count
    return len(rows.first) - 1


@Kernel
def jump(text: Text, rows: Rows, row_of: I64, length_of: I64, gap: Gap, out: Rows) -> None:
    """Row `i` of the output is row `row_of[i]` after a gap of exactly `length_of[i]`."""
    cells, strand_end, moves = text.cells, text.strand_end, gap.moves
    count = 0
    for pair in range(len(row_of)):
        out.first[pair] = count
        row, length = row_of[pair], length_of[pair]
        for item in rows.values[rows.first[row] : rows.first[row + 1]]:
            position, memory = item >> POSITION_SHIFT & INDEX_MASK, _memory(item)
            after = (
                moves[memory * (gap.high + 1) + length]
                if len(moves)
                else memory - length * int(gap.has_total)
            )
            if after >= 0 and position + length <= _last_start(cells, strand_end, position, gap.room):
                change = (length << POSITION_SHIFT) + ((after - memory) << MEMORY_SHIFT)
                out.values[np.uint64(count)] = _refreshed(item, gap.slack) + change
                count += 1
    out.first[len(row_of)] = count


def _budget(item: int) -> int:
    return item >> BUDGET_SHIFT & MISMATCH_MASK


def _memory(item: int) -> int:
    return item >> MEMORY_SHIFT & MEMORY_MASK


def _refreshed(item: int, slack: int) -> int:
    """The item with the slack of a new block."""
    return item & ~MISMATCH_MASK | min(slack, _budget(item))


def _last_start(cells: I64, strand_end: I64, position: int, room: int) -> int:
    return int(strand_end[cells[position] >> STRAND_SHIFT & STRAND_MASK]) - room


def _beats(item: int, other: int, has_total: bool) -> bool:
    """Whether, at a start that both reach, `item` has as much left of everything as `other`."""
    lead = (item >> POSITION_SHIFT) + _memory(item) - (other >> POSITION_SHIFT) - _memory(other)
    return _budget(item) >= _budget(other) and (lead >= 0 or not has_total)


def _drop_beaten(active: I64, expiry: I64, live: int, newcomer: int, has_total: bool) -> int:
    kept = 0
    for each in range(live):
        active[kept], expiry[kept] = active[each], expiry[each]
        kept += int(not _beats(newcomer, active[each], has_total))
    return kept


def _drop_expired(active: I64, expiry: I64, live: int, sweep: int) -> int:
    kept = 0
    for each in range(live):
        active[kept], expiry[kept] = active[each], expiry[each]
        kept += int(expiry[each] >= sweep)
    return kept


def _write_best(
    active: I64, live: int, start: int, step: int, has_total: bool, written: I64, count: int
) -> int:
    for each in range(live):
        item, older = active[each], 0
        while older < each and not _beats(active[older], item, has_total):
            older += 1
        if older == each:
            written[count] = item + (start - (item >> POSITION_SHIFT)) * step
            count += 1
    return count
