"""From the posterior probabilities of the candidates to a definite list of sites.

One site spreads its probability over candidates that overlap, with other spacers, shifts or strands. So the
candidates are clustered greedily: the most probable one is called, and takes the probability of all that it
overlaps.
"""

import math
from dataclasses import dataclass

import numpy as np

from automotif.discovery.dataset import PADDING, Dataset
from automotif.discovery.matrix import information_content
from automotif.discovery.posteriors import site_posteriors
from automotif.discovery.pwm import SEGMENTS, GappedPwm
from automotif.discovery.scanning import Candidates
from automotif.model.alphabet import complement
from automotif.model.arrays import Floats, Ints, Mask, runs
from automotif.native.arrays import F32, F64, I64, U8, uninitialized
from automotif.native.kernel import kernel

_PEPTIDE = 20
"""A signal at a fixed position of a protein need only stand out as it would in a peptide this long."""
_CONSERVED = 0.15
"""A conserved column has this share of the most information."""


@dataclass(frozen=True, eq=False)
class CalledSites:
    """Sites of a PWM that do not overlap, from left to right. `Candidates` explains most fields."""

    pwm: GappedPwm
    starts: Ints
    spacings: Ints
    scores: Floats
    probabilities: Floats
    """With this probability, the candidate or another of its cluster is a site."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Mask | Ints | slice) -> "CalledSites":
        fields = (self.starts, self.spacings, self.scores, self.probabilities)
        return CalledSites(self.pwm, *(field[which] for field in fields))

    def likelier_than(self, probability: float) -> "CalledSites":
        return self[self.probabilities > probability]

    @property
    def spans(self) -> Ints:
        return self.pwm.spacings.spans[self.spacings]

    @property
    def is_reverse(self) -> Mask:
        return self.pwm.spacings.strands[self.spacings].astype(np.bool_)

    @property
    def shifts(self) -> Ints:
        """Return a row for each site, with how far the spacers shift each segment."""
        shifts: Ints = self.pwm.spacings.shifts.reshape(-1, SEGMENTS)[self.spacings]
        return shifts

    def places_of(self, offsets: Ints) -> Ints:
        """Return a row for each site, with the places at these offsets from its start on its own strand."""
        last = self.starts + self.spans - 1
        places: Ints = np.where(
            self.is_reverse[:, None], last[:, None] - offsets, self.starts[:, None] + offsets
        )
        return places

    def symbols_at(self, places: Ints, codes: U8, letters: int) -> Ints:
        """Return the codes at each site's row of places, as its own strand reads them."""
        symbols = codes[np.clip(places, 0, len(codes) - 1)]
        read: Ints = np.where(self.is_reverse[:, None] & (symbols < letters), complement(symbols), symbols)
        return read

    def columns(self, dataset: Dataset, flank: int) -> tuple[Ints, Floats]:
        """Return a row for each site, with its codes in the PWM's columns and `flank` more on either side.

        A second table has their surprisals. Beyond the site's sequence all is unknown, with the surprisal 0.
        """
        places, offsets = self._places_in(np.arange(-flank, self.pwm.width + flank)), dataset.arrays.offsets
        owners = np.searchsorted(offsets, self.starts, "right")[:, None]
        places = np.clip(places, offsets[owners - 1] - 1, offsets[owners] - 1)
        symbols = np.minimum(self.symbols_at(places, dataset.codes, dataset.letters), dataset.letters)
        return symbols, np.where(symbols < dataset.letters, dataset.arrays.surprisal[places], 0.0)

    def footprint(self, size: int) -> Mask:
        """Return which of `size` places the sites explain, and the background should not learn.

        For bases that is all that they cover, so that no context reaches into one. A site may be a whole
        peptide, so for residues it is the conserved columns, or at least the best.
        """
        if self.pwm.is_nucleic:
            return self.coverage(size)
        information = information_content(self.pwm.matrix) * self.pwm.is_key
        mask = np.zeros(size, np.bool_)
        mask[self._places_in(np.flatnonzero(information >= min(_CONSERVED, information.max())))] = True
        return mask

    def _places_in(self, columns: Ints) -> Ints:
        segments = np.searchsorted([spacer.column for spacer in self.pwm.spacers], columns, "right")
        return self.places_of(columns + self.shifts[:, segments])

    def coverage(self, size: int, margin: int = 0) -> Mask:
        """Return which of `size` places lie in a site, or within `margin` of one."""
        mask = np.zeros(size, np.bool_)
        mask[np.clip(runs(self.starts - margin, self.spans + 2 * margin), 0, size - 1)] = True
        return mask


def call_sites(pwm: GappedPwm, dataset: Dataset) -> CalledSites:
    """Return the most probable candidate of each cluster, however improbable it is."""
    found, probabilities, *_ = site_posteriors(pwm, dataset)
    called, pooled = uninitialized(len(probabilities), np.int64), uninitialized(len(probabilities))
    order = np.argsort(-probabilities, kind="stable")
    count = _cluster.for_steps(10 * len(order))(
        found, pwm.spacings.spans, order, probabilities, called, pooled
    )
    by_place = np.argsort(called[:count])
    kept = called[by_place]
    spacings = found.spacings[kept]
    if pwm.palindromic:
        # The site stands on both strands at once, and is given on the forward one, whose spacings come first.
        spacings = spacings % (len(pwm.spacings.spans) // 2)
    starts, scores = found.starts[kept].astype(np.int64), found.scores[kept].astype(float)
    return CalledSites(pwm, starts, spacings, scores, pooled[by_place])


def score_threshold(pwm: GappedPwm, dataset: Dataset) -> float:
    """Return the Bayes-optimal threshold: the score at which a place is as likely to be a site as not."""
    return -math.log(pwm.site_density(dataset.places(pwm.width)) * (1 + pwm.palindromic))


def reported_sites(pwm: GappedPwm, dataset: Dataset) -> CalledSites:
    """Return the sites of a finding. The PWM is oriented so that most of them are on the forward strand."""
    sites = _confident_sites(pwm, dataset)
    if 2 * sites.is_reverse.sum() > len(sites):
        return _confident_sites(pwm.reverse_complement(dataset.usual_length), dataset)
    return sites


def _confident_sites(pwm: GappedPwm, dataset: Dataset) -> CalledSites:
    """Return the sites that are likelier than not, also on their letters alone.

    If too few of the expected sites pass, the most probable ones stand in. That is so for a faint motif, and
    for one that is told by its position.
    """
    sites = call_sites(pwm, dataset)
    expected = max(round(sites.probabilities.sum()), 2)
    threshold = score_threshold(pwm, dataset)
    if pwm.is_anchored and not pwm.is_nucleic:
        threshold -= math.log(max(dataset.usual_length / _PEPTIDE, 1))
    confident = sites[(sites.probabilities > 0.5) & (sites.scores > threshold)]
    if len(confident) >= max(expected / 4, 2):
        return confident
    likely = max(int(np.count_nonzero(sites.probabilities > 0.5)), expected // 2, 2)
    return sites[np.sort(np.argsort(-sites.probabilities, kind="stable")[:likely])]


@kernel("discovery")
def _cluster(found: Candidates, spans: I64, order: I64, probabilities: F32, called: I64, pooled: F64) -> int:
    """Write the called candidates and the probabilities of their clusters, and return their number.

    The candidates take their turns in `order`. One that has joined a cluster is left with the probability -1.
    """
    count = 0
    for index in order:
        if probabilities[index] < 0:
            continue
        start = int(found.starts[index])
        stop, other, total = start + spans[found.spacings[index]], index, 0.0
        while other > 0 and found.starts[other - 1] > start - PADDING // 2:
            other -= 1
        while other < len(probabilities) and found.starts[other] < stop:
            if probabilities[other] >= 0 and found.starts[other] + spans[found.spacings[other]] > start:
                total += float(probabilities[other])
                probabilities[other] = -1
            other += 1
        called[count], pooled[count] = index, total
        count += 1
    return count
