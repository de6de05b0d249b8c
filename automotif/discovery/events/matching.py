"""The disjoint occurrences of a pattern: as many as fit one after another, each as short as it can be.

The scan runs the pattern's nondeterministic automaton. For each prefix of the pattern it notes the latest
place at which that prefix ended, and after a whole occurrence it starts afresh.
"""

from typing import NamedTuple

import numpy as np

from automotif.discovery.events.log import Log, LogArrays
from automotif.discovery.events.pattern import EventPattern, PatternArrays
from automotif.model.arrays import Ints
from automotif.native.arrays import I32, I64, uninitialized
from automotif.native.kernel import kernel


class Occurrences(NamedTuple):
    sequences: I64
    places: Ints
    """Each occurrence has a row with the place of each event in the flat array."""


def occurrences_of(pattern: EventPattern, log: Log) -> Occurrences:
    holders, size = log.holders(pattern.events), len(pattern.events)
    steps = log.events_in(holders)
    sequences, places = uninitialized(steps // size + 1, np.int64), uninitialized(steps + size, np.int32)
    latest = uninitialized(size * log.longest, np.int32)
    count = _find_all.for_steps(steps * size)(log.arrays, holders, pattern.arrays, latest, sequences, places)
    return Occurrences(sequences[:count].copy(), places[: count * size].reshape(count, size).copy())


@kernel("events")
def _find_all(
    log: LogArrays, holders: I64, pattern: PatternArrays, latest: I32, sequences: I64, places: I32
) -> int:
    """Write the occurrences in these sequences, and return their number."""
    count, size = 0, len(pattern.events)
    for sequence in holders:
        start = log.offsets[sequence]
        found = match(log.codes[start : log.offsets[sequence + 1]], pattern, latest, places[count * size :])
        for at in range(count * size, (count + found) * size):
            places[at] += start
        for at in range(count, count + found):
            sequences[at] = sequence
        count += found
    return count


def match(codes: I32, pattern: PatternArrays, latest: I32, positions: I32) -> int:
    """Write the positions of the disjoint occurrences in one sequence, and return their number.

    `latest` is room for a row for each position, with the latest end so far of each prefix, or -1.
    """
    size, count, fresh = len(pattern.events), 0, 0
    for at in range(len(codes)):
        if advance(codes[at], at, fresh, pattern, latest) == at:
            end = at
            for event in range(size - 1, -1, -1):
                positions[count * size + event] = end
                if event:
                    end = latest[(end - 1 - pattern.lows[event]) * size + event - 1]
            count, fresh = count + 1, at + 1
    return count


def advance(code: int, at: int, fresh: int, pattern: PatternArrays, latest: I32) -> int:
    """Write the row of `latest` for the event at `at`, and return the whole pattern's latest end, or -1.

    No occurrence starts before `fresh`.
    """
    size, end = len(pattern.events), -1
    for event in range(size):
        end = latest[(at - 1) * size + event] if at > fresh else -1
        if code == pattern.events[event] and (event == 0 or _follows(at, event, fresh, pattern, latest)):
            end = at
        latest[at * size + event] = end
    return end


def _follows(at: int, event: int, fresh: int, pattern: PatternArrays, latest: I32) -> bool:
    """Return whether the prefix before this event ends an allowed gap before `at`, and not before `fresh`."""
    last = at - 1 - pattern.lows[event]
    if last < fresh:
        return False
    end = latest[last * len(pattern.events) + event - 1]
    return bool(end >= 0 and at - 1 - end <= pattern.highs[event])
