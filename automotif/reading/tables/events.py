"""Event logs: each row is an event, and the events of one group are a sequence of tokens."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from automotif.model.arrays import Ints, Mask, offsets_of
from automotif.model.errors import InputError
from automotif.model.times import NO_TIMES, Times
from automotif.reading.coding import TokenRows
from automotif.reading.labels import Labelled
from automotif.reading.messages import quoted, warn
from automotif.reading.records import Records
from automotif.reading.request import Request
from automotif.reading.spans import Numbered, Spans, merged
from automotif.reading.tables.cell_shapes import (
    CellError,
    Interpretation,
)
from automotif.reading.tables.columns import InputTable, chosen_columns, label_cells
from automotif.reading.tables.event_times import tied_share, times_of
from automotif.reading.tables.missing import without_missing_labels
from automotif.reading.tables.ordering import row_order


def event_records(tables: Sequence[InputTable], request: Request) -> Records:
    """Return one sequence for each group, in order of appearance. A group may go on in the next table."""
    log = _Log(tables, request)
    [events], ids = log.labels("--column"), log.labels("--group-by")
    kept = ~np.logical_or.reduce([column.among([""]) for column in (events, *ids)])
    if not kept.any():
        raise InputError(f"{log.source} has no row with both an event (--column) and a group (--group-by)")
    if not kept.all():
        count = np.count_nonzero(~kept)
        warn(f"{log.place(int(kept.argmin()))}: skipped rows without an event or a group ({count:,} in all)")
    owners = reduce(_paired, ids)
    events, ids = events.only(kept), [column.only(kept) for column in ids]
    groups = _by_first_row(owners.only(kept))
    sizes = np.bincount(groups.codes)
    order, times = log.order(groups.codes, sizes, kept)
    names = list(map(str, groups.values))
    if sizes.max() == 1:
        warn(f"every group in {log.source} is a single event; --group-by takes a column whose ids repeat")
    _point_out_near_duplicates(events.values, "events", log.source)
    for column in ids:
        _point_out_near_duplicates(column.values, "groups", log.source)
    rows = TokenRows(Numbered(events.values, events.codes[order]), sizes)
    return Records(
        log.source, "tokens", names, (), token_rows=rows, times=times, labelled=log.labelled(owners, groups)
    )


class _Log:
    """The rows of the tables, one after the other."""

    def __init__(self, tables: Sequence[InputTable], request: Request) -> None:
        self._tables, self._request = tables, request
        self._columns = [chosen_columns(table, request) for table in tables]
        self._firsts = offsets_of(np.array(list(map(len, tables))))
        self.source = tables[0].source if len(tables) == 1 else "the input"
        if any(event in others[: len(request.group_by)] for event, *others in self._columns):
            raise InputError(
                "--column and --group-by name the same column, but an event is not its own group"
            )

    def place(self, row: int) -> str:
        index = int(np.searchsorted(self._firsts, row, "right")) - 1
        return self._tables[index].place(row - int(self._firsts[index]))

    def labels(self, option: str) -> list[Numbered]:
        """Return the columns that the option names, with an empty string for what is missing."""
        is_text = self._tables[0].separator is not None
        columns = [
            merged([table.cells(index) if is_text else table.values(index) for table, index in parts])
            for parts in self._parts(option)
        ]
        return [without_missing_labels(each, self.place) for each in columns] if is_text else columns

    def labelled(self, owners: Numbered, groups: Numbered) -> Labelled | None:
        """Return which groups have the value of --label in any row, even in one without an event."""
        if self._request.label is None:
            return None
        cells = merged([label_cells(*part) for part in self._parts("--label")[0]])
        having = set(owners.only(cells.among([self._request.label.value])).values)
        return Labelled(np.array([group in having for group in groups.values]), cells.values)

    def order(self, groups: Ints, sizes: Ints, kept: Mask) -> tuple[Ints, Times]:
        """Return the order of the kept rows, by their groups and then by --order-by, and their times."""
        time_format = self._request.time_format
        columns: list[Spans | Interpretation] = []
        for parts in self._parts("--order-by"):
            keys = [table.keys(index, integers_as_text=time_format is not None) for table, index in parts]
            # Only a DataFrame has ranks, and several of those have been made one table.
            if isinstance(ranks := keys[0], Spans):
                columns.append(_joined([part for part in keys if isinstance(part, Spans)]).only(kept))
            else:
                columns.append(ranks.only(kept))
        has_semicolons = any(table.separator == ";" for table in self._tables)

        def place(row: int) -> str:
            return self.place(int(np.flatnonzero(kept)[row]))

        try:
            order, choices = row_order(groups, columns, time_format, has_semicolons=has_semicolons)
        except CellError as error:
            row, complaint = error.args
            raise InputError(f"{place(row)} {complaint}") from None
        if not choices:
            return order, NO_TIMES
        ties = tied_share([readings[0] for readings in choices], order, groups)
        return order, replace(times_of(choices, order, sizes, place), tied=ties)

    def _parts(self, option: str) -> list[list[tuple[InputTable, int]]]:
        """Return the tables and the index in each, for every column that the option names."""
        return [
            [(table, indices[at]) for table, indices in zip(self._tables, self._columns, strict=True)]
            for at, (asker, _) in enumerate(self._request.columns)
            if asker == option
        ]


def _paired(left: Numbered, right: Numbered) -> Numbered:
    """Return one group for each pair of ids that occurs, named as in `user/session`."""
    count = len(right.values)
    pairs, codes = np.unique(left.codes.astype(np.int64) * count + right.codes, return_inverse=True)
    return Numbered(
        [f"{left.values[pair // count]}/{right.values[pair % count]}" for pair in pairs.tolist()], codes
    )


def _joined(parts: list[Spans]) -> Spans:
    if len(parts) == 1:
        return parts[0]
    shifts = offsets_of(np.array([len(part.data) for part in parts]))
    starts = np.concatenate([part.starts + shift for part, shift in zip(parts, shifts, strict=False)])
    lengths = np.concatenate([part.stops - part.starts for part in parts])
    return Spans(b"".join(part.data for part in parts), starts, starts + lengths)


def _by_first_row(groups: Numbered) -> Numbered:
    first_rows = np.full(len(groups.values), len(groups.codes))
    np.minimum.at(first_rows, groups.codes, np.arange(len(groups.codes)))
    order = np.argsort(first_rows)
    ranks = np.argsort(order).astype(groups.codes.dtype)
    return Numbered([groups.values[code] for code in order.tolist()], ranks[groups.codes])


def _point_out_near_duplicates(values: list[Any], what: str, source: str) -> None:
    """Warn of names that differ only in case, spacing or a final dot.

    Single letters are codes, and are exempt.
    """
    texts = list(map(str, values))
    folded = unicodedata.normalize("NFKC", "\0".join(texts)).casefold()
    bare = [text.strip().rstrip(".") for text in " ".join(folded.split()).split("\0")]
    seen: dict[str, str] = {}
    for key, text in zip(bare, texts, strict=False) if len(set(bare)) < len(bare) else ():
        if len(key) > 1 and seen.setdefault(key, text) != text:
            warn(f"in {source}, {quoted(seen[key])} and {quoted(text)} are read as two {what}")
            return
