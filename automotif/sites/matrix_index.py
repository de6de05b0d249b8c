"""The tables with which one pass over a text filters for many matrices.

This is multiple matrix lookahead filtration (Pizzi, Rastas and Ukkonen, 2011). A matrix on one strand and in
one layout is a *probe*, which has a fixed width. Its k most telling places are its *window*. One table lists,
for each k-mer, the probes whose window it fits within their budget. The rest of a probe is cut into *tiles*
of a few places, whose letters fill a byte. So one look-up gives the cost of a tile.

The filter's costs are scaled to a byte and rounded down, and it reads an unknown symbol as the first letter.
So it lets every site pass and a few more, and `matrix_hits.py` scores what is left in full.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, offsets_of
from automotif.native.arrays import I32, U8

BYTE = 8
ALIVE = 1 << BYTE
"""An entry is a tile's number, this bit, and a byte of budget. A cost beyond that budget borrows the bit."""
NEXT_TILE = 2 * ALIVE
TILES_IN_A_KMER = 3
"""A k-mer is put together from so many tiles, and may leave some of their places out."""

_MOST_KMER_BITS = 20
"""A larger table would leave the processor's cache, which costs more than it filters."""
_PLACES_FOR_A_KMER = 256
"""A short text gets shorter k-mers, as the table would take longer to build than to use."""
_MOST_ENTRIES = 1 << 22
"""K-mers are shortened until the table has no more entries than this."""
_RULED_OUT = 1 << 28
"""This is the cost of an unknown symbol. No budget is so large."""


class Probe(NamedTuple):
    offsets: Ints
    """Each column lies so far from the left end. They rise."""
    costs: Ints
    budget: int


class Filter(NamedTuple):
    bits: int
    """A letter takes so many bits. The text has `1 << bits` for an unknown symbol."""
    k: int
    most_entries: int
    """No k-mer has more."""
    is_listed: U8
    """Each k-mer has a bit that says whether it has entries. Unlike those, the bits stay in the cache."""
    first_entry: I32
    entries: I32
    tile_offsets: I32
    """Each tile starts so far from its probe's window. A probe's most telling tile comes first."""
    tile_costs: U8
    probe_ended: I32
    """The last tile of each probe has that probe's number, and the others have -1."""


class Probes(NamedTuple):
    budgets: I32
    windows: I32
    """Each probe's window starts so far from its left end."""
    first_column: I32
    offsets: I32
    costs: I32
    """Each column has a row of `2 << bits` costs."""


def index_of(probes: Sequence[Probe], places: int) -> tuple[Filter, Probes]:
    """Return the tables of these probes for a text of so many places."""
    letters = probes[0].costs.shape[1]
    bits = (letters - 1).bit_length()
    k = max(1, min(_MOST_KMER_BITS, (places // _PLACES_FOR_A_KMER).bit_length()) // bits)
    k = min(k, TILES_IN_A_KMER * (BYTE // bits))
    while (found := _filter(probes, k, bits)) is None:
        k -= 1
    first_column = offsets_of(np.array([len(probe.offsets) for probe in probes]))
    costs = np.full((first_column[-1], 2 << bits), _RULED_OUT)
    costs[:, :letters] = np.concatenate([probe.costs for probe in probes])
    offsets = np.concatenate([probe.offsets for probe in probes])
    arrays = ([probe.budget for probe in probes], found[1], first_column, offsets, costs.ravel())
    return found[0], Probes(*(np.array(each, np.int32) for each in arrays))


def _filter(probes: Sequence[Probe], k: int, bits: int) -> tuple[Filter, list[int]] | None:
    """Return the filter and each probe's window, or None if there would be too many entries."""
    windows, kmers, entries, tile_offsets, tile_costs, probe_ended = [], [], [], [], [], list[int]()
    count, size = 0, BYTE // bits
    for number, probe in enumerate(probes):
        # A place in a spacer, or beyond either end, takes any letter for nothing.
        costs = np.zeros((size + probe.offsets[-1] + k + size, 1 << bits), np.int64)
        costs[size + probe.offsets, : probe.costs.shape[1]] = np.minimum(probe.costs, probe.budget + 1)
        telling = costs.sum(axis=1)
        window = size + int(np.convolve(telling[size:], np.ones(k), "valid").argmax())
        words, left = _words_within(costs[window : window + k, : probe.costs.shape[1]], probe.budget, bits)
        if (count := count + len(words)) > _MOST_ENTRIES and k > 1:
            return None
        unit = (probe.budget + 1) / (ALIVE - 1)
        windows.append(window - size)
        kmers.append(words.astype(np.int32))
        entries.append((len(probe_ended) * NEXT_TILE + ALIVE + left // unit).astype(np.int32))
        starts = [*range(window - size, 0, -size), *range(window + k, len(costs) - size, size)]
        worth = {start: int(telling[start : start + size].sum()) for start in starts}
        # A probe that lies within its window ends with the empty tile before its left end.
        for start in sorted(filter(worth.get, starts), key=lambda start: -worth[start]) or [0]:
            sums = reduce(np.add.outer, costs[start : start + size]).ravel()
            tile_offsets.append(start - window)
            tile_costs.append(np.resize(np.minimum(sums // unit, ALIVE - 1).astype(np.uint8), ALIVE))
            probe_ended.append(-1)
        probe_ended[-1] = number
    every = np.concatenate(kmers)
    sizes = np.bincount(every, minlength=1 << bits * k)
    return Filter(
        bits,
        k,
        int(sizes.max()),
        np.packbits(sizes > 0, bitorder="little"),
        offsets_of(sizes).astype(np.int32),
        np.concatenate(entries)[every.argsort()],
        np.array(tile_offsets, np.int32),
        np.concatenate(tile_costs),
        np.array(probe_ended, np.int32),
    ), windows


def _words_within(columns: Ints, budget: int, bits: int) -> tuple[Ints, Ints]:
    """Return the words that cost no more than the budget, and what each leaves of it."""
    words, left = np.zeros(1, np.int64), np.array([budget])
    for column in columns:
        prefix, letter = np.nonzero(left[:, None] >= column)
        words, left = words[prefix] << bits | letter, left[prefix] - column[letter]
    return words, left
