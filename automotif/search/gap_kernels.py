"""The loops of `gap_step`, which lead from where a block ends to where the next may start."""

from typing import NamedTuple

import numpy as np

from automotif.model.rows import Rows
from automotif.native.arrays import I32, I64, INDEX_MASK
from automotif.native.kernel import kernel
from automotif.search.layout import (
    BUDGET_SHIFT,
    MEMORY_MASK,
    MEMORY_SHIFT,
    MISMATCH_MASK,
    POSITION_SHIFT,
    STRAND_MASK,
    STRAND_SHIFT,
    PackedText,
    Places,
    cell_under,
)


class Gap(NamedTuple):
    low: int
    high: int
    has_total: bool
    """If so, an item's memory is the total gap that it has left."""
    moves: I32
    """A custom rule's next state, or -1, is at `state * (high + 1) + gap`. Without one this is empty."""
    block_length: int
    """The next block has at least this length."""
    slack: int
    """One block may have so many mismatches."""
    timely: I32
    """After position `p`, a delay allows the starts from `timely[2 * p]` to `timely[2 * p + 1]`.

    Neither falls as `p` rises, just as for a range of gaps. Without a delay this is empty.
    """


@kernel("search")
def keep_leftmost(text: PackedText, rows: Rows, out: Rows) -> None:
    """Drop each item that has no more budget than one to its left, which an open gap makes useless."""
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


@kernel("search")
def open_windows(text: PackedText, rows: Rows, gap: Gap, enough: int, out: Places) -> int:
    """Write every start that the gap allows, once, for items that differ only in their position.

    It stops after the row that brings the output to `enough` starts, and returns how many rows are done.
    """
    count = load = 0
    for row in range(len(rows.first)):
        out.rows.first[row], out.load[row] = count, load
        if load >= enough or row == len(rows.first) - 1:
            return row
        items, covered = rows.values[rows.first[row] : rows.first[row + 1]], 0
        for index in range(len(items)):
            item = _refreshed(items[index], gap.slack)
            position = item >> POSITION_SHIFT
            start = max(_first_start(gap, position), covered)
            stop = min(position + gap.high, _last_start(text, items, index, gap)) + 1
            count, load = _write_window(item + (start - position) * out.step, stop - start, out, count, load)
            covered = max(covered, stop)
    return 0


@kernel("search")
def open_budgeted_windows(
    text: PackedText, rows: Rows, gap: Gap, active: I64, expiry: I64, enough: int, out: Places
) -> int:
    """Do as `open_windows`, but give each start with each best trade of mismatches against total gap.

    This is a sweep line over a row, from left to right. `active` holds the items whose windows cover the
    line, oldest first, and no later one dominates any of them. `expiry` is where each one's window stops.
    """
    count = load = 0
    for row in range(len(rows.first)):
        out.rows.first[row], out.load[row] = count, load
        if load >= enough or row == len(rows.first) - 1:
            return row
        items, live = rows.values[rows.first[row] : rows.first[row + 1]], 0
        for index in range(len(items)):
            item = _refreshed(items[index], gap.slack)
            position = item >> POSITION_SHIFT
            reach = min(gap.high, _memory(item)) if gap.has_total else gap.high
            sweep = _first_start(gap, position)
            stop = min(position + reach, _last_start(text, items, index, gap)) + 1
            is_last = index + 1 == len(items)
            limit = INDEX_MASK if is_last else _first_start(gap, items[index + 1] >> POSITION_SHIFT)
            if live == 0 and stop <= limit:
                # The usual case: this window meets no other.
                there = item + (sweep - position) * out.step
                count, load = _write_window(there, stop - sweep, out, count, load)
                continue
            if sweep < stop:
                live = _drop_dominated(active, expiry, live, item, gap.has_total)
                active[live], expiry[live] = item, stop
                live += 1
            while live and sweep < limit:
                # Two items at once go place by place, which keeps the output sorted.
                length = min(limit, expiry[0]) - sweep if live == 1 else 1
                for each in range(live):
                    if not _is_dominated(active, each, gap.has_total):
                        there = active[each] + (sweep - (active[each] >> POSITION_SHIFT)) * out.step
                        count, load = _write_window(there, length, out, count, load)
                sweep += length
                live = _drop_expired(active, expiry, live, sweep)
    return 0


@kernel("search")
def cross_exact_gaps(text: PackedText, rows: Rows, row_of: I64, length_of: I64, gap: Gap, out: Rows) -> None:
    """Row `i` of the output is row `row_of[i]` after a gap of exactly `length_of[i]`."""
    moves, count = gap.moves, 0
    for pair in range(len(row_of)):
        out.first[pair] = count
        row, length = row_of[pair], length_of[pair]
        items = rows.values[rows.first[row] : rows.first[row + 1]]
        for index in range(len(items)):
            item = items[index]
            position, memory = item >> POSITION_SHIFT & INDEX_MASK, _memory(item)
            after = (
                moves[memory * (gap.high + 1) + length]
                if len(moves)
                else memory - length * int(gap.has_total)
            )
            if after >= 0 and _first_timely(gap, position) <= position + length <= _last_start(
                text, items, index, gap
            ):
                change = (length << POSITION_SHIFT) + ((after - memory) << MEMORY_SHIFT)
                out.values[np.uint64(count)] = _refreshed(item, gap.slack) + change
                count += 1
    out.first[len(row_of)] = count


def _budget(item: int) -> int:
    return item >> BUDGET_SHIFT & MISMATCH_MASK


def _memory(item: int) -> int:
    return item >> MEMORY_SHIFT & MEMORY_MASK


def _refreshed(item: int, slack: int) -> int:
    """Return the item with the slack of a new block."""
    return item & ~MISMATCH_MASK | min(slack, _budget(item))


def _first_timely(gap: Gap, position: int) -> int:
    return int(gap.timely[2 * (position & INDEX_MASK)]) if len(gap.timely) else 0


def _first_start(gap: Gap, position: int) -> int:
    return max(position + gap.low, _first_timely(gap, position))


def _last_start(text: PackedText, items: I64, index: int, gap: Gap) -> int:
    """Return the last position of the item's strand at which a block still fits, and is not too late."""
    strand = cell_under(text.cells, items, index, False) >> STRAND_SHIFT & STRAND_MASK
    last = int(text.strand_end[strand]) - gap.block_length
    if len(gap.timely):
        last = min(last, int(gap.timely[2 * (items[index] >> POSITION_SHIFT & INDEX_MASK) + 1]))
    return last


def _write_window(item: int, length: int, out: Places, count: int, load: int) -> tuple[int, int]:
    """An empty window is written too, to spare a branch, and the next one overwrites it."""
    at = count & (1 << 40) - 1
    out.rows.values[at], out.rows.values[at + 1] = item, length
    return count + 2 * int(length > 0), load + max(0, length)


def _dominates(item: int, other: int, has_total: bool) -> bool:
    """Return whether `item` has as much left of everything as `other`, at a start that both reach."""
    lead = (item >> POSITION_SHIFT) + _memory(item) - (other >> POSITION_SHIFT) - _memory(other)
    return _budget(item) >= _budget(other) and (lead >= 0 or not has_total)


def _drop_dominated(active: I64, expiry: I64, live: int, newcomer: int, has_total: bool) -> int:
    kept = 0
    for each in range(live):
        active[kept], expiry[kept] = active[each], expiry[each]
        kept += int(not _dominates(newcomer, active[each], has_total))
    return kept


def _drop_expired(active: I64, expiry: I64, live: int, sweep: int) -> int:
    kept = 0
    for each in range(live):
        active[kept], expiry[kept] = active[each], expiry[each]
        kept += int(expiry[each] > sweep)
    return kept


def _is_dominated(active: I64, each: int, has_total: bool) -> bool:
    older = 0
    while older < each and not _dominates(active[older], active[each], has_total):
        older += 1
    return older < each
