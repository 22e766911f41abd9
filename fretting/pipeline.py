"""From a case to its result: loads, contact solve, stress histories, life."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial

from threadpoolctl import ThreadpoolController

import fatigue
import fem
from fretting.cases.block import MOST_STEPS, Block, load_block, with_steps_at
from fretting.cases.case import Case
from fretting.cases.reading import CaseSource, load_case
from fretting.criteria.choosing import Choice, Wanted, choose, with_criteria
from fretting.criteria.findings import Findings, apply_rules, sites_for
from fretting.criteria.hot_spots import damage_by_name
from fretting.criteria.indicators import indicators_of
from fretting.criteria.peaks import times_near_peaks, watched_stresses
from fretting.criteria.rules import LibraryRule
from fretting.criteria.sampling import MOST_STEPS_SEARCHED
from fretting.errors import InputError
from fretting.files.output import OutputFolder
from fretting.remarks.assumptions import assumptions
from fretting.remarks.contact_cautions import contact_cautions
from fretting.remarks.fatigue_cautions import fatigue_cautions
from fretting.results.contact import describe_contact
from fretting.results.details import collect_details
from fretting.results.result import FILES, History, ProbeHistory, Result
from fretting.results.theory import distance_from_theory
from fretting.rig.checks import check_loads
from fretting.rig.solved import RigSolution, SolvedRig, tangential_force
from fretting.rig.solving import at_its_end, solve_again, solve_rig
from fretting.version import VERSION

_SHARPENINGS = 4


def run(
    case: Case | CaseSource,
    *,
    criterion: Wanted | Sequence[Wanted] | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Solve a case and estimate its life.

    Args:
        case: A `Case`, or anything that `load_case` takes.
        criterion: In place of the case's: names, or your own subclasses of `fatigue.Criterion`.
        out: A folder for the report, the result, its tables and its fields.
        progress: Called often with a line that says what is being done.

    Raises:
        InputError: The case cannot be used as written.
        SolveError: A load step found no equilibrium.
    """
    if not isinstance(case, Case):
        case = load_case(case)
    settings, own = with_criteria(case.fatigue, criterion)
    case, report = case.model_copy(update={"fatigue": settings}), progress or (lambda _: None)
    block = load_block(case)
    check_loads(case, block)
    choice = plan_assessment(case, block, own)
    folder = None if out is None else OutputFolder(out, FILES)
    with solving(case):
        result = result_of(case, *solve_and_assess(case, block, choice, report))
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


def plan_assessment(
    case: Case, block: Block, own: Sequence[type[fatigue.Criterion]] = ()
) -> Choice:
    """Choose the rules, and refuse what would fail or take hours after the solve."""
    material, settings = case.specimen.material, case.fatigue
    choice = choose(material, settings, variable=block.variable, origin=case.origin, own=own)
    costly = case.sampling.averaging not in ("surface", "point")
    costly |= any(isinstance(rule, LibraryRule) for rule in choice.rules)
    if costly and len(block.time) > MOST_STEPS_SEARCHED:
        raise InputError(
            f"{case.origin}: the loads have {len(block.time):,} steps. Past "
            f"{MOST_STEPS_SEARCHED:,}, "
            "fatigue.criterion must be 'mwcm' or 'fatigue-limit', and fatigue.averaging 'point' or "
            "'surface'. Shorten the history, or change those."
        )
    return choice


def solve_and_assess(
    case: Case, block: Block, choice: Choice, progress: Callable[[str], None]
) -> tuple[Block, SolvedRig, Findings]:
    """Solve and assess. If stress peaks between steps, add steps there and assess again."""
    rig = solve_rig(case, block, progress)
    sites = sites_for(case, rig, choice)
    found, steps = apply_rules(case, block, rig, choice, sites, progress), len(block.time)
    watched = watched_stresses(case, block, rig, found)
    for _ in range(_SHARPENINGS):
        if not len(times := times_near_peaks(block, rig, watched)):
            break
        if len(block.time) + len(times) > MOST_STEPS:
            block = replace(block, blunt=True)
            break
        block, rig = with_steps_at(case, block, times), at_its_end(rig)
        rig = solve_again(case, block, rig, progress)
    if len(block.time) > steps:
        found = apply_rules(case, block, rig, choice, sites, progress)
    return block, rig, found


def result_of(case: Case, block: Block, rig: SolvedRig, found: Findings) -> Result:
    """Gather the figures, warnings and assumptions of a solved and assessed rig."""
    contact = describe_contact(case, rig)
    return Result(
        case=case,
        contact=contact,
        lives=found.lives,
        fatigue_limit=found.limit,
        skipped=found.choice.skipped if case.fatigue.criterion else {},
        indicators=indicators_of(case, block, rig),
        theory=distance_from_theory(case, block, rig),
        probes=_probes(case, rig.solution),
        warnings=(
            *contact_cautions(case, block, rig, contact),
            *fatigue_cautions(case, block, rig, found),
        ),
        assumptions=tuple(assumptions(case, block, rig, found.choice)),
        history=_history(case, block, rig.solution),
        version=VERSION,
        _solution=rig.solution,
        _details=cache(partial(collect_details, case, block, rig, found)),
        _damage_at=partial(damage_by_name, found.choice.rules, rig),
    )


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
