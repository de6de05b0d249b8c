"""TRANSFAC's matrices: records of keyed lines, with a numbered row for each column under the line P0."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from automotif.model.matrix import Matrix
from automotif.reading.formats.text_file import Line
from automotif.reading.motifs.lines import (
    LineError,
    as_counts,
    columns_in,
    records,
    refuse_any,
    standard_letters,
)

_HEADING = r"P[O0]\s+[A-Z]\s+[A-Z]\s"


def is_transfac(lines: Sequence[Line]) -> bool:
    return len(records(lines, _HEADING)) > 1


def read_transfac(lines: Sequence[Line]) -> Iterator[Matrix]:
    for record in records(lines, "//"):
        head, *found = records(record, _HEADING)
        if not found:
            refuse_any(head, r"AC\s|[0-9]+\s", "this record lacks the line P0, which heads a matrix")
            continue
        if len(found) > 1:
            raise LineError(found[1][0][0], "a second matrix starts before // has ended the first")
        (number, heading), *rest = found[0]
        rows = list(takewhile(lambda line: line[1][0].isdigit(), rest))
        if not rows or rows[-1] == lines[-1]:
            raise LineError(found[0][len(rows)][0], "the matrix is cut short: it needs rows, then XX or //")
        refuse_any(rest[len(rows) :], r"[0-9]+(\s+[0-9.]+){4}", "the line above cuts this row off its matrix")
        order = "".join(heading.split()[1:])
        letters = standard_letters(number, order)
        counts = columns_in(list(_without_labels(rows)), len(letters))[:, [*map(order.index, letters)]]
        yield Matrix(_name(record), letters, [as_counts(counts)])


def _without_labels(rows: Sequence[Line]) -> Iterator[Line]:
    """Drop each row's number, which may count from 0 or 1, and the consensus letter that may end it."""
    first = 1 if rows[0][1].split()[0].strip("0") else 0
    for position, (number, text) in enumerate(rows, first):
        label, *words = text.split()
        if label.lstrip("0") != str(position).lstrip("0"):
            raise LineError(number, f"row {position} should stand here")
        yield number, " ".join(words[:-1] if words and words[-1].isalpha() else words)


def _name(record: Sequence[Line]) -> str:
    """Return the accession and the factor's name, as far as the record has them."""
    fields = {text[:2]: text[2:].strip() for _, text in record if re.match(r"(AC|ID|NA)\s", text)}
    names = [fields[key] for key in ("AC", "ID", "NA") if key in fields]
    return " ".join(dict.fromkeys(names[:1] + names[-1:]))
