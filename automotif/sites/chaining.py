"""Chains the hits of blocks into sites, under a query's gap rule and its bound on mismatches.

This is dynamic programming with a sliding-window minimum, in time linear in the hits. The blocks are taken
from the last to the first. A hit from which the motif can be completed becomes a *node*. Its key ranks its
best completion: by fewest mismatches, and then by earliest end. That is the least key among the next block's
nodes within the range of the gap. The range only slides onward, so a monotone queue gives each minimum.

Under a bound on the total gap, a completion with more mismatches may be the only one that is short enough. A
hit then gets a node for each number of mismatches, and each number has its own queue. These are the *layers*.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, offsets_of
from automotif.model.delays import Delay
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.native.arrays import I64, uninitialized
from automotif.native.kernel import kernel
from automotif.sites.custom_rule import sites_by_rule
from automotif.sites.matching import Hits, place_bits
from automotif.sites.site_table import (
    GAP,
    IS_REVERSE,
    LEFT,
    MISMATCHES,
    MOTIF,
    RIGHT,
    SEQUENCE,
    STARTS,
    SiteTable,
)

_STEPS_PER_HIT = 4
"""This rough cost of a hit only decides whether the kernel is worth compiling."""
_END_BITS = 39
"""A key holds the end of the completion in this many bits, and its mismatches above them."""
_END_MASK = (1 << _END_BITS) - 1
_NONE = 1 << 62


class HitLists(NamedTuple):
    """The `Hits` of each block and strand lie here end to end."""

    place: I64
    mismatches: I64
    first: I64
    size: I64
    """This is the length of each list's block."""
    place_bits: int
    first_timely: I64
    last_timely: I64
    """A delay lets the block after each hit start between these places. Without one they are empty."""


class Chains(NamedTuple):
    """These are the motifs to be chained, in flat matrices with a column for each of `width` blocks."""

    counts: I64
    """This is the number of blocks in each motif."""
    lists: I64
    """This gives the list of hits for each motif, strand and block."""
    low: I64
    high: I64
    """These bound the gap before each block of each motif."""
    width: int
    strands: int
    most_mismatches: int
    most_gap: int
    layers: int


class Nodes(NamedTuple):
    """This is the kernel's working memory, which serves one motif after another."""

    place: I64
    key: I64
    onward: I64
    """This is the next node of the best completion."""
    window: I64
    """Each layer has an equal part of this for its queue."""
    head: I64
    tail: I64
    """These are the two ends of each layer's queue."""
    first: I64
    last: I64
    """For each strand, these bound the nodes of the first block that are still to be read."""


def chain_hits(
    sequences: Sequences,
    query: Query,
    hits: Sequence[Hits],
    lists: Ints,
    gaps: Ints | None,
    *,
    wants_all: bool,
) -> SiteTable:
    """Return every site of each motif, or else the shown one in each sequence, by motif and then by sequence.

    `lists[motif, strand, block]` says which of `hits` are that block's, and is -1 after the last block. For
    rigid motifs, `gaps` holds the gap before each block.
    """
    if gaps is None and query.gaps.custom is not None:
        return sites_by_rule(sequences, query, hits, lists, wants_all=wants_all)
    places, mismatches, sizes = zip(*hits, strict=True)
    lengths = np.array([*map(len, places), 0])
    chains = _chains(query, lists, gaps, np.array([*sizes, 0])[lists], sequences.longest)
    costs = np.concatenate(mismatches)
    place, size = np.concatenate(places), np.array(sizes)
    timely = _timely(sequences, query.delay, place, size, lengths[:-1])
    all_hits = HitLists(place, costs, offsets_of(lengths), size, place_bits(sequences), *timely)

    # There is room for the worst case, but only the part that gets written takes memory.
    hit_counts, layers = lengths[lists], chains.layers
    most_nodes = 1 + layers * int(hit_counts.sum(axis=(1, 2)).max())
    room = (most_nodes, most_nodes, most_nodes, layers * int(lengths.max()), layers, layers, 2, 2)
    most_sites = hit_counts[:, :, 0].sum(axis=1)
    if not wants_all:
        rarest = np.where(lists >= 0, hit_counts, len(sequences)).min(axis=2)
        most_sites = np.minimum(rarest.sum(axis=1), len(sequences))
    rows = uninitialized((int(most_sites.sum()), STARTS + 2 * chains.width), np.int64)
    nodes = Nodes(*(uninitialized(size, np.int64) for size in room))
    link = _chain_sites.for_steps(_STEPS_PER_HIT * layers * int(hit_counts.sum()))
    return SiteTable(rows[: link(all_hits, chains, sequences.offsets, wants_all, nodes, rows.ravel())])


def _timely(sequences: Sequences, delay: Delay | None, place: Ints, size: Ints, counts: Ints) -> list[Ints]:
    """Return the delay's window after each hit. List `i` has `counts[i]` hits of `size[i]` symbols."""
    if delay is None:
        return [np.zeros(0, np.int64)] * 2
    bits = place_bits(sequences)
    shift = (place >> bits << bits) - sequences.offsets[place >> bits]
    last_event = place - shift + np.repeat(size, counts) - 1
    return [bound[last_event] + shift for bound in delay.windows(sequences)]


def _chains(query: Query, lists: Ints, gaps: Ints | None, sizes: Ints, longest: int) -> Chains:
    """Return the motifs as the kernel takes them.

    Each bound is cut to what can matter, so it fits in 64 bits.
    """
    motifs, strands, width = lists.shape
    most_mismatches = query.most_mismatches(sizes.max(axis=(0, 1)).tolist())
    most_gap = longest if query.gaps.total is None else min(query.gaps.total, longest)
    layers = most_mismatches + 1 if most_gap < longest and gaps is None else 1
    if gaps is None:
        spans = [query.gaps.span(max(0, block - 1)) for block in range(width)]
        low = np.tile([min(span.low, longest) for span in spans], motifs)
        high = np.tile([span.top(most_gap) for span in spans], motifs)
    else:
        low = high = np.minimum(gaps, longest).astype(np.int64).ravel()
    counts, flat = (lists[:, 0] >= 0).sum(axis=1), lists.astype(np.int64).ravel()
    return Chains(counts, flat, low, high, width, strands, most_mismatches, most_gap, layers)


@kernel("sites")
def _chain_sites(
    hits: HitLists, chains: Chains, offsets: I64, wants_all: bool, nodes: Nodes, rows: I64
) -> int:
    """Write a row for every site, or else for the best in each sequence, and return their number."""
    written, bits = 0, hits.place_bits
    for motif in range(len(chains.counts)):
        used = symbols = 0
        for strand in range(chains.strands):
            nodes.first[strand], used, symbols = _make_nodes(hits, chains, nodes, motif, strand, used)
            nodes.last[strand] = used
        while True:
            sequence = _next_sequence(chains, nodes, bits)
            if sequence == _NONE:
                break
            length, best, best_rank, best_left = offsets[sequence + 1] - offsets[sequence], -1, _NONE, 0
            for strand in range(chains.strands):
                node, last, taken = nodes.first[strand], nodes.last[strand], -1
                while node < last and nodes.place[node] >> bits == sequence:
                    at, end = nodes.place[node] - (sequence << bits), nodes.key[node] & _END_MASK
                    rank, left = nodes.key[node] - at, length - end if strand else at
                    # Of one hit's nodes, the first that is short enough has the fewest mismatches.
                    if at != taken and end - at - symbols <= chains.most_gap:
                        taken = at
                        if wants_all:
                            _write(hits, chains, nodes, motif, node, length, rows, written)
                            written += 1
                        if (rank < best_rank) | ((rank == best_rank) & (left < best_left)):
                            best, best_rank, best_left = node, rank, left
                    node += 1
                nodes.first[strand] = node
            if best >= 0 and not wants_all:
                _write(hits, chains, nodes, motif, best, length, rows, written)
                written += 1
    return written


def _make_nodes(
    hits: HitLists, chains: Chains, nodes: Nodes, motif: int, strand: int, used: int
) -> tuple[int, int, int]:
    """Make a motif's nodes on one strand.

    Return the range of the first block's, and the sum of block lengths.
    """
    count, later, symbols = chains.counts[motif], used, 0
    for block in range(count - 1, -1, -1):
        which = chains.lists[(motif * chains.strands + strand) * chains.width + block]
        own, size, gap = used, hits.size[which], motif * chains.width + block + 1
        symbols += size
        if block == count - 1:
            for hit in range(hits.first[which], hits.first[which + 1]):
                end = (hits.place[hit] & ((1 << hits.place_bits) - 1)) + size
                nodes.place[used], nodes.key[used] = (
                    hits.place[hit],
                    (hits.mismatches[hit] << _END_BITS) + end,
                )
                used += 1
        # On the reverse strand the furthest of equal keys wins. Only the last block's keys all differ.
        elif chains.most_mismatches or (strand and block < count - 2):
            used = _link_best(hits, chains, nodes, which, gap, later, own, strand)
        else:
            used = _link_nearest(hits, chains, nodes, which, gap, later, own)
        later = own
    return later, used, symbols


def _link_best(
    hits: HitLists, chains: Chains, nodes: Nodes, which: int, gap: int, later: int, own: int, strand: int
) -> int:
    """Link each hit to its best node in the next block, and return where the new nodes end.

    The next block's nodes run from `later` to `own`, where the new ones start. A queue keeps only nodes with
    rising keys. Of equal ones, the leftmost on the forward strand wins.
    """
    low, high, used = hits.size[which] + chains.low[gap], hits.size[which] + chains.high[gap], own
    for layer in range(chains.layers):
        nodes.head[layer] = nodes.tail[layer] = layer * (len(nodes.window) // chains.layers)
    for hit in range(hits.first[which], hits.first[which + 1]):
        place = hits.place[hit]
        nearest, furthest = _window(hits, hit, low, high)
        while later < own and nodes.place[later] <= furthest:
            if nodes.place[later] >= nearest:
                layer = min(nodes.key[later] >> _END_BITS, chains.layers - 1)
                tail = nodes.tail[layer]
                while (
                    tail > nodes.head[layer] and nodes.key[nodes.window[tail - 1]] + strand > nodes.key[later]
                ):
                    tail -= 1
                nodes.window[tail], nodes.tail[layer] = later, tail + 1
            later += 1
        for layer in range(chains.layers):
            while nodes.head[layer] < nodes.tail[layer]:
                node = nodes.window[nodes.head[layer]]
                if nodes.place[node] >= nearest:
                    key = nodes.key[node] + (hits.mismatches[hit] << _END_BITS)
                    nodes.place[used], nodes.key[used], nodes.onward[used] = place, key, node
                    used += int(key >> _END_BITS <= chains.most_mismatches)
                    break
                nodes.head[layer] += 1
    return used


def _link_nearest(
    hits: HitLists, chains: Chains, nodes: Nodes, which: int, gap: int, later: int, own: int
) -> int:
    """Do what `_link_best` does, by a merge that has no branches.

    Without mismatches, keys never fall, so the nearest node is the best.
    """
    low, high, used = hits.size[which] + chains.low[gap], hits.size[which] + chains.high[gap], own
    hit, last = hits.first[which], hits.first[which + 1]
    while hit < last and later < own:
        nearest, furthest = _window(hits, hit, low, high)
        start = nodes.place[later]
        nodes.place[used], nodes.key[used], nodes.onward[used] = hits.place[hit], nodes.key[later], later
        is_onward = int(start >= nearest)
        used += is_onward & int(start <= furthest)
        hit, later = hit + is_onward, later + 1 - is_onward
    return used


def _window(hits: HitLists, hit: int, low: int, high: int) -> tuple[int, int]:
    """Return the first and last place for the block after a hit. Neither falls from one hit to the next."""
    nearest, furthest = hits.place[hit] + low, hits.place[hit] + high
    if len(hits.first_timely):
        return max(nearest, hits.first_timely[hit]), min(furthest, hits.last_timely[hit])
    return nearest, furthest


def _next_sequence(chains: Chains, nodes: Nodes, bits: int) -> int:
    """Return the first sequence that has an unread node on either strand, or `_NONE`."""
    least = _NONE
    for strand in range(chains.strands):
        if nodes.first[strand] < nodes.last[strand]:
            least = min(least, nodes.place[nodes.first[strand]] >> bits)
    return least


def _write(
    hits: HitLists, chains: Chains, nodes: Nodes, motif: int, node: int, length: int, rows: I64, number: int
) -> None:
    """Write the site that starts with this node as row `number` of a `SiteTable`."""
    row, in_sequence = number * (STARTS + 2 * chains.width), (1 << hits.place_bits) - 1
    at, end, is_reverse = nodes.place[node] & in_sequence, nodes.key[node] & _END_MASK, node >= nodes.last[0]
    rows[row + MOTIF], rows[row + SEQUENCE] = motif, nodes.place[node] >> hits.place_bits
    rows[row + IS_REVERSE], rows[row + MISMATCHES] = is_reverse, nodes.key[node] >> _END_BITS
    rows[row + LEFT], rows[row + RIGHT] = (length - end, length - at) if is_reverse else (at, end)
    gap = end - at
    for block in range(chains.width):
        start = size = -1
        if block < chains.counts[motif]:
            size = hits.size[chains.lists[motif * chains.strands * chains.width + block]]
            at, gap = nodes.place[node] & in_sequence, gap - size
            start, node = length - size - at if is_reverse else at, nodes.onward[node]
        rows[row + STARTS + block], rows[row + STARTS + chains.width + block] = start, size
    rows[row + GAP] = gap
