"""The kernel that runs a text through the tables of `matrix_index.py`.

Whether a candidate passes a test cannot be predicted, and a wrong guess costs the processor more than the
test. So each test is made on a whole queue of candidates, and takes no branch.
"""

import numpy as np

from automotif.model.arrays import Ints
from automotif.native.arrays import I64, INDEX_MASK, U8, uninitialized
from automotif.native.instructions import prefetch, short_loop
from automotif.native.kernel import kernel
from automotif.sites.matrix_index import ALIVE, BYTE, NEXT_TILE, TILES_IN_A_KMER, Filter, Probes

OVERREAD = 12
"""The kernel reads at most so many places beyond a probe, or from the start of its window."""

_HIT_FIELDS = 4
_QUEUED = 2048
"""About so many candidates are tested together. More would leave the processor's cache."""
_PLACE_SHIFT = 32
"""A candidate is its entry, and above that the place of its window."""


def hits_in(index: tuple[Filter, Probes], text: U8, margin: int, most: int) -> Ints | None:
    """Return the hits whose window starts `margin` or more from both ends, or None if there are over `most`.

    A hit is its left end, its probe, the cost of its columns, and how many of those lack their best letter.
    The margin is `OVERREAD` more than any probe's width, so nothing is read outside the text.
    """
    sieve, probes = index
    hits, tiles = uninitialized(most * _HIT_FIELDS, np.int64), uninitialized(len(text), np.uint8)
    density = len(sieve.entries) / len(sieve.first_entry)
    listed = uninitialized(1 + int(_QUEUED / (1 + density)), np.int64)
    queue = uninitialized(len(listed) * sieve.most_entries, np.int64)
    steps = int(len(text) * (4 + 4 * density))
    used = _find_hits.for_steps(steps)(sieve, probes, text, margin, tiles, listed, queue, hits)
    return None if used < 0 else hits[:used].reshape(-1, _HIT_FIELDS)


@kernel("matrices")
def _find_hits(
    sieve: Filter, probes: Probes, text: U8, margin: int, tiles: U8, listed: I64, queue: I64, hits: I64
) -> int:
    """Return the cells of `hits` that were filled, or -1 if it is too small."""
    _pack_tiles(text, sieve.bits, tiles)
    step, used = len(listed), 0
    for start in range(margin, len(text) - margin, step):
        count = _list_kmers(sieve, tiles, start, min(start + step, len(text) - margin), listed)
        count = _enqueue(sieve, listed[:count], queue)
        while count:
            _subtract_tiles(sieve, tiles, queue[:count])
            kept = 0
            for candidate in queue[:count]:
                probe = int(sieve.probe_ended[(candidate & INDEX_MASK) >> BYTE + 1])
                is_alive = candidate >> BYTE & 1
                if is_alive * (probe + 1):
                    if used == len(hits):
                        return -1
                    used = _score(probes, probe, text, candidate >> _PLACE_SHIFT, sieve.bits, hits, used)
                else:
                    queue[kept & INDEX_MASK] = candidate + NEXT_TILE
                    kept += is_alive
            count = kept
    return used


def _pack_tiles(text: U8, bits: int, tiles: U8) -> None:
    """Put in each place the letters from there on that fill a byte: four bases, or one residue."""
    if bits > 2:
        for place in range(len(text)):
            tiles[place] = text[place] & (1 << bits) - 1
    else:
        second, third, fourth = text[1:], text[2:], text[3:]
        for at in range(len(fourth)):
            tiles[at] = (text[at] & 3) << 6 | (second[at] & 3) << 4 | (third[at] & 3) << 2 | fourth[at] & 3


def _list_kmers(sieve: Filter, tiles: U8, start: int, stop: int, listed: I64) -> int:
    """Write the places whose k-mer has entries, each with that k-mer, and return their number."""
    size = BYTE // sieve.bits
    width, spare = size * sieve.bits, (TILES_IN_A_KMER * size - sieve.k) * sieve.bits
    first, second, third = tiles[start:stop], tiles[start + size :], tiles[start + 2 * size :]
    for at in range(len(first)):
        kmer = ((int(first[at]) << width | int(second[at])) << width | int(third[at])) >> spare
        listed[at] = start + at << _PLACE_SHIFT | kmer
    count = 0
    for each in listed[: len(first)]:
        listed[count & INDEX_MASK] = each
        count += int(sieve.is_listed[(each & INDEX_MASK) >> 3]) >> (each & 7) & 1
    return count


def _enqueue(sieve: Filter, listed: I64, queue: I64) -> int:
    """Write a candidate for each entry of the listed k-mers, and return their number."""
    for each in listed:
        prefetch(sieve.first_entry, each & INDEX_MASK)
    for each in listed:
        prefetch(sieve.entries, sieve.first_entry[each & INDEX_MASK])
    count = 0
    for each in listed:
        kmer = int(each) & INDEX_MASK
        for at in range(sieve.first_entry[kmer], sieve.first_entry[kmer + 1]):
            short_loop()
            queue[count & INDEX_MASK] = int(each) - kmer | int(sieve.entries[at & INDEX_MASK])
            count += 1
    return count


def _subtract_tiles(sieve: Filter, tiles: U8, queue: I64) -> None:
    for at in range(len(queue)):
        short_loop()
        tile = (queue[at] & INDEX_MASK) >> BYTE + 1
        letters = tiles[((queue[at] >> _PLACE_SHIFT) + sieve.tile_offsets[tile]) & INDEX_MASK]
        queue[at] -= sieve.tile_costs[tile * ALIVE + letters]


def _score(probes: Probes, probe: int, text: U8, window: int, bits: int, hits: I64, used: int) -> int:
    """Write the hit, and return the cells used. They include it only if it is within the budget."""
    left, total, mismatches = window - probes.windows[probe], 0, 0
    for column in range(probes.first_column[probe], probes.first_column[probe + 1]):
        short_loop()
        symbol = int(text[(left + probes.offsets[column & INDEX_MASK]) & INDEX_MASK])
        cost = int(probes.costs[((column << bits + 1) + symbol) & INDEX_MASK])
        total, mismatches = total + cost, mismatches + (cost > 0)
    hits[used], hits[used + 1], hits[used + 2], hits[used + 3] = left, probe, total, mismatches
    return used + _HIT_FIELDS if total <= probes.budgets[probe] else used
