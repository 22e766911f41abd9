"""Cell sizes that grow smoothly away from the places that need small cells."""

import math
from collections.abc import Mapping

import numpy as np

from meshes.mesh import FloatArray


def graded_line(sizes: Mapping[float, float], growth: float) -> FloatArray:
    """Cell ends along a line, given the cell size wanted at a few positions.

    The line runs from the lowest position in `sizes` to the highest, and has a cell end at each.
    At a distance d from a position the size is at most `size + growth * d`, so neighbouring cells
    differ by a factor of about `1 + growth`. A size of `math.inf` asks for nothing.

    >>> graded_line({0: 1, 7: math.inf}, growth=math.log(2)).round(1)
    array([0. , 1.2, 3.2, 7. ])
    """
    positions = np.array(sorted(sizes), dtype=float)
    wanted = np.array([sizes[position] for position in sorted(sizes)], dtype=float)
    if len(positions) < 2 or not (growth > 0 and 0 < wanted.min() < math.inf):
        raise ValueError("A graded line needs two positions, positive sizes and a positive growth.")
    reached = np.min(wanted + growth * np.abs(positions[:, None] - positions), axis=1)
    spans = [
        _span(positions[i], positions[i + 1], reached[i], reached[i + 1], growth)
        for i in range(len(positions) - 1)
    ]
    return np.concatenate([*spans, positions[-1:]])


def _span(start: float, end: float, first: float, last: float, growth: float) -> FloatArray:
    """Cell starts at equal steps of the cell count, which is the integral of dx / size."""
    largest = (first + last + growth * (end - start)) / 2
    rising = math.log(largest / first) / growth
    total = rising + math.log(largest / last) / growth
    count = np.linspace(0, total, max(1, math.ceil(total - 1e-9)), endpoint=False)
    from_start = start + first * np.expm1(growth * count) / growth
    from_end = end - last * np.expm1(growth * (total - count)) / growth
    return np.where(count <= max(rising, 0), from_start, from_end)
