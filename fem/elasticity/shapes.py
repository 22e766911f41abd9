"""Shape functions of cells and edges. Reference coordinates run from 0 to 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem

from fem.arrays import FloatArray, IntArray
from fem.errors import ModelError


@dataclass(frozen=True)
class CellShape:
    """One kind of cell, as scikit-fem's element and mesh classes for it."""

    order: int
    element: Any
    mesh_class: Any

    @property
    def nodes(self) -> FloatArray:
        """Reference coordinates of the nodes, shape (nodes, 2)."""
        return np.asarray(self.element.doflocs, dtype=float)

    def evaluate(self, reference: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Values (points, nodes) and gradients (points, nodes, 2) at reference points."""
        pairs = [self.element.lbasis(reference.T, node) for node in range(len(self.nodes))]
        values = np.stack([value for value, _ in pairs], axis=1)
        return values, np.stack([gradient.T for _, gradient in pairs], axis=1)


LINEAR = CellShape(1, skfem.ElementQuad1(), skfem.MeshQuad1)
QUADRATIC = CellShape(2, skfem.ElementQuad2(), skfem.MeshQuad2)


def shape_of(cells: IntArray) -> CellShape:
    """The kind of cell that has this many nodes."""
    for shape in (LINEAR, QUADRATIC):
        if cells.shape[1] == len(shape.nodes):
            return shape
    raise ModelError(f"Cells must have 4 or 9 nodes, not {cells.shape[1]}.")


# For edges of 2 and 3 nodes (start, end, middle): each node's share of the length, by the
# trapezium rule and Simpson's, and at each node (row) the slope of each shape function (column).
EDGE_SHARES = {2: np.array([1, 1]) / 2, 3: np.array([1, 1, 4]) / 6}
EDGE_SLOPES = {
    2: np.array([[-1.0, 1.0], [-1.0, 1.0]]),
    3: np.array([[-3.0, -1.0, 4.0], [1.0, 3.0, -4.0], [-1.0, 1.0, 0.0]]),
}


def edge_tangents(points: FloatArray, edges: IntArray) -> FloatArray:
    """Derivative of position along each edge at each of its nodes, shape (edges, nodes, 2)."""
    return EDGE_SLOPES[edges.shape[1]] @ points[edges]


def tributary_lengths(points: FloatArray, edges: IntArray) -> FloatArray:
    """The length of a boundary that belongs to each node of the mesh."""
    shares = EDGE_SHARES[edges.shape[1]] * np.linalg.norm(edge_tangents(points, edges), axis=2)
    return np.bincount(edges.ravel(), shares.ravel(), len(points)).astype(float)
