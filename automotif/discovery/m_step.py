"""The M-step of EM: the gapped PWM that best describes the sites that a fit expects.

The probabilities are posterior means. The structure is fitted too: dynamic programming chooses the key
columns among those of the old PWM and its flanks, which sets the width. The window of the positional prior is
chosen afresh, and each variable spacer loses its rare lengths.
"""

import math
from dataclasses import replace

import numpy as np

from automotif.discovery import priors
from automotif.discovery.e_step import FEWEST_SITES, Fit
from automotif.discovery.positions import ANY_POSITION, PositionalPrior, best_window
from automotif.discovery.pwm import GappedPwm, VariableSpacer
from automotif.model.arrays import Floats, Mask
from automotif.native.arrays import F64, I64, U8, uninitialized
from automotif.native.kernel import kernel

LEAST_GAIN_A_SITE = 0.02
"""A key column must gain this many nats a site. Else thousands of sites would make one of any faint bias."""

_COST_OF_A_LOST_SITE = 2.0
"""A key column pays this many nats for each site that it would put on an unknown symbol, or past an end."""
_LEAST_CERTAINTY = 0.4
"""This caps the correction for false sites, which would else let a doubtful fit take up noise as columns."""
_FEWEST_KEY_COLUMNS = 2
"""If fewer columns pay for themselves, the old ones are kept."""
_RARE_LENGTH_SHARE, _RARE_LENGTH_SITES = 0.03, 1.5
"""A spacer loses its outer lengths while they have less than this share of the sites, or fewer sites."""


def m_step(fit: Fit) -> GappedPwm:
    """Return the next PWM."""
    is_key = _best_key_columns(fit)
    key = np.flatnonzero(is_key)
    first, stop = int(key[0]), int(key[-1]) + 1
    start_shift, end_shift = first - fit.flank, stop - fit.flank - fit.pwm.width
    # The spacers hold counts until `_with_spacer_fitted` turns those into probabilities.
    spacers = [
        VariableSpacer(spacer.column - start_shift, counts)
        for spacer, counts in zip(fit.pwm.spacers, fit.spacer_counts, strict=True)
    ]
    pwm = replace(
        fit.pwm,
        matrix=fit.columns.means[first:stop],
        is_key=is_key[first:stop],
        spacers=tuple(spacer for spacer in spacers if 0 < spacer.column < stop - first),
        zoops_prior=(fit.zoops_sites + 0.5) / (fit.sequences + 1),
        extra_rate=(fit.extra_sites + 0.1) / (fit.places + 1),
        positional=_best_positional_prior(fit, start_shift, end_shift),
    )
    for number in reversed(range(len(pwm.spacers))):
        pwm = _with_spacer_fitted(pwm, number)
    return pwm


def column_gains(fit: Fit) -> Floats:
    """Return what each counted column adds to the log Bayes factor as a key column, if the sites stay put."""
    gains: Floats = fit.columns.log_marginals + fit.counts.surprisal
    return gains - _COST_OF_A_LOST_SITE * fit.counts.unknown - LEAST_GAIN_A_SITE * fit.sites


def _best_key_columns(fit: Fit) -> Mask:
    """Return which of the counted columns are to be key."""
    pwm, gains = fit.pwm, column_gains(fit)
    widest = priors.widest_site(pwm.letters) - sum(int(each.probabilities.argmax()) for each in pwm.spacers)
    # The sites were found without the columns that are not yet key, so false sites dilute the log likelihood
    # ratio of those columns. It is scaled up by how uncertain the sites are.
    diluted = (fit.counts.letters * np.log(fit.columns.means)).sum(axis=1) + fit.counts.surprisal
    diluted[fit.flank : fit.flank + pwm.width] *= ~pwm.is_key
    gains += np.maximum(diluted, 0) * (1 / max(fit.certainty, _LEAST_CERTAINTY) - 1)
    if pwm.palindromic:
        gains = gains + gains[::-1]
        outside = max(len(gains) - widest + 1, 0) // 2
        gains[:outside] = gains[len(gains) - outside :] = -np.inf
    chosen, size = uninitialized(len(gains), np.uint8), len(gains)
    choose = _choose_columns.for_steps(size * size)
    choose(
        gains,
        priors.skip_costs(pwm.letters),
        widest,
        uninitialized(size),
        uninitialized(size, np.int64),
        chosen,
    )
    is_key = chosen.astype(np.bool_)
    if pwm.palindromic:
        is_key = is_key | is_key[::-1]
    return is_key if is_key.sum() >= _FEWEST_KEY_COLUMNS else np.pad(pwm.is_key, fit.flank)


@kernel("discovery")
def _choose_columns(gains: F64, skip_costs: F64, widest: int, best: F64, previous: I64, chosen: U8) -> None:
    """Mark the chain of columns with the highest sum of gains, less the cost of each skip between two.

    If that chain spans more than `widest` columns, only its best stretch that does not is marked. `best` and
    `previous` are room for the score and the back-pointer of the best chain that ends at each column.
    """
    last = 0
    for column in range(len(gains)):
        best[column], previous[column], chosen[column] = gains[column], -1, 0
        for other in range(max(column - len(skip_costs), 0), column):
            joined = best[other] - skip_costs[column - other - 1] + gains[column]
            if joined > best[column]:
                best[column], previous[column] = joined, other
        if best[column] > best[last]:
            last = column
    most, low, high = -math.inf, last, last
    while last >= 0:
        first = last
        while first >= 0 and last - first < widest:
            if best[last] - best[first] + gains[first] > most:
                most, low, high = best[last] - best[first] + gains[first], first, last
            first = previous[first]
        last = previous[last]
    while high >= low:
        chosen[high] = 1
        high = previous[high]


def _best_positional_prior(fit: Fit, start_shift: int, end_shift: int) -> PositionalPrior:
    """Return the best window for a PWM that starts and ends so many columns to the right of the fit's."""
    if fit.sites < FEWEST_SITES:
        return ANY_POSITION
    window = fit.pwm.positional
    if not window.to_the_end or end_shift:
        window = best_window(fit.counts.by_position, fit.sites, fit.usual_places)
    shift = (end_shift if window.by_end else start_shift) * bool(window.weight)
    return window._replace(low=window.low + shift, high=window.high + shift)


def _with_spacer_fitted(pwm: GappedPwm, number: int) -> GappedPwm:
    """Return the PWM with one spacer's counts turned into probabilities. One length left fixes it."""
    column, counts = pwm.spacers[number]
    least = min(max(_RARE_LENGTH_SHARE * counts.sum(), _RARE_LENGTH_SITES), counts.max())
    common = np.flatnonzero(counts >= least)
    kept = counts[common[0] : common[-1] + 1] + 0.5
    pwm = pwm.with_spacer_lengthened(number, int(common[0]))
    key = np.flatnonzero(pwm.is_key)
    left, right = key[key < column][-1], key[key >= column][0]
    # Two spacers with no key column between them would be one.
    if len(kept) == 1 or any(left < other.column <= right for other in pwm.spacers[number + 1 :]):
        return pwm.without_spacer(number)
    # In the middle of its background columns, a spacer lets the segments on both sides grow towards it.
    fitted = VariableSpacer(int(left + right + 1) // 2, kept / kept.sum())
    return replace(pwm, spacers=(*pwm.spacers[:number], fitted, *pwm.spacers[number + 1 :]))
