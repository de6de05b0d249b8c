"""Sends a listing, in the chosen format, to standard output or to a file."""

import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from automotif.analysis.listing import Listing
from automotif.cli.console import Console
from automotif.model.errors import InputError
from automotif.output.bed import as_bed
from automotif.output.files import check_destination, replacing
from automotif.output.jsonl import as_jsonl
from automotif.output.meme import as_meme
from automotif.output.text import Screen, as_text
from automotif.output.tsv import as_tsv


def input_paths(options: Namespace) -> list[str]:
    control = getattr(options, "control", None)
    return [*options.files, *([] if control is None else [control])]


def check_destinations(options: Namespace) -> None:
    """Before the search, so that a long one is not lost to a mistyped path."""
    if options.output == "-":
        options.output = None
    taken: dict[Path, str] = {}
    for option, name in (("-o", "output"), ("--report", "report"), ("--diagrams", "diagrams")):
        if (path := getattr(options, name, None)) is not None:
            check_destination(path, input_paths(options), option, folder=name == "diagrams")
            if (other := taken.setdefault(Path(path).resolve(), option)) != option:
                raise InputError(f"{other} and {option} name the same place")


def write_listing(
    listing: Listing, options: Namespace, console: Console, *, preface: str = "", heading: bool = True
) -> None:
    positions = options.positions
    formats = {
        "text": lambda: as_text(listing, positions=positions, screen=_screen(options), heading=heading),
        "tsv": lambda: as_tsv(listing, positions=positions),
        "jsonl": lambda: as_jsonl(listing, positions=positions),
        "bed": lambda: as_bed(listing),
        "meme": lambda: as_meme(listing),
    }
    write_text(chain([preface], formats[options.format]()), options, console)


def write_text(pieces: Iterable[str], options: Namespace, console: Console) -> None:
    console.clear()
    if options.output is not None:
        with replacing(options.output) as stream:
            stream.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)
        return
    if sys.stdout is None:
        raise InputError("standard output is closed: give -o FILE")
    # Other programs get UTF-8. People get what their terminal can show, and escapes for the rest.
    encoding = sys.stdout.encoding if options.format == "text" or sys.stdout.isatty() else "utf-8"
    try:
        sys.stdout.buffer.writelines(piece.encode(encoding, "backslashreplace") for piece in pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        console.abandon_output()
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def _screen(options: Namespace) -> Screen:
    if options.output is not None or sys.stdout is None or not sys.stdout.isatty():
        return Screen()
    has_colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Screen(shutil.get_terminal_size().columns, has_colour)
