"""Helpers for ragged data, which is held as one flat array and the offsets of its rows."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]


def offsets_of(sizes: Ints) -> Ints:
    """Where each row starts, and last where the data ends.

    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def runs(starts: Ints, sizes: Ints) -> Ints:
    """The ranges `start .. start + size`, one after the other.

    >>> runs(np.array([7, 0]), np.array([2, 3])).tolist()
    [7, 8, 0, 1, 2]
    """
    offsets = offsets_of(sizes)
    indices: Ints = np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
    return indices
