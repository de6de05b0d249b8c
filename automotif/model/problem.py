"""Everything that decides a result."""

from dataclasses import dataclass

from automotif.model.constraint import Constraint
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.stored import storable


@storable
@dataclass(frozen=True, eq=False)
class Problem:
    sequences: Sequences
    query: Query
    control: Sequences | None = None
    limits: Limits = DEFAULT_LIMITS
    top: int | None = None
    """Only the first so many motifs are wanted, so the rest need not be built."""
    within: Constraint | None = None
    absent: Sequences | None = None
    """Only motifs that none of these supports are wanted."""
    distinct: bool = False
    """Only the first motif for each concatenation of blocks is wanted."""
    best_effort: bool = False
    """If so, a longest motif may come without proof."""
    beam: int | None = None
    """A best effort keeps so many states at each level. None lets it choose."""

    @property
    def is_scored(self) -> bool:
        """Return whether motifs carry an expected support and an E-value."""
        return self.query.sort == "significance" or self.control is not None

    @property
    def filters_last(self) -> bool:
        """Return whether `within` and `absent` must wait, lest they hide what a motif is compared with."""
        return self.query.compares_motifs and (self.within is not None or self.absent is not None)

    @property
    def strands_may_differ(self) -> bool:
        """Return whether a motif's reverse complement may have another support, or break the constraint."""
        return self.query.both_strands and (self.within is not None or not self.query.is_symmetric)

    @property
    def may_split_blocks(self) -> bool:
        """Return whether a motif is still one when a block is cut into two that are both long enough."""
        gaps = self.query.gaps
        is_free = self.query.blocks.high is None and gaps.span(0).low == 0 and gaps.custom is None
        return is_free and self.query.delay is None and self.within is None and self.absent is None
