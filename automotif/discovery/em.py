"""Expectation maximisation (EM), after Lawrence and Reilly (1990) and MEME (Bailey and Elkan, 1994).

The E-step finds where the sites of a PWM probably are, and the M-step fits a new PWM to those sites. Here the
M-step also changes the PWM's structure, so a step may lose, and the best fit so far is kept.
"""

import math

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset
from automotif.discovery.e_step import FEWEST_SITES, Fit, e_step
from automotif.discovery.m_step import m_step
from automotif.discovery.pwm import GappedPwm

_TOLERANCE_NATS, _TOLERANCE_SHARE = 0.2, 0.002
"""A step must raise the log Bayes factor by more than both to count as progress. Less costs more steps."""
_NARROWEST_FLANK = 4
"""Even the widest PWM sees this far beyond its ends, so that it can shift."""
_WIDEST_PROTEIN_FLANK = 15
"""A column of residues costs far more time than one of bases, and a long skip is rare in protein."""


def run_em(pwm: GappedPwm, dataset: Dataset, steps: int, to_beat: float = -math.inf) -> Fit:
    """Return the fit with the highest Bayes factor within so many steps.

    EM stops early after two steps without progress, or if at its pace it would not reach `to_beat`.
    """
    best = fit = e_step(pwm, dataset, _flank(pwm))
    idle = 0
    for steps_left in reversed(range(steps)):
        pwm, before = m_step(fit), fit.log_bayes_factor
        fit = e_step(pwm, dataset, _flank(pwm))
        if fit.sites < FEWEST_SITES:
            break
        idle = 0 if is_progress(fit, best) else idle + 1
        if fit.log_bayes_factor > best.log_bayes_factor:
            best = fit
        pace = max(fit.log_bayes_factor - before, 0)
        if idle == 2 or best.log_bayes_factor + steps_left * pace < to_beat:
            break
    return best


def is_progress(fit: Fit, earlier: Fit) -> bool:
    tolerance = max(_TOLERANCE_NATS, _TOLERANCE_SHARE * earlier.log_bayes_factor)
    return fit.log_bayes_factor > earlier.log_bayes_factor + tolerance


def _flank(pwm: GappedPwm) -> int:
    """Return a flank that shows a second block, as far as the widest site allows."""
    farthest = priors.LONGEST_SKIP if pwm.is_nucleic else _WIDEST_PROTEIN_FLANK
    return min(max(priors.widest_site(pwm.letters) - pwm.width, _NARROWEST_FLANK), farthest)
