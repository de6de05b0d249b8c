"""Reads the next few symbols of a block: one pass to count the successors, one to store them."""

from typing import NamedTuple

import numpy as np

from automotif.search.kernels.compiler import Kernel
from automotif.search.kernels.layout import (
    AHEAD_MASK,
    BEYOND_SHIFT,
    I32,
    I64,
    INDEX_MASK,
    MISMATCH_MASK,
    POSITION_SHIFT,
    STRAND_MASK,
    STRAND_SHIFT,
    UNKNOWN_SHIFT,
    Rows,
    Text,
)

_BIT_COUNT = np.array([bits.bit_count() for bits in range(AHEAD_MASK + 1)], np.int64)


class Stride(NamedTuple):
    """A step of `width` symbols.

    The neighbours of a word are its code XOR each mask, so one short table serves every word.
    """

    width: int
    shift: int
    """Drops the symbols of a cell that lie after the step."""
    is_word: I32
    """By code: whether all its digits are symbols. Its length is a power of two."""
    masks: I32
    """In order of the number of symbols that they change."""
    changed: I32
    """For each mask, a bit for each symbol that it changes."""
    masks_within: I32
    """By slack: how many masks change at most that many symbols."""
    spend: int
    """What one mismatch takes from an item."""


class Tallies(NamedTuple):
    """Scratch space by code. It is all zero between two rows."""

    last_seen: I32
    size: I32
    support: I32
    """Twice as long as the others: the second half counts control sequences."""
    touched: I32


class Successors(NamedTuple):
    parent: I64
    code: I64
    support: I64
    """The support, plus the control's support shifted by 32 bits."""
    size: I64
    """How many items it has."""


@Kernel
def count_successors(
    text: Text, rows: Rows, stride: Stride, quorum: int, tallies: Tallies, out: Successors
) -> tuple[int, int]:
    """List the successors that reach the quorum, and return how many rows and successors are done.

    A row's items come sequence by sequence, so the last sequence seen under a code is enough to
    count each sequence once. Stops before a row whose successors might not fit.
    """
    cells, items, masks, changed = text.cells, rows.values, stride.masks, stride.changed
    last_seen, size, support, touched = tallies
    codes, ahead = len(last_seen), (1 << stride.width) - 1
    top = (codes - 1) & INDEX_MASK
    found = 0
    for row in range(len(rows.first) - 1):
        if found + codes > len(out.code):
            return row, found
        seen = 0
        for item in items[rows.first[row] : rows.first[row + 1]]:
            cell = cells[item >> POSITION_SHIFT & INDEX_MASK]
            sequence = (cell >> STRAND_SHIFT & STRAND_MASK) >> text.strand_bits
            half = top + 1 if sequence >= text.first_control else 0
            word, slack = cell >> stride.shift & top, item & MISMATCH_MASK
            unknown = cell >> UNKNOWN_SHIFT & ahead
            if cell >> BEYOND_SHIFT & ahead:
                continue
            if slack == 0:
                if unknown == 0:
                    seen = _tally(word, sequence + 1, half, seen, last_seen, size, support, touched)
                continue
            for each in range(stride.masks_within[slack]):
                if unknown == 0 or _BIT_COUNT[changed[each] | unknown] <= slack:
                    code = (word ^ masks[each]) & top
                    seen = _tally(code, sequence + 1, half, seen, last_seen, size, support, touched)
        for code in touched[:seen]:
            if support[code] >= quorum and stride.is_word[code]:
                out.parent[found], out.code[found], out.size[found] = row, code, size[code]
                out.support[found] = np.int64(support[codes + code]) << 32 | support[code]
                found += 1
            last_seen[code] = size[code] = support[code] = support[codes + code] = 0
    return len(rows.first) - 1, found


def _tally(
    code: int, stamp: int, half: int, seen: int, last_seen: I32, size: I32, support: I32, touched: I32
) -> int:
    """Count one item under `code`. It has no branch, as none here could be predicted."""
    before = last_seen[code]
    last_seen[code] = stamp
    size[code] += 1
    support[half + code] += before != stamp
    touched[seen & INDEX_MASK] = code
    return seen + int(before == 0)


@Kernel
def store_successors(
    text: Text, rows: Rows, stride: Stride, chosen: Successors, cursor: I64, out: Rows
) -> None:
    """Write the items of the chosen successors, which come parent by parent, in sorted order.

    `cursor` is by code and all zero between two parents. Items of other codes fall on
    `out.values[0]`, which belongs to no row.
    """
    cells, items, masks, changed, written = text.cells, rows.values, stride.masks, stride.changed, out.values
    top, ahead = (len(cursor) - 1) & INDEX_MASK, (1 << stride.width) - 1
    low = 0
    while low < len(chosen.parent):
        row, high = chosen.parent[low], low
        while high < len(chosen.parent) and chosen.parent[high] == row:
            cursor[chosen.code[high]] = out.first[high]
            high += 1
        for item in items[rows.first[row] : rows.first[row + 1]]:
            cell = cells[item >> POSITION_SHIFT & INDEX_MASK]
            word, slack = cell >> stride.shift & top, item & MISMATCH_MASK
            unknown = cell >> UNKNOWN_SHIFT & ahead
            moved = item + (stride.width << POSITION_SHIFT)
            if cell >> BEYOND_SHIFT & ahead:
                continue
            if slack == 0:
                if unknown == 0:
                    _store(word, moved, cursor, written)
                continue
            for each in range(stride.masks_within[slack]):
                cost = _BIT_COUNT[(changed[each] | unknown) & AHEAD_MASK]
                if cost <= slack:
                    _store((word ^ masks[each]) & top, moved - cost * stride.spend, cursor, written)
        for code in chosen.code[low:high]:
            cursor[code] = 0
        low = high


def _store(code: int, item: int, cursor: I64, written: I64) -> None:
    at = np.uint64(cursor[code])
    written[at] = item
    cursor[code] += at != 0
