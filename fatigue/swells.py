"""Rainflow counting of a series that grows or fades slowly, a whole run of reversals at a time.

The loop of ASTM E1049 keeps the reversals that belong to no cycle yet on a stack, which always
fades: its peaks fall and its valleys rise. A fading run closes nothing, and only joins the stack.
A growing run eats into it. The peaks and the valleys of both are in order, so a binary search tells
when each reversal of the stack is first reached. Call that time t(k), for place k. If

    t(k + 1) < t(k) < t(k - 1)

then k is reached after the reversal above it has gone, but while that below it is still there. It
makes a cycle with the last reversal before t(k). All the others pair off with their neighbours,
within the stack or within the run. This form of the loop is the package's own.
"""

from bisect import bisect_left
from operator import neg

import numpy as np

from fatigue.history import FloatArray, IntArray

_GROWING_AT_ONCE = 2**16  # a piece of this length stays in the processor's cache

Ends = tuple[FloatArray, FloatArray]  # the two reversals of each of some cycles


def changes_of_trend(reversals: FloatArray) -> IntArray:
    """The places at which reversals start to grow, or to fade again. The first must be a peak.

    A reversal grows if it reaches the last one of its kind, and otherwise it fades.

    >>> changes_of_trend(np.array([9.0, -8, 5, -2, 6, -3, 4, -1, 9]))
    array([4, 6, 8])
    """
    grows = np.zeros(len(reversals), dtype=bool)
    grows[2::2] = reversals[2::2] >= reversals[:-2:2]
    grows[3::2] = reversals[3::2] <= reversals[1:-2:2]
    return 1 + np.flatnonzero(grows[1:] != grows[:-1])


def count_by_runs(runs: list[FloatArray]) -> list[Ends]:
    """Count runs that fade and grow by turns, from the highest reversal round to itself."""
    found: list[Ends] = []
    stack = np.empty(sum(map(len, runs)))  # its peaks are at the even places
    height = 0
    for fading, growing in zip(runs[::2], runs[1::2], strict=True):
        unclosed = fading
        for start in range(0, len(growing), _GROWING_AT_ONCE):
            height = _push(stack, height, unclosed)
            piece = growing[start : start + _GROWING_AT_ONCE]
            height, unclosed = _close(stack[:height], piece, found)
        height = _push(stack, height, unclosed)
    return found


def _push(stack: FloatArray, height: int, reversals: FloatArray) -> int:
    """Put reversals on the stack, and give its new height."""
    stack[height : height + len(reversals)] = reversals
    return height + len(reversals)


def _close(stack: FloatArray, growing: FloatArray, found: list[Ends]) -> tuple[int, FloatArray]:
    """Add to `found` the cycles that a growing run closes.

    Returns:
        The height of what is left of the stack, and the one or two reversals left of the run.
    """
    first_peak = len(stack) % 2
    first_valley = 1 - first_peak
    peaks = growing[first_peak::2]
    valleys = growing[first_valley::2]

    # The last peak and the last valley reach furthest down the stack.
    height = len(stack)
    if len(peaks):
        height = min(height, 2 * bisect_left(stack[::2], -peaks[-1], key=neg))
    if len(valleys):
        height = min(height, 2 * bisect_left(stack[1::2], valleys[-1]) + 1)
    reached = stack[height:]

    # The times, between one that never comes and one that is past.
    times = np.empty(len(reached) + 2, dtype=np.intp)
    times[0] = len(growing)
    times[-1] = -1
    own = times[1:-1]
    at_peaks = slice(height % 2, None, 2)
    at_valleys = slice(1 - height % 2, None, 2)
    own[at_peaks] = first_peak + 2 * peaks.searchsorted(reached[at_peaks])
    own[at_valleys] = first_valley + 2 * (-valleys).searchsorted(-reached[at_valleys])

    pairs_with_run = (times[2:] < own) & (own < times[:-2])
    partners = own[pairs_with_run] - 1
    found.append((reached[pairs_with_run], growing[partners]))

    rest_of_stack = reached[~pairs_with_run]
    found.append((rest_of_stack[::2], rest_of_stack[1::2]))

    rest_of_run = np.delete(growing, partners)
    closed = (len(rest_of_run) - 1) // 2 * 2
    found.append((rest_of_run[:closed:2], rest_of_run[1:closed:2]))
    return height, rest_of_run[closed:]
