"""Reads the file of `scan --motifs` or `discover --known`."""

from argparse import Namespace

from automotif.cli.console import Console
from automotif.disk.files import check_destination
from automotif.formats.wording import counted
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix
from automotif.model.named_pattern import NamedPattern
from automotif.reading.source import STANDARD_INPUT, label_of


def read_motif_file(
    path: str, option: str, options: Namespace, console: Console
) -> list[Matrix | NamedPattern]:
    if path == STANDARD_INPUT and path in (*options.files, *options.control):
        raise InputError(f"standard input (-) can be read only once, not for {option} and for sequences too")
    for writer, destination in {"-o": options.output, "--report": options.report}.items():
        if destination is not None:
            check_destination(destination, [path], writer)
    # `discover` seldom needs the readers, and should not wait for them.
    from automotif.reading.motifs.files import read_motifs

    motifs = read_motifs(path)
    console.note(f"Read {counted(len(motifs), 'motif')} from {label_of(path)}.")
    return motifs
