"""SPMF's sequence format: -1 ends an itemset, and -2 a sequence."""

import re
from itertools import islice

from automotif.model.errors import InputError
from automotif.reading.messages import at_line
from automotif.reading.records import Records

_METADATA = ("@", "#", "%")
_SAMPLE_LINES = 20


def is_spmf(text: str) -> bool:
    if "-2" not in text:
        return False
    lines = (match[0] for match in re.finditer(r"(?m)^[ \t]*[^\s@#%].*", text))
    rows = [line.split() for line in islice(lines, _SAMPLE_LINES)]
    # Other negative numbers show a series of measurements that happens to end in -2.
    if any(re.fullmatch(r"-[0-9]+", token) for token in set().union(*rows) - {"-1", "-2"}):
        return False
    complete = sum(row[-1] == "-2" and "-1" in row for row in rows)
    return complete > 0 and 2 * complete >= len(rows)


def parse(text: str, source: str) -> Records:
    texts, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        tokens = line.split()
        if tokens and not tokens[0].startswith(_METADATA):
            texts.append(" ".join(_items(tokens, at_line(source, number))))
            lines.append(number)
    return Records(source, "tokens", [""] * len(texts), texts, lines)


def _items(tokens: list[str], place: str) -> list[str]:
    if tokens[-1] != "-2" or tokens.count("-2") > 1:
        raise InputError(f"{place}: a line of an SPMF file must have one -2, at its end")
    items, ends = tokens[:-1:2], tokens[1:-1:2]
    if "-1" in items or ends.count("-1") < len(ends):
        raise InputError(f"{place}: an itemset has several items or none; only single items are supported")
    return items
