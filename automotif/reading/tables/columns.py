"""One column of a table as sequences, whether the table is a file or a DataFrame."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from automotif.reading.formats.lists import are_lists, records_of_lists
from automotif.reading.labels import Labelled
from automotif.reading.messages import quoted
from automotif.reading.records import Records
from automotif.reading.request import Request
from automotif.reading.spans import Numbered, Spans
from automotif.reading.tables.cell_shapes import Interpretation
from automotif.reading.tables.dialect import column_index
from automotif.reading.tables.header_sniffer import column_type, plain_name

_NAME_COLUMNS = (
    "id",
    "name",
    "identifier",
    "accession",
    "entry",
    "gene",
    r"(?:seq|sequence|gene|protein)(?:id|name)",
)
_ID_HEADING = r"id$|user|session|case|order|customer|client|patient|visit|trace|student|account"
_MOST_WORDS_IN_AN_EVENT = 5
_MOST_COLUMNS_TRIED = 20
_SAMPLE_SIZE = 200


class InputTable(Protocol):
    source: str
    header_place: str
    separator: str | None
    """This stands between the cells of a file. A DataFrame has none."""
    headings: list[str]
    """Each column has one. They are empty where there is no header."""

    def __len__(self) -> int: ...
    @property
    def lines(self) -> Sequence[int] | None: ...
    def place(self, row: int) -> str: ...
    def row_names(self) -> list[str] | None: ...

    def cells(self, index: int) -> Numbered:
        """Return a column as text."""

    def values(self, index: int) -> Numbered:
        """Return a column as strings, or as integers if it has that type. Missing values are empty."""

    def keys(self, index: int, *, integers_as_text: bool = False) -> Spans | Interpretation:
        """Return a column to order by: as text, or else as ranks, with -1 for what is missing."""


def chosen_columns(table: InputTable, request: Request) -> list[int]:
    """Return the indices of the columns that --column, --group-by, --order-by and --label name, in turn."""
    return [column_index(table.headings, *named, table.header_place) for named in request.columns]


def with_labels(records: Records, table: InputTable, request: Request) -> Records:
    """Return the records of a table that has a row for each, with what --label says of them."""
    if request.label is None:
        return records
    cells = label_cells(table, chosen_columns(table, request)[-1])
    return replace(records, labelled=Labelled(cells.among([request.label.value]), cells.values))


def label_cells(table: InputTable, index: int) -> Numbered:
    """Return a column as text, in which `NA` is a value like any other and a DataFrame's 1.0 is `1`."""
    values, codes = table.values(index) if table.separator is None else table.cells(index)
    return Numbered([str(value).strip() for value in values], codes)


def column_records(table: InputTable, index: int, request: Request) -> Records:
    names = names_of(table, index)
    values, codes = table.values(index)
    cells = Numbered(list(map(str, values)), codes)
    heading = plain_name(table.headings[index])
    records = Records(table.source, "anything", names, cells.entries(), table.lines, heading=heading)
    if request.alphabet != "text" and are_lists(records.texts):
        return records_of_lists(records)
    return replace(records, advice=_advice_on_events(table, index, cells))


def names_of(table: InputTable, sequence_index: int) -> list[str]:
    others = [index for index in range(len(table.headings)) if index != sequence_index]
    plain = {index: plain_name(table.headings[index]) for index in others}
    named = [index for pattern in _NAME_COLUMNS for index in others if re.fullmatch(pattern, plain[index])]
    if not any(table.headings):
        named = [index for index in others if any(table.cells(index).values)][:1] if sequence_index else []
    names = table.cells(named[0]).entries() if named else table.row_names()
    return [""] * len(table) if names is None else list(map(str.strip, names))


def _advice_on_events(table: InputTable, index: int, cells: Numbered) -> str | None:
    """Return a hint at --group-by if the cells are single events and another column has ids that repeat."""
    most_words = max((len(cell.split()) for cell in cells.values[:_SAMPLE_SIZE]), default=0)
    do_repeat = len(cells.values) <= 0.75 * len(table)
    if most_words > (_MOST_WORDS_IN_AN_EVENT if do_repeat else 1):
        return None
    others = [other for other in range(len(table.headings)) if other != index]
    called_ids = [other for other in others if re.search(_ID_HEADING, plain_name(table.headings[other]))]
    for other in [*called_ids, *(other for other in others if other not in called_ids)][:_MOST_COLUMNS_TRIED]:
        ids = table.cells(other)
        sample = list(filter(None, ids.values[:_SAMPLE_SIZE]))
        # Beside cells that all differ, a column of words is more likely their class than their owner.
        are_ids = other in called_ids or (do_repeat and len(sample) > 1) or _are_codes(sample)
        filled = np.count_nonzero(~ids.among([""]))
        if are_ids and len(ids.values) <= 0.75 * filled and column_type(sample) != "date":
            return (
                f"each row of {table.source} is read as a sequence of its own; if the rows are events, "
                f"give --group-by {quoted(table.headings[other]) if table.headings[other] else other + 1}"
            )
    return None


def _are_codes(cells: list[str]) -> bool:
    return len(cells) > 1 and all(re.fullmatch(r"[A-Za-z_-]+[0-9]+|[0-9]{2,}", cell) for cell in cells)
