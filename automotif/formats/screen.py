"""What a terminal can show: its width, its colours, its encoding, and how many cells a text takes."""

import unicodedata
from dataclasses import dataclass

from automotif.model.printable import printable

BOLD = "1"
"""This is the terminal's code for bold type."""


@dataclass(frozen=True)
class Screen:
    width: int = 100
    has_colour: bool = False
    encoding: str = "utf-8"

    def show(self, text: object) -> str:
        r"""Return the text with escapes for what cannot be shown.

        They are made here so that columns allow for them.

        >>> print(Screen(encoding="ascii").show("é\x1b"))
        \xe9\x1b
        """
        return printable(str(text)).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.has_colour else text


def display_width(text: str) -> int:
    """Return how many cells of a terminal the text takes.

    >>> display_width("ab"), display_width("日本"), display_width("e\\N{COMBINING ACUTE ACCENT}")
    (2, 4, 1)
    """
    if text.isascii():
        return len(text)
    visible = [char for char in text if unicodedata.category(char) not in ("Mn", "Me")]
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)


def padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))
