"""The main loop of discovery: seed, refine, test and erase, until a round finds nothing significant."""

import logging
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from automotif.discovery.background import fit_background
from automotif.discovery.dataset import Dataset, concatenated, masked
from automotif.discovery.describing import describe, family_of, is_redundant
from automotif.discovery.erasing import ERASED_ABOVE, ErasableSequences, is_long_repeat
from automotif.discovery.finding import Finding, Findings
from automotif.discovery.masking import mask_repeats
from automotif.discovery.matrix import BASES
from automotif.discovery.pwm import GappedPwm
from automotif.discovery.screening import FINALISTS, screen
from automotif.discovery.seeds import Seed, anchored_pwms, best_seeds, initial_pwms
from automotif.discovery.significance import Significance, SignificanceTest
from automotif.discovery.site_calling import reported_sites
from automotif.discovery.splitting import rivals_of_parts
from automotif.discovery.em import run_em
from automotif.discovery.model_search import search_models
from automotif.model.arrays import Mask
from automotif.model.sequences import Sequences

T = TypeVar("T")

_progress = logging.getLogger("automotif.progress")

_FEWEST_SOUGHT = 5
"""A later round may find something stronger, so with fewer the first finding would depend on `top`."""
_SEED_BUDGET = 6_000_000
"""This bounds seeds times symbols. Few symbols leave the best seeds in doubt, and make each cheap to try."""
_FEWEST_SEEDS, _MOST_SEEDS = 20, 48
"""More seeds find fainter motifs, and each costs a few EM steps."""
_NUCLEIC_ORDER, _PROTEIN_ORDER = 2, 0
"""A background of a higher order learns a short motif so well that its seeds no longer stand out."""
_THREADS_FROM = 20_000
"""Only kernels run in parallel, and with fewer symbols they are a small part of the work."""


def discover_motifs(
    sequences: Sequences, control: Sequences | None, *, top: int, one_strand: bool, threads: int
) -> Findings:
    """Return the `top` most significant findings, or the best candidate if there is none."""
    _progress.info("Setting repeats aside")
    sought = max(top, _FEWEST_SOUGHT)
    with ThreadPoolExecutor(threads if len(sequences.codes) >= _THREADS_FROM else 1) as pool:
        search = _Search(sequences, control, one_strand, pool, most_rounds=sought)
        for number in range(1, sought + 1):
            erasures = search.input.erasures
            search.run_round(number)
            if search.input.erasures == erasures or (number > 1 and len(search.found) >= sought):
                break
    found = sorted(search.found, key=lambda finding: finding.log10_evalue)[:top]
    if not found and search.best_candidate:
        found = [search.best_candidate]
    return Findings(sequences, control, search.input.set_aside, tuple(found))


class _Search:
    """The state that one round hands to the next."""

    def __init__(
        self,
        sequences: Sequences,
        control: Sequences | None,
        one_strand: bool,
        pool: ThreadPoolExecutor,
        most_rounds: int,
    ) -> None:
        self.input = ErasableSequences(sequences)
        self.found: list[Finding] = []
        self.best_candidate: Finding | None = None
        self._sequences, self._pool, self._round = sequences, pool, 0
        self._may_use_both = sequences.alphabet.kind == "dna" and not one_strand
        self._tried: list[Seed] = []
        self._runners_up: list[GappedPwm] = []
        self._background = fit_background(self.input.without_copies, self.input.letters)
        self._control, self._control_tests = None, most_rounds * FINALISTS
        if control is not None:
            codes, offsets = concatenated(control)
            codes = mask_repeats(codes, offsets, self.input.letters).without_copies
            self._control = Dataset.of(codes, offsets, self._background)

    def run_round(self, number: int) -> None:
        self._round = number
        self._say("counting seeds")
        test = self._test_on_remainder()
        sample = test.dataset.sample()
        pwms = self._seeded_pwms(sample) + self._runners_up
        fits, self._runners_up = screen(pwms, sample, self._run_stage, may_use_both=self._may_use_both)
        results = self._run_stage("weighing the evidence", test.evaluate, [fit.pwm for fit in fits])
        for result in sorted(results, key=lambda result: -result.score):
            self._say("placing sites")
            # A better finalist may have taken some of the same sites.
            is_stale = result.is_significant and self.input.has_erased_some(result.sites)
            self._record(self._test_on_remainder().evaluate(result.sites.pwm) if is_stale else result)

    def _test_on_remainder(self, hidden: Mask | None = None) -> SignificanceTest:
        """Return a test on what has not been erased. Its dataset has the background for seeds and for EM."""
        codes = self.input.without_copies
        if hidden is not None:
            codes = masked(codes, self.input.letters, hidden)
        pooled = codes if self._control is None else np.concatenate([codes, self._control.codes])
        order = _NUCLEIC_ORDER if self.input.letters == BASES else _PROTEIN_ORDER
        dataset = Dataset.of(codes, self.input.offsets, self._background.refitted(pooled, order))
        return SignificanceTest(dataset, self._control, self._control_tests)

    def _seeded_pwms(self, sample: Dataset) -> list[GappedPwm]:
        """Return a PWM for each new seed. Rounds after the first try half as many."""
        count = min(_SEED_BUDGET // sample.size, _MOST_SEEDS) // min(self._round, 2)
        seeds = best_seeds(sample, max(count, _FEWEST_SEEDS), self._tried, may_use_both=self._may_use_both)
        self._tried += seeds
        return [pwm for seed in seeds for pwm in initial_pwms(seed, sample)] + list(anchored_pwms(sample))

    def _record(self, result: Significance) -> None:
        """Keep a motif as a finding or as the best candidate, and erase it if it is significant.

        A repeat is erased but not kept, and so is a motif that resembles an earlier finding.
        """
        pwm = result.sites.pwm
        is_wanted = result.is_significant or not (self.found or self.best_candidate)
        if pwm.is_compositional or not is_wanted:
            return
        dataset = Dataset.of(self.input.with_copies, self.input.offsets, result.background)
        probable = result.sites.likelier_than(ERASED_ABOVE)
        if is_long_repeat(probable, dataset):
            if result.is_significant:
                self.input.erase_repeat(probable)
            return
        nothing = np.zeros(dataset.size, np.bool_)
        families = self._families(result, nothing) if result.is_significant else [(result, nothing)]
        erased = []
        for part, hidden in families:
            codes = masked(self.input.with_copies, self.input.letters, hidden)
            sites = reported_sites(part.sites.pwm, Dataset.of(codes, self.input.offsets, part.background))
            family = family_of(sites, self.input, self._background.composition)
            finding = family and describe(family, min(part.score, family.most_score), self._sequences, self.input)
            if not result.is_significant:
                self.best_candidate = finding
                return
            if finding and finding.significant and not any(is_redundant(finding, other) for other in self.found):
                self.found.append(finding)
            if family and finding.significant and len(family.sites) < len(sites):
                self.input.erase_sites(family.sites)
            else:
                self.input.erase_sites(sites, part.sites.likelier_than(ERASED_ABOVE))

    def _families(self, result: Significance, hidden: Mask) -> list[tuple[Significance, Mask]]:
        dataset = self._test_on_remainder(hidden).dataset
        families = []
        for others in rivals_of_parts(result.sites.likelier_than(0.1), dataset):
            without = hidden | others.coverage(dataset.size)
            test = self._test_on_remainder(without)
            sample = test.dataset.sample()
            fit = search_models(run_em(result.sites.pwm, sample, 12), sample, may_use_both=self._may_use_both)
            part = test.evaluate(fit.pwm)
            if part.is_significant and not part.sites.pwm.is_compositional:
                families.append((part, without))
        return families or [(result, hidden)]

    def _run_stage(self, stage: str, work: Callable[[Any], T], items: Iterable[Any], /) -> list[T]:
        results = []
        for result in self._pool.map(work, items):
            self._say(stage)
            results.append(result)
        return results

    def _say(self, stage: str) -> None:
        _progress.info("Round %d, %d found: %s", self._round, len(self.found), stage)
