"""Matrices under > and a name. JASPAR has a row for each base, and HOMER one for each column."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from automotif.model.alphabet import DNA_LETTERS, RNA_LETTERS
from automotif.model.matrix import ASSUMED_SITES, Matrix
from automotif.reading.formats.text_file import Line
from automotif.reading.messages import quoted
from automotif.reading.motifs.lines import (
    LineError,
    are_shares,
    as_counts,
    columns_in,
    numbers_in,
    records,
    shares_in,
)

_ROW = r"(?:[ACGTUacgtu][\s|:\[]+|\[\s*)?-?[0-9.]+\s+-?[0-9.]+(?:\s+-?[0-9.]|\s*\]|$)"
_HOMER_HEADING = r">[A-Za-z]+\t([^\t]+)\t-?[0-9]"
"""It has a consensus, the name and a threshold."""
_BASES = len(DNA_LETTERS)


def is_jaspar_or_homer(lines: Sequence[Line]) -> bool:
    return any(re.match(_ROW, text) for _, text in lines[:3])


def read_jaspar_or_homer(lines: Sequence[Line]) -> Iterator[Matrix]:
    for record in filter(None, records(lines, ">")):
        number, heading = record[0]
        name, rows = (" ".join(heading[1:].split()), record[1:]) if heading.startswith(">") else ("", record)
        if not rows:
            raise LineError(number, f"the matrix {quoted(name)} has no rows")
        if homer := re.match(_HOMER_HEADING, heading):
            yield Matrix(homer[1], DNA_LETTERS, [ASSUMED_SITES * shares_in(rows, _BASES)])
        elif _is_a_row_a_column(rows):
            yield Matrix(name, DNA_LETTERS, [as_counts(columns_in(rows, _BASES))])
        else:
            yield _jaspar(number, name, rows)


def _is_a_row_a_column(rows: Sequence[Line]) -> bool:
    """Four rows of four numbers can be read either way. They are JASPAR's unless each adds up to 1."""
    if not re.fullmatch(r"-?[0-9.]\S*(\s+\S+){3}", rows[0][1]):
        return False
    return len(rows) != _BASES or are_shares(columns_in(rows[:1], _BASES))


def _jaspar(number: int, name: str, rows: Sequence[Line]) -> Matrix:
    order = "".join(text[0].upper() for _, text in rows if text[0].isalpha()) or DNA_LETTERS
    letters = "".join(sorted(order))
    if len(rows) != _BASES or letters not in (DNA_LETTERS, RNA_LETTERS):
        raise LineError(number, f"the matrix {quoted(name)} needs one row for each of A, C, G and T")
    cells = [numbers_in(at, re.sub(r"^[A-Za-z]\s*[|:]?|[\[\]]", " ", text)) for at, text in rows]
    for (at, text), row in zip(rows, cells, strict=True):
        if text.count("[") != text.count("]") or not row:
            raise LineError(at, "this row is cut short")
        if len(row) != len(cells[0]):
            raise LineError(at, f"the first row has {len(cells[0])} numbers, but this one has {len(row)}")
    counts = np.array([cells[order.index(letter)] for letter in letters]).T
    if not counts.any(axis=1).all():
        raise LineError(number, f"column {counts.any(axis=1).argmin() + 1} of {quoted(name)} has only zeros")
    return Matrix(name, letters, [as_counts(counts)])
