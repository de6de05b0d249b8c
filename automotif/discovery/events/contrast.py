"""Discovery of what tells the input from a control: the four steps of the main loop, as sequential covering.

A rule flags the sequences that have a pattern, or those that lack it. Each round takes the rule that best
tells the input from the control, and erases all that it flags in both. So the next rule explains other
sequences, as in CN2 (Clark and Niblett, 1989).
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import GAP_BOUNDS, EventPattern
from automotif.discovery.events.supports import supports_of_children
from automotif.discovery.finding import SIGNIFICANT_SCORE
from automotif.discovery.loop import Search
from automotif.model.arrays import Floats, Ints, Mask
from automotif.statistics.tails import log_fisher_tail

_SEEDS, _BEAM = 48, 12
"""So many events are grown for their score, and as many for being common. Then so many patterns a length."""
_MOST_EVENTS = 5
_LEAST_GAIN = 0.1
"""A longer rule must score this share more. With many sequences, any refinement is significant."""
_CHILDREN = 4
_TIE = 1e-6
"""Of two gaps that flag the same sequences, the wider wins by this much, since it says less."""


class Rule(NamedTuple):
    score: float
    """This is the log likelihood ratio of its table of counts, less the pattern's cost."""
    pattern: EventPattern
    is_absent: bool


class Cover(NamedTuple):
    score: float
    rule: Rule
    holds: Mask
    """Each sequence of the input and then of the control has the pattern or not."""
    explained: int
    """It flags this many sequences of the input that no earlier rule did."""


class ContrastSearch(Search[Rule, Cover, Cover]):
    def __init__(self, log: Log, inputs: int, pool: ThreadPoolExecutor) -> None:
        """Take the input and the control as one log, of which the first `inputs` sequences are the input."""
        super().__init__(pool)
        self._log, self._backwards, self._inputs = log, log.with_each_reversed(), inputs
        self._is_left = np.ones(len(log), np.bool_)
        self._all = self._sizes = self._by_group(self._is_left)

    def seed(self) -> list[Rule]:
        if not self._sizes.all():
            return []
        events, holders = self._log.pairs()
        cells = (2 * events + (holders >= self._inputs))[self._is_left[holders]]
        supports = np.bincount(cells, minlength=2 * self._log.events + 2).reshape(-1, 2)[:-1]
        scores, are_absent = self._scores(supports)
        best, common = (np.argsort(-each, kind="stable")[:_SEEDS] for each in (scores, supports.sum(axis=1)))
        patterns = {event: EventPattern((event,)) for event in np.union1d(best, common).tolist()}
        return [self._rule(scores[event], pattern, are_absent[event]) for event, pattern in patterns.items()]

    def refine(self, seeds: list[Rule]) -> list[Rule]:
        """Return the best rule that a beam search finds, by adding events at either end."""
        best, level = max(seeds, default=None), seeds
        for _ in range(_MOST_EVENTS - 1):
            level = sorted({child for rule in level for child in self._children(rule.pattern)}, reverse=True)
            if best and level and level[0].score > best.score + _LEAST_GAIN * abs(best.score):
                best = level[0]
            # A pair gets one more chance, as the order of three can matter where that of no two does.
            elif not level or len(level[0].pattern.events) > 2:
                break
            level = level[:_BEAM]
        return [] if best is None or best.score == -math.inf else [best]

    def judge(self, model: Rule) -> Cover:
        holds = np.zeros(len(self._log), np.bool_)
        holds[occurrences_of(model.pattern, self._log).sequences] = True
        ours, theirs = self._by_group((holds != model.is_absent) & self._is_left)[:, None]
        inputs, controls = self._sizes.tolist()
        surprise = -log_fisher_tail(ours, inputs, theirs, controls)[0]
        return Cover(self._rule(surprise, *model[1:]).score, model, holds, int(ours[0]))

    def erase(self, verdict: Cover) -> bool:
        if verdict.score <= SIGNIFICANT_SCORE:
            self.candidates.append(verdict)
            return False
        self.found.append(verdict)
        self._is_left &= verdict.holds == verdict.rule.is_absent
        self._sizes = self._by_group(self._is_left)
        return True

    def _children(self, pattern: EventPattern) -> Iterator[Rule]:
        holders = self._log.holders(pattern.events)
        holders = holders[self._is_left[holders]]
        sides = (len(pattern.events), pattern, self._log), (0, pattern.reversed(), self._backwards)
        for at, read, log in sides:
            events, supports = supports_of_children(read, log, holders, self._inputs)
            scores, are_absent = self._scores(supports)
            bounds = (scores + _TIE * np.arange(len(GAP_BOUNDS))).argmax(axis=1)
            scores, are_absent = (each[np.arange(len(events)), bounds] for each in (scores, are_absent))
            for row in np.argsort(-scores, kind="stable")[:_CHILDREN].tolist():
                child = pattern.inserted(at, int(events[row]), GAP_BOUNDS[bounds[row]])
                yield self._rule(scores[row], child, are_absent[row])

    def _rule(self, surprise: float, pattern: EventPattern, is_absent: bool) -> Rule:
        return Rule(float(surprise) - pattern.cost(self._log.events) - math.log(2), pattern, bool(is_absent))

    def _scores(self, supports: Ints) -> tuple[Floats, Mask]:
        """Return the log likelihood ratio of each pair of supports, and whether it is the lack that flags."""
        shares, both = supports / self._sizes, supports.sum(axis=-1)
        are_absent = shares[..., 0] < shares[..., 1]
        ratios = _log_likelihood(supports, self._sizes).sum(axis=-1) - _log_likelihood(
            both, self._sizes.sum()
        )
        # A rule must add more to the covered share of the input than to that of the control.
        added = np.where(are_absent[..., None], self._sizes - supports, supports) / self._all
        return np.where(added[..., 0] > added[..., 1], ratios, -np.inf), are_absent

    def _by_group(self, is_counted: Mask) -> Ints:
        return np.array([np.count_nonzero(each) for each in np.split(is_counted, [self._inputs])])


def _log_likelihood(hits: Ints, trials: Ints) -> Floats:
    share = np.clip(hits / trials, 1e-12, 1 - 1e-12)
    likelihood: Floats = hits * np.log(share) + (trials - hits) * np.log1p(-share)
    return likelihood
