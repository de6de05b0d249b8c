"""Which letters a pattern names in a column: those that most sites have, where chance would not give that.

The thresholds for bases are those of Cavener (1987). A class of residues must make chemical sense: a column
with P in half of the sites and Q in the others shows two motifs, and not a class.
"""

import math
from typing import NamedTuple

import numpy as np

from automotif.discovery.dirichlet import residue_classes
from automotif.discovery.matrix import BASES
from automotif.model.arrays import Floats
from automotif.statistics.tails import binomial_divergence

LetterClass = tuple[int, ...]
"""A class has the codes of the letters that a column allows. It is empty where any will do."""

_NUCLEIC_COVERAGE = (0.5, 0.75)
_PROTEIN_COVERAGE = (0.65, 0.75, 0.8, 0.85, 0.9)
"""A class of one letter, of two, and so on, must cover this share of the sites."""
_WIDEST_CLASS = 5
"""A wider class of residues holds some that are enriched by chance."""
_LEAST_SURPRISE = 1.0
"""This can be low, since the column has already paid for itself in the fit."""
_LEAST_ENRICHMENT, _LEAST_SHARE = 1.5, 0.06
"""An enriched letter is so many times as common as in the background, and in this share of the sites."""


class Enrichment(NamedTuple):
    surprise: float
    """This is minus the log of a bound on the chance that any class of this size covers so many sites."""
    letters: LetterClass
    coverage: float


def conserved_class(counts: Floats, composition: Floats) -> LetterClass:
    """Return the fewest letters that clearly cover a column. One alone must be twice as common as the next.

    >>> columns = [2, 2, 14, 2], [12, 0, 8, 0], [5, 5, 5, 5], [2, 1, 0, 0]
    >>> [conserved_class(np.array(counts), np.full(4, 0.25)) for counts in columns]
    [(2,), (0, 2), (), ()]
    """
    order = np.argsort(-counts, kind="stable")
    for size, least in enumerate(_NUCLEIC_COVERAGE if len(counts) == BASES else _PROTEIN_COVERAGE, 1):
        found = _enrichment(order[:size].tolist(), counts, composition)
        stands_out = (
            _are_alike(found.letters, len(counts)) if size > 1 else counts[order[0]] >= 2 * counts[order[1]]
        )
        if found.coverage >= least and stands_out and majority_class(found):
            return found.letters
    return ()


def most_enriched_class(counts: Floats, composition: Floats) -> Enrichment | None:
    """Return the letter, or the class of residues, that is most in excess, however few sites have it."""
    is_enriched = counts >= np.maximum(_LEAST_ENRICHMENT * composition, _LEAST_SHARE) * counts.sum()
    groups = np.eye(len(counts), dtype=np.bool_)
    if len(counts) != BASES:
        groups = np.vstack([groups, residue_classes()[residue_classes().sum(axis=1) <= _WIDEST_CLASS]])
    classes = {tuple(np.flatnonzero(group & is_enriched).tolist()) for group in groups} - {()}
    return max((_enrichment(list(each), counts, composition) for each in classes), default=None)


def majority_class(found: Enrichment) -> LetterClass:
    """Return the letters, if most sites have them and that is more than chance."""
    return found.letters if found.coverage > 0.5 and found.surprise >= _LEAST_SURPRISE else ()


def _enrichment(letters: list[int], counts: Floats, composition: Floats) -> Enrichment:
    total, chance = counts.sum(), composition[letters].sum()
    share = min(counts[letters].sum() / total, 1 - 1e-9)
    divergence = binomial_divergence(np.array(share), chance)
    surprise = total * divergence * (share > chance) - math.log(math.comb(len(counts), len(letters)))
    return Enrichment(float(surprise), tuple(sorted(letters)), float(share))


def _are_alike(letters: LetterClass, size: int) -> bool:
    return size == BASES or bool(residue_classes()[:, letters].all(axis=1).any())
