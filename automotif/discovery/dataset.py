"""The sequences as discovery works on them: end to end in one array, and scored by the background.

A letter has a code below `letters`. The code `letters` is an unknown symbol, and `letters + 1` separates two
sequences. Masking and erasing turn letters into unknown symbols, so no place ever moves.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from automotif.discovery.background import Background
from automotif.discovery.matrix import BASES
from automotif.model.arrays import Floats, Ints, Mask
from automotif.model.sequences import Sequences
from automotif.native.arrays import F32, I64, U8

PADDING = 128
"""The codes end with this many separators, so that a kernel may read ahead. No site is half as wide."""

_LONGEST_ALIGNED = 2000
"""A positional window lies within so many positions, since fitting it takes time in proportion to them."""
_SAMPLE_PIECES, _PIECE_SIZE = 40, 100_000
"""A larger sample shows rarer motifs, and makes every EM step slower."""


class SequenceArrays(NamedTuple):
    """The part of a `Dataset` that kernels take."""

    codes: U8
    offsets: I64
    """Sequence i starts at `offsets[i]`, and has a separator before and after it."""
    surprisal: F32
    letters: int


def concatenated(sequences: Sequences) -> tuple[U8, I64]:
    """Return the codes and the offsets of `SequenceArrays`.

    The letters are the standard ones, so all inputs of one kind have the same codes, and U and O are unknown.
    """
    alphabet = sequences.alphabet.standard
    letters, codes = len(alphabet), sequences.codes_in(alphabet).astype(np.uint8, copy=False)
    separators = np.concatenate([sequences.offsets, np.full(PADDING, len(codes))])
    offsets = sequences.offsets + np.arange(1, len(sequences) + 2)
    return np.insert(codes, separators, letters + 1), offsets.astype(np.int64)


def masked(codes: U8, letters: int, where: Mask) -> U8:
    """Return a copy in which the letters at these places are unknown. Separators stay."""
    return np.where(where & (codes < letters), np.uint8(letters), codes)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Masked sequences, scored by one background."""

    arrays: SequenceArrays
    background: Background
    total_surprisal: float

    @staticmethod
    def of(codes: U8, offsets: I64, background: Background) -> "Dataset":
        surprisal, total = background.surprisal(codes)
        return Dataset(SequenceArrays(codes, offsets, surprisal, background.letters), background, total)

    def against(self, background: Background) -> "Dataset":
        """Return the same sequences, scored by another background."""
        return Dataset.of(self.codes, self.arrays.offsets, background)

    def sample(self) -> "Dataset":
        """Return evenly spread pieces of a large dataset, or all of a smaller one."""
        if self.size <= _SAMPLE_PIECES * _PIECE_SIZE:
            return self
        separator = self.letters + 1
        starts = np.linspace(0, self.size - _PIECE_SIZE, _SAMPLE_PIECES).astype(int)
        codes = np.concatenate([self.codes[start : start + _PIECE_SIZE] for start in starts.tolist()])
        codes[::_PIECE_SIZE] = separator
        offsets = np.flatnonzero(codes[: 1 - PADDING] == separator) + 1
        return Dataset.of(codes, offsets, self.background)

    @property
    def codes(self) -> U8:
        return self.arrays.codes

    @property
    def letters(self) -> int:
        return self.arrays.letters

    @property
    def is_nucleic(self) -> bool:
        return self.letters == BASES

    @property
    def size(self) -> int:
        return len(self.codes)

    @cached_property
    def known(self) -> Ints:
        """Return the number of letters in each sequence, without its unknown symbols."""
        counts: Ints = np.add.reduceat(self.codes < self.letters, self.arrays.offsets[:-1], dtype=np.int32)
        return counts

    @cached_property
    def usual_length(self) -> int:
        return int(np.median(self.lengths))

    @property
    def aligned_length(self) -> int:
        """Return the number of positions about each anchor at which sites are counted."""
        return min(self.usual_length, _LONGEST_ALIGNED)

    def places(self, width: int) -> Floats:
        """Return, for each sequence, an upper bound on the places where a site of this width can start."""
        places: Floats = np.minimum(np.maximum(self.lengths - (width - 1), 0), self.known)
        return places

    @cached_property
    def lengths(self) -> Floats:
        return np.diff(self.arrays.offsets) - 1.0
