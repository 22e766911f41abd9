"""Names for the array types used in this package."""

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
