"""Finite elements on thick bodies against the closed forms, and against Hooke's law."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fretting.cases.material import Material
from fretting.cases.reading import load_case
from fretting.pipeline import run
from fretting.results.blocks import Block, Table
from fretting.results.result import Result
from fretting.suites.common import Validation, thick_rig

SOURCE = "Closed forms of Hertz, Cattaneo and Mindlin (with bulk stress), and McEwen; Hooke's law"
_PEAK = 150.0

_Check = tuple[str, str, float | None, float | None]  # id, measure, error, tolerance


def solve_both(elements: int, friction: float = 0.75) -> tuple[Result, Result]:
    """The suite's case by finite elements, and in closed form. Its half-width is 1 mm."""
    tables = thick_rig(
        Material(youngs_modulus=74000, poissons_ratio=0.33),
        half_width=1,
        peak_pressure=_PEAK,
        friction=friction,
        force_ratio=0.6 * friction,
        bulk_stress=0.59 * _PEAK,
    )
    return (
        run(load_case(tables, {"mesh.elements_per_half_width": elements})),
        run(load_case(tables, {"solver.method": "half-plane"})),
    )


def partial_slip_checks(found: Result, exact: Result) -> Iterator[_Check]:
    """The errors over a whole cycle of partial slip."""
    distance = found.theory
    yield "hertz-half-width", "relative", distance.half_width_error, 0.002
    yield "hertz-peak-pressure", "relative", distance.peak_pressure_error, 0.002
    yield "hertz-pressure", "L2", distance.pressure_error, 0.005
    yield "mindlin-shear", "L2 over friction x pressure, worst step", distance.shear_error, 0.01
    slip = found.contact.slip_amplitude / exact.contact.slip_amplitude - 1
    yield "mindlin-slip", "relative, largest amplitude", slip, 0.05

    depths = [0.1, 0.125, 0.15, 0.2, 0.3, 0.5, 0.8, 1.2, 2]
    points = [(x, -depth) for x in np.linspace(-2, 2, 161) for depth in depths]
    difference = found.solution.stress(points) - exact.solution.stress(points)
    measure = "over p0, worst step and point from 0.1a deep"
    yield "mcewen-stress", measure, float(np.abs(difference).max()) / _PEAK, 0.01

    peak, exact_peak = (
        result.solution.stress(result.solution.interfaces[0].points)[..., 0].max()
        for result in (found, exact)
    )
    yield (
        "surface-peak",
        "relative, largest sxx; a cusp, so slow",
        float(peak / exact_peak - 1),
        None,
    )


def _frictionless_checks(found: Result) -> Iterator[_Check]:
    """Without friction the bulk stress passes the contact undisturbed, and adds to its field."""
    points = [(x, y) for x in (-3, -1, 0, 0.6, 1, 50) for y in (0, -0.1, -1)]
    stress, bulk = found.solution.stress(points), found.solution.loads["bulk_stress"]
    hooke = np.outer(bulk, [1, 0, found.case.specimen.material.poissons_ratio, 0])
    error = np.abs(stress - stress[:, :1] - hooke).max() / bulk.max()
    yield "hooke-frictionless", "over the bulk stress, worst step and point", float(error), 0.01


def validate_theory(progress: Callable[[str], None]) -> Validation:
    """Run every check, at 32 elements per half-width."""
    progress("Solving partial slip")
    checks = list(partial_slip_checks(*solve_both(32)))
    progress("Solving without friction")
    checks += _frictionless_checks(solve_both(32, friction=0)[0])

    tests: list[dict[str, Any]] = []
    for name, measure, error, tolerance in checks:
        passed = None if tolerance is None else error is not None and abs(error) <= tolerance
        record = {"measure": measure, "error": error, "tolerance": tolerance, "passed": passed}
        tests.append({"id": name, **record})
    judged = [test for test in tests if test["passed"] is not None]
    scores = {"count": len(judged), "passed": sum(test["passed"] for test in judged)}
    failures = tuple(
        f"{test['id']} is outside its tolerance." for test in judged if not test["passed"]
    )
    headline = f"Theory: {scores['passed']} of {scores['count']} checks within tolerance"
    return Validation("theory", SOURCE, tuple(tests), scores, failures, headline, _blocks(tests))


def _blocks(tests: list[dict[str, Any]]) -> list[Block]:
    verdicts = {True: "ok", False: "FAILED", None: "reported"}
    rows: list[list[object]] = [["Check", "Error", "Tolerance", "", "Measure"]]
    for test in tests:
        figures = [
            "-" if test[key] is None else f"{test[key]:z.2%}" for key in ("error", "tolerance")
        ]
        rows.append([test["id"], *figures, verdicts[test["passed"]], test["measure"]])
    return [
        Table("", rows, text_columns=(0, 3, 4)),
        "Thick bodies of one material, with 32 quadratic elements per half-width. Friction is "
        "0.75, Q / P is 0.45 and the bulk stress is 0.59 p0, fully reversed.",
    ]
