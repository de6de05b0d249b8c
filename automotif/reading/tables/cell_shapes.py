"""Cells by their shape, which is their text with 0 for every digit.

A million dates have only a few shapes. So a pattern is matched once for each shape, and the digits that
it finds are then read from all those cells at once.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from automotif.model.arrays import Ints, Mask, offsets_of
from automotif.reading.messages import quoted
from automotif.reading.spans import Spans
from automotif.reading.tables.quoting import HIDDEN_SEPARATOR

MOST_DIGITS = 18

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


class CellError(Exception):
    """Its arguments are a row, and what to say of it."""


class CellTimes(NamedTuple):
    """The cells as seconds or as plain numbers: each is `whole + fraction / 10 ** decimals`."""

    wholes: Ints
    fractions: Ints
    decimals: int
    kind: Literal["number", "date", "yearless", "clock"]
    """A clock is a time of day or a duration."""

    def only(self, rows: Ints) -> "CellTimes":
        return self._replace(wholes=self.wholes[rows], fractions=self.fractions[rows])


class Interpretation(NamedTuple):
    """One way to understand all the cells of a column."""

    keys: Sequence[Ints]
    """These columns of integers sort as the cells do."""
    condition: str = ""
    """This says what the interpretation assumes, in words that can follow "if"."""
    advice: str = ""
    """This says how the user can rule out the other interpretations."""
    time: CellTimes | None = None
    """This is None for cells that have an order and no distance."""

    def only(self, kept: Mask) -> "Interpretation":
        return self._replace(keys=[key[kept] for key in self.keys], time=self.time and self.time.only(kept))


class CellShape(NamedTuple):
    text: str
    """The shape is without the cell's padding and quotes."""
    rows: Ints
    data: Ints
    starts: Ints
    """The text of each of the rows begins at this place in `data`."""

    def digits(self, match: re.Match[str], group: str, count: int | None = None) -> Ints:
        """Return the number that the digits of a group spell, or the first `count` digits of a fraction."""
        places = [place for place in range(*match.span(group)) if self.text[place] == "0"][:count]
        number: Ints = np.zeros(len(self.rows), np.int64 if len(places) > 9 or count else np.int32)
        for place in places:
            number *= 10
            number += self.data[len(self.text[:place].encode()) :][self.starts] - ord("0")
        if count:
            number *= 10 ** (count - len(places))
        return number


def shapes_of(cells: Spans) -> Iterator[CellShape]:
    """Yield the shapes of the cells, in the order of their first rows."""
    texts, codes = cells._replace(data=cells.data.translate(_ZEROS)).numbered()
    rows, bounds = np.argsort(codes, kind="stable"), offsets_of(np.bincount(codes))
    data = np.frombuffer(cells.data, np.uint8)
    for code in np.argsort(rows[bounds[:-1]]).tolist():
        text, its_rows = bare(texts[code]), rows[bounds[code] : bounds[code + 1]]
        padding = texts[code][: texts[code].replace(HIDDEN_SEPARATOR, ",").index(text)]
        yield CellShape(text, its_rows, data, cells.starts[its_rows] + len(padding.encode()))


def text_at(cells: Spans, row: int) -> str:
    return bare(cells.only(slice(row, row + 1)).strings()[0])


def cell_error(cells: Spans, row: int, complaint: str) -> CellError:
    text = text_at(cells, int(row))
    return CellError(int(row), f"has {quoted(text)} for --order-by, {complaint}")


def bare(cell: str) -> str:
    """Return the cell without its padding and quotes."""
    return cell.strip().strip('"').strip().replace(HIDDEN_SEPARATOR, ",")
