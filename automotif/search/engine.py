"""The search as a whole: from a problem to the graph of its motifs."""

from automotif.model.graph import MotifGraph
from automotif.model.problem import Problem
from automotif.search.allowance import Allowance
from automotif.search.blocks import Partition
from automotif.search.longest import can_drop_states, search_longest
from automotif.search.marking import Marking
from automotif.search.plan import Plan
from automotif.search.traversal import Traversal

WHOLE = Partition()


def search(problem: Problem, threads: int, partition: Partition = WHOLE) -> MotifGraph:
    """Every motif that reaches the quorum, or under `--longest` enough of them to hold a longest."""
    plan = Plan(problem)
    traversal = Traversal(plan, Allowance(plan), threads, partition)
    if can_drop_states(plan):
        return search_longest(traversal)
    marking = Marking(plan, traversal.allowance)
    traversal.run([traversal.start], marking.mark, lambda: f"{marking.transition_count:,} transitions so far")
    return marking.finish()
