"""Binary formats, which are known by their first bytes and refused by name."""

import re

from automotif.model.errors import InputError
from automotif.reading.source import STANDARD_INPUT, label_of

_BINARY_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office file; unpack it, or save it as CSV or text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it through zstdcat",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it",
    b"BAM\x01": "a BAM file; convert it to FASTA",
    b"\x43\x27\x41\x1a": "a 2bit file; convert it to FASTA",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
}
_TAR_MAGIC = slice(257, 263)
_TABLES = (
    (rb"PAR1\x15", "a Parquet file", "read_parquet"),
    (rb"ARROW1\0\0", "a Feather file", "read_feather"),
    (rb"(?s)PK\x03\x04.*xl/(?:workbook|worksheets/|_rels/|theme/)", "an Excel file", "read_excel"),
    (rb"(?s)PK\x03\x04.*opendocument\.spreadsheet", "an OpenDocument spreadsheet", "read_excel"),
    (rb"\xd0\xcf\x11\xe0", "an Excel file, or an old Word file", "read_excel"),
)
"""pandas reads these, each with the function named."""


def refuse_binary_format(data: bytes, source: str) -> None:
    """Raise `InputError` if the file is in one of the formats."""
    refusal = f"{source} is an unsupported binary file: it is"
    for pattern, name, reader in _TABLES if data.startswith((b"P", b"ARROW", b"\xd0")) else ():
        if re.match(pattern, data):
            path = "FILE" if source == label_of(STANDARD_INPUT) else source
            raise InputError(
                f"{refusal} {name}; save it as CSV, or in Python give automotif.read "
                f"the DataFrame of pandas.{reader}({path!r})"
            )
    for magic, description in _BINARY_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"{refusal} {description}")
    if data[_TAR_MAGIC] in (b"ustar\0", b"ustar ") and b"\0" in data[: _TAR_MAGIC.start]:
        raise InputError(f"{refusal} a tar archive; unpack it")
