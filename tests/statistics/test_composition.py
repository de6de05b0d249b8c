"""Significance warns where the sequences differ in what they hold, and only there."""

import random
import warnings

import pytest

from automotif import AutomotifWarning, find, read
from automotif.reading.objects import as_sequences
from automotif.statistics.composition import differ_in_composition
from tests.conftest import EXAMPLES


def sessions(kinds):
    """Each session has events of one kind, each at most once, in random order."""
    rng = random.Random(0)
    return [[10 * (number % kinds) + each for each in rng.sample(range(10), 6)] for number in range(300)]


def test_shuffled_sessions_of_several_kinds_get_a_warning():
    with pytest.warns(AutomotifWarning, match="differ much in what they hold.*automotif discover"):
        (first,) = find(sessions(5), p=1, m=2, quorum=5, sort="significance", top=1)
    assert first.evalue < 0.01


def test_a_control_or_another_order_gets_none():
    with warnings.catch_warnings(action="error"):
        assert find(sessions(5), p=1, m=2, quorum=5, control=sessions(5))
        assert find(sessions(5), p=1, m=2, quorum=5, sort="support")


def test_sequences_from_one_source_do_not_differ():
    for seed in range(300):
        rng = random.Random(seed)
        symbols = range(rng.choice([1, 2, 4, 20, 500]))
        weights = [1 / (1 + symbol) ** rng.choice([0, 2]) for symbol in symbols]
        longest, count = rng.choice([2, 5, 60]), rng.choice([1, 3, 30, 300])
        rows = [rng.choices(symbols, weights, k=rng.randint(1, longest)) for _ in range(count)]
        assert not differ_in_composition(as_sequences(rows)), seed
    assert not differ_in_composition(read(EXAMPLES / "crp.fa"))
