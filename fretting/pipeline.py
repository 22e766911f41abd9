"""From a case to its result: loads, contact solve, stress histories, life."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

import fem
from fretting.cases.block import load_block
from fretting.cases.case import Case
from fretting.cases.reading import CaseSource, load_case
from fretting.results.assumptions import assumptions
from fretting.results.cautions import contact_cautions
from fretting.results.contact import describe_contact
from fretting.results.endurance import assess_endurance
from fretting.results.fatigue_cautions import fatigue_cautions
from fretting.results.life import estimate_life
from fretting.results.result import ProbeHistory, Result
from fretting.results.theory import distance_from_theory
from fretting.rig.checks import check_loads
from fretting.rig.solved import RigSolution
from fretting.rig.solving import solve_rig


def run(case: Case | CaseSource, *, progress: Callable[[str], None] | None = None) -> Result:
    """Solve a case and estimate its life.

    Args:
        case: A `Case`, or anything that `load_case` takes.
        progress: Called often with a line that says what is being done.

    Raises:
        InputError: The case cannot be used as written.
        SolveError: A load step found no equilibrium.
    """
    if not isinstance(case, Case):
        case = load_case(case)
    report = progress or (lambda _: None)
    block = load_block(case)
    check_loads(case, block)
    # The matrices are small, so more threads only wait for each other.
    with threadpool_limits(1, user_api="blas"):
        try:
            rig = solve_rig(case, block, report)
        except fem.SolveError as error:
            raise fem.SolveError(f"{case.origin}: {error}") from None
        contact = describe_contact(case, rig)
        life = estimate_life(case, block, rig, report)
        endurance = assess_endurance(case, rig)
        return Result(
            case=case,
            contact=contact,
            life=life,
            fatigue_limit=endurance,
            theory=distance_from_theory(case, block, rig),
            probes=_probes(case, rig.solution),
            warnings=(
                *contact_cautions(case, block, rig, contact),
                *fatigue_cautions(case, block, rig, life or endurance),
            ),
            assumptions=tuple(assumptions(case, block, rig)),
            time=block.time,
            solution=rig.solution,
        )


def _probes(case: Case, solution: RigSolution) -> tuple[ProbeHistory, ...]:
    histories = {}
    for region in {probe.body for probe in case.probe}:
        probes = [probe for probe in case.probe if probe.body == region]
        points = [(probe.x, probe.y) for probe in probes]
        stresses = solution.stress(points, region)
        moves = (
            solution.displacement(points, region) if isinstance(solution, fem.Solution) else None
        )
        for index, (probe, stress) in enumerate(zip(probes, stresses, strict=True)):
            displacement = None if moves is None else moves[index]
            histories[probe] = ProbeHistory(probe.x, probe.y, region, stress, displacement)
    return tuple(histories[probe] for probe in case.probe)
