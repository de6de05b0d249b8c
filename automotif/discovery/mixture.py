"""Clusters aligned sites by a mixture of PWMs, as GibbsCluster (Andreatta et al., 2013) does for peptides.

The mixture grows by splitting one component in two, for as long as that raises its marginal likelihood. A
column is either the same in all components, or each has its own letters there or the background.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from automotif.discovery.dirichlet import column_posteriors, jeffreys_log_marginal
from automotif.model.arrays import Floats, Mask

_MOST_COMPONENTS = 7
"""A person has up to six alleles of HLA class I, and a sample has some peptides of none."""
_STARTS = 3
"""A component is split along so many of its principal components."""
_TRIAL_STEPS, _FULL_STEPS = 8, 20
_COLUMN_COST = 2.0
"""Giving a column letters of its own, in place of the background, costs this many nats."""
_LEAST_GAIN = math.log(20)


class Alignment(NamedTuple):
    letters: Floats
    """Each site has a row with a 1 for its letter in each column, or with none if that is unknown."""
    surprisal: Floats
    weights: Floats
    """Each site counts with its probability."""


class Mixture(NamedTuple):
    """Each array has an entry for each component."""

    sites: Floats
    matrices: Floats
    is_key: Mask
    log_marginal: float
    """This is a variational lower bound on the log marginal likelihood, against the background."""

    def memberships(self, alignment: Alignment) -> Floats:
        """Return a row for each component, with the probability that each site belongs to it."""
        weights = (np.log(self.matrices) * self.is_key[:, :, None]).reshape(len(self.sites), -1)
        scores = weights @ alignment.letters.T + self.is_key @ alignment.surprisal.T
        odds = np.exp(scores - scores.max(axis=0)) * (self.sites[:, None] + 0.5)
        shares: Floats = odds / odds.sum(axis=0)
        return shares


def best_mixture(alignment: Alignment) -> Mixture:
    """Return the mixture that no further split improves. It may have a single component."""
    best = _fitted(alignment, np.ones((1, len(alignment.weights))))
    while len(best.sites) < _MOST_COMPONENTS:
        trials = (_refined(alignment, start, _TRIAL_STEPS) for start in _splits(alignment, best))
        trial = max(trials, key=lambda each: each.log_marginal)
        trial = _refined(alignment, trial.memberships(alignment), _FULL_STEPS)
        if trial.log_marginal < best.log_marginal + _LEAST_GAIN:
            break
        best = trial
    return best


def _splits(alignment: Alignment, mixture: Mixture) -> Iterator[Floats]:
    """Yield memberships in which one component is divided by the letters that go together most."""
    memberships = mixture.memberships(alignment)
    for number, shares in enumerate(memberships):
        members = np.flatnonzero(shares >= min(0.5, shares.max()))
        letters = alignment.letters[members]
        means = letters.mean(axis=0)
        # A rare letter would be a principal component by itself, so the scale is damped.
        centred = (letters - means) / np.sqrt(means + 0.05)
        axes = np.random.default_rng(0).standard_normal((len(members), 2 * _STARTS))
        for _ in range(5):
            axes = np.linalg.qr(centred @ (centred.T @ axes)).Q
        for axis in axes.T[:_STARTS]:
            first = np.full(len(shares), 0.5)
            first[members] = np.where(axis > 0, 0.98, 0.02)
            yield np.vstack([np.delete(memberships, number, axis=0), shares * first, shares * (1 - first)])


def _refined(alignment: Alignment, memberships: Floats, steps: int) -> Mixture:
    """Return the mixture after at most so many steps of EM."""
    mixture = _fitted(alignment, memberships)
    for _ in range(steps):
        before, mixture = mixture, _fitted(alignment, mixture.memberships(alignment))
        if mixture.log_marginal < before.log_marginal + 0.2:
            break
    return mixture


def _fitted(alignment: Alignment, memberships: Floats) -> Mixture:
    """Return the mixture whose components have these shares of the sites."""
    # The last row stands for all components together.
    weights = np.vstack([memberships * alignment.weights, alignment.weights])
    columns = alignment.surprisal.shape[1]
    log_marginals, means = column_posteriors(
        (weights @ alignment.letters).reshape(len(weights) * columns, -1)
    )
    gains = log_marginals.reshape(-1, columns) + weights @ alignment.surprisal - _COLUMN_COST
    matrices, apart = means.reshape(len(weights), columns, -1), np.maximum(gains[:-1], 0).sum(axis=0)
    is_shared = gains[-1] > apart
    sites = weights[:-1].sum(axis=1)
    entropy = -(weights[:-1] * np.log(memberships + 1e-300)).sum()
    return Mixture(
        sites,
        np.where(is_shared[:, None], matrices[-1], matrices[:-1]),
        is_shared | (gains[:-1] > 0),
        float(np.maximum(gains[-1], apart).sum() + jeffreys_log_marginal(sites) + entropy),
    )
