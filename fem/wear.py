"""Archard's wear, in jumps of many cycles. It only adds to the gap, so the bodies stay as they are.

A jump that held the pressure fixed would be unstable unless it were very short: a peak would wear
into a pit. So each jump wears at the pressure p that it ends with. By the backward difference
formula of second order, with w the length of this jump over that of the last,

    added gap = (w^2 last added gap + (1 + w) cycles coefficient sliding p) / (1 + 2 w)

That is a soft layer between the bodies, and one solve without friction finds the pressure on it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray
from fem.contact.active_set import finite_step
from fem.contact.equations import OPEN, ContactEquations, ContactState
from fem.contact.events import Path
from fem.contact.history import InterfaceHistory
from fem.solution import Solution

PRESSURE_CHANGE = 0.05
_MOST_EASING = 5


@dataclass(frozen=True, eq=False)
class Worn:
    """The `solution` of one cycle after so many `cycles`, with the `depths` on each interface.

    A depth is that of both bodies together at a node, in mm.
    """

    cycles: float
    depths: tuple[FloatArray, ...]
    solution: Solution


class _Exposure(NamedTuple):
    """Each node's mean force, its least gap, and its wear in a cycle for a unit of that force."""

    force: FloatArray
    gap: FloatArray
    softness: FloatArray
    pressure: float  # a typical one


class _Jump(NamedTuple):
    cycles: float
    added: FloatArray
    start: _Exposure


@dataclass(frozen=True, eq=False)
class Wearing:
    """What a jump needs of a solver.

    Attributes:
        matrix: Of the condensed model.
        coefficients: Of each interface.
        cycle_after: Follows the cycle from a state whose wear has just grown.
    """

    matrix: FloatArray
    coefficients: FloatArray
    cycle_after: Callable[[ContactState], Solution]
    pressure_change: float

    def jumps(self, solution: Solution, cycles: float) -> Iterator[Worn]:
        """From a settled cycle to the last."""
        ends = np.cumsum([len(history.length) for history in solution.interfaces])[:-1]
        done, longest = 0.0, 2 * self.pressure_change * cycles
        now = self._exposure(solution)
        jump, last, unworn = longest, _Jump(math.inf, 0 * now.gap, now), now.pressure
        while True:
            yield Worn(done, tuple(np.split(solution._last.worn, ends)), solution)
            if done >= cycles:
                return
            # Once the pressure has spread, the same share of it makes less stress.
            allowed = self.pressure_change * min(max(1, unworn / now.pressure), _MOST_EASING)
            while True:
                taken = min(jump, longest, cycles - done)
                added, change = self._after(taken, now, last)
                jump = taken * min(2, allowed / (change or 1e-30))
                if change <= 1.25 * allowed:
                    break
            if not done:  # the first jump is only of first order, so it is kept short
                taken, jump = taken / 8, taken / 4
                added, _ = self._after(taken, now, last)
            done = cycles if taken == cycles - done else done + taken
            solution = self.cycle_after(replace(solution._last, worn=solution._last.worn + added))
            last, now = _Jump(taken, added, now), self._exposure(solution)

    def _exposure(self, solution: Solution) -> _Exposure:
        histories = solution.interfaces
        sliding, pressure = np.hstack([sliding_of(history) for history in histories])
        length = np.concatenate([history.length for history in histories])
        gap = np.concatenate([history.gap.min(axis=0) for history in histories]).clip(0)
        coefficient = np.repeat(self.coefficients, [len(history.length) for history in histories])
        force = pressure * length
        typical = float(force @ pressure / force.sum()) if force.any() else 1.0
        return _Exposure(force, gap, coefficient * sliding / length, typical)

    def _after(self, cycles: float, now: _Exposure, last: _Jump) -> tuple[FloatArray, float]:
        """The gap that a jump adds, and the share of the force that it moves."""
        ratio, pairs, matrix = cycles / last.cycles, len(now.force), self.matrix.copy()
        trend = ratio * (now.softness - last.start.softness)
        softness = now.softness + trend.clip(-now.softness / 2, now.softness / 2)
        softness *= cycles * (1 + ratio) / (1 + 2 * ratio)
        carried = last.added * ratio**2 / (1 + 2 * ratio)

        matrix[range(pairs), range(pairs)] += softness
        relief = -self.matrix[:, :pairs] @ now.force[:, None]
        equations = ContactEquations(matrix, relief, now.gap + carried, np.zeros(pairs))
        state = np.where(now.force > 0, 1, OPEN).astype(np.int8)
        found = finite_step(equations, replace(equations.unloaded(), state=state), np.ones(1))
        force = found.unknowns[:pairs].clip(0) / equations.compliance
        change = np.abs(force - now.force).sum() / (now.force.sum() or 1)
        return carried + softness * force, float(change)


def steady_cycle(
    follow: Callable[[ContactState, FloatArray], Path], start: ContactState, factors: FloatArray
) -> Path:
    """The cycle after a jump. That upsets the first stroke, so it is taken from the next cycle."""
    ways = np.sign(np.diff(factors, axis=0))
    turn = int(np.argmax(np.any(ways * ways[0] < 0, axis=1)))
    path = follow(start, factors)
    again = follow(path.last, factors[: turn + 1])
    again.slip[:] += path.slip[turn] - again.slip[turn]
    for name in ("coordinates", "gap", "slip", "state"):
        getattr(path, name)[:turn] = getattr(again, name)[:turn]
    return path


def sliding_of(history: InterfaceHistory) -> tuple[FloatArray, FloatArray]:
    """How far each node slides to and fro in a cycle, and its mean pressure while it does.

    Sliding that does not come back is left out. It belongs to a contact that is still settling.
    """
    slid = np.abs(np.diff(history.slip, axis=0))
    path = slid.sum(axis=0)
    work = np.sum((history.pressure[1:] + history.pressure[:-1]) / 2 * slid, axis=0)
    distance = path - np.abs(history.slip[-1] - history.slip[0])
    distance[distance <= 1e-9 * np.abs(history.slip).max()] = 0
    mean = np.divide(work, path, out=history.pressure.mean(axis=0), where=distance > 0)
    return distance, np.maximum(mean, 0)
