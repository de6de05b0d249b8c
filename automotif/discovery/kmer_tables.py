"""Exact counts of all k-mers and spaced dyads of several shapes, with what chance would give.

A dyad is two short words with a spacer between them, as in RSAT's dyad-analysis (van Helden, Rios and
Collado-Vides, 2000). A table has a cell for every choice of letters, so one pass counts all dyads of one
shape and spacer. A cell's index has the letters as its digits, the first one highest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from automotif.discovery.dataset import Dataset
from automotif.discovery.matrix import BASES
from automotif.model.alphabet import Alphabet
from automotif.model.arrays import Floats, Ints, Mask
from automotif.model.sequences import Sequences
from automotif.native.arrays import F32, I16, I32, I64, U8
from automotif.native.kernel import kernel

VARIABLE_LENGTHS = 3
"""The variable spacer of a seed has this many lengths."""

_KMER_LENGTHS = (5, 6, 7, 8)
_NUCLEIC_SPACERS = 23
"""The halves of a dyad are 0 to 22 bases apart. Each spacer costs a pass over the sequences."""
_SHORT_SPACERS = 3
"""Halves that nearly touch are not independent, and would crowd out true dyads, so they are ranked apart."""
_RESIDUE_STEPS = 7
"""The second residue of a seed is up to this far from the first, and the third twice as far from that."""


class KmerTable(NamedTuple):
    """The counts of every seed of one shape. Plain k-mers have one spacer, and no right half."""

    counts: F32
    """Each spacer has a row, with a cell for each choice of letters."""
    probabilities: Floats
    """Chance gives each cell this probability at one place."""
    places: Floats
    """Each spacer was counted at this many places."""
    left: tuple[int, ...]
    right: tuple[int, ...]
    """The letters of the two halves have these offsets at the shortest spacer."""
    is_exact: bool = True
    has_variable_spacer: bool = False


def shortest_seed(alphabet: Alphabet) -> int:
    """Return the fewest letters that any table counts."""
    return min(_KMER_LENGTHS) if alphabet.is_nucleic else 3


def too_short(sequences: Sequences) -> Mask:
    """Return which sequences have too few known letters to hold a seed."""
    alphabet = sequences.alphabet.standard
    is_known = sequences.codes_in(alphabet) < len(alphabet)
    known: Ints = np.add.reduceat(is_known, sequences.offsets[:-1], dtype=np.int32)
    return known < shortest_seed(alphabet)


def protein_tables(dataset: Dataset) -> Iterator[KmerTable]:
    """Yield the tables of three residues at fixed distances."""
    for step in range(1, _RESIDUE_STEPS + 1):
        yield dyad_table(dataset, (0, step), (step + 1,), 2 * _RESIDUE_STEPS)


def nucleic_tables(dataset: Dataset) -> Iterator[KmerTable]:
    """Yield the tables of k-mers, and of dyads with halves of three or four bases."""
    threes = dyad_table(dataset, (0, 1, 2), (3, 4, 5), _NUCLEIC_SPACERS)
    fours = dyad_table(dataset, (0, 1, 2, 3), (4, 5, 6, 7), _NUCLEIC_SPACERS)
    for k in _KMER_LENGTHS:
        # A k-mer is a prefix of a dyad with no spacer.
        dyads = threes if k <= 6 else fours
        counts = dyads.counts[:1].reshape(1, BASES**k, -1).sum(axis=2)
        probabilities = dataset.background.kmer_probabilities(k)
        yield KmerTable(counts, probabilities, dyads.places[:1], tuple(range(k)), ())
    inexact = with_one_mismatch(fours)
    for table in (threes, fours, inexact):
        yield table._replace(counts=table.counts[:_SHORT_SPACERS], places=table.places[:_SHORT_SPACERS])
        yield _long_spacers(table)
    yield from (with_variable_spacer(_long_spacers(threes)), with_variable_spacer(_long_spacers(inexact)))


def dyad_table(dataset: Dataset, left: tuple[int, ...], right: tuple[int, ...], spacers: int) -> KmerTable:
    """Return the counts of the dyads of one shape, at so many spacers.

    A dyad is expected as often as the counts of its halves imply, or as its mean over all spacers if that is
    more.
    """
    letters, offsets = dataset.letters, dataset.arrays.offsets
    lefts = word_codes(dataset.codes, letters, left)
    shape = tuple(offset - right[0] for offset in right)
    rights = lefts if shape == left else word_codes(dataset.codes, letters, shape)
    counts = np.zeros((spacers, letters ** len(left) + 1, letters ** len(right) + 1), np.int32)
    for spacer, table in enumerate(counts):
        count = _count_pairs.for_steps(dataset.size)
        count(lefts, rights, offsets, right[0] + spacer, table.shape[1], table.ravel())
    known = counts[:, :-1, :-1]
    pooled = known.sum(axis=0) + 1e-3
    pooled /= pooled.sum()
    probabilities = np.maximum(np.outer(pooled.sum(axis=1), pooled.sum(axis=0)), pooled).ravel()
    places = known.sum(axis=(1, 2)).astype(float)
    return KmerTable(known.astype(np.float32).reshape(spacers, -1), probabilities, places, left, right)


def with_one_mismatch(table: KmerTable) -> KmerTable:
    """Return a table in which each dyad also counts those one letter away. It must have eight letters."""
    pairs = BASES**2
    digits = np.array(np.unravel_index(np.arange(pairs), (BASES, BASES)))
    neighbours = ((digits[:, :, None] != digits[:, None, :]).sum(axis=0) == 1).astype(np.float32)

    def with_neighbours(cells: Ints) -> Ints:
        """Add the neighbours in each pair of letters in turn, as small matrices take far fewer products."""
        sums: Ints = cells + (cells.reshape(-1, pairs) @ neighbours).reshape(cells.shape)
        for later in (pairs, pairs**2, pairs**3):
            sums += (neighbours @ cells.reshape(-1, pairs, later)).reshape(cells.shape)
        return sums

    counts, probabilities = with_neighbours(table.counts), with_neighbours(table.probabilities)
    return table._replace(counts=counts, probabilities=probabilities, is_exact=False)


def with_variable_spacer(table: KmerTable) -> KmerTable:
    """Return a table in which each spacer also counts the next two, which makes `VARIABLE_LENGTHS`."""

    def summed(rows: Ints) -> Ints:
        total: Ints = rows[:-2] + rows[1:-1] + rows[2:]
        return total

    return table._replace(counts=summed(table.counts), places=summed(table.places), has_variable_spacer=True)


def _long_spacers(table: KmerTable) -> KmerTable:
    counts, places = table.counts[_SHORT_SPACERS:], table.places[_SHORT_SPACERS:]
    return table._replace(
        counts=counts, places=places, right=tuple(at + _SHORT_SPACERS for at in table.right)
    )


def word_codes(codes: U8, letters: int, offsets: tuple[int, ...]) -> I16:
    """Return the letters at these offsets from each place as one number. Any unknown gives the highest."""
    words, is_unknown = np.zeros(len(codes), np.int16), np.zeros(len(codes), np.bool_)
    for offset in offsets:
        shifted = np.roll(codes, -offset)
        words *= letters
        words += shifted
        is_unknown |= shifted >= letters
    words[is_unknown] = letters ** len(offsets)
    return words


@kernel("discovery")
def _count_pairs(left: I16, right: I16, offsets: I64, distance: int, row_size: int, counts: I32) -> None:
    """Count how often each right word starts `distance` after each left word in the same sequence."""
    for sequence in range(len(offsets) - 1):
        start, stop = offsets[sequence], offsets[sequence + 1]
        lefts, rights = left[start:stop], right[start + distance : stop]
        for at in range(len(rights)):
            counts[int(lefts[at]) * row_size + int(rights[at])] += 1
