"""The times of a log's events. They are whole numbers, so that a delay of exactly an hour is exactly that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from automotif.model.arrays import Floats, Ints
from automotif.stored import storable

MOST_TICKS = 1 << 62
"""Every time is below this, so that adding a delay cannot overflow."""
_MOST_DIGITS = 18
_MANY_TIES = 0.1


@storable
@dataclass(frozen=True, eq=False)
class Times:
    """Each event has a time, which counts from the first event of its sequence and never falls.

    >>> from automotif import read
    >>> orders = read("examples/orders.csv", column="step", group_by="order", order_by="when")
    >>> orders.times.seconds[: len(orders[0])].tolist()[:3]
    [0.0, 480.0, 1140.0]
    >>> read("examples/crp.fa").times.doubt
    'these sequences have none; in a log, name the column of the times with --order-by'
    """

    ticks: Ints | None = None
    """These lie end to end, as `Sequences.codes` do. They are None if the times are unknown or ambiguous."""
    decimals: int = 0
    """A second, or a unit of plain numbers, has `10 ** decimals` ticks."""
    are_seconds: bool = False
    """If not, the log has plain numbers, whose unit is unknown."""
    doubt: str = ""
    """Where there are no `ticks`, this says why. It can follow "the times are needed, but"."""
    tied: float = 0.0
    """In the log as it was read, this share of neighbouring events had nothing but the file to order them."""

    @property
    def values(self) -> Floats | None:
        """Return the times in seconds or as plain numbers, or None if there is a `doubt`."""
        return None if self.ticks is None else self.ticks / float(10**self.decimals)

    @property
    def seconds(self) -> Floats | None:
        """Return the times in seconds, or None if they are plain numbers or there is a `doubt`."""
        return self.values if self.are_seconds else None

    @property
    def remark_on_ties(self) -> str | None:
        remark = "of neighbouring events have equal times, and the file's order decided which came first"
        return f"{self.tied:.0%} {remark}" if self.tied >= _MANY_TIES else None

    @staticmethod
    def of(wholes: Ints, fractions: Ints, decimals: int, *, are_seconds: bool) -> "Times":
        """Return times from their whole units and their decimals. Digits after the 18th are dropped."""
        room = max(0, _MOST_DIGITS - len(str(int(wholes.max()))))
        kept = min(decimals, room) if fractions.any() else 0
        return Times(wholes * 10**kept + fractions // 10 ** (decimals - kept), kept, are_seconds)

    @staticmethod
    def joined(parts: Sequence["Times"]) -> "Times":
        if len(parts) == 1:
            return parts[0]
        decimals, wholes, fractions = max(part.decimals for part in parts), [], []
        for part in parts:
            if part.ticks is None:
                return part
            if part.are_seconds != parts[0].are_seconds:
                return Times(doubt="one file has dates, and another plain numbers")
            wholes.append(part.ticks // 10**part.decimals)
            fractions.append(part.ticks % 10**part.decimals * 10 ** (decimals - part.decimals))
        times = Times.of(
            np.concatenate(wholes), np.concatenate(fractions), decimals, are_seconds=parts[0].are_seconds
        )
        tied = np.average([part.tied for part in parts], weights=list(map(len, wholes)))
        return replace(times, tied=float(tied))

    def only(self, pieces: Sequence[slice]) -> "Times":
        if self.ticks is None:
            return self
        return replace(self, ticks=np.concatenate([self.ticks[piece] for piece in pieces]))


NO_TIMES = Times(doubt="these sequences have none; in a log, name the column of the times with --order-by")
