"""The question that the construction and the search answer. `options.parse_query` makes one and checks it."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from automotif.model.delays import Delay
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.gaps import Gaps
from automotif.model.sequences import Sequences
from automotif.model.span import Span
from automotif.stored import storable

Selection: TypeAlias = Literal["maximal", "closed", "longest"]
Order: TypeAlias = Literal["length", "support", "significance", "blocks"]


@storable
@dataclass(frozen=True, kw_only=True)
class Query:
    lengths: tuple[Span, ...]
    """One range for every block, or one for each. They always have an upper end."""
    blocks: Span
    gaps: Gaps
    quorum: int | Fraction
    """A number of sequences, or a share of them."""
    selection: Selection | None
    mismatches: int | None
    """Substitutions in a whole occurrence. None leaves only the bound on each block."""
    block_mismatches: int
    """Substitutions in one block; 0 in an exact query."""
    rigid: bool
    both_strands: bool
    sort: Order
    delay: Delay | None = None

    def length(self, index: int) -> Span:
        """Return the lengths of block `index`, from 0."""
        return self.lengths[min(index, len(self.lengths) - 1)]

    @property
    def is_symmetric(self) -> bool:
        """Return whether the query asks the same of a motif that is read backwards."""
        gaps = self.gaps
        return self.lengths == self.lengths[::-1] and gaps.spans == gaps.spans[::-1] and gaps.custom is None

    @property
    def compares_motifs(self) -> bool:
        """Return whether a motif's place in the result depends on other motifs."""
        return self.selection in ("maximal", "closed") or (self.both_strands and not self.is_symmetric)

    def min_support(self, sequence_count: int) -> int:
        return self.quorum if isinstance(self.quorum, int) else math.ceil(self.quorum * sequence_count)

    def most_blocks(self, room: int) -> int:
        """Return how many blocks a motif can have in a sequence of `room` symbols."""
        shortest = min(span.low for span in self.lengths)
        narrowest = min(span.low for span in self.gaps.spans)
        return self.blocks.top((room + narrowest) // (shortest + narrowest))

    def most_block_mismatches(self, room: int) -> int:
        """Return the most mismatches that any one block can have in a sequence of `room` symbols."""
        return min(self.block_mismatches, max(span.top(room) for span in self.lengths))

    def most_mismatches(self, block_lengths: Iterable[int]) -> int:
        """Return the most mismatches that an occurrence can have, if its blocks are at most this long."""
        total = sum(min(self.block_mismatches, length) for length in block_lengths)
        return total if self.mismatches is None else min(total, self.mismatches)

    def check_against(self, sequences: Sequences) -> None:
        """Refuse a query that has no meaning for these sequences, and warn of a doubtful one."""
        count = len(sequences)
        if self.min_support(count) > count:
            raise InputError(f"--quorum {self.quorum} is above the number of sequences, {count:,}")
        if self.both_strands and not sequences.alphabet.is_nucleic:
            raise InputError(f"--both-strands needs DNA or RNA, but the input is {sequences.alphabet.kind}")
        if self.delay is not None:
            self.delay.check_against(sequences)
        if isinstance(self.quorum, Fraction) and self.min_support(count) == 1 < count:
            warnings.warn(
                f"--quorum {float(self.quorum * 100):g}% of {count:,} sequences is a single sequence, "
                "so the motifs need not be shared at all",
                AutomotifWarning,
                stacklevel=2,
            )
