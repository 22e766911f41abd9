"""Meshes a body as a bent grid of random elements."""

from collections.abc import Callable

import numpy as np

import meshes
from fem.arrays import FloatArray
from random_cases.draws import Draws

Bend = Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]

# The nodes of a grid's cell that make a quadrilateral, or two triangles on either diagonal.
_CUTS = {
    1: ([[0, 1, 2, 3]], [[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]),
    2: (
        [list(range(9))],
        [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]],
        [[0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 6, 8]],
    ),
}


def line(random: Draws, start: float, end: float, cells: int, growth: float = 1) -> FloatArray:
    """The rising ends of about so many uneven cells, which swell by `growth` from the start."""
    count = round(cells * random.uniform(0.75, 1.3))
    sizes = np.geomspace(1, growth, count) * random.uniform(0.8, 1.2, count)
    shares = np.append(0, sizes.cumsum()) / sizes.sum()
    return np.sort(start + (end - start) * shares)


def line_about_zero(random: Draws, reach: float, cells: int, growth: float) -> FloatArray:
    """The same from zero to `reach` each way. The two halves differ."""
    left = line(random, 0, -reach, cells, growth)
    return np.append(left[:-1], line(random, 0, reach, cells, growth))


def block(
    random: Draws, name: str, x: FloatArray, y: FloatArray, order: int, bend: Bend | None = None
) -> meshes.Mesh:
    """Mesh as `meshes.grid` does, with quadrilaterals, triangles or both, and bend the result.

    Nodes that come together are joined, so that a ring closes.
    """
    grid = meshes.grid(name, x, y, order=order)
    points = np.column_stack(bend(*grid.points.T)) if bend else grid.points
    together = np.abs(points[:, None] - points).max(axis=2) < 1e-9
    node = together.argmax(axis=1)
    is_ring = node[-1] != len(node) - 1
    seams = (f"{name}_left", f"{name}_right") if is_ring else ()
    sides = {side: node[edges] for side, edges in grid.boundaries.items() if side not in seams}

    cells = node[grid.regions[name]]
    cut_of_cell = random.choice(random.one_of([[0], [0], [1], [1, 2], [0, 1, 2]]), len(cells))
    elements = [
        cells[cut_of_cell == cut][:, nodes]
        for cut, pieces in enumerate(_CUTS[order])
        for nodes in pieces
    ]
    return meshes.from_cells(points, {name: elements}, sides)
