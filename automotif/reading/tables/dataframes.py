"""A pandas DataFrame as a table. This module, and so pandas, is imported only when one is passed."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from automotif.model.errors import InputError
from automotif.model.times import MOST_TICKS
from automotif.reading.coding import TokenRows
from automotif.reading.messages import first_few, quoted
from automotif.reading.objects import token_lists
from automotif.reading.records import Records
from automotif.reading.request import Request
from automotif.reading.spans import Numbered, Spans, merged
from automotif.reading.tables.cell_shapes import MOST_DIGITS, CellTimes, Interpretation
from automotif.reading.tables.columns import chosen_columns, column_records, names_of, with_labels
from automotif.reading.tables.events import event_records

_LISTS = (list, tuple, np.ndarray)
_DECIMALS = {"s": 0, "ms": 3, "us": 6, "ns": 9}


def frame_records(frames: Sequence[pd.DataFrame], request: Request) -> Records:
    table = FrameTable(frames[0] if len(frames) == 1 else pd.concat(frames))
    if not len(table):
        raise InputError(f"{table.source} is empty: it has no sequences")
    request.check_without_defaults()
    if request.column is None:
        if len(frames[0].columns) != 1:
            raise InputError(f"give column= to choose among the DataFrame's {first_few(table.headings, 12)}")
        request = replace(request, column=table.headings[0] or 1)
    if request.group_by:
        return event_records([table], request)
    index = chosen_columns(table, request)[0]
    if (lists := table.lists(index)) is None:
        records = column_records(table, index, request)
    else:
        records = Records(table.source, "tokens", names_of(table, index), (), token_rows=TokenRows.of(lists))
    return with_labels(records, table, request)


class FrameTable:
    """A DataFrame as an `InputTable`. The levels of its index that have names count as further columns."""

    source = header_place = "the DataFrame"
    separator: str | None = None
    lines = None

    def __init__(self, frame: pd.DataFrame) -> None:
        self._index = frame.index
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        self.headings = [str(name).strip() for name in (*frame.columns, *levels)]
        self._columns: list[Any] = [column for _, column in frame.items()]
        self._columns += [
            pd.Series(frame.index.get_level_values(frame.index.names.index(name))) for name in levels
        ]

    def __len__(self) -> int:
        return len(self._index)

    def place(self, row: int) -> str:
        return f"{self.source}, row {quoted(str(self._index[row]))}"

    def row_names(self) -> list[str] | None:
        return None if self._index.equals(pd.RangeIndex(len(self))) else list(map(str, self._index))

    def lists(self, index: int) -> list[list[Any]] | None:
        """Return the column as lists of tokens, if it holds such."""
        column = self._columns[index]
        if column.dtype.kind != "O" or not any(isinstance(cell, _LISTS) for cell in column):
            return None
        cells: list[Any] = [[] if lacks else cell for cell, lacks in zip(column, column.isna(), strict=True)]
        for row, cell in enumerate(cells):
            if not isinstance(cell, _LISTS):
                raise InputError(f"{self.place(row)}: {quoted(str(cell))} is no list, as other cells are")
        return token_lists(cells)

    def cells(self, index: int) -> Numbered:
        return _as_text(self._numbered(self._columns[index].map(str, na_action="ignore")))

    def values(self, index: int) -> Numbered:
        try:
            values, codes = self._numbered(self._columns[index])
        except TypeError:
            heading = quoted(self.headings[index])
            raise InputError(f"{heading} holds lists or the like, but in a log a cell is one value") from None
        # A missing value turns a column of integers into floats.
        if all(_is_whole(value) for value in values if value != ""):
            return Numbered([value if value == "" else int(value) for value in values], codes)
        return _as_text(Numbered(values, codes))

    def keys(self, index: int, *, integers_as_text: bool = False) -> Spans | Interpretation:
        column = self._columns[index]
        kinds = "bfmM" if integers_as_text else "biufmM"
        if column.dtype.kind in kinds or getattr(column.dtype, "ordered", False):
            ranks, distinct = pd.factorize(column, sort=True)
            time = _times(distinct) if len(distinct) else None
            return Interpretation([ranks], time=time and time.only(ranks))
        cells = self.cells(index)
        return Spans.of(cells.values).only(cells.codes)

    @staticmethod
    def _numbered(column: Any) -> Numbered:
        codes, distinct = pd.factorize(column)
        values = [*distinct.tolist(), *[""] * bool((codes < 0).any())]
        return Numbered(values, codes % len(values))


def _times(values: Any) -> CellTimes | None:
    """Return dates, durations or numbers exactly. A float keeps only the decimals that it can hold."""
    kind = values.dtype.kind
    if kind in "mM":
        index: Any = pd.DatetimeIndex(values) if kind == "M" else pd.TimedeltaIndex(values)
        decimals = _DECIMALS[index.unit]
        wholes, fractions = np.divmod(index.asi8, 10**decimals)
        return CellTimes(wholes, fractions, decimals, "date" if kind == "M" else "clock")
    if kind not in "iuf" or (largest := max(-float(values[0]), float(values[-1]))) >= MOST_TICKS // 2:
        return None
    numbers, decimals = values.to_numpy(), 0
    if kind == "f":
        precision = 2.0 ** (np.finfo(numbers.dtype).nmant - 1)
        decimals = int(np.clip(np.log10(precision / (largest or 1)), 0, MOST_DIGITS))
        numbers = np.round(numbers.astype(np.float64) * 10.0**decimals)
    wholes, fractions = np.divmod(numbers.astype(np.int64), 10**decimals)
    return CellTimes(wholes, fractions, decimals, "number")


def _as_text(cells: Numbered) -> Numbered:
    return merged([Numbered(list(map(str, cells.values)), cells.codes)])


def _is_whole(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0
