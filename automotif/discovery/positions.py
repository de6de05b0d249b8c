"""The positional prior: a window in which sites prefer to lie, if the sequences are aligned.

Sequences of any lengths can be aligned at their starts, their centres or their ends. That point is the
anchor, and a coordinate counts from it, along the site's own strand. Peaks and phosphosites are aligned at
the centre, and the ligands of a PDZ domain at the end.
"""

import math
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Floats
from automotif.native.arrays import F64, I64
from automotif.native.kernel import kernel
from automotif.statistics.tails import binomial_divergence

ANCHORS = 3
"""Anchor 0 is the start of a sequence, 1 its centre and 2 its end."""
_WIDTHS = np.array([1, 2, *(round(1.5**power) for power in range(3, 20))], np.int64)
"""Each width of a window is about one and a half times the last."""


class PositionalPrior(NamedTuple):
    """With the probability `weight`, the ZOOPS site lies in the window `range(low, high)`, and else anywhere.

    The window holds the coordinate of the site's start, or with `by_end` that of its end.
    """

    anchor: int
    low: int
    high: int
    by_end: bool
    weight: float
    to_the_end: bool = False
    """With this, a site in the window also reaches the end of its sequence, as in the ligands of HLA."""

    def reversed(self, length: int) -> "PositionalPrior":
        """Return the same window as the other strand reads it, in sequences of this length."""
        anchor = ANCHORS - 1 - self.anchor
        mirror = length + 1 - origin_of(self.anchor, length) - origin_of(anchor, length)
        return PositionalPrior(anchor, mirror - self.high, mirror - self.low, not self.by_end, self.weight)


ANY_POSITION = PositionalPrior(0, 0, 0, False, 0.0)


def origin_of(anchor: int, length: int) -> int:
    """Return the position of an anchor in a sequence of this length."""
    return anchor * length // 2


def coordinate_of(anchor: int, offsets: I64, sequence: int, start: int, span: int, strand: int) -> int:
    """Return the coordinate of the start of a site, whose leftmost place is `start`."""
    length, before = offsets[sequence + 1] - 1 - offsets[sequence], start - offsets[sequence]
    return int((length - before - span if strand else before) - origin_of(anchor, length))


def is_in_window(
    prior: PositionalPrior, offsets: I64, sequence: int, start: int, span: int, strand: int
) -> bool:
    if prior.to_the_end and coordinate_of(ANCHORS - 1, offsets, sequence, start, span, strand) + span:
        return False
    coordinate = coordinate_of(prior.anchor, offsets, sequence, start, span, strand) + span * prior.by_end
    return prior.low <= coordinate < prior.high


def sites_in_window(prior: PositionalPrior, by_position: Floats) -> float:
    """Return how many of the sites in this table of `SiteCounts` lie in the window."""
    origin = origin_of(prior.anchor, by_position.shape[-1] - 1)
    row = by_position[prior.anchor, int(prior.by_end)]
    return float(row[max(prior.low + origin, 0) : max(prior.high + origin, 0)].sum())


def window_cost(length: int) -> float:
    """Return the cost of a positional prior: that there is one, its `by_end`, its start and its width."""
    return math.log(4 * length * max(len(_window_widths(length)), 1))


def best_window(by_position: Floats, sites: float, places: float) -> PositionalPrior:
    """Return the window in which the sites are most enriched, if it pays its cost.

    A sequence has so many `places` for a site.
    """
    size, widths = by_position.shape[-1], _window_widths(places)
    if not len(widths):
        return ANY_POSITION
    most, firsts = np.zeros(len(widths)), np.zeros(len(widths), np.int64)
    _fullest_windows.for_steps(by_position.size * len(widths))(
        by_position.ravel(), size, widths, most, firsts
    )
    inside, expected = (np.minimum(most, sites) + 0.5) / (sites + 1), widths / places
    gains = binomial_divergence(inside, expected)
    best = int((gains * (inside > expected)).argmax())
    if inside[best] <= expected[best] or sites * gains[best] < window_cost(size):
        return ANY_POSITION
    anchor, by_end, first = map(int, np.unravel_index(firsts[best], by_position.shape))
    low, weight = first - origin_of(anchor, size - 1), (inside[best] - expected[best]) / (1 - expected[best])
    return PositionalPrior(anchor, low, low + int(widths[best]), bool(by_end), float(weight))


def _window_widths(places: float) -> I64:
    """Return the widths that a window may have: up to half of the places, and 1 if there is any choice."""
    return _WIDTHS[: _WIDTHS.searchsorted((places + 0.95) / 2)]


@kernel("discovery")
def _fullest_windows(counts: F64, row_size: int, widths: I64, most: F64, firsts: I64) -> None:
    """Write, for each width, the highest sum of so many counts in one row, and the index of the first."""
    for number in range(len(widths)):
        for row in range(0, len(counts), row_size):
            total = 0.0
            for at in range(row + row_size - 1, row - 1, -1):
                total += counts[at]
                if at + widths[number] < row + row_size:
                    total -= counts[at + widths[number]]
                if total > most[number] + 1e-6:
                    most[number], firsts[number] = total, at
