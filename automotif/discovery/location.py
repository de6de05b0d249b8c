"""Says in words where in their sequences the sites of a finding lie."""

import numpy as np

from automotif.model.arrays import Ints

_NEAR = 3
"""A site is at the centre if it covers it, and its own middle is no further from it."""
_ENDS = {True: ("the 5′ end", "the 3′ end"), False: ("the N-terminus", "the C-terminus")}


def location_of(starts: Ints, ends: Ints, lengths: Ints, *, is_nucleic: bool) -> str:
    """Return where most of these sites lie, in sequences of these lengths, or "" if they lie anywhere.

    >>> location_of(np.array([7, 5]), np.array([9, 7]), np.array([15, 11]), is_nucleic=False)
    'at the centre'
    >>> location_of(np.array([96, 296]), np.array([100, 300]), np.array([100, 300]), is_nucleic=False)
    'at the C-terminus'
    """
    front, back = _ENDS[is_nucleic]
    middles = (starts + ends) / 2
    # Each way of counting gets the range that holds the middle half of the sites.
    from_start, from_centre, from_end = (
        np.quantile(each, [0.25, 0.75], method="nearest")
        for each in (starts, middles - lengths / 2, lengths - ends)
    )
    origin = front if from_start[1] == 0 else f"position {from_start[1] + 1}"
    is_fixed = np.ptp(from_start) == 0
    if from_end[1] == 0:
        return f"from {origin} to {back}" if is_fixed and np.ptp(lengths) else f"at {back}"
    if from_start[1] == 0:
        return f"at {front}"
    covers_centre = np.mean((2 * starts < lengths) & (lengths <= 2 * ends)) > 0.75
    if covers_centre and np.abs(from_centre).max() <= _NEAR:
        return "at the centre"
    spread = min(map(np.ptp, (from_start, from_centre, from_end)))
    # The middle half of sites that lie anywhere takes up half of the room.
    if spread > 0.42 * np.median(lengths - (ends - starts)):
        return ""
    if is_fixed:
        return f"at {origin}"
    if from_centre[0] < 0 < from_centre[1] and np.ptp(from_centre) <= spread + 1:
        return "around the centre"
    if np.ptp(from_end) < np.ptp(from_start) and np.ptp(lengths):
        distance = round(np.median(lengths - ends))
        unit = ("base" if is_nucleic else "residue") + "s" * (distance != 1)
        return f"{'about ' * bool(np.ptp(from_end))}{distance} {unit} before {back}"
    return f"around position {round(np.median(starts)) + 1}"
