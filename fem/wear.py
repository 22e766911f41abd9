"""Archard's wear, in jumps of many cycles. It only adds to the gap, so the bodies stay as they are.

A jump that held the pressure fixed would be unstable unless it were very short: a peak would wear
into a pit. So each jump wears at the pressure p that it ends with (the backward Euler method),

    added gap = cycles * coefficient * sliding distance * p

That is a soft layer between the bodies, and one solve without friction finds the pressure on it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import FloatArray
from fem.contact.active_set import finite_step
from fem.contact.equations import OPEN, ContactEquations, ContactState
from fem.contact.history import InterfaceHistory
from fem.solution import Solution

PRESSURE_CHANGE = 0.05


@dataclass(frozen=True, eq=False)
class Worn:
    """The `solution` of one cycle after so many `cycles`, with the `depths` on each interface.

    A depth is that of both bodies together at a node, in mm.
    """

    cycles: float
    depths: tuple[FloatArray, ...]
    solution: Solution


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
        jump = longest
        while True:
            yield Worn(done, tuple(np.split(solution._last.worn, ends)), solution)
            if done >= cycles:
                return
            parts = zip(*map(_exposure, solution.interfaces, self.coefficients), strict=True)
            exposure = [np.concatenate(part) for part in parts]
            while True:
                jump = min(jump, longest, cycles - done)
                added, change = self._after(jump, *exposure)
                taken, jump = jump, jump * min(2, self.pressure_change / (change or 1e-30))
                if change <= 1.25 * self.pressure_change:
                    break
            done = cycles if taken == cycles - done else done + taken
            solution = self.cycle_after(replace(solution._last, worn=solution._last.worn + added))

    def _after(
        self, cycles: float, force: FloatArray, gap: FloatArray, softness: FloatArray
    ) -> tuple[FloatArray, float]:
        """The gap that a jump adds, and the share of the force that it moves."""
        pairs, matrix = len(force), self.matrix.copy()
        matrix[range(pairs), range(pairs)] += cycles * softness
        equations = ContactEquations(matrix, -self.matrix[:, :pairs] @ force[:, None], gap, 0 * gap)
        guess = replace(equations.unloaded(), state=np.where(force > 0, 1, OPEN).astype(np.int8))
        found = finite_step(equations, guess, np.ones(1)).unknowns[:pairs] / equations.compliance
        change = np.abs(found - force).sum() / (force.sum() or 1)
        return cycles * softness * np.maximum(found, 0), float(change)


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


def _exposure(history: InterfaceHistory, coefficient: float) -> tuple[FloatArray, ...]:
    """Each node's mean force, its least gap, and its wear in a cycle for a unit of that force."""
    distance, pressure = sliding_of(history)
    gap = np.maximum(history.gap.min(axis=0), 0)
    return pressure * history.length, gap, coefficient * distance / history.length
