"""The step that reads a block, a few symbols at a time, and hands on each block that is complete."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from automotif.model.arrays import Ints, offsets_of
from automotif.search.batch import (
    BATCH_ITEMS,
    WORD,
    Batch,
    empty_rows,
    groups,
    item_count,
    row_of_each_value,
    take,
    values_of,
)
from automotif.search.kernels.gaps import keep_leftmost
from automotif.search.kernels.layout import (
    I64,
    MEMORY_MASK,
    MEMORY_SHIFT,
    POSITION_SHIFT,
    STRAND_SHIFT,
    Rows,
)
from automotif.search.kernels.spelling import Stride, Successors, Tallies, count_successors, store_successors
from automotif.search.plan import Plan

CONTROL_SHIFT = 32
SUPPORT_MASK = (1 << CONTROL_SHIFT) - 1


class Partition(NamedTuple):
    """One of `total` disjoint shares of the motifs, by the start of their first block."""

    number: int = 0
    total: int = 1


@dataclass(frozen=True)
class Transitions:
    """Complete blocks of one length, each with the state that it leads to."""

    index: int
    length: int
    labels: I64
    support: I64
    """With the control's in the upper half; 0 where the blocks so far are not a motif."""
    targets: Rows | None
    """None where no block can follow."""

    def chosen(self, indices: Ints) -> "Transitions":
        targets = None if self.targets is None else take(self.targets, indices)
        return Transitions(self.index, self.length, self.labels[indices], self.support[indices], targets)


Marker: TypeAlias = Callable[[Transitions], Batch | None]
"""Takes note of transitions, and returns the states that are to be expanded next."""


def read_block(plan: Plan, batch: Batch, mark: Marker, partition: Partition) -> Iterator[Batch]:
    lengths = plan.lengths(batch.index)
    if not lengths:
        return
    stride = plan.stride(batch.index, batch.depth)
    depth = batch.depth + stride.width
    while len(batch.labels):
        done, successors = _count(plan, batch, stride)
        labels = _extended(plan, batch, stride, successors)
        if partition.total > 1 and _divides_here(plan, batch, depth, partition):
            ours = np.flatnonzero(
                (labels[:, WORD:] % 1_000_003).sum(axis=1) % partition.total == partition.number
            )
            successors, labels = Successors(*(column[ours] for column in successors)), labels[ours]
        if plan.only_counts(batch.index, depth):
            mark(_transitions(plan, batch.index, depth, labels, successors.support, None))
        else:
            for low, high, rows in _stored(plan, batch, stride, successors):
                if depth in lengths:
                    support = successors.support[low:high]
                    if states := mark(
                        _transitions(plan, batch.index, depth, labels[low:high], support, rows)
                    ):
                        yield states
                if depth < lengths[-1]:
                    yield Batch(batch.index, depth, rows, labels[low:high])
        batch = batch.part(done, len(batch.labels))


def _count(plan: Plan, batch: Batch, stride: Stride) -> tuple[int, Successors]:
    codes = len(stride.is_word)
    tallies = Tallies(*(np.zeros(size, np.int32) for size in (codes, codes, 2 * codes, codes + 1)))
    steps = batch.item_count * int(stride.masks_within[-1])
    out = Successors(*np.empty((4, codes + min(BATCH_ITEMS, steps // plan.quorum)), np.int64))
    done, found = count_successors.for_steps(steps)(plan.text, batch.rows, stride, plan.quorum, tallies, out)
    return done, Successors(*(column[:found] for column in out))


def _stored(
    plan: Plan, batch: Batch, stride: Stride, successors: Successors
) -> Iterator[tuple[int, int, Rows]]:
    """The items of the successors, in a few passes where one would take much memory."""
    first = offsets_of(successors.size)
    budget = max(8 * BATCH_ITEMS, min(int(first[-1]) // 3, batch.item_count))
    for low, high in groups(first, budget):
        rows = Rows(np.empty(1 + first[high] - first[low], np.int64), first[low : high + 1] - first[low] + 1)
        chosen = Successors(*(column[low:high] for column in successors))
        cursor = np.zeros(len(stride.is_word), np.int64)
        store_successors.for_steps(len(rows.values))(plan.text, batch.rows, stride, chosen, cursor, rows)
        yield low, high, rows


def _extended(plan: Plan, batch: Batch, stride: Stride, successors: Successors) -> I64:
    labels = batch.labels.take(successors.parent, axis=0)
    if batch.depth % plan.digits.per_column == 0:
        return np.column_stack([labels, successors.code])
    labels[:, -1] = labels[:, -1] << plan.digits.bits * stride.width | successors.code
    return labels


def _divides_here(plan: Plan, batch: Batch, depth: int, partition: Partition) -> bool:
    """Partitions part as early in the first block as there are words enough to share out evenly."""
    enough = -(-(3 * partition.total).bit_length() // plan.digits.bits)
    return batch.index == 0 and batch.depth < min(enough, plan.lengths(0)[0]) <= depth


def _transitions(
    plan: Plan, index: int, length: int, labels: I64, support: I64, rows: Rows | None
) -> Transitions:
    if index + 1 < plan.query.blocks.low:
        support = np.zeros_like(support)
    elif rows is not None and plan.accepting is not None:
        support = _accepted_support(plan, rows, plan.accepting)
    if rows is None or plan.is_last(index):
        return Transitions(index, length, labels, support, None)
    if plan.is_open_before(index + 1):
        leftmost = empty_rows(len(labels), item_count(rows) + 1)
        keep_leftmost.for_steps(item_count(rows))(plan.text, rows, leftmost)
        rows = Rows(values_of(leftmost).copy(), leftmost.first)
    return Transitions(index, length, labels, support, rows)


def _accepted_support(plan: Plan, rows: Rows, accepting: Ints) -> I64:
    """The support among the items in which a custom gap rule may end."""
    items, text = values_of(rows), plan.text
    may_end = accepting[items >> MEMORY_SHIFT & MEMORY_MASK] > 0
    sequence = text.cells[items[may_end] >> POSITION_SHIFT] >> STRAND_SHIFT >> text.strand_bits
    row = row_of_each_value(rows)[may_end]
    is_first = np.diff(row << POSITION_SHIFT | sequence, prepend=-1) > 0
    support = np.zeros(len(rows.first) - 1, np.int64)
    np.add.at(
        support, row[is_first], np.where(sequence[is_first] < text.first_control, 1, 1 << CONTROL_SHIFT)
    )
    support[support & SUPPORT_MASK < plan.quorum] = 0
    return support
