"""Data as the page carries it, and how much of it fits."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from jinja2.utils import htmlsafe_json_dumps

Data: TypeAlias = dict[str, Any]


def as_json(value: object) -> str:
    """ASCII with no `<`, so it cannot end its script element, and its length is its size in bytes."""
    return htmlsafe_json_dumps(value, separators=(",", ":"))


def fitting(items: Iterable[Data], room: int) -> Iterator[Data]:
    """The first items, as many as take up `room` bytes in a list. Later ones are never made.

    >>> list(fitting([{"a": 1}, {"b": 2}, {"c": 3}], 20))
    [{'a': 1}, {'b': 2}]
    """
    for item in items:
        room -= len(as_json(item)) + 1
        if room < 0:
            return
        yield item
