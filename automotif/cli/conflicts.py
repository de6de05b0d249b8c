"""Options that make no sense together, beyond those that the query itself refuses."""

from argparse import Namespace

from automotif.cli.console import Console
from automotif.model.errors import InputError
from automotif.model.query import Query


def check_conflicts(options: Namespace, query: Query, console: Console) -> None:
    if options.count and (options.positions or options.format in ("bed", "meme")):
        other = "--positions" if options.positions else f"--format {options.format}"
        raise InputError(f"--count prints only a number, so it cannot go with {other}")
    check_standard_input(options)
    if query.blocks.high == 1:
        # Not an error: a rule for every gap has a meaning where there is none, and the result is right.
        given = {
            "--gap": options.gap,
            "--total-gap": options.total_gap,
            "--delay": options.delay,
            "--rigid": options.rigid,
        }
        for option in filter(given.get, given):
            console.warn(f"-m 1 leaves no gap, so {option} has no effect")


def check_standard_input(options: Namespace) -> None:
    takers = {
        "as FILE": options.files,
        "for --control": options.control,
        "for --absent-from": options.absent_from,
    }
    if len(piped := [use for use, paths in takers.items() if "-" in paths]) > 1:
        raise InputError(f"standard input (-) can be read only once, not {piped[0]} and {piped[1]} too")
