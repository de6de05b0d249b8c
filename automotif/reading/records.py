"""What every format is read into before an alphabet is chosen."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

from automotif.model.regions import Regions
from automotif.model.times import NO_TIMES, Times
from automotif.reading.coding import TokenRows
from automotif.reading.labels import Labelled
from automotif.reading.letters import GAPS, Letters
from automotif.reading.messages import at_line

Content: TypeAlias = Literal["text", "tokens", "protein", "molecule", "anything"]
"""A format is known to hold one of these. A molecule is DNA, RNA or protein; a table cell may be anything."""

T = TypeVar("T")


class Deferred(Sequence[T]):
    """A list that is made on first use. Most are needed only for a message."""

    def __init__(self, make: Callable[[], list[T]]) -> None:
        self._make = make

    @cached_property
    def _entries(self) -> list[T]:
        return self._make()

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Any) -> Any:
        return self._entries[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self._entries)


@dataclass(frozen=True)
class Records:
    """The sequences of one input, as they are written there."""

    source: str
    content: Content
    names: list[str]
    """An empty name stands for none."""
    texts: Sequence[str]
    lines: Sequence[int] | None = None
    """Each text begins on this line of the file."""
    wrapped: bool = False
    """If this is true, line breaks in a text are only layout."""
    is_aligned: bool = False
    """If this is true, gaps in a text are only layout, also where it is not read as a molecule."""
    known_letters: Letters | None = None
    """A reader that has a quicker way to the letters of the texts gives them here."""
    token_rows: TokenRows | None = None
    """These replace the texts if the format itself tells the tokens apart. Such tokens may hold spaces."""
    token_names: dict[str, str] = field(default_factory=dict)
    heading: str = ""
    """This is the heading of the table's column, without letter case or punctuation."""
    advice: str | None = None
    """This warning explains the input better than the usual hints would, and is given in their place."""
    regions: Regions | None = None
    times: Times = NO_TIMES
    labelled: Labelled | None = None

    @cached_property
    def letters(self) -> Letters:
        return Letters(self.texts) if self.known_letters is None else self.known_letters

    def find(self, pattern: str) -> tuple[str, str]:
        """Return the place and text of the first match of a pattern that is known to occur."""
        matches = enumerate(map(re.compile(pattern).search, self.texts))
        return next((self.place(index, match.start()), match[0]) for index, match in matches if match)

    def place(self, index: int, position: int = 0) -> str:
        if self.lines is None:
            return f"{self.source}, sequence {index + 1}" if self.is_aligned else f"sequence {index + 1}"
        return at_line(self.source, self.lines[index] + self.texts[index].count("\n", 0, position))

    def unwrapped(self) -> Sequence[str]:
        if self.is_aligned:
            return [text.translate(dict.fromkeys(map(ord, GAPS))) for text in self.texts]
        if not self.wrapped:
            return self.texts
        return ["".join(map(str.rstrip, text.split("\n"))) for text in self.texts]
