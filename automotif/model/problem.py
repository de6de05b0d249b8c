"""Everything that decides a result."""

from dataclasses import dataclass

from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.query import Query
from automotif.model.sequences import Sequences


@dataclass(frozen=True, eq=False)
class Problem:
    sequences: Sequences
    query: Query
    control: Sequences | None = None
    limits: Limits = DEFAULT_LIMITS

    @property
    def is_scored(self) -> bool:
        """Whether motifs carry an expected support and an E-value."""
        return self.query.sort == "significance" or self.control is not None
