"""The main loop of discovery: seed, refine, judge and erase, until a round finds nothing significant.

It knows nothing of the model. `molecules.py` runs it with matrices, and `events/` with patterns of tokens.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, Protocol, TypeVar

_progress = logging.getLogger("automotif.progress")

FEWEST_SOUGHT = 5
"""A later round may find something stronger, so with fewer the first finding would depend on `top`."""

T = TypeVar("T")


class Scored(Protocol):
    @property
    def score(self) -> float:
        """Return minus the natural logarithm of the E-value."""


Model = TypeVar("Model")
Verdict = TypeVar("Verdict", bound=Scored)
Found = TypeVar("Found")


class Search(ABC, Generic[Model, Verdict, Found]):
    """The four steps, and the state that one round hands to the next."""

    def __init__(self, pool: ThreadPoolExecutor) -> None:
        self.found: list[Found] = []
        self.candidates: list[Found] = []
        """These are not significant."""
        self.round = 0
        self._pool = pool

    @abstractmethod
    def seed(self) -> list[Model]:
        """Return rough models of what stands out in all that has not been erased."""

    @abstractmethod
    def refine(self, seeds: list[Model]) -> list[Model]:
        """Return the best few models that the seeds lead to."""

    @abstractmethod
    def judge(self, model: Model) -> Verdict:
        """Return the evidence for a model, and its sites."""

    @abstractmethod
    def erase(self, verdict: Verdict) -> bool:
        """Add what is significant to `found`, hide its sites from later rounds, and return whether any went.

        A better verdict of the same round may have taken some of the sites since.
        """

    def has_enough(self, sought: int, latest: list[Verdict]) -> bool:
        """Return whether the search may end after a round with these verdicts."""
        return len(self.found) >= sought

    def run(self, sought: int, most_rounds: int) -> list[Found]:
        """Return the findings in the order in which they were made. They may be more than were sought."""
        while self.round < most_rounds:
            self.round += 1
            self._say("counting seeds")
            verdicts = self.run_stage("weighing the evidence", self.judge, self.refine(self.seed()))
            self._say("placing sites")
            erased = [self.erase(verdict) for verdict in sorted(verdicts, key=lambda each: -each.score)]
            # The first round's best may be beaten by one that its sites had hidden.
            if not any(erased) or (self.round > 1 and self.has_enough(sought, verdicts)):
                break
        return self.found

    def run_stage(self, stage: str, work: Callable[[Any], T], items: Iterable[Any], /) -> list[T]:
        """Return the results in the order of the items, however many threads share the work."""
        results = []
        for result in self._pool.map(work, items):
            self._say(stage)
            results.append(result)
        return results

    def _say(self, stage: str) -> None:
        _progress.info("Round %d, %d found: %s", self.round, len(self.found), stage)
