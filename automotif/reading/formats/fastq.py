"""FASTQ, by Biopython. The qualities are checked for length, and then dropped."""

import re
from collections.abc import Iterator
from io import StringIO

from automotif.model.errors import InputError
from automotif.model.printable import printable
from automotif.reading.formats.lines import check_text_above, first_line_above
from automotif.reading.messages import at_line
from automotif.reading.names import first_word
from automotif.reading.records import Records

_TITLE_START = re.compile(r"(?m)^[^\S\n]*@")
_RECORD = r"@(.*)\n(?:[A-Za-z.*-]*+[ \t]*+\n)++\+(?:\1)?[ \t]*(?:\n|\Z)"
_BROKEN_OR_LONG_RECORD = r"@\S.*\n+(?:[ACGTUNacgtun]{4,}[ \t]*(?:\n\+|\n?\Z)|[ACGTUNacgtun]{20})"


class _CountedLines(StringIO):
    """Biopython does not say on which line it is."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._lines: Iterator[str] = iter(text.removesuffix("\n").split("\n"))
        self.number = 0

    def __next__(self) -> str:  # type: ignore[override]
        line = next(self._lines)
        self.number += 1
        return line.rstrip() + "\n"

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        return next(self, "")


def is_fastq(head: str, alphabet: str) -> bool:
    first = _TITLE_START.search(head)
    if first is None:
        return False
    may_be_broken = alphabet != "text" and not first_line_above(head, first.start())
    rest = head[first.end() - 1 :]
    return bool(re.match(_RECORD, rest) or (may_be_broken and re.match(_BROKEN_OR_LONG_RECORD, rest)))


def parse(text: str, source: str) -> Records:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    start = next(_TITLE_START.finditer(text)).end() - 1
    check_text_above(text, start, source, "FASTQ record")
    skipped = text.count("\n", 0, start)
    stream = _CountedLines(text[start:])
    names, texts, lines = [], [], []
    title_line = skipped + 1
    try:
        for title, letters, _ in FastqGeneralIterator(stream):
            names.append(first_word(title))
            texts.append(letters)
            lines.append(title_line + 1)
            # The parser has read the next title by now.
            title_line = skipped + stream.number
    except ValueError as error:
        raise InputError(
            f"{at_line(source, title_line)}: this FASTQ record is damaged or cut short: "
            f"{printable(str(error)[:200])}"
        ) from None
    return Records(source, "molecule", names, texts, lines)
