"""The order of a log's rows, by numbers as numbers and by dates as dates.

A column may have several interpretations, as `3/1/2026` has. It is refused only if their orders differ.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, product

import numpy as np

from automotif.model.arrays import Ints, sort_order
from automotif.reading.messages import quoted
from automotif.reading.spans import Spans
from automotif.reading.tables.cell_shapes import (
    CellError,
    CellShape,
    Interpretation,
    cell_error,
    shapes_of,
    text_at,
)
from automotif.reading.tables.dates import (
    date_interpretations,
    is_date,
    stated_instants,
    stated_interpretation,
)
from automotif.reading.tables.header_sniffer import MISSING
from automotif.reading.tables.numbers import is_number, number_interpretations

_NO_VALUE = "has no value for --order-by"
_PACKED_DATE = "00000000"


def row_order(
    groups: Ints, columns: Sequence[Spans | Interpretation], time_format: str | None, *, has_semicolons: bool
) -> tuple[Ints, list[list[Interpretation]]]:
    """Return the rows sorted by group and then by each column, and the interpretations of each column.

    Raise `CellError` if there is no one order.
    """
    stated = _fitted_by(time_format, columns) if time_format else []
    choices = [
        _interpretations(column, time_format if index in stated else None, has_semicolons)
        for index, column in enumerate(columns)
    ]
    first, *others = product(*choices)

    def order_of(readings: Sequence[Interpretation]) -> Ints:
        return sort_order([groups, *chain.from_iterable(reading.keys for reading in readings)])

    order = order_of(first)
    for other in others:
        other_order = order_of(other)
        if len(differing := np.flatnonzero(order != other_order)):
            index = next(index for index, reading in enumerate(other) if reading is not first[index])
            cells, at = columns[index], differing[0]
            assert isinstance(cells, Spans)
            rival = quoted(text_at(cells, int(other_order[at])))
            raise cell_error(
                cells,
                order[at],
                f"which comes before {rival} if {first[index].condition}, "
                f"but after it if {other[index].condition}; {first[index].advice}",
            )
    return order, choices


def _fitted_by(time_format: str, columns: Sequence[Spans | Interpretation]) -> list[int]:
    """Return the columns of --time-format: those whose first cell fits it, or else the first of text."""
    texts = {index: column for index, column in enumerate(columns) if isinstance(column, Spans)}
    fitting = []
    for index, cells in texts.items():
        top = Spans.of([text_at(cells, 0)])
        with suppress(CellError):
            stated_instants(top, list(shapes_of(top)), time_format)
            fitting.append(index)
    return fitting or list(texts)[:1]


def _interpretations(
    column: Spans | Interpretation, time_format: str | None, has_semicolons: bool
) -> list[Interpretation]:
    if not isinstance(column, Spans):
        if column.keys[0].min() < 0:
            raise CellError(int(column.keys[0].argmin()), _NO_VALUE)
        return [column]
    shapes = _checked_shapes(column, time_format)
    if time_format:
        return [stated_interpretation(column, shapes, time_format)]
    numbers = list(filter(is_number, shapes))
    if len(numbers) == len(shapes):
        return number_interpretations(column, shapes, has_semicolons=has_semicolons)
    for shape in numbers:
        if shape.text != _PACKED_DATE:
            raise cell_error(column, shape.rows[0], "which is a number, but other rows have dates")
    return date_interpretations(column, shapes)


def _checked_shapes(cells: Spans, time_format: str | None) -> list[CellShape]:
    shapes = []
    for shape in shapes_of(cells):
        if not shape.text or shape.text in MISSING:
            raise CellError(int(shape.rows[0]), _NO_VALUE)
        if not (time_format or is_number(shape) or is_date(shape)):
            raise cell_error(
                cells,
                shape.rows[0],
                "which is neither a number nor a date such as 2026-01-31 09:30; "
                "for another kind of date, give --time-format",
            )
        shapes.append(shape)
    return shapes
