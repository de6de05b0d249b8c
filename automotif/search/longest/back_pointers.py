"""The edges that a level search has taken, from which its best motifs are read back."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from automotif.model.alphabet import Block
from automotif.model.arrays import Ints, sorted_set
from automotif.model.graph import MotifGraph
from automotif.model.motif_table import MotifTable, graph_of
from automotif.native.arrays import I64
from automotif.search.layout import CONTROL_SHIFT, SUPPORT_MASK
from automotif.search.longest.frontier import GAP, LENGTH, SOURCE, WORD
from automotif.search.text import Digits

_NEVER_PRUNED = 1 << 20
"""So many edges take some tens of megabytes. Pruning fewer would cost more than it frees."""
_TARGET = LENGTH - 1
"""An edge is stored as its target, followed by its label from `LENGTH` on."""


class FoundMotif(NamedTuple):
    """Each block has the gap before it. That is 0 for the first block, and for all unless they are rigid."""

    blocks: tuple[Block, ...]
    gaps: tuple[int, ...]
    support: int
    """The control's support is in its upper half."""

    @property
    def symbols(self) -> int:
        return sum(map(len, self.blocks))


class BackPointers:
    def __init__(self, digits: Digits) -> None:
        self._digits = digits
        self._levels: list[Ints] = []
        self._size, self._size_to_prune = 0, _NEVER_PRUNED
        self.state_count = 1

    def extend(self, labels: I64, targets: Ints, new_states: int) -> None:
        """Add a level of edges. `targets` counts from 0 among its new states."""
        edges = labels[:, _TARGET:].copy()
        edges[:, 0] = targets + self.state_count
        self._levels.append(edges.astype(np.int32) if edges.max() < 1 << 31 else edges)
        self.state_count += new_states
        self._size += len(edges)

    @property
    def needs_pruning(self) -> bool:
        return self._size > self._size_to_prune

    def prune(self, wanted: Ints) -> int:
        """Forget the edges that lead to none of these states, and return how many are left."""
        self._levels = list(self._leading_to(wanted))[::-1]
        self._size = sum(map(len, self._levels))
        self._size_to_prune = 2 * self._size + _NEVER_PRUNED
        return self._size

    def graph(self, ends: Ints, supports: Ints) -> MotifGraph:
        """Return the automaton of all the paths to these states."""
        levels = list(self._leading_to(ends))
        blocks = [block for edges in levels for block in self._spelled(edges)]
        columns = [edges[:, : WORD - _TARGET] for edges in levels] or [
            np.zeros((0, WORD - _TARGET), np.int64)
        ]
        target, _, source, gap = (column.ravel() for column in np.hsplit(np.concatenate(columns), 4))
        states = sorted_set(np.append(target, 0))
        support = np.zeros(len(states), np.int64)
        support[states.searchsorted(ends)] = supports
        numbers = {block: number for number, block in enumerate(dict.fromkeys(blocks))}
        return MotifGraph.from_edges(
            list(numbers),
            source=states.searchsorted(source),
            block=np.array([numbers[block] for block in blocks], np.int64),
            gap=gap,
            target=states.searchsorted(target),
            support=support & SUPPORT_MASK,
            control_support=support >> CONTROL_SHIFT,
        )

    def motif(self, end: int, support: int) -> FoundMotif:
        """Return the path to a state. It is unique only if no states were merged."""
        steps = []
        for edges in reversed(self._levels):
            if edges[0, 0] <= end <= edges[-1, 0]:
                edge = edges[edges[:, 0].searchsorted(end)]
                steps.append((self._spelled(edge[None])[0], int(edge[GAP - _TARGET])))
                end = edge[SOURCE - _TARGET]
        blocks, gaps = zip(*steps[::-1], strict=True)
        return FoundMotif(blocks, gaps, support)

    def _leading_to(self, ends: Ints) -> Iterator[Ints]:
        """Yield the edges on the paths to these states, level by level from the last."""
        is_useful = np.zeros(self.state_count, bool)
        is_useful[ends] = True
        for edges in reversed(self._levels):
            if len(useful := edges[is_useful[edges[:, 0]]]):
                is_useful[useful[:, SOURCE - _TARGET]] = True
                yield useful

    def _spelled(self, edges: Ints) -> list[Block]:
        blocks: list[Block] = [""] * len(edges)
        lengths = edges[:, LENGTH - _TARGET]
        for length in set(lengths.tolist()):
            alike = np.flatnonzero(lengths == length)
            words = self._digits.decode(edges[alike, WORD - _TARGET :].astype(np.int64), length)
            for at, word in zip(alike, words, strict=True):
                blocks[at] = word
        return blocks


def graph_of_motif(motif: FoundMotif | None) -> MotifGraph:
    if motif is None:
        return graph_of(MotifTable.empty())
    blocks, gaps, support = (
        np.arange(len(motif.blocks))[None],
        np.array([motif.gaps]),
        np.array([motif.support]),
    )
    return graph_of(
        MotifTable.from_words(motif.blocks, blocks, gaps, support & SUPPORT_MASK, support >> CONTROL_SHIFT)
    )
