"""From a case to its result: loads, contact solve, stress histories, life."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

from threadpoolctl import ThreadpoolController

import fatigue
import fem
from fretting.cases.block import MOST_STEPS, Block, load_block, with_steps_at
from fretting.cases.case import Case
from fretting.cases.reading import CaseSource, load_case
from fretting.files.output import OutputFolder
from fretting.remarks.assumptions import assumptions
from fretting.remarks.contact_cautions import contact_cautions
from fretting.remarks.fatigue_cautions import fatigue_cautions
from fretting.results.contact import describe_contact
from fretting.results.details import collect_details
from fretting.results.endurance import Endurance, assess_endurance
from fretting.results.life import Life, estimate_life
from fretting.results.result import FILES, History, ProbeHistory, Result
from fretting.results.theory import distance_from_theory
from fretting.rig.checks import check_loads
from fretting.rig.peaks import times_near_peaks
from fretting.rig.solved import RigSolution, SolvedRig, tangential_force
from fretting.rig.solving import at_its_end, solve_again, solve_rig
from fretting.version import VERSION

_SHARPENINGS = 4


def run(
    case: Case | CaseSource,
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Solve a case and estimate its life.

    Args:
        case: A `Case`, or anything that `load_case` takes.
        out: A folder for the report, the result, its tables and its fields.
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
    folder = None if out is None else OutputFolder(out, FILES)
    with solving(case):
        result = result_of(case, *solve_and_assess(case, block, report))
        if folder:
            from fretting.report.saving import save  # matplotlib is slow to import

            save(result, folder, report)
    return result


@contextmanager
def solving(case: Case) -> Iterator[None]:
    """Name the case in a failure, and use one thread: the matrices are too small to share."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        try:
            yield
        except fem.SolveError as error:
            raise fem.SolveError(f"{case.origin}: {error}") from None


@cache
def _thread_pools() -> ThreadpoolController:
    """Finding the loaded libraries takes longer than some runs, so it is done once."""
    return ThreadpoolController()


def solve_and_assess(
    case: Case, block: Block, progress: Callable[[str], None]
) -> tuple[Block, SolvedRig, Life | Endurance | None]:
    """Solve and assess, then again with more steps for as long as stress peaks between them."""
    rig = solve_rig(case, block, progress)
    for remaining in range(_SHARPENINGS, -1, -1):
        found = assess_rig(case, block, rig, progress)
        if not (remaining and found and found.shear_amplitude):
            break
        times = times_near_peaks(block, _planes_that_matter(case, block, rig, found))
        if not len(times):
            break
        if len(block.time) + len(times) > MOST_STEPS:
            return replace(block, blunt=True), rig, found
        block, rig = with_steps_at(case, block, times), at_its_end(rig)
        rig = solve_again(case, block, rig, progress)
    return block, rig, found


def assess_rig(
    case: Case, block: Block, rig: SolvedRig, progress: Callable[[str], None]
) -> Life | Endurance | None:
    """By the case's criterion, if the specimen's material has its data."""
    return estimate_life(case, block, rig, progress) or assess_endurance(case, rig)


def result_of(case: Case, block: Block, rig: SolvedRig, found: Life | Endurance | None) -> Result:
    """Gather the figures, warnings and assumptions of a solved and assessed rig."""
    contact = describe_contact(case, rig)
    return Result(
        case=case,
        contact=contact,
        life=found if isinstance(found, Life) else None,
        fatigue_limit=found if isinstance(found, Endurance) else None,
        theory=distance_from_theory(case, block, rig),
        probes=_probes(case, rig.solution),
        warnings=(
            *contact_cautions(case, block, rig, contact),
            *fatigue_cautions(case, block, rig, found),
        ),
        assumptions=tuple(assumptions(case, block, rig)),
        history=_history(case, block, rig.solution),
        version=VERSION,
        _solution=rig.solution,
        _details=cache(partial(collect_details, case, block, rig, found)),
    )


def _planes_that_matter(
    case: Case, block: Block, rig: SolvedRig, found: Life | Endurance
) -> fatigue.CriticalPlane:
    """At the critical depth under each edge that sharper peaks could make the worse."""
    stress = rig.solution.stress([(x, -found.depth) for x in rig.edges], "specimen")
    if isinstance(found, Endurance) or (mwcm := case.specimen.material.mwcm) is None:
        return fatigue.maximum_range_plane(stress)
    rule = case.fatigue.damage_rule(block.variable)
    each = mwcm.curves().assess(stress, weights=block.weights, variable=rule)
    blocks = each.cycles / each.cycles_per_block
    return fatigue.maximum_variance_plane(stress[blocks <= 10 * blocks.min()], block.weights)


def _history(case: Case, block: Block, solution: RigSolution) -> History:
    force = tangential_force(solution) * case.specimen.width
    normal_force, bulk_stress = block.loads["normal_force"], solution.loads["bulk_stress"]
    return History(block.time, normal_force, force, bulk_stress, solution.settled)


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
