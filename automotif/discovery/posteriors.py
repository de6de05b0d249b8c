"""The posterior probability that each candidate is a site, by the forward-backward algorithm (Rabiner, 1989).

The hidden state of a sequence is a set of candidates that do not overlap, of which one may be the ZOOPS site.
Such a set is a path through the candidates from left to right: it passes a candidate by, or takes it and
jumps to the first that starts after its end. The backward pass sums the weights of the paths from each
candidate on. The forward pass then sends each sequence's probability along the paths, in proportion to those
sums.
"""

import math
from typing import NamedTuple

import numpy as np

from automotif.discovery.dataset import PADDING, Dataset
from automotif.discovery.positions import PositionalPrior, is_in_window
from automotif.discovery.pwm import GappedPwm, Spacings
from automotif.discovery.scanning import Candidates, find_candidates
from automotif.native.arrays import F32, F64, I32, I64, uninitialized
from automotif.native.kernel import kernel

_LARGEST_TOTAL = 1e30
"""Above this a weight is scaled back to 1. That leaves room for the odds of any site."""


class Posteriors(NamedTuple):
    candidates: Candidates
    probabilities: F32
    """Each candidate is a site, of either kind, with this probability."""
    log_likelihood_ratio: float
    """This compares the dataset under the PWM and under the background alone."""
    zoops_sites: float
    """This many sequences are expected to have a ZOOPS site."""
    sequences: int
    places: float
    """This many sequences and places could hold a site."""
    usual_places: float
    """This is the harmonic mean of the places in those sequences."""


class _Backward(NamedTuple):
    """What the backward pass leaves for the forward pass. Each array has an entry for each candidate.

    Let Z[i] be the total weight of all sets of extra sites from candidate i on. The other weights are kept as
    ratios to it.
    """

    jump: I32
    """This is the first candidate that starts after candidate i has ended."""
    odds: F64
    """This is the candidate's likelihood ratio, times Z[jump[i]] / Z[i + 1]."""
    preference: F64
    """The positional prior makes the ZOOPS site this many times as likely here as at an average place."""
    total: F64
    """This is Z[i], on a scale that keeps it from overflowing. Only ratios of neighbours are used."""
    with_zoops: F64
    """This is the weight of the sets from candidate i on that also hold the ZOOPS site, over Z[i]."""


def site_posteriors(pwm: GappedPwm, dataset: Dataset) -> Posteriors:
    """Return the candidates for sites of this PWM, with their posterior probabilities."""
    offsets, places, rate = dataset.arrays.offsets, dataset.places(pwm.width), pwm.extra_rate
    found = find_candidates(pwm, dataset, pwm.site_density(places))
    count, steps = len(found.starts), 10 * len(found.starts) + len(places)
    sums = _Backward(uninitialized(count, np.int32), *uninitialized((4, count)))
    has_zoops = np.zeros(len(places))
    # Where both ends of a site are fixed, the length of its sequence settles the spacing, which costs
    # nothing.
    is_settled = pwm.positional.to_the_end and len(pwm.spacers) == 1 and not pwm.both_strands
    refunds = np.exp(-pwm.spacings.log_probabilities.astype(float) * is_settled)
    log_ratio = _backward.for_steps(steps)(
        offsets, places, found, pwm.spacings, refunds, pwm.positional, pwm.zoops_prior, rate, sums, has_zoops
    )
    probabilities = uninitialized(count, np.float32)
    _forward.for_steps(steps)(offsets, found, has_zoops, rate, sums, np.zeros(2 * count), probabilities)
    places = places[places > 0]
    usual = len(places) / float((1 / places).sum()) if len(places) else 1.0
    zoops_sites = float(has_zoops.sum())
    return Posteriors(found, probabilities, log_ratio, zoops_sites, len(places), float(places.sum()), usual)


@kernel("discovery")
def _backward(
    offsets: I64,
    places: F64,
    found: Candidates,
    spacings: Spacings,
    refunds: F64,
    positional: PositionalPrior,
    zoops_prior: float,
    rate: float,
    sums: _Backward,
    has_zoops: F64,
) -> float:
    """Fill `sums`, write each sequence's probability of a ZOOPS site, and return the log likelihood ratio."""
    log_ratio, stop = 0.0, 0
    for sequence in range(len(places)):
        start = stop
        while stop < len(found.starts) and found.starts[stop] < offsets[sequence + 1]:
            stop += 1
        jump, total, at_stop, log_scale, with_zoops = stop, 1.0, 1.0, 0.0, 0.0
        bonus = positional.weight * places[sequence] / max(positional.high - positional.low, 1)
        for at in range(stop - 1, start - 1, -1):
            place, span = int(found.starts[at]), spacings.spans[found.spacings[at]]
            # Spans differ, so the jump may move either way from that of the last candidate.
            while found.starts[jump - 1] >= place + span:
                jump -= 1
            while jump < stop and found.starts[jump] < place + span:
                jump += 1
            strand, preference = spacings.strands[found.spacings[at]], 1 - positional.weight
            if is_in_window(positional, offsets, sequence, place, span, strand):
                preference += bonus * refunds[found.spacings[at]]
            odds = math.exp(float(found.scores[at])) * (sums.total[jump] if jump < stop else at_stop) / total
            zoops_later = rate * sums.with_zoops[jump] if jump < stop else 0.0
            total *= 1 + rate * odds
            with_zoops = (with_zoops + odds * (preference + zoops_later)) / (1 + rate * odds)
            sums.jump[at], sums.odds[at], sums.preference[at] = jump, odds, preference
            sums.total[at], sums.with_zoops[at] = total, with_zoops
            if total > _LARGEST_TOTAL:
                # No candidate further left can jump beyond the first that starts `PADDING` after this one.
                for later in range(at, stop):
                    sums.total[later] /= total
                    if found.starts[later] >= place + PADDING:
                        break
                total, at_stop, log_scale = 1.0, at_stop / total, log_scale + math.log(total)
        if places[sequence] > 0:
            weight = zoops_prior * with_zoops / places[sequence]
            log_ratio += log_scale + math.log(total * (1 - zoops_prior + weight)) - rate * places[sequence]
            has_zoops[sequence] = weight / (1 - zoops_prior + weight)
    return log_ratio


@kernel("discovery")
def _forward(
    offsets: I64,
    found: Candidates,
    has_zoops: F64,
    rate: float,
    sums: _Backward,
    arrivals: F64,
    probabilities: F32,
) -> None:
    """Write the probability that each candidate is a site.

    Two streams of probability reach a candidate: `pending` on the paths whose ZOOPS site is still to come,
    and `settled` on the others. `arrivals` is zeroed room for what jumps to each candidate in either stream.
    """
    stop = 0
    for sequence in range(len(has_zoops)):
        start = stop
        while stop < len(found.starts) and found.starts[stop] < offsets[sequence + 1]:
            stop += 1
        pending, settled = has_zoops[sequence], 1 - has_zoops[sequence]
        for at in range(start, stop):
            pending += arrivals[2 * at]
            settled += arrivals[2 * at + 1]
            jump, odds = int(sums.jump[at]), sums.odds[at] / (1 + rate * sums.odds[at])
            unit = pending * odds / sums.with_zoops[at] if sums.with_zoops[at] > 0 else 0.0
            as_zoops, extra_pending, extra_settled = unit * sums.preference[at], 0.0, settled * rate * odds
            if jump < stop:
                extra_pending = unit * rate * sums.with_zoops[jump]
                arrivals[2 * jump] += extra_pending
                arrivals[2 * jump + 1] += as_zoops + extra_settled
            pending, settled = max(pending - as_zoops - extra_pending, 0.0), settled - extra_settled
            probabilities[at] = as_zoops + extra_pending + extra_settled
