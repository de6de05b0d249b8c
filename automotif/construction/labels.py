"""The strings rewritten as labels of their factors (Iliopoulos et al., 2004, steps 1 and 2)."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from automotif.model.alphabet import Block, Symbol


class Labelling(NamedTuple):
    words: tuple[Block, ...]
    """The distinct words of k symbols in alphabetical order. The label of `words[0]` is 1."""
    strings: tuple[tuple[int | None, ...], ...]
    """For each place in each string, the label of the word that starts there, if one does."""


def label_strings(strings: Sequence[Block], k: int, *, unknown: Container[Symbol] = ()) -> Labelling:
    """Replace each symbol with the label of the `k`-word that starts there. None holds an `unknown` symbol.

    >>> label_strings(["ACAA", "CAC"], 2)
    Labelling(words=('AA', 'AC', 'CA'), strings=((2, 3, 1, None), (3, 2, None)))
    """
    found = {string[start : start + k] for string in strings for start in range(len(string) - k + 1)}
    words = tuple(sorted(word for word in found if not any(symbol in unknown for symbol in word)))
    label = {word: number for number, word in enumerate(words, 1)}
    rewritten = (
        tuple(label.get(string[start : start + k]) for start in range(len(string))) for string in strings
    )
    return Labelling(words, tuple(rewritten))
