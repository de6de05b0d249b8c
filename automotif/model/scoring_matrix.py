"""A matrix in whole numbers, and the exact distribution of its scores (Staden, 1989).

Each entry is rounded to a thousandth of a bit, so sums are exact. It is kept as a *cost*: how far it falls
short of the best in its column. A place passes if its cost is within a *budget*. Costs only add up, so a
word can be dropped as soon as its first letters exceed the budget, and so can the rest of the distribution.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, product
from typing import NamedTuple, TypeAlias

import numpy as np

from automotif.model.arrays import Floats, Ints

UNITS_IN_A_BIT = 1000

Step: TypeAlias = list[tuple[int, float]]
"""A column or a spacer adds one of these costs, each with its chance."""

_FIRST_LIMIT = 8 * UNITS_IN_A_BIT
"""A distribution is worked out up to this cost, and then twice as far, until it holds the share sought."""
_MOST_TEXTS = 1 << 22
"""So many texts are enumerated behind a spacer that varies. That takes 0.1 s and 80 MB."""
_ROUNDING = 1 + 1e-9
"""A sum of floats may miss the probability that it equals by this factor."""


class Layout(NamedTuple):
    """One choice of a length for each spacer."""

    cost: int
    starts: list[int]
    offsets: list[int]
    """Each column lies so far from the start."""


@dataclass(frozen=True, eq=False)
class ScoringMatrix:
    best: int
    """A place's score is this less its cost."""
    blocks: tuple[Ints, ...]
    """Each column has a row with the cost of each letter."""
    spacers: tuple[dict[int, int], ...]
    """Each length has a cost."""
    background: Floats

    @classmethod
    def of(
        cls, shares: Sequence[Floats], spacers: Sequence[dict[int, float]], background: Floats
    ) -> "ScoringMatrix":
        blocks = [np.rint(UNITS_IN_A_BIT * np.log2(each / background)).astype(np.int64) for each in shares]
        gaps = [{gap: round(UNITS_IN_A_BIT * math.log2(each[gap])) for gap in each} for each in spacers]
        return cls(
            sum(int(each.max(axis=1).sum()) for each in blocks) + sum(max(each.values()) for each in gaps),
            tuple(each.max(axis=1, keepdims=True) - each for each in blocks),
            tuple({gap: max(each.values()) - score for gap, score in each.items()} for each in gaps),
            background,
        )

    @cached_property
    def columns(self) -> Ints:
        return np.concatenate(self.blocks)

    def layouts(self, first: int = 0) -> Iterator[Layout]:
        """Yield the layouts of the blocks from `first` on, shortest first."""
        sizes, spacers = [len(block) for block in self.blocks[first:]], self.spacers[first:]
        for gaps in sorted(product(*spacers), key=lambda gaps: (sum(gaps), gaps)):
            starts = list(accumulate(map(sum, zip(sizes, gaps, strict=False)), initial=0))
            offsets = [start + at for start, size in zip(starts, sizes, strict=True) for at in range(size)]
            yield Layout(sum(costs[gap] for costs, gap in zip(spacers, gaps, strict=True)), starts, offsets)

    @property
    def is_exact(self) -> bool:
        """Tell whether `pvalues` are exact. If not, they are upper bounds."""
        return all(len(costs) == 1 for costs in self.spacers[: self._tail[0]])

    def pvalues(self, limit: int) -> Floats:
        """Return, for each cost up to `limit`, the chance that the best layout at a place costs no more.

        A block is independent of all that follows it, so its columns are added by dynamic programming. The
        layouts behind a spacer that varies overlap, and are not independent. They are enumerated if they
        are short. Otherwise their chances are added, which can only overstate the chance of the best.
        """
        last, tail = self._tail
        mass = tail[: limit + 1]
        for index in range(last, -1, -1):
            for column in self.blocks[index].tolist():
                mass = _convolved(mass, list(zip(column, self.background.tolist(), strict=True)), limit)
            if index:
                mass = _convolved(mass, [(cost, 1.0) for cost in self.spacers[index - 1].values()], limit)
                mass = np.diff(np.minimum(mass.cumsum(), 1), prepend=0)
        pvalues: Floats = np.minimum(mass.cumsum(), 1)
        return pvalues

    def pvalues_up_to(self, pvalue: float) -> Floats:
        """Return the `pvalues` of just the costs that pass. So the budget is one less than their number."""
        return self._up_to(self.pvalues, pvalue * _ROUNDING)

    def steps(self, columns: Floats, spacers: Sequence[dict[int, float]]) -> list[Step]:
        """Return each column and spacer as a step, for sites that are drawn from these shares."""
        pairs = zip(self.columns.tolist(), columns.tolist(), strict=True)
        steps = [list(zip(*pair, strict=True)) for pair in pairs]
        for costs, shares in zip(self.spacers, spacers, strict=True):
            steps.append([(costs[gap], shares[gap]) for gap in costs])
        return steps

    def quantile(self, share: float, steps: Sequence[Step]) -> int:
        """Return the least budget within which the cost of these steps stays with this chance."""

        def passing(limit: int) -> Floats:
            return reduce(lambda mass, step: _convolved(mass, step, limit), steps, np.ones(1)).cumsum()

        return len(self._up_to(passing, share / _ROUNDING))

    def _up_to(self, distribution: Callable[[int], Floats], share: float) -> Floats:
        """Return the part of a cumulative distribution of costs that is at most `share`."""
        worst = self.columns.max(axis=1).sum() + sum(max(costs.values()) for costs in self.spacers)
        limit = _FIRST_LIMIT
        while (cumulative := distribution(limit))[-1] <= share and limit < worst:
            limit *= 2
        return cumulative[: cumulative.searchsorted(share, "right")]

    @cached_property
    def _tail(self) -> tuple[int, Floats]:
        """Return the first block behind which all can be enumerated, and the distribution of that cost."""
        for index, costs in enumerate(self.spacers):
            if len(costs) > 1:
                size = len(self.blocks[index])
                layouts = [(each.cost, each.offsets[size:]) for each in self.layouts(index)]
                places = sorted({offset for _, offsets in layouts for offset in offsets})
                if len(self.background) ** len(places) <= _MOST_TEXTS:
                    return index, self._enumerated(np.concatenate(self.blocks[index + 1 :]), layouts, places)
        return len(self.spacers), np.ones(1)

    def _enumerated(self, columns: Ints, layouts: list[tuple[int, list[int]]], places: list[int]) -> Floats:
        """Return the distribution of the best layout's cost. The texts have an axis for each place."""
        letters = len(self.background)
        costs = reduce(np.add.outer, columns)
        least = np.full((letters,) * len(places), np.iinfo(np.int64).max)
        for cost, offsets in layouts:
            shape = [letters if place in offsets else 1 for place in places]
            np.minimum(least, cost + costs.reshape(shape), out=least)
        chances = reduce(np.multiply.outer, [self.background] * len(places))
        return np.bincount(least.ravel(), chances.ravel()).astype(np.float64, copy=False)


def _convolved(mass: Floats, step: Step, limit: int) -> Floats:
    """Return the distribution of a cost after one more step."""
    within = [(cost, chance) for cost, chance in step if cost <= limit]
    summed = np.zeros(min(len(mass) + max(within)[0], limit + 1))
    for cost, chance in within:
        summed[cost : cost + len(mass)] += chance * mass[: len(summed) - cost]
    return summed
