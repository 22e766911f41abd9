"""A solved rig, whichever way it was solved."""

from dataclasses import dataclass

import numpy as np

import fem
from fem.arrays import FloatArray, IntArray
from fretting.rig.half_plane import HalfPlaneSolution
from fretting.rig.sizing import MeshPlan

RigSolution = fem.Solution | HalfPlaneSolution

_SHORT_BLOCK, _STEPS_CHECKED = 260, 64


@dataclass(frozen=True, eq=False)
class Meshed:
    """What only a finite-element solve has. `pressed` is under the mean normal force alone."""

    plan: MeshPlan
    solver: fem.Solver
    pressed: fem.InterfaceHistory


@dataclass(frozen=True, eq=False)
class SolvedRig:
    """The settled block, with the contact's edges and peak under the mean normal force alone."""

    solution: RigSolution
    edges: tuple[float, float]
    peak_pressure: float
    meshed: Meshed | None


def tangential_force(solution: RigSolution) -> FloatArray:
    """At each step, in N/mm: as it was applied, or else as the contact took it up."""
    return solution.loads.get("tangential_force", solution.interfaces[0].tangential_force)


def loaded_step(load: FloatArray) -> int:
    """The step of the highest load, or of the lowest if that is clearly the larger."""
    return int(load.argmin() if -load.min() > 1.2 * load.max() else load.argmax())


def extreme_steps(solution: RigSolution) -> IntArray:
    """Every step of a short block. Of a long one, those with the highest and lowest loads."""
    if solution.steps <= _SHORT_BLOCK:
        return np.arange(solution.steps)
    histories = [*solution.loads.values(), tangential_force(solution)]
    each = _STEPS_CHECKED // (2 * len(histories))
    ranked = np.argsort(histories, axis=1)
    return np.unique([ranked[:, :each], ranked[:, -each:]])
