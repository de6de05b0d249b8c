"""Which known motifs a finding resembles, as in Tomtom (Gupta et al., 2007).

Two columns score by their Euclidean distance. An alignment slides one matrix along the other, without gaps,
and adds up its columns. A column of the query that hangs over the end gets its median score (Tanaka et al.,
2011). By chance, each column of the query meets a random column of all the known motifs, so the distribution
of an alignment's score is a convolution. The alignments of one pair are taken as independent.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from automotif.model.arrays import Floats, Ints
from automotif.model.matrix import Matrix, shares_of
from automotif.stored import storable

_BINS = 100
"""The scores of columns are rounded to so many steps."""
GREATEST_EVALUE = 0.01
_MOST_GIVEN = 5
_LEAST_CHANCE = 1e-300


@storable
@dataclass(frozen=True)
class Resemblance:
    name: str
    evalue: float
    """Chance would give so many of the known motifs that are as much like the finding."""
    strand: str
    """On "-", it is the known motif's reverse complement that fits."""
    offset: int
    """The known motif, on that strand, starts at this row of the finding's matrix. It may be negative."""
    matrix: Matrix = field(compare=False, repr=False)


def columns_of(matrix: Matrix) -> Floats:
    """Return the shares of all columns. A spacer has its commonest length, and equal shares."""
    parts = [matrix.counts[0]]
    for lengths, block in zip(matrix.spacers, matrix.counts[1:], strict=True):
        parts += [np.ones((max(lengths, key=lengths.__getitem__), len(matrix.letters))), block]
    return shares_of(np.concatenate(parts))


class KnownMotifs:
    """Those of one width are held in one array, and are compared with a query together."""

    def __init__(self, matrices: Sequence[Matrix], *, both_strands: bool) -> None:
        self._matrices, self._strands = matrices, 1 + both_strands
        columns = list(map(columns_of, matrices))
        widths = np.array([*map(len, columns)])
        self._numbers = [np.flatnonzero(widths == width) for width in np.unique(widths)]
        forward = [np.array([columns[number] for number in numbers]) for numbers in self._numbers]
        # The axes are the motif, the strand, the column and the letter.
        self._groups = [np.stack([each, each[:, ::-1, ::-1]][: self._strands], axis=1) for each in forward]

    def resembling(self, query: Floats) -> tuple[Resemblance, ...]:
        """Return the few known motifs that are most like these columns, and more so than by chance."""
        evalues, strands, offsets = self.compare(query)
        best = [at for at in evalues.argsort(kind="stable")[:_MOST_GIVEN] if evalues[at] <= GREATEST_EVALUE]
        return tuple(
            Resemblance(
                self._matrices[at].name,
                float(evalues[at]),
                "+-"[strands[at]],
                int(offsets[at]),
                self._matrices[at],
            )
            for at in best
        )

    def compare(self, query: Floats) -> tuple[Floats, Ints, Ints]:
        """Return, for each known motif, the E-value, the strand and the offset of its best alignment."""
        scores = self._column_scores(query)
        chance = _Chance(scores)
        pvalues, (strands, offsets) = np.ones(len(self._matrices)), np.zeros((2, len(self._matrices)), int)
        stops = accumulate(group[..., 0].size for group in self._groups)
        for numbers, group, stop in zip(self._numbers, self._groups, stops, strict=True):
            width = group.shape[2]
            pairs = scores[:, stop - group[..., 0].size : stop].reshape(len(query), *group.shape[:3])
            # The known motif starts at the query's last column in the first alignment, and then moves left.
            totals = np.zeros((len(numbers), self._strands, len(query) + width - 1), np.int64)
            for shift, column in enumerate(pairs[::-1]):
                totals[:, :, shift : shift + width] += column
            strands[numbers], shifts = np.divmod(
                totals.reshape(len(numbers), -1).argmax(axis=1), totals.shape[2]
            )
            offsets[numbers] = len(query) - 1 - shifts
            pvalues[numbers] = -np.expm1(
                self._strands * chance.log_of_all_below(totals.max(axis=(1, 2)), width)
            )
        return np.maximum(pvalues, _LEAST_CHANCE) * len(pvalues), strands, offsets

    def _column_scores(self, query: Floats) -> Ints:
        """Return a row for each column of the query, with its score against every known column, median 0."""
        known = np.concatenate([group.reshape(-1, query.shape[1]) for group in self._groups])
        squares = (query**2).sum(axis=1)[:, None] + (known**2).sum(axis=1) - 2 * query @ known.T
        scores = -np.sqrt(np.maximum(squares, 0))
        scores -= np.median(scores, axis=1, keepdims=True)
        steps: Ints = np.rint(scores * (_BINS / (np.ptp(scores) or 1))).astype(np.int64)
        return steps


class _Chance:
    """The distribution of the total score of each run of the query's columns, against random known ones."""

    def __init__(self, scores: Ints) -> None:
        self._least = scores.min(axis=1)
        self._masses = [np.bincount(row - row.min()) / len(row) for row in scores]
        self._runs: dict[int, list[Floats]] = {}

    def log_of_all_below(self, totals: Ints, width: int) -> Floats:
        """Return the log of the chance that no alignment with a motif this wide reaches each total."""
        size, logs = len(self._masses), np.zeros(len(totals))
        for offset in range(1 - width, size):
            first, stop = max(offset, 0), min(offset + width, size)
            # Summing from the top keeps the smallest chances accurate.
            at_least = np.append(self._mass(first, stop)[::-1].cumsum()[::-1], 0)
            reached = at_least[np.clip(totals - self._least[first:stop].sum(), 0, len(at_least) - 1)]
            with np.errstate(divide="ignore"):
                logs += np.log1p(-np.minimum(reached, 1))
        return logs

    def _mass(self, first: int, stop: int) -> Floats:
        runs = self._runs.setdefault(first, [np.ones(1)])
        while len(runs) <= stop - first:
            runs.append(np.convolve(runs[-1], self._masses[first + len(runs) - 1]))
        return runs[stop - first]
