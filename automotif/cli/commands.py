"""`run` and `scan`: check everything that can be checked early, read, solve, and write."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from decimal import Decimal
from itertools import chain
from typing import Any, TypeVar

from automotif.analysis.listing import Listing
from automotif.api.solving import alphabet_to_read, pose, scanned, shares_a_block, solve
from automotif.cli.conflicts import check_conflicts
from automotif.cli.console import Console
from automotif.cli.exhibits import Exhibits
from automotif.cli.writing import check_destinations, formatted, write_output
from automotif.model.limits import Limits
from automotif.model.options import parse_query, whole_number
from automotif.model.printable import printable
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.output.advice import why_no_motif
from automotif.output.meme import check_meme
from automotif.output.wording import counted, describe_sequences, headline
from automotif.reading.files import read

T = TypeVar("T")

_TEXT_TOP = 20
_FILES_NAMED = 3
_MATCHING = ("gap", "total_gap", "mismatches", "block_mismatches", "rigid", "both_strands")
_FINDING = ("p", "q", "m", "quorum", "maximal", "closed", "longest", "sort")


def run(options: Namespace, console: Console, arguments: Sequence[str]) -> None:
    query = parse_query(**_chosen(options, _MATCHING + _FINDING), has_control=options.control is not None)
    top = _top(options)
    threads = None if options.threads is None else whole_number("--threads", options.threads, 1)
    check_conflicts(options, query, console)
    exhibits = Exhibits(options, query, console, arguments)
    check_destinations(options)
    problem = _problem(options, query, console)

    with console.busy("Working"):
        steps = exhibits.prepare(problem)
        result = _interruptibly(lambda: solve(problem, threads, options.scheduler))
        # Every limit is met here or not at all, so that nothing is written before an error.
        listing = None
        if not options.count:
            result.check_listing(top)
            listing = _interruptibly(lambda: result.listing(top))
        exhibits.write(result)
        advice = None if result.count else why_no_motif(problem, shares_a_block)

    if steps and (listing is None or options.format != "text"):
        console.note(steps)
    if listing is None:
        # `str` refuses an int of more than 4,300 digits.
        write_output([f"{Decimal(result.count)}\n"], options, console)
    else:
        _write_motifs(listing, steps, options, console)
    if advice:
        console.note(advice)


def scan(options: Namespace, console: Console) -> None:
    check_destinations(options)
    sequences = _read_input(options, console)
    with console.busy("Scanning"):
        listing = scanned(options.motif, sequences, **_chosen(options, _MATCHING))
    if options.format == "meme":
        check_meme(listing.problem)
    write_output(formatted(listing, options), options, console)
    console.note(f"Found in {next(listing.motifs()).support:,} of {counted(len(sequences), 'sequence')}.")


def _interruptibly(work: Callable[[], T]) -> T:
    """Only the main thread hears Ctrl-C, and not while it is deep in a sort of millions of rows."""
    executor = ThreadPoolExecutor(1)
    try:
        return executor.submit(work).result()
    finally:
        executor.shutdown(wait=False)


def _problem(options: Namespace, query: Query, console: Console) -> Problem:
    sequences, control = _read_input(options, console), None
    if options.control is not None:
        control = _read([options.control], sequences.alphabet.kind, options, console, "Control:")
    problem = pose(sequences, query, control, _limits(options))
    if options.format == "meme":
        check_meme(problem)
    return problem


def _write_motifs(listing: Listing, steps: str, options: Namespace, console: Console) -> None:
    is_text = options.format == "text"
    preface = [steps + "\n\n" * bool(steps), headline(listing) + "\n", "\n" * bool(listing.shown)]
    write_output(chain(preface if is_text else [], formatted(listing, options)), options, console)
    if listing.total and (not is_text or options.output is not None):
        console.note(f"Found {headline(listing)}.")


def _read_input(options: Namespace, console: Console) -> Sequences:
    alphabet = alphabet_to_read(options.alphabet, both_strands=options.both_strands)
    return _read(options.files, alphabet, options, console, "Read")


def _read(paths: list[str], alphabet: str, options: Namespace, console: Console, lead: str) -> Sequences:
    sequences = read(
        *paths,
        alphabet=alphabet,
        column=options.column,
        mask_lowercase=options.mask_lowercase,
        limits=_limits(options),
    )
    names = ["standard input" if path == "-" else printable(path) for path in paths]
    source = ", ".join(names) if len(names) <= _FILES_NAMED else counted(len(names), "file")
    console.note(f"{lead} {describe_sequences(sequences)} from {source}.")
    return sequences


def _top(options: Namespace) -> int | None:
    if options.top is None:
        return _TEXT_TOP if options.format == "text" else None
    return None if options.top == "all" else whole_number("--top", options.top, 1, expected="N or all")


def _limits(options: Namespace) -> Limits:
    """Commas are taken, since messages and --help print the limits with them."""
    given = {field.name: getattr(options, field.name, None) for field in fields(Limits)}
    return Limits(
        **{
            name: whole_number(f"--{name.replace('_', '-')}", value.replace(",", ""), 1)
            for name, value in given.items()
            if value is not None
        }
    )


def _chosen(options: Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}
