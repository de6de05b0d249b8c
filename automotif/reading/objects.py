"""Sequences from Python values. Biopython and pandas objects are known without importing either."""

import io
import os
from collections.abc import ItemsView, Iterable, Mapping, Set
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Any, Literal, TypeAlias

import numpy as np

from automotif.model.errors import InputError
from automotif.model.sequences import Sequences
from automotif.reading.alphabets import AUTO, NUCLEIC, check_name
from automotif.reading.assembly import assemble
from automotif.reading.coding import TokenRows
from automotif.reading.hints import point_out_file_names, point_out_rows
from automotif.reading.messages import quoted
from automotif.reading.records import Records

_Form: TypeAlias = Literal["a string", "a Biopython sequence", "a list of tokens"]

_SOURCE = "the input"
_FOR_GROUPS = "use automotif.read(frame, column=..., group_by=...) on the whole table"
_BIOPYTHON_NO_ID = "<unknown id>"


def as_sequences(data: object, alphabet: str = AUTO) -> Sequences:
    """Return a collection of strings, token lists or Biopython sequences as `Sequences`.

    >>> sequences = as_sequences({"first": [3, 1, 4], "second": [1, 5]})
    >>> sequences.names, list(sequences)
    (('first', 'second'), [(3, 1, 4), (1, 5)])
    """
    check_name(alphabet)
    if isinstance(data, Sequences):
        return _converted(data, alphabet)
    _refuse_non_collection(data)
    names, entries = _named_entries(_without_spare_axis(data))
    form = _common_form(entries)
    if form == "a list of tokens":
        if alphabet != "tokens":
            point_out_rows(entries)
        return _from_tokens(names, token_lists(entries), alphabet)
    if form == "a string":
        if alphabet != "text":
            point_out_file_names(entries)
        return assemble([Records(_SOURCE, "text", names, entries)], alphabet)
    names = [name or _biopython_id(entry) for name, entry in zip(names, entries, strict=True)]
    texts = [_biopython_text(entry, number) for number, entry in enumerate(entries, 1)]
    return assemble([Records(_SOURCE, "molecule", names, texts)], alphabet)


def _converted(sequences: Sequences, alphabet: str) -> Sequences:
    old = sequences.alphabet
    if alphabet in (AUTO, old.kind) or (alphabet == NUCLEIC and old.is_nucleic):
        return sequences
    names = list(sequences.names)
    if old.kind == "tokens":
        rows = TokenRows.of([list(row) for row in sequences])
        return assemble(
            [Records(_SOURCE, "tokens", names, (), token_rows=rows, times=sequences.times)], alphabet
        )
    is_masked = alphabet not in ("text", "tokens") and any(str(symbol).islower() for symbol in old.unknown)
    content: Literal["protein", "text"] = "protein" if old.kind == "protein" else "text"
    records = Records(_SOURCE, content, names, list(map(str, sequences)), times=sequences.times)
    converted = assemble([records], alphabet, mask_lowercase=is_masked)
    gaps_removed = converted.gaps_removed or sequences.gaps_removed
    return replace(converted, gaps_removed=gaps_removed, regions=sequences.regions)


def _is_a(value: object, package: str, *class_names: str) -> bool:
    return any(
        base.__name__ in class_names and base.__module__.partition(".")[0] == package
        for base in type(value).__mro__
    )


def _is_biopython(value: object) -> bool:
    return _is_a(value, "Bio", "Seq", "MutableSeq", "SeqRecord")


def _refuse_non_collection(data: object) -> None:
    """Refuse values that can be iterated over, or look as if they could, but do not yield sequences."""
    if isinstance(data, str | bytes | bytearray):
        raise InputError(
            "expected a list of sequences, not a single string: put it in a list, "
            "or for a file use automotif.read(path)"
        )
    if isinstance(data, os.PathLike | io.IOBase):
        raise InputError("expected a list of sequences, not a file: use automotif.read(path)")
    if _is_biopython(data):
        raise InputError("expected a list of sequences, not a single one: put it in a list")
    if _is_table(data):
        raise InputError(
            "expected a list of sequences, not a table: pass one column, as in frame['name'], or for a log "
            "of events automotif.read(frame, column=..., group_by=..., order_by=...)"
        )
    if _is_a(data, "pandas", "GroupBy"):
        raise InputError(f"expected a list of sequences, not groups: {_FOR_GROUPS}")


def _is_table(value: object) -> bool:
    return hasattr(type(value), "columns") and hasattr(value, "shape")


def _without_spare_axis(data: object) -> object:
    """Flatten `frame[["seq"]].to_numpy()`, which is a column of sequences and not rows of one token."""
    if isinstance(data, np.ndarray) and data.shape[1:] == (1,) and not np.issubdtype(data.dtype, np.number):
        return list(data.flat)
    return data


def _named_entries(data: Any) -> tuple[list[str], list[Any]]:
    if isinstance(data, Mapping):
        data = data.items()
    if isinstance(data, ItemsView):
        pairs = list(data)
        return [str(name) for name, _ in pairs], [entry for _, entry in pairs]
    if _is_a(data, "pandas", "Series"):
        is_numbered = data.index.equals(type(data)(range(len(data))).index)
        return ["" if is_numbered else str(label) for label in data.index], data.tolist()
    try:
        iterator = iter(data)
    except TypeError:
        raise InputError(f"expected a list of sequences, not {type(data).__name__}") from None
    # The order of a set changes from run to run, and the numbers of its sequences would with it.
    entries = sorted(iterator, key=repr) if isinstance(data, set | frozenset) else list(iterator)
    return [""] * len(entries), entries


def _common_form(entries: list[Any]) -> _Form:
    if not entries:
        raise InputError("there are no sequences")
    forms: dict[type, _Form] = {}
    first = _form(entries[0], 1)
    for number, entry in enumerate(entries, 1):
        if type(entry) not in forms:
            forms[type(entry)] = _form(entry, number)
        if forms[type(entry)] != first:
            raise InputError(f"sequence 1 is {first}, but sequence {number} is {forms[type(entry)]}")
    return first


def _form(entry: object, number: int) -> _Form:
    if isinstance(entry, str):
        return "a string"
    if _is_biopython(entry):
        return "a Biopython sequence"
    if entry is None or (isinstance(entry, float) and np.isnan(entry)) or _is_a(entry, "pandas", "NAType"):
        raise InputError(f"sequence {number} is missing ({entry}): drop it first")
    if isinstance(entry, os.PathLike):
        raise InputError(f"sequence {number} is a path: for files use automotif.read(*paths)")
    if _is_table(entry):
        raise InputError(f"sequence {number} is a table: pass one column of each, or {_FOR_GROUPS}")
    if isinstance(entry, bytes | bytearray):
        raise InputError(f"sequence {number} is bytes: decode it first")
    if isinstance(entry, Set | Mapping | Sequences) or not isinstance(entry, Iterable):
        raise InputError(
            f"sequence {number} is of type {type(entry).__name__}, but must be a string or a list of tokens"
        )
    return "a list of tokens"


def _biopython_id(entry: object) -> str:
    name = getattr(entry, "id", None)
    return "" if name in (None, _BIOPYTHON_NO_ID) else str(name)


def _biopython_text(entry: object, number: int) -> str:
    sequence: Any = getattr(entry, "seq", entry)
    if sequence is None or not getattr(sequence, "defined", True):
        raise InputError(f"sequence {number} is a Biopython record whose letters are not defined")
    return str(sequence)


def token_lists(entries: list[Any]) -> list[list[Any]]:
    """Return lists of plain `str`, or of plain `int`, whatever numpy or an enum made of the tokens."""
    rows = [np.atleast_1d(row).tolist() if isinstance(row, np.ndarray) else list(row) for row in entries]
    types = set(map(type, chain.from_iterable(rows)))
    if all(map(_is_integer_type, types)):
        return rows if types == {int} else [list(map(int, row)) for row in rows]
    if all(issubclass(kind, str) for kind in types) and all(map(all, rows)):
        return rows if types == {str} else [list(map(str.__str__, row)) for row in rows]
    raise InputError(_token_fault(rows))


def _is_integer_type(kind: type) -> bool:
    return kind is not bool and issubclass(kind, Integral)


def _token_fault(rows: list[list[Any]]) -> str:
    for number, row in enumerate(rows, 1):
        for token in row:
            if not isinstance(token, str) and not _is_integer_type(type(token)):
                return f"sequence {number} holds {quoted(repr(token))}: a token is a string or an integer"
            if token == "":
                return f"sequence {number} holds an empty string as a token"
    return "the tokens mix strings and integers: make them all one or the other"


def _from_tokens(names: list[str], rows: list[list[Any]], alphabet: str) -> Sequences:
    if not any(rows):
        raise InputError("all the sequences are empty")
    return assemble([Records(_SOURCE, "tokens", names, (), token_rows=TokenRows.of(rows))], alphabet)
