"""Prints the tables of docs/accuracy.md. Run from the checkout: python -m benchmarks.accuracy"""

import numpy as np

import fem
import fretting
from tests import theory
from tests.fem import test_half_plane_theory as thick
from tests.fretting.test_reference_results import SHEFFIELD

FINE = {"mesh.elements_per_half_width": 64, "solver": {"steps_per_cycle": 256, "tolerance": 3e-4}}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def against_theory(elements: int) -> None:
    solver = fem.Solver(thick.thick_bodies(elements))
    pressed = solver.follow({"normal": thick.NORMAL})
    loads = {"drag": 0.45 * thick.NORMAL * thick.LEVELS, "bulk": 0.59 * thick.PEAK * thick.LEVELS}
    loaded = solver.follow(loads, start=pressed)
    history = pressed.interfaces[0]
    x, limit = history.points[:, 0], thick.FRICTION * thick.PEAK
    shape = theory.ellipse(x, 0, 1)
    shear = [
        thick.distance(
            history,
            found / limit,
            theory.mindlin_unloading(x, thick.FORCE_SHARE, thick.BULK_SHARE, level),
            shape,
        )
        for level, found in zip(thick.LEVELS, loaded.interfaces[0].shear, strict=True)
    ]
    # At x = a, each elliptical term of the shear gives a surface tension in closed form.
    beyond, stick = 1 + thick.BULK_SHARE, np.sqrt(1 - thick.FORCE_SHARE)
    peak = 0.59 * thick.PEAK + 2 * limit * (1 - beyond + np.sqrt(beyond**2 - stick**2))
    errors = [
        np.ptp(history.edges()[:, 0]) / 2 - 1,
        history.pressure.max() / thick.PEAK - 1,
        thick.distance(history, history.pressure[-1] / thick.PEAK, shape, shape),
        shear[0],
        max(shear[1:]),
        loaded.stress(history.points, steps=0)[:, 0, 0].max() / peak - 1,
    ]
    row(elements, *(f"{100 * error:.2f} %" for error in errors))


def life(example: str, changes: dict[str, object]) -> float:
    return fretting.run(fretting.load_case(example, changes)).life.cycles


def main() -> None:
    row("Elements", "a", "p0", "Pressure", "Shear at the peak", "Shear unloading", "Peak sxx")
    for elements in (8, 16, 32, 64):
        against_theory(elements)

    print()
    row("Case", "Default", "Against fine", "Independent", "Against it")
    cases = {
        name: (example, changes, found[0])
        for name, (example, changes, found, _) in SHEFFIELD.items()
    }
    cases["out-of-phase"] = ("out-of-phase", {"specimen.material": "CI40054"}, None)
    for name, (example, changes, independent) in cases.items():
        fewer_steps = {"solver.steps_per_cycle": 32} if example == "sheffield-va" else {}
        default, fine = life(example, changes), life(example, changes | FINE | fewer_steps)
        other = (
            [f"{independent:,}", f"{default / independent - 1:+.1%}"] if independent else ["", ""]
        )
        row(name, f"{round(default, -2):,.0f}", f"{default / fine - 1:+.1%}", *other)


if __name__ == "__main__":
    main()
