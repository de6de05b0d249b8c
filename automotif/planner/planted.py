"""Decides whether the planted (l, d) search is faster than the product automaton, and runs it.

A formula estimates the product automaton's steps, and a trial on a few anchors those of the planted search.
Both count steps of about a nanosecond and never look at a clock, so the choice depends on the problem alone.
"""

import logging
from collections.abc import Sequence

import numpy as np

from automotif.model.graph import MotifGraph
from automotif.model.problem import Problem
from automotif.native.arrays import I64
from automotif.native.threads import run_on_threads
from automotif.planner.job import Job
from automotif.planner.product_cost import estimated_cost
from automotif.planner.strategy import Strategy, is_forced
from automotif.search.budget import BudgetExceededError
from automotif.search.planted.branching import UNLIMITED
from automotif.search.planted.instance import AnchorSearch, Instance
from automotif.search.planted.lmers import PlaneText, plane_count
from automotif.search.planted.search import can_be_partitioned, search_planted
from automotif.search.planted.templates import Template, templates_of

_WORTH_A_TRIAL = 1e8
"""With fewer steps, the product automaton is done in a fraction of a second."""
# Besides its kernel, the planted search pays about so many steps to prepare and to write out.
_STEPS_FOR_AN_LMER, _STEPS_FOR_A_TEMPLATE, _STEPS_FOR_A_MOTIF = 200, 1e6, 500
_MOST_CELLS = 6_000_000
"""So many 64-bit words of l-mers take 50 MB for each thread."""
_FIRST_TRIED, _SHARE_TRIED = 4, 1 / 32
"""A trial takes so many anchors, and in doubt this share of all. More are surer, but are done twice."""
_MOST_FOUND = 1 << 18
"""A trial stops at so many motifs, which bounds its memory."""
_LONGEST_TRIAL = 1e10
"""A trial that is cut off here counts as won, since the product automaton would take hours."""
PATIENCE = 2
"""A trial can miss a repeat's costly anchors, so the search gives up at this multiple of its rival."""
_QUORUM_STEP = 0.9
"""Each lower quorum is a new search, so small steps repeat work. Large ones find far more than is wanted."""

_progress = logging.getLogger("automotif.progress")


def applies(job: Job) -> bool:
    """Return whether motifs are short enough, lie in few enough ways, and meet no constraint or delay."""
    return job.problem.within is None and job.query.delay is None and bool(templates_of(job.problem))


def search(job: Job, *, may_give_up: bool = True) -> MotifGraph:
    """Return all the motifs that reach the quorum."""
    templates, most_steps = templates_of(job.problem), UNLIMITED
    is_wanted = is_forced(Strategy.PLANTED) or is_forced(Strategy.PLANTED_TOP_K)
    # Partitions could not agree on a change of strategy halfway.
    if may_give_up and job.partition.total == 1 and not is_wanted:
        most_steps = int(min(PATIENCE * estimated_cost(job.problem, templates).steps, UNLIMITED))
    return search_planted(job.problem, templates, job.threads, job.partition, most_steps)


def lower_quorum_until(job: Job, wanted: int) -> tuple[MotifGraph, int]:
    """Return all the motifs at a quorum that so many reach, or else at the query's own; and that quorum."""
    quorum = len(job.problem.sequences)
    while True:
        graph = search(job.with_query(quorum=quorum))
        if graph.count >= wanted or quorum == job.quorum:
            return graph, quorum
        quorum = max(job.quorum, int(quorum * _QUORUM_STEP))
        if not is_forced(Strategy.PLANTED_TOP_K) and not pays(job.with_query(quorum=quorum)):
            raise BudgetExceededError(f"at a quorum of {quorum:,} it is no longer the faster search")


def pays(job: Job) -> bool:
    """Return whether the planted search is expected to take fewer steps than the product automaton."""
    problem, templates = job.problem, templates_of(job.problem)
    product = estimated_cost(problem, templates)
    if product.steps < _WORTH_A_TRIAL or product.motifs > problem.limits.max_transitions:
        return False
    alphabet, strands = problem.sequences.alphabet, 1 + problem.query.both_strands
    places = strands * len(problem.sequences.codes)
    others = strands * sum(len(each.codes) for each in (problem.control, problem.absent) if each)
    layouts = [len(template.gap_choices) for template in templates]
    cells = max(layouts) * max(places, others) + len(alphabet) * max(each.length for each in templates)
    steps_left = product.steps / (1 if can_be_partitioned(templates) else job.partition.total)
    steps_left -= _STEPS_FOR_AN_LMER * sum(layouts) * (places + others) + _STEPS_FOR_A_TEMPLATE * len(
        templates
    )
    if cells * (plane_count(alphabet) + 1) > _MOST_CELLS:
        return False
    if steps_left <= _least_steps(problem, templates, product.motifs):
        return False
    stop = np.zeros(1, np.int64)

    def trial() -> None:
        nonlocal steps_left
        text = PlaneText(problem.sequences, alphabet, both_strands=strands == 2)
        # The shortest motifs are the costliest, so a hopeless trial ends soonest in this order.
        for template in sorted(templates, key=lambda each: each.length):
            if steps_left > 0 and not stop[0]:
                instance = Instance(problem, text, template)
                steps_left -= _projected_steps(instance, others * len(template.gap_choices), steps_left, stop)

    run_on_threads(trial, 1, lambda: stop.fill(1), lambda: _progress.info("Searching: which way is faster"))
    return steps_left > 0


def _least_steps(problem: Problem, templates: Sequence[Template], motifs: float) -> float:
    """Return the cost of comparing each anchor with all later l-mers, which rules out most large inputs."""
    lengths = np.sort(problem.sequences.lengths)
    leading = len(lengths) - problem.query.min_support(len(lengths)) + 1
    steps = _STEPS_FOR_A_MOTIF * motifs
    for template in templates:
        lmers = np.maximum(lengths - template.length + 1.0, 0) * len(template.gap_choices)
        later = lmers.sum() - np.cumsum(lmers)
        steps += (lmers * later)[:leading].sum() * (1 + problem.query.both_strands)
    return float(steps)


def _projected_steps(instance: Instance, steps_for_a_motif: int, budget: float, stop: I64) -> float:
    """Return the steps for all anchors, judged from a few, and then from more unless those leave no doubt."""
    anchors, search = instance.anchors, AnchorSearch(instance, stop)
    projected = 0.0
    counts = {min(len(anchors), _FIRST_TRIED), max(int(len(anchors) * _SHARE_TRIED), _FIRST_TRIED)}
    for count in sorted(counts):
        if not 0 < count <= len(anchors):
            break
        share = count / len(anchors)
        tried = anchors[((np.arange(count) + 0.5) / share).astype(np.int64)]
        motifs, steps = search.run(tried, _MOST_FOUND, int(min(budget * share, _LONGEST_TRIAL)) + 1)
        projected = (steps + len(motifs) * steps_for_a_motif) / share
        if not budget / 8 < projected < budget:
            break
    return projected
