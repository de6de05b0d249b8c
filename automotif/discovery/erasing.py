"""Erasing: the sites of a significant motif become unknown symbols, so that later rounds find other motifs.

STREME (Bailey, 2021) erases in the same way. Here a motif may also prove to be a piece of a long repeat, such
as Alu, whose copies were too diverged to be masked. Its sites are then erased with their surroundings.
"""

import numpy as np

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset, concatenated, masked
from automotif.discovery.dirichlet import column_posteriors
from automotif.discovery.e_step import count_sites
from automotif.discovery.kmer_tables import too_short
from automotif.discovery.m_step import LEAST_GAIN_A_SITE
from automotif.discovery.masking import mask_repeats
from automotif.discovery.scanning import Candidates
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Mask
from automotif.model.sequences import Sequences

ERASED_ABOVE = 0.2
"""Sites down to this probability are erased, or the doubtful ones would come back as a weak motif."""

_REPEAT_MARGIN = 100
"""This much is erased on both sides of a repeat's sites. More saves rounds, and may hide true sites."""
_STALE_ONE_IN = 50
"""A test is repeated if more than one of its sites in so many has been erased since."""
_OUTSIDE_SHARE, _OUTSIDE_NATS = 0.15, 10.0
"""In a repeat, more than this share of what all columns gain, and more nats, lie outside the widest site."""


class ErasableSequences:
    """The input with its repeats masked, and with the sites erased that have been found so far."""

    def __init__(self, sequences: Sequences) -> None:
        self.letters = len(sequences.alphabet.standard)
        self.original, self.offsets = concatenated(sequences)
        self.with_copies, self.without_copies, self.with_runs, self.constants, self.paralogs = mask_repeats(self.original, self.offsets, self.letters)
        counts = np.add.reduceat(self.without_copies != self.original, self.offsets[:-1], dtype=np.int32)
        # Sequences too short for a motif are bound to be equal, and would give no evidence anyway.
        self.set_aside = int(counts[~too_short(sequences)].sum())
        """This many letters were masked or erased as repeats."""
        self.erasures = 0

    def erase_sites(self, *site_lists: CalledSites) -> None:
        self._erase(np.logical_or.reduce([sites.coverage(len(self.original)) for sites in site_lists]))

    def erase_repeat(self, sites: CalledSites) -> None:
        covered = sites.coverage(len(self.original), _REPEAT_MARGIN)
        self.set_aside += int(np.count_nonzero(self.without_copies[covered] < self.letters))
        self._erase(covered)

    def has_erased_some(self, sites: CalledSites) -> bool:
        """Return whether enough of these sites are gone, at an end or in the middle, to change their test."""
        sites = sites.likelier_than(ERASED_ABOVE)
        probes = np.stack([sites.starts, sites.starts + sites.spans // 2, sites.starts + sites.spans - 1])
        is_erased = (self.without_copies[probes] >= self.letters).any(axis=0)
        return bool(np.count_nonzero(is_erased) > len(sites) / _STALE_ONE_IN)

    def _erase(self, covered: Mask) -> None:
        self.without_copies = masked(self.without_copies, self.letters, covered)
        self.with_copies = masked(self.with_copies, self.letters, covered)
        self.erasures += 1


def is_long_repeat(sites: CalledSites, dataset: Dataset) -> bool:
    """Return whether the sites stay alike beyond the widest site. In protein that is a wanted domain."""
    if not dataset.is_nucleic:
        return False
    widest = priors.widest_site(dataset.letters)
    found = Candidates(sites.starts.astype(np.int32), sites.spacings, sites.scores.astype(np.float32))
    counts = count_sites(sites.pwm, dataset, found, sites.probabilities.astype(np.float32), flank=widest)
    gains = column_posteriors(counts.letters).log_marginals + counts.surprisal
    gains = np.maximum(gains - LEAST_GAIN_A_SITE * counts.by_spacing.sum(), 0)
    outside = gains.sum() - np.convolve(gains, np.ones(widest), "valid").max()
    return bool(outside > max(_OUTSIDE_SHARE * gains.sum(), _OUTSIDE_NATS))
