"""The order of motifs: by sorting a table, or lazily, best first, on the graph."""

import heapq
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from automotif.analysis.table import NO_BLOCK, MotifTable
from automotif.model.arrays import Ints, sort_order
from automotif.model.graph import MotifGraph
from automotif.model.query import Order

_MEASURES = {
    "length": ("symbols", "support"),
    "support": ("support", "symbols"),
    "blocks": ("block_counts", "symbols", "support"),
    "significance": ("symbols", "support"),
}
"""More is better in each; the alphabet breaks the ties. Significance ranks by the E-value before them."""

_MOST_IN_A_CHUNK = 4096

Path = tuple[int, ...]


class _Prefix(NamedTuple):
    loss: int
    """How far the best motif that starts so is behind the best of all."""
    blocks: Path
    gaps: Path
    state: int


def sort_table(table: MotifTable, order: Order) -> MotifTable:
    keys = [-getattr(table, measure) for measure in _MEASURES[order]]
    if order == "significance":
        assert table.log10_evalue is not None
        keys.insert(0, np.unique(table.log10_evalue, return_inverse=True)[1])
    return table[sort_order(keys + table.alphabetical_key)]


def best_first(graph: MotifGraph, order: Order, *, rigid: bool) -> Iterator[MotifTable]:
    """The motifs in ever larger tables. The work is for those taken, however many there are."""
    motifs, size = _ranked_paths(graph, order), 1
    while chunk := list(islice(motifs, size)):
        width = max(len(blocks) for blocks, _, _ in chunk)
        ends = [state for _, _, state in chunk]
        yield MotifTable(
            graph.vocabulary,
            np.array([blocks + (NO_BLOCK,) * (width - len(blocks)) for blocks, _, _ in chunk], np.int32),
            np.array([gaps + (0,) * (width - len(gaps)) for _, gaps, _ in chunk], np.int32)
            if rigid
            else None,
            graph.support[ends],
            graph.control_support[ends],
        )
        size = min(2 * size, _MOST_IN_A_CHUNK)


def _ranked_paths(graph: MotifGraph, order: Order) -> Iterator[tuple[Path, Path, int]]:
    """The blocks, gaps and last state of each motif.

    A heap entry is one way on from a prefix, with that prefix and the way's rank. Its loss is exact,
    so no popped entry is a dead end.
    """
    of_block, of_end = _scores(graph, order)
    best = _best_scores(graph, of_block, of_end)

    @cache
    def ways_on(state: int) -> tuple[Ints, Ints]:
        """Edges by falling score, with -1 for ending here, and what each loses against the best."""
        edges = np.arange(graph.first_edge[state], graph.first_edge[state + 1])
        scores = of_block[graph.block[edges]] + best[graph.target[edges]]
        if graph.support[state]:
            edges, scores = np.append(-1, edges), np.append(of_end[state], scores)
        ranks = np.argsort(-scores, kind="stable")
        return edges[ranks], best[state] - scores[ranks]

    heap: list[tuple[_Prefix, _Prefix, int]] = []

    def push(prefix: _Prefix, rank: int) -> None:
        edges, losses = ways_on(prefix.state)
        if rank < len(edges):
            edge, (loss, blocks, gaps, state) = edges[rank], prefix
            if edge >= 0:
                blocks, gaps = (*blocks, int(graph.block[edge])), (*gaps, int(graph.gap[edge]))
                state = int(graph.target[edge])
            heapq.heappush(heap, (_Prefix(loss + int(losses[rank]), blocks, gaps, state), prefix, rank))

    push(_Prefix(0, (), (), 0), 0)
    while heap:
        taken, prefix, rank = heapq.heappop(heap)
        push(prefix, rank + 1)
        if taken.state == prefix.state:
            yield taken.blocks, taken.gaps, taken.state
        else:
            push(taken, 0)


def _scores(graph: MotifGraph, order: Order) -> tuple[Ints, Ints]:
    """One number for all the measures, as a sum over a motif's blocks and its last state."""
    most_symbols = (len(graph.first_state) - 1) * int(graph.block_length.max(initial=0))
    ceilings = {"symbols": most_symbols, "block_counts": most_symbols, "support": int(graph.support.max())}
    weights, weight = {"block_counts": 0}, 1
    for measure in reversed(_MEASURES[order]):
        weights[measure] = weight
        weight *= ceilings[measure] + 1
    kind = np.int64 if weight < 2**62 else object
    of_block = graph.block_length.astype(kind) * weights["symbols"] + weights["block_counts"]
    return of_block, graph.support.astype(kind) * weights["support"]


def _best_scores(graph: MotifGraph, of_block: Ints, of_end: Ints) -> Ints:
    best = of_end.copy()
    for states, edges, starts in graph.layers_backwards():
        onward = np.maximum.reduceat(of_block[graph.block[edges]] + best[graph.target[edges]], starts)
        best[states] = np.maximum(best[states], onward)
    return best
