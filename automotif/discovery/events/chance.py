"""How much better a pattern explains the log than chance does, which puts each sequence in random order.

If one occurrence was laid down at random among a sequence's events, the likelihood ratio against a plain
shuffle is the number of all occurrences over the number expected. Both are exact path counts of the pattern's
automaton: the first on the events, and the second on any events, times the chance that they are the right
ones.

A sequence has the events for some number of copies, and each is a true site with certain odds. These are
fitted: either the same for all, or higher where a sequence has more of the pattern's events than is usual.
The null does not depend on what the sequences hold, so the odds may. Erased events keep their places.
"""

import math
from typing import NamedTuple

import numpy as np

from automotif.discovery.events.log import Log, LogArrays
from automotif.discovery.events.matching import match
from automotif.discovery.events.pattern import EventPattern, PatternArrays
from automotif.model.arrays import Floats
from automotif.native.arrays import F32, F64, I32, I64, uninitialized
from automotif.native.instructions import short_loop
from automotif.native.kernel import kernel

_BISECTIONS = 14
_LOG_ODDS = 40.0
"""The log odds of a true site are fitted between minus and plus this."""


class Evidence(NamedTuple):
    log_bayes_factor: float
    probabilities: Floats
    """Each disjoint occurrence is a true site with this probability."""
    all_expected: float
    """Chance gives this many occurrences, if those that overlap count too."""


class _Survey(NamedTuple):
    """Each array has an entry for each sequence in which the pattern could occur."""

    copies: F64
    found: F64
    ratios: F64
    """Each of its disjoint occurrences has this likelihood ratio."""
    surpluses: F64


class _Room(NamedTuple):
    latest: I32
    positions: I32
    sums: F64
    by_length: F64
    """This one starts zeroed."""


def evidence_for(pattern: EventPattern, log: Log) -> Evidence:
    holders, size = log.holders(pattern.events), len(pattern.events)
    cells, table = size * (log.longest + 1), uninitialized((4, len(holders)))
    latest, positions = uninitialized((2, cells), np.int32)
    room = _Room(latest, positions, uninitialized(cells), np.zeros(log.longest + 1))
    count, expected = _survey.for_steps(log.events_in(holders) * size)(
        log.arrays, log.surpluses, holders, pattern.arrays, room, _Survey(*table)
    )
    survey = _Survey(*table[:, :count])
    if not survey.found.any():
        return Evidence(0.0, np.zeros(0), expected)
    fit = _fit_odds.for_steps(count * _BISECTIONS)
    choices = (np.ones(count), survey.surpluses / survey.copies)
    (log_ratio, scale), weights = max(
        ((fit(survey, each), each) for each in choices), key=lambda each: each[0]
    )
    odds = np.repeat(scale * weights * survey.ratios, survey.found.astype(np.int64))
    # This is about what it costs to average over the odds and the two choices, in place of taking the best.
    return Evidence(log_ratio - math.log(4 * survey.copies.sum()) / 2, odds / (1 + odds), expected)


@kernel("events")
def _fit_odds(survey: _Survey, weights: F64) -> tuple[float, float]:
    """Return the highest log likelihood ratio, and the scale that turns the weights into its odds."""
    low, high, scale = -_LOG_ODDS, _LOG_ODDS, 1.0
    for _ in range(_BISECTIONS):
        scale, slope = math.exp((low + high) / 2), 0.0
        for at in range(len(weights)):
            prior = scale * weights[at]
            slope += survey.copies[at] / (1 + prior) - survey.found[at] / (1 + prior * survey.ratios[at])
            slope += survey.found[at] - survey.copies[at]
        low, high = ((low + high) / 2, high) if slope > 0 else (low, (low + high) / 2)
    log_ratio = 0.0
    for at in range(len(weights)):
        log_ratio -= survey.copies[at] * math.log1p(scale * weights[at])
        if survey.found[at]:
            log_ratio += survey.found[at] * math.log1p(scale * weights[at] * survey.ratios[at])
    return log_ratio, scale


@kernel("events")
def _survey(
    log: LogArrays, surpluses: F32, holders: I64, pattern: PatternArrays, room: _Room, survey: _Survey
) -> tuple[int, float]:
    """Fill the survey. Return its length, and the number of all occurrences to expect."""
    count, all_expected = 0, 0.0
    for sequence in holders:
        start = log.offsets[sequence]
        codes = log.codes[start : log.offsets[sequence + 1]]
        known = len(codes) - _count(codes, log.blank)
        copies, chance = _copies(codes, known, pattern.events)
        if not copies:
            continue
        # With no event erased, the ways to place the pattern depend only on the length.
        placements = room.by_length[known] if known == len(codes) else 0.0
        if placements == 0:
            placements = _paths(codes, pattern, log.blank, room.sums)
            if known == len(codes):
                room.by_length[known] = placements
        expected = chance * placements
        if expected > 0:
            paths, surplus = _paths(codes, pattern, -1, room.sums), 1.0
            found = 1 if paths > 0 else 0
            if paths > 1 and copies > 1:
                found = match(codes, pattern, room.latest, room.positions)
            for event in pattern.events:
                at = 0
                while codes[at] != event:
                    at += 1
                surplus *= float(surpluses[start + at])
            survey.copies[count], survey.found[count], survey.surpluses[count] = copies, found, surplus
            survey.ratios[count] = copies * paths / (max(found, 1) * expected)
            count, all_expected = count + 1, all_expected + expected
    return count, all_expected


def _copies(codes: I32, known: int, events: I64) -> tuple[int, float]:
    """Return how many copies of these events a sequence holds, and the chance that given places have one."""
    chance, copies = 1.0, len(codes)
    for at in range(len(events)):
        held, used = _count(codes, events[at]), 0
        for earlier in range(at):
            used += events[earlier] == events[at]
        chance *= (held - used) / max(known - at, 1)
        copies = min(copies, held // (used + 1))
        if not copies:
            break
    return copies, chance


def _count(codes: I32, wanted: int) -> int:
    count = 0
    for at in range(len(codes)):
        short_loop()
        count += codes[at] == wanted
    return count


def _paths(codes: I32, pattern: PatternArrays, any_but: int, sums: F64) -> float:
    """Return the number of all occurrences, disjoint or not. If `any_but` is a code, every other one matches.

    Row j of `sums` has the running total of the occurrences of the prefix that ends with event j.
    """
    row, total = len(codes) + 1, 0.0
    for event in range(len(pattern.events)):
        total, before, wanted = 0.0, (event - 1) * row, any_but if any_but >= 0 else pattern.events[event]
        low, high = pattern.lows[event], pattern.highs[event]
        sums[event * row] = 0.0
        for at in range(len(codes)):
            short_loop()
            ways = sums[before + max(at - low, 0)] - sums[before + max(at - 1 - high, 0)] if event else 1.0
            # A product is quicker than a branch that cannot be predicted.
            total += ways * ((codes[at] == wanted) != (any_but >= 0))
            sums[event * row + at + 1] = total
        if total == 0:
            break
    return float(total)
