"""Tells a motif from an artefact by its surroundings. A motif is short, and stands out from them.

A piece of Alu is no motif, since its sites stay alike far beyond it. Nor is a piece of the period of three in
coding DNA, or of a CpG island, since its surroundings have the same words.
"""

from typing import NamedTuple

import numpy as np

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset
from automotif.discovery.dirichlet import column_posteriors
from automotif.discovery.m_step import LEAST_GAIN_A_SITE
from automotif.discovery.matrix import BASES
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Ints, Mask, sorted_set

_FLANK = 48
"""This many columns on either side of the sites are their surroundings."""
_MOST_SITES = 2000
"""A sample of this size is looked at."""
_ALIKE, _FEWEST_ALIKE = 0.7, 6
"""The sites are alike in a column if this share has one base there, of at least so many that have any."""
_RARE, _LONG_NATS, _FLANK_NATS = 0.25, 12.0, 1.3
"""An old repeat has too many indels for that. A piece of it is in under this share of the sequences, has more
nats a site than most true sites, and leaves this many more in its flanks."""
_EXPLAINED_AWAY = 3
"""The surroundings must explain this many times a motif's evidence. They may match it once by accident."""
_CODON = 3
_PSEUDOCOUNT = 10.0
"""This keeps the model of the flanks of a few sites close to uniform."""


class Artefact(NamedTuple):
    reason: str
    """This ends the sentence that tells the user."""
    margin: int
    """This much is erased on both sides of its sites. More saves rounds, and may hide true sites."""


_REPEAT = Artefact("its sites stay alike far beyond it, as in Alu and other interspersed repeats", 100)
_REGION = Artefact("its surroundings have the same words, as in coding DNA and CpG islands", 0)


def artefact_of(sites: CalledSites, dataset: Dataset, score: float) -> Artefact | None:
    """Return why sites with this evidence are no motif, if they are none. In protein, a domain is wanted."""
    if not dataset.is_nucleic or not len(sites):
        return None
    every = slice(None, None, len(sites) // _MOST_SITES + 1)
    symbols, surprisal = sites[every].columns(dataset, _FLANK)
    is_flank = np.pad(np.zeros(sites.pwm.width, np.bool_), _FLANK, constant_values=True)
    if _are_alike_throughout(symbols):
        return _REPEAT
    conserved = column_posteriors(_counts(symbols)).log_marginals + surprisal.sum(axis=0)
    conserved = np.maximum(conserved / len(symbols) - LEAST_GAIN_A_SITE, 0)
    holders = len(sorted_set(np.searchsorted(dataset.arrays.offsets, sites.starts, "right")))
    is_rare = holders < _RARE * len(dataset.lengths)
    if is_rare and conserved[~is_flank].sum() > _LONG_NATS and conserved[is_flank].sum() > _FLANK_NATS:
        return _REPEAT
    gains = _gains_of_surroundings(symbols, surprisal, is_flank)
    in_sites = gains[~is_flank][sites.pwm.is_key].sum() * len(sites) / len(symbols)
    return _REGION if gains[is_flank].sum() > 0 and in_sites > _EXPLAINED_AWAY * score else None


def _are_alike_throughout(symbols: Ints) -> bool:
    """Return whether the sites agree in more columns than a site can have, which a few duplicates do not."""
    counts = _counts(symbols)
    is_alike = (counts.max(axis=1) >= _ALIKE * counts.sum(axis=1)) & (counts.sum(axis=1) >= _FEWEST_ALIKE)
    return bool(is_alike.sum() > priors.widest_site(BASES))


def _counts(symbols: Ints) -> Floats:
    counts: Floats = (symbols[:, :, None] == np.arange(BASES)).sum(axis=0, dtype=float)
    return counts


def _gains_of_surroundings(symbols: Ints, surprisal: Floats, is_flank: Mask) -> Floats:
    """Return how many nats better than the background a model of the sites' flanks explains each column.

    That model is a Markov chain of order 1 for each position in a codon.
    """
    phases = np.arange(symbols.shape[1]) % _CODON
    before = np.pad(symbols[:, :-1], ((0, 0), (1, 0)), constant_values=BASES)
    cells = (phases * (BASES + 1) + before) * (BASES + 1) + symbols
    seen = np.bincount(cells[:, is_flank].ravel(), minlength=_CODON * (BASES + 1) ** 2)
    counts = seen.reshape(-1, BASES + 1) + _PSEUDOCOUNT
    # A symbol of a flank is left out of its own prediction, or the chain would gain by overfitting.
    totals = np.repeat(counts[:, :BASES].sum(axis=1), BASES + 1)
    predicted = (counts.ravel()[cells] - is_flank) / (totals[cells] - is_flank)
    gains: Floats = np.where(symbols < BASES, np.log(predicted) + surprisal, 0).sum(axis=0)
    return gains
