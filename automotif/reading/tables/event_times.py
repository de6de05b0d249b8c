"""From the columns that order a log to the times of its events.

An order needs less than a delay does: `3/1/2026` comes before `4/1/2026` by a day or by a month. So a log
whose times are in doubt is still read, and its `Times` say what the doubt is.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from automotif.model.arrays import Ints
from automotif.model.times import Times
from automotif.reading.tables.cell_shapes import Interpretation
from automotif.reading.tables.dates import DAY, LEAP_DAY

_NO_DISTANCE = "--order-by holds values that have an order and no distance, or numbers that are too large"
_NOT_ONE_TIME = (
    "the columns of --order-by do not make one time; give one column, or a date and then a time of day"
)


def times_of(
    choices: Sequence[Sequence[Interpretation]], order: Ints, sizes: Ints, place: Callable[[int], str]
) -> Times:
    """Return the times of the rows in this order, which has groups of these sizes.

    `choices` has the interpretations of each column. `place` names a row.
    """
    firsts = np.repeat(order[np.cumsum(sizes) - sizes], sizes)
    first, *others = product(*choices[:2])
    times = _times_by(first, len(choices), order, firsts)
    for other in others if times.ticks is not None else ():
        rival = _times_by(other, len(choices), order, firsts)
        if rival.values is None:
            return rival
        if len(differing := np.flatnonzero(rival.values != times.values)):
            ours, theirs = next(pair for pair in zip(first, other, strict=True) if pair[0] is not pair[1])
            return Times(
                doubt=f"the delay before {place(int(order[differing[0]]))} is one if {ours.condition}, "
                f"and another if {theirs.condition}; {ours.advice}"
            )
    return times


def _times_by(readings: Sequence[Interpretation], columns: int, order: Ints, firsts: Ints) -> Times:
    if (time := readings[0].time) is None:
        return Times(doubt=_NO_DISTANCE)
    wholes, fractions, decimals, kind = time
    if kind == "yearless" and _depends_on_leap_year(wholes[order] // DAY, wholes[firsts] // DAY):
        return Times(doubt="the dates have no year, which decides whether February has a 29th; add it")
    # After whole days or plain numbers, a further column may be a part of the time, or only break ties.
    if columns > 1 and (kind == "number" or not ((wholes % DAY).any() or fractions.any())):
        if kind == "number" or (clock := readings[1].time) is None or clock.kind != "clock":
            return Times(doubt=_NOT_ONE_TIME)
        wholes, fractions, decimals = wholes + clock.wholes, clock.fractions, clock.decimals
    since = wholes[order] - wholes[firsts], fractions[order] - fractions[firsts]
    times = Times.of(*since, decimals, are_seconds=kind != "number")
    assert times.ticks is not None
    has_fall = ((np.diff(times.ticks) < 0) & (firsts[1:] == firsts[:-1])).any()
    return Times(doubt=_NOT_ONE_TIME) if has_fall else times


def _depends_on_leap_year(days: Ints, first_days: Ints) -> bool:
    """Tell whether a group runs past the end of February, and no event shows that there was a 29th."""
    return bool(((first_days < LEAP_DAY) & (days > LEAP_DAY)).any() and LEAP_DAY not in days)


def tied_share(readings: Sequence[Interpretation], order: Ints, groups: Ints) -> float:
    """Return the share of neighbouring events that no column puts in order."""
    is_tied = np.diff(groups[order]) == 0
    neighbours = int(is_tied.sum())
    for key in (key[order] for reading in readings for key in reading.keys):
        is_tied &= key[1:] == key[:-1]
    return int(is_tied.sum()) / max(neighbours, 1)
