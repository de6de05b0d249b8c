"""The model of a motif: a gapped position weight matrix (PWM), with a prior on where its sites lie.

Only the key columns have letter probabilities of their own, like the key positions of GLAM2 (Frith et al.,
2008). The columns between them are background, so a fixed spacer is a run of such columns. A variable spacer
inserts further background symbols, with a distribution over their number, as in Cardon and Stormo (1992).

The sites of a sequence follow two models of MEME at once (Bailey and Elkan, 1995). There is zero or one
occurrence per sequence (ZOOPS), and any number of extra sites at a fixed rate. Sites do not overlap.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from automotif.discovery.matrix import BASES, information_content, reverse_complement
from automotif.discovery.positions import ANY_POSITION, PositionalPrior
from automotif.model.arrays import Floats, Mask
from automotif.native.arrays import F32, I64

SEGMENTS = 3
"""Variable spacers cut a PWM into at most this many rigid segments. Kernels pad with empty ones."""

_CORE_BASES, _CORE_RESIDUES, _CORE_INFORMATION = 4, 2, 0.4
"""So many best columns of a motif must hold this much information on average. A base at 75% has that much."""


class VariableSpacer(NamedTuple):
    """Before `column`, i background symbols are inserted with the probability `probabilities[i]`."""

    column: int
    probabilities: Floats


class Spacings(NamedTuple):
    """Every way to lay a PWM on a sequence. A spacing is a strand and a length for each variable spacer.

    The strand varies slowest, and the last spacer fastest.
    """

    cuts: I64
    """Segment s has the columns from `cuts[s]` to `cuts[s + 1]`."""
    shifts: I64
    """Each spacing has a row with the number of symbols that are inserted before each segment, in all."""
    strands: I64
    spans: I64
    """A site of each spacing covers this many symbols."""
    log_probabilities: F32


@dataclass(frozen=True, eq=False)
class GappedPwm:
    matrix: Floats
    """It has a row of letter probabilities for each column of a site whose spacers are at their shortest."""
    is_key: Mask
    """The other columns are background, and their rows are ignored. The first and the last are always key."""
    spacers: tuple[VariableSpacer, ...]
    both_strands: bool
    palindromic: bool
    zoops_prior: float
    """A sequence has a ZOOPS site with this probability."""
    extra_rate: float
    """An extra site starts at a place with this probability."""
    positional: PositionalPrior = ANY_POSITION

    @property
    def width(self) -> int:
        return len(self.is_key)

    @property
    def letters(self) -> int:
        return int(self.matrix.shape[1])

    @property
    def is_nucleic(self) -> bool:
        return self.letters == BASES

    @property
    def is_compositional(self) -> bool:
        """Return whether it describes a region, such as a CpG island.

        Then it has neither a conserved core nor one position.
        """
        information = np.sort(information_content(self.matrix[self.is_key]))
        core = information[-(_CORE_BASES if self.is_nucleic else _CORE_RESIDUES) :]
        return bool(core.mean() < _CORE_INFORMATION) and not self.is_anchored

    @property
    def is_anchored(self) -> bool:
        """Return whether most of its sites lie at one and the same coordinate."""
        return self.positional.high - self.positional.low == 1 and self.positional.weight > 0.5

    def site_density(self, places: Floats) -> float:
        """Return the prior probability of a site at one place, in sequences with so many places each."""
        sequences = int(np.count_nonzero(places))
        return self.extra_rate + self.zoops_prior * sequences / max(float(places.sum()), 1)

    def reverse_complement(self, length: int) -> "GappedPwm":
        """Return the same model as the other strand reads it, in sequences of this length."""
        return replace(
            self,
            matrix=reverse_complement(self.matrix),
            is_key=self.is_key[::-1],
            spacers=tuple(each._replace(column=self.width - each.column) for each in self.spacers[::-1]),
            positional=self.positional.reversed(length),
        )

    def requiring(self, number: int, letters: tuple[int, ...]) -> "GappedPwm":
        """Return the PWM in which the key column of this number all but rules out any other letter."""
        matrix, column = self.matrix.copy(), np.flatnonzero(self.is_key)[number]
        matrix[column] *= np.where(np.isin(np.arange(self.letters), letters), 1, 1e-6)
        matrix[column] /= matrix[column].sum()
        return replace(self, matrix=matrix)

    def with_spacer_lengthened(self, number: int, count: int) -> "GappedPwm":
        """Return the PWM with `count` more background columns at one of its variable spacers."""
        if not count:
            return self
        at = [self.spacers[number].column] * count
        later = (each._replace(column=each.column + count) for each in self.spacers[number + 1 :])
        return replace(
            self,
            matrix=np.insert(self.matrix, at, 1 / self.letters, axis=0),
            is_key=np.insert(self.is_key, at, False),
            spacers=(*self.spacers[: number + 1], *later),
        )

    def without_spacer(self, number: int) -> "GappedPwm":
        """Return the PWM with one of its variable spacers fixed at its shortest length."""
        return replace(self, spacers=self.spacers[:number] + self.spacers[number + 1 :])

    @cached_property
    def spacings(self) -> Spacings:
        sizes = tuple(len(spacer.probabilities) for spacer in self.spacers)
        shifts, strands = _shifts_and_strands(sizes, self.both_strands)
        log_probabilities = np.full(1 + self.both_strands, -math.log(1 + self.both_strands))
        for spacer in self.spacers:
            log_probabilities = np.add.outer(log_probabilities, np.log(spacer.probabilities)).ravel()
        cuts = [0, *(spacer.column for spacer in self.spacers), *[self.width] * (SEGMENTS - len(sizes))]
        spans = self.width + shifts[SEGMENTS - 1 :: SEGMENTS]
        return Spacings(
            np.array(cuts, np.int64), shifts, strands, spans, log_probabilities.astype(np.float32)
        )


@lru_cache
def _shifts_and_strands(sizes: tuple[int, ...], both_strands: bool) -> tuple[I64, I64]:
    """Return these two fields of `Spacings`, for spacers with so many lengths each."""
    padding = (0,) * (SEGMENTS - 1 - len(sizes))
    shifts = np.cumsum([(0, *each, *padding) for each in product(*map(range, sizes))], axis=1, dtype=np.int64)
    strands = np.repeat(np.arange(1 + both_strands, dtype=np.int64), len(shifts))
    return np.tile(shifts.ravel(), 1 + both_strands), strands
