"""A run of a short unit as a finding, such as the UUUUU to which many proteins bind in RNA.

Runs are common in all real sequences. So the rounds of EM do not see the long ones, which are masked, and
their background explains the short ones. A run is a site only if something else says so: that it gathers at
one place in the sequences, as in CentriMo (Bailey and Machanick, 2012), or that the control has fewer.
"""

import math
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from automotif.discovery.finding import SIGNIFICANT_SCORE, Finding
from automotif.discovery.kmer_tables import word_codes
from automotif.discovery.matrix import BASES
from automotif.discovery.positions import ANY_POSITION
from automotif.discovery.pwm import GappedPwm
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Ints, Mask, sorted_set
from automotif.native.arrays import I64, U8
from automotif.statistics.tails import binomial_divergence

_LENGTH, _LONGEST_UNIT = 5, 3
_UNITS = [unit for size in range(_LONGEST_UNIT, 0, -1) for unit in product(range(BASES), repeat=size)]
_PERIODS = dict(sorted({(unit * _LENGTH)[:_LENGTH]: len(unit) for unit in _UNITS}.items()))
"""Each word has the length of its shortest unit."""
_WORDS = np.array(list(_PERIODS))
_COMMON = 0.1
"""A motif in a smaller share of the sequences cannot be why a run gathers in them."""
_FLANK = 2
"""The pattern may name this many more columns on either side of the word."""
_BINS = 10
"""Every sequence is cut into this many equal parts, and a window is up to half of them in a row."""
_WINDOWS = np.array(
    [
        [low <= at < low + size for at in range(_BINS)]
        for size in range(1, 6)
        for low in range(_BINS - size + 1)
    ]
)


class Run(NamedTuple):
    word: list[int]
    sites: CalledSites
    score: float
    """This is minus the natural logarithm of the E-value."""

    def has_piece(self, finding: Finding) -> bool:
        """Return whether the finding is what EM makes of this run, as its background explains the middle."""
        # A true dyad, such as TTT*{4}TTT, has few sites that chance makes into runs.
        is_as_common = 2 * len(self.sites) > len(finding.sites)
        return self.score > SIGNIFICANT_SCORE and is_as_common and {only_base(finding)} == set(self.word)

    def is_explained_by(self, finding: Finding, sequences: int) -> bool:
        """Beside a stronger motif, a run is mostly a trait of the region in which the motif's sites lie."""
        return finding.support >= _COMMON * sequences and -finding.log10_evalue * math.log(10) >= self.score


def only_base(finding: Finding) -> int | None:
    """Return the base that leads in every column of the blocks, if those are all shorter than a run."""
    blocks = [finding.matrix[columns].argmax(axis=1).tolist() for columns in finding.block_columns]
    bases = set(chain.from_iterable(blocks))
    return bases.pop() if len(bases) == 1 and max(map(len, blocks)) < _LENGTH else None


def best_run(codes: U8, offsets: I64, control: tuple[U8, I64] | None) -> Run | None:
    """Return the best run, or None if its E-value is over 1."""
    places, words, is_known = _occurrences(codes)
    if control is None:
        scores = _concentration(places, words, offsets, is_known)
    else:
        ours, theirs = _holders(places, words, offsets), _holders(*_occurrences(control[0])[:2], control[1])
        sizes = [np.count_nonzero(each < BASES) for each in (codes, control[0])]
        # A longer control has a word in more of its sequences, but not in proportion to its length.
        share = max(sizes[0] / max(sum(sizes), 1), (len(offsets) - 1) / (len(offsets) + len(control[1]) - 2))
        scores = _surprise(ours, ours + theirs, np.array(share))
    scores -= _log_bonferroni(np.array(list(_PERIODS.values())))
    if scores.max() <= 0:
        return None
    # Words of one kind, such as TTTTT and TTATT, gather together. The commonest that passes stands for them.
    passes = scores >= min(scores.max(), SIGNIFICANT_SCORE)
    best = int((np.bincount(words, minlength=len(_WORDS)) * passes).argmax())
    sites = _sites(places[words == best], codes, is_positional=control is None)
    return Run(_WORDS[best].tolist(), sites, float(scores[best]))


def _sites(places: Ints, codes: U8, *, is_positional: bool) -> CalledSites:
    """Return the first occurrence of each clump as a site, with its flanks."""
    starts, width = places - _FLANK, _LENGTH + 2 * _FLANK
    starts = starts[(codes[starts[:, None] + np.arange(width)] < BASES).all(axis=1)]
    starts = starts[np.diff(starts, prepend=-width) >= width]
    # Only the layout of this PWM matters, since a finding's matrix is counted from its sites.
    matrix, is_key = np.full((width, BASES), 1 / BASES), np.ones(width, np.bool_)
    pwm = GappedPwm(matrix, is_key, (), False, False, 0, 0, ANY_POSITION._replace(weight=is_positional))
    scores = np.full(len(starts), _LENGTH * math.log(BASES))
    return CalledSites(pwm, starts, np.zeros(len(starts), np.int16), scores, np.ones(len(starts)))


def _occurrences(codes: U8) -> tuple[Ints, Ints, Mask]:
    """Return the place of every occurrence of a word, the word's index, and where a word could start."""
    indices = np.full(BASES**_LENGTH + 1, -1, np.int8)
    indices[_WORDS @ BASES ** np.arange(_LENGTH)[::-1]] = np.arange(len(_WORDS))
    everywhere = word_codes(codes, BASES, tuple(range(_LENGTH)))
    words = indices[everywhere]
    places = np.flatnonzero(words >= 0)
    return places, words[places].astype(np.int64), everywhere < BASES**_LENGTH


def _holders(places: Ints, words: Ints, offsets: I64) -> Floats:
    """Return the number of sequences that have each word."""
    pairs = sorted_set(np.searchsorted(offsets, places, "right") * len(_WORDS) + words)
    return np.bincount(pairs % len(_WORDS), minlength=len(_WORDS)).astype(float)


def _concentration(places: Ints, words: Ints, offsets: I64, is_open: Mask) -> Floats:
    """Return, for each word, minus the log of a bound on the chance that it gathers so in any window.

    Each sequence has one vote, which its occurrences share, so the votes are independent however they clump.
    """
    owners, room = np.searchsorted(offsets, places, "right") - 1, np.maximum(np.diff(offsets) - _LENGTH, 1)
    _, pairs, occurrences = np.unique(owners * len(_WORDS) + words, return_inverse=True, return_counts=True)
    bins = (places - offsets[owners]) * _BINS // room[owners]
    votes = np.bincount(words * _BINS + bins, 1 / occurrences[pairs], len(_WORDS) * _BINS).reshape(-1, _BINS)
    # Some parts have less room than others, through erased sites or rounding.
    edges = offsets[:-1, None] - (-room[:, None] * np.arange(_BINS + 1) // _BINS)
    open_places = np.diff(np.cumsum(is_open, dtype=np.int32)[edges - 1]).sum(axis=0)
    chances = open_places / max(open_places.sum(), 1)
    surprises = _surprise(votes @ _WINDOWS.T, votes.sum(axis=1, keepdims=True), _WINDOWS @ chances)
    is_central = (_WINDOWS[:, ::-1] == _WINDOWS).all(axis=1)
    most: Floats = (surprises - _log_bonferroni(is_central.astype(np.int64))).max(axis=1)
    return most


def _log_bonferroni(kinds: Ints) -> Floats:
    """Return the log of Bonferroni's factor for each test, if each kind of test gets an equal share.

    So the few plain ones, such as a run of one base or a window at the centre, need the least evidence.
    """
    sizes = np.bincount(kinds)
    factors: Floats = np.log(np.count_nonzero(sizes) * sizes[kinds])
    return factors


def _surprise(hits: Floats, trials: Floats, chance: Floats) -> Floats:
    """Return minus the log of Chernoff's bound on so many hits. By Hoeffding (1963), votes may be shared."""
    chance = np.clip(chance, 1e-9, 1 - 1e-9)
    share = np.clip(hits / np.maximum(trials, 1), chance, 1 - 1e-9)
    return trials * binomial_divergence(share, chance)
