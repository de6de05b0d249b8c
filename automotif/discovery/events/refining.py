"""Hill climbing from a seed to the pattern with the most evidence, by changing its events and its gaps."""

from collections.abc import Callable, Iterator
from statistics import median_low

import numpy as np

from automotif.discovery.events.growth import Grower
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import GAP_BOUNDS, EventPattern

_MOST_PASSES = 8
_NEW_EVENTS, _REPEATED_EVENTS = 10, 2
"""So many longer patterns of either kind are tried."""
_ASSUMED_RATIO = 3.0
"""Longer patterns are ranked as if the shorter occurred this many times as often as expected."""

Scorer = Callable[[EventPattern, float], float]
"""It takes a pattern and the score to beat, and may give any lower score for a pattern that does not."""


def refined(pattern: EventPattern, log: Log, grower: Grower, score_of: Scorer) -> EventPattern:
    score = score_of(pattern, -np.inf)

    def improve(others: Iterator[EventPattern]) -> None:
        nonlocal pattern, score
        for other in list(others):
            if (new := score_of(other, score)) > score:
                pattern, score = other, new

    for _ in range(_MOST_PASSES):
        before = pattern
        improve(_with_equal_gaps(pattern))
        for number in range(len(pattern.gaps)):
            improve(_with_other_gap(pattern, number, log))
        improve(_with_other_events(pattern, log, grower))
        if pattern == before:
            break
    return pattern


def _with_equal_gaps(pattern: EventPattern) -> Iterator[EventPattern]:
    for high in sorted({high for _, high in pattern.gaps}):
        yield pattern._replace(gaps=((0, high),) * len(pattern.gaps))


def _with_other_gap(pattern: EventPattern, number: int, log: Log) -> Iterator[EventPattern]:
    """Yield the pattern with the next bounds for one gap, and with a least length that nearly all sites have."""
    low, high = pattern.gaps[number]
    rank = GAP_BOUNDS.index(high)
    for bound in GAP_BOUNDS[max(rank - 1, 0) : rank + 3]:
        if low <= bound != high:
            yield pattern.with_gap(number, low, bound)
    if low:
        yield pattern.with_gap(number, low - 1, high)
    elif high:
        places = occurrences_of(pattern, log).places
        lengths = np.sort(places[:, number + 1] - places[:, number] - 1)
        if len(lengths) and 0 < (least := int(lengths[len(lengths) // 5])) <= GAP_BOUNDS[-2]:
            yield pattern.with_gap(number, least, high)


def _with_other_events(pattern: EventPattern, log: Log, grower: Grower) -> Iterator[EventPattern]:
    """Yield the pattern with one event less, and with one more. A new gap is also tried like the others."""
    if len(pattern.events) > 2:
        yield from map(pattern.without, range(len(pattern.events)))
    usual = median_low(high for _, high in pattern.gaps)
    for repeating, count in ((False, _NEW_EVENTS), (True, _REPEATED_EVENTS)):
        for child in grower.children(pattern, _ASSUMED_RATIO, log, repeating=repeating)[:count]:
            yield child.pattern
            yield child.pattern._replace(gaps=((0, usual),) * len(pattern.events))
