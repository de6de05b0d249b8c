"""How to tell a table from prose with commas, when no `--column` says which it is."""

import re
from collections import Counter
from typing import NamedTuple

from automotif.model.errors import InputError
from automotif.reading.alphabets import AUTO, MOLECULES
from automotif.reading.formats.fasta import is_sequence_line
from automotif.reading.formats.rows import SEPARATORS, Row, sample_rows
from automotif.reading.formats.table import plain_name
from automotif.reading.messages import first_few, warn

_SAMPLE_LINES = 60
_SEQUENCE_HEADINGS = frozenset({"seq", "seqs", "sequence", "sequences", "dna", "rna", "protein", "peptide"})
_USUAL_HEADINGS = _SEQUENCE_HEADINGS | {"id", "name", "text", "label", "tokens", "events"}
_TABLE_FILE = r"(?i)\.[ct]sv(?:\.(?:gz|bz2|xz))?\Z"


class _Grid(NamedTuple):
    """Rows of equal length. Whether the first is a header remains to be seen."""

    separator: str
    first: Row
    others: list[Row]

    @property
    def has_sure_header(self) -> bool:
        names = list(map(plain_name, self.first.cells))
        if not _USUAL_HEADINGS.isdisjoint(names) and all(len(cell.split()) <= 3 for cell in self.first.cells):
            return True
        columns = zip(self.first.cells, *(row.cells for row in self.others), strict=True)
        return self.has_likely_header and any(
            not _is_value(top) and all(map(_is_value, below)) for top, *below in columns
        )

    @property
    def has_likely_header(self) -> bool:
        names = list(filter(None, self.first.cells))
        are_names = all(re.search(r"\w", name) and len(name.split()) <= 4 for name in names)
        return are_names and len(set(names)) == len(names) and any(re.search(r"[^\W\d]\w", n) for n in names)


def refuse_table(head: str, source: str, alphabet: str) -> None:
    """Refuse what has a header row, and warn of what only has the shape of a table."""
    grid = _widest_grid(head)
    is_named_as_table = re.search(_TABLE_FILE, source) is not None
    if grid is None:
        if alphabet == AUTO or alphabet in MOLECULES:
            _refuse_single_column(head, source, is_named_as_table and alphabet == AUTO)
        return
    # Prose has a space after its commas. Tokens and groups of letters may well have tabs between them.
    is_tight = re.search(rf"[{grid.separator}][^\s{grid.separator}]", head) is not None
    is_layout = grid.separator == "\t" and alphabet != AUTO
    is_sure = grid.has_sure_header or (is_named_as_table and not is_layout)
    is_likely = is_tight and not is_layout
    if alphabet == "text":
        if grid.has_sure_header:
            warn(f"{source} looks like a table, but whole lines are read; --column would pick one column")
    elif is_sure or (is_likely and grid.has_likely_header and alphabet != "tokens"):
        raise InputError(_refusal(source, grid.first.cells))
    elif is_likely and grid.first.line == 1:
        warn(
            f"every line of {source} has {grid.separator!r} in it, which is read as part of the sequence; "
            "a table needs a header row and --column, and tokens need spaces and --alphabet tokens"
        )


def _refusal(source: str, headings: list[str]) -> str:
    return (
        f"{source} looks like a table with the header {first_few(list(filter(None, headings)), 8)}: "
        "name the column of sequences with --column, or give --alphabet text to take whole lines"
    )


def _widest_grid(head: str) -> _Grid | None:
    grids = [_grid(head, separator) for separator in SEPARATORS if separator in head]
    return max(filter(None, grids), key=lambda grid: len(grid.first.cells) * len(grid.others), default=None)


def _grid(head: str, separator: str) -> _Grid | None:
    rows = [row for row in sample_rows(head, separator, _SAMPLE_LINES) if not row.cells[0].startswith("# ")]
    split = [row for row in rows if len(row.cells) > 1 and row.filled > 1]
    if not split:
        return None
    # Reversed, so that the rows of data win a tie with a title.
    [(width, _)] = Counter(len(row.cells) for row in reversed(split)).most_common(1)
    first, *others = (row for row in split if len(row.cells) == width)
    grid = _Grid(separator, first, others)
    if others and len(others) + 1 >= 0.8 * len(rows):
        return grid
    # Titles, ragged rows and very long cells spoil the shape, but leave the header.
    for row in split[:3]:
        if not _SEQUENCE_HEADINGS.isdisjoint(map(plain_name, row.cells)):
            return _Grid(separator, row, [])
    below = sum(row.line > first.line for row in rows)
    return grid if others and len(others) >= 0.8 * below and grid.has_sure_header else None


def _is_value(cell: str) -> bool:
    return re.fullmatch(r"[-+]?[0-9][0-9.,]*|(?i:[ACGTUN]{4,})|[A-Z]{10,}", cell) is not None


def _refuse_single_column(head: str, source: str, is_named_as_table: bool) -> None:
    first, *others = [line.strip(' \t",;') for line in head.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    others = list(filter(None, others))
    heads_sequences = plain_name(first) in _USUAL_HEADINGS and others and all(map(is_sequence_line, others))
    if heads_sequences or (is_named_as_table and not _is_value(first)):
        raise InputError(_refusal(source, [first]))
