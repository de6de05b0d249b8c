"""A pattern of events: a chain with a range for the number of other events between each two."""

import math
from typing import NamedTuple

import numpy as np

from automotif.native.arrays import I64

ANY_GAP = 2**30
"""As the greatest length of a gap, this stands for no bound."""
GAP_BOUNDS = (0, 1, 2, 3, 5, 8, 12, 20, ANY_GAP)
"""The greatest length of a gap is one of these."""
GAP_BOUNDS_ARRAY = np.array(GAP_BOUNDS, np.int64)
MOST_EVENTS = 16


class PatternArrays(NamedTuple):
    """An `EventPattern` as kernels take it. Entry j of the bounds is for the gap before event j."""

    events: I64
    lows: I64
    highs: I64


class EventPattern(NamedTuple):
    events: tuple[int, ...]
    gaps: tuple[tuple[int, int], ...] = ()
    """Each has a least and a greatest length."""

    @property
    def arrays(self) -> PatternArrays:
        lows, highs = zip((0, 0), *self.gaps, strict=True)
        return PatternArrays(*np.array([self.events, lows, highs], np.int64))

    def cost(self, events: int) -> float:
        """Return the logarithm of Bonferroni's factor, where there are so many kinds of event.

        Half of the error rate goes to the patterns of one event, a quarter to those of two, and so on. Within
        a length it is shared equally, but a gap with a least length gets less.
        """
        cost = len(self.events) * math.log(2 * events)
        for low, high in self.gaps:
            cost += math.log(1.25 * len(GAP_BOUNDS)) + (math.log(4 * min(high, 20)) if low else 0)
        return cost

    def inserted(self, at: int, event: int, high: int) -> "EventPattern":
        """Return the pattern with one more event. At an end, its gap is up to `high`."""
        events = (*self.events[:at], event, *self.events[at:])
        if at == 0:
            return EventPattern(events, ((0, high), *self.gaps))
        if at == len(self.events):
            return EventPattern(events, (*self.gaps, (0, high)))
        gap = (0, bound_for(self.gaps[at - 1][1] - 1))
        return EventPattern(events, (*self.gaps[: at - 1], gap, gap, *self.gaps[at:]))

    def without(self, at: int) -> "EventPattern":
        """Return the pattern with one event less. Inside, the gaps on either side become one."""
        events = self.events[:at] + self.events[at + 1 :]
        if at in (0, len(events)):
            return EventPattern(events, self.gaps[1:] if at == 0 else self.gaps[:-1])
        gap = (0, bound_for(self.gaps[at - 1][1] + 1 + self.gaps[at][1]))
        return EventPattern(events, (*self.gaps[: at - 1], gap, *self.gaps[at + 1 :]))

    def with_gap(self, number: int, low: int, high: int) -> "EventPattern":
        return self._replace(gaps=(*self.gaps[:number], (low, high), *self.gaps[number + 1 :]))

    def reversed(self) -> "EventPattern":
        return EventPattern(self.events[::-1], self.gaps[::-1])


def bound_for(length: int) -> int:
    """Return the least of `GAP_BOUNDS` that allows a gap of this length."""
    return next((bound for bound in GAP_BOUNDS if bound >= length), ANY_GAP)
