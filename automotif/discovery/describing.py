"""Turns called sites into a `Finding`: their matrix, its blocks, and the consensus.

The matrix is counted from the sites, and is not the fitted PWM. It has each variable spacer at its commonest
length. A block is a run of columns that the consensus spells out, so one segment of the PWM may give several.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automotif.discovery import priors
from automotif.discovery.consensus import Consensus
from automotif.discovery.letter_classes import LetterClass, conserved_class, majority_class, most_enriched_class
from automotif.discovery.erasing import ErasableSequences
from automotif.discovery.finding import Finding, Site
from automotif.discovery.matrix import information_content, reverse_complement
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Ints, Mask
from automotif.model.sequences import Sequences
from automotif.native.arrays import I64

_REDUNDANT_COSINE = 0.8
"""Two matrices this similar are one motif. A higher bar would report more variants of it."""
_FAINT_INFORMATION = 0.25
"""Columns with less information are trimmed from the ends. For DNA this is half a bit."""
_FEWEST_SPELLED = 2
"""One column alone is no motif."""
_SHORT_PATTERN = 4
"""A pattern with fewer clear columns also names those that only just over half of the sites have."""
_SHORTEST_SPACER = 3
"""Fewer free columns in a row stay inside a block."""


class Family(NamedTuple):
    """Sites that have a pattern, aligned in columns with each variable spacer at its commonest length."""

    sites: CalledSites
    offsets: Ints
    places: Ints
    symbols: Ints
    """These three have a row for each site, and an entry for each column."""
    segments: Ints
    """Each column belongs to this segment of the PWM. What a spacer inserts belongs to the one before it."""
    counts: Floats
    classes: list[LetterClass]
    most_score: float
    """If the sites were narrowed, this is the evidence for the letters that they were narrowed to."""


def family_of(sites: CalledSites, codes: ErasableSequences, composition: Floats) -> Family | None:
    """Return the sites with their pattern, or None if they show none.

    All phosphosites have an S, and perhaps only a third have anything else in common. Then the sites are
    narrowed to that third, as in motif-x (Schwartz and Gygi, 2005), and the rest is left for a later round.
    """
    pwm, most_score = sites.pwm, math.inf
    for _ in range(_FEWEST_SPELLED + 1):
        if len(sites) < 2:
            break
        offsets, segments, is_key = _aligned(sites)
        places = sites.places_of(np.minimum(offsets, sites.spans[:, None] - 1))
        symbols = sites.symbols_at(places, codes.original, pwm.letters)
        # Sites in copies stay out of the matrix, so that they do not outvote the rest.
        is_original = codes.without_copies[sites.starts] < pwm.letters
        counts = _counts(symbols[is_original] if is_original.any() else symbols, pwm.letters)
        if pwm.palindromic:
            counts = (counts + reverse_complement(counts)) / 2
        classes = [conserved_class(each, composition) if key else () for each, key in zip(counts, is_key, strict=True)]
        clear = sum(map(bool, classes))
        unnamed = np.flatnonzero(is_key & [not each for each in classes]) if clear < _SHORT_PATTERN else []
        enriched = [(most_enriched_class(counts[column], composition), column) for column in unnamed]
        if clear >= _FEWEST_SPELLED:
            for found, column in enriched:
                classes[column] = majority_class(found)
            return Family(sites, offsets, places, symbols, segments, counts, classes, most_score)
        if not any(found.letters for found, _ in enriched):
            break
        found, column = max(each for each in enriched if each[0].letters)
        most_score = min(most_score, found.surprise - math.log(priors.widest_site(pwm.letters)))
        sites = sites[np.isin(symbols[:, column], found.letters)]
    return None


def describe(family: Family, score: float, sequences: Sequences, codes: ErasableSequences) -> Finding:
    """Return the finding that has these sites, and the E-value exp(-score)."""
    sites, offsets, places, symbols, segments, counts, classes, _ = family
    pwm, matrix = sites.pwm, counts / counts.sum(axis=1, keepdims=True)
    blocks = _without_faint_ends(_blocks(classes, segments), classes, matrix)
    gaps = [offsets[:, right.start] - offsets[:, left.stop - 1] - 1 for left, right in pairwise(blocks)]
    consensus = Consensus(
        tuple(tuple(classes[column] for column in block) for block in blocks),
        tuple((int(lengths.min()), int(lengths.max())) for lengths in gaps),
    )
    mismatches = np.zeros(len(sites), np.int64)
    first, stop = blocks[0].start, blocks[-1].stop
    for column in range(first, stop):
        if classes[column]:
            mismatches += ~np.isin(symbols[:, column], classes[column])
    return Finding(
        -score / math.log(10),
        _site_records(sites, places, blocks, mismatches, sequences, codes.offsets),
        matrix[first:stop],
        tuple(range(block.start - first, block.stop - first) for block in blocks),
        pwm.both_strands,
        pwm.palindromic,
        sequences.alphabet.standard,
        consensus,
    )


def is_redundant(finding: Finding, other: Finding) -> bool:
    """Return whether the two matrices have a high cosine similarity at some shift, on either strand."""
    ours, theirs = (each.matrix - 1 / each.matrix.shape[1] for each in (finding, other))
    # Each column is weighted by its distance from uniform, so that the conserved ones decide.
    ours, theirs = (each * np.linalg.norm(each, axis=1, keepdims=True) for each in (ours, theirs))
    strands = [ours, reverse_complement(ours)] if finding.both_strands or other.both_strands else [ours]
    products = [np.sum(list(map(np.convolve, strand[::-1].T, theirs.T)), axis=0) for strand in strands]
    return bool(np.max(products) > _REDUNDANT_COSINE * np.linalg.norm(ours) * np.linalg.norm(theirs))


def _aligned(sites: CalledSites) -> tuple[Ints, Ints, Mask]:
    """Align the sites in columns, with each variable spacer at its commonest length.

    Return each column's offset in each site, the segment that each column belongs to, and whether it is key.
    The columns that a spacer inserts belong to the segment before it.
    """
    pwm, shifts = sites.pwm, sites.shifts
    segment_of = np.searchsorted([spacer.column for spacer in pwm.spacers], np.arange(pwm.width), "right")
    usual_shifts = np.cumsum([0, *(np.bincount(inserted).argmax() for inserted in np.diff(shifts).T)])
    pwm_columns = np.arange(pwm.width) + usual_shifts[segment_of]
    columns = np.arange(pwm_columns[-1] + 1)
    segments = segment_of[np.searchsorted(pwm_columns, columns, "right") - 1]
    return columns + (shifts - usual_shifts)[:, segments], segments, np.isin(columns, pwm_columns[pwm.is_key])


def _counts(symbols: Ints, letters: int) -> Floats:
    """Return the letters in each column of aligned sites. An unknown symbol counts as a little of each."""
    counts = np.array([np.bincount(column, minlength=letters + 2) for column in symbols.T])
    spread: Floats = counts[:, :letters] + counts[:, letters:].sum(axis=1, keepdims=True) / letters
    return spread


def _blocks(classes: list[LetterClass], segments: Ints) -> list[range]:
    """Return the columns of each block. A variable spacer or a run of free columns ends a block."""
    spelled = [column for column, allowed in enumerate(classes) if allowed]
    breaks = [(a, b) for a, b in pairwise(spelled) if b - a > _SHORTEST_SPACER or segments[a] != segments[b]]
    firsts, lasts = [spelled[0], *(b for _, b in breaks)], [*(a for a, _ in breaks), spelled[-1]]
    return [range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]


def _without_faint_ends(blocks: list[range], classes: list[LetterClass], matrix: Floats) -> list[range]:
    """Return the blocks without the faint blocks and columns at either end.

    With many sites, much in their surroundings is significant that nobody would call a part of them.
    """
    information = information_content(matrix) * [bool(allowed) for allowed in classes]
    clear = np.flatnonzero(information >= min(_FAINT_INFORMATION, np.sort(information)[-_FEWEST_SPELLED]))
    kept = [(block, clear[(block.start <= clear) & (clear < block.stop)]) for block in blocks]
    for end in (0, -1):
        while len(kept) > 1 and _is_faint(information[kept[end][1]], information.sum()):
            del kept[end]
    first, last = int(kept[0][1][0]), int(kept[-1][1][-1])
    return [range(max(block.start, first), min(block.stop, last + 1)) for block, _ in kept]


def _is_faint(information: Floats, total: float) -> bool:
    """Return whether a block has no strong column, and under a fifth of the motif's `total` information."""
    if not len(information):
        return True
    return bool(information.max() < 2 * _FAINT_INFORMATION and information.sum() < total / 5)


def _site_records(
    sites: CalledSites,
    places: Ints,
    blocks: list[range],
    mismatches: Ints,
    sequences: Sequences,
    offsets: I64,
) -> tuple[Site, ...]:
    """Return the sites as users get them: by sequence and position, and scored in bits."""
    owners = np.searchsorted(offsets, sites.starts, "right") - 1
    firsts, lasts = (places[:, [block[end] for block in blocks]] - offsets[owners, None] for end in (0, -1))
    starts, ends = np.minimum(firsts, lasts), np.maximum(firsts, lasts).max(axis=1) + 1
    # The scan charged each site for the choice of its strand, which says nothing of its letters.
    bits = np.round((sites.scores + math.log(2) * sites.pwm.both_strands) / math.log(2), 2)
    fields = (owners, starts, sites.is_reverse, mismatches, ends, bits)
    return tuple(
        Site(owner, sequences.names[owner], tuple(at), "-" if reverse else "+", wrong, min(at), end, score)
        for owner, at, reverse, wrong, end, score in zip(*(each.tolist() for each in fields), strict=True)
    )
