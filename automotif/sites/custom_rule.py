"""Chains hits into sites under a gap rule of the user's own.

Such a rule is Python code that must see the gaps one by one, so the kernel of `chaining.py` cannot serve.
This is dynamic programming from the first block to the last, over positions, states of the rule and
mismatches.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints
from automotif.model.gaps import GapRule
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.sites.matching import Hits, place_bits
from automotif.sites.site_table import STARTS, SiteTable


class _Block(NamedTuple):
    size: int
    hits: dict[int, list[tuple[int, int]]]
    """For each sequence, this lists the starts along the strand, each with its mismatches."""


def sites_by_rule(
    sequences: Sequences,
    query: Query,
    hits: Sequence[Hits],
    lists: Ints,
    *,
    wants_all: bool,
) -> SiteTable:
    """Return what `chain_hits` does, for any gap rule."""
    known = [_block(each, place_bits(sequences)) for each in hits]
    width, rows = lists.shape[2], []
    for motif, strand in np.ndindex(lists.shape[:2]):
        blocks = [known[which] for which in lists[motif, strand] if which >= 0]
        own_sizes, padding = [block.size for block in blocks], [-1] * (width - len(blocks))
        for sequence in blocks[0].hits:
            length = int(sequences.lengths[sequence])
            for starts, spent in _occurrences(sequences, query, blocks, sequence, bool(strand), wants_all):
                if strand:
                    starts = tuple(length - size - at for at, size in zip(starts, own_sizes, strict=True))
                left, right = min(starts), max(map(sum, zip(starts, own_sizes, strict=True)))
                head = [motif, sequence, strand, spent, right - left - sum(own_sizes), left, right]
                rows.append((sorted(starts), [*head, *starts, *padding, *own_sizes, *padding]))
    table = SiteTable(np.array([row for _, row in sorted(rows)], np.int64).reshape(-1, STARTS + 2 * width))
    site = [table.is_reverse, table.starts[:, 0]] if wants_all else []
    return table.best_of_each(table.motif, table.sequence, *site)


def _block(hits: Hits, bits: int) -> _Block:
    block = _Block(hits.size, {})
    for place, cost in zip(hits.place.tolist(), hits.mismatches.tolist(), strict=True):
        sequence, start = divmod(place, 1 << bits)
        block.hits.setdefault(sequence, []).append((start, cost))
    return block


def _occurrences(
    sequences: Sequences,
    query: Query,
    blocks: Sequence[_Block],
    sequence: int,
    is_reverse: bool,
    wants_all: bool,
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Yield the block starts and the mismatches of occurrences.

    Of prefixes with one future, only the best goes on.
    """
    rule: GapRule = query.gaps
    budget = query.mismatches

    def timely(last: int) -> range:
        """Return the starts that the delay allows after a block that ends with this event."""
        if query.delay is None:
            return range(sequences.longest)
        windows, offset = query.delay.windows(sequences), sequences.offsets[sequence]
        return range(windows.first[offset + last] - offset, windows.last[offset + last] - offset + 1)

    def rank(path: tuple[int, ...]) -> tuple[int, Sequence[int]]:
        """Return a key that puts the shortest path first, and then the leftmost on the forward strand."""
        return -path[0], [-at for at in reversed(path)] if is_reverse else path

    paths: dict[tuple[int, int, Hashable, int], tuple[int, ...]] = {
        (start * wants_all, start, rule.start, cost): (start,) for start, cost in blocks[0].hits[sequence]
    }
    for before, block in pairwise(blocks):
        earlier, paths = paths, {}
        for (site, at, state, spent), path in earlier.items():
            starts = timely(at + before.size - 1)
            for start, cost in block.hits.get(sequence, ()):
                gap = start - at - before.size
                is_affordable = budget is None or spent + cost <= budget
                if is_affordable and start in starts and (after := rule.step(state, gap)) is not None:
                    key, longer = (site, start, after, spent + cost), (*path, start)
                    paths[key] = min(paths.get(key, longer), longer, key=rank)
    return ((path, spent) for (_, _, state, spent), path in paths.items() if rule.accepts(state))
