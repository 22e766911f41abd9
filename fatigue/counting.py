"""Rainflow counting of a block that repeats."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray


@dataclass(frozen=True, eq=False)
class Cycles:
    """The range and mean of each whole cycle."""

    ranges: FloatArray
    means: FloatArray


def rainflow(series: ArrayLike, *, gate: float = 0.0) -> Cycles:
    """Count one block of a repeating series, as in ASTM E1049.

    The block is closed on itself and started at its highest value, so every cycle is whole.
    Cycles smaller than `gate` times the largest are left out.

    >>> np.sort(rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2]).ranges)
    array([3., 4., 7., 9.])
    """
    values = np.asarray(series, dtype=float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("Rainflow counting needs a flat list of finite numbers.")
    ends: list[float] = []
    stack: list[float] = []
    for reversal in _reversals(values).tolist():
        while len(stack) >= 2 and abs(reversal - stack[-1]) >= abs(stack[-1] - stack[-2]):
            ends += stack[-2:]
            del stack[-2:]
        stack.append(reversal)
    first, second = np.reshape(ends, (-1, 2)).T
    ranges = np.abs(first - second)
    kept = ranges >= gate * ranges.max(initial=0)
    return Cycles(ranges[kept], (first + second)[kept] / 2)


def _reversals(values: FloatArray) -> FloatArray:
    """Peaks and valleys from the highest value round to itself."""
    if not len(values):
        return values
    top = values.argmax()
    loop = np.concatenate([values[top:], values[: top + 1]])
    loop = loop[np.concatenate([[True], np.diff(loop) != 0])]
    rising = np.diff(loop) > 0
    return np.concatenate([loop[:1], loop[1:-1][rising[:-1] != rising[1:]], loop[-1:]])
