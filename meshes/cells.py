"""The sides of cells, and the one layout in which triangles and quadrilaterals are both kept.

A quadrilateral whose third side has shrunk to a node is a triangle. With four nodes it is exactly
the constant-strain triangle. With nine it is the six-node triangle and one more function, which is
zero on its sides. So a solver of quadrilaterals needs no second kind of element.
"""

import numpy as np
from numpy.typing import NDArray

from meshes.mesh import FloatArray, IntArray

_SIDES = np.array([(0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7)])
_AS_QUADRILATERAL = {3: [0, 1, 2, 2], 6: [0, 1, 2, 2, 3, 4, 2, 5]}
_AS_TRIANGLE = {4: [0, 1, 2], 9: [0, 1, 2, 4, 5, 7]}


def is_triangle(cells: IntArray) -> NDArray[np.bool_]:
    """Of each of a region's cells."""
    return cells[:, 2] == cells[:, 3]


def as_quadrilaterals(cells: IntArray) -> IntArray:
    """Cells of 3 or 6 nodes as those of 4 or 8. Others are left as they are."""
    return cells[:, _AS_QUADRILATERAL.get(cells.shape[1], slice(None))]


def as_triangles(cells: IntArray) -> IntArray:
    """A region's triangles, with 3 or 6 nodes."""
    return cells[is_triangle(cells)][:, _AS_TRIANGLE[cells.shape[1]]]


def centres_of(points: FloatArray, cells: IntArray) -> FloatArray:
    """Where the ninth node of cells of eight goes, so that their shape stays the same."""
    return points[cells[:, 4:8]].sum(axis=1) / 2 - points[cells[:, :4]].sum(axis=1) / 4


def sides_of(cells: IntArray) -> IntArray:
    """Every side of every cell, as an edge that runs with the cell on its left."""
    sides = cells[:, _SIDES[:, : 2 if cells.shape[1] == 4 else 3]]
    return sides[sides[..., 0] != sides[..., 1]]


def edge_codes(edges: IntArray) -> IntArray:
    """A number for each edge, which depends on its two ends and their order."""
    return edges[:, 0].astype(np.int64) * 2**31 + edges[:, 1]


def outline_of(cells: IntArray) -> IntArray:
    """The sides that no two of the cells share."""
    sides = sides_of(cells)
    return sides[~np.isin(edge_codes(sides), edge_codes(sides[:, 1::-1]), assume_unique=True)]
