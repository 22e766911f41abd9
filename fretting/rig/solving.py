"""Takes the rig through its loads, on a mesh that fits the contact."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import fem
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.rig.model import load_factors, rig_model
from fretting.rig.sizing import MeshPlan, enlarge, plan_mesh

# Repeating stops after this many cycles, or sooner for a long block, and the run then warns.
_MOST_CYCLES, _FEWEST_CYCLES, _MOST_STEPS_IN_ALL = 300, 4, 100_000

# A contact narrower than this share of the expected one is meshed again.
_NARROWEST = 0.75


@dataclass(frozen=True, eq=False)
class SolvedRig:
    """The rig under its mean normal force alone (`pressed`), and over the settled block."""

    plan: MeshPlan
    unknowns: int
    pressed: fem.Solution
    solution: fem.Solution

    @property
    def edges(self) -> tuple[float, float]:
        """The x of the two contact edges under the mean normal force."""
        left, right = self.pressed.interfaces[0].edges()[:, 0]
        return float(left), float(right)


def solve_rig(case: Case, block: Block, progress: Callable[[str], None]) -> SolvedRig:
    """Apply the normal force, then the means, then the block until it settles."""
    factors = load_factors(case, block.loads)
    means = load_factors(case, {key: np.array([block.mean(key)]) for key in block.loads})
    steps = len(block.time)

    def report(cycle: int, step: int) -> None:
        progress(f"Following the loads: pass {cycle}, step {step + 1} of {steps}")

    plan, may_shrink = plan_mesh(case, block), True
    while True:
        progress(f"Factorising, with {plan.elements_per_half_width} elements per half-width")
        solver = fem.Solver(rig_model(case, plan.mesh(case)), step_tolerance=case.solver.tolerance)
        progress("Pressing the pad on")
        pressed = solver.follow({"normal_force": means["normal_force"]})
        if _fills_zone(pressed):
            plan, may_shrink = enlarge(case, block, plan), False
            continue
        half_width = float(np.ptp(pressed.interfaces[0].edges()[:, 0])) / 2
        if may_shrink and half_width < _NARROWEST * plan.half_width:
            plan = plan_mesh(case, block, half_width)
            continue

        solution = at_means = solver.follow(means, start=pressed)
        if steps > 1:
            solution = solver.repeat(
                factors,
                start=at_means,
                settle_tolerance=case.solver.tolerance / 30,
                most_cycles=int(np.clip(_MOST_STEPS_IN_ALL // steps, _FEWEST_CYCLES, _MOST_CYCLES)),
                progress=report,
            )
        if not (_fills_zone(at_means) or _fills_zone(solution)):
            return SolvedRig(plan, solver.unknowns, pressed, solution)
        plan, may_shrink = enlarge(case, block, plan), False


def _fills_zone(solution: fem.Solution) -> bool:
    return bool(solution.interfaces[0].closed[:, [0, -1]].any())
