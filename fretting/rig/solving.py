"""Takes the rig through its loads, on a mesh that fits the contact."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import fem
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.errors import InputError
from fretting.rig.half_plane import half_plane_solution
from fretting.rig.model import load_factors
from fretting.rig.reuse import pressed_rig
from fretting.rig.sizing import enlarge, plan_mesh
from fretting.rig.solved import Meshed, SolvedRig

# Repeating stops after this many cycles, or sooner for a long block, and the run then warns.
_MOST_CYCLES, _FEWEST_CYCLES, _MOST_STEPS_IN_ALL = 300, 4, 100_000

# A contact narrower than this share of the expected one is meshed again.
_NARROWEST = 0.75


def solve_rig(case: Case, block: Block, progress: Callable[[str], None]) -> SolvedRig:
    """Solve by the method that the case asks for."""
    if case.solver.method == "finite-element":
        return _by_elements(case, block, progress)
    try:
        solution = half_plane_solution(case, block)
    except fem.OutsideTheoryError as reason:
        raise InputError(
            f"{case.origin}: solver.method is 'half-plane', which does not hold here. {reason} "
            "Remove the key to solve by finite elements."
        ) from None
    hertz = solution.theory.hertz
    if hertz.half_width >= case.geometry.reach:
        raise InputError(
            f"{case.origin}: the contact half-width of {hertz.half_width:.3g} mm passes an end of "
            "the pad or specimen. Lower loading.normal_force or pad.radius."
        )
    return SolvedRig(solution, (-hertz.half_width, hertz.half_width), hertz.peak_pressure, None)


def at_its_end(rig: SolvedRig) -> SolvedRig:
    """The rig with only its last step, which is all that going on needs of a long history."""
    if rig.meshed is None or not isinstance(rig.solution, fem.Solution):
        return rig
    last = rig.meshed.solver.follow({}, start=rig.solution)
    return replace(rig, solution=replace(last, cycles=rig.solution.cycles))


def solve_again(
    case: Case, block: Block, rig: SolvedRig, progress: Callable[[str], None]
) -> SolvedRig:
    """Go on from a solved rig, through the same loads in other steps."""
    if rig.meshed is None or not isinstance(rig.solution, fem.Solution):
        return solve_rig(case, block, progress)
    solution = _settle(case, block, rig.meshed.solver, rig.solution, progress)
    return replace(rig, solution=replace(solution, cycles=rig.solution.cycles + solution.cycles))


def _by_elements(case: Case, block: Block, progress: Callable[[str], None]) -> SolvedRig:
    """Apply the normal force, then the means, then the block until it settles."""
    means = load_factors(case, {key: np.array([block.mean(key)]) for key in block.loads})
    plan, may_shrink = plan_mesh(case, block), True
    while True:
        solver, pressed = pressed_rig(case, plan, means["normal_force"].item(), progress)
        if _fills_zone(pressed):
            plan, may_shrink = enlarge(case, block, plan), False
            continue
        history = pressed.interfaces[0]
        left, right = history.edges()[:, 0].tolist()
        half_width = (right - left) / 2
        if may_shrink and half_width < _NARROWEST * plan.half_width:
            plan = plan_mesh(case, block, half_width)
            continue

        solution = at_means = solver.follow(means, start=pressed)
        if len(block.time) > 1:
            solution = _settle(case, block, solver, at_means, progress)
        if not (_fills_zone(at_means) or _fills_zone(solution)):
            meshed = Meshed(plan, solver, history)
            return SolvedRig(solution, (left, right), float(history.pressure.max()), meshed)
        plan, may_shrink = enlarge(case, block, plan), False


def _settle(
    case: Case,
    block: Block,
    solver: fem.Solver,
    start: fem.Solution,
    progress: Callable[[str], None],
) -> fem.Solution:
    steps = len(block.time)

    def report(cycle: int, step: int) -> None:
        progress(f"Following the loads: pass {cycle}, step {step + 1} of {steps}")

    return solver.repeat(
        load_factors(case, block.loads),
        start=start,
        settle_tolerance=case.solver.tolerance,
        most_cycles=int(np.clip(_MOST_STEPS_IN_ALL // steps, _FEWEST_CYCLES, _MOST_CYCLES)),
        progress=report,
    )


def _fills_zone(solution: fem.Solution) -> bool:
    return bool(solution.interfaces[0].closed[:, [0, -1]].any())
