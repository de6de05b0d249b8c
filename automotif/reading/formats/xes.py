"""XES, the XML format of event logs (IEEE 1849). A trace is a sequence, and an attribute is a column.

The file passes through expat in pieces, and only the attributes that are asked for are kept.
"""

import unicodedata
from array import array
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from xml.parsers import expat

import numpy as np

from automotif.model.arrays import Ints
from automotif.model.errors import InputError
from automotif.reading.assembly import unique_names
from automotif.reading.messages import at_line, first_few, quoted, warn
from automotif.reading.records import Records
from automotif.reading.request import Request
from automotif.reading.spans import PADDING, Numbered, Spans, merged
from automotif.reading.tables.events import event_records

_NAME, _TIME = "concept:name", "time:timestamp"
_OF_TRACE = "case:"
"""A trace's attribute has this prefix as a column, as in pm4py."""
_TRACE = _OF_TRACE + _NAME
_PARENTS = {"trace": "log", "event": "trace"}
_KEYS_NAMED = 12


def read(pieces: Iterable[bytes], source: str, request: Request) -> Records:
    wanted = replace(
        request,
        column=_NAME if request.column is None else request.column,
        group_by=request.group_by or (_TRACE,),
        order_by=request.order_by or (_TIME,),
    )
    table = XesTable(source, [key for _, key in wanted.columns])
    table.parse(pieces)
    if not request.order_by and (untimed := np.flatnonzero(table.lengths(_TIME) == 0)).size:
        wanted = replace(wanted, order_by=(), time_format=None)
        if len(untimed) < len(table):
            warn(
                f"{table.place(int(untimed[0]))}: the event has no {_TIME}, so all keep the order of the file"
            )
    for option, key in wanted.columns:
        if key != _TRACE and not table.lengths(key).any():
            raise InputError(
                f"no event or trace of {source} has the attribute {quoted(key)} for {option}; "
                f"the first event has {first_few(table.first_keys, _KEYS_NAMED) or 'none'}"
            )
    return event_records([table], wanted)


class XesTable:
    """An `InputTable` with a row for each event. What an event lacks, it takes from its trace."""

    separator: str | None = None

    def __init__(self, source: str, keys: list[str]) -> None:
        self.source = self.header_place = source
        self.headings = list(dict.fromkeys(keys))
        self.first_keys: list[str] = []
        self.lines = array("q")
        self._columns = {key: (bytearray(), array("q", [0])) for key in self.headings if key != _TRACE}
        """Each has its cells end to end, and their offsets."""
        self._trace_names: list[str] = []
        self._trace_sizes: list[int] = []

    def parse(self, pieces: Iterable[bytes]) -> None:
        parser = expat.ParserCreate()
        events: list[dict[str, str]] = []
        # Each open element has its tag and attributes. An attribute goes to its parent alone.
        opened: list[tuple[str, dict[str, str]]] = [("", {})]

        def refuse(fault: str) -> InputError:
            return InputError(f"{at_line(self.source, parser.CurrentLineNumber)}: {fault}")

        def start(tag: str, attributes: dict[str, str]) -> None:
            if "key" in attributes:
                opened[-1][1][attributes["key"]], tag = attributes.get("value", ""), "attribute"
            elif (tag := tag.rpartition(":")[2]) in _PARENTS and opened[-1][0] != _PARENTS[tag]:
                raise refuse(f"this {tag} is not directly inside a {_PARENTS[tag]}")
            opened.append((tag, {}))
            if tag == "event":
                events.append(opened[-1][1])
                self.lines.append(parser.CurrentLineNumber)

        def end(_: str) -> None:
            tag, own = opened.pop()
            if tag == "trace":
                self._add_trace(own, events)
                events.clear()

        def declare(*_: object) -> None:
            raise refuse("XES has no DOCTYPE, and entities are never expanded; remove the declaration")

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.StartDoctypeDeclHandler = declare
        is_at_end = False
        try:
            for piece in pieces:
                parser.Parse(piece)
            is_at_end = True
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            fault = (
                "the file is cut short" if is_at_end and len(opened) > 1 else expat.ErrorString(error.code)
            )
            raise refuse(f"the XML is damaged: {fault}") from None
        except InputError:
            raise
        except (ValueError, LookupError):
            raise refuse("its encoding is unsupported; save it as UTF-8") from None
        if not len(self):
            raise InputError(f"{self.source} is XML with a <log>, but has no trace with an event, as XES has")
        if empty := self._trace_sizes.count(0):
            warn(f"skipped the traces of {self.source} that have no event ({empty:,} in all)")

    def _add_trace(self, trace: dict[str, str], events: list[dict[str, str]]) -> None:
        self._trace_names.append(trace.get(_NAME, "").strip())
        self._trace_sizes.append(len(events))
        if events and not self.first_keys:
            self.first_keys = [*events[0], *(_OF_TRACE + key for key in trace)]
        for key, (data, offsets) in self._columns.items():
            inherited = "" if key in (_NAME, _TIME) else trace.get(key.removeprefix(_OF_TRACE), "")
            for event in events:
                data += event.get(key, inherited).strip().encode()
                offsets.append(len(data))

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        return at_line(self.source, self.lines[row])

    def row_names(self) -> None:
        return None

    def lengths(self, key: str) -> Ints:
        return np.diff(self._columns[key][1])

    def cells(self, index: int) -> Numbered:
        if self.headings[index] != _TRACE:
            texts, codes = self.keys(index).numbered()
            return merged([Numbered([unicodedata.normalize("NFC", text) for text in texts], codes)])
        # Two traces are two sequences, whatever their names.
        names = list(unique_names(self._trace_names, range(1, len(self._trace_names) + 1)))
        sizes = np.array(self._trace_sizes)
        kept = list(compress(names, self._trace_sizes))
        return Numbered(kept, np.repeat(np.arange(len(kept)), sizes[sizes > 0]))

    values = cells

    def keys(self, index: int, *, integers_as_text: bool = False) -> Spans:
        if self.headings[index] == _TRACE:
            return Spans.of(self.cells(index).entries())
        data, offsets = self._columns[self.headings[index]]
        bounds = np.frombuffer(offsets, np.int64)
        return Spans(bytes(data + PADDING), bounds[:-1], bounds[1:])
