"""Cuts sequences with unknown symbols into the pieces in which placements are counted.

Deep in a long run of known or of unknown symbols, all starts have the same placements. So one start is
counted, with a weight for them all, which is a form of run-length encoding.
"""

from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, Mask, offsets_of, runs, sorted_set
from automotif.native.arrays import F64, I64

_MOST_CELLS = 1 << 22
"""Where every start is a piece of its own, a sample of about this many symbols stands for them all.

A larger one is more exact and slower.
"""
_LEAST_STARTS_A_SEQUENCE = 16
"""The sample has at least this many starts for each sequence, on average."""
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Pieces(NamedTuple):
    """A piece is a range of positions.

    It has the placements that begin at one of its first `starts` positions.
    """

    first: I64
    length: I64
    starts: I64
    log_weight: F64
    group: I64


class MaskedStrand:
    """This records where the unknown symbols are, in sequences that lie end to end."""

    def __init__(self, is_unknown: Mask, lengths: Ints, group: Ints) -> None:
        self.unknown_before = np.zeros(len(is_unknown) + 1, np.int32)
        np.cumsum(is_unknown, out=self.unknown_before[1:])
        self._offsets, self._group = offsets_of(lengths), group
        self._run_edges = run_edges(is_unknown, self._offsets)
        self._pieces: dict[tuple[int, bool], Pieces] = {}

    def pieces(self, max_width: int, *, one_start_each: bool) -> Pieces:
        """Return the pieces for placements that span at most `max_width` symbols."""
        if (max_width, one_start_each) not in self._pieces:
            self._pieces[max_width, one_start_each] = self._cut(max_width, one_start_each)
        return self._pieces[max_width, one_start_each]

    def _cut(self, max_width: int, one_start_each: bool) -> Pieces:
        is_long = np.diff(self._run_edges) > 2 * max_width
        alike_from, alike_to = self._run_edges[:-1][is_long], self._run_edges[1:][is_long] - max_width
        cuts = _merged(self._offsets, alike_from, alike_to)
        first, size = cuts[:-1], np.diff(cuts)
        is_alike = np.zeros(len(first), bool)
        is_alike[first.searchsorted(alike_from)] = True
        starts, weight = np.where(is_alike, 1, size), np.where(is_alike, size, 1.0)
        if one_start_each:
            wanted = max(_MOST_CELLS // max_width, _LEAST_STARTS_A_SEQUENCE * len(self._group))
            first, weight = _sample(first, starts, weight, min(1.0, wanted / starts.sum()))
            starts = np.ones(len(first), np.int64)
        sequence = self._offsets.searchsorted(first, "right") - 1
        length = np.minimum(starts - 1 + max_width, self._offsets[sequence + 1] - first)
        return Pieces(first, length, starts, np.log(weight), self._group[sequence])


def run_edges(is_unknown: Mask, offsets: Ints) -> Ints:
    """Return where each run of known or of unknown symbols starts, and last where the sequences end."""
    return _merged(offsets, np.flatnonzero(is_unknown[1:] != is_unknown[:-1]) + 1)


def _merged(*places: Ints) -> Ints:
    """Return the sorted union of the positions."""
    return sorted_set(np.concatenate(places))


def _sample(first: Ints, starts: Ints, weight: Ints, share: float) -> tuple[Ints, Ints]:
    """Return a stratified sample of this share of each piece's starts, and the weight of each start taken.

    The starts are cut into equal strata, and one is taken from each. Its offset follows the multiples of the
    golden ratio, modulo 1. Those are the same on every run and have no period, so a periodic mask does not
    bias the sample.
    """
    taken = np.ceil(starts * share).astype(np.int64)
    stratum = np.repeat(starts / taken, taken)
    jitter = np.arange(len(stratum)) * _GOLDEN_RATIO % 1
    offset = ((runs(np.zeros_like(taken), taken) + jitter) * stratum).astype(np.int64)
    return np.repeat(first, taken) + offset, np.repeat(weight, taken) * stratum
