"""A mesh-convergence study of one case."""

import math
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from fretting.cases.block import Block, load_block
from fretting.cases.case import Case
from fretting.cases.reading import CaseSource, load_case
from fretting.criteria.findings import apply_rules, sites_for
from fretting.errors import InputError
from fretting.files.output import OutputFolder
from fretting.pipeline import plan_assessment, result_of, solve_and_assess, solving
from fretting.rig.checks import check_loads
from fretting.rig.sizing import plan_mesh
from fretting.rig.solved import loaded_step
from fretting.studies.convergence_result import Convergence, Level
from fretting.studies.quantities import QUANTITIES
from fretting.studies.richardson import Estimate, estimate

_LEVELS = 5  # each finer than the last by the square root of two
_COARSEST_FINEST, _FINEST = 16, 256
_EDGE_PRECISION = 0.02  # how well a contact edge is found between nodes, in element sizes
_FILES = (
    "convergence.json",
    "convergence.csv",
    "convergence.png",
    "tractions.png",
    "convergence.html",
)


def converge(
    case: Case | CaseSource,
    *,
    tolerance: float = 0.01,
    finest: int | None = None,
    compare_elements: bool = False,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Convergence:
    """Refine the mesh and the load steps together, and estimate the error of each result.

    Args:
        case: A `Case`, or anything that `load_case` takes.
        tolerance: The relative error in life that the recommended mesh must meet.
        finest: Elements per half-width on the finest of the five meshes. By default twice the
            case's own, unless that would pass 64.
        compare_elements: Repeat the study with the other element order and as many nodes.
        out: A folder for the page, the table and the plots.
        progress: Called often with a line that says what is being done.
    """
    if not isinstance(case, Case):
        case = load_case(case)
    _check(case, tolerance, finest)
    block = load_block(case)
    check_loads(case, block)
    folder = None if out is None else OutputFolder(out, _FILES)
    own = plan_mesh(case, block).elements_per_half_width
    finest = finest or max(_COARSEST_FINEST, 2 * own if own <= 32 else own)
    report = progress or (lambda _: None)

    study = _study(case, block, case.mesh.order, finest, tolerance, report)
    if compare_elements:
        order = 3 - case.mesh.order
        finest = min(max(finest * case.mesh.order // order, _COARSEST_FINEST), _FINEST)
        study = replace(study, comparison=_study(case, block, order, finest, tolerance, report))
    if folder:
        _save(study, folder)
    return study


def _save(study: Convergence, folder: OutputFolder) -> None:
    from fretting import plots  # matplotlib is slow to import
    from fretting.report.pages import study_page

    figures = {
        "Each mesh against the best estimate.": plots.convergence(study),
        "The tractions on each mesh.": plots.mesh_tractions(study),
    }
    title = study.case.title or study.case.origin
    page = study_page(
        "Mesh convergence", title, warnings=study.warnings, blocks=study._blocks(), figures=figures
    )
    folder.write(
        dict(zip(_FILES, (study.to_dict(), study.table(), *figures.values(), page), strict=True))
    )


def _check(case: Case, tolerance: float, finest: int | None) -> None:
    if case.solver.method != "finite-element":
        raise InputError(
            f"{case.origin}: solver.method is '{case.solver.method}', which has no mesh to refine. "
            "Remove the key."
        )
    if not 0 < tolerance < 1:
        raise InputError(
            f"The tolerance is {tolerance:g}. Give a share below 1, such as 0.01 for 1 %."
        )
    if finest is not None and finest not in range(_COARSEST_FINEST, _FINEST + 1):
        raise InputError(
            f"The finest mesh is {finest} elements per half-width. Give a whole number from "
            f"{_COARSEST_FINEST} to {_FINEST}."
        )


def refined(case: Case, block: Block, elements: int, order: int) -> Case:
    """The case on another mesh, with its load steps refined in the same proportion."""
    fineness = elements * order / 32
    steps = 4 * math.ceil(block.steps_per_cycle * fineness / 4)
    solver = {"steps_per_cycle": min(max(steps, 8), 4096)}
    mesh = case.mesh.model_copy(update={"elements_per_half_width": elements, "order": order})
    return case.model_copy(update={"mesh": mesh, "solver": case.solver.model_copy(update=solver)})


def _study(
    case: Case,
    block: Block,
    order: int,
    finest: int,
    tolerance: float,
    progress: Callable[[str], None],
) -> Convergence:
    # The finest goes first, so that a mesh past a limit is refused before any time is spent.
    solved = [
        _solve_level(refined(case, block, round(finest / 2 ** (coarser / 2)), order), progress)
        for coarser in range(_LEVELS)
    ]
    levels, with_edges_moved = [level for level, _ in solved[::-1]], solved[0][1]

    estimates = {}
    for quantity in QUANTITIES:
        values = [value for level in levels if (value := level.values[quantity.key]) is not None]
        if len(values) == len(levels):
            resolution = quantity.resolution * levels[-1].element_size if any(values) else 0.0
            resolution += abs((with_edges_moved[quantity.key] or 0.0) - values[-1])
            estimates[quantity.key] = estimate(
                [1 / level.element_size for level in levels],
                values,
                order=quantity.order,
                resolution=resolution,
                needs_trend=quantity.needs_trend,
            )
    judged: list[str] = [key for key in ("cycles", "su_index_plus_one") if key in estimates]
    judged = judged or ["half_width_mm", "peak_pressure_MPa"]
    recommended = _cheapest(levels, {key: estimates[key] for key in judged}, tolerance)
    return Convergence(case, tuple(levels), estimates, tolerance, tuple(judged), recommended)


def _solve_level(
    case: Case, progress: Callable[[str], None]
) -> tuple[Level, dict[str, float | None]]:
    """A level, and what its values would be if the contact edges were a little further out."""
    elements, start = case.mesh.elements_per_half_width or 0, time.perf_counter()

    def report(line: str) -> None:
        progress(f"Mesh {elements}: {line}")

    with solving(case):
        block = load_block(case)
        choice = plan_assessment(case, block)
        block, rig, found = solve_and_assess(case, block, choice, report)
        result, seconds = result_of(case, block, rig, found), time.perf_counter() - start
        history = result.solution.interfaces[0]
        size = float(history.points[case.mesh.order, 0] - history.points[0, 0])
        left, right = rig.edges
        rig = replace(rig, edges=(left - _EDGE_PRECISION * size, right + _EDGE_PRECISION * size))
        found = apply_rules(case, block, rig, choice, sites_for(case, rig, choice), report)
        moved = result_of(case, block, rig, found)
    step = loaded_step(result.history.tangential_force)
    level = Level(
        elements_per_half_width=elements,
        order=case.mesh.order,
        steps_per_cycle=case.solver.steps_per_cycle or 0,
        element_size=size,
        seconds=seconds,
        values={quantity.key: quantity.read(result) for quantity in QUANTITIES},
        warnings=result.warnings,
        x=history.points[:, 0],
        pressure=history.pressure[step].copy(),
        shear=history.shear[step].copy(),
    )
    return level, {quantity.key: quantity.read(moved) for quantity in QUANTITIES}


def _cheapest(
    levels: list[Level], judged: Mapping[str, Estimate], tolerance: float
) -> Level | None:
    """The coarsest level within tolerance, if every finer one is too: luck does not count."""
    cheapest = None
    for index in reversed(range(len(levels))):
        for found in judged.values():
            finest = found.values[-1]
            if found.error is None or abs(
                found.values[index] - finest
            ) + found.error > tolerance * abs(finest):
                return cheapest
        cheapest = levels[index]
    return cheapest
