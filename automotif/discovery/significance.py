"""The significance test, which gives a PWM its E-value.

The null hypothesis is that one background made all symbols, those of the control too. Under it the Bayes
factor has the mean 1, so by Markov's inequality it exceeds 1 / E with a probability of at most E. The E-value
is thus one over the Bayes factor, and needs no further correction for the search. Three things can only raise
it: a background of a higher order, a small effective sample size, and sites in the control.

A background that is fitted to all symbols learns some of any motif. So the alternative hypothesis has its own
background, fitted without the sites, and the Bayes factor compares PWM and background together with the null.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import SupportsFloat, SupportsInt

import numpy as np

from automotif.discovery.background import Background
from automotif.discovery.dataset import Dataset, masked
from automotif.discovery.em import run_em
from automotif.discovery.finding import SIGNIFICANT_SCORE
from automotif.discovery.positions import ANY_POSITION
from automotif.discovery.pwm import GappedPwm
from automotif.discovery.site_calling import CalledSites, call_sites, score_threshold
from automotif.model.arrays import Floats
from automotif.native.arrays import U8
from automotif.statistics.tails import log_binomial_tail

_NUCLEIC_ORDER, _PROTEIN_ORDER = 3, 0
"""The E-value is against a background of at most this order.

One of a higher order learns most of a short motif, which would then rank below any long one. So that
background can only veto a motif.
"""
_VETO_BELOW = -5.0
"""That background vetoes a motif whose log Bayes factor against it is below this. With no motif it is about
-20, and a short true motif, which it can learn, comes to about 0."""
_REFIT_STEPS = 6
"""EM has this many steps to adapt a PWM to its own background. Each scans the whole input."""
_PLACES_A_SAMPLE = 1000
"""A long sequence counts as one independent sample for every so many places."""


@dataclass(frozen=True, eq=False)
class Significance:
    score: float
    """This is minus the natural logarithm of the E-value."""
    sites: CalledSites
    background: Background
    """This was fitted without the sites."""

    @property
    def is_significant(self) -> bool:
        return self.score > SIGNIFICANT_SCORE


@dataclass(frozen=True, eq=False)
class SignificanceTest:
    dataset: Dataset
    control: Dataset | None
    control_tests: int
    """The whole search compares at most this many PWMs with the control, which is Bonferroni's factor."""

    def evaluate(self, pwm: GappedPwm) -> Significance:
        """Refit the PWM against a background of its own, and return its E-value and its sites."""
        covered = call_sites(pwm, self.dataset).likelier_than(0.5).footprint(self.dataset.size)
        without_sites = masked(self.dataset.codes, self.dataset.letters, covered)
        dataset, cost = self._with_background_of(without_sites, self._order)
        fit = run_em(pwm, dataset, _REFIT_STEPS)
        score = fit.log_bayes_factor + self._null_cost - cost
        if score > SIGNIFICANT_SCORE and self._high_order_null_cost is not None:
            high_order, cost = self._with_background_of(without_sites, None)
            strict = run_em(fit.pwm, high_order, 1).log_bayes_factor + self._high_order_null_cost - cost
            score = score if strict > _VETO_BELOW else strict
        sites = call_sites(fit.pwm, dataset)
        if score > 0:
            # Sites may be alike by descent, so a few very alike ones say less than many fairly alike ones.
            samples = _effective_sample_size(sites, dataset)
            score = samples * math.log1p(score / samples)
        return Significance(min(score, self.against_control(fit.pwm, dataset)), sites, dataset.background)

    def against_control(self, pwm: GappedPwm, dataset: Dataset) -> float:
        """Return minus the log E-value of so many of the sites lying in the input, and not in the control."""
        if self.control is None:
            return math.inf
        both = dataset, self.control.against(dataset.background)
        anywhere, threshold = replace(pwm, positional=ANY_POSITION), score_threshold(pwm, dataset)
        counts = [np.count_nonzero(call_sites(anywhere, each).scores > threshold) for each in both]
        surprise = _binomial_surprise(counts, [each.places(pwm.width).sum() for each in both])
        if pwm.is_anchored:
            # The letters alone may say little of such a site, and a sequence has one place for it.
            counts = [
                np.count_nonzero(_sites_by_sequence(call_sites(pwm, each), each) > 0.5) for each in both
            ]
            sequences = [np.count_nonzero(each.places(pwm.width)) for each in both]
            surprise = max(surprise, _binomial_surprise(counts, sequences)) - math.log(2)
        return surprise - math.log(self.control_tests)

    @property
    def _order(self) -> int:
        return _NUCLEIC_ORDER if self.dataset.is_nucleic else _PROTEIN_ORDER

    @cached_property
    def _null_cost(self) -> float:
        return self._with_background_of(self.dataset.codes, self._order)[1]

    @cached_property
    def _high_order_null_cost(self) -> float | None:
        """Return the cost of the null at the best of all orders, or None if that is within `_order`."""
        dataset, cost = self._with_background_of(self.dataset.codes, None)
        return cost if dataset.background.order > self._order else None

    def _with_background_of(self, codes: U8, highest_order: int | None) -> tuple[Dataset, float]:
        """Fit a background to these codes and the control, and return the dataset against it, and its cost.

        The cost is the negative log likelihood of dataset and control, plus a penalty for the fitted
        parameters.
        """
        if self.control is not None:
            codes = np.concatenate([codes, self.control.codes])
        background = self.dataset.background.refitted(codes, highest_order)
        dataset = self.dataset.against(background)
        in_control = 0.0 if self.control is None else background.surprisal(self.control.codes)[1]
        return dataset, dataset.total_surprisal + in_control + background.fitting_cost


def _sites_by_sequence(sites: CalledSites, dataset: Dataset) -> Floats:
    owners = np.searchsorted(dataset.arrays.offsets, sites.starts, "right") - 1
    return np.bincount(owners, sites.probabilities, len(dataset.lengths)).astype(float)


def _effective_sample_size(sites: CalledSites, dataset: Dataset) -> float:
    """Return the number of sites, but no more in a sequence than it has independent samples."""
    samples = np.maximum(dataset.lengths / _PLACES_A_SAMPLE, 1)
    return max(float(np.minimum(_sites_by_sequence(sites, dataset), samples).sum()), 1)


def _binomial_surprise(counts: Sequence[SupportsInt], sizes: Sequence[SupportsFloat]) -> float:
    """Return minus the log p-value of the first count, if the two divide in proportion to the sizes."""
    ours, theirs = map(int, counts)
    if not ours:
        return 0.0
    log_share = np.log([float(sizes[0]) / sum(map(float, sizes))])
    return -float(log_binomial_tail(np.array([ours]), ours + theirs, log_share)[0])
