"""Discovery of what happens in an order that chance would not give: the four steps of the main loop.

The null keeps what each sequence holds, and shuffles it. A pattern must stand out twice: in what the better
findings have left, so that it does not repeat them, and in the whole log, since erasing leaves traces.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from automotif.discovery.events.chance import evidence_for
from automotif.discovery.events.expectation import Expectation
from automotif.discovery.events.growth import Grower
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import EventPattern
from automotif.discovery.events.refining import Scorer, refined
from automotif.discovery.finding import SIGNIFICANT_SCORE
from automotif.discovery.loop import Search
from automotif.model.arrays import Ints

_LONGEST_PIECE = 300
"""A longer sequence is shuffled piece by piece, so that a drift in what it holds is no pattern."""
_SAMPLE_SIZE = 20_000
_CLEAR, _CLEAR_IN_A_SAMPLE = 25, 150
"""If a seed scores the first, the narrowest beam will do, and if the second, a sample of the log too."""
_BEAM_BUDGET, _NARROWEST_BEAM, _WIDEST_BEAM = 1_500_000, 8, 64
"""The budget bounds the beam's width times the events. In a large log, pairs already point the way."""
_SCREENED, _FINALISTS = 16, 8
"""Each finalist is refined from the best of so many seeds, and a round has at most so many."""
_SHARED = 0.75
"""A pattern repeats a finding that has this share of its events, in their order."""


class Verdict(NamedTuple):
    score: float
    pattern: EventPattern
    places: Ints
    """The events at these places are to be erased."""


class OrderSearch(Search[EventPattern, Verdict, Verdict]):
    def __init__(self, log: Log, pool: ThreadPoolExecutor) -> None:
        super().__init__(pool)
        self._whole = self._left = log.in_pieces(_LONGEST_PIECE)
        self.expectation = Expectation(log, self._whole)
        self._grower = Grower(self._whole, pool)
        self._stride = max(len(log.arrays.codes) // _SAMPLE_SIZE, 1)
        """The search looks at one sequence in so many. It looks at more as what is left gets fainter."""
        self._erased_events: set[int] = set()
        """Events of these kinds have been erased since the round began."""

    def seed(self) -> list[EventPattern]:
        while True:
            self._sample = self._left.sample(self._stride)
            pairs = self._grower.pairs(self._sample, self._erased_events)
            grown = self._grower.beam_search(pairs, self._sample, _NARROWEST_BEAM)
            best = grown[0].score if grown else 0
            if best > _CLEAR_IN_A_SAMPLE or self._stride == 1:
                break
            self._stride = max(int(self._stride * min(max(best / _CLEAR_IN_A_SAMPLE, 0.2), 0.5)), 1)
            self._erased_events = set(range(self._whole.events))
        self._erased_events = set()
        width = min(_BEAM_BUDGET // len(self._sample.arrays.codes), _WIDEST_BEAM)
        if best < _CLEAR and width > _NARROWEST_BEAM:
            grown = self._grower.beam_search(pairs, self._sample, width)
        return [each.pattern for each in grown]

    def refine(self, seeds: list[EventPattern]) -> list[EventPattern]:
        """Return refined patterns that have no event in common, so that erasing one leaves the others be."""
        whole = None if self._left is self._whole else self._whole.sample(self._stride)
        score_of = Scorer(self._sample, whole, self._pool)
        finalists: list[EventPattern] = []
        least = -math.inf
        while seeds and len(finalists) < _FINALISTS:
            best, score = score_of.best_of(seeds[:_SCREENED], least)
            if best is None:
                break
            # A much weaker seed waits for a later round, as it may be a part of something better.
            least = max(least, score / 4, 0)
            finalists.append(refined(best, self._sample, self._grower, score_of))
            taken = {*best.events, *finalists[-1].events}
            seeds = [seed for seed in seeds if taken.isdisjoint(seed.events)]
        return finalists

    def judge(self, model: EventPattern) -> Verdict:
        evidence = evidence_for(model, self._left)
        in_whole = evidence if self._left is self._whole else evidence_for(model, self._whole)
        score = min(evidence.log_bayes_factor, in_whole.log_bayes_factor) - model.cost(self._whole.events)
        # Erasing the occurrences that chance gave too would make the other orders of these events stand out.
        places = occurrences_of(model, self._left).places
        is_true = np.random.default_rng(self.round).random(len(places)) < evidence.probabilities
        return Verdict(score, model, places[is_true].ravel())

    def erase(self, verdict: Verdict) -> bool:
        if verdict.score <= SIGNIFICANT_SCORE:
            self.candidates.append(verdict)
            return False
        if self._erased_events.intersection(verdict.pattern.events):
            return False
        is_new = not any(_repeats(verdict.pattern, other.pattern) for other in self.found)
        if is_new and self.expectation.is_exceeded_by(verdict.pattern):
            self.found.append(verdict)
        self._left = self._left.without(verdict.places)
        self._erased_events.update(verdict.pattern.events)
        return True

    def has_enough(self, sought: int, latest: list[Verdict]) -> bool:
        """A long pattern may come up late, so the search goes on while its rounds add to the best."""
        best = sorted(self.found, key=lambda each: -each.score)[:sought]
        return len(best) == sought and not any(each is verdict for each in best for verdict in latest)


def _repeats(pattern: EventPattern, other: EventPattern) -> bool:
    """Return whether the pattern is mostly a part of the other, or has its events in another order."""
    # This is the usual table for the longest common subsequence, a row at a time.
    common = [0] * (len(other.events) + 1)
    for event in pattern.events:
        before = common[:]
        for at, theirs in enumerate(other.events):
            common[at + 1] = before[at] + 1 if event == theirs else max(common[at], before[at + 1])
    return common[-1] >= _SHARED * len(pattern.events) or set(pattern.events) == set(other.events)
