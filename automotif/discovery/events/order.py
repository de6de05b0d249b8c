"""Discovery of what happens in an order that chance would not give: the four steps of the main loop.

The null keeps what each sequence holds, and shuffles it. A pattern must stand out twice: in the whole log, and
in what the better findings have left. The second keeps findings from repeating each other.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from automotif.discovery.events.chance import evidence_for
from automotif.discovery.events.growth import FEWEST_OCCURRENCES, Grower, Grown, doubled_events
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import EventPattern
from automotif.discovery.events.refining import refined
from automotif.discovery.finding import SIGNIFICANT_BELOW
from automotif.discovery.loop import Search

_THRESHOLD = -math.log(SIGNIFICANT_BELOW)
_LONGEST_PIECE = 300
"""A longer sequence is shuffled piece by piece, so that a drift in what it holds is no pattern."""
_BEAM_BUDGET, _NARROWEST_BEAM, _WIDEST_BEAM = 1_500_000, 8, 64
"""The budget bounds the beam's width times the events. In a large log, pairs already point the way."""
_DECISIVE = 150
"""Where a pair scores this much, the narrowest beam will do."""
_SCREENED, _FINALISTS = 16, 8
_SHARED = 0.75
"""A pattern repeats a finding that has this share of its events, in their order."""


class Verdict(NamedTuple):
    score: float
    pattern: EventPattern


class OrderSearch(Search[EventPattern, Verdict, Verdict]):
    def __init__(self, log: Log, pool: ThreadPoolExecutor) -> None:
        super().__init__(pool)
        self.candidates: list[Verdict] = []
        """These are not significant."""
        self._whole = self._left = log.in_pieces(_LONGEST_PIECE)
        self._grower = Grower(self._whole)
        self._pairs: dict[int, list[Grown]] = {}
        """Each event has the best pairs that start with it."""
        self._erased_events: set[int] = set()
        """The events of these kinds have changed since the round began."""
        self._scores: dict[tuple[EventPattern, bool], float] = {}

    def seed(self) -> list[EventPattern]:
        log = self._left
        counts = np.bincount(log.arrays.codes, minlength=log.events + 1)[:-1]
        for event in np.flatnonzero(counts >= FEWEST_OCCURRENCES).tolist():
            old = self._pairs.get(event)
            if old is None or self._erased_events & {event, *(each.pattern.events[1] for each in old if each.score > 0)}:
                self._pairs[event] = self._grower.children(EventPattern((event,)), 1.0, log)
        pairs = [each for event, best in self._pairs.items() if counts[event] >= FEWEST_OCCURRENCES for each in best]
        pairs += doubled_events(log)
        self._erased_events.clear()
        self._scores = {key: known for key, known in self._scores.items() if key[1]}
        width = min(max(_BEAM_BUDGET // len(log.arrays.codes), _NARROWEST_BEAM), _WIDEST_BEAM)
        if pairs and max(pairs).score > _DECISIVE:
            width = _NARROWEST_BEAM
        return [each.pattern for each in self._grower.beam_search(pairs, log, width)]

    def refine(self, seeds: list[EventPattern]) -> list[EventPattern]:
        """Return refined patterns that have no event in common, so that erasing one leaves the others be."""
        finalists: list[EventPattern] = []
        taken: set[int] = set()
        first = None
        while len(finalists) < _FINALISTS and (seeds := [each for each in seeds if taken.isdisjoint(each.events)]):
            best, to_beat = seeds[0], -math.inf
            for seed in seeds[:_SCREENED]:
                if (score := self._score(seed, to_beat)) > to_beat:
                    best, to_beat = seed, score
            first = to_beat if first is None else first
            # A much weaker seed waits for a later round, as it may be a part of something better.
            if finalists and to_beat < max(first / 4, 0):
                break
            finalists.append(refined(best, self._left, self._grower, self._score))
            taken |= {*best.events, *finalists[-1].events}
        return finalists

    def judge(self, model: EventPattern) -> Verdict:
        return Verdict(self._score(model, -math.inf), model)

    def erase(self, verdict: Verdict) -> bool:
        if verdict.score <= _THRESHOLD:
            self.candidates.append(verdict)
            return False
        pattern = verdict.pattern
        if self._erased_events.intersection(pattern.events):
            return False
        if not any(_repeats(pattern, other.pattern) for other in self.found):
            self.found.append(verdict)
        # Erasing the occurrences that chance gave too would make the other orders of these events stand out.
        places = occurrences_of(pattern, self._left).places
        is_true = np.random.default_rng(self.round).random(len(places)) < evidence_for(pattern, self._left).probabilities
        self._left = self._left.without(places[is_true].ravel())
        self._erased_events.update(pattern.events)
        return True

    def _score(self, pattern: EventPattern, to_beat: float) -> float:
        cost, score = pattern.cost(self._whole.events), math.inf
        for log in (self._left,) if self._left is self._whole else (self._left, self._whole):
            key = pattern, log is self._whole
            if key not in self._scores:
                self._scores[key] = evidence_for(pattern, log).log_bayes_factor
            if (score := min(score, self._scores[key] - cost)) <= to_beat:
                break
        return score


def _repeats(pattern: EventPattern, other: EventPattern) -> bool:
    """Return whether the pattern is mostly a part of the other, or its events in another order."""
    common = [0] * (len(other.events) + 1)
    for event in pattern.events:
        before = common[:]
        for at, theirs in enumerate(other.events):
            common[at + 1] = before[at] + 1 if event == theirs else max(common[at], before[at + 1])
    return common[-1] >= _SHARED * len(pattern.events) or set(pattern.events) == set(other.events)
