"""Array helpers. Ragged data is held as one flat array and the offsets of its rows."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]


def offsets_of(sizes: Ints) -> Ints:
    """Return where each row starts, and last where the data ends.

    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def runs(starts: Ints, sizes: Ints) -> Ints:
    """Return the ranges `start .. start + size`, one after the other.

    >>> runs(np.array([7, 0]), np.array([2, 3])).tolist()
    [7, 8, 0, 1, 2]
    """
    offsets = offsets_of(sizes)
    indices: Ints = np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
    return indices


def sorted_set(values: Ints) -> Ints:
    """Return what `np.unique` does. Since NumPy 2.3 that hashes, which is many times slower than sorting.

    >>> sorted_set(np.array([[7, 2], [7, 0]])).tolist()
    [0, 2, 7]
    """
    ordered = np.sort(values, axis=None)
    is_first = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return ordered[is_first]


def sort_order(columns: Iterable[Ints]) -> Ints:
    """Return the stable order of rows by their first column, then their second, and so on.

    Columns are packed into as few keys as will hold them, which is several times faster to sort.

    >>> sort_order([np.array([1, 0, 1]), np.array([5, 9, -2])]).tolist()
    [1, 2, 0]
    """
    keys: list[Ints] = []
    free = 0
    for column in columns:
        least = int(column.min(initial=0))
        bits = (int(column.max(initial=0)) - least).bit_length()
        if bits > free or not keys:
            keys.append(np.zeros(len(column), np.int64))
            free = 63
        if bits:
            keys[-1] <<= bits
            keys[-1] += column
            keys[-1] -= least
            free -= bits
    order: Ints = np.lexsort(keys[::-1])
    return order
