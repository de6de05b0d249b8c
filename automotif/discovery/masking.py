"""Masks what would pass for a motif without being one: low complexity, duplicates and long repeats.

Low complexity is a short tandem repeat, which aligns to itself when shifted by its period. A later copy of a
long stretch is found as in BLAST (Altschul et al., 1990): a shared k-mer is extended both ways without gaps,
until the score has dropped too far below its best.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automotif.discovery.constant_regions import constant_regions, translation_signals
from automotif.discovery.dataset import masked
from automotif.discovery.matrix import BASES
from automotif.model.alphabet import complement
from automotif.model.arrays import Ints, Mask, runs
from automotif.native.arrays import I32, U8
from automotif.native.kernel import kernel


class MatchScores(NamedTuple):
    """Two stretches are copies if their aligned symbols score at least `threshold`."""

    match: float
    mismatch: float
    threshold: float
    x_drop: float = 5.0
    """An extension ends when its score is this many mismatches below its best."""


_TANDEM_THRESHOLD = 11.0
"""Ten equal bases reach this, or six equal residues. Chance gives such a run about once in 20,000 symbols."""
_COPY_THRESHOLD = 45.0
"""This takes 37 equal bases, or about 60 at 85% identity, which is more than a site can be wide."""
_NEAR_IDENTICAL_PROTEIN = MatchScores(match=1.0, mismatch=-9.0, threshold=60.0)
"""This takes over 90% identity. What less similar proteins share is the very thing to be found."""
_PARALOG_IDENTITY, _PARALOG_THRESHOLD, _PARALOG_X_DROP = 0.4, 30.0, 16.0
"""This takes 16 equal residues, or about 60 at 40% identity."""
_FEWEST_SHARED = 7
_MOST_PARALOGS = 8


class MaskedCodes(NamedTuple):
    with_copies: U8
    """Only constant regions and low complexity are masked. Sites are reported from these codes."""
    without_copies: U8
    """Every copy but the first is masked too. Only these codes give evidence."""
    with_runs: U8
    """Only constant regions and copies are masked."""
    constants: list[Ints]
    paralogs: int


def mask_repeats(codes: U8, offsets: Ints, letters: int) -> MaskedCodes:
    starts, stops = offsets[:-1], offsets[1:] - 1
    is_duplicate = _duplicates(codes, offsets)
    regions = constant_regions(codes, starts, stops, letters, np.flatnonzero(~is_duplicate))
    is_constant = np.zeros(len(codes), np.bool_)
    for places in (translation_signals(codes, starts, stops, letters), *(each.places for each in regions)):
        is_constant[places] = True
    codes = masked(codes, letters, is_constant)
    with_copies = masked(codes, letters, _low_complexity(codes, letters))
    is_copy = _later_copies(codes, letters)
    is_copy[runs(starts[is_duplicate], (stops - starts)[is_duplicate])] = True
    paralogs = 0
    if letters != BASES:
        is_paralogous, paralogs = _paralogous(masked(with_copies, letters, is_copy), offsets, letters)
        is_copy |= is_paralogous
    return MaskedCodes(with_copies, masked(with_copies, letters, is_copy), masked(codes, letters, is_copy), [each.word for each in regions], paralogs)


def _low_complexity(codes: U8, letters: int) -> Mask:
    """Return the places that lie in tandem repeats of a short unit."""
    longest_unit, identity = (12, 0.9) if letters == BASES else (4, 0.6)
    scores = _log_odds_scores(codes, letters, identity, _TANDEM_THRESHOLD)
    marks = np.zeros(len(codes), np.uint8)
    for period in range(1, longest_unit + 1):
        _mark_tandem_repeats.for_steps(len(codes))(codes, letters, period, scores, marks)
    return marks.view(np.bool_)


def _duplicates(codes: U8, offsets: Ints) -> Mask:
    """Return which sequences equal an earlier one. They are copies however short they are."""
    whole, firsts = codes.tobytes(), {}
    pieces = (whole[start:stop] for start, stop in pairwise(offsets.tolist()))
    return np.array([firsts.setdefault(piece, number) != number for number, piece in enumerate(pieces)])


def _later_copies(codes: U8, letters: int) -> Mask:
    """Return the places that lie in any copy but the first of a long stretch."""
    if letters != BASES:
        return _sources(codes, letters, 5, _NEAR_IDENTICAL_PROTEIN) > 0
    # Only the last place of each k-mer is kept, so there should be more k-mers than places.
    k = min(max(math.ceil(math.log(len(codes), BASES)) + 1, 8), 12)
    return _sources(codes, letters, k, _log_odds_scores(codes, letters, 0.85, _COPY_THRESHOLD)) > 0


def _paralogous(codes: U8, offsets: Ints, letters: int) -> tuple[Mask, int]:
    """Return the places where a few related proteins repeat each other, and how many proteins have any.

    What many of the proteins share is a family's domain, which is the very thing to be found, and stays.
    """
    scores = _log_odds_scores(codes, letters, _PARALOG_IDENTITY, _PARALOG_THRESHOLD)
    # Peptides are too short for that threshold, and are related if they share most of their residues.
    shared = max(0.6 * float(np.median(np.diff(offsets))), _FEWEST_SHARED)
    scores = scores._replace(threshold=min(scores.threshold, shared * scores.match), x_drop=_PARALOG_X_DROP)
    sources = _sources(codes, letters, 3 if len(codes) < 20**4 // 8 else 4 if len(codes) < 20**4 else 5, scores)
    places = np.flatnonzero(sources)
    ours, theirs = (np.searchsorted(offsets, each, "right") - 1 for each in (places, sources[places]))
    # Each sequence takes the least label of its relatives, until every cluster has one label.
    labels, before = np.arange(len(offsets) - 1), None
    while not np.array_equal(labels, before):
        before = labels.copy()
        np.minimum.at(labels, ours, before[theirs])
        np.minimum.at(labels, theirs, before[ours])
        labels = labels[labels]
    is_few = are_few(np.bincount(labels), len(labels))[labels[ours]]
    is_paralogous = np.zeros(len(codes), np.bool_)
    is_paralogous[places[is_few]] = True
    return is_paralogous, len(np.unique(ours[is_few]))


def are_few(related: Ints, sequences: int) -> Mask:
    """Return whether so many related proteins are a few paralogs among the sequences, and not a family."""
    return (related <= _MOST_PARALOGS) & (2 * related < sequences)


def _sources(codes: U8, letters: int, k: int, scores: MatchScores) -> I32:
    """Return, for each place in a later copy, a place in the earlier one, and for all others 0."""
    sources, last_seen = np.zeros(len(codes), np.int32), np.zeros(letters**k, np.int32)
    _mark_copies.for_steps(10 * len(codes))(codes, letters, k, last_seen, scores, sources)
    return sources


def _log_odds_scores(codes: U8, letters: int, identity: float, threshold: float) -> MatchScores:
    """Return the log odds of copies at this identity against symbols that are equal by chance."""
    counts = np.array([np.count_nonzero(codes == code) for code in range(letters)]) + 1.0
    by_chance = min(float(np.square(counts / counts.sum()).sum()), identity / 2)
    return MatchScores(math.log(identity / by_chance), math.log((1 - identity) / (1 - by_chance)), threshold)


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


@kernel("discovery")
def _mark_copies(codes: U8, letters: int, k: int, last_seen: I32, scores: MatchScores, marks: I32) -> None:
    """Mark the stretches that align without gaps to an earlier one, which for bases may be on either strand.

    `last_seen` is zeroed room for the place where each k-mer last ended. `codes` has a separator at both
    ends.
    """
    forward, backward, known, marked_until = 0, 0, 0, 0
    high = len(last_seen) // letters
    for at in range(len(codes)):
        code = int(codes[at])
        if code >= letters:
            known = 0
            continue
        known += 1
        forward = forward % high * letters + code
        backward = (backward >> 2) + complement(code) * high
        if known < k:
            continue
        for strand in range(2 if letters == BASES else 1):
            other = int(last_seen[backward if strand else forward])
            if other == 0 or at < marked_until:
                continue
            other -= strand * (k - 1)
            right_score, right = _extend(codes, letters, at + 1, other + 1 - 2 * strand, 1, strand, scores)
            left_score, left = _extend(codes, letters, at, other, -1, strand, scores)
            # A long palindrome aligns to itself, and is no copy.
            is_elsewhere = strand == 0 or other + left <= at - left + 1
            if left_score + right_score >= scores.threshold and is_elsewhere:
                marked_until = at + 1 + right
                for inside in range(at + 1 - left, marked_until):
                    marks[inside] = other
        last_seen[forward] = at


def _extend(
    codes: U8, letters: int, at: int, other: int, step: int, strand: int, scores: MatchScores
) -> tuple[float, int]:
    """Return the best score of an alignment that runs from these two places, and its length."""
    score, best, length, best_length = 0.0, 0.0, 0, 0
    while codes[at] < letters and codes[other] < letters and score > best + scores.x_drop * scores.mismatch:
        partner = complement(int(codes[other])) if strand else int(codes[other])
        score += scores.match if codes[at] == partner else scores.mismatch
        length += 1
        if score > best:
            best, best_length = score, length
        at += step
        other += -step if strand else step
    return best, best_length
