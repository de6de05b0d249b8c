"""A bound on each delay: the time from the last event of a block to the first event of the next."""

import math
import re
import warnings
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from numbers import Real
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from automotif.model.arrays import Ints
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.printable import printable
from automotif.model.sequences import Sequences
from automotif.model.times import MOST_TICKS, Times
from automotif.stored import storable

DelayOption: TypeAlias = str | tuple[str | float | timedelta | None, str | float | timedelta | None]

_UNITS: dict[str, Fraction | int] = {
    "ms": Fraction(1, 1000),
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hrs?|hours?": 3600,
    "d|D|days?": 86_400,
    "w|weeks?": 604_800,
}
_NUMBER = r"(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:e[-+]?[0-9]{1,2})?"
_TERM = rf"({_NUMBER})\s*({'|'.join(_UNITS)})(?![a-zA-Z])\s*"
_FORMS = "MIN:MAX or MIN:, in plain numbers or with the units ms, s, m, h, d and w, such as 0:1h or 30s:"


class Windows(NamedTuple):
    """After a block that ends with event `i`, the next may start from `first[i]` to `last[i]`.

    All three count in `Sequences.codes`. Neither array falls. Where no event fits, `first` is above `last`.
    """

    first: Ints
    last: Ints


@storable
@dataclass(frozen=True)
class Delay:
    """Both ends are included. A `high` of None is no bound."""

    low: Fraction
    high: Fraction | None
    in_seconds: bool
    text: str
    """This is the range as the user wrote it."""

    def check_against(self, sequences: Sequences, owner: str | None = None) -> None:
        """Refuse sequences without times of the right kind. `owner` is their option, if they have one."""
        times, events = sequences.times, "the events" + (f" of {owner}" if owner else "")
        if times.ticks is None:
            raise InputError(f"--delay needs the times of {events}, but {times.doubt}")
        if (self.low or self.high) and self.in_seconds != times.are_seconds:
            raise InputError(
                f"--delay {self.text} has no unit, but {events} have dates or times: add s, m, h, d or w"
                if times.are_seconds
                else f"--delay {self.text} has a unit, but the times of {events} are plain numbers: "
                "write it as such numbers, or give --time-format if they are dates"
            )
        if owner is None and (remark := times.remark_on_ties):
            warnings.warn(remark, AutomotifWarning, stacklevel=2)

    def in_ticks(self, times: Times) -> tuple[int, int]:
        scale = 10**times.decimals
        high = MOST_TICKS if self.high is None else math.floor(self.high * scale)
        return min(math.ceil(self.low * scale), MOST_TICKS), min(high, MOST_TICKS)

    def windows(self, sequences: Sequences) -> Windows:
        known = _WINDOWS.setdefault(sequences, {})
        if (windows := known.get(self)) is None:
            known.clear()
            windows = known[self] = self._windows(sequences)
        return windows

    def _windows(self, sequences: Sequences) -> Windows:
        ticks, (low, high) = sequences.times.ticks, self.in_ticks(sequences.times)
        assert ticks is not None
        # With ranks for times, the sequence and the time fit in one key, by which all events are sorted.
        distinct, rank = np.unique(ticks, return_inverse=True)
        base = np.repeat(np.arange(len(sequences)) * len(distinct), sequences.lengths)
        keys = base + rank
        first = keys.searchsorted(base + distinct.searchsorted(distinct + low)[rank])
        stop = keys.searchsorted(base + distinct.searchsorted(distinct + high, "right")[rank])
        return Windows(np.maximum(first, np.arange(1, len(keys) + 1)), stop - 1)


_WINDOWS: WeakKeyDictionary[Sequences, dict[Delay, Windows]] = WeakKeyDictionary()
"""The search and each batch of sites ask for the same windows, so the latest are kept."""


def parse_delay(given: DelayOption) -> Delay:
    """
    >>> delay = parse_delay("90s:1h30m")
    >>> int(delay.low), int(delay.high), delay.in_seconds
    (90, 5400, True)
    """
    ends = given.split(":") if isinstance(given, str) else given
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        alone = _written(given)
        hint = f"; for at most {alone}, write 0:{alone}" if _amount(alone) else ""
        raise InputError(f"--delay takes {_FORMS}, not '{printable(alone)}'{hint}")
    least, most = map(_written, ends)
    text = printable(f"{least}:{most}")
    low, high = _amount(least or "0"), _amount(most or "0")
    if low is None or high is None or not (least or most):
        raise InputError(f"--delay takes {_FORMS}, not '{text}'")
    if low[0] and high[0] and low[1] != high[1]:
        raise InputError(f"--delay {text} needs a unit at both ends, or at neither")
    if most and low[0] > high[0]:
        raise InputError(f"--delay {text} has its MIN above its MAX")
    return Delay(low[0], high[0] if most else None, high[1] if high[0] else low[1], text)


def has_unit(gap: object) -> bool:
    """Tell whether what was given for a gap is a time."""
    ends = re.split("[:,]", gap) if isinstance(gap, str) else gap if isinstance(gap, list | tuple) else [gap]
    return any(isinstance(end, timedelta) or (isinstance(end, str) and re.match(_TERM, end)) for end in ends)


def _written(end: object) -> str:
    if isinstance(end, np.timedelta64):
        return f"{end / np.timedelta64(1, 's')}s"
    if isinstance(end, timedelta):
        return f"{end.total_seconds():.6f}".rstrip("0").rstrip(".") + "s"
    return "" if end is None or (isinstance(end, Real) and end == math.inf) else str(end).strip()


def _amount(text: str) -> tuple[Fraction, bool] | None:
    """Return a number or so many seconds, and whether it had a unit, or None if the text is neither."""
    if re.fullmatch(_NUMBER, text):
        return Fraction(text), False
    if not re.fullmatch(f"(?:{_TERM})+", text):
        return None
    total = Fraction(0)
    for number, unit in re.findall(_TERM, text):
        total += Fraction(number) * next(size for names, size in _UNITS.items() if re.fullmatch(names, unit))
    return total, True
