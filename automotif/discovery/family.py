"""Aligns the sites of a PWM, and finds the pattern that they have. It names only what the sites show."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from automotif.discovery import priors
from automotif.discovery.erasing import ErasableSequences
from automotif.discovery.letter_classes import (
    LetterClass,
    conserved_class,
    majority_class,
    most_enriched_class,
)
from automotif.discovery.matrix import reverse_complement
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Floats, Ints, Mask
from automotif.model.matrix import shares_of

FEWEST_NAMED = 2
"""One column alone is no motif."""

_SHORT_PATTERN = 4
"""A pattern with fewer clear columns also names what only just over half of the sites have."""


class Family(NamedTuple):
    """Sites that have a pattern, aligned in columns with each variable spacer at its commonest length."""

    sites: CalledSites
    offsets: Ints
    places: Ints
    symbols: Ints
    """These three have a row for each site, and an entry for each column."""
    segments: Ints
    """Each column belongs to this segment of the PWM. What a spacer inserts belongs to the one before it."""
    matrix: Floats
    classes: list[LetterClass]
    most_score: float
    """If the sites were narrowed, this is the evidence for the letters that they were narrowed to."""


def family_of(sites: CalledSites, codes: ErasableSequences, composition: Floats) -> Family | None:
    """Return the sites with their pattern, or None if they show none.

    All phosphosites have an S, and perhaps only a third have anything else in common. Then the sites are
    narrowed to that third, as in motif-x (Schwartz and Gygi, 2005).
    """
    pwm, most_score = sites.pwm, math.inf
    for _ in range(FEWEST_NAMED + 1):
        if len(sites) < 2:
            break
        offsets, segments, is_key = _aligned(sites)
        places = sites.places_of(np.minimum(offsets, sites.spans[:, None] - 1))
        symbols = sites.symbols_at(places, codes.original, pwm.letters)
        counts = _counts(symbols[_are_counted(symbols[:, is_key], codes.is_copy(sites))], pwm.letters)
        if pwm.palindromic:
            counts = (counts + reverse_complement(counts)) / 2
        classes = [conserved_class(counts[at], composition) if key else () for at, key in enumerate(is_key)]
        clear = sum(map(bool, classes))
        unnamed = [at for at, key in enumerate(is_key) if key and not classes[at] and clear < _SHORT_PATTERN]
        enriched = [(found, at) for at in unnamed if (found := most_enriched_class(counts[at], composition))]
        if clear >= FEWEST_NAMED:
            for found, column in enriched:
                classes[column] = majority_class(found)
            return Family(sites, offsets, places, symbols, segments, shares_of(counts), classes, most_score)
        if not enriched:
            break
        # What most sites have comes before what fewer have, however surprising.
        found, column = max(enriched, key=lambda each: (bool(majority_class(each[0])), each))
        most_score = min(most_score, found.surprise - math.log(priors.widest_site(pwm.letters)))
        pwm = pwm.requiring(int(is_key[:column].sum()), found.letters)
        sites = replace(sites[np.isin(symbols[:, column], found.letters)], pwm=pwm)
    return None


def _aligned(sites: CalledSites) -> tuple[Ints, Ints, Mask]:
    """Return each column's offset in each site, each column's segment, and which columns are key."""
    pwm, shifts = sites.pwm, sites.shifts
    segment_of = np.searchsorted([spacer.column for spacer in pwm.spacers], np.arange(pwm.width), "right")
    usual_shifts = np.cumsum([0, *(np.bincount(inserted).argmax() for inserted in np.diff(shifts).T)])
    pwm_columns = np.arange(pwm.width) + usual_shifts[segment_of]
    columns = np.arange(pwm_columns[-1] + 1)
    segments = segment_of[np.searchsorted(pwm_columns, columns, "right") - 1]
    return columns + (shifts - usual_shifts)[:, segments], segments, np.isin(columns, pwm_columns[pwm.is_key])


def _are_counted(symbols: Ints, is_copy: Mask) -> Mask:
    """Return which sites enter the matrix. Those in copies do only with letters that no other site has.

    So duplicates do not outvote the rest, and yet the pattern holds for the sites that are reported.
    """
    originals_first = np.argsort(is_copy, kind="stable")
    is_counted = ~is_copy
    is_counted[originals_first[np.unique(symbols[originals_first], axis=0, return_index=True)[1]]] = True
    return is_counted


def _counts(symbols: Ints, letters: int) -> Floats:
    """Return the letters in each column of aligned sites. An unknown symbol counts as a little of each."""
    counts = np.array([np.bincount(column, minlength=letters + 2) for column in symbols.T])
    spread: Floats = counts[:, :letters] + counts[:, letters:].sum(axis=1, keepdims=True) / letters
    return spread
