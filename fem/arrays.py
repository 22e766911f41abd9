"""Names for the array types used in this package, and a few small operations on arrays."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]
StateArray = NDArray[np.int8]
Steps = slice | IntArray

# From any array of nodes to their displacements, with two more axes: x and y, and the states.
Displacements = Callable[[IntArray], FloatArray]


def distinct(numbers: IntArray) -> IntArray:
    """Give each of some node or cell numbers once, in rising order.

    A plain `np.unique` gives the same, but its first call imports `numpy.ma`, which is slow.
    """
    return np.flatnonzero(np.bincount(numbers.ravel()))


def distinct_and_rows(numbers: IntArray) -> tuple[IntArray, IntArray]:
    """Give the `distinct` numbers, and where each of the given ones stands among those."""
    lowest = numbers.min()
    offsets = numbers - lowest
    is_used = np.zeros(offsets.max() + 1, dtype=bool)
    is_used[offsets] = True
    (used,) = is_used.nonzero()
    row_of = np.empty(len(is_used), dtype=np.intp)
    row_of[used] = np.arange(len(used))
    return used + lowest, row_of[offsets]


def turned_left(vectors: FloatArray) -> FloatArray:
    """Turn vectors of shape (..., 2) anticlockwise by a right angle: (x, y) becomes (-y, x)."""
    return vectors[..., ::-1] * [-1, 1]
