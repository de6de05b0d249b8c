"""A set of motifs as an acyclic DFA in arrays. It is what every search, and the construction, hands over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from automotif.model.alphabet import Block
from automotif.model.arrays import Ints, offsets_of, runs, sorted_set
from automotif.model.layering import Edges, find_useful, group_by_source, lay_out
from automotif.native.arrays import uninitialized
from automotif.stored import storable


@storable
@dataclass(frozen=True, eq=False)
class MotifGraph:
    """Each path from state 0 to a state with a support above 0 spells one motif.

    An edge reads a block, and in a rigid motif also the gap before it; `gap` is otherwise 0.
    The edges of a state are adjacent and sorted by block, then gap. Every edge lies on the path of
    a motif and leads to a higher state. States are numbered layer by layer, and no edge stays
    within a layer, so dynamic programming takes one array operation a layer.
    """

    vocabulary: tuple[Block, ...]
    """The blocks in use, sorted. An edge holds an index into them."""
    first_edge: Ints
    block: Ints
    gap: Ints
    target: Ints
    support: Ints
    control_support: Ints
    first_state: Ints
    """Each layer starts at this state."""

    @classmethod
    def from_edges(
        cls,
        vocabulary: Sequence[Block],
        *,
        source: Ints,
        block: Ints,
        target: Ints,
        support: Ints,
        gap: Ints | None = None,
        control_support: Ints | None = None,
    ) -> "MotifGraph":
        """Sort and trim any acyclic deterministic automaton that starts in state 0.

        `support` has an entry for every state. Blocks may be in any order, but must differ.
        """
        has_gaps = gap is not None and bool(gap.any())
        states, steps = len(support), len(source) + len(support)
        edges = _empty_edges(states, len(source), has_gaps=has_gaps)
        columns = (source, block, gap if has_gaps else (), target)
        source, block, gap, target = (np.ascontiguousarray(column, np.int32) for column in columns)
        group_by_source.for_steps(steps)(source, block, gap, target, edges)
        del columns, source, block, gap, target

        is_used, entering = np.zeros(len(vocabulary), np.uint8), np.zeros(states, np.int32)
        state_count, edge_count = find_useful.for_steps(2 * steps)(
            edges, (support > 0).view(np.uint8), is_used, entering, uninitialized(states + 1, np.int32)
        )
        words, rank = _sorted_vocabulary(vocabulary, is_used)
        laid = _empty_edges(state_count, edge_count, has_gaps=has_gaps)
        origin, first_state = uninitialized(state_count, np.int32), uninitialized(state_count + 1, np.int64)
        layers = lay_out.for_steps(3 * steps)(edges, rank, entering, origin, first_state, laid)
        del edges, entering
        return cls(
            vocabulary=words,
            first_edge=laid.first,
            block=laid.block,
            gap=laid.gap if has_gaps else np.zeros(edge_count, np.int32),
            target=laid.target,
            support=support[origin].astype(np.int64, copy=False),
            control_support=(
                control_support[origin].astype(np.int64, copy=False)
                if control_support is not None and control_support.any()
                # Zeros that are never written take no memory.
                else np.zeros(state_count, np.int64)
            ),
            first_state=first_state[: layers + 1].copy(),
        )

    @property
    def edges(self) -> Edges:
        """Return the edges as kernels take them."""
        return Edges(self.first_edge, self.block, self.gap, self.target)

    @property
    def state_count(self) -> int:
        return len(self.support)

    @property
    def most_blocks(self) -> int:
        return len(self.first_state) - 2

    @property
    def source(self) -> Ints:
        return np.repeat(np.arange(self.state_count, dtype=np.int32), np.diff(self.first_edge))

    @cached_property
    def block_index(self) -> dict[Block, int]:
        return {block: index for index, block in enumerate(self.vocabulary)}

    @cached_property
    def block_length(self) -> Ints:
        return np.array([len(block) for block in self.vocabulary], np.int64)

    @cached_property
    def count(self) -> int:
        return int(self.completions()[0])

    def completions(self) -> Ints:
        """Return the number of ways to end a motif from each state. Large numbers are Python's own."""
        paths: Ints = (self.support > 0).astype(np.int64)
        for states, edges, starts in self.layers_backwards():
            if paths.dtype != object and int(paths[self.target[edges]].max()) * len(self.target) >= 2**62:
                paths = paths.astype(object)
            paths[states] += np.add.reduceat(paths[self.target[edges]], starts)
        return paths

    def layers_backwards(self) -> Iterator[tuple[Ints, slice, Ints]]:
        """Yield, for each layer, its states that have edges, those edges, and where each state's start."""
        for low, high in zip(self.first_state[-2::-1], self.first_state[:0:-1], strict=True):
            states = low + np.flatnonzero(np.diff(self.first_edge[low : high + 1]))
            if len(states):
                edges = slice(self.first_edge[low], self.first_edge[high])
                yield states, edges, self.first_edge[states] - edges.start

    def edges_of(self, state: int) -> slice:
        return slice(self.first_edge[state], self.first_edge[state + 1])

    def accepts(self, blocks: Sequence[Block], gaps: Sequence[int] | None) -> bool:
        """Return whether this is one of the motifs. Without `gaps`, a rigid motif with any gaps will do."""
        states = np.zeros(1, np.int64)
        for index, block in enumerate(blocks):
            edges = runs(self.first_edge[states], self.first_edge[states + 1] - self.first_edge[states])
            fits = self.block[edges] == self.block_index.get(block, -1)
            if gaps is not None and index:
                fits &= self.gap[edges] == gaps[index - 1]
            states = sorted_set(self.target[edges[fits]])
        return bool(self.support[states].any())

    @classmethod
    def union(cls, graphs: Sequence["MotifGraph"]) -> "MotifGraph":
        """Return all the motifs of graphs that have no first block in common."""
        vocabulary = list(dict.fromkeys(block for graph in graphs for block in graph.vocabulary))
        index = {block: number for number, block in enumerate(vocabulary)}
        shifted = list(
            zip(graphs, offsets_of(np.array([graph.state_count for graph in graphs])), strict=False)
        )
        return cls.from_edges(
            vocabulary,
            source=np.concatenate([np.where(graph.source, graph.source + by, 0) for graph, by in shifted]),
            target=np.concatenate([graph.target + by for graph, by in shifted]),
            block=np.concatenate(
                [
                    np.array([index[word] for word in graph.vocabulary], np.int32)[graph.block]
                    for graph in graphs
                ]
            ),
            gap=np.concatenate([graph.gap for graph in graphs]),
            support=np.concatenate([graph.support for graph in graphs]),
            control_support=np.concatenate([graph.control_support for graph in graphs]),
        )


def _empty_edges(states: int, edges: int, *, has_gaps: bool) -> Edges:
    block, gap, target = (uninitialized(size, np.int32) for size in (edges, edges * has_gaps, edges))
    return Edges(np.zeros(states + 1, np.int64), block, gap, target)


def _sorted_vocabulary(vocabulary: Sequence[Any], is_used: Ints) -> tuple[tuple[Block, ...], Ints]:
    """Return the blocks in use, and the place among them of each block of the vocabulary."""
    used = np.flatnonzero(is_used).tolist()
    used.sort(key=vocabulary.__getitem__)
    rank = np.zeros(len(vocabulary), np.int32)
    rank[used] = np.arange(len(used))
    return tuple(vocabulary[index] for index in used), rank
