"""Each computed part of discovery in logs equals a plain statement of it."""

import math
import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from automotif.discovery.events.chance import evidence_for
from automotif.discovery.events.expectation import Expectation
from automotif.discovery.events.growth import Grower
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import ANY_GAP, GAP_BOUNDS, EventPattern
from automotif.discovery.events.supports import supports_of_children

EVENTS = 4
"""This is also the code of an erased event."""


def log_of(sequences):
    return Log.of(np.concatenate(sequences), np.cumsum([0, *map(len, sequences)]), EVENTS)


def random_case(seed, *, longest=12, has_lows=True):
    rng = random.Random(seed)
    sequences = [rng.choices([0, 0, 1, 1, 2, 3, EVENTS], k=rng.randint(1, longest)) for _ in range(6)]
    events = tuple(rng.choices(range(3), k=rng.randint(1, 3)))
    highs = [rng.choice([0, 1, 3, ANY_GAP]) for _ in events[1:]]
    return sequences, EventPattern(
        events, tuple((rng.randint(0, min(high, 2)) * has_lows, high) for high in highs)
    )


def every_occurrence(pattern, sequence):
    return [
        places
        for places in combinations(range(len(sequence)), len(pattern.events))
        if tuple(sequence[at] for at in places) == pattern.events
        and all(
            low <= b - a - 1 <= high
            for (a, b), (low, high) in zip(pairwise(places), pattern.gaps, strict=True)
        )
    ]


def disjoint(pattern, sequence):
    """Take the occurrence that ends first, with its other events as late as can be, and go on after it."""
    taken = []
    for places in sorted(
        every_occurrence(pattern, sequence), key=lambda at: (at[-1], [-x for x in at[::-1]])
    ):
        if not taken or places[0] > taken[-1][-1]:
            taken.append(places)
    return taken


def every_shuffle(sequence):
    """Erased events keep their places."""
    for order in permutations(event for event in sequence if event != EVENTS):
        events = iter(order)
        yield [event if event == EVENTS else next(events) for event in sequence]


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(40))
def test_the_sites_are_the_disjoint_occurrences(seed):
    sequences, pattern = random_case(seed)
    log = log_of(sequences)
    owners, places = occurrences_of(pattern, log)
    found = list(
        zip(owners.tolist(), map(tuple, (places - log.arrays.offsets[owners, None]).tolist()), strict=True)
    )
    assert found == [
        (at, each) for at, sequence in enumerate(sequences) for each in disjoint(pattern, sequence)
    ]


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(15))
def test_the_expected_occurrences_are_the_mean_over_all_shuffles(seed):
    sequences, pattern = random_case(seed, longest=6)
    mean = sum(
        np.mean([len(every_occurrence(pattern, each)) for each in every_shuffle(one)]) for one in sequences
    )
    assert evidence_for(pattern, log_of(sequences)).all_expected == pytest.approx(mean)


@pytest.mark.usefixtures("kernels")
def test_the_evidence_is_the_likelihood_ratio_at_the_best_share_of_sites():
    # Of the 24 orders of four events, 6 have 0 just before 1. So such a sequence has the ratio 4.
    evidence = evidence_for(
        EventPattern((0, 1), ((0, 0),)), log_of([[2, 0, 1, 3]] * 70 + [[1, 2, 3, 0]] * 30)
    )
    log_ratio = 70 * math.log(0.7 / 0.25) + 30 * math.log(0.3 / 0.75)
    assert evidence.log_bayes_factor == pytest.approx(log_ratio - math.log(400) / 2, abs=0.01)
    # The share is 0.6, since 0.6 + 0.4 / 4 is 0.7.
    assert evidence.probabilities == pytest.approx([0.6 / 0.7] * 70, abs=0.002)


@pytest.mark.parametrize("gap", [(0, 0), (1, 3), (0, ANY_GAP)])
def test_the_expected_sites_are_close_to_the_mean_over_all_shuffles(gap):
    sequence, pattern = [0, 1, 0, 1, 2, 1], EventPattern((0, 1), (gap,))
    log = log_of([sequence] * 20)
    mean = np.mean([len(disjoint(pattern, each)) for each in every_shuffle(sequence)])
    assert Expectation(log, log).of(pattern) == pytest.approx(20 * mean, rel=0.03)


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(15))
def test_the_supports_of_longer_patterns_are_counted_by_group(seed):
    sequences, pattern = random_case(seed, has_lows=False)
    events, supports = supports_of_children(pattern, log_of(sequences), np.arange(6), 2)
    counted = dict(zip(events.tolist(), supports.tolist(), strict=True))
    for event in range(EVENTS):
        children = [pattern.inserted(len(pattern.events), event, bound) for bound in GAP_BOUNDS]
        holders = [[bool(every_occurrence(child, each)) for each in sequences] for child in children]
        assert counted.get(event, [[0, 0]] * len(children)) == [
            [sum(row[:2]), sum(row[2:])] for row in holders
        ]


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize(
    ("sequence", "child", "ratio"),
    [
        # The other two events can stand in two ways, and in one of them 2 is where it is here.
        ([2, 0, 1, 3], EventPattern((2, 0, 1), ((0, 0), (0, 1))), 2),
        ([3, 0, 2, 1], EventPattern((0, 2, 1), ((0, 0), (0, 0))), 2),
        ([3, 3, 3, 0, 1, EVENTS, 2], EventPattern((0, 1, 2), ((0, 1), (0, 1))), 4),
    ],
)
def test_a_pattern_grows_by_an_event_before_between_or_after(sequence, child, ratio):
    log, pair = log_of([sequence] * 10), EventPattern((0, 1), ((0, 1),))
    grower = Grower(log, None)
    for _ in range(2):
        assert {each.pattern: each.ratio for each in grower.children(pair, 1.0, log)}[child] == pytest.approx(
            ratio
        )


def test_pieces_samples_and_reversals_keep_the_events():
    sequences = [[0, 1, 2, 3, 0, 1, 2], [3], [2, 1, 0]]
    log = log_of(sequences)
    assert np.diff(log.in_pieces(3).arrays.offsets).tolist() == [2, 2, 3, 1, 3]
    assert log.with_each_reversed().arrays.codes.tolist() == [
        event for each in sequences for event in each[::-1]
    ]
    codes, offsets, _ = log.sample(2).arrays
    assert len(offsets) == 3 and all(codes[a:b].tolist() in sequences for a, b in pairwise(offsets))
    # Two sequences hold one 0 or none, and one holds two.
    assert log.surpluses[[0, 10]].tolist() == [1, 1]
