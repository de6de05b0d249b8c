"""Marginal likelihoods of counts under Dirichlet priors, and the prior on the letters of a column.

That prior is a mixture of Dirichlet distributions, as in Sjölander et al. (1996). Its components are not
trained: each states one way in which a column may be conserved, such as "mostly A" or "a small residue".

Every marginal likelihood here is of draws in a given order, so it has no multinomial coefficient.
"""

import math
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from automotif.discovery.matrix import BASES
from automotif.model.alphabet import PROTEIN_LETTERS
from automotif.model.arrays import Floats, Ints, Mask
from automotif.native.arrays import F64, I64, INDEX_MASK, uninitialized
from automotif.native.instructions import short_loop
from automotif.native.kernel import kernel
from automotif.native.logarithm import vector_log

_RESIDUE_CLASSES = "ILV ILMVF ACILMVFY FWY HY KR HKR DE DN EQKR ST AGS DEKNQRST ACSTV"
"""The residues of a class are alike in size, charge or affinity for water."""
_CLOSE_RESIDUES = "ILMV FWY KR DE ST"
"""These often take each other's place in one motif."""
_RESIDUE_PERCENTS = (8, 1.5, 5.5, 6.5, 4, 7, 2.5, 6, 6, 10, 2.5, 4, 4.5, 4, 5.5, 6.5, 5.5, 7, 1, 3)
"""This is roughly how common each of `PROTEIN_LETTERS` is in proteins at large."""
_NEGLIGIBLE = math.log(1e-9)
"""A component this much less probable than the best is left out."""
_HALF_LOG_TAU = 0.5 * math.log(2 * math.pi)


class ColumnPosteriors(NamedTuple):
    log_marginals: Floats
    """This is the log marginal likelihood of each column's counts."""
    means: Floats
    """This matrix has the posterior mean of each letter's probability in each column."""


class _ComponentGroup(NamedTuple):
    """Dirichlet components that differ only in which letters they favour."""

    weight: float
    levels: list[Floats]
    """Each level of favour, from the lowest, has a pseudocount for each letter."""
    components: list[Ints]
    """Each component gives each letter a level."""


class _Mixture(NamedTuple):
    """The components share their few distinct pseudocounts, which saves most of the gamma functions."""

    pseudocounts: F64
    """Each level has a row with a value for each letter. Then come the components' masses, which are sums."""
    pseudocount_of: I64
    """Each component has a row with each letter's index into `pseudocounts`."""
    by_component: F64
    """Each component has a row with each letter's pseudocount."""
    log_constants: F64
    """This is the logarithm of each component's weight, over the normalising constant of its distribution."""


def column_posteriors(counts: Floats) -> ColumnPosteriors:
    """Return what the mixture prior makes of these counts, which have a row for each column."""
    mixture = _mixture(counts.shape[1])
    log_marginals, means = uninitialized(len(counts)), uninitialized(counts.shape)
    work = uninitialized(len(mixture.pseudocounts))
    fill = _fill_column_posteriors.for_steps(len(counts) * len(mixture.pseudocount_of))
    fill(counts.ravel(), mixture, work, log_marginals, means.ravel())
    return ColumnPosteriors(log_marginals, means)


@cache
def residue_classes() -> Mask:
    """Return a row for each class of residues, which marks its members."""
    return _marked(_RESIDUE_CLASSES)


@cache
def alike_letters(letters: int) -> Mask:
    """Return a row for each letter, which marks itself and the residues that often take its place."""
    if letters == BASES:
        return np.eye(BASES, dtype=np.bool_)
    classes = _marked(_CLOSE_RESIDUES)
    is_alike: Mask = classes.T @ classes | np.eye(letters, dtype=np.bool_)
    return is_alike


def jeffreys_log_marginal(counts: Floats) -> float:
    """Return the log marginal likelihood of counts under Jeffreys's prior, whose pseudocounts are 1/2."""
    mass = len(counts) / 2
    rises = sum(math.lgamma(count + 0.5) - math.lgamma(0.5) for count in counts.tolist())
    return rises + math.lgamma(mass) - math.lgamma(mass + counts.sum())


@kernel("discovery")
def log_marginal_of_rows(counts: F64, means: F64, letters: int, mass: float) -> float:
    """Return the log marginal likelihood of rows of counts, each with the pseudocounts `mass * means`."""
    log_marginal = 0.0
    for row in range(0, len(counts), letters):
        total = 0.0
        for cell in range(row, row + letters):
            if counts[cell] > 0:
                total += counts[cell]
                log_marginal += _log_gamma(mass * means[cell] + counts[cell]) - _log_gamma(mass * means[cell])
        log_marginal -= _log_gamma(mass + total) - _log_gamma(mass)
    return log_marginal


@cache
def _mixture(letters: int) -> _Mixture:
    if letters == BASES:
        composition = np.full(BASES, 0.25)
        groups = _base_components(composition)
    else:
        composition = np.array(_RESIDUE_PERCENTS) / sum(_RESIDUE_PERCENTS)
        groups = _residue_components(composition)
    all_levels: list[Floats] = []
    indices, log_weights = [], []
    for weight, levels, components in groups:
        # Within its group, a component weighs as much as the letters that it favours most are common.
        favoured = np.array([composition[component == len(levels) - 1].sum() for component in components])
        log_weights += np.log(weight * favoured / favoured.sum()).tolist()
        indices += [(len(all_levels) + component) * letters + np.arange(letters) for component in components]
        all_levels += levels
    pseudocounts, index = np.ravel(all_levels), np.array(indices, np.int64)
    masses, log_gamma = pseudocounts[index].sum(axis=1), np.vectorize(math.lgamma)
    log_constants = log_weights + log_gamma(masses) - log_gamma(pseudocounts)[index].sum(axis=1)
    return _Mixture(
        np.append(pseudocounts, masses), index.ravel(), pseudocounts[index.ravel()], log_constants
    )


def _marked(classes: str) -> Mask:
    return np.array([np.isin(list(PROTEIN_LETTERS), list(each)) for each in classes.split()])


def _base_components(composition: Floats) -> list[_ComponentGroup]:
    """Return the groups for a column that holds one base strictly, one mostly, one of two, or any."""
    singles = list(np.eye(BASES, dtype=int))
    pairs = [first + second for first, second in combinations(singles, 2)]
    return [
        _ComponentGroup(0.2, [0.4 * composition, 48 * composition], singles),
        _ComponentGroup(0.35, [2.4 * composition, 24 * composition], singles),
        _ComponentGroup(0.2, [1.6 * composition, 16 * composition], pairs),
        _ComponentGroup(0.25, [8 * composition], [np.zeros(BASES, int)]),
    ]


def _residue_components(composition: Floats) -> list[_ComponentGroup]:
    """Return the groups for a column that holds one residue strictly, one mostly, one of a class, or any.

    In the last two groups a residue or a class is only preferred, and the others keep their usual shares.
    """
    classes = list(residue_classes().astype(int))
    singles, even = list(np.eye(20, dtype=int)), np.ones(20)
    # A residue has level 2, and those that share a narrow class with it have level 1.
    narrow = np.array([each for each in classes if each.sum() <= 5])
    with_similar = [np.maximum(2 * single, (narrow @ single > 0) @ narrow > 0) for single in singles]
    return [
        _ComponentGroup(0.15, [0.3 * composition, 6 * even], singles),
        _ComponentGroup(0.3, [2 * composition, 8 * composition, 3 * even], with_similar),
        _ComponentGroup(0.35, [2.5 * composition, 25 * composition], classes),
        _ComponentGroup(0.1, [10 * composition], [np.zeros(20, int)]),
        _ComponentGroup(0.05, [40 * composition, 80 * composition, 22 * even], with_similar),
        _ComponentGroup(0.05, [40 * composition, 200 * composition], classes),
    ]


@kernel("discovery")
def _fill_column_posteriors(
    counts: F64, mixture: _Mixture, work: F64, log_marginals: F64, means: F64
) -> None:
    """Write the two arrays of `ColumnPosteriors`. `work` has room for a value for each pseudocount."""
    pseudocounts, components = mixture.pseudocounts, len(mixture.log_constants)
    letters, size = len(mixture.pseudocount_of) // components, len(pseudocounts) - components
    # A term starts as a total count, and ends as the log of a component's weight times its likelihood.
    masses, terms = pseudocounts[size:], work[size:]
    for column in range(len(log_marginals)):
        seen, mean = counts[column * letters :], means[column * letters :]
        total, largest, whole, share_of_seen = 0.0, -math.inf, 0.0, 0.0
        for letter in range(letters):
            total, mean[letter] = total + seen[letter], 0.0
            for level in range(0, size, letters):
                short_loop()
                work[(level + letter) & INDEX_MASK] = seen[letter]
        for component in range(components):
            terms[component] = total
        # All the gamma functions are in one plain loop, which gives vector instructions.
        for index in range(len(work)):
            work[index] = _log_gamma(pseudocounts[index] + work[index])
        for component in range(components):
            term = mixture.log_constants[component] - terms[component]
            for index in mixture.pseudocount_of[component * letters : (component + 1) * letters]:
                term += work[index & INDEX_MASK]
            terms[component], largest = term, max(largest, term)
        for component in range(components):
            if terms[component] - largest > _NEGLIGIBLE:
                weight = math.exp(terms[component] - largest)
                scale, own = weight / (masses[component] + total), mixture.by_component[component * letters :]
                whole, share_of_seen = whole + weight, share_of_seen + scale
                for letter in range(letters):
                    mean[letter] += scale * own[letter]
        log_marginals[column] = largest + math.log(whole)
        for letter in range(letters):
            mean[letter] = (mean[letter] + share_of_seen * seen[letter]) / whole


def _log_gamma(value: float) -> float:
    """Return ln Γ(value) to about seven decimals, from Stirling's series at `value + 4`."""
    up = value + 4
    series = (1 / 12 - (1 / 360 - 1 / (1260 * up * up)) / (up * up)) / up
    steps = value * (value + 1) * (value + 2) * (value + 3)
    return (up - 0.5) * vector_log(up) - up + _HALF_LOG_TAU + series - vector_log(steps)
