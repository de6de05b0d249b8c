"""Builds a problem and sends it to the planner or to a cluster. The command line and the API share this."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

from automotif.api.settings import use_threads
from automotif.model.constraint_options import parse_constraint
from automotif.model.errors import AutomotifWarning, InputError, LimitError
from automotif.model.gaps import Gaps
from automotif.model.limits import Limits
from automotif.model.motif_table import MotifTable, graph_of
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.model.span import Span
from automotif.native.machine import usable_cores
from automotif.planner.job import Job
from automotif.planner.strategy import log
from automotif.planner.table import solve_locally
from automotif.reading.control import compared_with
from automotif.results.result import Result
from automotif.statistics.composition import differ_in_composition

if TYPE_CHECKING:
    from distributed import Client


def build_problem(
    sequences: Sequences,
    query: Query,
    control: object,
    limits: Limits,
    *,
    absent: object = None,
    **constraints: object,
) -> Problem:
    """Return the checked problem.

    `control` and `absent` are as `compared_with` takes them, and `constraints` as `parse_constraint` does.
    """
    if query.delay is not None and query.sort == "significance" and control is None:
        raise InputError(
            "--sort significance has no model of the times, so with --delay it needs --control or --label; "
            "or give --sort support"
        )
    query.check_against(sequences)
    control = compared_with(sequences, control, "--control")
    absent = compared_with(sequences, absent, "--absent-from")
    for option, others in {"--control": control, "--absent-from": absent}.items():
        if query.delay is not None and others is not None:
            query.delay.check_against(others, option)
    if query.sort == "significance" and control is None and differ_in_composition(sequences):
        warnings.warn(
            "the sequences differ much in what they hold, so these E-values could be low even if each "
            "sequence were shuffled; use `automotif discover`, or a --control that matches the input",
            AutomotifWarning,
            stacklevel=4,
        )
    within = parse_constraint(sequences.alphabet, query, **constraints)
    return Problem(sequences, query, control, limits, within=within, absent=absent)


def solve(problem: Problem, threads: int | None, scheduler: "Client | str | None") -> Result:
    if problem.distinct:
        from automotif.planner.distinct import solve_distinct

        return solve_distinct(problem, lambda plain: solve(plain, threads, scheduler))
    threads = use_threads(threads)
    if scheduler is not None:
        if (obstacle := _why_not_split(problem.query)) is None:
            from automotif.cluster.parts import solve_on_cluster

            log.info("Using the cluster. Each worker chooses the strategy for its part, and logs it there.")
            return solve_on_cluster(problem, scheduler)
        message = f"{obstacle} compares motifs with each other and cannot be split, so it runs locally"
        warnings.warn(message, AutomotifWarning, stacklevel=3)
    return solve_locally(Job(problem, threads))


def only_the_first(result: Result) -> Result:
    """Return no more than the first motifs that were asked for. A top-k search may bring more along."""
    top = result.problem.top
    if top is None or result.count <= top:
        return result
    first = graph_of(MotifTable.joined(list(result.tables(top))))
    return Result(result.problem, first, is_whole=False, known_total=result.total)


def shares_a_block(problem: Problem) -> bool:
    """Return whether a first block alone reaches the quorum. That is a small part of the whole search."""
    shortest = problem.query.length(0).low
    query = replace(
        problem.query,
        lengths=(Span(shortest, shortest),),
        blocks=Span(1, 1),
        gaps=Gaps(),
        selection=None,
        rigid=False,
    )
    log.info("Searching for single blocks, to tell why there is no motif.")
    try:
        return (
            solve_locally(Job(Problem(problem.sequences, query, limits=problem.limits), usable_cores())).count
            > 0
        )
    except LimitError:
        return True


def _why_not_split(query: Query) -> str | None:
    if query.selection is not None:
        return f"--{query.selection}"
    if query.both_strands and not query.is_symmetric:
        return "--both-strands with a rule that differs when read backwards"
    return None
