"""Keeps the position vectors that no other is at or left of in every coordinate."""

from automotif.search.kernels.compiler import Kernel
from automotif.search.kernels.layout import I32, I64


@Kernel
def undominated(vectors: I32, width: int, order: I64, front: I32, kept: I64) -> int:
    """Write the indices of the undominated vectors to `kept`, and return how many there are.

    `order` ascends in the sum of a vector, so only one that is already in `front` can dominate.
    """
    count = 0
    for index in order:
        vector, rival, axis = vectors[index * width : (index + 1) * width], 0, 0
        while rival < count and axis < width:
            if front[rival * width + axis] <= vector[axis]:
                axis += 1
            else:
                rival, axis = rival + 1, 0
        if rival == count:
            for axis in range(width):
                front[count * width + axis] = vector[axis]
            kept[count] = index
            count += 1
    return count
