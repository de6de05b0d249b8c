"""Each computed part of discovery equals a plain statement of it."""

import math
import random
from itertools import combinations, product

import numpy as np
import pytest

import automotif
from automotif.discovery.background import fit_background
from automotif.discovery.dataset import Dataset, concatenated
from automotif.discovery.dirichlet import column_posteriors
from automotif.discovery.e_step import e_step
from automotif.discovery.kmer_tables import dyad_table, with_one_mismatch, with_variable_spacer
from automotif.discovery.masking import mask_repeats
from automotif.discovery.positions import ANY_POSITION, PositionalPrior, best_window, sites_in_window
from automotif.discovery.pwm import GappedPwm, VariableSpacer
from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS
from automotif.native.logarithm import vector_log
from automotif.reading.objects import as_sequences
from tests.discovery.planting import mutated, noise, turned


def dataset_of(sequences, kind="dna"):
    read = as_sequences(sequences, kind)
    codes, offsets = concatenated(read)
    background = fit_background(codes, len(read.alphabet))
    return Dataset.of(codes, offsets, background)


def random_pwm(rng, letters):
    width = int(rng.integers(3, 6))
    is_key = np.array([True, *(rng.random(width - 2) < 0.7), True])
    columns = sorted(rng.choice(np.arange(1, width), rng.integers(3), replace=False).tolist())
    spacers = tuple(VariableSpacer(column, rng.dirichlet([2, 2])) for column in columns)
    anchor = int(rng.integers(3))
    window = PositionalPrior(
        anchor, 1 - 3 * anchor, 5 - 3 * anchor, bool(rng.integers(2)), 0.6, rng.random() < 0.3
    )
    positional = window if rng.integers(4) else ANY_POSITION
    both_strands = letters == 4 and bool(rng.integers(2))
    return GappedPwm(
        rng.dirichlet([2] * letters, width), is_key, spacers, both_strands, False, 0.4, 0.03, positional
    )


def all_sites(pwm, codes, surprisal):
    """Yield the start, the end, the likelihood ratio, its weight in the window, and the key letters."""
    letters, strands = pwm.matrix.shape[1], range(1 + pwm.both_strands)
    for strand, *extras in product(strands, *(range(len(spacer.probabilities)) for spacer in pwm.spacers)):
        chosen = list(zip(pwm.spacers, extras, strict=True))
        span, columns = pwm.width + sum(extras), np.flatnonzero(pwm.is_key)
        offsets = columns + sum(extra * (columns >= spacer.column) for spacer, extra in chosen)
        for lead in range(len(codes) - span + 1):
            places = len(codes) - 1 - lead - offsets if strand else lead + offsets
            if (codes[places] < letters).all():
                seen = 3 - codes[places] if strand else codes[places]
                ratio = (pwm.matrix[columns, seen] * np.exp(surprisal[places])).prod() / len(strands)
                spacing = math.prod(spacer.probabilities[extra] for spacer, extra in chosen)
                ratio *= spacing
                anchor, low, high, by_end, _, to_the_end = pwm.positional
                in_window = low <= lead + span * by_end - [0, len(codes) // 2, len(codes)][anchor] < high
                if to_the_end:
                    in_window *= lead + span == len(codes)
                    in_window /= spacing if len(chosen) == len(strands) == 1 else 1
                yield places.min(), places.max() + 1, ratio, in_window, seen


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(24))
def test_the_expectation_is_the_sum_over_all_sets_of_sites(seed, monkeypatch):
    monkeypatch.setattr("automotif.discovery.scanning._LEAST_ODDS", 1e-30)
    if seed % 3 == 0:
        monkeypatch.setattr("automotif.discovery.posteriors._LARGEST_TOTAL", 1.0)
    kind, letters = ("protein", PROTEIN_LETTERS + "X") if seed % 4 == 0 else ("dna", DNA_LETTERS * 3 + "N")
    dataset = dataset_of([noise(random.Random(seed + size), size, letters) for size in (8, 2, 7)], kind)
    arrays = dataset.arrays
    pwm = random_pwm(np.random.default_rng(seed), arrays.letters)
    log_ratio, expected, counts = 0, 0, np.zeros(pwm.matrix.shape)
    for index, places in enumerate(dataset.places(pwm.width)):
        part = slice(arrays.offsets[index], arrays.offsets[index + 1] - 1)
        sites = list(all_sites(pwm, arrays.codes[part].astype(int), arrays.surprisal[part].astype(float)))
        # Eight symbols have room for no more than two sites.
        pairs = [(a, b) for a, b in combinations(sites, 2) if a[1] <= b[0] or b[1] <= a[0]]
        _, low, high, _, share, _ = pwm.positional
        weighted = [(1 - pwm.zoops_prior, ())]
        for chosen in [*((site,) for site in sites), *pairs]:
            as_zoops = sum((1 - share) / places + site[3] * share / max(high - low, 1) for site in chosen)
            prior = (1 - pwm.zoops_prior) * pwm.extra_rate + pwm.zoops_prior * as_zoops
            weighted.append(
                (prior * pwm.extra_rate ** (len(chosen) - 1) * math.prod(s[2] for s in chosen), chosen)
            )
        total = sum(weight for weight, _ in weighted)
        log_ratio += math.log(total) - pwm.extra_rate * places if places else 0
        for weight, chosen in weighted:
            expected += weight / total * len(chosen)
            for site in chosen:
                counts[pwm.is_key, site[4]] += weight / total

    fit = e_step(pwm, dataset)
    assert fit.log_likelihood_ratio == pytest.approx(log_ratio, abs=1e-4)
    assert fit.sites == pytest.approx(expected, abs=1e-4)
    # Candidates with a chance under one in a thousand are not counted.
    assert fit.counts.letters[pwm.is_key] == pytest.approx(counts[pwm.is_key], abs=0.02)


@pytest.mark.usefixtures("compiled")
def test_a_long_sequence_full_of_sites_weighs_as_much_as_its_pieces():
    rng, site = random.Random(0), "ACGGTCATTGCA"
    pieces = [noise(rng, 5) + site + noise(rng, rng.randrange(200)) + site + "N" for _ in range(300)]
    matrix = 0.01 + 0.96 * np.eye(4)[list(map(DNA_LETTERS.index, site))]
    pwm = GappedPwm(matrix, np.ones(len(site), np.bool_), (), True, False, 1e-200, 0.01)
    background = dataset_of([noise(rng, 1000)]).background
    whole, apart = (
        Dataset.of(*concatenated(as_sequences(each, "dna")), background)
        for each in (["".join(pieces)], pieces)
    )
    fits = [e_step(pwm, each) for each in (whole, apart)]
    ratios = [fit.log_likelihood_ratio + pwm.extra_rate * fit.places for fit in fits]
    # A float cannot hold the exponential of that.
    assert ratios[0] == pytest.approx(ratios[1]) and ratios[0] > 5000
    assert fits[0].counts.letters == pytest.approx(fits[1].counts.letters, abs=1e-3)


def test_the_logarithm_of_kernels_is_the_usual_one():
    values = [1.0, 0.5**0.5, 2**0.5, *np.exp(np.random.default_rng(0).uniform(-200, 200, 2000))]
    assert list(map(vector_log, values)) == pytest.approx(np.log(values), abs=1e-12)


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("letters", [4, 20])
def test_the_column_prior_is_a_distribution_and_its_shares_predict_the_next_letter(letters):
    single = np.eye(letters)
    log_marginals, shares = column_posteriors(single)
    assert np.exp(log_marginals).sum() == pytest.approx(1)
    with_first, _ = column_posteriors(single + single[0])
    assert np.exp(with_first - log_marginals[0]) == pytest.approx(shares[0], rel=1e-5)


@pytest.mark.usefixtures("kernels")
def test_the_background_is_a_distribution_that_follows_context_and_composition():
    rng = random.Random(0)
    units = ([*"AAAACGTTT", "CAT"], [*"ACCCGGGGT", "CAT"])
    dataset = dataset_of(["".join(rng.choices(units[number % 2], k=200)) for number in range(8)])
    background = dataset.background
    assert background.order and background.local_weight
    words = [np.array([5, *word], np.uint8) for word in product(range(4), repeat=4)]
    assert sum(math.exp(-background.surprisal(word)[1]) for word in words) == pytest.approx(1)
    assert background.kmer_probabilities(5).sum() == pytest.approx(1)


@pytest.mark.usefixtures("kernels")
def test_the_counts_of_seeds_are_those_of_the_exact_scan():
    rng = random.Random(1)
    sequences = [noise(rng, 300, "AAAAACCCGT") for _ in range(10)]
    exact = dyad_table(dataset_of(sequences), (0, 1, 2, 3), (4, 5, 6, 7), 6)
    loose, flexible = with_one_mismatch(exact), with_variable_spacer(exact)
    for word, gap in (("AAAAAAAA", 0), ("AACAACAA", 2), ("CAAAAAAC", 3)):
        cell = int(word.translate(str.maketrans("ACGT", "0123")), 4)

        def sites(spacer, mismatches=0, word=word):
            found = automotif.scan(
                (word[:4], word[4:]),
                sequences,
                gap=spacer,
                mismatches=mismatches,
                all_sites=True,
                alphabet="dna",
            )
            return len(found.occurrences)

        assert exact.counts[gap, cell] == sites(gap) > 0
        assert loose.counts[gap, cell] == sites(gap, 1)
        assert flexible.counts[gap, cell] == sum(map(sites, range(gap, gap + 3)))


@pytest.mark.usefixtures("kernels")
def test_runs_and_later_copies_are_masked_and_sites_are_not():
    rng = random.Random(2)
    repeat, site, half = noise(rng, 120), noise(rng, 22), noise(rng, 25)
    middles = [
        repeat,
        mutated(rng, repeat, 0.9),
        turned(repeat),
        "CA" * 15,
        "T" * 14,
        site,
        site,
        half + turned(half),
    ]
    sequences = [noise(rng, 30) + middle + noise(rng, 30) for middle in middles] + ["ACGGTCAT"] * 2
    codes, offsets = concatenated(as_sequences(sequences, "dna"))
    hidden = np.add.reduceat(mask_repeats(codes, offsets, 4).without_copies == 4, offsets[:-1], dtype=int)
    assert hidden == pytest.approx([0, 120, 120, 30, 14, 0, 0, 0, 0, 8], rel=0.25)


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(6))
def test_the_best_window_holds_the_sites_and_reads_the_same_from_the_other_strand(seed):
    rng, length = np.random.default_rng(seed), 20 + seed
    anchor, by_end, first, width = rng.integers(3), rng.integers(2), rng.integers(15), rng.choice([1, 2, 5])
    counts = np.zeros((3, 2, length + 1))
    counts[anchor, by_end, first : first + width] = 100 / width
    window = best_window(counts, 100, length)
    assert (window.anchor, window.by_end, window.high - window.low) == (anchor, by_end, width)
    assert sites_in_window(window, counts) == pytest.approx(100)
    assert sites_in_window(window.reversed(length), counts[::-1, ::-1, ::-1]) == pytest.approx(100)
    assert best_window(np.full_like(counts, 100 / length), 100, length) == ANY_POSITION


def test_a_sample_of_a_large_input_is_laid_out_like_an_input(monkeypatch):
    monkeypatch.setattr("automotif.discovery.dataset._PIECE_SIZE", 300)
    rng = random.Random(3)
    dataset = dataset_of([noise(rng, rng.choice([50, 3000])) for _ in range(40)])
    sample = dataset.sample()
    assert sample.size == 12_000 < dataset.size
    assert (sample.arrays.codes[sample.arrays.offsets - 1] == 5).all()
    assert sample.known.sum() == np.count_nonzero(sample.arrays.codes < 4) > 11_000
