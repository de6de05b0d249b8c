"""The table of input formats, which are tried in turn. Plain lines are what is left when none fits.

A format is a module with a function `read`. That returns the file's `Records`, returns None if the file is in
another format, or raises `InputError` if the file is in this format but cannot be read. Every run calls these
functions, so each begins with a cheap test, and imports a large library only after that test.
"""

import re
from collections.abc import Callable

from automotif.model.errors import InputError
from automotif.reading.alphabets import AUTO
from automotif.reading.formats import (
    clustal,
    fasta,
    fastq,
    flat_files,
    lists,
    msf,
    nexus,
    phylip,
    spmf,
    stockholm,
    table,
    unsupported,
)
from automotif.reading.formats.text_file import TextFile
from automotif.reading.records import Records
from automotif.reading.request import Request

_XML_LEAD = 256
_XES_START = (
    rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+|\w+:)?log(?:\s+[\w:.]+\s*=|\s*[>\[/]|\s+[A-Z])"
)

# The first that fits wins, so a format comes before those that it could pass for.
FORMATS: tuple[Callable[[TextFile], Records | None], ...] = (
    stockholm.read,
    nexus.read,
    msf.read,
    phylip.read,
    clustal.read,
    lists.read,
    unsupported.refuse,
    fastq.read,
    flat_files.read,
    fasta.read,
    spmf.read,
    table.read,
)


def parse(file: TextFile) -> Records:
    for read in FORMATS:
        if records := read(file):
            return records
    fasta.point_out_headers(file.text, file.source)
    return file.as_plain_lines()


def is_xes(head: bytes, request: Request) -> bool:
    """Tell whether these first bytes begin XES. It is told apart before it is decoded, as it is streamed."""
    if request.takes_lines_as_they_are or b"<" not in head[:_XML_LEAD]:
        return False
    # Without its zeros, the markup of UTF-16 is ASCII too.
    return re.match(_XES_START, head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")) is not None


def has_records(file: TextFile) -> bool:
    """Tell whether the file is FASTA, FASTQ or a flat file, which have neither rows nor places."""
    return file.head.startswith(">") or fastq.is_fastq(file.head, AUTO) or flat_files.is_flat_file(file.head)


def refuse_as_log(file: TextFile) -> None:
    if has_records(file):
        raise InputError(
            f"--group-by is for a table with one row an event, but {file.source} holds sequences"
        )
