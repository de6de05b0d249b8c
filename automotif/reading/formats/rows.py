"""The rows of separated values, by the `csv` module."""

from typing import NamedTuple

from automotif.model.errors import InputError
from automotif.reading.messages import at_line

# Tab is first so that it wins a tie: a table of one column is then not split at its commas.
SEPARATORS = "\t,;|"


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def width(self) -> int:
        """The number of cells, without the empty ones at the end."""
        return max((index for index, cell in enumerate(self.cells, 1) if cell), default=0)


def sample_rows(head: str, separator: str, count: int) -> list[Row]:
    """The first rows of what may be no table at all."""
    lines = head.split("\n", count)[:count]
    try:
        return _rows(lines, separator, source="")
    except InputError:
        # Line by line, a stray quote cannot swallow the rows below it.
        alone = (_rows([line], separator, source=None) for line in lines)
        return [Row(number, rows[0].cells) for number, rows in enumerate(alone, 1) if rows]


def all_rows(text: str, separator: str, source: str, first_line: int) -> list[Row]:
    lines = text.split("\n")
    # A title may have a stray quote, so it is kept from the parser.
    lines[: first_line - 1] = [""] * (first_line - 1)
    if separator != "\t":
        return _rows(lines, separator, source)
    # Spreadsheets quote the cells of a TSV file, and most other programs do not.
    try:
        rows = _rows(lines, separator, source)
        if not any("\t" in cell and "\n" in cell for row in rows for cell in row.cells):
            return rows
    except InputError:
        pass
    return _rows(lines, separator, source, has_quotes=False)


def _rows(lines: list[str], separator: str, source: str | None, *, has_quotes: bool = True) -> list[Row]:
    """The rows that are not empty. Given a source to blame, bad quoting is an error."""
    import csv

    reader = csv.reader(
        (line.rstrip(" ") + "\n" for line in lines),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=source is not None,
    )
    rows, line = [], 1
    # The default limit on a cell is shorter than many a sequence. It is global, so it is put back.
    usual_limit = csv.field_size_limit(2**31 - 1)
    try:
        for raw_cells in reader:
            if any(cells := list(map(str.strip, raw_cells))):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{at_line(str(source), line)}: a quoted cell does not end with its quote") from None
    finally:
        csv.field_size_limit(usual_limit)
    return rows
