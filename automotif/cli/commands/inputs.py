"""Reads the files of a command line, and says what they held."""

from argparse import Namespace

from automotif.api.settings import alphabet_to_read
from automotif.cli.commands.shared import limits_of
from automotif.cli.console import Console
from automotif.formats.wording import counted, describe_sequences
from automotif.model.options import whole_number
from automotif.model.printable import printable
from automotif.model.sequences import Sequences
from automotif.reading.files import read_as
from automotif.reading.request import Request, columns_of

_FILES_NAMED = 3


def read_input(options: Namespace, console: Console) -> Sequences:
    alphabet = alphabet_to_read(options.alphabet, both_strands=options.both_strands)
    sequences = read_files(options.files, alphabet, options, console, "Read")
    if options.genome is not None and sequences.regions is None and not options.control + options.absent_from:
        console.warn("the input holds sequences and no places, so --genome has no effect")
    return sequences


def read_files(paths: list[str], alphabet: str, options: Namespace, console: Console, lead: str) -> Sequences:
    request = Request(
        alphabet,
        options.column,
        columns_of(options.group_by),
        columns_of(options.order_by),
        time_format=options.time_format,
        genome=options.genome,
        width=None if options.width is None else whole_number("--width", options.width, 1),
        is_alphabet_implied=options.alphabet != alphabet,
        threads=None if options.threads is None else whole_number("--threads", options.threads, 1),
    )
    sequences = read_as(request, paths, mask_lowercase=options.mask_lowercase, limits=limits_of(options))
    names = ["standard input" if path == "-" else printable(path) for path in paths]
    source = ", ".join(names) if len(names) <= _FILES_NAMED else counted(len(names), "file")
    console.note(f"{lead} {describe_sequences(sequences)} from {source}.")
    return sequences


def read_each(
    paths: list[str], like: Sequences, options: Namespace, console: Console, lead: str
) -> list[Sequences] | None:
    """Return the sequences of each file, in the kind of alphabet of `like`, or None if there is no file.

    Files are read apart, so that two logs which both have a case 1 stay two sequences.
    A path that is given twice counts once.
    """
    kind = like.alphabet.kind
    return [read_files([path], kind, options, console, lead) for path in dict.fromkeys(paths)] or None
