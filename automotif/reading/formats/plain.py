"""One sequence a line."""

from automotif.reading.records import Records


def parse(text: str, source: str) -> Records:
    # Not `splitlines`, which also breaks at form feeds and the like.
    lines = list(map(str.rstrip, text.split("\n")))
    numbers = [number for number, line in enumerate(lines, 1) if line]
    return Records(source, "text", [""] * len(numbers), list(filter(None, lines)), numbers)
