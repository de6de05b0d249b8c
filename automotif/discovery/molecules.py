"""Discovery in DNA, RNA and protein: the four steps of the main loop, for gapped PWMs."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from automotif.discovery.artefacts import Artefact, artefact_of
from automotif.discovery.background import fit_background
from automotif.discovery.dataset import Dataset, concatenated, masked
from automotif.discovery.describing import describe, is_redundant, is_worth_offering
from automotif.discovery.em import run_em
from automotif.discovery.erasing import ERASED_ABOVE, ErasableSequences
from automotif.discovery.family import family_of
from automotif.discovery.finding import Finding, Findings
from automotif.discovery.loop import FEWEST_SOUGHT, Search
from automotif.discovery.masking import mask_repeats
from automotif.discovery.matrix import BASES
from automotif.discovery.model_search import search_models
from automotif.discovery.pwm import GappedPwm
from automotif.discovery.runs import best_run, only_base
from automotif.discovery.screening import FINALISTS, screen
from automotif.discovery.seeds import Seed, best_seeds
from automotif.discovery.significance import Significance, SignificanceTest
from automotif.discovery.site_calling import CalledSites, reported_sites
from automotif.discovery.splitting import rivals_of_parts
from automotif.discovery.starting_points import anchored_pwms, seeded_pwms
from automotif.model.arrays import Mask
from automotif.model.sequences import Sequences

_SEED_BUDGET = 6_000_000
"""This bounds seeds times symbols. Few symbols leave the best seeds in doubt, and make each cheap to try."""
_FEWEST_SEEDS, _MOST_SEEDS = 20, 48
"""More seeds find fainter motifs, and each costs a few EM steps."""
_NUCLEIC_ORDER, _PROTEIN_ORDER = 2, 0
"""A background of a higher order learns a short motif so well that its seeds no longer stand out."""
_PART_STEPS = 12
"""EM has this many steps to get from a blend to one of its parts."""
_THREADS_FROM = 100_000
"""Only kernels run in parallel. With fewer symbols, threads gain no more than waiting for the GIL costs."""


def discover_motifs(
    sequences: Sequences, control: Sequences | None, *, top: int, one_strand: bool, threads: int
) -> Findings[Finding]:
    """Return the `top` most significant findings, or the best candidate if there is none."""
    sought = max(top, FEWEST_SOUGHT)
    with ThreadPoolExecutor(threads if len(sequences.codes) >= _THREADS_FROM else 1) as pool:
        search = _MotifSearch(sequences, control, one_strand, pool, most_rounds=sought)
        search.run(sought, most_rounds=sought)
    search.add_best_run()
    found = sorted(search.found or search.candidates, key=lambda finding: finding.log10_evalue)
    found = found[: top if search.found else 1]
    return Findings(sequences, control, search.input.set_aside, tuple(found), tuple(search.input.remarks))


class _MotifSearch(Search[GappedPwm, Significance, Finding]):
    def __init__(
        self,
        sequences: Sequences,
        control: Sequences | None,
        one_strand: bool,
        pool: ThreadPoolExecutor,
        most_rounds: int,
    ) -> None:
        super().__init__(pool)
        self.input = ErasableSequences(sequences)
        self._sequences = sequences
        self._before_erasing = self.input.with_runs
        """These are the codes with their runs, and with every site still in them."""
        self._may_use_both = sequences.alphabet.kind == "dna" and not one_strand
        self._tried: list[Seed] = []
        self._runners_up: list[GappedPwm] = []
        self._background = fit_background(self.input.without_copies, self.input.letters)
        self._control, self._control_with_runs, self._control_tests = None, None, most_rounds * FINALISTS
        if control is not None:
            codes, offsets = concatenated(control)
            shown = mask_repeats(codes, offsets, self.input.letters)
            self._control = Dataset.of(shown.without_copies, offsets, self._background)
            self._control_with_runs = shown.with_runs, offsets

    def seed(self) -> list[GappedPwm]:
        self._test = self._test_on_remainder()
        self._sample = sample = self._test.dataset.sample()
        # Rounds after the first try half as many seeds.
        count = min(_SEED_BUDGET // sample.size, _MOST_SEEDS) // min(self.round, 2)
        seeds = best_seeds(sample, max(count, _FEWEST_SEEDS), self._tried, may_use_both=self._may_use_both)
        self._tried += seeds
        return [*seeded_pwms(seeds, sample), *anchored_pwms(sample), *self._runners_up]

    def refine(self, seeds: list[GappedPwm]) -> list[GappedPwm]:
        fits, self._runners_up = screen(seeds, self._sample, self.run_stage, may_use_both=self._may_use_both)
        return [fit.pwm for fit in fits]

    def judge(self, model: GappedPwm) -> Significance:
        return self._test.evaluate(model)

    def erase(self, verdict: Significance) -> bool:
        if verdict.is_significant and self.input.has_erased_some(verdict.sites):
            verdict = self._test_on_remainder().evaluate(verdict.sites.pwm)
        if verdict.sites.pwm.is_compositional or (self.found and not verdict.is_significant):
            return False
        dataset = Dataset.of(self.input.with_copies, self.input.offsets, verdict.background)
        sites = reported_sites(verdict.sites.pwm, dataset)
        artefact = artefact_of(sites, dataset, verdict.score)
        if not verdict.is_significant:
            if not artefact:
                self._record(sites, verdict.score)
        elif artefact:
            self._pass_over(artefact, sites, verdict)
        else:
            for part, its_sites in self._parts(verdict) or [(verdict, sites)]:
                taken = self._record(its_sites, part.score)
                # What a pattern was narrowed away from may hold another motif.
                rest = [] if 0 < len(taken) < len(its_sites) else [its_sites, part.sites]
                self.input.erase_sites(taken, *(each.likelier_than(ERASED_ABOVE) for each in rest))
        return verdict.is_significant

    def add_best_run(self) -> None:
        """Add the best run of a short unit, in place of its pieces, unless a finding explains it."""
        if self.input.letters != BASES:
            return
        has_pieces = any(only_base(each) is not None for each in self.found)
        codes = self._before_erasing if has_pieces else self.input.with_runs
        if (run := best_run(codes, self.input.offsets, self._control_with_runs)) is None:
            return
        pieces = list(filter(run.has_piece, self.found))
        if pieces or not any(run.is_explained_by(each, len(self._sequences)) for each in self.found):
            self.found = [each for each in self.found if each not in pieces]
            self._record(run.sites, run.score)

    def _test_on_remainder(self, hidden: Mask | None = None) -> SignificanceTest:
        """Return a test on what is neither erased nor hidden. Its dataset has the background for EM."""
        codes = self.input.without_copies
        codes = codes if hidden is None else masked(codes, self.input.letters, hidden)
        pooled = codes if self._control is None else np.concatenate([codes, self._control.codes])
        order = _NUCLEIC_ORDER if self.input.letters == BASES else _PROTEIN_ORDER
        dataset = Dataset.of(codes, self.input.offsets, self._background.refitted(pooled, order))
        return SignificanceTest(dataset, self._control, self._control_tests)

    def _parts(self, blend: Significance) -> list[tuple[Significance, CalledSites]]:
        """Return the distinct motifs of a blend with their sites. Each is fitted with its rivals hidden."""
        parts = []
        for rivals in rivals_of_parts(blend.sites, self._test.dataset):
            hidden = rivals.coverage(len(self.input.original))
            test = self._test_on_remainder(hidden)
            sample = test.dataset.sample()
            fit = run_em(blend.sites.pwm, sample, _PART_STEPS)
            part = test.evaluate(search_models(fit, sample, may_use_both=self._may_use_both).pwm)
            if part.is_significant and not part.sites.pwm.is_compositional:
                codes = masked(self.input.with_copies, self.input.letters, hidden)
                dataset = Dataset.of(codes, self.input.offsets, part.background)
                parts.append((part, reported_sites(part.sites.pwm, dataset)))
        return parts

    def _record(self, sites: CalledSites, score: float) -> CalledSites:
        """Keep the sites as a finding or as a candidate, and return those that have a real pattern."""
        family = family_of(sites, self.input, self._background.composition)
        if family is None:
            return sites[:0]
        if len(family.sites) < len(sites):
            score = min(score, self._test.against_control(family.sites.pwm, self._test.dataset))
        finding = describe(family, score, self._sequences, self.input)
        if not finding.significant:
            self.candidates += [finding] * is_worth_offering(family)
        else:
            alike = [other for other in self.found if is_redundant(finding, other)]
            if all(finding.log10_evalue < other.log10_evalue for other in alike):
                self.found = [*(other for other in self.found if other not in alike), finding]
        return family.sites if family.most_score > 0 else sites[:0]

    def _pass_over(self, artefact: Artefact, sites: CalledSites, verdict: Significance) -> None:
        family = family_of(sites, self.input, self._background.composition)
        pattern = family and describe(family, verdict.score, self._sequences, self.input).pattern
        self.input.erase_artefact(artefact, pattern, sites, verdict.sites.likelier_than(ERASED_ABOVE))
