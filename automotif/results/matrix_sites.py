"""The sites of one matrix, as users hold them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from automotif.model.matrix import Matrix
from automotif.model.scoring_matrix import UNITS_IN_A_BIT
from automotif.results.motif import Occurrence
from automotif.sites.matrix_scanner import ScoredSites
from automotif.stored import storable


@storable
@dataclass(frozen=True)
class ScoredOccurrence(Occurrence):
    """One site of a matrix. `mismatches` counts the columns that lack their best letter."""

    start: int
    end: int
    """The site is `sequence[start:end]` on the forward strand."""
    score: float
    """This is in bits."""
    pvalue: float


@storable
@dataclass(frozen=True, eq=False, repr=False)
class MatrixSites:
    """What `scan` returns for a matrix or a finding."""

    matrix: Matrix
    occurrences: tuple[ScoredOccurrence, ...]
    """This has every site: by sequence, from the left, forward first."""

    def __repr__(self) -> str:
        return f"<{len(self.occurrences):,} sites of {self.matrix.name} in {self.support:,} sequences>"

    @property
    def support(self) -> int:
        return len({site.sequence for site in self.occurrences})


def occurrences_of(sites: ScoredSites, names: Sequence[str]) -> Iterator[ScoredOccurrence]:
    table, bits = sites.table, sites.scores / UNITS_IN_A_BIT
    columns = (table.sequence, table.starts, table.is_reverse, table.mismatches, table.left, table.right)
    for sequence, starts, is_reverse, *rest in zip(
        *(each.tolist() for each in (*columns, bits, sites.pvalues)), strict=True
    ):
        yield ScoredOccurrence(sequence, names[sequence], tuple(starts), "-" if is_reverse else "+", *rest)
