"""Position weight matrices whose spacers may vary. Findings, files and `scan` share this one value."""

import math
import reprlib
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from automotif.model.alphabet import STANDARD_LETTERS
from automotif.model.arrays import Floats
from automotif.model.errors import AutomotifWarning, InputError, LimitError
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.printable import printable
from automotif.model.scoring_matrix import UNITS_IN_A_BIT, ScoringMatrix
from automotif.stored import storable

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

DEFAULT_PVALUE = 1e-4
ASSUMED_SITES = 20
"""Shares that come without a number of sites count as so many."""

_BACKGROUND_SITES = 0.1
"""Each column gets so many sites of background, so that no letter is impossible."""
_OWN_SITES_LOST = 0.05
"""A finding's threshold aims to lose this share of its sites. The rest of one in ten is for chance."""
_SHORTFALL_FACTOR = 1.5
"""Sites were scored by a smoother model than their matrix, under which the weak ones fall further."""
_MOST_LAYOUTS = 10_000
_LONGEST_SPACER = 10_000


@storable
@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """A weighted automaton: blocks of columns that score each letter, and spacers that score each length.

    >>> matrix = Matrix("dyad", "ACGT", [[[9, 0, 1, 0]], [[0, 0, 0, 10]]], spacers=[{2: 3, 3: 1}])
    >>> matrix, matrix.automaton(pvalue=0.1).accepts_input("AGGT")
    (<Matrix dyad: 2 columns of ACGT, spacer 2:3>, True)
    """

    name: str
    letters: str
    counts: Sequence[Floats]
    """Each block has a row for each column, with the number of sites that have each of `letters` there."""
    spacers: Sequence[Mapping[int, float]] = ()
    """Each spacer has the number of sites with each length."""
    background: Floats | None = None
    """Each letter has this share of random text. None is uniform."""
    both_strands: bool = True
    """DNA is scanned on both strands unless this is False. RNA and protein have one."""
    shortfall: float | None = None
    """A finding's weak sites score so many bits below its mean site. With this, it has its own threshold."""

    def __post_init__(self) -> None:
        if self.letters not in STANDARD_LETTERS.values():
            raise InputError(f"a matrix's letters are {' or '.join(STANDARD_LETTERS.values())}")
        counts = tuple(_numbers(block, 2, len(self.letters), "each block") for block in self.counts)
        if len(self.spacers) != len(counts) - 1:
            raise InputError("a matrix has at least one block, and a spacer between each two")
        spacers = tuple(map(_spacer, self.spacers))
        if math.prod(map(len, spacers)) > _MOST_LAYOUTS:
            raise LimitError(f"the spacers of {printable(self.name)} allow over {_MOST_LAYOUTS:,} layouts")
        if self.shortfall is not None and not math.isfinite(self.shortfall):
            raise InputError("the scores of a finding's sites must be numbers")
        both_strands = bool(self.both_strands) and self.kind == "dna"
        vars(self).update(counts=counts, spacers=spacers, both_strands=both_strands)
        if self.background is not None:
            background = _numbers(self.background, 1, len(self.letters), "the background")
            if not background.all():
                raise InputError("the background of a matrix must have some of each letter")
            vars(self).update(background=background / background.sum())

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        spans = (":".join(map(str, sorted({min(each), max(each)}))) for each in self.spacers)
        shape = f"{sum(map(len, self.counts))} columns of {self.letters}"
        return f"<Matrix {self.name}: {shape}{''.join(f', spacer {span}' for span in spans)}>"

    def automaton(self, pvalue: float | None = None, *, limits: Limits = DEFAULT_LIMITS) -> "DFA":
        """Return the minimal automata-lib DFA of the words that pass, as the site's own strand reads them."""
        from automotif.model.matrix_automaton import passing_words

        pvalues = passing_pvalues(self, level := parse_pvalue(pvalue))
        if not len(pvalues):
            point_out_short_matrices({self.name: self.scoring}, level)
        return passing_words(self.scoring, len(pvalues) - 1, self.letters, limits.max_states)

    @property
    def kind(self) -> str:
        return next(kind for kind, letters in STANDARD_LETTERS.items() if letters == self.letters)

    @cached_property
    def scoring(self) -> ScoringMatrix:
        size = len(self.letters)
        background = np.full(size, 1 / size) if self.background is None else self.background
        blocks = [shares_of(block + _BACKGROUND_SITES * background) for block in self.counts]
        return ScoringMatrix.of(blocks, _spacer_shares(self), background)


def matrix_of_finding(
    name: str,
    letters: str,
    blocks: Sequence[Floats],
    spacers: Sequence[Mapping[int, float]],
    scores: Sequence[float],
    both_strands: bool,
) -> Matrix:
    """Return a finding's matrix, from the shares of its blocks and the scores of its sites."""
    counts = [len(scores) * block for block in blocks]
    weak = sorted(scores)[int(_OWN_SITES_LOST * (len(scores) - 1))]
    return Matrix(name, letters, counts, spacers, None, both_strands, float(np.mean(scores) - weak))


def shares_of(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum(axis=-1, keepdims=True)
    return shares


def passing_pvalues(matrix: Matrix, pvalue: float | None) -> Floats:
    """Return the p-value of each cost that passes, from 0 on. None asks for the matrix's default.

    A finding keeps no letters of its sites, but its shares were counted from them. So its own threshold is a
    quantile of the words that the matrix itself would write. Where sites are related, columns are not
    independent, and weak sites lie further from the mean than that. Their `shortfall` tells how far.
    """
    scoring = matrix.scoring
    if pvalue is not None or matrix.shortfall is None:
        return scoring.pvalues_up_to(pvalue or DEFAULT_PVALUE)
    steps = scoring.steps(shares_of(np.concatenate(matrix.counts)), _spacer_shares(matrix))
    mean = sum(cost * share for step in steps for cost, share in step)
    weak = int(mean + _SHORTFALL_FACTOR * UNITS_IN_A_BIT * matrix.shortfall)
    return scoring.pvalues(max(weak, scoring.quantile(1 - _OWN_SITES_LOST, steps)))


def parse_pvalue(given: Any) -> float | None:
    if given is None:
        return None
    with suppress(TypeError, ValueError):
        if 0 < float(given) <= 1:
            return float(given)
    raise InputError(
        f"--pvalue takes a number above 0 and at most 1, such as 1e-5, not {reprlib.repr(given)}"
    )


def point_out_short_matrices(matrices: Mapping[str, ScoringMatrix], pvalue: float | None) -> None:
    """Warn, once for all, that not even the best word of these matrices reaches the p-value."""
    first, others = next(iter(matrices)), len(matrices) - 1
    who = f"and {others:,} more are" if others else "is"
    least = max(each.pvalues(0)[0] for each in matrices.values())
    step = 10.0 ** (math.floor(math.log10(least)) - 1)
    warnings.warn(
        f"the matrix {printable(first)} {who} too short ever to reach a p-value of "
        f"{pvalue or DEFAULT_PVALUE:g}; --pvalue {math.ceil(least / step) * step:.2g} would let "
        f"{'their best words' if others else 'its best word'} pass",
        AutomotifWarning,
        stacklevel=3,
    )


def _spacer_shares(matrix: Matrix) -> list[dict[int, float]]:
    return [{gap: count / sum(each.values()) for gap, count in each.items()} for each in matrix.spacers]


def _numbers(given: Any, axes: int, letters: int, what: str) -> Floats:
    with suppress(TypeError, ValueError):
        array = np.array(given, np.float64)
        is_shaped = array.ndim == axes and array.size and array.shape[-1] == letters
        if is_shaped and np.isfinite(array).all() and array.min() >= 0 and array.sum(axis=-1).all():
            array.flags.writeable = False
            return array
    rows = "rows" if axes > 1 else "a row"
    raise InputError(f"{what} of a matrix needs {rows} of {letters} numbers, none negative and not all 0")


def _spacer(given: Any) -> dict[int, float]:
    with suppress(AttributeError, TypeError, ValueError):
        counts = dict(sorted((int(gap), float(count)) for gap, count in given.items() if count))
        if counts and all(0 <= gap <= _LONGEST_SPACER and 0 < counts[gap] < math.inf for gap in counts):
            return counts
    raise InputError(
        f"each spacer of a matrix maps lengths from 0 to {_LONGEST_SPACER:,} to numbers of sites"
    )
