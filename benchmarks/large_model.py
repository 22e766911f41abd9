"""Time and memory of a model with 500,000 unknowns and 500 contact nodes, from mesh file to life.

Needs Linux. Exits 1 if it takes 4 GB, if the contact is not Hertz's, or if a model past the limit
is not refused in a fraction of that time.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from peers.process import ProcessError, measure

import fem
import meshes

RADIUS, FORCE, MOST_MEGABYTES = 100, 300, 4000
CASE = f"""format = 1
[model]
mesh = "blocks.inp"
body = [{{ region = "base", material = "CI40054" }}, {{ region = "pad", material = "CI40054" }}]
support = [{{ boundary = "base_bottom", ux = 0, uy = 0 }}, {{ boundary = "pad_top", tied = "xy" }}]
load = [{{ boundary = "pad_top", force_y = -{FORCE}, force_x = {{ amplitude = {0.4 * FORCE} }} }}]
interface = [{{ surfaces = ["base_face", "pad_face"], friction = 0.6 }}]
"""


def write_mesh(path: Path) -> None:
    """A curved pad on a base, with 250 and 230 quadratic elements along their faces."""
    outside = 1.2 + 18.8 * np.linspace(0, 1, 31)[1:] ** 2
    down = 20 * np.linspace(0, 1, 106) ** 2.5
    base, pad = (
        np.concatenate([-outside[::-1], np.linspace(-1.2, 1.2, count + 1), outside])
        for count in (250, 230)
    )
    mesh = meshes.combine(meshes.grid("base", base, -down[::-1]), meshes.grid("pad", pad, down))
    points, nodes = mesh.points.copy(), np.unique(mesh.regions["pad"])
    points[nodes, 1] += points[nodes, 0] ** 2 / (2 * RADIUS) * (1 - points[nodes, 1] / 20)
    sets = {name: np.unique(mesh.boundaries[name]) for name in ("base_bottom", "pad_top")}
    for name, side in (("base_face", "base_top"), ("pad_face", "pad_bottom")):
        nodes = np.unique(mesh.boundaries[side])
        sets[name] = nodes[np.abs(points[nodes, 0]) < 1.2001]
    with path.open("w") as file:
        file.write("*NODE\n")
        np.savetxt(file, np.column_stack([np.arange(len(points)) + 1, points]), "%d, %.12g, %.12g")
        first = 1
        for region, cells in mesh.regions.items():
            file.write(f"*ELEMENT, TYPE=CPE8, ELSET={region}\n")
            numbers = first + np.arange(len(cells))
            np.savetxt(file, np.column_stack([numbers, cells[:, :8] + 1]), "%d", ", ")
            first += len(cells)
        for name, nodes in sets.items():
            file.write(f"*NSET, NSET={name}\n")
            np.savetxt(file, nodes + 1, "%d,")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / "large.toml"
        command = [sys.executable, "-m", "fretting", "run", str(case), "--json"]
        write_mesh(case.with_name("blocks.inp"))
        case.write_text(CASE)
        run = measure(command)
        case.write_text(CASE + "[mesh]\nrefinement = 2\n")
        start, refusal = time.perf_counter(), ""
        try:
            measure(command)
        except ProcessError as error:
            refusal = str(error).splitlines()[-1]
        refused_in = time.perf_counter() - start

    iron = fem.Elastic(100000, 0.26)
    hertz = fem.Hertz(radius=RADIUS, normal_force=FORCE, flat=iron, cylinder=iron)
    error = run.output["contact"]["half_width_mm"] / hertz.half_width
    print(next(line for line in run.output["assumptions"] if "unknowns" in line))
    print(
        f"{run.seconds:.0f} s and {run.megabytes:,.0f} MB. Half-width {error - 1:+.2%} from Hertz"
    )
    print(f"Four times as large, after {refused_in:.1f} s: {refusal}")
    fine = run.megabytes < MOST_MEGABYTES and abs(error - 1) < 0.01
    sys.exit(0 if fine and "limit" in refusal and refused_in < run.seconds / 4 else 1)


if __name__ == "__main__":
    main()
