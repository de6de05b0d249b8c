"""For `--longest`: expand only the states that no state with as many symbols dominates.

Where gaps are unbounded, a state is a vector of leftmost ends. If another vector is nowhere to its
right, whatever can follow this state can follow that one, in at least as many sequences.
"""

import threading
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from automotif.model.arrays import offsets_of, sort_order
from automotif.search.allowance import Allowance
from automotif.search.batch import Batch, item_count
from automotif.search.blocks import Transitions
from automotif.search.kernels.dominance import LANES, leftmost_ends, undominated
from automotif.search.kernels.layout import INDEX_MASK
from automotif.search.marking import Marking
from automotif.search.plan import Plan

_MOST_COORDINATES = 128
"""With more, so few vectors dominate another that comparing them costs more than it saves."""


def can_drop_states(plan: Plan) -> bool:
    query = plan.query
    return (
        query.selection == "longest"
        and all(plan.is_open_before(index + 1) for index in range(len(query.gaps.spans)))
        and _strand_count(plan) * plan.budget_levels <= _MOST_COORDINATES
        and (query.is_symmetric or not query.both_strands)
    )


class Frontier:
    """Holds transitions back until all that reach as many symbols are known."""

    def __init__(self, plan: Plan, marking: Marking, allowance: Allowance) -> None:
        self._plan, self._marking, self._allowance = plan, marking, allowance
        self._lock = threading.Lock()
        self._waiting: defaultdict[tuple[int, int], list[Transitions]] = defaultdict(list)
        self._held = 0
        self._symbols = 0

    def hold(self, found: Transitions) -> None:
        if found.targets is None:
            self._marking.mark(found)
            return
        # Most candidates lose to one found with them, and this part of the work is shared by the threads.
        (found,) = _survivors(self._plan, [found])
        assert found.targets is not None
        with self._lock:
            self._waiting[self._symbols + found.length, self._plan.phase(found.index + 1)].append(found)
            self._held += len(found.targets.values)
            self._allowance.check_waiting(self._held)

    def levels(self) -> Iterator[list[Batch]]:
        """The undominated states, by rising number of symbols. Expand each list before the next."""
        while self._waiting:
            self._symbols, phase = min(self._waiting)
            candidates = self._waiting.pop((self._symbols, phase))
            self._held -= sum(len(found.targets.values) for found in candidates if found.targets)
            survivors = list(_survivors(self._plan, candidates))
            self._allowance.check_front(sum(len(found.labels) for found in survivors))
            batches = map(self._marking.mark, survivors)
            yield [Batch(phase, batch.depth, batch.rows, batch.labels) for batch in batches if batch]


def _survivors(plan: Plan, candidates: list[Transitions]) -> Iterator[Transitions]:
    """Of equal vectors, the one with the least label survives, whichever thread found it first."""
    first = offsets_of(np.array([len(found.labels) for found in candidates]))
    width = _strand_count(plan) * plan.budget_levels
    vectors, sums = np.full(first[-1] * width, INDEX_MASK, np.int32), np.empty(first[-1], np.int64)
    labels = np.zeros((first[-1], max(found.labels.shape[1] for found in candidates)), np.int64)
    for found, low, high in zip(candidates, first, first[1:], strict=False):
        assert found.targets is not None
        labels[low:high, : found.labels.shape[1]] = found.labels
        leftmost_ends.for_steps(item_count(found.targets))(
            plan.text, found.targets, plan.budget_levels, vectors[low * width :], sums[low:high]
        )
    kept, front = np.empty_like(sums), np.zeros((len(sums) + LANES) * width, np.int32)
    count = undominated.for_steps(LANES * vectors.size // 4)(
        vectors, width, sort_order([sums, *labels.T]), front, np.empty(LANES, np.int32), kept
    )
    kept = np.sort(kept[:count])
    for found, low, high in zip(candidates, first, first[1:], strict=False):
        yield found.chosen(kept[slice(*kept.searchsorted([low, high]))] - low)


def _strand_count(plan: Plan) -> int:
    return plan.text.first_control << plan.text.strand_bits
