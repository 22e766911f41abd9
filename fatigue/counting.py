"""Rainflow counting of a block that repeats.

The method is that of Matsuishi and Endo (1968), "Fatigue of metals subjected to varying stress", in
the form that ASTM E1049 gives for a repeating history.

Two neighbouring reversals make a cycle if they lie within the reversals before and after them (the
four-point rule). Taking a cycle out leaves the others as they were, so the order does not matter.
A long series is therefore thinned by NumPy, many cycles at a time, and the textbook loop counts
what is left. Start reading at `_count_in_turn`, which is that loop. A series that grows or fades
slowly cannot be thinned, and is left to `swells.py`.

`rainflow` keeps only the values, which is quickest. `loops` also says when each cycle happens.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import BoolArray, FloatArray, IntArray
from fatigue.spans import first_reaching
from fatigue.swells import Ends, changes_of_trend, count_by_runs

_POINTS_AT_ONCE = 2**18  # a piece of this length stays in the processor's cache
_FEWEST_CYCLES_IN_A_PASS = 128  # or else the pass is not worth another
# A slowly swelling series gives up few cycles in each pass. Stopping when a pass finds less than
# one cycle in this many reversals keeps the time in proportion to the length.
_MOST_REVERSALS_PER_CYCLE = 128
_SHORTEST_SWELL = 200  # reversals in a fading and a growing run, for them to be counted as runs
_LONG_STRETCH = 16  # values in a row, past which a mask copies them faster than `compress`


@dataclass(frozen=True, eq=False)
class Cycles:
    """The range and the mean of each whole cycle, as two arrays of shape (cycles,)."""

    ranges: FloatArray
    means: FloatArray


def rainflow(series: ArrayLike, *, gate: float = 0.0) -> Cycles:
    """Count one block of a repeating series of shape (steps,), as in ASTM E1049.

    The block is closed on itself and started at its highest value, so every cycle is whole.
    Cycles smaller than `gate` times the largest are left out. They come in no set order.

    >>> np.sort(rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2]).ranges)
    array([3., 4., 7., 9.])
    """
    values = np.asarray(series, dtype=float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("Rainflow counting needs a flat list of finite numbers.")
    found: list[Ends] = []
    pieces = [values]
    if len(values) > _POINTS_AT_ONCE:
        pieces = np.array_split(values, len(values) // _POINTS_AT_ONCE)
        pieces = [_thin(_reversals(piece), found) for piece in pieces]
    reversals = _reversals(_from_top_to_top(pieces))
    left_over = _thin(reversals, found)
    found += _count(left_over)

    # The arithmetic is in place, because fresh memory is the main cost of a long series.
    firsts = np.concatenate([first for first, _ in found])
    seconds = np.concatenate([second for _, second in found])
    ranges = firsts - seconds
    np.abs(ranges, out=ranges)
    means = np.add(firsts, seconds, out=firsts)
    means *= 0.5
    if gate:
        kept = ranges >= gate * ranges.max(initial=0)
        return Cycles(ranges[kept], means[kept])
    return Cycles(ranges, means)


def loops(series: FloatArray) -> IntArray:
    """The steps at which each cycle starts and at which it closes, shape (cycles, 2).

    The series, of shape (steps,), must begin and end at its highest value. A cycle closes at the
    last step before the series passes the value that the cycle started from.

    >>> loops(np.array([5.0, -3, 2, 0, 1, 4, 5])).tolist()  # 2, 0, 1 lies inside the large cycle
    [[2, 4], [0, 6]]
    """
    starts, turns = reversal_pairs(series).T
    return np.column_stack([starts, closing_steps(series, starts, turns)])


def reversal_pairs(series: FloatArray) -> IntArray:
    """The steps at which each cycle starts and at which it turns back, shape (cycles, 2).

    The series is as for `loops`.
    """
    found: list[IntArray] = []
    steps = _thin_steps(series, _turning_steps(series), found)
    values = series[steps].tolist()
    paired: list[int] = []
    unclosed: list[int] = []  # the reversals that belong to no cycle yet
    for reversal, value in enumerate(values):
        while len(unclosed) >= 2:
            level = values[unclosed[-2]]
            rising = value > values[unclosed[-1]]
            comes_back = value >= level if rising else value <= level
            if not comes_back:
                break
            paired += unclosed[-2:]
            del unclosed[-2:]
        unclosed.append(reversal)
    return np.concatenate([*found, steps[paired].reshape(-1, 2)])


def closing_steps(series: FloatArray, starts: IntArray, turns: IntArray) -> IntArray:
    """The last step of each cycle before the series passes the value that it started from."""
    levels = series[starts]
    from_a_peak = levels > series[turns]
    reached = np.empty_like(starts)
    peaks = np.flatnonzero(from_a_peak)
    valleys = np.flatnonzero(~from_a_peak)
    reached[peaks] = first_reaching(series, turns[peaks], levels[peaks])
    reached[valleys] = first_reaching(-series, turns[valleys], -levels[valleys])

    closes = reached - 1
    on_the_level = np.flatnonzero(series[reached] == levels)
    plateau_ends = np.append(np.flatnonzero(series[1:] != series[:-1]), len(series) - 1)
    closes[on_the_level] = plateau_ends[np.searchsorted(plateau_ends, reached[on_the_level])]
    return closes


def _turning_steps(series: FloatArray) -> IntArray:
    """The first step, each step at which the series turns, and the last. A constant has none."""
    moves = np.flatnonzero(series[1:] != series[:-1])  # the steps after which the value changes
    if not len(moves):
        return moves
    rising = (series[1:] > series[:-1])[moves]
    turns = moves[1:].compress(rising[1:] != rising[:-1])
    return np.concatenate([[0], turns, [len(series) - 1]])


def _thin_steps(series: FloatArray, steps: IntArray, found: list[IntArray]) -> IntArray:
    """Do as `_thin` does, with the steps of the reversals in place of their values.

    Of equal cycles in a row only the first is taken, so that each starts where the loop starts it.
    """
    while len(steps) > 4 * _FEWEST_CYCLES_IN_A_PASS:
        reversals = series[steps]
        before = reversals[:-3]
        first = reversals[1:-2]
        second = reversals[2:-1]
        after = reversals[3:]
        falls = first > second
        falls_and_closes = falls & (second > before) & (after >= first)
        rises_and_closes = ~falls & (second < before) & (after <= first)
        at = 1 + np.flatnonzero(falls_and_closes | rises_and_closes)
        if len(at) < len(steps) / _MOST_REVERSALS_PER_CYCLE:
            break
        found.append(np.column_stack([steps[at], steps[at + 1]]))
        stays = np.ones(len(steps), dtype=bool)
        stays[at] = False
        stays[at + 1] = False
        steps = steps.compress(stays)
    return steps


def _from_top_to_top(pieces: list[FloatArray]) -> FloatArray:
    """Join the pieces of a block, from its highest value round to itself."""
    at = int(np.argmax([piece.max() for piece in pieces])) if len(pieces) > 1 else 0
    highest = pieces[at]
    top = highest.argmax() if len(highest) else 0
    return np.concatenate([highest[top:], *pieces[at + 1 :], *pieces[:at], highest[: top + 1]])


def _reversals(values: FloatArray) -> FloatArray:
    """The peaks and valleys, and the two ends. A plateau counts once."""
    moves = np.empty(len(values), dtype=bool)
    moves.fill(True)
    np.not_equal(values[1:], values[:-1], out=moves[1:])
    values = _only(values, moves)
    rising = values[1:] > values[:-1]
    turns = np.empty(len(values), dtype=bool)
    turns.fill(True)
    np.not_equal(rising[:-1], rising[1:], out=turns[1:-1])
    return _only(values, turns)


def _only(values: FloatArray, kept: BoolArray) -> FloatArray:
    """Give `values[kept]` in the quickest way, which may be without a copy."""
    dropped = len(kept) - int(np.count_nonzero(kept))
    if not dropped:
        return values
    return values[kept] if dropped * _LONG_STRETCH < len(kept) else values.compress(kept)


def _thin(reversals: FloatArray, found: list[Ends]) -> FloatArray:
    """Move cycles to `found` for as long as that pays, and give the reversals that are left."""
    while len(reversals) > 4 * _FEWEST_CYCLES_IN_A_PASS:
        # Every run of four reversals. The middle two may be a cycle.
        before = reversals[:-3]
        first = reversals[1:-2]
        second = reversals[2:-1]
        after = reversals[3:]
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
        reversals = _only(reversals, stays)
        if len(at) < _FEWEST_CYCLES_IN_A_PASS:
            break
    return reversals


def _count(reversals: FloatArray) -> list[Ends]:
    """Count what thinning has left. The reversals must start and end at their highest."""
    if len(reversals) > 2 * _SHORTEST_SWELL:
        changes = changes_of_trend(reversals)
        swells = (len(changes) + 1) // 2
        if len(reversals) > swells * _SHORTEST_SWELL:
            return count_by_runs(np.split(reversals, changes))
    return [_count_in_turn(reversals)]


def _count_in_turn(reversals: FloatArray) -> Ends:
    """Count by the loop of ASTM E1049. The reversals must start and end at their highest."""
    ends: list[float] = []
    stack: list[float] = []
    for reversal in reversals.tolist():
        while len(stack) >= 2:
            # The last two close a cycle when the series comes back to the first of them.
            rising = reversal > stack[-1]
            comes_back = reversal >= stack[-2] if rising else reversal <= stack[-2]
            if not comes_back:
                break
            ends += stack[-2:]
            del stack[-2:]
        stack.append(reversal)
    both = np.array(ends)
    return both[::2], both[1::2]
