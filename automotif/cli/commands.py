"""`run` and `scan`: check everything that can be checked early, read, solve, and write."""

import logging
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal
from typing import Any

from automotif.api.solving import alphabet_to_read, pose, scanned, solve
from automotif.cli.console import Console
from automotif.cli.exhibits import Exhibits
from automotif.cli.writing import check_destinations, write_listing, write_text
from automotif.model.errors import InputError
from automotif.model.limits import Limits
from automotif.model.notation import printable
from automotif.model.options import parse_query, whole_number
from automotif.model.sequences import Sequences
from automotif.output.advice import why_no_motif
from automotif.output.meme import check_meme
from automotif.output.wording import describe_sequences, headline
from automotif.reading.files import read

_TEXT_TOP = 20
_MATCHING = ("gap", "total_gap", "mismatches", "block_mismatches", "both_strands")
_FINDING = ("p", "q", "m", "quorum", "maximal", "closed", "longest", "rigid", "sort")


def run(options: Namespace, console: Console, arguments: Sequence[str]) -> None:
    query = parse_query(**_chosen(options, _MATCHING + _FINDING), has_control=options.control is not None)
    top, limits = _top(options), _limits(options)
    exhibits = Exhibits(options, query, console, arguments)
    check_destinations(options)
    sequences = _read(
        options.files, alphabet_to_read(options.alphabet, both_strands=query.both_strands), options, console
    )
    control = None
    if options.control is not None:
        control = _read([options.control], sequences.alphabet.kind, options, console, "Control:")
    problem = pose(sequences, query, control, limits)
    if options.format == "meme" and not options.count:
        check_meme(problem)
    steps = exhibits.prepare(problem)

    # What goes wrong on a cluster comes back as one line of ours, not as Dask's log.
    logging.getLogger("distributed").propagate = False
    result = solve(problem, options.threads, options.scheduler)
    if not options.count:
        result.check_listing(top)
    exhibits.write(result)
    if options.format != "text" or options.count:
        if steps:
            console.note(steps.rstrip("\n"))
        steps = ""
    if options.count:
        write_text([f"{Decimal(result.count)}\n"], options, console)
    else:
        listing = result.listing(top)
        write_listing(listing, options, console, preface=steps)
        if options.format != "text" or options.output is not None:
            console.note(f"Found {headline(listing)}.")
    if not result.count:
        console.note(why_no_motif(problem))


def scan(options: Namespace, console: Console) -> None:
    check_destinations(options)
    alphabet = alphabet_to_read(options.alphabet, both_strands=options.both_strands)
    sequences = _read(options.files, alphabet, options, console)
    listing = scanned(options.motif, sequences, **_chosen(options, _MATCHING))
    query = listing.problem.query
    if options.rigid and not query.rigid and query.blocks.low > 1:
        raise InputError("with --rigid, the motif must give its gaps, as in CGG*{11}CCG")
    if options.format == "meme":
        check_meme(listing.problem)
    options.positions = True
    write_listing(listing, options, console, heading=False)
    console.note(f"Found in {next(listing.motifs()).support:,} of {len(sequences):,} sequences.")


def _read(
    paths: list[str], alphabet: str, options: Namespace, console: Console, lead: str = "Read"
) -> Sequences:
    sequences = read(
        *paths,
        alphabet=alphabet,
        column=options.column,
        mask_lowercase=options.mask_lowercase,
        limits=_limits(options),
    )
    names = ["standard input" if path == "-" else printable(path) for path in paths]
    source = ", ".join(names) if len(names) <= 3 else f"{len(names):,} files"
    console.note(f"{lead} {describe_sequences(sequences)} from {source}.")
    return sequences


def _top(options: Namespace) -> int | None:
    if options.top is None:
        return _TEXT_TOP if options.format == "text" else None
    return None if options.top == "all" else whole_number("--top", options.top, 1)


def _limits(options: Namespace) -> Limits:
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
