"""The public reader."""

import os

from automotif.model.errors import InputError
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.sequences import Sequences
from automotif.reading.alphabets import AUTO, check_name
from automotif.reading.assembly import assemble
from automotif.reading.decoding import decode
from automotif.reading.formats.detection import parse
from automotif.reading.records import Records
from automotif.reading.source import STANDARD_INPUT, Loader, label_of


def read(
    *paths: str | os.PathLike[str],
    alphabet: str = AUTO,
    column: str | None = None,
    mask_lowercase: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Sequences:
    """Read the sequences of one or more files, in order. The path `-` is standard input.

    The content tells the format (plain lines, FASTA, FASTQ, GenBank, EMBL, UniProt or SPMF), the
    compression and the encoding. For CSV and TSV, `column` names the column that holds the
    sequences. `alphabet` is auto, text, dna, rna, protein or tokens. With `mask_lowercase`,
    lower-case letters of DNA, RNA or protein match nothing; otherwise case does not matter there.

    Raises `InputError` for what cannot be read with confidence, and `LimitError` past
    `limits.max_input` bytes.

    >>> read("examples/crp.fa")
    <Sequences: 18 of dna, 1,890 symbols>
    """
    check_name(alphabet)
    if column is not None and (not isinstance(column, str) or not column.strip()):
        raise InputError(f"--column takes the name of a column, not {column!r}")
    loader = Loader(limits.max_input)
    inputs = [_records(path, loader, alphabet, column) for path in _checked(paths)]
    return assemble(inputs, alphabet, mask_lowercase=mask_lowercase)


def _checked(paths: tuple[str | os.PathLike[str], ...]) -> list[str]:
    if not paths:
        raise InputError("name at least one file to read")
    for path in paths:
        if not isinstance(path, str | bytes | os.PathLike):
            raise InputError(f"read takes paths, each as an argument of its own, not {type(path).__name__}")
    names = list(map(os.fsdecode, paths))
    if names.count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can be read only once")
    return names


def _records(path: str, loader: Loader, alphabet: str, column: str | None) -> Records:
    source = label_of(path)
    text = decode(loader.load(path), source)
    if not text or text.isspace():
        raise InputError(f"{source} is empty: it has no sequences")
    records = parse(text, source, alphabet, column)
    if not records.texts:
        raise InputError(f"{source} has no sequences")
    return records
