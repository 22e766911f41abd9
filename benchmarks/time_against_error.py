"""Time against the error of the life, for fretting, GetFEM and CalculiX on `sheffield-ca`.

Needs Linux and Debian's python3-getfem and calculix-ccx. Takes about ten minutes. Exits 1 if a run
fails, or if a program does not come within 3 % of the converged life.

Every program has one thread and the same family of meshes. Time is that of the whole process. Ours
is `fretting run --json` with its default steps, from the case file to the life. A second series
leaves out our start-up. The peers are spared what they can be:

- They are handed the mesh, and only solve. Their stresses go through our fatigue code, untimed.
- They press the pad on in one step, and take two cycles from peak to peak, which this case allows.
- Their focus path starts at the converged contact edge, so they need not find it or its side.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from peers import calculix, getfem
from peers.calculix_deck import Settings
from peers.equal_accuracy import Run, credited_errors, fastest_within, save_plot
from peers.process import ONE_THREAD, Measurement, ProcessError, measure
from peers.reference import CASE, PEAKS_ONLY, focus_path, life_along_path, solved
from scaling import mesh_files, run_files

LOADED = "fretting, loaded"
# Elements per half-width. Each mesh is finer than the last by about the square root of two.
MESHES = {
    "fretting": (3, 4, 6, 8, 11, 16, 23, 32),
    LOADED: (3, 4, 6, 8, 11, 16, 23, 32),
    "GetFEM": (3, 4, 6, 8, 11, 16, 23, 32),
    "CalculiX CPE8": (6, 8, 11, 16),
    "CalculiX CPE4": (8, 11, 16, 23, 32),
}
QUICK_MESHES = dict.fromkeys(("fretting", LOADED, "GetFEM"), (3, 4, 6, 8, 11))
QUICK_MESHES["CalculiX CPE4"] = (8, 11)
NEARLY_CONVERGED, CONVERGED = 48, 64
TOLERANCES = (0.03, 0.02, 0.01, 0.005)
MOST_REPEATS, SECONDS_TO_REPEAT = 5, 5

ONCE_LOADED = """
import time, fretting
fretting.run(fretting.load_case({case!r}, {{"mesh.elements_per_half_width": 5}}))
start = time.perf_counter()
case = fretting.load_case({case!r}, {{"mesh.elements_per_half_width": {elements}}})
life = fretting.run(case).to_dict()["life"]["cycles"]
print([time.perf_counter() - start, life])
"""

Solve = Callable[[int], Measurement]  # from the elements per half-width, with the life as output


def solve_ours(elements: int) -> Measurement:
    run = run_files(mesh_files(elements), ONE_THREAD)
    return run._replace(output=run.output["life"]["cycles"])


def solve_once_loaded(elements: int) -> Measurement:
    """The same without the start-up, as in a notebook or a sweep. The mesh is still new."""
    script = ONCE_LOADED.format(case=CASE, elements=elements)
    run = measure([sys.executable, "-c", script], environment=ONE_THREAD)
    seconds, cycles = run.output
    return Measurement(seconds, run.megabytes, cycles)


def solvers(edge: float, getfem_python: str) -> dict[str, Solve]:
    def peer(solve: Callable[..., Measurement], order: int, elements: int, **options: object):
        run = solve(solved(elements, order), PEAKS_ONLY, focus_path(edge), **options)
        return run._replace(output=life_along_path(run.output))

    return {
        "fretting": solve_ours,
        LOADED: solve_once_loaded,
        "GetFEM": partial(peer, getfem.solve, 2, python=getfem_python),
        "CalculiX CPE8": partial(peer, calculix.solve, 2, settings=Settings("CPE8")),
        "CalculiX CPE4": partial(peer, calculix.solve, 1, settings=Settings("CPE4")),
    }


def refine(name: str, solve: Solve, meshes: tuple[int, ...], life: float) -> Iterator[Run]:
    """Run each mesh that can be solved. A short run is repeated, and its best time is taken."""
    for elements in meshes:
        print(f"{name}, {elements} elements per half-width", file=sys.stderr)
        try:
            tries = [solve(elements)]
        except ProcessError as error:
            print(error, file=sys.stderr)
            continue
        while len(tries) < MOST_REPEATS and sum(run.seconds for run in tries) < SECONDS_TO_REPEAT:
            tries.append(solve(elements))
        seconds, megabytes, cycles = min(tries)
        yield Run(elements, seconds, megabytes, cycles / life - 1)


def print_runs(series: dict[str, list[Run]]) -> None:
    print(f"\n{'':16}{'Elements':>8}{'Seconds':>9}{'MB':>6}{'Error':>9}{'With finer':>12}")
    for name, runs in series.items():
        for run, credited in zip(runs, credited_errors(runs), strict=True):
            print(
                f"{name:16}{run.elements:8}{run.seconds:9.3f}{run.megabytes:6.0f}"
                f"{run.error:+9.2%}{credited:12.2%}"
            )


def print_ratios(series: dict[str, list[Run]]) -> None:
    print("\nAt equal accuracy. * marks a program's finest mesh, which may be right by luck.")
    for tolerance in TOLERANCES:
        print(f"Life within {tolerance:.1%}")
        ours = fastest_within(series["fretting"], tolerance)
        loaded = fastest_within(series[LOADED], tolerance)
        for name, runs in series.items():
            run = fastest_within(runs, tolerance)
            if run is None:
                print(f"  {name:16}not on these meshes")
                continue
            line = f"  {name:16}{run.elements:3}{'*' if run is runs[-1] else ' '} elements"
            line += f"{run.seconds:8.3f} s"
            if ours and loaded and run not in (ours, loaded):
                line += f"{run.seconds / ours.seconds:8.1f} times ours"
                line += f"{run.seconds / loaded.seconds:8.1f} times ours once loaded"
            print(line)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--quick", action="store_true", help="a few coarse meshes, in about a minute"
    )
    parser.add_argument("--plot", type=Path, help="save the plot in this image file")
    parser.add_argument("--getfem-python", default=getfem.PYTHON)
    options = parser.parse_args()
    if options.plot and not options.plot.parent.is_dir():
        parser.error(f"There is no folder {options.plot.parent} for the plot.")

    converged = solved(CONVERGED).life
    change = solved(NEARLY_CONVERGED).life.cycles / converged.cycles - 1
    print(
        f"Converged life: {converged.cycles:,.0f} cycles under x = {converged.site_x:.4f} mm, with "
        f"{CONVERGED} elements per half-width. With {NEARLY_CONVERGED} it differs by {change:+.2%}."
    )
    solve, meshes = solvers(converged.site_x, options.getfem_python), MESHES
    if options.quick:
        meshes = QUICK_MESHES
    series = {
        name: list(refine(name, solve[name], meshes[name], converged.cycles)) for name in meshes
    }
    print_runs(series)
    print_ratios(series)
    if options.plot:
        save_plot(series, options.plot)
    all_ran = all(len(series[name]) == len(meshes[name]) for name in meshes)
    all_agree = all(fastest_within(runs, max(TOLERANCES)) for runs in series.values())
    sys.exit(0 if all_ran and all_agree else 1)


if __name__ == "__main__":
    main()
