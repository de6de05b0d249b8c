"""The search space: a query fitted to its input, in the terms that the kernels use."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from automotif.model.errors import LimitError
from automotif.model.gaps import Gaps
from automotif.model.problem import Problem
from automotif.model.span import Span
from automotif.native.arrays import I32
from automotif.search.block_kernels import Stride
from automotif.search.gap_kernels import Gap
from automotif.search.layout import BUDGET_SHIFT, MEMORY_MASK, MEMORY_SHIFT, MISMATCH_MASK, PackedText
from automotif.search.text import Digits, pack_text

_MOST_STORED_NEIGHBOURS = 16
"""A step may store a place under so many words. Wider steps take fewer passes, but multiply the items."""
_MOST_RULE_MOVES = 10_000_000
"""A custom gap rule is called once for each entry of its table, so this bounds a wait of some seconds."""


class SearchSpace:
    """Every bound here is cut down to what the sequences can hold, so none can overflow."""

    def __init__(
        self, problem: Problem, *, is_unfiltered: bool = False, like: "SearchSpace | None" = None
    ) -> None:
        """`like` is a space over the same sequences and strands, whose text and table of moves are reused."""
        sequences, query, control = problem.sequences, problem.query, problem.control
        self.problem, self.query, self._like = problem, query, like
        self.is_unfiltered = is_unfiltered
        """If so, the constraint and the absent sequences are applied only after the search."""
        self.drops_present = problem.absent is not None and not is_unfiltered
        self.digits = Digits(sequences.alphabet)
        self.quorum = query.min_support(len(sequences))
        self.longest = max(each.longest for each in (sequences, control, problem.absent) if each is not None)
        self.most_blocks = query.most_blocks(self.longest)
        self.slack, self.mismatch_budget = self._mismatches()
        self.total_gap = self._total_gap()
        self._widest = max(span.top(self.longest) for span in query.gaps.spans)
        self.moves: I32
        self.accepting: I32 | None
        has_same_rule = like is not None and like.query.gaps is query.gaps
        self.moves, self.accepting = (
            (like.moves, like.accepting) if like and has_same_rule else _tabulate(query.gaps, self._widest)
        )
        # A block twice as long as need be can be cut in two, and that costs a longest motif nothing.
        self._may_split_blocks = query.selection == "longest" and problem.may_split_blocks
        self._strides = {width: self._stride(width) for width in range(1, self.digits.per_cell + 1)}

    @cached_property
    def text(self) -> PackedText:
        if self._like is not None:
            return self._like.text
        problem = self.problem
        return pack_text(
            problem.sequences, problem.control, problem.absent, both_strands=self.query.both_strands
        )

    @cached_property
    def _timely(self) -> I32:
        """Return `Gap.timely`: the windows of the delay, moved to where their sequences lie in the text."""
        problem, delay = self.problem, self.query.delay
        if delay is None:
            return np.zeros(0, np.int32)
        if self._like is not None and self._like.query.delay == delay:
            return self._like._timely
        timely, start = np.zeros((len(self.text.cells), 2), np.int32), 0
        for each in filter(None, (problem.sequences, problem.control, problem.absent)):
            # Each sequence is followed by one more cell.
            shift = start + np.repeat(np.arange(len(each)), each.lengths)
            timely[np.arange(len(shift)) + shift + 1] = np.column_stack(delay.windows(each)) + shift[:, None]
            start += len(shift) + len(each)
        return timely.ravel()

    @property
    def has_open_gaps(self) -> bool:
        """Return whether no gap has an upper bound, so that only leftmost occurrences matter."""
        return all(self.is_open_before(index + 1) for index in range(len(self.query.gaps.spans)))

    @property
    def first_item(self) -> int:
        """Return the item at position 0, before anything is read."""
        budget = MISMATCH_MASK if self.mismatch_budget is None else self.mismatch_budget
        return (self.total_gap or 0) << MEMORY_SHIFT | budget << BUDGET_SHIFT | self.slack

    @property
    def budget_levels(self) -> int:
        """Return how many values an item's budget of mismatches can take."""
        return 1 + (self.mismatch_budget or 0)

    def lengths(self, index: int) -> range:
        span = self.query.length(index)
        return span.up_to(min(self.longest, 2 * span.low - 1) if self._may_split_blocks else self.longest)

    def is_last(self, index: int) -> bool:
        return index + 1 >= self.most_blocks

    def phase(self, blocks_read: int) -> int:
        """Return the number of blocks read, as far as it matters. Only states of one phase merge."""
        query = self.query
        if query.blocks.high is not None and query.blocks.high <= self.most_blocks:
            return blocks_read
        return min(blocks_read, query.blocks.low)

    def is_open_before(self, index: int) -> bool:
        """Return whether block `index` may start anywhere from some point on."""
        query = self.query
        is_unbounded = query.gaps.span(index - 1).top(self.longest) == self.longest
        is_plain = self.total_gap is None and not len(self.moves) and query.delay is None
        return is_unbounded and is_plain and not query.rigid

    def gap_before(self, index: int) -> Gap:
        span = self.query.gaps.span(index - 1)
        high = self._widest if len(self.moves) else span.top(self.total_gap or self.longest)
        return Gap(
            low=min(span.low, self.longest + 1),
            high=min(high, self.longest),
            has_total=self.total_gap is not None,
            moves=self.moves,
            block_length=min(self.query.length(index).low, self.longest + 1),
            slack=self.slack,
            timely=self._timely,
        )

    def only_counts(self, index: int, depth: int) -> bool:
        """Return whether nothing can follow this point of a motif, so that its items need not be stored."""
        return self.is_last(index) and depth == self.lengths(index)[-1] and self.accepting is None

    def stride(self, index: int, depth: int) -> Stride:
        """Return the longest step that skips no block length, and does not multiply the stored items much."""
        per_column = self.digits.per_column
        width = min(
            max(1, self.lengths(index)[0] - depth), self.digits.per_cell, per_column - depth % per_column
        )
        if not self.only_counts(index, depth + width):
            while width > 1 and self._strides[width].masks_within[self.slack] > _MOST_STORED_NEIGHBOURS:
                width -= 1
        return self._strides[width]

    def _stride(self, width: int) -> Stride:
        bits = self.digits.bits
        codes = np.arange(1 << bits * width, dtype=np.int32)
        digit = codes[:, None] >> bits * np.arange(width - 1, -1, -1) & (1 << bits) - 1
        distance = (digit > 0).sum(axis=1)
        masks = np.argsort(distance, kind="stable")
        return Stride(
            width=width,
            shift=bits * (self.digits.per_cell - width),
            is_word=np.array(digit.max(axis=1) < len(self.digits.alphabet), np.int32),
            masks=masks.astype(np.int32),
            changed=((digit[masks] > 0) << np.arange(width)).sum(axis=1).astype(np.int32),
            masks_within=distance[masks].searchsorted(np.arange(self.slack + 1), "right").astype(np.int32),
            spend=1 if self.mismatch_budget is None else 1 + (1 << BUDGET_SHIFT),
        )

    def _mismatches(self) -> tuple[int, int | None]:
        """Return the bound on mismatches in one block, and the one on all blocks unless that is implied."""
        query = self.query
        slack = query.most_block_mismatches(self.longest)
        is_implied = query.mismatches is None or query.mismatches >= min(
            slack * self.most_blocks, self.longest
        )
        budget = None if is_implied else query.mismatches
        if max(slack, budget or 0) > MISMATCH_MASK:
            raise LimitError(f"the search takes at most {MISMATCH_MASK} --mismatches or --block-mismatches")
        return slack, budget

    def _total_gap(self) -> int | None:
        gaps = self.query.gaps
        if gaps.total is None or gaps.total >= self.longest or gaps.custom is not None:
            return None
        if gaps.total > MEMORY_MASK:
            raise LimitError(f"the search takes a --total-gap of at most {MEMORY_MASK:,}")
        return gaps.total


class WordSpace(SearchSpace):
    """In this space of single words, each frequent word keeps all its ends and not only the leftmost."""

    def __init__(self, space: SearchSpace, lengths: Span, quorum: int) -> None:
        query = replace(
            space.query, lengths=(lengths,), blocks=Span(1, 1), gaps=Gaps(), selection=None, quorum=quorum
        )
        super().__init__(replace(space.problem, query=query, within=None), like=space)

    def is_last(self, index: int) -> bool:
        return False

    def is_open_before(self, index: int) -> bool:
        return False


def _tabulate(gaps: Gaps, widest: int) -> tuple[I32, I32 | None]:
    """Return a custom rule's table of moves, and which of its states accept, or None if all do."""
    if gaps.custom is None:
        return np.zeros(0, np.int32), None
    states: list[Any] = [gaps.start]
    numbers: dict[Hashable, int] = {gaps.start: 0, None: -1}
    moves = []
    for state in states:
        if len(states) * (widest + 1) > _MOST_RULE_MOVES or len(states) > MEMORY_MASK:
            raise LimitError(
                f"the gap rule has over {len(states) - 1:,} states for gaps up to {widest:,}: "
                "let it remember less, or bound the gaps with gap="
            )
        for length in range(widest + 1):
            after = gaps.step(state, length)
            if after not in numbers:
                numbers[after] = len(states)
                states.append(after)
            moves.append(numbers[after])
    accepting = np.array([gaps.accepts(state) for state in states], np.int32)
    return np.array(moves, np.int32), None if accepting.all() else accepting
