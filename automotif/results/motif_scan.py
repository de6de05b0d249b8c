"""The sites of many matrices and patterns, which may be far more than memory holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from automotif.model.arrays import Ints, offsets_of, sorted_set
from automotif.model.rows import groups
from automotif.model.sequences import Sequences
from automotif.sites.matrix_scanner import MatrixScanner, ScoredSites, Threshold
from automotif.sites.scanner import Scanner
from automotif.sites.site_table import SiteTable

Part: TypeAlias = ScoredSites | SiteTable
"""Some sites of matrices, or of one pattern."""

_MOST_SITES_KEPT = 1 << 19
"""So many sites of matrices are held at once, in about 50 MB. More are found again when they are written."""


class MotifSites(NamedTuple):
    name: str
    support: int
    sites: int
    parts: Iterator[Part]


@dataclass(eq=False)
class MotifScan:
    """Motifs are numbered as their names are. Each has either a threshold or a scanner."""

    sequences: Sequences
    names: list[str]
    thresholds: dict[int, Threshold]
    scanners: dict[int, Scanner]
    threads: int

    def __post_init__(self) -> None:
        self.sites, self.support = np.zeros((2, len(self.names)), np.int64)
        """Each motif's sites and sequences are counted in the one pass through `by_place` or `by_motif`."""

    def by_place(self) -> Iterator[Part]:
        """Yield the sites of all the matrices from left to right, and then those of each pattern."""
        yield from self._counted()
        for number, scanner in self.scanners.items():
            for table in self._of_pattern(number, scanner):
                table.motif[:] = number
                yield table

    def by_motif(self) -> Iterator[MotifSites]:
        """Yield each motif with its sites. Go through those before asking for the next."""
        of_matrices = self._of_each_matrix()
        for number, name in enumerate(self.names):
            scanner = self.scanners.get(number)
            parts = next(of_matrices) if scanner is None else self._of_pattern(number, scanner)
            yield MotifSites(name, int(self.support[number]), int(self.sites[number]), parts)

    @cached_property
    def survey(self) -> list[ScoredSites] | None:
        """Count the sites of the matrices. Return them too, if they are few."""
        kept = []
        for sites in self._counted():
            kept.append(sites)
            if self.sites.sum() > _MOST_SITES_KEPT:
                kept.clear()
        return kept if self.sites.sum() <= _MOST_SITES_KEPT else None

    def _counted(self) -> Iterator[ScoredSites]:
        last_sequence = np.full(len(self.names), -1)
        for sites in MatrixScanner(self.sequences, self.thresholds, self.threads).sites("Scanning"):
            self.sites += np.bincount(sites.table.motif, minlength=len(self.names))
            pairs = sorted_set(sites.table.sequence * len(self.names) + sites.table.motif)
            sequence, motif = np.divmod(pairs, len(self.names))
            self.support += np.bincount(motif[sequence > last_sequence[motif]], minlength=len(self.names))
            np.maximum.at(last_sequence, motif, sequence)
            yield sites

    def _of_pattern(self, number: int, scanner: Scanner) -> Iterator[SiteTable]:
        # A copy keeps its sites only until they are written.
        scanner = replace(scanner)
        self.sites[number], self.support[number] = scanner.survey.site_count, len(scanner.survey.shown)
        return (part for table in scanner.sites() for part in table.in_parts())

    def _of_each_matrix(self) -> Iterator[Iterator[ScoredSites]]:
        """Unless the sites were kept, scan again for as many matrices at a time as have few enough."""
        kept, numbers = self.survey, list(self.thresholds)
        for low, high in groups(offsets_of(self.sites[numbers]), _MOST_SITES_KEPT):
            some = {number: self.thresholds[number] for number in numbers[low:high]}
            activity = f"Scanning again, from motif {numbers[low] + 1:,} of {len(self.names):,}"
            parts = (
                MatrixScanner(self.sequences, some, self.threads).sites(activity)
                if kept is None
                else iter(kept)
            )
            yield from [parts] if len(some) == 1 else _split(list(parts), self.sites[list(some)])


def _split(parts: list[ScoredSites], counts: Ints) -> Iterator[Iterator[ScoredSites]]:
    """Yield the sites of each motif in turn. They have so many each."""
    if not parts:
        yield from (iter(()) for _ in counts)
        return
    sites = ScoredSites.joined(parts)
    parts.clear()
    for rows in np.split(sites.table.motif.argsort(kind="stable"), counts.cumsum()[:-1]):
        yield map(sites.__getitem__, np.array_split(rows, 1 + len(rows) // (1 << 15)) if len(rows) else ())
