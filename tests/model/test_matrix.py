"""P-values and automata of matrices, against going through every word."""

import pickle
from itertools import product

import numpy as np
import pytest

import automotif
from automotif import AutomotifWarning, InputError, LimitError, Limits, Matrix
from automotif.model import scoring_matrix
from automotif.model.alphabet import PROTEIN_LETTERS
from tests.conftest import EXAMPLES
from tests.plain_matrices import Plain, random_matrix

CTCF = automotif.read_motifs(EXAMPLES / "known.jaspar")[0]


def small_matrix(seed):
    rng = np.random.default_rng(seed)
    letters, widest = (PROTEIN_LETTERS, 3) if seed % 10 == 0 else ("ACGT", 6)
    while Plain(matrix := random_matrix(rng, letters, most_columns=3, longest_spacer=2)).widest > widest:
        pass
    return matrix


def computed(matrix, scores):
    scoring = matrix.scoring
    return scoring.pvalues(scoring.best - min(scores))[[scoring.best - score for score in scores]]


@pytest.mark.parametrize("seed", range(30))
def test_pvalues_are_those_of_enumeration(seed):
    matrix = small_matrix(seed)
    expected = Plain(matrix).pvalues()
    assert matrix.scoring.is_exact
    assert computed(matrix, expected) == pytest.approx(list(expected.values()), rel=1e-9)


@pytest.mark.parametrize("most_texts", [1, 16])
def test_pvalues_that_are_not_exact_are_upper_bounds_and_say_so(most_texts, monkeypatch):
    monkeypatch.setattr(scoring_matrix, "_MOST_TEXTS", most_texts)
    overstated = 0
    for matrix in map(small_matrix, range(1, 20)):
        expected = Plain(matrix).pvalues()
        ratios = computed(matrix, expected) / list(expected.values())
        assert 1 - 1e-9 < ratios.min() <= ratios.max() < (1 + 1e-9 if matrix.scoring.is_exact else 9)
        overstated += ratios.max() > 1.01
    assert overstated


@pytest.mark.parametrize("seed", range(30, 50))
def test_the_automaton_is_minimal_and_accepts_the_words_that_pass(seed):
    matrix = small_matrix(seed)
    plain = Plain(matrix)
    pvalues = plain.pvalues()
    least = list(pvalues)[len(pvalues) // 3]
    words = (
        "".join(word) for size in range(plain.widest + 1) for word in product(matrix.letters, repeat=size)
    )
    passing = {
        word
        for word in words
        if any(score >= least and end == len(word) for score, _, end, _ in plain.placements(word))
    }
    automaton = matrix.automaton(pvalue=min(pvalues[least], 1))
    assert set(automaton) == passing
    assert len(automaton.states) == len(automaton.minify().states)


def test_a_real_matrix_accepts_the_share_of_words_that_its_pvalue_says():
    assert 0.999e-4 < CTCF.automaton().cardinality() / 4**15 <= 1e-4
    assert repr(automotif.draw(CTCF.automaton(1e-8))) == "<Picture of 38 states>"
    with pytest.raises(LimitError, match="more than 100 states"):
        CTCF.automaton(limits=Limits(max_states=100))


def test_a_short_matrix_warns_and_advises_a_pvalue_that_serves():
    short = Matrix("short", "ACGT", [np.eye(4)])
    with pytest.warns(AutomotifWarning, match=r"short is too short .* 0\.0001; --pvalue 0\.004 would"):
        assert short.automaton().isempty()
    assert list(short.automaton(0.004)) == ["ACGT"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (("ACG", [[[1, 1, 1]]]), "letters"),
        (("ACGT", []), "at least one block"),
        (("ACGT", [[1, 1, 1, 1]]), "rows of 4 numbers"),
        (("ACGT", [[[1, -1, 1, 1]]]), "none negative"),
        (("ACGT", [[[0, 0, 0, 0]]]), "not all 0"),
        (("ACGT", [np.eye(4)] * 2), "a spacer between"),
        (("ACGT", [np.eye(4)] * 2, [{-1: 1}]), "lengths from 0"),
        (("ACGT", [np.eye(4)], [], [1, 0, 1, 1]), "some of each letter"),
    ],
)
def test_a_malformed_matrix_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Matrix("bad", *fields)


def test_a_matrix_and_its_sites_can_be_pickled():
    sites = automotif.scan(small_matrix(3), ["ACGTTGCATTGACCA"], pvalue=0.5)
    opened = pickle.loads(pickle.dumps(sites))
    assert opened.occurrences == sites.occurrences != ()
    assert opened.matrix.automaton(0.5) == sites.matrix.automaton(0.5)
