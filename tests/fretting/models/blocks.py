"""A block on a base, as a mesh file and a case."""

import numpy as np

import fretting
import meshes
from meshes.cells import as_triangles, is_triangle
from tests.meshing import block


def write_deck(path, mesh):
    """As an Abaqus deck, whose node sets stand for the boundaries."""
    lines = ["*NODE", *(f"{n}, {x!r}, {y!r}" for n, (x, y) in enumerate(mesh.points.tolist(), 1))]
    number = 0
    for name, cells in mesh.regions.items():
        for some in (as_triangles(cells), cells[~is_triangle(cells), :8]):
            lines += [f"*ELEMENT, TYPE=CPE{some.shape[1]}, ELSET={name}"] * bool(len(some))
            for nodes in (some + 1).tolist():
                lines.append(", ".join(map(str, [number := number + 1, *nodes])))
    for name, edges in mesh.boundaries.items():
        lines += [f"*NSET, NSET={name}", *map(str, np.unique(edges) + 1)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def block_on_base(folder, *, angle=0.0, scale=1.0, lift=0.0, base=(-4, 14), cells=(50, 23)):
    """A block of 10 x 3 on a wider base, turned about the origin. Gives the case's tables."""
    turn = scale * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    depths = np.linspace(0, 1, 7) ** 2
    mesh = meshes.combine(
        block("base", np.linspace(*base, cells[0]), -5 * depths[::-1], (6, 8)),
        block("block", np.linspace(0, 10, cells[1]), lift + 3 * depths, (8,)),
    )
    path = write_deck(
        folder / "block.inp", meshes.Mesh(mesh.points @ turn, mesh.regions, mesh.boundaries)
    )
    return {
        "model": {
            "mesh": path,
            "body": [
                {"region": "block", "material": "steel"},
                {"region": "base", "material": "CI40054"},
            ],
            "support": [{"boundary": "base_bottom", "ux": 0, "uy": 0}],
            "load": [
                {"boundary": "block_top", "pressure": 150},
                {"boundary": "block_left", "pressure": {"mean": 100, "amplitude": 100}},
            ],
            "interface": [{"surfaces": ["block_bottom", "base_top"], "friction": 0.6}],
        },
        "solver": {"steps_per_cycle": 8},
    }


def run(tables, changes=None, **options):
    return fretting.run(fretting.load_case(tables, changes), **options)
