"""Rainflow counting of a block that repeats.

Two neighbouring reversals make a cycle if they lie within the reversals before and after them (the
four-point rule). Taking a cycle out leaves the others as they were, so the order does not matter.
A long series is therefore thinned by NumPy, many cycles at a time, and the textbook loop counts
what is left.
"""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from operator import neg

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray, IntArray

_POINTS_AT_ONCE = 2**18  # a piece of this length stays in the processor's cache
_FEWEST_CYCLES_IN_A_PASS = 128  # or else the pass is not worth another
# A slowly swelling series gives up few cycles in each pass. Stopping when a pass finds less than
# one cycle in this many reversals keeps the time in proportion to the length.
_MOST_REVERSALS_PER_CYCLE = 128

_Ends = tuple[FloatArray, FloatArray]  # where some cycles start, and where they turn back


@dataclass(frozen=True, eq=False)
class Cycles:
    """The range and mean of each whole cycle."""

    ranges: FloatArray
    means: FloatArray


def rainflow(series: ArrayLike, *, gate: float = 0.0) -> Cycles:
    """Count one block of a repeating series, as in ASTM E1049.

    The block is closed on itself and started at its highest value, so every cycle is whole.
    Cycles smaller than `gate` times the largest are left out. They come in no set order.

    >>> np.sort(rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2]).ranges)
    array([3., 4., 7., 9.])
    """
    values = np.asarray(series, dtype=float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("Rainflow counting needs a flat list of finite numbers.")
    found: list[_Ends] = []
    if len(values) > _POINTS_AT_ONCE:
        pieces = np.array_split(values, len(values) // _POINTS_AT_ONCE)
        values = np.concatenate([_thin(_reversals(piece), found) for piece in pieces])
    found.append(_count_in_turn(_thin(_reversals(_from_top_to_top(values)), found)))

    ranges = np.concatenate([np.abs(first - second) for first, second in found])
    means = np.concatenate([(first + second) / 2 for first, second in found])
    if gate:
        kept = ranges >= gate * ranges.max(initial=0)
        return Cycles(ranges[kept], means[kept])
    return Cycles(ranges, means)


def loops(series: FloatArray) -> IntArray:
    """The steps at which each cycle starts and at which it closes, shape (cycles, 2).

    The series must begin and end at its highest value. A cycle closes at the last step before the
    series passes the value that the cycle started from.
    """
    moves = np.flatnonzero(np.diff(series))
    rising = series[moves + 1] > series[moves]
    turns = [0, *moves[1:][rising[1:] != rising[:-1]].tolist(), len(series) - 1]
    values, found, stack = series.tolist(), [], [0]
    for last, turn in pairwise(turns if len(moves) else []):
        sign = 1 if values[turn] > values[last] else -1
        while len(stack) >= 2 and sign * values[turn] >= (level := sign * values[stack[-2]]):
            passed = bisect_right(values, level, last, turn + 1, key=None if sign > 0 else neg)
            found.append((stack[-2], passed - 1))
            del stack[-2:]
        stack.append(turn)
    return np.array(found, dtype=np.intp).reshape(-1, 2)


def _from_top_to_top(values: FloatArray) -> FloatArray:
    """The block from its highest value round to itself."""
    top = values.argmax() if len(values) else 0
    return np.concatenate([values[top:], values[: top + 1]])


def _reversals(values: FloatArray) -> FloatArray:
    """The peaks and valleys, and the two ends. A plateau counts once."""
    repeats = values[1:] == values[:-1]
    if repeats.any():
        values = values.compress(np.concatenate([[True], ~repeats]))
    rising = values[1:] > values[:-1]
    turns = np.ones(len(values), dtype=bool)
    turns[1:-1] = rising[:-1] != rising[1:]
    return values.compress(turns)


def _thin(reversals: FloatArray, found: list[_Ends]) -> FloatArray:
    """Move cycles to `found` for as long as that pays, and give the reversals that are left."""
    while len(reversals) > 4 * _FEWEST_CYCLES_IN_A_PASS:
        before, first = reversals[:-3], reversals[1:-2]
        second, after = reversals[2:-1], reversals[3:]
        # A cycle is a fall on the way up, or a rise on the way down. A tie counts as the way up
        # only, so that no two cycles share a reversal.
        falls = first > second
        closes = (falls == (second >= before)) & (falls == (after >= first))
        at = np.flatnonzero(closes)
        if len(at) < len(reversals) / _MOST_REVERSALS_PER_CYCLE:
            break
        found.append((first[at], second[at]))
        stays = np.ones(len(reversals), dtype=bool)
        stays[1:-2] = ~closes
        stays[2:-1] &= ~closes
        reversals = reversals.compress(stays)
        if len(at) < _FEWEST_CYCLES_IN_A_PASS:
            break
    return reversals


def _count_in_turn(reversals: FloatArray) -> _Ends:
    """The loop of ASTM E1049, for reversals that start and end at their highest."""
    ends: list[float] = []
    stack: list[float] = []
    for reversal in reversals.tolist():
        # The last two close a cycle when the series comes back to the first of them.
        while len(stack) >= 2 and (
            reversal >= stack[-2] if reversal > stack[-1] else reversal <= stack[-2]
        ):
            ends += stack[-2:]
            del stack[-2:]
        stack.append(reversal)
    both = np.array(ends)
    return both[::2], both[1::2]
