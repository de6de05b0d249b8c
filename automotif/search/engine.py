"""The search as a whole: from sequences and a query to the graph of the motifs."""

import logging
from collections.abc import Iterator

import numpy as np

from automotif.model.graph import MotifGraph
from automotif.model.problem import Problem
from automotif.search.allowance import Allowance
from automotif.search.batch import BEFORE_GAP, WORD, Batch
from automotif.search.blocks import Marker, Partition, read_block
from automotif.search.gaps import cross_gap
from automotif.search.kernels.layout import POSITION_SHIFT, Rows
from automotif.search.longest import Frontier, can_drop_states
from automotif.search.marking import Marking
from automotif.search.plan import Plan
from automotif.search.pool import Pool

WHOLE = Partition()

_progress = logging.getLogger("automotif.progress")


def search(problem: Problem, threads: int, partition: Partition = WHOLE) -> MotifGraph:
    """Every motif that reaches the quorum, or under `--longest` enough of them to hold a longest."""
    plan = Plan(problem.sequences, problem.query, problem.control)
    allowance = Allowance(plan, problem.limits)
    marking = Marking(plan, allowance)
    frontier = Frontier(plan, marking, allowance)
    mark: Marker = frontier.hold if can_drop_states(plan) else marking.mark

    def step(batch: Batch) -> Iterator[Batch]:
        return (
            cross_gap(plan, batch) if batch.depth == BEFORE_GAP else read_block(plan, batch, mark, partition)
        )

    def report() -> None:
        _progress.info("Searching: %s transitions so far", f"{marking.transition_count:,}")

    Pool(step, threads, allowance, report).run(_start(plan))
    for states in frontier.levels():
        report()
        Pool(step, threads, allowance, report).run(states)
    return marking.finish()


def _start(plan: Plan) -> Iterator[Batch]:
    """The first block may start anywhere."""
    count = len(plan.text.cells)
    items = np.arange(count, dtype=np.int64)
    items <<= POSITION_SHIFT
    items |= plan.first_item
    yield Batch(0, 0, Rows(items, np.array([0, count])), np.zeros((1, WORD), np.int64))
