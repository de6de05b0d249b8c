"""What the formats of matrices share: records of numbered lines, and rows of numbers."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from automotif.model.alphabet import STANDARD_LETTERS
from automotif.model.arrays import Floats
from automotif.model.matrix import ASSUMED_SITES, shares_of
from automotif.reading.formats.text_file import Line
from automotif.reading.messages import quoted

_SHARES_MAY_MISS = 0.05
"""Shares that were rounded for printing still add up to 1 within this."""


class LineError(Exception):
    """Its arguments are the number of a line, and what is wrong there."""


def records(lines: Sequence[Line], first_line: str) -> list[Sequence[Line]]:
    """Cut the lines before each one that matches. Those above the first match come first, even if none."""
    matches = re.compile(first_line).match
    starts = [index for index, (_, text) in enumerate(lines) if matches(text)]
    return [lines[start:stop] for start, stop in pairwise([0, *starts, len(lines)])]


def refuse_any(lines: Sequence[Line], pattern: str, reason: str) -> None:
    for number, text in lines:
        if re.match(pattern, text):
            raise LineError(number, reason)


def standard_letters(number: int, letters: str) -> str:
    if (standard := "".join(sorted(letters))) not in STANDARD_LETTERS.values():
        raise LineError(number, f"the letters {quoted(letters)} are not those of DNA, RNA or protein")
    return standard


def are_shares(columns: Floats) -> bool:
    return bool((abs(columns.sum(axis=-1) - 1) <= _SHARES_MAY_MISS).all())


def as_counts(columns: Floats) -> Floats:
    return ASSUMED_SITES * shares_of(columns) if are_shares(columns) else columns


def shares_in(rows: Sequence[Line], letters: int) -> Floats:
    columns = columns_in(rows, letters)
    if not are_shares(columns):
        worst = abs(columns.sum(axis=1) - 1).argmax()
        raise LineError(
            rows[worst][0], f"the shares of this row add up to {columns[worst].sum():g}, not to 1"
        )
    return shares_of(columns)


def columns_in(rows: Sequence[Line], letters: int) -> Floats:
    """Return the numbers of lines that each hold one column of the motif."""
    cells = [numbers_in(*line) for line in rows]
    for (number, _), row in zip(rows, cells, strict=True):
        if len(row) != letters:
            raise LineError(number, f"this row needs {letters} numbers, one a letter, but has {len(row)}")
        if not any(row):
            raise LineError(number, "this row has only zeros")
    return np.array(cells)


def numbers_in(number: int, text: str) -> list[float]:
    return [number_in(number, word) for word in text.split()]


def number_in(number: int, word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise LineError(number, f"{quoted(word)} is not a number")
    if value < 0:
        raise LineError(number, f"{word} is negative: a matrix must hold counts or shares, not scores")
    return value
