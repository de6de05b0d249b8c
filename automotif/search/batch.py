"""The unit of work: many rows of items that are all at the same point of a motif."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from automotif.model.arrays import Ints, offsets_of, runs
from automotif.search.kernels.layout import I64, Rows

BATCH_ITEMS = 1 << 18
"""Enough that Python's share of a step is small, few enough to stay in a core's cache."""

BEFORE_GAP = -1

SOURCE, GAP, WORD = range(3)
"""The columns of a label. The word takes as many as it needs."""


@dataclass(frozen=True)
class Batch:
    index: int
    """The block that is being read, from 0."""
    depth: int
    """How many of its symbols have been read, or `BEFORE_GAP`."""
    rows: Rows
    labels: I64
    """For each row: the state that it left, the gap if that is rigid, and the symbols read."""

    @property
    def item_count(self) -> int:
        return item_count(self.rows)

    def part(self, low: int, high: int) -> "Batch":
        return replace(self, rows=part(self.rows, low, high), labels=self.labels[low:high])

    @staticmethod
    def joined(batches: Sequence["Batch"]) -> "Batch":
        if len(batches) == 1:
            return batches[0]
        rows = Rows(
            np.concatenate([values_of(batch.rows) for batch in batches]),
            offsets_of(np.concatenate([np.diff(batch.rows.first) for batch in batches])),
        )
        return replace(batches[0], rows=rows, labels=np.concatenate([batch.labels for batch in batches]))


def empty_rows(rows: int, capacity: int) -> Rows:
    return Rows(np.empty(capacity, np.int64), np.empty(rows + 1, np.int64))


def item_count(rows: Rows) -> int:
    return int(rows.first[-1] - rows.first[0])


def values_of(rows: Rows) -> I64:
    return rows.values[rows.first[0] : rows.first[-1]]


def row_of_each_value(rows: Rows) -> Ints:
    return np.repeat(np.arange(len(rows.first) - 1), np.diff(rows.first))


def part(rows: Rows, low: int, high: int) -> Rows:
    return Rows(rows.values, rows.first[low : high + 1])


def take(rows: Rows, chosen: Ints) -> Rows:
    """The rows at these ascending indices."""
    if len(chosen) == len(rows.first) - 1:
        return rows
    sizes = np.diff(rows.first)[chosen]
    return Rows(rows.values[runs(rows.first[chosen], sizes)], offsets_of(sizes))


def groups(first: Ints, budget: int) -> Iterator[tuple[int, int]]:
    """Cut rows with these offsets into ranges of at most `budget` values, or of a single row."""
    low = 0
    while low < len(first) - 1:
        high = max(low + 1, int(first.searchsorted(first[low] + budget, "right")) - 1)
        yield low, high
        low = high
