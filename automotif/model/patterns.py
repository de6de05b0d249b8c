"""Patterns: motifs whose symbols may be classes, and whose gaps may carry ranges."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

from automotif.model.alphabet import Alphabet, Block, Symbol
from automotif.model.notation import format_motif
from automotif.model.span import Span
from automotif.stored import storable

Columns: TypeAlias = tuple[tuple[Symbol, ...], ...]
"""A block of one length: for each of its places, the symbols that match there."""

BASES_OF = {
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
}
"""The IUPAC codes for two or three bases."""
RESIDUES_OF = {"B": "DN", "Z": "EQ", "J": "IL"}
"""The IUPAC codes for two amino acids."""

ONCE = Span(1, 1)
_CODE_OF = {bases: code for code, bases in BASES_OF.items()}


@storable
class Element(NamedTuple):
    """A symbol or a class, perhaps repeated."""

    text: str
    """This is the element without its repeat, as in `W`, `[LIVM]` or `{P}`."""
    symbols: tuple[Symbol, ...]
    times: Span = ONCE
    or_edge: bool = False
    """As in `[G>]`: the end of the sequence, or its start for a first element, may stand in its place."""

    def counts(self) -> list[int]:
        assert self.times.high is not None
        return [0] * self.or_edge + list(range(self.times.low, self.times.high + 1))


class Form(NamedTuple):
    """A pattern with one choice made for each repeat, so that each block has one length."""

    blocks: tuple[Columns, ...]
    at_start: bool
    at_end: bool


@storable
@dataclass(frozen=True)
class Pattern:
    """`str(pattern)` reads back."""

    blocks: tuple[Block, ...]
    """As they are written."""
    elements: tuple[tuple[Element, ...], ...] = field(compare=False)
    """Each block has these elements."""
    spans: tuple[Span | None, ...]
    """The lengths that each gap may have, or None where that is left to the query."""
    at_start: bool = False
    at_end: bool = False

    @classmethod
    def of_motif(cls, blocks: Sequence[Block], gaps: Sequence[int] | None) -> "Pattern":
        elements = tuple(tuple(Element(str(symbol), (symbol,)) for symbol in block) for block in blocks)
        spans = [None] * (len(blocks) - 1) if gaps is None else [Span(gap, gap) for gap in gaps]
        return cls(tuple(blocks), elements, tuple(spans))

    def __str__(self) -> str:
        if self._has_plain_blocks:
            return format_motif(self.blocks, self.spans)
        stars = ["*" if span is None else f"*{{{span}}}" for span in self.spans]
        body = "".join(f"{block}{star}" for block, star in zip(self.blocks, [*stars, ""], strict=True))
        return "<" * self.at_start + body + ">" * self.at_end

    @property
    def gaps(self) -> tuple[int, ...] | None:
        """Return the length of each gap, if there are gaps and each has just one."""
        lengths = tuple(span.low for span in self.spans if span is not None and span.low == span.high)
        return lengths if lengths and len(lengths) == len(self.spans) else None

    @property
    def is_motif(self) -> bool:
        """Return whether `blocks` and `gaps` say all, as they do of whatever `run` finds."""
        return self._has_plain_blocks and (self.gaps is not None or not any(self.spans))

    @property
    def _has_plain_blocks(self) -> bool:
        return not (self.at_start or self.at_end) and all(
            each == Element(str(each.symbols[0]), each.symbols[:1])
            for block in self.elements
            for each in block
        )

    def forms(self) -> Iterator[Form]:
        """Most patterns have one. `A(1,2)-[G>]` has four."""
        first, last = self.elements[0][0], self.elements[-1][-1]
        for counts in product(*(product(*map(Element.counts, block)) for block in self.elements)):
            blocks = tuple(
                tuple(each.symbols for each, count in zip(block, row, strict=True) for _ in range(count))
                for block, row in zip(self.elements, counts, strict=True)
            )
            at_start = self.at_start or (first.or_edge and not counts[0][0])
            yield Form(blocks, at_start, self.at_end or (last.or_edge and not counts[-1][-1]))


def format_class(symbols: Iterable[Symbol], alphabet: Alphabet) -> str:
    """Return a letter or an IUPAC code for bases where there is one, and else brackets.

    All four bases are `[ACGT]`, since an `N` between other letters is a gap.

    >>> dna = Alphabet("dna", tuple("ACGT"))
    >>> format_class("TA", dna), format_class("G", dna), format_class("ACGT", dna)
    ('W', 'G', '[ACGT]')
    """
    letters = "".join(map(str, dict.fromkeys(symbols)))
    if alphabet.is_nucleic:
        letters = "".join(sorted(letters))
        letters = _CODE_OF.get(letters.replace("U", "T"), letters)
    return letters if len(letters) == 1 else f"[{letters}]"


def format_repeat(times: Span) -> str:
    """Return a repeat as PROSITE writes it: nothing, `(3)` or `(2,4)`."""
    return "" if times == ONCE else f"({str(times).replace(':', ',')})"
