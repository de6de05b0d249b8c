"""Hill climbing from a seed to the pattern with the most evidence, by changing its events and its gaps."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from statistics import median_low

import numpy as np

from automotif.discovery.events.chance import evidence_for
from automotif.discovery.events.growth import Grower
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import GAP_BOUNDS, EventPattern

_MOST_PASSES = 8
_NEW_EVENTS, _REPEATED_EVENTS = 10, 2
"""So many longer patterns of either kind are tried."""
_ASSUMED_RATIO = 3.0
"""Longer patterns are ranked as if the shorter occurred this many times as often as expected."""


class Scorer:
    """A score is minus a log E-value. That in what is left counts, or that in the whole log if it is less."""

    def __init__(self, left: Log, whole: Log | None, pool: Executor) -> None:
        self._pool = pool
        self._logs = [left] if whole is None else [left, whole]
        self._known: dict[tuple[EventPattern, Log], float] = {}

    def __call__(self, pattern: EventPattern, to_beat: float = -math.inf) -> float:
        """Return the score. If it does not beat the given one, return any that does not."""
        score = math.inf
        for log in self._logs:
            if (pattern, log) not in self._known:
                self._known[pattern, log] = evidence_for(pattern, log).log_bayes_factor - pattern.cost(
                    log.events
                )
            if (score := min(score, self._known[pattern, log])) <= to_beat:
                break
        return score

    def best_of(self, patterns: Iterable[EventPattern], to_beat: float) -> tuple[EventPattern | None, float]:
        best, patterns = None, list(dict.fromkeys(patterns))
        # Each is scored in what is left, which threads can do ahead.
        self._logs[0].mapped(self._pool, lambda pattern: self(pattern, math.inf), patterns)
        for pattern in patterns:
            if (score := self(pattern, to_beat)) > to_beat:
                best, to_beat = pattern, score
        return best, to_beat


def refined(pattern: EventPattern, log: Log, grower: Grower, score_of: Scorer) -> EventPattern:
    def improved(others: Iterator[EventPattern]) -> EventPattern:
        return score_of.best_of(others, score_of(pattern))[0] or pattern

    for _ in range(_MOST_PASSES):
        before = pattern = _cut_where_independent(pattern, log, score_of)
        pattern = improved(_with_equal_gaps(pattern))
        for number in range(len(pattern.gaps)):
            pattern = improved(_with_other_gap(pattern, number, log))
        other = improved(_with_other_events(pattern, log, grower))
        pattern = other if _cut_where_independent(other, log, score_of) == other else pattern
        if pattern == before:
            break
    return _cut_where_independent(pattern, log, score_of)


def _cut_where_independent(pattern: EventPattern, log: Log, score_of: Scorer) -> EventPattern:
    """Return the better part, if an open gap joins two patterns that explain more each on its own."""
    for number, (_, high) in enumerate(pattern.gaps, 1):
        if high >= log.usual_length and 1 < number < len(pattern.gaps):
            events, gaps = pattern
            parts = (
                EventPattern(events[:number], gaps[: number - 1]),
                EventPattern(events[number:], gaps[number:]),
            )
            if sum(map(score_of, parts)) > score_of(pattern):
                return _cut_where_independent(max(parts, key=score_of), log, score_of)
    return pattern


def _with_equal_gaps(pattern: EventPattern) -> Iterator[EventPattern]:
    for high in sorted({high for _, high in pattern.gaps}):
        yield pattern._replace(gaps=((0, high),) * len(pattern.gaps))


def _with_other_gap(pattern: EventPattern, number: int, log: Log) -> Iterator[EventPattern]:
    """Yield the pattern with the next bounds for one gap, and with a least length that most sites have."""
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
