"""Alphabets: which symbols a block may hold, and the numbers that stand for them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from automotif.model.arrays import Ints, Mask
from automotif.stored import storable

Symbol: TypeAlias = str | int
Block: TypeAlias = str | tuple[Symbol, ...]
"""A word over an alphabet: a tuple of tokens, or else a string."""

AlphabetKind: TypeAlias = Literal["text", "dna", "rna", "protein", "tokens"]

DNA_LETTERS = "ACGT"
RNA_LETTERS = "ACGU"
PROTEIN_LETTERS = "ACDEFGHIKLMNPQRSTVWY"
STANDARD_LETTERS = {"dna": DNA_LETTERS, "rna": RNA_LETTERS, "protein": PROTEIN_LETTERS}

_COMPLEMENTS = {
    "dna": str.maketrans("ACGTRYKMBVDHacgt", "TGCAYRMKVBHDtgca"),
    "rna": str.maketrans("ACGURYKMBVDHacgu", "UGCAYRMKVBHDugca"),
}

_Codes = TypeVar("_Codes", int, Ints)


def complement(code: _Codes) -> _Codes:
    """Return the code of the nucleotide that pairs with this one. Kernels may call this too.

    >>> [DNA_LETTERS[complement(code)] for code in range(4)]
    ['T', 'G', 'C', 'A']
    """
    return 3 - code


@storable
@dataclass(frozen=True)
class Alphabet:
    """The code of a symbol is its index in `symbols + unknown`.

    `symbols` is sorted, so codes compare as their symbols do. DNA, RNA and protein have all of
    their standard letters there, whether or not the input uses them.
    """

    kind: AlphabetKind
    symbols: tuple[Symbol, ...]
    unknown: tuple[Symbol, ...] = ()
    """What stands in the input but matches nothing: N, X, masked letters."""
    token_names: tuple[tuple[Symbol, str], ...] = field(default=(), compare=False, repr=False)
    """Pairs of a token and what people call it, from SPMF's @ITEM lines. No name is also another token."""

    def __len__(self) -> int:
        return len(self.symbols)

    @property
    def is_molecule(self) -> bool:
        return self.kind in STANDARD_LETTERS

    @property
    def is_nucleic(self) -> bool:
        return self.kind in _COMPLEMENTS

    @property
    def standard(self) -> "Alphabet":
        """Return a molecule's 4 bases or 20 amino acids, without the U and O that a protein may have."""
        return Alphabet(self.kind, tuple(STANDARD_LETTERS[self.kind]))

    @cached_property
    def codes(self) -> dict[Symbol, int]:
        """Return the code of each symbol that a block may hold."""
        return {symbol: code for code, symbol in enumerate(self.symbols)}

    @cached_property
    def _by_code(self) -> Ints:
        symbols = self.symbols + self.unknown
        return (
            np.array(symbols, object)
            if self.kind == "tokens"
            else np.array([ord(str(s)) for s in symbols], "<u4")
        )

    def decode(self, codes: Ints) -> Block:
        symbols = self._by_code[codes]
        if self.kind == "tokens":
            return tuple(symbols.tolist())
        return str(symbols.tobytes(), "utf-32-le", "surrogatepass")

    @cached_property
    def _name_of(self) -> dict[Symbol, str]:
        return dict(self.token_names)

    @cached_property
    def tokens_by_name(self) -> dict[Symbol, Symbol]:
        return {name: token for token, name in self.token_names}

    @cached_property
    def tokens_by_words(self) -> dict[tuple[str, ...], Symbol]:
        """Return the tokens whose names have several words. If only spacing differs, single spaces win."""
        found: dict[tuple[str, ...], Symbol] = {}
        for token, name in (*self.token_names, *zip(self.symbols, map(str, self.symbols), strict=True)):
            if len(words := tuple(name.split())) > 1 and (words not in found or name == " ".join(words)):
                found[words] = token
        return found

    def numbers_items_unlike(self, other: "Alphabet") -> bool:
        """Return whether some token has one name here and another there."""
        return any(self._name_of.get(token, name) != name for token, name in other.token_names)

    def named(self, block: Block) -> Block:
        """Return the block as people read it: each token that has a name is replaced by that."""
        if not self.token_names:
            return block
        return tuple(self._name_of.get(token, token) for token in block)

    def narrowed(self, is_used: Mask) -> "Alphabet":
        """Return the alphabet of an input that has only these codes."""
        used = set(compress(self.symbols + self.unknown, is_used.tolist()))
        used.update(STANDARD_LETTERS.get(self.kind, ""))
        symbols, unknown = (tuple(filter(used.__contains__, part)) for part in (self.symbols, self.unknown))
        return replace(self, symbols=symbols, unknown=unknown)

    def can_spell(self, block: Block) -> bool:
        """Return whether the block is free of unknown and foreign symbols."""
        return all(symbol in self.codes for symbol in block)

    def reverse_complement(self, block: Block) -> str:
        assert isinstance(block, str), "only DNA and RNA have strands"
        return block.translate(_COMPLEMENTS[self.kind])[::-1]
