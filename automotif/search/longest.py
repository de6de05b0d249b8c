"""For `--longest`: expand only the states that no state with as many symbols dominates.

Where gaps are unbounded, a state is a vector of leftmost ends. If another vector is nowhere to its
right, whatever can follow this state can follow that one, in at least as many sequences.
"""

import threading
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from automotif.search.batch import Batch, row_of_each_value, values_of
from automotif.search.blocks import Transitions
from automotif.search.kernels.dominance import undominated
from automotif.search.kernels.layout import (
    BUDGET_SHIFT,
    I32,
    INDEX_MASK,
    MISMATCH_MASK,
    POSITION_SHIFT,
    STRAND_SHIFT,
    Rows,
)
from automotif.search.marking import Marking, too_large
from automotif.search.plan import Plan

_MOST_COORDINATES = 128
"""With more, so few vectors dominate another that comparing them costs more than it saves."""


def can_drop_states(plan: Plan) -> bool:
    query = plan.query
    return (
        all(plan.is_open_before(index + 1) for index in range(len(query.gaps.spans)))
        and _strand_count(plan) * plan.budget_levels <= _MOST_COORDINATES
        and (query.is_symmetric or not query.both_strands)
    )


class Frontier:
    """Holds transitions back until all that reach as many symbols are known."""

    def __init__(self, plan: Plan, marking: Marking, most_items: int) -> None:
        self._plan, self._marking, self._most_items = plan, marking, most_items
        self._lock = threading.Lock()
        self._waiting: defaultdict[tuple[int, int], list[Transitions]] = defaultdict(list)
        self._held = 0
        self._symbols = 0

    def hold(self, found: Transitions) -> None:
        if found.targets is None:
            self._marking.mark(found)
            return
        with self._lock:
            self._waiting[self._symbols + found.length, self._plan.phase(found.index + 1)].append(found)
            self._held += len(found.targets.values)
            if self._held > self._most_items:
                raise too_large(self._plan.query, f"{self._most_items:,} waiting positions")

    def levels(self) -> Iterator[list[Batch]]:
        """The undominated states, by rising number of symbols. Expand each list before the next."""
        while self._waiting:
            self._symbols, phase = min(self._waiting)
            candidates = self._waiting.pop((self._symbols, phase))
            self._held -= sum(len(found.targets.values) for found in candidates if found.targets)
            batches = map(self._marking.mark, _survivors(self._plan, candidates))
            yield [Batch(phase, batch.depth, batch.rows, batch.labels) for batch in batches if batch]


def _survivors(plan: Plan, candidates: list[Transitions]) -> Iterator[Transitions]:
    """Of equal vectors, the one with the least label survives, whichever thread found it first."""
    vectors = np.concatenate([_vectors(plan, found.targets) for found in candidates if found.targets])
    chunk = np.repeat(np.arange(len(candidates)), [len(found.labels) for found in candidates])
    place = np.concatenate([np.arange(len(found.labels)) for found in candidates])
    labels = np.zeros((len(vectors), max(found.labels.shape[1] for found in candidates)), np.int64)
    for number, found in enumerate(candidates):
        labels[chunk == number, : found.labels.shape[1]] = found.labels
    order = np.lexsort((*labels.T[::-1], vectors.sum(axis=1, dtype=np.int64)))
    kept = np.empty(len(order), np.int64)
    count = undominated.for_steps(4 * vectors.size)(
        vectors.ravel(), vectors.shape[1], order, np.empty(vectors.size, np.int32), kept
    )
    kept = kept[:count]
    for number, found in enumerate(candidates):
        yield found.chosen(np.sort(place[kept[chunk[kept] == number]]))


def _vectors(plan: Plan, rows: Rows) -> I32:
    """For each strand and number of mismatches, the leftmost end that needs no more than those."""
    items = values_of(rows)
    position = items >> POSITION_SHIFT
    strand = plan.text.cells[position] >> STRAND_SHIFT
    spent = (
        np.zeros_like(items) if plan.budget is None else plan.budget - (items >> BUDGET_SHIFT & MISMATCH_MASK)
    )
    counted = strand < _strand_count(plan)
    ends = np.full((len(rows.first) - 1, _strand_count(plan), plan.budget_levels), INDEX_MASK, np.int32)
    ends[row_of_each_value(rows)[counted], strand[counted], spent[counted]] = position[counted]
    return np.minimum.accumulate(ends, axis=2).reshape(len(ends), -1)


def _strand_count(plan: Plan) -> int:
    return plan.text.first_control << plan.text.strand_bits
