"""From many initial PWMs to a few finalists. Each stage gives more EM steps to fewer of them.

Many seeds lead to the same motif, so each stage keeps only a few fits that have the same sites.
"""

from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

import numpy as np

from automotif.discovery.dataset import Dataset
from automotif.discovery.e_step import FEWEST_SITES, Fit
from automotif.discovery.em import run_em
from automotif.discovery.model_search import search_models
from automotif.discovery.pwm import GappedPwm

T = TypeVar("T")

FINALISTS = 4
"""A round hands at most this many fits to the significance test. Each costs a search of models."""

_FIRST_STEPS, _SECOND_STEPS = 3, 12
"""All PWMs get the first number of steps, and a quarter get the second. More would save slow starters."""
_DECISIVE = 200
"""Once a log Bayes factor is above this, a second version of a motif is not worth the time."""
_LEAST_CERTAINTY = 0.15
"""A fit that cannot say where its sites are is close to the background, and so would beat any faint motif."""
_SAME_SITE = 12
"""Two sites whose centres are this close count as the same."""


class StageRunner(Protocol):
    def __call__(self, stage: str, work: Callable[[Any], T], items: Iterable[Any], /) -> list[T]:
        """Return the results in the order of the items, however many threads share the work."""


def screen(
    pwms: list[GappedPwm], dataset: Dataset, run: StageRunner, *, may_use_both: bool
) -> tuple[list[Fit], list[GappedPwm]]:
    """Return the finalists, and the runners-up, which may do better once the finalists' sites are erased."""
    fits = run("trying seeds", lambda pwm: run_em(pwm, dataset, _FIRST_STEPS), pwms)
    # A start with one column may have found no second.
    fits = [fit for fit in fits if fit.pwm.width > 1]
    fits = _best_distinct(fits, max(len(pwms) // 4, FINALISTS), versions=3)
    fits = run("refining", lambda fit: run_em(fit.pwm, dataset, _SECOND_STEPS), fits)
    is_decisive = any(fit.log_bayes_factor > _DECISIVE for fit in fits)
    best = _best_distinct(fits, FINALISTS, versions=1 if is_decisive else 2)
    runners_up = [fit.pwm for fit in fits if not any(_shares_sites(fit, other) for other in best)]
    best = run(
        "trying other shapes", lambda fit: search_models(fit, dataset, may_use_both=may_use_both), best
    )
    return best, runners_up


def _best_distinct(fits: list[Fit], count: int, *, versions: int) -> list[Fit]:
    """Return the `count` best fits, of which at most `versions` have the same sites."""

    def rank(fit: Fit) -> tuple[bool, float]:
        is_empty = fit.sites < FEWEST_SITES or fit.certainty < _LEAST_CERTAINTY
        return is_empty or fit.pwm.is_compositional, -fit.log_bayes_factor

    chosen: list[Fit] = []
    for fit in sorted(fits, key=rank):
        if len(chosen) < count and sum(_shares_sites(fit, other) for other in chosen) < versions:
            chosen.append(fit)
    return chosen


def _shares_sites(fit: Fit, other: Fit) -> bool:
    """Return whether most sites of the first fit are sites of the other."""
    ours, theirs = fit.centres, other.centres
    is_shared = np.searchsorted(theirs, ours + _SAME_SITE) > np.searchsorted(theirs, ours - _SAME_SITE)
    return bool(2 * is_shared.sum() > len(ours))
