"""The move that adds a block at a variable distance, as the -35 box of a promoter is from its -10 box.

Smeared over several spacers, the columns of such a block are too faint for the M-step to see one by one. Its
words still stand out. So the words in the flanks of the sites are counted over a few neighbouring distances,
and the most enriched one becomes a new segment behind a variable spacer.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset
from automotif.discovery.pwm import GappedPwm, VariableSpacer
from automotif.discovery.site_calling import call_sites
from automotif.model.arrays import Floats, Ints

_POOLED_DISTANCES = 3
"""A word is counted over this many distances together. More would suit looser spacers, and add noise."""
_INITIAL_SPACER = np.array([1, 3, 4, 3, 1]) / 12
"""The new spacer allows those distances, and one more at either end."""
_LEAST_PROBABILITY = 0.1
"""The flanks of less probable sites are not counted."""
_LEAST_SCORE = 4.0
"""A word must reach this log likelihood ratio. A lower bar costs more trials, which EM then rejects."""
_CONSERVED = 0.7
"""A column is conserved if one letter is more probable than this. The new columns start at it."""


def with_extra_block(pwm: GappedPwm, dataset: Dataset) -> Iterator[GappedPwm]:
    """Yield the PWM with the best word before it, and with the best after it: three bases, or one residue."""
    letters, word_size = pwm.letters, 3 if pwm.is_nucleic else 1
    if len(pwm.spacers) >= priors.most_variable_spacers(letters):
        return
    sites = call_sites(pwm, dataset).likelier_than(_LEAST_PROBABILITY)
    # The two flanks of a palindrome are the same.
    for is_after in (True,) if pwm.palindromic else (False, True):
        # The outer columns of a protein motif may already hold the block, smeared.
        core = pwm if pwm.is_nucleic else _without_faint_end(pwm, is_after)
        farthest = min(priors.widest_site(letters) - core.width - word_size, priors.LONGEST_SKIP)
        if farthest < 2 * _POOLED_DISTANCES:
            continue
        # The flank is read outwards from the core, and its first symbol is left out.
        distances = np.arange(1, farthest + word_size) - (pwm.width - core.width)
        places = sites.places_of(sites.spans[:, None] + distances if is_after else -1 - distances)
        flanks = sites.symbols_at(places, dataset.codes, letters)
        score, gap, word = _most_enriched_word(flanks, sites.probabilities, letters, word_size)
        if score > _LEAST_SCORE:
            yield _joined(core, word, gap, is_after)


def _without_faint_end(pwm: GappedPwm, is_after: bool) -> GappedPwm:
    """Return the PWM cut after its last conserved column, or before its first, unless that loses a spacer."""
    conserved = np.flatnonzero(pwm.is_key & (pwm.matrix.max(axis=1) > _CONSERVED)).tolist()
    if not conserved:
        return pwm
    first, stop = (0, conserved[-1] + 1) if is_after else (conserved[0], pwm.width)
    if any(not first < spacer.column < stop for spacer in pwm.spacers):
        return pwm
    spacers = tuple(spacer._replace(column=spacer.column - first) for spacer in pwm.spacers)
    return replace(pwm, matrix=pwm.matrix[first:stop], is_key=pwm.is_key[first:stop], spacers=spacers)


def _most_enriched_word(
    flanks: Ints, probabilities: Floats, letters: int, word_size: int
) -> tuple[float, int, list[int]]:
    """Return the best Poisson log likelihood ratio, the first index of its distances, and its word.

    `flanks` has a row for each site. A word is expected as often as it occurs in the flanks as a whole.
    """
    windows, words = sliding_window_view(flanks, word_size, axis=1), letters**word_size
    codes = np.minimum(windows, letters - 1) @ letters ** np.arange(word_size)[::-1]
    cells = codes + words * np.arange(windows.shape[1])
    weights = (windows < letters).all(axis=2) * probabilities[:, None]
    counts = np.bincount(cells.ravel(), weights.ravel(), words * windows.shape[1]).reshape(-1, words) + 0.01
    seen = sliding_window_view(counts, _POOLED_DISTANCES, axis=0).sum(axis=2)
    expected = np.outer(seen.sum(axis=1), counts.sum(axis=0) / counts.sum())
    scores = (seen * np.log(seen / expected) - seen + expected) * (seen > expected)
    first, word = divmod(int(scores.argmax()), words)
    return float(scores.max()), first, [int(code) for code in np.unravel_index(word, (letters,) * word_size)]


def _joined(pwm: GappedPwm, word: list[int], gap: int, is_after: bool) -> GappedPwm:
    """Return the PWM with a word, which reads outwards, at least `gap` columns before or after it."""
    letters, added = pwm.letters, len(word) + gap
    # The columns are put together as if the word came first, and turned round if it does not.
    way = -1 if is_after else 1
    block = np.where(np.eye(letters)[word[::-1]], _CONSERVED, (1 - _CONSERVED) / (letters - 1))
    matrix = np.concatenate([block, np.full((gap, letters), 1 / letters), pwm.matrix[::way]])[::way]
    is_key = np.concatenate([np.arange(added) < len(word), pwm.is_key[::way]])[::way]
    if is_after:
        spacers = (*pwm.spacers, VariableSpacer(pwm.width + gap // 2, _INITIAL_SPACER))
    else:
        moved = (spacer._replace(column=spacer.column + added) for spacer in pwm.spacers)
        spacers = (VariableSpacer(len(word) + gap // 2, _INITIAL_SPACER), *moved)
    # The window of the positional prior must hold the end of the site that stays where it is.
    _, low, high, by_end, *_ = pwm.positional
    shift = pwm.width * (int(not is_after) - by_end)
    positional = pwm.positional._replace(
        low=low + shift, high=high + shift, by_end=not is_after, to_the_end=False
    )
    return replace(
        pwm, matrix=matrix, is_key=is_key, spacers=spacers, palindromic=False, positional=positional
    )
