"""Where on a genome the sequences were cut out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from automotif.model.arrays import Ints, Mask, offsets_of
from automotif.stored import storable


@storable
@dataclass(frozen=True, eq=False)
class Regions:
    """The arrays have an entry for each sequence. Positions count from 0, on the forward strand."""

    chromosomes: tuple[str, ...]
    chromosome: Ints
    """These index `chromosomes`."""
    start: Ints
    stop: Ints
    is_reverse: Mask
    """If so, the sequence is the reverse complement of its region."""

    @staticmethod
    def joined(parts: Sequence["Regions"]) -> "Regions":
        firsts = offsets_of(np.array([len(part.chromosomes) for part in parts]))
        return Regions(
            tuple(name for part in parts for name in part.chromosomes),
            np.concatenate([part.chromosome + first for part, first in zip(parts, firsts, strict=False)]),
            np.concatenate([part.start for part in parts]),
            np.concatenate([part.stop for part in parts]),
            np.concatenate([part.is_reverse for part in parts]),
        )

    def only(self, chosen: Ints) -> "Regions":
        names = ("chromosome", "start", "stop", "is_reverse")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})
