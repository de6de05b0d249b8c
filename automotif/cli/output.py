"""Sends a listing, in the chosen format, to standard output or to a file."""

import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator

from automotif.api.settings import use_threads
from automotif.cli.console import Console
from automotif.cli.stdout import is_terminal, write_stdout
from automotif.disk.files import check_destination, replacing
from automotif.formats.meme import as_meme
from automotif.formats.screen import Screen
from automotif.formats.tsv import as_tsv
from automotif.model.errors import InputError
from automotif.model.printable import printable
from automotif.results.listing import Listing


def input_paths(options: Namespace) -> list[str]:
    return [*options.files, *options.control, *options.absent_from, *filter(None, [options.genome])]


def check_destinations(options: Namespace) -> None:
    """Before the search, so that a long one is not lost to a mistyped path."""
    taken: dict[str, str] = {}
    for option, path in {
        "-o": options.output,
        "--report": options.report,
        "--diagrams": options.diagrams,
    }.items():
        if path is not None:
            check_destination(path, input_paths(options), option, folder=option == "--diagrams")
            if (other := taken.setdefault(os.path.realpath(path), option)) != option:
                raise InputError(f"{other} and {option} name the same place")


def formatted(listing: Listing, options: Namespace) -> Iterator[str]:
    threads = use_threads(options.threads)
    match options.format:
        case "tsv":
            return as_tsv(listing, positions=options.positions, threads=threads)
        case "jsonl":
            from automotif.formats.jsonl import as_jsonl

            return as_jsonl(listing, positions=options.positions, threads=threads)
        case "bed":
            from automotif.formats.bed import as_bed

            return as_bed(listing, threads=threads)
        case "meme":
            return as_meme(listing)
    from automotif.formats.text import as_text

    return as_text(listing, positions=options.positions, screen=screen_of(options))


def write_output(pieces: Iterable[str], options: Namespace, console: Console) -> None:
    # Standard output may end on the same terminal, even through a pipe, so it gets no line of progress.
    if options.output is None:
        write_stdout(pieces, for_people=options.format == "text")
        return
    with console.busy("Writing"), replacing(options.output) as stream:
        stream.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def write_page(page: str, path: str, console: Console) -> None:
    with replacing(path) as stream:
        stream.write(page.encode("utf-8", "backslashreplace"))
    console.note(f"Wrote {printable(path)}.")


def screen_of(options: Namespace) -> Screen:
    if options.output is not None or sys.stdout is None:
        return Screen()
    if not is_terminal():
        return Screen(encoding=sys.stdout.encoding)
    has_colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Screen(shutil.get_terminal_size().columns, has_colour, sys.stdout.encoding)
