"""Finds stretches that are copies of earlier ones: duplicates, long repeats, and what paralogs share.

A copy is found as in BLAST (Altschul et al., 1990): a shared k-mer is extended both ways without gaps, until
the score has dropped too far below its best.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automotif.discovery.matrix import BASES
from automotif.model.alphabet import complement
from automotif.model.arrays import Ints, Mask, sorted_set
from automotif.native.arrays import I32, U8
from automotif.native.kernel import kernel


class MatchScores(NamedTuple):
    """Two stretches are copies if their aligned symbols score at least `threshold`."""

    match: float
    mismatch: float
    threshold: float
    x_drop: float = 5.0
    """An extension ends when its score is this many mismatches below its best."""


_COPY_THRESHOLD = 45.0
"""This takes 37 equal bases, or about 60 at 85% identity, which is more than a site can be wide."""
_NEAR_IDENTICAL_PROTEIN = MatchScores(match=1.0, mismatch=-9.0, threshold=60.0)
"""This takes over 90% identity. What many less similar proteins share is the very thing to be found."""
_PARALOG_IDENTITY, _PARALOG_THRESHOLD, _PARALOG_X_DROP = 0.4, 30.0, 16.0
"""This takes 16 equal residues, or about 60 at 40% identity."""
_SHARE_OF_A_PEPTIDE, _FEWEST_SHARED = 0.6, 7
"""Peptides are too short for that, and are related if they share this much."""
_MOST_PARALOGS = 8
"""More related proteins are a family, and so are half of the input."""


def duplicates(codes: U8, offsets: Ints) -> Mask:
    """Return which sequences equal an earlier one. They are copies however short they are."""
    whole, firsts = codes.tobytes(), dict[bytes, int]()
    pieces = (whole[start:stop] for start, stop in pairwise(offsets.tolist()))
    return np.array([firsts.setdefault(piece, number) != number for number, piece in enumerate(pieces)])


def later_copies(codes: U8, letters: int) -> Mask:
    """Return the places that lie in any copy but the first of a long stretch."""
    if letters != BASES:
        return _sources(codes, letters, 5, _NEAR_IDENTICAL_PROTEIN) > 0
    # Only the last place of each k-mer is kept, so there should be more k-mers than places.
    k = min(max(math.ceil(math.log(len(codes), BASES)) + 1, 8), 12)
    return _sources(codes, letters, k, log_odds_scores(codes, letters, 0.85, _COPY_THRESHOLD)) > 0


def paralogous(codes: U8, offsets: Ints, letters: int) -> tuple[Mask, int]:
    """Return the places where a few related proteins repeat each other, and how many proteins have any.

    This counts related proteins once, as SLiMFinder (Edwards et al., 2007) does. A family is left alone.
    """
    scores = log_odds_scores(codes, letters, _PARALOG_IDENTITY, _PARALOG_THRESHOLD)
    shared = max(_SHARE_OF_A_PEPTIDE * float(np.median(np.diff(offsets))), _FEWEST_SHARED)
    scores = scores._replace(threshold=min(scores.threshold, shared * scores.match), x_drop=_PARALOG_X_DROP)
    k = min(max(math.ceil(math.log(len(codes) / 2, letters)), 3), 5)
    sources = _sources(codes, letters, k, scores)
    places = np.flatnonzero(sources)
    ours, theirs = (np.searchsorted(offsets, each, "right") - 1 for each in (places, sources[places]))
    clusters = _clusters(len(offsets) - 1, ours, theirs)
    related = np.bincount(clusters)[clusters[ours]]
    are_few = (related <= _MOST_PARALOGS) & (2 * related < len(clusters))
    is_paralogous = np.zeros(len(codes), np.bool_)
    is_paralogous[places[are_few]] = True
    return is_paralogous, len(sorted_set(ours[are_few]))


def _clusters(count: int, ours: Ints, theirs: Ints) -> Ints:
    """Return a label for each sequence, which is the same for all that these pairs link."""
    labels = np.arange(count)
    while (labels[ours] != labels[theirs]).any():
        np.minimum.at(labels, labels[ours], labels[theirs])
        np.minimum.at(labels, labels[theirs], labels[ours])
        labels = labels[labels]
    return labels


def _sources(codes: U8, letters: int, k: int, scores: MatchScores) -> I32:
    """Return, for each place in a later copy, a place in the earlier one, and for all others 0."""
    sources, last_seen = np.zeros(len(codes), np.int32), np.zeros(letters**k, np.int32)
    _mark_copies.for_steps(10 * len(codes))(codes, letters, k, last_seen, scores, sources)
    return sources


def log_odds_scores(codes: U8, letters: int, identity: float, threshold: float) -> MatchScores:
    """Return the log odds of copies at this identity against symbols that are equal by chance."""
    counts = np.array([np.count_nonzero(codes == code) for code in range(letters)]) + 1.0
    by_chance = min(float(np.square(counts / counts.sum()).sum()), identity / 2)
    return MatchScores(math.log(identity / by_chance), math.log((1 - identity) / (1 - by_chance)), threshold)


@kernel("discovery")
def _mark_copies(codes: U8, letters: int, k: int, last_seen: I32, scores: MatchScores, marks: I32) -> None:
    """Mark the stretches that align without gaps to an earlier one, which for bases may be on either strand.

    A mark is a place in the earlier stretch. `last_seen` is zeroed room for the place where each k-mer last
    ended. `codes` has a separator at both ends.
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
