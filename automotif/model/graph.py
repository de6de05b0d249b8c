"""A set of motifs as an acyclic deterministic automaton in arrays: the answer of either engine."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from automotif.model.alphabet import Block
from automotif.model.arrays import Ints, Mask, offsets_of, runs, sort_order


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
    """Where each layer starts."""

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
        if gap is None:
            gap = np.zeros(len(source), np.int32)
        if control_support is None:
            control_support = np.zeros_like(support)
        layers = _useful_layers(source, target, support > 0)
        states = np.concatenate(layers)
        renumber = np.full(len(support), -1, np.int32)
        renumber[states] = np.arange(len(states))
        source, target = renumber[source], renumber[target]
        kept = np.flatnonzero((source >= 0) & (target >= 0))
        words, block = _sorted_vocabulary(vocabulary, block[kept])
        source, gap = source[kept], gap[kept]
        order = sort_order([source, block, gap])
        return cls(
            vocabulary=words,
            first_edge=offsets_of(np.bincount(source, minlength=len(states))),
            block=block[order],
            gap=gap[order].astype(np.int32, copy=False),
            target=target[kept[order]],
            support=support[states].astype(np.int64),
            control_support=control_support[states].astype(np.int64),
            first_state=offsets_of(np.array([len(layer) for layer in layers])),
        )

    @property
    def state_count(self) -> int:
        return len(self.support)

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
        """The number of motifs, by dynamic programming from the last layer to the first."""
        paths: Ints = (self.support > 0).astype(np.int64)
        for states, edges, starts in self.layers_backwards():
            if paths.dtype != object and int(paths[self.target[edges]].max()) * len(self.target) >= 2**62:
                paths = paths.astype(object)
            paths[states] += np.add.reduceat(paths[self.target[edges]], starts)
        return int(paths[0])

    def layers_backwards(self) -> Iterator[tuple[Ints, slice, Ints]]:
        """For each layer: its states that have edges, those edges, and where each state's start."""
        for low, high in zip(self.first_state[-2::-1], self.first_state[:0:-1], strict=True):
            states = low + np.flatnonzero(np.diff(self.first_edge[low : high + 1]))
            if len(states):
                edges = slice(self.first_edge[low], self.first_edge[high])
                yield states, edges, self.first_edge[states] - edges.start

    def edges_of(self, state: int) -> slice:
        return slice(self.first_edge[state], self.first_edge[state + 1])

    def accepts(self, blocks: Sequence[Block], gaps: Sequence[int] | None) -> bool:
        """Whether this is one of the motifs. Without `gaps`, a rigid motif with any gaps will do."""
        states = np.zeros(1, np.int64)
        for index, block in enumerate(blocks):
            edges = runs(self.first_edge[states], self.first_edge[states + 1] - self.first_edge[states])
            fits = self.block[edges] == self.block_index.get(block, -1)
            if gaps is not None and index:
                fits &= self.gap[edges] == gaps[index - 1]
            states = np.unique(self.target[edges[fits]])
        return bool(self.support[states].any())

    @classmethod
    def union(cls, graphs: Sequence["MotifGraph"]) -> "MotifGraph":
        """All the motifs of graphs that have no first block in common."""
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


def _useful_layers(source: Ints, target: Ints, accepting: Mask) -> list[Ints]:
    """State 0 and the states between it and an accepting one, in Kahn's topological layers."""
    degree = np.bincount(source, minlength=len(accepting))
    first_edge = offsets_of(degree)
    target = target[np.argsort(source, kind="stable")]
    waiting = np.bincount(target, minlength=len(accepting))
    reached = np.arange(len(accepting)) == 0
    layers = []
    layer = np.flatnonzero(waiting == 0)
    while len(layer):
        successors = target[runs(first_edge[layer], degree[layer])]
        reached[successors[np.repeat(reached[layer], degree[layer])]] = True
        layers.append((layer, successors))
        np.subtract.at(waiting, successors, 1)
        ready = np.sort(successors[waiting[successors] == 0])
        layer = ready[np.diff(ready, prepend=-1) > 0]
    useful = accepting.copy()
    for layer, successors in reversed(layers):
        useful[np.repeat(layer, degree[layer])[useful[successors]]] = True
    useful &= reached
    useful[0] = True
    return [layer[useful[layer]] for layer, _ in layers if useful[layer].any()]


def _sorted_vocabulary(vocabulary: Sequence[Any], block: Ints) -> tuple[tuple[Block, ...], Ints]:
    used = np.flatnonzero(np.bincount(block, minlength=len(vocabulary))).tolist()
    used.sort(key=vocabulary.__getitem__)
    rank = np.zeros(len(vocabulary), np.int32)
    rank[used] = np.arange(len(used))
    return tuple(vocabulary[index] for index in used), rank[block]
