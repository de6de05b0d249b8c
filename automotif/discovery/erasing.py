"""Erasing: the sites of a significant motif become unknown symbols, so that later rounds find other motifs.

STREME (Bailey, 2021) erases in the same way. Artefacts are erased too, and the user is told of them.
"""

from collections.abc import Iterator

import numpy as np

from automotif.discovery.artefacts import Artefact
from automotif.discovery.dataset import concatenated, masked
from automotif.discovery.kmer_tables import too_short
from automotif.discovery.masking import MaskedCodes, mask_repeats
from automotif.discovery.site_calling import CalledSites
from automotif.model.arrays import Mask
from automotif.model.sequences import Sequences

ERASED_ABOVE = 0.2
"""Sites down to this probability are erased, or the doubtful ones would come back as a weak motif."""

_STALE_ONE_IN = 50
"""A test is repeated if more than one of its sites in so many has been erased since."""


class ErasableSequences:
    """The input as `MaskedCodes` has it, with the sites erased that have been found so far."""

    def __init__(self, sequences: Sequences) -> None:
        self.letters = len(sequences.alphabet.standard)
        self.original, self.offsets = concatenated(sequences)
        shown = mask_repeats(self.original, self.offsets, self.letters)
        self.with_runs, self.with_copies, self.without_copies = (
            shown.with_runs,
            shown.with_copies,
            shown.without_copies,
        )
        counts = np.add.reduceat(
            self.without_copies != shown.with_all_repeats, self.offsets[:-1], dtype=np.int32
        )
        # Sequences too short for a motif are bound to be equal, and would give no evidence anyway.
        self.set_aside = int(counts[~too_short(sequences)].sum())
        """This many letters were masked as repeats, or erased as artefacts."""
        self.remarks = list(_remarks(shown, "".join(map(str, sequences.alphabet.standard.symbols))))
        self._artefacts: set[Artefact] = set()

    def erase_sites(self, *site_lists: CalledSites) -> None:
        self._erase(self._coverage(site_lists, 0))

    def erase_artefact(self, artefact: Artefact, pattern: str | None, *site_lists: CalledSites) -> None:
        """Erase the sites with their margin. The first artefact of each kind gets a remark."""
        covered = self._coverage(site_lists, artefact.margin)
        self.set_aside += int(np.count_nonzero(self.without_copies[covered] < self.letters))
        self._erase(covered)
        if pattern and artefact not in self._artefacts:
            self._artefacts.add(artefact)
            self.remarks.append(f"Set aside {pattern}: {artefact.reason}.")

    def is_copy(self, sites: CalledSites) -> Mask:
        """Return which of these sites lie in a later copy, and so give no evidence."""
        return self.with_runs[sites.starts] >= self.letters

    def has_erased_some(self, sites: CalledSites) -> bool:
        """Return whether enough of these sites are gone, at an end or in the middle, to change their test."""
        sites = sites.likelier_than(ERASED_ABOVE)
        probes = np.stack([sites.starts, sites.starts + sites.spans // 2, sites.starts + sites.spans - 1])
        is_erased = (self.without_copies[probes] >= self.letters).any(axis=0)
        return bool(np.count_nonzero(is_erased) > len(sites) / _STALE_ONE_IN)

    def _coverage(self, site_lists: tuple[CalledSites, ...], margin: int) -> Mask:
        covered: Mask = np.logical_or.reduce(
            [each.coverage(len(self.original), margin) for each in site_lists]
        )
        return covered

    def _erase(self, covered: Mask) -> None:
        self.with_copies, self.without_copies, self.with_runs = (
            masked(codes, self.letters, covered)
            for codes in (self.with_copies, self.without_copies, self.with_runs)
        )


def _remarks(shown: MaskedCodes, letters: str) -> Iterator[str]:
    if shown.constant_words:
        words = " and ".join("".join(letters[code] for code in word) for word in shown.constant_words)
        yield f"Set aside {words}: nearly all sequences have that at one place, as with a primer or a tag."
    if shown.has_start_codons:
        yield "Set aside the start and stop codons."
    if shown.paralogs:
        yield (
            f"Set aside long stretches in {shown.paralogs:,} of the sequences: "
            "they repeat what a few related ones have, and count only once."
        )
