"""Turns a family of sites into a `Finding`: its blocks, its consensus and its place in the sequences.

The matrix is counted from the sites, and is not the fitted PWM. It has each variable spacer at its commonest
length. A block is a run of columns that the consensus spells out, so one segment of the PWM may give several.
"""

import math
from itertools import pairwise

import numpy as np

from automotif.discovery.consensus import Consensus
from automotif.discovery.e_step import FEWEST_SITES
from automotif.discovery.erasing import ErasableSequences
from automotif.discovery.family import FEWEST_NAMED, Family
from automotif.discovery.finding import Finding, Site
from automotif.discovery.letter_classes import LetterClass
from automotif.discovery.location import location_of
from automotif.discovery.matrix import information_content, reverse_complement
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Ints
from automotif.model.sequences import Sequences
from automotif.native.arrays import I64

_REDUNDANT_COSINE = 0.8
"""Two matrices this similar are one motif. A higher bar would report more variants of it."""
_FAINT_INFORMATION, _STRONG_INFORMATION = 0.25, 0.75
"""A fainter column is trimmed from the ends, and a stronger one never. For DNA the first is half a bit."""
_TRIVIAL_BITS = 8
"""Any sequences have some word of four bases, or one residue, a little too often."""
_SHORTEST_SPACER = 3
"""Fewer free columns in a row stay inside a block."""


def describe(family: Family, score: float, sequences: Sequences, codes: ErasableSequences) -> Finding:
    """Return the finding that has these sites, and at best the E-value exp(-score)."""
    sites, offsets, places, symbols, segments, matrix, classes, most_score = family
    pwm = sites.pwm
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
    records = _site_records(sites, places, blocks, mismatches, sequences, codes.offsets)
    owners, starts, ends = np.array([(site.sequence, site.start, site.end) for site in records]).T
    location = location_of(starts, ends, sequences.lengths[owners], is_nucleic=pwm.is_nucleic)
    return Finding(
        -min(score, most_score) / math.log(10),
        records,
        matrix[first:stop],
        tuple(range(block.start - first, block.stop - first) for block in blocks),
        pwm.both_strands,
        pwm.palindromic,
        sequences.alphabet.standard,
        consensus,
        location if pwm.positional.weight else "",
    )


def is_worth_offering(family: Family) -> bool:
    """Return whether the family says enough to be shown as a candidate, though it is not significant."""
    bits = sum(math.log2(family.sites.pwm.letters / len(each)) for each in family.classes if each)
    return bits > _TRIVIAL_BITS and len(family.sites) >= FEWEST_SITES


def is_redundant(finding: Finding, other: Finding) -> bool:
    """Return whether the two matrices have a high cosine similarity at some shift, on either strand."""
    ours, theirs = (each.matrix - 1 / each.matrix.shape[1] for each in (finding, other))
    # Each column is weighted by its distance from uniform, so that the conserved ones decide.
    ours, theirs = (each * np.linalg.norm(each, axis=1, keepdims=True) for each in (ours, theirs))
    strands = [ours, reverse_complement(ours)] if finding.both_strands or other.both_strands else [ours]
    products = [np.sum(list(map(np.convolve, strand[::-1].T, theirs.T)), axis=0) for strand in strands]
    return bool(np.max(products) > _REDUNDANT_COSINE * np.linalg.norm(ours) * np.linalg.norm(theirs))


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
    least = min(_FAINT_INFORMATION, np.sort(information)[-FEWEST_NAMED])
    kept = list(blocks)
    for end in (0, -1):
        while len(kept) > 1 and _is_faint(information[kept[end]], information.sum()):
            others = [block for block in kept if block is not kept[end]]
            if sum(np.count_nonzero(information[block] >= least) for block in others) < FEWEST_NAMED:
                break
            kept = others
    clear = [column for block in kept for column in block if information[column] >= least]
    trimmed = (range(max(block.start, clear[0]), min(block.stop, clear[-1] + 1)) for block in kept)
    return [block for block in trimmed if block]


def _is_faint(information: Floats, total: float) -> bool:
    """Return whether a block has no strong column, and is faint on average or a small part of the `total`."""
    clear = information[information >= _FAINT_INFORMATION].sum()
    is_slight = information.mean() < 0.75 * _FAINT_INFORMATION or clear < total / 5
    return bool(information.max() < _STRONG_INFORMATION and is_slight)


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
