"""Finds every site of some matrices, with its score and p-value. Threads scan chunks independently."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Floats, Ints, sort_order
from automotif.model.scoring_matrix import ScoringMatrix
from automotif.model.sequences import Sequences
from automotif.native.threads import map_in_order
from automotif.sites.matrix_hits import OVERREAD, hits_in
from automotif.sites.matrix_index import Filter, Probe, Probes, index_of
from automotif.sites.site_table import LEFT, MISMATCHES, RIGHT, SEQUENCE, SiteTable

_progress = logging.getLogger("automotif.progress")

_CHUNK = 1 << 20
"""A chunk has at most so many symbols, and fewer if chance would give it over `_USUAL_HITS`."""
_USUAL_HITS = 1 << 14
_MOST_HITS = 1 << 17
"""A chunk with more, as in a repeat, is scanned again in halves. So memory does not grow with the sites."""
_COST_BITS = 32
"""A key has a cost in so many bits, and above them the number of a motif."""


class Threshold(NamedTuple):
    """What is looked for: the places where a matrix costs at most `budget`."""

    scoring: ScoringMatrix
    both_strands: bool
    budget: int
    costs: Ints
    pvalues: Floats
    """The p-value rises to each of these at each of `costs`."""

    @classmethod
    def of(cls, scoring: ScoringMatrix, both_strands: bool, pvalues: Floats) -> "Threshold":
        """Take the p-value of each cost that passes. Few costs can occur, and only those are kept."""
        costs = np.flatnonzero(np.diff(pvalues, prepend=-1))
        return cls(scoring, both_strands, len(pvalues) - 1, costs, pvalues[costs])


@dataclass(frozen=True, eq=False)
class ScoredSites:
    table: SiteTable
    scores: Ints
    """They are in thousandths of a bit."""
    pvalues: Floats

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, chosen: slice | Ints) -> "ScoredSites":
        return ScoredSites(self.table[chosen], self.scores[chosen], self.pvalues[chosen])

    @staticmethod
    def joined(parts: Sequence["ScoredSites"]) -> "ScoredSites":
        return ScoredSites(
            SiteTable.joined([part.table for part in parts]),
            np.concatenate([part.scores for part in parts]),
            np.concatenate([part.pvalues for part in parts]),
        )


class MatrixScanner:
    """The number of a site's motif is the key of its threshold."""

    def __init__(self, sequences: Sequences, thresholds: dict[int, Threshold], threads: int) -> None:
        self._sequences, self._threads = sequences, threads
        passable = {number: each for number, each in sorted(thresholds.items()) if each.budget >= 0}
        blocks = max((len(each.scoring.blocks) for each in passable.values()), default=1)
        self._probes: list[Probe] = []
        rows, scores, keys = [], [], []
        for number, (scoring, both_strands, budget, *_) in passable.items():
            for is_reverse in range(1 + both_strands):
                for cost, starts, offsets in (each for each in scoring.layouts() if each.cost <= budget):
                    width, sizes = offsets[-1] + 1, [len(block) for block in scoring.blocks]
                    probe = Probe(np.array(offsets), scoring.columns, budget - cost)
                    if is_reverse:
                        probe = Probe(width - 1 - probe.offsets[::-1], probe.costs[::-1, ::-1], probe.budget)
                        starts = [width - start - size for start, size in zip(starts, sizes, strict=True)]
                    padding = [-1] * (blocks - len(sizes))
                    head = [number, 0, is_reverse, 0, width - len(offsets), 0, width]
                    self._probes.append(probe)
                    rows.append([*head, *starts, *padding, *sizes, *padding])
                    scores.append(scoring.best - cost)
                    keys.append((number << _COST_BITS) + cost)
        # Each probe has the row, the score and the key of a site that costs nothing and starts at 0.
        self._rows, self._scores, self._keys = SiteTable(np.array(rows)), np.array(scores), np.array(keys)
        self._passable = passable
        self._has_layouts = any(
            len(costs) > 1 for each in passable.values() for costs in each.scoring.spacers
        )

    def sites(self, activity: str) -> Iterator[ScoredSites]:
        """Yield all the sites in nonempty parts: by sequence, from the left, by motif, forward first."""
        if not self._probes:
            return
        size = len(self._sequences.codes)
        density = sum(each.pvalues[-1] * (1 + each.both_strands) for each in self._passable.values())
        step = max(int(_USUAL_HITS / max(density, _USUAL_HITS / _CHUNK)), self._margin)
        chunks = [range(start, min(start + step, size)) for start in range(0, size, step)]
        # The tables are built before any thread asks for them.
        self._index, self._pvalues  # noqa: B018
        for chunk, sites in self._scan(chunks):
            _progress.info("%s: %d%%", activity, 100 * chunk.stop // size)
            if len(sites):
                yield sites

    @cached_property
    def _index(self) -> tuple[Filter, Probes]:
        return index_of(self._probes, len(self._sequences.codes))

    @cached_property
    def _margin(self) -> int:
        return int(self._rows.right.max()) + OVERREAD

    @cached_property
    def _pvalues(self) -> tuple[Ints, Floats]:
        """Return the rising keys, each a motif with a cost, and the p-value of each."""
        keys = [(number << _COST_BITS) + each.costs for number, each in self._passable.items()]
        return np.concatenate(keys), np.concatenate([each.pvalues for each in self._passable.values()])

    def _scan(self, chunks: Sequence[range]) -> Iterator[tuple[range, ScoredSites]]:
        for chunk, sites in zip(chunks, map_in_order(self._sites_in, chunks, self._threads), strict=True):
            if sites is None:
                yield from self._scan([chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]])
            else:
                yield chunk, sites

    def _sites_in(self, chunk: range) -> ScoredSites | None:
        """Return the sites whose left end is in the chunk, or None if it should be halved."""
        # A site's rivals start within one margin of it, their windows within two, and those read one more.
        low, high = chunk.start - 2 * self._margin, chunk.stop + 3 * self._margin
        most = _MOST_HITS if len(chunk) > self._margin else (high - low) * len(self._probes)
        hits = hits_in(self._index, self._text(low, high), self._margin, most)
        if hits is None:
            return None
        place, probe, borders = hits[:, 0] + low, hits[:, 1], self._sequences.offsets
        order = sort_order([place, probe])
        place, (_, probe, cost, mismatches) = place[order], hits[order].T
        sequence = borders.searchsorted(place, "right") - 1
        sites, scores = self._rows[probe], self._scores[probe] - cost
        sites.rows[:, SEQUENCE], sites.rows[:, MISMATCHES] = sequence, mismatches
        left = place - borders[sequence]
        sites.rows[:, LEFT : RIGHT + 1] += left[:, None]
        sites.starts[...] += left[:, None] * (sites.sizes > 0)
        end = place + self._rows.right[probe]
        # A site lies in one sequence, is the best layout at its start, and the better strand of its stretch.
        kept = np.flatnonzero(end <= borders[sequence + 1])
        if self._has_layouts:
            start = np.where(sites.is_reverse, end, place)
            kept = _best_of_each(kept, [start, sites.motif, sites.is_reverse], [-scores, end - place])
        kept = _best_of_each(kept, [place, sites.motif, end - place], [-scores])
        kept = kept[(chunk.start <= place[kept]) & (place[kept] < chunk.stop)]
        keys, pvalues = self._pvalues
        found = keys.searchsorted(self._keys[probe[kept]] + cost[kept], "right") - 1
        return ScoredSites(sites[kept], scores[kept], pvalues[found])

    def _text(self, low: int, high: int) -> Ints:
        """Return this range of places in the index's codes. All beyond the input is unknown."""
        alphabet, unknown = self._sequences.alphabet, 1 << self._index[0].bits
        codes, text = self._sequences.codes[max(low, 0) : high], np.full(high - low, unknown, np.uint8)
        inside = text[max(-low, 0) :][: len(codes)]
        if alphabet.is_nucleic:
            np.minimum(codes, inside, out=inside)
        else:
            # A protein may have U and O among its letters, which no matrix has.
            known = alphabet.standard.codes
            inside[:] = np.take(
                [known.get(each, unknown) for each in alphabet.symbols + alphabet.unknown], codes
            )
        return text


def _best_of_each(rows: Ints, group: list[Ints], ranks: list[Ints]) -> Ints:
    """Return, in their order, the rows that rank first among those that agree in the group's columns."""
    order = rows[sort_order(column[rows] for column in group + ranks)]
    is_first = np.any([np.diff(column[order], prepend=-1) != 0 for column in group], axis=0)
    return np.sort(order[is_first])
