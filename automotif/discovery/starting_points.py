"""The PWMs that EM starts from: those of seeds, and those of the sequences as they are aligned."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset
from automotif.discovery.dirichlet import column_posteriors
from automotif.discovery.e_step import count_sites
from automotif.discovery.kmer_tables import VARIABLE_LENGTHS
from automotif.discovery.positions import ANCHORS, PositionalPrior
from automotif.discovery.pwm import GappedPwm, VariableSpacer
from automotif.discovery.scanning import Candidates
from automotif.discovery.seeds import Seed

_SHARP = 0.97
"""A short linear motif has no slack: with less, EM takes in so many near misses that it loses the motif."""
_NEARLY_CERTAIN = 0.99
_LAST_COLUMNS = 3
"""In a PWM of whole peptides, this many columns count from the end, and the others from the start."""


def seeded_pwms(seeds: list[Seed], dataset: Dataset) -> Iterator[GappedPwm]:
    """Yield a PWM for each seed. In protein it is sharp, and has one site a sequence."""
    sequences = len(dataset.known)
    for seed in seeds:
        # Not every site matches the seed. Most sites are taken for ZOOPS sites, as far as the sequences go.
        sites = 1.5 * seed.excess
        zoops_prior = min(0.8 * sites / sequences, 0.7)
        extra_rate = (sites - zoops_prior * sequences) / dataset.size
        if dataset.is_nucleic:
            yield _pwm_of(seed, dataset.letters, 0.9 if seed.is_exact else 0.8, zoops_prior, extra_rate)
        else:
            yield _pwm_of(seed, dataset.letters, _SHARP, min(1.5 * zoops_prior, 0.95), 0.5 / dataset.size)


def _pwm_of(seed: Seed, letters: int, favoured: float, zoops_prior: float, extra_rate: float) -> GappedPwm:
    """Return a PWM whose key columns favour the letters of the seed."""
    width = seed.offsets[-1] + 1
    matrix, is_key = np.full((width, letters), (1 - favoured) / (letters - 1)), np.zeros(width, np.bool_)
    matrix[seed.offsets, seed.word], is_key[list(seed.offsets)] = favoured, True
    spacer = VariableSpacer(width // 2, np.full(VARIABLE_LENGTHS, 1 / VARIABLE_LENGTHS))
    spacers = (spacer,) if seed.has_variable_spacer else ()
    return GappedPwm(matrix, is_key, spacers, seed.both_strands, seed.palindromic, zoops_prior, extra_rate)


def anchored_pwms(dataset: Dataset) -> Iterator[GappedPwm]:
    """Yield, for each anchor, a PWM of the most biased column of the sequences aligned there, if any.

    Every sequence starts with a site there, and the first M-step adds the other columns. That finds a motif
    that is too short or too vague for its words to stand out.
    """
    matrix, reach, seen = dataset.background.composition[None], dataset.aligned_length, set()
    column = GappedPwm(matrix, np.ones(1, np.bool_), (), False, False, 0.9, 1 / dataset.size)
    lengths, ones = dataset.lengths.astype(np.int64), np.ones(len(dataset.lengths), np.float32)
    for anchor in range(ANCHORS):
        starts = dataset.arrays.offsets[:-1] + anchor * lengths // 2
        sites = Candidates(starts.astype(np.int32), np.zeros(len(starts), np.int16), ones)
        counts = count_sites(column, dataset, sites, ones, flank=reach)
        log_marginals, means = column_posteriors(counts.letters)
        gains = log_marginals + counts.surprisal - counts.unknown
        best = int(gains.argmax())
        # Sequences of one length give the same column at every anchor.
        if gains[best] > math.log(2 * reach + 1) and counts.letters[best].tobytes() not in seen:
            seen.add(counts.letters[best].tobytes())
            window = PositionalPrior(anchor, best - reach, best - reach + 1, False, _NEARLY_CERTAIN)
            yield replace(column, matrix=means[best : best + 1], positional=window)
    if seen:
        yield from _whole_sequences(column, dataset)


def _whole_sequences(column: GappedPwm, dataset: Dataset) -> Iterator[GappedPwm]:
    """Yield a PWM that is anchored at both ends, if the sequences are as short as sites and not all equal."""
    shortest, longest = (int(each) for each in np.quantile(dataset.lengths, [0.03, 0.97], method="nearest"))
    most = min(shortest + priors.MOST_SPACER_LENGTHS - 1, priors.widest_site(dataset.letters))
    if 2 * _LAST_COLUMNS <= shortest < longest <= most:
        counts = np.bincount(dataset.lengths.astype(np.int64))[shortest : longest + 1] + 1.0
        yield replace(
            column,
            matrix=np.tile(column.matrix, (shortest, 1)),
            is_key=np.isin(np.arange(shortest), [0, shortest - 1]),
            spacers=(VariableSpacer(shortest - _LAST_COLUMNS, counts / counts.sum()),),
            positional=PositionalPrior(0, 0, 1, False, _NEARLY_CERTAIN, to_the_end=True),
        )
