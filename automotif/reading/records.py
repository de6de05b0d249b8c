"""What every format is read into before an alphabet is chosen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from automotif.reading.letters import Letters
from automotif.reading.messages import at_line

Content: TypeAlias = Literal["text", "tokens", "protein", "molecule", "anything"]
"""What a format is known to hold. A molecule is DNA, RNA or protein; a table cell may be anything."""


@dataclass(frozen=True)
class Records:
    """The sequences of one input, as they are written there."""

    source: str
    content: Content
    names: list[str]
    """An empty name stands for none."""
    texts: list[str]
    lines: Sequence[int] | None = None
    """The line of the file on which each text begins."""
    wrapped: bool = False
    """Whether line breaks in a text are only layout."""

    @cached_property
    def letters(self) -> Letters:
        return Letters(self.texts)

    def find(self, pattern: str) -> tuple[str, str]:
        """For a message: where a pattern that is known to occur first does, and what it matches."""
        matches = enumerate(map(re.compile(pattern).search, self.texts))
        return next((self._place(index, match.start()), match[0]) for index, match in matches if match)

    def _place(self, index: int, position: int) -> str:
        if self.lines is None:
            return f"sequence {index + 1}"
        return at_line(self.source, self.lines[index] + self.texts[index].count("\n", 0, position))

    def unwrapped(self) -> list[str]:
        if not self.wrapped:
            return self.texts
        return ["".join(map(str.rstrip, text.split("\n"))) for text in self.texts]
