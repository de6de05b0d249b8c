"""The significance test, which gives a PWM its E-value.

The null hypothesis is that one background made all symbols, those of the control too. Under it the Bayes
factor has the mean 1, so by Markov's inequality it exceeds 1 / E with a probability of at most E. The E-value
is thus one over the Bayes factor, and needs no further correction for the search. Three things can only raise
it: a background of a higher order, a small effective sample size, and sites in the control.

A background that is fitted to all symbols learns some of any motif. So the alternative hypothesis has its own
background, fitted without the sites, and the Bayes factor compares PWM and background together with the null.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from automotif.discovery.background import Background
from automotif.discovery.dataset import Dataset, masked
from automotif.discovery.e_step import Fit
from automotif.discovery.em import run_em
from automotif.discovery.finding import SIGNIFICANT_BELOW
from automotif.discovery.positions import ANY_POSITION
from automotif.discovery.pwm import GappedPwm
from automotif.discovery.site_calling import CalledSites, call_sites, score_threshold
from automotif.native.arrays import U8
from automotif.statistics.tails import log_binomial_tail

_THRESHOLD = -math.log(SIGNIFICANT_BELOW)
_NUCLEIC_ORDER, _PROTEIN_ORDER = 3, 0
"""The E-value is against a background of at most this order.

One of a higher order learns most of a short motif, which would then rank below any long one. So that
background can only veto a motif.
"""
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
        return self.score > _THRESHOLD


@dataclass(frozen=True, eq=False)
class SignificanceTest:
    dataset: Dataset
    control: Dataset | None
    control_tests: int
    """The whole search compares at most this many PWMs with the control, which is Bonferroni's factor."""

    def evaluate(self, pwm: GappedPwm) -> Significance:
        """Refit the PWM against a background of its own, and return its E-value and its sites."""
        covered = call_sites(pwm, self.dataset).likelier_than(0.5)
        covered = covered.coverage(self.dataset.size) if self.dataset.is_nucleic else covered.conserved(self.dataset.size)
        without_sites = masked(self.dataset.codes, self.dataset.letters, covered)
        dataset, cost = self._with_background_of(without_sites, self._order)
        fit = run_em(pwm, dataset, _REFIT_STEPS)
        score = fit.log_bayes_factor + self._null_cost - cost
        if score > _THRESHOLD and self._high_order_null_cost is not None:
            high_order, cost = self._with_background_of(without_sites, None)
            strict = run_em(fit.pwm, high_order, 1).log_bayes_factor + self._high_order_null_cost - cost
            score = score if strict > _THRESHOLD else strict
        if score > 0:
            # Sites may be alike by descent, so a few very alike ones say less than many fairly alike ones.
            samples = _effective_sample_size(call_sites(fit.pwm, dataset), dataset)
            score = samples * math.log1p(score / samples)
        if self.control is not None:
            enrichment = _enrichment(fit.pwm, dataset, self.control.against(dataset.background))
            score = min(score, enrichment - math.log(self.control_tests))
        return Significance(score, call_sites(fit.pwm, dataset), dataset.background)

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


def _effective_sample_size(sites: CalledSites, dataset: Dataset) -> float:
    """Return the number of sites, but no more in a sequence than it has independent samples."""
    owners = np.searchsorted(dataset.arrays.offsets, sites.starts, "right") - 1
    counts = np.bincount(owners, sites.probabilities, len(dataset.lengths))
    return max(float(np.minimum(counts, np.maximum(dataset.lengths / _PLACES_A_SAMPLE, 1)).sum()), 1)


def _enrichment(pwm: GappedPwm, dataset: Dataset, control: Dataset) -> float:
    """Return minus the log p-value of a binomial test on how the sites divide between dataset and control."""
    pwm = replace(pwm, positional=ANY_POSITION)
    places = [each.places(pwm.width).sum() for each in (dataset, control)]
    threshold = score_threshold(pwm, dataset)
    ours, theirs = (np.count_nonzero(call_sites(pwm, each).scores > threshold) for each in (dataset, control))
    log_tail = 0.0
    if ours:
        log_share = np.log([places[0] / sum(places)])
        log_tail = float(log_binomial_tail(np.array([ours]), int(ours + theirs), log_share)[0])
    return -log_tail
