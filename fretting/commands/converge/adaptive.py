"""Solves a case on mesh after mesh, until its life is within the tolerance or a limit stops it.

The error is that of a plain study, from the last few meshes that were fine in the right places.
Each of them gives its own estimate, so two that agree by luck do not end the study.
"""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import fem
from fem.richardson import Estimate
from fretting.analysis.planning import checked_block, plan_run
from fretting.cases.reading import AnyCase
from fretting.commands.converge.bounds import at_sharp_notches
from fretting.commands.converge.ladders import Ladder, Limit, ModelLadder, RigLadder
from fretting.commands.converge.levels import (
    LIVES,
    WITHOUT_A_LIFE,
    Doubts,
    Sources,
    estimates_of,
    solve_level,
    sources_of,
)
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.results.adaptive import AdaptiveConvergence, AdaptiveLevel, Stop
from fretting.results.run.result import RunData, workings_of
from fretting.setups.choosing import setup_of
from fretting.setups.elements import SolvedByElements
from fretting.setups.setup import Remeshable
from meshes import Mesh, MesherError
from meshes.remeshing.mesher import Mesher

MOST_ROUNDS = 18

_ROUNDS_WITHOUT_A_BOUND = 2  # in a row, after which a stress at the very surface is given up
_UNIFORM_PARTS = (1, 2, 3, 4, 6, 8, 12)
_MOST_UNIFORM_LEVELS = 4
_UNIFORM_OVER_ADAPTIVE = 2  # the most unknowns of a uniform level, over those of the last mesh
_ALWAYS_AFFORDABLE = 60_000  # unknowns


class _Member(NamedTuple):
    """A mesh of the series from which the error is estimated."""

    fineness: float
    level: AdaptiveLevel
    sources: Sources


def adapt(case: AnyCase, tolerance: float, progress: Progress) -> AdaptiveConvergence:
    """Make the whole study."""
    plan_run(case)  # a fault in the case is refused before any meshing
    setup = setup_of(case)
    block = checked_block(case)
    progress("Reading the mesh")
    model = setup.remeshable(block)
    if model is None:
        return climb(case, RigLadder(setup, block), tolerance, progress)
    try:
        with Mesher() as mesher, tempfile.TemporaryDirectory(prefix="fretting-") as folder:
            ladder = ModelLadder(model, block, mesher, Path(folder))
            study = climb(case, ladder, tolerance, progress)
    except MesherError as error:
        raise InputError(
            f"{case.origin}: --adaptive cannot mesh the model. {error} A study without --adaptive "
            "needs no mesher."
        ) from None
    most_unknowns = max(_UNIFORM_OVER_ADAPTIVE * study.levels[-1].unknowns, _ALWAYS_AFFORDABLE)
    uniform = tuple(_uniform_levels(model, most_unknowns, progress))
    return replace(study, uniform=uniform, _source=model.mesh, _of_file=model.cautions)


def climb(
    case: AnyCase, ladder: Ladder, tolerance: float, progress: Progress
) -> AdaptiveConvergence:
    """Solve each next mesh until there is a reason to stop."""
    levels: list[AdaptiveLevel] = []
    series: list[_Member] = []
    stop = Stop("rounds", f"a study has at most {MOST_ROUNDS} meshes")
    without_a_bound = 0
    for number in range(1, MOST_ROUNDS + 1):
        try:
            progress(f"Mesh {number}: meshing")
            rung = ladder.next_rung()
            level, result = _solve(rung.case, progress, number, rung.mesh)
        except Limit as limit:
            if not levels:
                raise InputError(
                    f"{case.origin}: --adaptive cannot start: {limit.args[1]}."
                ) from None
            stop = Stop(*limit.args)
            break
        except (InputError, MesherError, fem.SolveError) as error:
            if not series:
                raise
            stop = Stop("failure", f"the next mesh failed ({str(error).rstrip('.')})")
            break

        estimates: dict[str, Estimate] = {}
        reasons: dict[str, str] = {}
        is_fit = ladder.learn(rung, result)
        sources = sources_of(result)
        if is_fit:
            series = [*series, _Member(rung.fineness, level, sources)][-ladder.window :]
        if is_fit and len(series) == ladder.window:
            fineness, members, their_sources = zip(*series, strict=True)
            doubts = _doubts(result, ladder.scatter)
            estimates, reasons = estimates_of(fineness, members, their_sources, doubts)
        del result  # its factorisation is large

        judged = _judged([level, *(member.level for member in series)])
        error_found = _largest_error(estimates, judged)
        levels.append(replace(level, is_fit=is_fit, stated_error=error_found))
        last_case = rung.case
        if error_found is not None and error_found <= tolerance:
            stop = Stop("tolerance", "")
            break
        unbounded = [sources[key] for key in judged if key in reasons]
        without_a_bound = without_a_bound + 1 if unbounded else 0
        is_hopeless = any(source and not source.depth for source in unbounded)
        if is_hopeless and without_a_bound >= _ROUNDS_WITHOUT_A_BOUND:
            stop = Stop("no bound", "no finer mesh would give a bound")
            break

    recommended = levels[-1] if stop.name == "tolerance" else None
    return AdaptiveConvergence(
        case,
        tuple(levels),
        estimates,
        tolerance,
        judged,
        recommended,
        stop=stop,
        _reasons=reasons,
        _last_case=last_case,
    )


def _solve(
    case: AnyCase, progress: Progress, number: int | None = None, mesh: Mesh | None = None
) -> tuple[AdaptiveLevel, RunData]:
    level, result = solve_level(case, progress, number)
    solved = workings_of(result).solved
    assert isinstance(solved, SolvedByElements)  # `mesh_series` refuses a closed form
    point = result.life or result.fatigue_limit
    adaptive = AdaptiveLevel(
        **vars(level),
        unknowns=solved.solver.unknowns,
        contact_pairs=sum(len(history.length) for history in solved.solution.interfaces),
        mesh=mesh or (solved.solution.model.mesh if number else None),
        site=(point.site_x, point.site_y) if point else None,
    )
    return adaptive, result


def _doubts(result: RunData, scatter: float) -> Doubts:
    """Add to the doubts of a plain study those that unstructured meshes bring."""
    plain = Doubts.of(result)
    at_notches = at_sharp_notches(sources_of(result), workings_of(result).solved)
    return Doubts(plain.with_edges_moved, {**plain.on_surface, **at_notches}, scatter)


def _judged(levels: Sequence[AdaptiveLevel]) -> tuple[str, ...]:
    """Choose what must meet the tolerance. A life that only some meshes have cannot meet it."""
    lives = (key for key in LIVES if any(level.values[key] is not None for level in levels))
    return tuple(lives) or WITHOUT_A_LIFE


def _largest_error(estimates: dict[str, Estimate], judged: Sequence[str]) -> float | None:
    """Give the largest relative error of some quantities, or None unless all have a bound."""
    errors = [estimates[key].relative_error if key in estimates else None for key in judged]
    bounded = [error for error in errors if error is not None]
    return max(bounded) if len(bounded) == len(errors) else None


def _uniform_levels(
    model: Remeshable, most_unknowns: int, progress: Progress
) -> Iterator[AdaptiveLevel]:
    """Solve the model's own mesh and a few refinements of it, as far as they are affordable."""
    own, *finer = (model.uniform[parts - 1] for parts in _UNIFORM_PARTS)
    affordable = [case for case, unknowns in finer if unknowns <= most_unknowns]
    for case in [own[0], *affordable[1 - _MOST_UNIFORM_LEVELS :]]:
        try:
            yield _solve(case, lambda line: progress(f"To compare, uniformly. {line}"))[0]
        except (InputError, fem.SolveError):
            continue  # it is too coarse to solve or past a limit, and is only for comparison
