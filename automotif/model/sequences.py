"""A set of named sequences, held as one array of symbol codes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import overload

import numpy as np

from automotif.model.alphabet import Alphabet, Block
from automotif.model.arrays import Ints, offsets_of
from automotif.model.errors import InputError
from automotif.model.regions import Regions
from automotif.model.times import NO_TIMES, Times
from automotif.stored import storable


@storable
@dataclass(frozen=True, eq=False, repr=False)
class Sequences:
    """What `automotif.read` returns. Index it, or iterate over it, for strings or tuples of tokens.

    A slice, as in `sequences[:100]`, is `Sequences` again.
    There is at least one sequence, none is empty, and no two have the same name.
    """

    alphabet: Alphabet
    names: tuple[str, ...]
    codes: Ints
    """All the sequences end to end, as unsigned codes of `alphabet`."""
    offsets: Ints
    """Sequence `i` is `codes[offsets[i] : offsets[i + 1]]`."""
    gaps_removed: bool = False
    """If so, the input was aligned, and positions are not its columns."""
    regions: Regions | None = None
    """If the sequences were cut from a genome, this says where."""
    times: Times = NO_TIMES
    """The times of a log's events, or why they are not known."""

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, index: int) -> Block: ...
    @overload
    def __getitem__(self, index: slice) -> "Sequences": ...
    def __getitem__(self, index: int | slice) -> "Block | Sequences":
        if isinstance(index, slice):
            if not range(len(self))[index]:
                raise InputError(f"the slice holds none of the {len(self):,} sequences")
            return subset(self, np.arange(len(self))[index])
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
        """Return a slice of one sequence, without decoding the rest of it."""
        codes = self.codes[self.offsets[index] : self.offsets[index + 1]]
        return self.alphabet.decode(codes[start:stop])

    def codes_in(self, alphabet: Alphabet) -> Ints:
        """Return the codes under another alphabet, with `len(alphabet)` for whatever that cannot match."""
        unknown = len(alphabet)
        table = [alphabet.codes.get(symbol, unknown) for symbol in self.alphabet.symbols]
        table += [unknown] * len(self.alphabet.unknown)
        recoded: Ints = np.array(table, np.min_scalar_type(unknown))[self.codes]
        return recoded


def subset(sequences: Sequences, chosen: Ints) -> Sequences:
    """Return these as if only they had been read. With mismatches, other symbols would add motifs."""
    starts, stops = sequences.offsets[chosen], sequences.offsets[chosen + 1]
    pieces = list(map(slice, starts.tolist(), stops.tolist()))
    codes = np.concatenate([sequences.codes[piece] for piece in pieces])
    old = sequences.alphabet.symbols + sequences.alphabet.unknown
    is_used = np.zeros(len(old), np.bool_)
    is_used[codes] = True
    alphabet = sequences.alphabet.narrowed(is_used)
    new = {symbol: code for code, symbol in enumerate(alphabet.symbols + alphabet.unknown)}
    table = np.array([new.get(symbol, 0) for symbol in old], np.min_scalar_type(len(new) - 1))
    return replace(
        sequences,
        alphabet=alphabet,
        names=tuple(sequences.names[index] for index in chosen.tolist()),
        codes=table[codes],
        offsets=offsets_of(stops - starts),
        regions=sequences.regions and sequences.regions.only(chosen),
        times=sequences.times.only(pieces),
    )
