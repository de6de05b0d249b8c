"""Finds where any of many matrices passes, in one pass over the text.

This is the multiple matrix lookahead filtration of Pizzi, Rastas and Ukkonen (2011). Each matrix, on one
strand and in one layout, is a *probe* of fixed width. Its most telling k places are its *window*. One table
lists, for each k-mer, the probes whose window it fits within their budget. Most k-mers have none, and only
the probes that are listed get their other columns added up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, offsets_of
from automotif.native.arrays import I32, I64, U8, uninitialized
from automotif.native.kernel import kernel

HIT_FIELDS = 4
"""A hit is its left end, its probe, the cost of its columns, and how many of those lack their best letter."""

_MOST_KMER_BITS = 20
_PLACES_FOR_A_KMER = 64
"""A short text gets shorter k-mers, as the table would take longer to build than to use."""
_MOST_ENTRIES = 1 << 23
"""K-mers are shortened until the table has no more entries than this, which is 64 MB."""
_RULED_OUT = 1 << 28
"""This is the cost of an unknown symbol. No budget is so large."""
_PROBE_BITS = 32


class Probe(NamedTuple):
    offsets: Ints
    """Each column lies so far from the left end. They rise."""
    costs: Ints
    budget: int


class KmerIndex(NamedTuple):
    bits: int
    """A letter takes so many bits of a k-mer. The text has `1 << bits` for an unknown symbol."""
    k: int
    first_entry: I32
    entries: I64
    """Each has a probe in its low bits, and above them what the k-mer leaves of that probe's budget."""
    budgets: I32
    windows: I32
    """Each probe's window starts so far from its left end."""
    first_column: I32
    first_in_window: I32
    """The columns outside a probe's window come first, the most telling first."""
    offsets: I32
    """Each column lies so far from the start of the window."""
    costs: I32
    """Each column has a row of `2 << bits` costs."""


def index_of(probes: Sequence[Probe], places: int) -> KmerIndex:
    """Return the index of these probes for a text of so many places."""
    letters = probes[0].costs.shape[1]
    bits = (letters - 1).bit_length()
    k = max(1, min(_MOST_KMER_BITS, (places // _PLACES_FOR_A_KMER).bit_length()) // bits)
    while (table := _table(probes, k, bits)) is None:
        k -= 1
    windows, first_entry, entries = table
    orders, outside = [], []
    for probe, window in zip(probes, windows, strict=True):
        is_inside = (window <= probe.offsets) & (probe.offsets < window + k)
        orders.append(np.lexsort([-_mean_costs(probe), is_inside]))
        outside.append(len(is_inside) - is_inside.sum())
    first_column = offsets_of(np.array([*map(len, orders)]))
    offsets = [each.offsets[order] - at for each, order, at in zip(probes, orders, windows, strict=True)]
    costs = np.full((first_column[-1], 2 << bits), _RULED_OUT)
    costs[:, :letters] = np.concatenate(
        [each.costs[order] for each, order in zip(probes, orders, strict=True)]
    )
    budgets = [probe.budget for probe in probes]
    columns = (
        budgets,
        windows,
        first_column,
        first_column[:-1] + outside,
        np.concatenate(offsets),
        costs.ravel(),
    )
    return KmerIndex(bits, k, first_entry, entries, *(np.array(each, np.int32) for each in columns))


def hits_in(index: KmerIndex, text: U8, margin: int, most: int) -> Ints | None:
    """Return a row for each hit whose window starts `margin` or more from both ends, or None if over `most`.

    The margin is at least k and the width of every probe, so that nothing is read outside the text.
    """
    hits = uninitialized(most * HIT_FIELDS, np.int64)
    steps = len(text) * (2 + 4 * len(index.entries) // len(index.first_entry))
    used = _find_hits.for_steps(steps)(index, text, margin, len(text) - margin, hits)
    return None if used < 0 else hits[:used].reshape(-1, HIT_FIELDS)


def _mean_costs(probe: Probe) -> Ints:
    """Return how much each column tells. Any cost beyond the budget tells no more than another."""
    means: Ints = np.minimum(probe.costs, probe.budget + 1).mean(axis=1)
    return means


def _table(probes: Sequence[Probe], k: int, bits: int) -> tuple[list[int], I32, I64] | None:
    """Return each probe's window, and the entries of each k-mer. Return None if there are too many."""
    windows, kmers, entries, count = [], [], [], 0
    for number, probe in enumerate(probes):
        # A place in a spacer, or past the end, takes any letter for nothing.
        costs = np.zeros((probe.offsets[-1] + 1 + k, probe.costs.shape[1]), np.int64)
        telling = np.zeros(len(costs))
        costs[probe.offsets], telling[probe.offsets] = probe.costs, _mean_costs(probe)
        window = int(np.convolve(telling, np.ones(k), "valid").argmax())
        words, left = np.zeros(1, np.int64), np.array([probe.budget])
        for column in costs[window : window + k]:
            prefix, letter = np.nonzero(left[:, None] >= column)
            words, left = words[prefix] << bits | letter, left[prefix] - column[letter]
        if (count := count + len(words)) > _MOST_ENTRIES and k > 1:
            return None
        windows.append(window)
        kmers.append(words)
        entries.append(left << _PROBE_BITS | number)
    every = np.concatenate(kmers)
    first_entry = offsets_of(np.bincount(every, minlength=1 << bits * k)).astype(np.int32)
    return windows, first_entry, np.concatenate(entries)[every.argsort()]


@kernel("matrices")
def _find_hits(index: KmerIndex, text: U8, start: int, stop: int, hits: I64) -> int:
    """Write the hits whose windows start in this range. Return the cells used, or -1 if there are too few."""
    bits, k = index.bits, index.k
    letter_mask, kmer_mask = (1 << bits) - 1, (1 << bits * k) - 1
    kmer = used = 0
    for place in range(start, start + k - 1):
        kmer = kmer << bits | int(text[place]) & letter_mask
    for place in range(start, stop):
        kmer = (kmer << bits | int(text[place + k - 1]) & letter_mask) & kmer_mask
        for at in range(index.first_entry[kmer], index.first_entry[kmer + 1]):
            entry = int(index.entries[at])
            probe, left = entry & (1 << _PROBE_BITS) - 1, entry >> _PROBE_BITS
            for column in range(index.first_column[probe], index.first_in_window[probe]):
                left -= _cost(index, text, place, column)
                if left < 0:
                    break
            if left >= 0:
                if used == len(hits):
                    return -1
                used = _write_hit(index, text, place, probe, hits, used)
    return used


def _cost(index: KmerIndex, text: U8, place: int, column: int) -> int:
    return int(index.costs[(column << index.bits + 1) + int(text[place + index.offsets[column]])])


def _write_hit(index: KmerIndex, text: U8, place: int, probe: int, hits: I64, used: int) -> int:
    """Score all the columns afresh, since a k-mer has an unknown symbol as the first letter."""
    total = mismatches = 0
    for column in range(index.first_column[probe], index.first_column[probe + 1]):
        cost = _cost(index, text, place, column)
        total, mismatches = total + cost, mismatches + (cost > 0)
    hits[used], hits[used + 1] = place - index.windows[probe], probe
    hits[used + 2], hits[used + 3] = total, mismatches
    return used + HIT_FIELDS if total <= index.budgets[probe] else used
