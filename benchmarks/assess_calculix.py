"""Solves `sheffield-ca` in CalculiX, assesses its .frd file, and compares the life with our own.

Needs Debian's calculix-ccx, and takes a few minutes.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fretting
import meshes

PRESSING_STEPS, CYCLES, STEPS_PER_CYCLE = 8, 3, 16
NORMAL_PENALTY, STICK_STIFFNESS = 1e7, 1e6
OVERLAP = 2.5e-5  # holds the pad up in the first iteration
WITHIN = 0.2


def mesh_cards(case: fretting.Case, mesh: meshes.Mesh) -> Iterator[str]:
    """Nodes, 4-node elements, materials and sets. The pad is given its profile."""
    points, pad = mesh.points.copy(), np.unique(mesh.regions["pad"])
    x, y = points[pad].T
    rise = case.pad.profile(x) - OVERLAP
    points[pad, 1] += rise * np.clip(1 - y / case.pad.protrusion, 0, 1)
    yield "*NODE"
    yield from (f"{number}, {x:.12g}, {y:.12g}" for number, (x, y) in enumerate(points, start=1))
    first = 1
    for region, part in (("specimen", case.specimen), ("pad", case.pad)):
        yield f"*ELEMENT, TYPE=CPE4, ELSET={region}"
        for number, cell in enumerate(mesh.regions[region] + 1, start=first):
            yield ", ".join(map(str, [number, *cell]))
        first += len(mesh.regions[region])
        material = part.material
        yield f"*MATERIAL, NAME={region}\n*ELASTIC"
        yield f"{material.youngs_modulus}, {material.poissons_ratio}"
        yield f"*SOLID SECTION, ELSET={region}, MATERIAL={region}\n1."
    for name in ("clamped_end", "mid_plane", "pad_sides"):
        yield f"*NSET, NSET={name}"
        yield from (f"{node}," for node in np.unique(mesh.boundaries[name]) + 1)


def cells_along(mesh: meshes.Mesh, boundary: str) -> np.ndarray:
    """The numbers of the elements that have a side on a boundary."""
    cells = np.vstack([mesh.regions["specimen"], mesh.regions["pad"]])
    return np.flatnonzero(np.isin(cells, mesh.boundaries[boundary]).sum(axis=1) == 2) + 1


def deck(result: fretting.Result) -> Iterator[str]:
    case = result.case
    mesh = meshes.rig_mesh(
        case.geometry, result.contact.half_width, elements_per_half_width=32, order=1
    )
    yield from mesh_cards(case, mesh)
    for name, side in (("specimen_contact", "S3"), ("pad_contact", "S1")):
        yield f"*SURFACE, NAME={name}"
        yield from (f"{cell}, {side}" for cell in cells_along(mesh, name))
    platen, *tied = np.unique(mesh.boundaries["pad_top"]) + 1
    yield "*EQUATION"
    yield from (f"2\n{node}, 2, 1., {platen}, 2, -1." for node in tied)
    yield "*SURFACE INTERACTION, NAME=rough\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR"
    yield f"{NORMAL_PENALTY}\n*FRICTION\n{case.contact.friction}, {STICK_STIFFNESS}"
    yield "*CONTACT PAIR, INTERACTION=rough, TYPE=SURFACE TO SURFACE\nspecimen_contact, pad_contact"
    yield "*BOUNDARY\nclamped_end, 1, 2\nmid_plane, 2, 2\npad_sides, 1, 1\n*AMPLITUDE, NAME=sine"
    steps = CYCLES * STEPS_PER_CYCLE
    yield from (
        f"{step}., {np.sin(2 * np.pi * step / STEPS_PER_CYCLE):.12f}" for step in range(steps + 1)
    )
    yield f"*STEP, INC=1000\n*STATIC, DIRECT\n1., {PRESSING_STEPS}.\n*CLOAD"
    yield f"{platen}, 2, {-result.history.normal_force[0] / case.specimen.width}\n*END STEP"
    yield f"*STEP, INC=1000\n*STATIC, DIRECT\n1., {steps}.\n*DLOAD, AMPLITUDE=sine"
    bulk = result.history.bulk_stress.max()
    yield from (f"{cell}, P2, {-bulk:.9g}" for cell in cells_along(mesh, "loaded_end"))
    yield "*EL FILE\nS, NOE\n*END STEP\n"


def main() -> None:
    ours = fretting.run("sheffield-ca")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rig.inp").write_text("\n".join(deck(ours)))
        log = subprocess.run(
            ["ccx", "-i", "rig"], cwd=folder, capture_output=True, text=True
        ).stdout
        if "Job finished" not in log:
            sys.exit(f"CalculiX failed:\n{log[-1000:]}")
        theirs = fretting.assess(
            Path(folder, "rig.frd"),
            material=ours.case.specimen.material,
            start=(ours.life.site_x, 0),
            direction=(0, -1),
            from_time=PRESSING_STEPS + (CYCLES - 1) * STEPS_PER_CYCLE,
        )
    difference = theirs.life.cycles / ours.life.cycles - 1
    print(
        f"fretting {ours.life.cycles:,.0f} cycles, CalculiX {theirs.life.cycles:,.0f}: "
        f"{difference:+.1%}"
    )
    sys.exit(0 if abs(difference) < WITHIN else 1)


if __name__ == "__main__":
    main()
