"""Writes many rows of text at once from columns of numbers. Python would take longer than the search.

A row is a list of fields. Each field has a fixed text, followed by cells that are either written as numbers
or looked up in a list of texts. A kernel copies the UTF-8 bytes of those into one buffer.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, offsets_of, sorted_set
from automotif.native.arrays import I64, U8, uninitialized
from automotif.native.kernel import kernel

_BYTES_AT_ONCE = 1 << 22
"""The kernel fills a buffer of this size in each call. A larger one takes more memory and fewer calls."""
_MOST_DIGITS = 19
_STEPS_PER_CELL = 8
"""A cell counts as so many steps of work when it is decided whether to compile the kernel."""
_DENSE = 64
"""Making a text costs about as much as looking at so many cells to see whether it is needed."""
_SPARSE = 8
"""Values that reach this many times their number are too thinly spread to be counted off in a table."""

_NUMBERS = -1
_SLACK = 3
"""A copy may read and write so many bytes beyond its end."""
_ZERO = ord("0")
_NOT_NEGATIVE = (1 << 62) - 1
"""Masking with it changes nothing, but spares the compiler its care for negative numbers."""


class Field(NamedTuple):
    before: str
    cells: Ints | None = None
    """The field has one value for each line, or a row of them. A negative value is left out."""
    texts: Sequence[str] | None = None
    """The values index these texts. Without texts, they are written as numbers."""
    between: str = ""


class _PackedStrings(NamedTuple):
    """String `i` is `data[first[i] : first[i + 1]]`, in UTF-8."""

    data: U8
    first: I64


class _PackedFields(NamedTuple):
    """Field `i` has text `2 * i` before it, and text `2 * i + 1` between its cells."""

    cells: I64
    """The matrices of all fields lie end to end. A negative cell is left out."""
    first_cell: I64
    width: I64
    first_text: I64
    """A field's cells index the texts from this one on. If it is `_NUMBERS`, they are written as numbers."""


def text_field(before: str, cells: Ints, text_of: Callable[[int], str], between: str = "") -> Field:
    """Return a field that writes `text_of(value)` for each cell.

    `text_of` may be asked for smaller values too.
    """
    top = int(cells.max(initial=-1))
    if top * _DENSE < cells.size:
        return Field(before, cells, list(map(text_of, range(top + 1))), between)
    if top > _SPARSE * cells.size:
        used = sorted_set(cells[cells >= 0])
        numbers = np.where(cells < 0, -1, used.searchsorted(cells))
    else:
        # The last entry is the one that -1 finds.
        number = np.zeros(top + 2, np.int64)
        number[cells] = 1
        used = np.flatnonzero(number[:-1])
        number[used], number[-1] = np.arange(len(used)), -1
        numbers = number[cells]
    return Field(before, numbers, list(map(text_of, used.tolist())), between)


def format_rows(count: int, fields: Sequence[Field]) -> str:
    r"""Return `count` rows, each made of all the fields.

    >>> numbers, words = np.array([[7, 12], [0, -1]]), np.array([1, 0])
    >>> format_rows(2, [Field("", words, ["a", "é"]), Field(": ", numbers, between="+"), Field("\n")])
    'é: 7+12\na: 0\n'
    """
    if not count:
        return ""
    strings = [text for field in fields for text in (field.before, field.between)]
    first_text = []
    for field in fields:
        first_text.append(_NUMBERS if field.texts is None else len(strings))
        strings += field.texts or ()
    texts = _encoded(strings)
    width = np.array([0 if field.cells is None else field.cells.size // count for field in fields])
    first_cell = offsets_of(width * count)
    cells = uninitialized(first_cell[-1], np.int64)
    longest, sizes = _SLACK, np.diff(texts.first)
    for index, (field, base) in enumerate(zip(fields, first_text, strict=True)):
        if field.cells is not None:
            cells[first_cell[index] : first_cell[index + 1]].reshape(field.cells.shape)[...] = field.cells
        cell = _MOST_DIGITS if field.texts is None else sizes[base : base + len(field.texts)].max(initial=0)
        longest += int(sizes[2 * index] + width[index] * (sizes[2 * index + 1] + cell))

    layout = _PackedFields(cells, first_cell, width, np.array(first_text))
    out = uninitialized(min(count * longest, longest + _BYTES_AT_ONCE), np.uint8)
    write = _write_rows.for_steps(_STEPS_PER_CELL * len(cells))
    pieces, row = [], 0
    while row < count:
        row, used = write(layout, texts, row, count, longest, out)
        pieces.append(str(out[:used].data, "utf-8", "surrogatepass"))
    return "".join(pieces)


def _encoded(strings: list[str]) -> _PackedStrings:
    joined = "".join(strings)
    data = joined.encode("utf-8", "surrogatepass")
    parts = (
        strings if len(data) == len(joined) else [each.encode("utf-8", "surrogatepass") for each in strings]
    )
    return _PackedStrings(
        np.frombuffer(data + bytes(_SLACK), np.uint8),
        offsets_of(np.fromiter(map(len, parts), np.int64, len(parts))),
    )


@kernel("formats")
def _write_rows(
    fields: _PackedFields, texts: _PackedStrings, row: int, rows: int, longest: int, out: U8
) -> tuple[int, int]:
    """Write from `row` on, while `longest` bytes still fit. Return the next row and the bytes used."""
    used = 0
    while row < rows and used + longest <= len(out):
        for field in range(len(fields.width)):
            used = _copy(texts, 2 * field, out, used)
            width, base, is_first = fields.width[field], fields.first_text[field], True
            start = fields.first_cell[field] + row * width
            for cell in fields.cells[start : start + width]:
                if cell >= 0:
                    if not is_first:
                        used = _copy(texts, 2 * field + 1, out, used)
                    used = (
                        _digits(cell, out, used) if base == _NUMBERS else _copy(texts, base + cell, out, used)
                    )
                    is_first = False
        row += 1
    return row, used


def _copy(texts: _PackedStrings, text: int, out: U8, used: int) -> int:
    """Copy a text and return its end. Four bytes compile to one move, so most texts take one step."""
    data, start, size = texts.data, texts.first[text], texts.first[text + 1] - texts.first[text]
    done = 0
    while done < size:
        at, to = (start + done) & _NOT_NEGATIVE, (used + done) & _NOT_NEGATIVE
        out[to], out[to + 1], out[to + 2], out[to + 3] = data[at], data[at + 1], data[at + 2], data[at + 3]
        done += 4
    return int(used + size)


def _digits(number: int, out: U8, used: int) -> int:
    end, rest = used + 1, number & _NOT_NEGATIVE
    while rest >= 10:
        end, rest = end + 1, rest // 10
    at, rest = end, number & _NOT_NEGATIVE
    while at > used:
        at -= 1
        out[at & _NOT_NEGATIVE], rest = _ZERO + rest % 10, (rest & _NOT_NEGATIVE) // 10
    return end
