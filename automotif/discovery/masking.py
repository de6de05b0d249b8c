"""Masks what would pass for a motif without being one: constant regions, low complexity and copies.

Low complexity is a short tandem repeat, which aligns to itself when shifted by its period.
"""

from typing import NamedTuple

import numpy as np

from automotif.discovery.constant_regions import constant_regions, translation_signals
from automotif.discovery.copies import MatchScores, duplicates, later_copies, log_odds_scores, paralogous
from automotif.discovery.dataset import masked
from automotif.discovery.matrix import BASES
from automotif.model.arrays import Ints, Mask, runs
from automotif.native.arrays import U8
from automotif.native.kernel import kernel

_TANDEM_THRESHOLD = 11.0
"""Ten equal bases reach this, or six equal residues. Chance gives such a run about once in 20,000 symbols."""


class MaskedCodes(NamedTuple):
    """The codes in four forms. Constant regions are masked in all of them."""

    with_all_repeats: U8
    with_runs: U8
    """Every copy but the first is masked."""
    with_copies: U8
    """Low complexity is masked. Sites are reported from these codes."""
    without_copies: U8
    """Both are masked. Only these codes give evidence."""
    constant_words: list[Ints]
    has_start_codons: bool
    paralogs: int
    """This many proteins have a stretch masked because a few relatives have it."""


def mask_repeats(codes: U8, offsets: Ints, letters: int) -> MaskedCodes:
    starts, stops = offsets[:-1], offsets[1:] - 1
    is_duplicate = duplicates(codes, offsets)
    regions = constant_regions(codes, starts, stops, letters, np.flatnonzero(~is_duplicate))
    signals = translation_signals(codes, starts, stops, letters)
    is_constant = np.zeros(len(codes), np.bool_)
    for places in (signals, *(region.places for region in regions)):
        is_constant[places] = True
    codes = masked(codes, letters, is_constant)

    with_copies = masked(codes, letters, _low_complexity(codes, letters))
    is_copy, paralogs = later_copies(codes, letters), 0
    is_copy[runs(starts[is_duplicate], (stops - starts)[is_duplicate])] = True
    if letters != BASES:
        is_paralogous, paralogs = paralogous(masked(with_copies, letters, is_copy), offsets, letters)
        is_copy |= is_paralogous
    return MaskedCodes(
        with_all_repeats=codes,
        with_runs=masked(codes, letters, is_copy),
        with_copies=with_copies,
        without_copies=masked(with_copies, letters, is_copy),
        constant_words=[region.word for region in regions],
        has_start_codons=letters == BASES and len(signals) > 0,
        paralogs=paralogs,
    )


def _low_complexity(codes: U8, letters: int) -> Mask:
    """Return the places that lie in tandem repeats of a short unit."""
    longest_unit, identity = (12, 0.9) if letters == BASES else (4, 0.6)
    scores = log_odds_scores(codes, letters, identity, _TANDEM_THRESHOLD)
    marks = np.zeros(len(codes), np.uint8)
    for period in range(1, longest_unit + 1):
        _mark_tandem_repeats.for_steps(len(codes))(codes, letters, period, scores, marks)
    return marks.view(np.bool_)


@kernel("discovery")
def _mark_tandem_repeats(codes: U8, letters: int, period: int, scores: MatchScores, marks: U8) -> None:
    """Mark the runs of three or more near copies of a unit of this length."""
    score, best, start, stop = 0.0, 0.0, 0, 0
    for at in range(period, len(codes)):
        is_known = codes[at] < letters
        is_same = codes[at] == codes[at - period]
        score += scores.match if is_same else scores.mismatch
        if is_known and score > best:
            best, stop = score, at + 1
        if score <= 0 or not is_known:
            if best >= scores.threshold and stop - start >= 3 * period:
                for inside in range(start, stop):
                    marks[inside] = 1
            score, best, start = 0.0, 0.0, at + 1 - period
