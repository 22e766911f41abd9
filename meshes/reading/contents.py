"""What every reader finds in its file, before the regions are chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from meshes.mesh import FloatArray, IntArray, MeshError

IS_3D = "Only plane meshes can be solved. Mesh a section in the x-y plane."
OTHER_ORDER = "Mesh with triangles or quadrilaterals of order 1 or 2."

Sets = dict[str, list[IntArray]]


@dataclass
class Contents:
    """Nodes and cells are counted from zero, the cells through one block after another.

    Attributes:
        points: Rows of x, y and perhaps z.
        blocks: Arrays of plane cells. All the cells of one run the same way round.
        element_sets: The cells of each name, in pieces. Sets may overlap.
        boundaries: The two ends of each edge, in pieces.
        node_sets: The nodes of each name, in pieces.
        short_names: For the full name of a part's set, the name that it has within the part.
        minor: Element sets that a program named, not its user.
        likely_bodies: Lists of element sets to try first, if the caller names no regions.
    """

    points: FloatArray
    blocks: list[IntArray] = field(default_factory=list)
    element_sets: Sets = field(default_factory=dict)
    boundaries: Sets = field(default_factory=dict)
    node_sets: Sets = field(default_factory=dict)
    short_names: dict[str, str] = field(default_factory=dict)
    minor: set[str] = field(default_factory=set)
    likely_bodies: list[list[str]] = field(default_factory=list)
    cell_count: int = 0

    def add(self, dimension: int, cells: IntArray, rows_of: Mapping[str, IntArray]) -> None:
        """Add points, lines or plane cells, with the rows that belong to each name."""
        for name, rows in rows_of.items():
            if not len(rows):
                continue
            if dimension == 0:
                self.node_sets.setdefault(name, []).append(cells[rows, 0])
            elif dimension == 1:
                self.boundaries.setdefault(name, []).append(cells[rows, :2])
            else:
                self.element_sets.setdefault(name, []).append(self.cell_count + rows)
        if dimension == 2 and len(cells):
            self.blocks.append(cells)
            self.cell_count += len(cells)


class Labels:
    """Finds nodes or elements by the numbers that a file gives them, which may have gaps."""

    def __init__(self, labels: IntArray) -> None:
        self._order = np.argsort(labels, kind="stable")
        self._sorted = labels[self._order]

    def repeated(self) -> IntArray:
        """The places of labels that were given before."""
        return self._order[1:][np.diff(self._sorted) == 0]

    def find(self, labels: IntArray) -> IntArray:
        """The place of each label, or -1."""
        if not len(self._sorted):
            return np.full(labels.shape, -1)
        at = np.searchsorted(self._sorted, labels).clip(max=len(self._sorted) - 1)
        return np.where(self._sorted[at] == labels, self._order[at], -1)


def union(pieces: Sequence[IntArray]) -> IntArray:
    """The distinct values in order. Sorting is many times faster than `np.unique`, which hashes."""
    values = np.sort(np.concatenate(pieces))
    return values[np.diff(values, prepend=values[:1] - 1) != 0]


def rows_by_value(values: IntArray) -> dict[int, IntArray]:
    """Where each value stands."""
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts)[1:], strict=True))


def plane_points(contents: Contents) -> FloatArray:
    """The x and y of the nodes, if all the cells have the same z."""
    points, used = contents.points, np.zeros(len(contents.points), dtype=bool)
    for cells in contents.blocks:
        if cells.min() < 0 or cells.max() >= len(points):
            raise MeshError("an element uses a node that the file does not have. Export it again.")
        used[cells] = True
    if not (np.abs(points) < 1e30).all():
        raise MeshError("a node's coordinate is not a finite number. Export the mesh again.")
    spans, heights = np.ptp(points[used], axis=0), points[used, 2:]
    if heights.size and spans[2] > 1e-6 * spans[:2].max():
        raise MeshError(f"its z runs from {heights.min():.6g} to {heights.max():.6g}. {IS_3D}")
    return points[:, :2]
