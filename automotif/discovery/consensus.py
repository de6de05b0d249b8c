"""The degenerate consensus of a matrix: a class of letters for each column, and a range for each spacer."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from automotif.discovery.letter_classes import LetterClass
from automotif.model.alphabet import Alphabet
from automotif.stored import storable

if TYPE_CHECKING:
    from automata.fa.nfa import NFA

_IUPAC_PAIRS = {(0, 1): "M", (0, 2): "R", (0, 3): "W", (1, 2): "S", (1, 3): "Y", (2, 3): "K"}


@storable
@dataclass(frozen=True)
class Consensus:
    blocks: tuple[tuple[LetterClass, ...], ...]
    gaps: tuple[tuple[int, int], ...]
    """Each spacer has a least and a greatest length."""

    def text(self, alphabet: Alphabet) -> str:
        """Return the pattern as `scan` reads it: with IUPAC codes and stars, or for protein as in PROSITE."""
        letters = "".join(map(str, alphabet.symbols))
        return self._with_stars(letters) if alphabet.is_nucleic else self._as_prosite(letters)

    def _with_stars(self, letters: str) -> str:
        def symbol(codes: LetterClass) -> str:
            if len(codes) == 2:
                return _IUPAC_PAIRS[codes[0], codes[1]]
            return letters[codes[0]] if codes else "N"

        stars = [f"*{{{low}}}" if low == high else f"*{{{low}:{high}}}" for low, high in self.gaps]
        return "".join(
            "".join(map(symbol, block)) + star for block, star in zip(self.blocks, [*stars, ""], strict=True)
        )

    def _as_prosite(self, letters: str) -> str:
        def element(codes: LetterClass) -> str:
            word = "".join(letters[code] for code in codes)
            return f"[{word}]" if len(word) > 1 else word or "x"

        elements = list(map(element, self.blocks[0]))
        for (low, high), block in zip(self.gaps, self.blocks[1:], strict=True):
            elements += [f"x({low})" if low == high else f"x({low},{high})", *map(element, block)]
        text = re.sub(r"x(-x)+", lambda run: f"x({run[0].count('x')})", "-".join(elements))
        return text.replace("-x(0)", "").replace("x(1)", "x")

    def automaton(self, alphabet: Alphabet) -> "NFA":
        """Return an NFA that accepts the words that match.

        State i stands for i columns read, at the longest spacers. An ε-transition shortens a spacer.
        """
        from automata.fa.nfa import NFA

        letters = [str(symbol) for symbol in alphabet.symbols]
        steps: list[list[str]] = []
        for block, (low, high) in zip(self.blocks, [*self.gaps, (0, 0)], strict=True):
            steps += [[letters[code] for code in codes] or letters for codes in block]
            steps += [letters] * low + [[*letters, ""]] * (high - low)
        transitions = {state: {letter: {state + 1} for letter in step} for state, step in enumerate(steps)}
        return NFA(
            states=set(range(len(steps) + 1)),
            input_symbols=set(letters),
            transitions=transitions | {len(steps): {}},
            initial_state=0,
            final_states={len(steps)},
        )
