"""Reads the files of a command line, and says what they held."""

from argparse import Namespace
from dataclasses import replace

from automotif.api.settings import alphabet_to_read
from automotif.cli.commands.shared import limits_of
from automotif.cli.console import Console
from automotif.formats.wording import counted, describe_sequences
from automotif.model.errors import InputError
from automotif.model.options import whole_number
from automotif.model.printable import printable
from automotif.model.sequences import Sequences
from automotif.reading.files import read_groups
from automotif.reading.labels import parse_label
from automotif.reading.request import Request, columns_of

_FILES_NAMED = 3


def read_input(options: Namespace, console: Console) -> Sequences:
    """Return the input alone. With --label, that is the sequences which have it."""
    return _read_input(options, console)[0]


def read_input_and_control(options: Namespace, console: Console) -> tuple[Sequences, list[Sequences] | None]:
    """Return the input, and the control that either --control or --label gives."""
    if options.label is not None and options.control:
        raise InputError("--label and --control each give the control: give only one")
    sequences, others = _read_input(options, console)
    if others is None:
        return sequences, read_each(options.control, sequences, options, console, "Control:")
    console.note(f"Control: the other {describe_sequences(others)}.")
    return sequences, [others]


def read_each(
    paths: list[str], like: Sequences, options: Namespace, console: Console, lead: str
) -> list[Sequences] | None:
    """Return the sequences of each file, in the kind of alphabet of `like`, or None if there is no file.

    Files are read apart, so that two logs which both have a case 1 stay two sequences.
    A path that is given twice counts once.
    """
    request = replace(_request(options, like.alphabet.kind), label=None)
    return [_read([path], request, options, console, lead)[0] for path in dict.fromkeys(paths)] or None


def _read_input(options: Namespace, console: Console) -> tuple[Sequences, Sequences | None]:
    request = _request(options, alphabet_to_read(options.alphabet, both_strands=options.both_strands))
    sequences, others = _read(options.files, request, options, console, "Read")
    if options.genome is not None and sequences.regions is None and not options.control + options.absent_from:
        console.warn("the input holds sequences and no places, so --genome has no effect")
    # Under --delay this comes as a warning, in Python too.
    if (remark := sequences.times.remark_on_ties) and getattr(options, "delay", None) is None:
        console.note(f"{remark}.")
    return sequences, others


def _request(options: Namespace, alphabet: str) -> Request:
    return Request(
        alphabet,
        options.column,
        columns_of(options.group_by),
        columns_of(options.order_by),
        time_format=options.time_format,
        label=parse_label(options.label),
        genome=options.genome,
        width=None if options.width is None else whole_number("--width", options.width, 1),
        is_alphabet_implied=options.alphabet != alphabet,
        threads=None if options.threads is None else whole_number("--threads", options.threads, 1),
    )


def _read(
    paths: list[str], request: Request, options: Namespace, console: Console, lead: str
) -> tuple[Sequences, Sequences | None]:
    groups = read_groups(request, paths, mask_lowercase=options.mask_lowercase, limits=limits_of(options))
    names = ["standard input" if path == "-" else printable(path) for path in paths]
    source = ", ".join(names) if len(names) <= _FILES_NAMED else counted(len(names), "file")
    having = "" if request.label is None else f" with {printable(options.label)}"
    console.note(f"{lead} {describe_sequences(groups[0])}{having} from {source}.")
    return groups
