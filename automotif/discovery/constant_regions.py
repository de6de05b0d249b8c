"""Finds what sequences share because of how they were made: primers, adapters and start codons.

Reads of SELEX or phage display have a varying insert between constant regions, which would be the strongest
motif of all. A constant region is told from a motif by its length, so the S of phosphosites and a C-terminal
KDEL stay.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from automotif.discovery.matrix import BASES
from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS
from automotif.model.arrays import Ints
from automotif.native.arrays import U8

_FEWEST_SEQUENCES, _MOST_SEQUENCES = 8, 2000
"""Fewer sequences may agree by descent, and more are not needed to tell."""
_REACH = 150
"""A constant region is looked for within this many symbols of either end."""
_NEARLY_ALL = 0.9
_LONG_BASES, _LONG_RESIDUES = 10, 6
"""A constant region at an end is this long. Further in it could be a site, and must be 1.5 times as long."""
_OFTEN_TRANSLATED = 0.25
"""If this share of the sequences start as a gene or a protein does, that start is no motif."""


class ConstantRegion(NamedTuple):
    places: Ints
    word: Ints
    """These are the codes of its commonest letters."""


def constant_regions(
    codes: U8, starts: Ints, stops: Ints, letters: int, distinct: Ints
) -> list[ConstantRegion]:
    """Return the long stretches that nearly all `distinct` sequences have at one distance from an end.

    Where there is one, the sequences are constructs, and whatever is constant at an end is given too.
    """
    if len(distinct) < _FEWEST_SEQUENCES:
        return []
    sample, lengths = distinct[:: len(distinct) // _MOST_SEQUENCES + 1], stops - starts
    long, has_long = _LONG_BASES if letters == BASES else _LONG_RESIDUES, False
    regions: list[ConstantRegion] = []
    for ends, step in ((starts, 1), (stops - 1, -1)):
        distances = np.arange(_REACH)
        symbols = codes[np.clip(ends[sample, None] + step * distances, 0, len(codes) - 1)]
        symbols[distances >= lengths[sample, None]] = letters
        shares = np.array([(symbols == letter).mean(axis=0) for letter in range(letters)])
        for run in _runs(shares.max(axis=0) >= _NEARLY_ALL):
            is_long = len(run) >= (1.5 * long if run[0] else long)
            places = (ends[:, None] + step * run)[run < lengths[:, None]]
            # Sequences of one length show each region from both ends.
            is_new = not any(np.isin(places, each.places).mean() > 0.5 for each in regions)
            if is_new and (is_long or not run[0]):
                regions.append(ConstantRegion(places, shares.argmax(axis=0)[run[::step]]))
            has_long |= is_long
    return regions if has_long else []


def translation_signals(codes: U8, starts: Ints, stops: Ints, letters: int) -> Ints:
    """Return the places of the first methionine of proteins, or of the start and stop codons of genes."""
    if letters != BASES:
        firsts: Ints = starts[codes[starts] == PROTEIN_LETTERS.index("M")]
        return firsts if len(firsts) > _OFTEN_TRANSLATED * len(starts) else firsts[:0]

    def codons(firsts: Ints, words: str) -> Ints:
        places = np.maximum(firsts[:, None] + np.arange(3), 0)
        wanted = [[DNA_LETTERS.index(base) for base in word] for word in words.split()]
        found: Ints = places[(codes[places][:, None] == wanted).all(axis=2).any(axis=1)].ravel()
        return found

    # One or two sequences may start so by chance.
    if len(codons(starts, "ATG")) // 3 <= max(_OFTEN_TRANSLATED * len(starts), 2):
        return starts[:0]
    return np.concatenate([codons(starts, "ATG GTG TTG"), codons(stops - 3, "TAA TAG TGA")])


def _runs(is_constant: Ints) -> Iterator[Ints]:
    columns = np.flatnonzero(is_constant)
    yield from filter(len, np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1))
