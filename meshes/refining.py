"""Cuts every cell of a mesh into smaller ones, and changes their order."""

from functools import cache

import numpy as np

from meshes.building import from_cells
from meshes.cells import centres_of, edge_codes, is_triangle, outline_of, sides_of
from meshes.lines import smooth_curve
from meshes.mesh import FloatArray, IntArray, Mesh

# Where the nodes of a cell sit, in half cells.
_SQUARE = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)])
_TRIANGLE = np.array([(0, 0), (2, 0), (0, 2), (1, 0), (1, 1), (0, 1)])


def refine(mesh: Mesh, parts: int, *, order: int | None = None) -> Mesh:
    """Cut each side into so many parts. `order` is 1 or 2, and by default stays as it is.

    New nodes lie on the curved sides of quadratic cells. On the outline of linear ones they lie on
    a smooth curve through the old nodes, so that an arc of facets becomes rounder.

    >>> from meshes import grid
    >>> refine(grid("block", [0, 1], [0, 1]), 3, order=1).regions["block"].shape
    (9, 4)
    """
    if parts < 1 or order not in (None, 1, 2):
        raise ValueError("Give one or more parts, and an order of 1 or 2.")
    orders = {name: 1 if cells.shape[1] == 4 else 2 for name, cells in mesh.regions.items()}
    if parts == 1 and set(orders.values()) <= {order or 1, order or 2}:
        return mesh
    lattice, regions = _Lattice(mesh, 2 * parts), {}
    for name, cells in mesh.regions.items():
        kinds = (True, cells[is_triangle(cells)]), (False, cells[~is_triangle(cells)])
        regions[name] = [lattice.cut(some, shrunk, order or orders[name]) for shrunk, some in kinds]
    boundaries = {}
    for name, edges in mesh.boundaries.items():
        ends = lattice.along(edges[:, :2])[:, ::2]
        boundaries[name] = np.column_stack([ends[:, :-1].ravel(), ends[:, 1:].ravel()])
    node_sets = {name: lattice.within(nodes) for name, nodes in mesh.node_sets.items()}
    return from_cells(lattice.points(), regions, boundaries, node_sets)


class _Lattice:
    """Numbers and places nodes at equal steps over every cell, once where cells share a side."""

    def __init__(self, mesh: Mesh, steps: int) -> None:
        self._old, self._steps = mesh.points, steps
        sides = [sides_of(cells) for cells in mesh.regions.values()]
        ends = np.sort(np.vstack([each[:, :2] for each in sides]), axis=1)
        self._codes, first = np.unique(edge_codes(ends), return_index=True)
        self._ends = ends[first]
        self._middles = mesh.points[self._ends].mean(axis=1)
        self._middle_nodes = self._ends[:, 0].copy()
        for edges in (each for each in sides if each.shape[1] == 3):
            self._middles[self._side(edges)] = mesh.points[edges[:, 2]]
            self._middle_nodes[self._side(edges)] = edges[:, 2]
        if linear := [cells for cells in mesh.regions.values() if cells.shape[1] == 4]:
            outline = outline_of(np.vstack(linear))
            self._middles[self._side(outline)] = smooth_curve(mesh.points, outline)[:, 2]
        self._count = len(mesh.points) + len(self._codes) * (steps - 1)
        self._placed: list[tuple[IntArray, FloatArray]] = []
        self._cut: list[tuple[IntArray, IntArray]] = []

    def along(self, ends: IntArray) -> IntArray:
        """The nodes from the start to the end of each side."""
        inner = np.arange(self._steps - 1)
        inner = np.where(ends[:, :1] < ends[:, 1:], inner, inner[::-1])
        first = len(self._old) + self._side(ends) * (self._steps - 1)
        return np.column_stack([ends[:, 0], first[:, None] + inner, ends[:, 1]])

    def cut(self, cells: IntArray, triangles: bool, order: int) -> IntArray:
        """The small cells of some that are all triangles, or all quadrilaterals."""
        size, steps = self._steps + 1, np.arange(self._steps + 1)
        nodes = self._count + np.arange(len(cells) * size**2).reshape(-1, size, size)
        self._count += nodes.size
        corners = cells[:, : 3 if triangles else 4]
        sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)
        back, zero, last = steps[::-1], 0 * steps, 0 * steps + self._steps
        between = [(back, steps)] if triangles else [(last, steps), (back, last)]
        for side, (i, j) in enumerate([(steps, zero), *between, (zero, back)]):
            nodes[:, i, j] = self.along(sides[:, side])

        middles = self._middles[self._side(sides.reshape(-1, 2))].reshape(*corners.shape, 2)
        shape = np.hstack([self._old[corners], middles])
        if not triangles:
            centres = centres_of(shape.reshape(-1, 2), np.arange(8 * len(cells)).reshape(-1, 8))
            shape = np.hstack([shape, centres[:, None]])
        inside, weights, small = _pattern(self._steps, triangles)
        listed = nodes.reshape(len(cells), size**2)
        self._placed.append((listed[:, inside], weights @ shape))
        self._cut.append((corners, listed[:, inside]))
        small = small if order == 2 else small[:, : corners.shape[1]]
        return listed[:, small].reshape(-1, small.shape[1])

    def within(self, old: IntArray) -> IntArray:
        """The nodes that stand for a set of old ones, with the sides and cells that those fill."""
        filled = np.isin(self._ends, old).all(axis=1) & np.isin(self._middle_nodes, old)
        lone = np.isin(self._middle_nodes, old) & ~np.isin(self._ends, old).any(axis=1)
        found = [
            old,
            self.along(self._ends[filled]),
            self.along(self._ends[lone])[:, self._steps // 2],
        ]
        found += [nodes[np.isin(corners, old).all(axis=1)] for corners, nodes in self._cut]
        return np.concatenate([each.ravel() for each in found])

    def points(self) -> FloatArray:
        """Of every number given out. Those that no cell uses are left at zero."""
        points = np.zeros((self._count, 2))
        for nodes, places in self._placed:
            points[nodes] = places
        return points

    def _side(self, edges: IntArray) -> IntArray:
        return np.searchsorted(self._codes, edge_codes(np.sort(edges[:, :2], axis=1)))


@cache
def _pattern(steps: int, triangles: bool) -> tuple[IntArray, FloatArray, IntArray]:
    """The lattice's points within a cell, its shape functions there, and its small cells."""
    i, j = np.divmod(np.arange((steps + 1) ** 2), steps + 1)
    inside = np.flatnonzero(i + j <= steps * (1 if triangles else 2))
    s, t = i[inside] / steps, j[inside] / steps
    origins = 2 * np.array(list(np.ndindex(steps // 2, steps // 2)))[:, None]
    if triangles:
        shares = np.array([1 - s - t, s, t])
        weights = np.vstack([shares * (2 * shares - 1), 4 * shares * np.roll(shares, -1, axis=0)])
        small = np.vstack([origins + _TRIANGLE, origins + 2 - _TRIANGLE])
        small = small[small.sum(axis=2).max(axis=1) <= steps]
    else:
        along, across = (
            np.array([(1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)]) for u in (s, t)
        )
        weights, small = along[_SQUARE[:, 0]] * across[_SQUARE[:, 1]], origins + _SQUARE
    return inside, weights.T, small[..., 0] * (steps + 1) + small[..., 1]
