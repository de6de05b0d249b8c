"""`automotif run`."""

import gc
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from automotif.api.settings import use_threads
from automotif.api.solving import build_problem, shares_a_block, solve
from automotif.cli.commands.inputs import read_each, read_input_and_control
from automotif.cli.commands.shared import MATCHING, chosen, interruptibly, limits_of
from automotif.cli.conflicts import check_conflicts
from automotif.cli.console import Console
from automotif.cli.extra_outputs import ExtraOutputs
from automotif.cli.output import check_destinations, formatted, write_output
from automotif.formats.advice import segmentation_hint, why_no_motif
from automotif.formats.meme import check_meme
from automotif.formats.wording import describe_effort, headline
from automotif.model.errors import LimitError
from automotif.model.options import parse_goal, parse_query, whole_number
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.planner.job import Job
from automotif.planner.strategy import log
from automotif.results.listing import Listing
from automotif.results.result import Result

_TEXT_TOP = 20
_MOST_ROWS_HELD = 1000
_FINDING = ("p", "q", "m", "quorum", "maximal", "closed", "longest", "sort")


def run(options: Namespace, console: Console, arguments: Sequence[str]) -> None:
    has_control = bool(options.control) or options.label is not None
    query = parse_query(**chosen(options, MATCHING + _FINDING), has_control=has_control)
    top = _top(options)
    goal = parse_goal(
        query, top=_wanted(top, options), **chosen(options, ("distinct", "best_effort", "beam"))
    )
    threads = None if options.threads is None else whole_number("--threads", options.threads, 1)
    check_conflicts(options, query, console)
    extras = ExtraOutputs(options, query, console, arguments)
    check_destinations(options)
    problem = replace(_problem(options, query, console), **goal)

    with console.busy("Working"):
        steps = extras.prepare(problem)
        result = interruptibly(lambda: _solved(problem, threads, options.scheduler))
    if isinstance(result, LimitError):
        if _is_plain(options):
            _write_best_effort(problem, threads, options, console)
        raise result

    with console.busy("Working"):
        # Every limit is met here or not at all, so that nothing is written before an error.
        listing = None
        if not options.count:
            result.check_listing(top)
            listing = interruptibly(lambda: result.listing(top))
        extras.write(result)
        advice = None if result.count else interruptibly(lambda: _why_none(problem, threads))
        if listing is not None and options.format == "text" and 1 < listing.shown <= _MOST_ROWS_HELD:
            listing = replace(listing, tables=list(listing.tables))
            advice = segmentation_hint(listing)

    if steps and (listing is None or options.format != "text"):
        console.note(steps)
    if listing is None:
        # `str` refuses an int of more than 4,300 digits.
        write_output([f"{Decimal(result.count)}\n"], options, console)
    else:
        _write_motifs(listing, steps, options, console)
    if advice:
        console.note(advice)


def _solved(problem: Problem, threads: int | None, scheduler: str | None) -> Result | LimitError:
    try:
        return solve(problem, threads, scheduler)
    except LimitError as error:
        # A new error has no traceback, which would keep all of the search's memory alive.
        return LimitError(str(error))


def _is_plain(options: Namespace) -> bool:
    """Return whether only motifs on the screen were asked for. All else is written whole or not at all."""
    extras = (options.output, options.count, options.report, options.diagrams, options.best_effort)
    return options.format == "text" and not any(extras)


def _write_best_effort(problem: Problem, threads: int | None, options: Namespace, console: Console) -> None:
    """One true motif is better than an empty screen. The limit is still reported, and decides the status."""
    from automotif.planner.best_effort import solve_with_best_effort

    log.info("Giving up on the whole result, which is past a limit. A best effort follows.")
    gc.collect()
    with suppress(LimitError, BrokenPipeError):
        with console.busy("Making a best effort"):
            listing = interruptibly(
                lambda: solve_with_best_effort(Job(problem, use_threads(threads))).listing(1)
            )
        if listing.shown:
            selection = problem.query.selection
            doubt = f" It may not be {selection}." if selection in ("maximal", "closed") else ""
            label = (
                f"The full result is out of reach. This is a best effort: {describe_effort(listing)}.{doubt}"
            )
            write_output(chain([label + "\n\n"], formatted(listing, options)), options, console)


def _why_none(problem: Problem, threads: int | None) -> str:
    from automotif.planner.top_k import highest_quorum

    could_lower = problem.query.min_support(len(problem.sequences)) > 1
    highest = highest_quorum(Job(problem, use_threads(threads))) if could_lower else None
    return why_no_motif(problem, shares_a_block, highest)


def _problem(options: Namespace, query: Query, console: Console) -> Problem:
    sequences, control = read_input_and_control(options, console)
    absent = read_each(options.absent_from, sequences, options, console, "Absent from:")
    constraints = chosen(options, ("first", "last", "containing"))
    problem = build_problem(sequences, query, control, limits_of(options), absent=absent, **constraints)
    if options.format == "meme":
        check_meme(problem)
    return problem


def _write_motifs(listing: Listing, steps: str, options: Namespace, console: Console) -> None:
    is_text = options.format == "text"
    preface = [steps + "\n\n" * bool(steps), headline(listing) + "\n", "\n" * bool(listing.shown)]
    write_output(chain(preface if is_text else [], formatted(listing, options)), options, console)
    if listing.shown and (not is_text or options.output is not None):
        console.note(f"Found {headline(listing)}.")


def _wanted(top: int | None, options: Namespace) -> int | None:
    """Return how many motifs the search has to find. By default a report and a diagram describe all."""
    shows_all = options.top is None and (options.report is not None or options.diagrams is not None)
    return None if options.count or shows_all else top


def _top(options: Namespace) -> int | None:
    if options.top is None:
        return _TEXT_TOP if options.format == "text" else None
    return None if options.top == "all" else whole_number("--top", options.top, 1, expected="N or all")
