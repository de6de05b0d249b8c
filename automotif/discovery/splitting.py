"""Splits a family of sites that is a blend of distinct motifs.

One PWM fits two motifs that have something in common, such as the sites of two kinases, by averaging them.
Its columns then depend on each other, and a mixture of PWMs has a higher Bayes factor.

The columns of one true motif depend on each other a little too, which enough sites will prove. So two
components are distinct motifs only if each conserves something that the other lacks.
"""

import math

import numpy as np

from automotif.discovery.dataset import Dataset
from automotif.discovery.dirichlet import alike_letters
from automotif.discovery.e_step import FEWEST_SITES
from automotif.discovery.matrix import BASES
from automotif.discovery.mixture import Alignment, Mixture, best_mixture
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Mask

_FLANK = 8
"""A blend hides what only one part conserves, so this many columns on either side are looked at too."""
_LEAST_PROBABILITY = 0.1
"""Leaving out more of the doubtful sites would itself make the columns depend on each other."""
_MOST_SITES = 2000
"""The mixture is fitted to a sample of this size."""
_CONSERVED = 0.15
"""A conserved column has this many nats of information."""
_LACKING = 0.25
"""A component lacks what another conserves if it shows under this share of that bias."""
_LEAST_NUCLEIC, _LEAST_PROTEIN, _LEAST_SHARE = 1.5, 0.45, 0.25
"""What the other lacks must come to so many nats, which is more than one base, and to this share of all."""


def rivals_of_parts(sites: CalledSites, dataset: Dataset) -> list[CalledSites]:
    """Return, for each distinct motif among the sites, the sites of the others. One family gives none."""
    sites = sites.likelier_than(_LEAST_PROBABILITY)
    if len(sites) < 2 * FEWEST_SITES:
        return []
    pieces = math.ceil(len(sites) / _MOST_SITES)
    mixture = best_mixture(_aligned(sites[::pieces], dataset))
    has_own = _has_own_columns(mixture, dataset.background.composition)
    is_distinct = has_own & has_own.T
    parts: list[int] = []
    for component in np.argsort(-has_own.sum(axis=1) - mixture.sites / mixture.sites.sum()).tolist():
        if is_distinct[component, parts].all():
            parts.append(component)
    if len(parts) < 2:
        return []
    tables = (_aligned(sites[piece], dataset) for piece in np.array_split(np.arange(len(sites)), pieces))
    components = np.concatenate([mixture.memberships(table).argmax(axis=0) for table in tables])
    return [sites[is_distinct[part][components]] for part in parts]


def _aligned(sites: CalledSites, dataset: Dataset) -> Alignment:
    symbols, surprisal = sites.columns(dataset, _FLANK)
    is_filled = (symbols < dataset.letters).mean(axis=0) > 0.5
    letters = np.eye(dataset.letters + 1, dataset.letters)[symbols[:, is_filled]].reshape(len(sites), -1)
    return Alignment(letters, surprisal[:, is_filled], sites.probabilities)


def _has_own_columns(mixture: Mixture, composition: Floats) -> Mask:
    """Return a row for each component, with whether it conserves something that each other one lacks."""
    matrices = np.where(mixture.is_key[:, :, None], mixture.matrices, composition)
    log_odds = np.log(matrices / composition)
    information = (matrices * log_odds).sum(axis=2)
    information *= information > _CONSERVED
    # Serine for threonine is no lack, so a letter scores as much as the best one that is like it.
    lenient = np.where(alike_letters(len(composition)), log_odds[:, :, None, :], -np.inf).max(axis=3)
    chance = (composition * lenient).sum(axis=2)
    biases = np.einsum("acl,bcl->abc", lenient, matrices) - chance[:, None]
    is_lacking = biases < _LACKING * np.einsum("aac->ac", biases)[:, None]
    own = (information[:, None] * is_lacking).sum(axis=2)
    least = _LEAST_NUCLEIC if len(composition) == BASES else _LEAST_PROTEIN
    enough = np.maximum(least, _LEAST_SHARE * information.sum(axis=1))
    has_own: Mask = (own >= enough[:, None]) & (mixture.sites >= FEWEST_SITES)[:, None]
    return has_own
