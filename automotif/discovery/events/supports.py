"""How many sequences of the input and of the control have a pattern, and each pattern with one more event."""

from typing import NamedTuple

import numpy as np

from automotif.discovery.events.log import Log, LogArrays
from automotif.discovery.events.matching import advance
from automotif.discovery.events.pattern import GAP_BOUNDS, GAP_BOUNDS_ARRAY, EventPattern, PatternArrays
from automotif.model.arrays import Ints
from automotif.native.arrays import I32, I64, uninitialized
from automotif.native.kernel import kernel

GROUPS = 2
"""Group 0 is the input, and group 1 the control."""


class _Tally(NamedTuple):
    """A row of `counts` has an entry for each gap bound and group. The other arrays have one for each row."""

    counts: I32
    events: I32
    nearest: I32
    """In the present sequence the event follows within this bound, counted from 1, or else this is 0."""
    row_of: I32
    """Each event has its row, counted from 1, or else 0."""


def supports_of_children(pattern: EventPattern, log: Log, sequences: I64, inputs: int) -> tuple[Ints, Ints]:
    """Return the events that follow a pattern in these sequences, and the support that each would leave it.

    An event has a support for each of `GAP_BOUNDS` and each group. The first `inputs` sequences are the
    input.
    """
    steps = log.events_in(sequences)
    rows = min(steps, log.events)
    tally = _Tally(
        *(np.zeros(size, np.int32) for size in (rows * len(GAP_BOUNDS) * GROUPS, rows, rows, log.events))
    )
    latest = uninitialized(len(pattern.events) * log.longest, np.int32)
    count = _tally_children.for_steps(steps)(
        log.arrays, sequences, inputs, pattern.arrays, GAP_BOUNDS_ARRAY, latest, tally
    )
    return tally.events[:count], tally.counts.reshape(rows, len(GAP_BOUNDS), GROUPS)[:count].cumsum(axis=1)


@kernel("events")
def _tally_children(
    log: LogArrays,
    sequences: I64,
    inputs: int,
    pattern: PatternArrays,
    bounds: I64,
    latest: I32,
    tally: _Tally,
) -> int:
    """Count each sequence under the least bound within which an event follows, and return the rows used."""
    rows = 0
    for sequence in sequences:
        codes, end = log.codes[log.offsets[sequence] : log.offsets[sequence + 1]], -1
        for at in range(len(codes)):
            if end >= 0 and codes[at] != log.blank:
                if not tally.row_of[codes[at]]:
                    tally.row_of[codes[at]], tally.events[rows] = rows + 1, codes[at]
                    rows += 1
                row, bound = tally.row_of[codes[at]] - 1, 1
                while bounds[bound - 1] < at - 1 - end:
                    bound += 1
                if not 0 < tally.nearest[row] <= bound:
                    tally.nearest[row] = bound
            end = advance(codes[at], at, 0, pattern, latest)
        for at in range(len(codes)):
            row = tally.row_of[codes[at]] - 1 if codes[at] != log.blank else -1
            if row >= 0 and tally.nearest[row]:
                tally.counts[
                    (row * len(bounds) + tally.nearest[row] - 1) * GROUPS + (sequence >= inputs)
                ] += 1
                tally.nearest[row] = 0
    return rows
