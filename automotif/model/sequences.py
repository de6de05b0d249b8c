"""A set of named sequences, held as one array of symbol codes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from automotif.model.alphabet import Alphabet, Block
from automotif.model.arrays import Ints


@dataclass(frozen=True, eq=False, repr=False)
class Sequences:
    """What `automotif.read` returns. Index it, or iterate over it, for strings or tuples of tokens.

    There is at least one sequence, none is empty, and no two have the same name.
    """

    alphabet: Alphabet
    names: tuple[str, ...]
    codes: Ints
    """All the sequences end to end, as unsigned codes of `alphabet`."""
    offsets: Ints
    """Sequence `i` is `codes[offsets[i] : offsets[i + 1]]`."""

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: int) -> Block:
        index = range(len(self))[index]
        return self.segment(index, 0, int(self.lengths[index]))

    def __iter__(self) -> Iterator[Block]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Sequences: {len(self):,} of {self.alphabet.kind}, {len(self.codes):,} symbols>"

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def longest(self) -> int:
        return int(self.lengths.max())

    def segment(self, index: int, start: int, stop: int) -> Block:
        """A slice of one sequence, without decoding the rest of it."""
        codes = self.codes[self.offsets[index] : self.offsets[index + 1]]
        return self.alphabet.decode(codes[start:stop])

    def codes_in(self, alphabet: Alphabet) -> Ints:
        """The codes under another alphabet, with `len(alphabet)` for whatever that cannot match."""
        unknown = len(alphabet)
        table = [alphabet.codes.get(symbol, unknown) for symbol in self.alphabet.symbols]
        table += [unknown] * len(self.alphabet.unknown)
        recoded: Ints = np.array(table, np.min_scalar_type(unknown))[self.codes]
        return recoded
