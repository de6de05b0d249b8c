"""Scans the sequences with a gapped PWM, for the candidates: the places that score well enough to be a site.

A score is the log likelihood ratio of PWM and background, plus the log probability of the spacing. The
sequences are scanned in chunks. Each rigid segment is scored once at every place of a chunk, on each strand,
into a track. The score of a spacing is then the sum of three shifted tracks.
"""

import math
from typing import NamedTuple

import numpy as np

from automotif.discovery.background import FORBIDDEN
from automotif.discovery.dataset import PADDING, Dataset, SequenceArrays
from automotif.discovery.matrix import BASES
from automotif.discovery.positions import PositionalPrior, is_in_window
from automotif.discovery.pwm import SEGMENTS, GappedPwm, Spacings
from automotif.native.arrays import F32, I16, I32, I64, uninitialized
from automotif.native.kernel import kernel

_LEAST_ODDS = 0.003
"""A place with lower odds of being a site is no candidate. That saves time, and can only cost evidence."""
_CHUNK = 1024
"""The tracks of a chunk this long take 32 kB, and so stay in the processor's cache."""
_TRACK = _CHUNK + PADDING


class Candidates(NamedTuple):
    """Possible sites, which may overlap, in the order of their leftmost places."""

    starts: I32
    spacings: I16
    """These are indices into the PWM's `Spacings`."""
    scores: F32


class _ScoringMatrix(NamedTuple):
    """A PWM as the scan takes it. The first three arrays list its key columns, for each strand in turn."""

    tracks: I64
    """A column adds to the track `SEGMENTS * strand + segment`."""
    offsets: I64
    """A column lies this far from the site's leftmost place, if the spacers are at their shortest."""
    log_probabilities: F32
    """A column has a row with an entry for each code, as the forward strand has it."""
    track_starts: I64
    """Each spacing has a row with where in the tracks each segment is read, for a chunk's first place."""


def find_candidates(pwm: GappedPwm, dataset: Dataset, density: float) -> Candidates:
    """Return every place and spacing that might be a site, if there are `density` sites a place."""
    _, low, high, _, weight, _ = pwm.positional
    cutoff = math.log(_LEAST_ODDS / density)
    window_cutoff = math.log(_LEAST_ODDS / (density + pwm.zoops_prior * weight / max(high - low, 1)))
    scoring, tracks = _scoring_matrix(pwm), np.zeros((2 * SEGMENTS + 1) * _TRACK, np.float32)
    scan, room = _scan.for_steps(dataset.size * len(scoring.tracks)), 4096 + dataset.size // 4
    while True:
        found = Candidates(
            uninitialized(room, np.int32), uninitialized(room, np.int16), uninitialized(room, np.float32)
        )
        count = scan(
            dataset.arrays, scoring, pwm.spacings, cutoff, pwm.positional, window_cutoff, tracks, found
        )
        if count <= room:
            return Candidates(found.starts[:count], found.spacings[:count], found.scores[:count])
        room = count


def _scoring_matrix(pwm: GappedPwm) -> _ScoringMatrix:
    offsets, spacings = pwm.is_key.nonzero()[0], pwm.spacings
    tracks = spacings.cuts.searchsorted(offsets, "right") - 1
    log_probabilities = np.zeros((1 + pwm.both_strands, len(offsets), pwm.letters + 2), np.float32)
    log_probabilities[0, :, : pwm.letters] = np.log(pwm.matrix[offsets])
    track_starts = spacings.shifts.reshape(-1, SEGMENTS) + _TRACK * np.arange(SEGMENTS)
    if pwm.both_strands:
        log_probabilities[1, :, :BASES] = log_probabilities[0, :, BASES - 1 :: -1]
        tracks = np.concatenate([tracks, tracks + SEGMENTS])
        offsets = np.concatenate([offsets, pwm.width - 1 - offsets])
        # On the reverse strand, a segment is shifted by the symbols that are inserted after it.
        half = len(track_starts) // 2
        shifts = spacings.shifts.reshape(-1, SEGMENTS)[half:]
        track_starts[half:] = shifts[:, -1:] - shifts + _TRACK * np.arange(SEGMENTS, 2 * SEGMENTS)
    return _ScoringMatrix(tracks, offsets, log_probabilities.ravel(), track_starts.ravel())


@kernel("discovery")
def _scan(
    arrays: SequenceArrays,
    scoring: _ScoringMatrix,
    spacings: Spacings,
    cutoff: float,
    positional: PositionalPrior,
    window_cutoff: float,
    tracks: F32,
    found: Candidates,
) -> int:
    """Write as many candidates as `found` can hold, and return how many there are.

    A candidate reaches `cutoff`, or the lower `window_cutoff` inside the window of the positional prior.
    `tracks` is zeroed room for a track for each segment and strand, and one for the best of the spacings.
    """
    count, sequence, best = 0, 0, tracks[2 * SEGMENTS * _TRACK :]
    for chunk in range(0, len(arrays.codes) - PADDING, _CHUNK):
        size = min(_CHUNK, len(arrays.codes) - PADDING - chunk)
        _score_segments(arrays, scoring, chunk, size + PADDING // 2, tracks)
        _score_best_spacings(scoring, spacings, size, tracks, best)
        for at in range(size):
            if best[at] < window_cutoff:
                continue
            while arrays.offsets[sequence + 1] <= chunk + at:
                sequence += 1
            for spacing in range(len(spacings.strands)):
                score = spacings.log_probabilities[spacing]
                for segment in range(SEGMENTS):
                    score += tracks[scoring.track_starts[SEGMENTS * spacing + segment] + at]
                if score < window_cutoff:
                    continue
                start, span, strand = chunk + at, spacings.spans[spacing], spacings.strands[spacing]
                if start + span >= arrays.offsets[sequence + 1]:
                    continue
                if score >= cutoff or is_in_window(positional, arrays.offsets, sequence, start, span, strand):
                    if count < len(found.starts):
                        found.starts[count], found.spacings[count] = start, spacing
                        found.scores[count] = score
                    count += 1
    return count


def _score_segments(
    arrays: SequenceArrays, scoring: _ScoringMatrix, chunk: int, size: int, tracks: F32
) -> None:
    """Fill the tracks. Each loop runs over plain slices from 0, which gives vector instructions."""
    for column in range(len(scoring.tracks)):
        scores, start = tracks[scoring.tracks[column] * _TRACK :], chunk + scoring.offsets[column]
        codes, surprisal = arrays.codes[start:], arrays.surprisal[start:]
        weights = scoring.log_probabilities[column * (arrays.letters + 2) :]
        if column == 0 or scoring.tracks[column] != scoring.tracks[column - 1]:
            for at in range(size):
                scores[at] = 0
        if arrays.letters == BASES:
            # Choosing among four values can be done for many places at once, unlike looking them up.
            a, c, g, t = weights[0], weights[1], weights[2], weights[3]
            for at in range(size):
                a_or_c, g_or_t = c if codes[at] == 1 else a, t if codes[at] == 3 else g
                scores[at] += surprisal[at] + (g_or_t if codes[at] > 1 else a_or_c)
        else:
            for at in range(size):
                scores[at] += surprisal[at] + weights[codes[at]]


def _score_best_spacings(
    scoring: _ScoringMatrix, spacings: Spacings, size: int, tracks: F32, best: F32
) -> None:
    """Write the best score of any spacing at each place, by which the scan passes over most places."""
    for at in range(size):
        best[at] = FORBIDDEN
    for spacing in range(len(spacings.strands)):
        starts, log_prior = scoring.track_starts[SEGMENTS * spacing :], spacings.log_probabilities[spacing]
        first, second, third = tracks[starts[0] :], tracks[starts[1] :], tracks[starts[2] :]
        for at in range(size):
            score, so_far = log_prior + first[at] + second[at] + third[at], best[at]
            best[at] = score if score > so_far else so_far
