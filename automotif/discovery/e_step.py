"""The E-step of EM: the counts that a PWM expects of its sites, and from them its Bayes factor.

The Bayes factor (Kass and Raftery, 1995) compares "there is some motif" with the background alone. It
averages the likelihood ratio over the prior on all PWMs, so it does not grow by overfitting. That average is
out of reach, but the expected counts of any one PWM give a variational lower bound on it, which stands in for
it.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset, SequenceArrays
from automotif.discovery.dirichlet import ColumnPosteriors, column_posteriors, jeffreys_log_marginal
from automotif.discovery.matrix import reverse_complement
from automotif.discovery.positions import ANCHORS, coordinate_of, origin_of, sites_in_window, window_cost
from automotif.discovery.posteriors import site_posteriors
from automotif.discovery.pwm import SEGMENTS, GappedPwm, Spacings
from automotif.discovery.scanning import Candidates
from automotif.model.alphabet import complement
from automotif.model.arrays import Floats, Ints
from automotif.native.arrays import F32, F64, INDEX_MASK
from automotif.native.kernel import kernel

FEWEST_SITES = 3.5
"""A fit that expects fewer sites is given up. The half lets four nearly certain sites pass."""

_LEAST_COUNTED, _LEAST_WITH_FLANKS = 0.001, 0.02
"""To save time, a less probable candidate is not counted at all, or is counted without its flanks."""


class SiteCounts(NamedTuple):
    """Sums over the candidates, each weighted by its probability.

    The first three have an entry for each column of the PWM, and for those of a flank on either side.
    """

    letters: Floats
    """Each column has a row with the count of each letter."""
    unknown: Floats
    """This counts the sites with an unknown symbol in the column, or whose sequence does not reach it."""
    surprisal: Floats
    by_spacing: Floats
    by_position: Floats
    """Each anchor has a row with the sites that start at each position, and one with those that end."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A PWM, and what it expects of its sites in one dataset. `Posteriors` explains the plain numbers."""

    pwm: GappedPwm
    log_likelihood_ratio: float
    zoops_sites: float
    extra_sites: float
    sequences: int
    places: float
    usual_places: float
    flank: int
    """The counts have this many more columns on either side, into which the M-step may widen the PWM."""
    counts: SiteCounts
    certainty: float
    """This is the mean posterior probability of an expected site."""
    centres: Ints
    """The likelier sites have their middles at about these places."""

    @property
    def sites(self) -> float:
        return self.zoops_sites + self.extra_sites

    @cached_property
    def spacer_counts(self) -> list[Floats]:
        """Return, for each variable spacer, the expected number of sites with each length."""
        table = self.counts.by_spacing.reshape(-1, *(len(each.probabilities) for each in self.pwm.spacers))
        axes = range(table.ndim)
        return [table.sum(axis=tuple(other for other in axes if other != axis)) for axis in axes[1:]]

    @cached_property
    def columns(self) -> ColumnPosteriors:
        """Return the posterior of each counted column. The two halves of a palindrome pool their counts."""
        letters = self.counts.letters
        if not self.pwm.palindromic:
            return column_posteriors(letters)
        log_marginals, means = column_posteriors(letters + reverse_complement(letters))
        return ColumnPosteriors(log_marginals / 2, means)

    @cached_property
    def log_bayes_factor(self) -> float:
        """Return the variational lower bound on the log Bayes factor. It holds however the PWM was found.

        For each part of the model, the likelihood of its expected counts at the `fitted` parameters is taken
        out of the likelihood ratio, and their `marginal` likelihood under the prior is put in.
        """
        pwm = self.pwm
        if not self.sequences:
            return -priors.structure_cost(pwm)
        key = np.flatnonzero(pwm.is_key) + self.flank
        fitted = (self.counts.letters[key] * np.log(pwm.matrix[pwm.is_key])).sum()
        marginal = self.columns.log_marginals[key].sum()
        with_and_without = np.array([self.zoops_sites, max(self.sequences - self.zoops_sites, 0)])
        multinomials = [(with_and_without, np.array([pwm.zoops_prior, 1 - pwm.zoops_prior]))]
        multinomials += zip(self.spacer_counts, (each.probabilities for each in pwm.spacers), strict=True)
        if weight := pwm.positional.weight:
            multinomials.append((self._window_counts(), np.array([weight, 1 - weight])))
            marginal -= window_cost(self.counts.by_position.shape[-1])
        for counts, probabilities in multinomials:
            fitted += counts @ np.log(probabilities)
            marginal += jeffreys_log_marginal(counts)
        fitted += self.extra_sites * math.log(pwm.extra_rate) - pwm.extra_rate * self.places
        marginal += priors.log_marginal_of_extra_sites(self.extra_sites, self.places, self.sequences)
        return float(self.log_likelihood_ratio - fitted + marginal - priors.structure_cost(pwm))

    def _window_counts(self) -> Floats:
        """Return how many ZOOPS sites were drawn from the positional window, and how many from anywhere."""
        _, low, high, _, weight, _ = self.pwm.positional
        from_window, from_anywhere = weight / (high - low), (1 - weight) / self.usual_places
        inside = sites_in_window(self.pwm.positional, self.counts.by_position)
        drawn = min(inside * from_window / (from_window + from_anywhere), self.zoops_sites)
        return np.array([drawn, self.zoops_sites - drawn])


def e_step(pwm: GappedPwm, dataset: Dataset, flank: int = 0) -> Fit:
    """Return what the PWM expects of its sites, and of `flank` columns on either side of them."""
    posteriors = site_posteriors(pwm, dataset)
    candidates, probabilities = posteriors.candidates, posteriors.probabilities
    extra_sites = max(float(probabilities.sum(dtype=float)) - posteriors.zoops_sites, 0.0)
    # A palindromic site is two candidates, one on each strand, with half of its probability each.
    squares = float(np.square(probabilities).sum(dtype=float)) * (1 + pwm.palindromic)
    is_likely = probabilities > min(0.2, probabilities.max(initial=0) / 2)
    return Fit(
        pwm=pwm,
        log_likelihood_ratio=posteriors.log_likelihood_ratio,
        zoops_sites=posteriors.zoops_sites,
        extra_sites=extra_sites,
        sequences=posteriors.sequences,
        places=posteriors.places,
        usual_places=posteriors.usual_places,
        flank=flank,
        counts=count_sites(pwm, dataset, candidates, probabilities, flank),
        certainty=min(squares / max(posteriors.zoops_sites + extra_sites, 1e-9), 1.0),
        centres=candidates.starts[is_likely] + pwm.width // 2,
    )


def count_sites(
    pwm: GappedPwm, dataset: Dataset, candidates: Candidates, probabilities: F32, flank: int
) -> SiteCounts:
    """Return the expected counts, if each candidate is a site with its probability."""
    columns = np.zeros((pwm.width + 2 * flank, dataset.letters + 2))
    by_spacing = np.zeros(len(pwm.spacings.strands))
    by_position = np.zeros((ANCHORS, 2, dataset.aligned_length + 1))
    _add_counts.for_steps(len(probabilities) * len(columns))(
        dataset.arrays,
        candidates,
        probabilities,
        pwm.spacings,
        flank,
        columns.ravel(),
        by_spacing,
        by_position.ravel(),
    )
    return SiteCounts(columns[:, :-2], columns[:, -2], columns[:, -1], by_spacing, by_position)


@kernel("discovery")
def _add_counts(
    arrays: SequenceArrays,
    found: Candidates,
    probabilities: F32,
    spacings: Spacings,
    flank: int,
    columns: F64,
    by_spacing: F64,
    by_position: F64,
) -> None:
    """Add up `SiteCounts`. A row of `columns` holds the letters, the unknown count and the surprisal."""
    letters, sequence, size = arrays.letters, 0, len(by_position) // (2 * ANCHORS)
    for index in range(len(found.starts)):
        weight, start, spacing = (
            float(probabilities[index]),
            int(found.starts[index]),
            int(found.spacings[index]),
        )
        if weight < _LEAST_COUNTED:
            continue
        by_spacing[spacing] += weight
        while arrays.offsets[sequence + 1] <= start:
            sequence += 1
        low, high = arrays.offsets[sequence], arrays.offsets[sequence + 1]
        span, is_reverse = spacings.spans[spacing], spacings.strands[spacing]
        for anchor in range(ANCHORS):
            position = coordinate_of(anchor, arrays.offsets, sequence, start, span, is_reverse)
            position += origin_of(anchor, size - 1)
            for by_end in range(2):
                if 0 <= position + by_end * span < size:
                    by_position[(2 * anchor + by_end) * size + position + by_end * span] += weight
        beyond = flank if weight >= _LEAST_WITH_FLANKS else 0
        for segment in range(SEGMENTS):
            shift = spacings.shifts[SEGMENTS * spacing + segment]
            first = spacings.cuts[segment] - (beyond if segment == 0 else 0)
            stop = spacings.cuts[segment + 1] + (beyond if segment == SEGMENTS - 1 else 0)
            step = -1 if is_reverse else 1
            at = (start + span - 1 if is_reverse else start) + step * (first + shift)
            for row in range((first + flank) * (letters + 2), (stop + flank) * (letters + 2), letters + 2):
                # A flank may reach past an end of the sequence.
                code = int(arrays.codes[at & INDEX_MASK]) if low <= at < high else letters
                if code < letters:
                    surprisal = float(arrays.surprisal[at & INDEX_MASK])
                    columns[(row + (complement(code) if is_reverse else code)) & INDEX_MASK] += weight
                    columns[(row + letters + 1) & INDEX_MASK] += weight * surprisal
                else:
                    columns[(row + letters) & INDEX_MASK] += weight
                at += step
