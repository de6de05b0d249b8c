"""The public reader."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from automotif.model.errors import InputError
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.options import whole_number
from automotif.model.sequences import Sequences, subset
from automotif.reading.alphabets import AUTO, NUCLEIC
from automotif.reading.assembly import assemble_kept
from automotif.reading.decoding import decode
from automotif.reading.formats.detection import has_records, is_xes, parse, refuse_as_log
from automotif.reading.formats.text_file import TextFile
from automotif.reading.labels import are_input, parse_label
from automotif.reading.records import Records
from automotif.reading.request import Request, columns_of
from automotif.reading.source import STANDARD_INPUT, Loader, label_of, whole

if TYPE_CHECKING:
    from pandas import DataFrame

    from automotif.reading.tables.delimited import DelimitedTable

LEAST_LARGE_FASTA = 1 << 24
"""From this many bytes on, it pays to load compiled code for FASTA."""


def read(
    *paths: "str | os.PathLike[str] | DataFrame",
    alphabet: str = AUTO,
    column: str | int | None = None,
    group_by: str | int | Sequence[str | int] | None = None,
    order_by: str | int | Sequence[str | int] | None = None,
    time_format: str | None = None,
    label: str | None = None,
    genome: str | os.PathLike[str] | None = None,
    width: int | None = None,
    mask_lowercase: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Sequences:
    """Read the sequences of one or more files, or pandas DataFrames, in order. `-` is standard input.

    The content tells the format (plain lines, FASTA, FASTQ, GenBank, EMBL, UniProt, an alignment,
    SPMF or XES), the compression and the encoding. `alphabet` is auto, text, dna, rna, protein or tokens.
    With `mask_lowercase`, lower-case letters of DNA, RNA or protein match nothing; otherwise case
    does not matter there.

    In a table, `column` holds the sequences. With `group_by` it holds events, and those of each
    group are one sequence of tokens, in the order of the numbers or dates in `order_by`, or else of
    the rows. Each of the three is a heading, or a number from 1. `group_by` and `order_by` also take
    a list of them, such as `["day", "time"]`. `time_format` is a format of `strptime`, for dates that
    are spelled in an unusual or ambiguous way.

    `label="outcome=failed"` keeps the sequences of a table or a log that have this value in any row, and
    `"outcome!=failed"` keeps the others, which serve as their control.

    With `genome`, a FASTA file, the files hold places: BED, narrowPeak or lines such as `chr1:101-300`.
    Each is read on its strand. `width` takes so many bases around each summit, or else each middle.

    Raises `InputError` for what cannot be read with confidence, and `LimitError` past
    `limits.max_input` bytes.

    >>> read("examples/crp.fa")
    <Sequences: 18 of dna, 1,890 symbols>
    >>> read("examples/orders.csv", column="step", group_by="order", order_by="when")[0]
    ('browse', 'add to cart', 'pay', 'ship')
    """
    if not isinstance(genome, str | os.PathLike | None):
        raise InputError(f"genome takes the path of a FASTA file, not {type(genome).__name__}")
    request = Request(
        alphabet,
        column,
        columns_of(group_by),
        columns_of(order_by),
        time_format=time_format,
        label=parse_label(label),
        genome=None if genome is None else os.fsdecode(genome),
        width=None if width is None else whole_number("--width", width, 1),
    )
    return read_groups(request, paths, mask_lowercase=mask_lowercase, limits=limits)[0]


def read_groups(
    request: Request, sources: Sequence[Any], *, mask_lowercase: bool, limits: Limits
) -> tuple[Sequences, Sequences | None]:
    """Return the sequences that the request's label chooses, and the others. Without one, all and None."""
    if sources and all(map(_is_frame, sources)):
        from automotif.reading.tables.dataframes import frame_records

        if request.genome is not None:
            raise InputError("genome= takes its places from a file: save the DataFrame as BED")
        inputs = [frame_records(sources, request)]
    else:
        inputs = _files(_checked(sources), Loader(limits.max_input), request)
    for records in inputs:
        if not records.names:
            raise InputError(f"{records.source} has no sequences")
        if request.label is not None and records.labelled is None:
            raise InputError(f"--label is for a table or XES, but {records.source} has no columns")
    sequences, is_kept = assemble_kept(inputs, request.alphabet, mask_lowercase=mask_lowercase)
    if request.label is None:
        return sequences, None
    is_input = are_input(request.label, [each.labelled for each in inputs if each.labelled], is_kept)
    return subset(sequences, np.flatnonzero(is_input)), subset(sequences, np.flatnonzero(~is_input))


def _is_frame(source: object) -> bool:
    return any(
        base.__name__ == "DataFrame" and base.__module__.startswith("pandas") for base in type(source).__mro__
    )


def _files(paths: list[str], loader: Loader, request: Request) -> list[Records]:
    opened = [_large_fasta(path, loader, request) or _opened(path, loader, request) for path in paths]
    inputs = [each for each in opened if isinstance(each, Records)]
    if tables := [each for each in opened if not isinstance(each, Records)]:
        from automotif.reading.tables.events import event_records

        inputs.append(event_records(tables, request))
    return inputs


def _opened(path: str, loader: Loader, request: Request) -> "Records | DelimitedTable":
    """Return the records of a file, or the table of a log, whose groups may go on in the next file."""
    source, (head, pieces) = label_of(path), loader.stream(path)
    if is_xes(head, request):
        from automotif.reading.formats import xes

        return xes.read(pieces, source, request)
    request.check_without_defaults()
    file = TextFile(decode(whole(pieces), source), source, request)
    if not file.text or file.text.isspace():
        raise InputError(f"{source} is empty: it has no {'places' if request.genome else 'sequences'}")
    if request.group_by:
        from automotif.reading.tables.delimited import DelimitedTable

        refuse_as_log(file)
        return DelimitedTable.of(file)
    if request.genome is not None and not has_records(file):
        from automotif.reading.formats import places

        return places.read(file, loader)
    return parse(file)


def _large_fasta(path: str, loader: Loader, request: Request) -> Records | None:
    """Return the records of a large FASTA file by the shortcut, or None, and then nothing counts as read."""
    # A stream cannot be read twice, nor by several threads.
    is_stream = path == STANDARD_INPUT or path.startswith("/dev/")
    if (
        is_stream
        or request.group_by
        or request.order_by
        or request.alphabet not in (AUTO, NUCLEIC, "dna", "rna")
    ):
        return None
    try:
        file = Path(path)
        if (
            not file.is_file()
            or (size := file.stat().st_size) < LEAST_LARGE_FASTA
            or not loader.has_room(size)
        ):
            return None
        with file.open("rb") as stream:
            start = stream.read(4)
        # PIR has a semicolon there.
        if not start.startswith(b">") or start.endswith(b";"):
            return None
        from automotif.reading.large_fasta import read_large_fasta

        usual = cache(lambda: cast(Records, _opened(path, Loader(size), request)))
        records = read_large_fasta(file, size, label_of(path), request.threads, usual)
    except OSError:
        return None
    if records is not None:
        loader.count(size, records.source)
    return records


def _checked(paths: Sequence[Any]) -> list[str]:
    if not paths:
        raise InputError("name at least one file to read")
    for path in paths:
        if _is_frame(path):
            raise InputError("read takes files or DataFrames, but not both at once")
        if hasattr(path, "to_pandas"):
            raise InputError("read takes the DataFrames of pandas: convert this one with .to_pandas()")
        if not isinstance(path, str | bytes | os.PathLike):
            raise InputError(
                f"read takes paths or DataFrames, each as an argument of its own, not {type(path).__name__}"
            )
    names = list(map(os.fsdecode, paths))
    if names.count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can be read only once")
    return names
