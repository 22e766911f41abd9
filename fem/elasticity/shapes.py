"""Shape functions of cells and edges. Reference coordinates run from 0 to 1."""

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.errors import ModelError

_NODES = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]) / 2
_GAUSS_RULES = {
    1: ([0.0], [2.0]),
    2: ([-(3**-0.5), 3**-0.5], [1.0, 1.0]),
    3: ([-(0.6**0.5), 0.0, 0.6**0.5], [5 / 9, 8 / 9, 5 / 9]),
}


class CellShape:
    """A Lagrange quadrilateral: each function is 1 at its own node and 0 at the others."""

    def __init__(self, order: int) -> None:
        self.order, self.nodes = order, _NODES[: (order + 1) ** 2]
        # A function is the sum of terms x^i y^j. These are the powers, and those of the slopes.
        powers = np.array(list(np.ndindex(order + 1, order + 1)))
        self._powers = np.maximum(powers - np.array([(0, 0), (1, 0), (0, 1)])[:, None], 0)
        coefficients = np.linalg.inv(self._terms(self.nodes)[0]).round()
        self._coefficients = np.array([np.ones(len(powers)), *powers.T])[..., None] * coefficients

    def evaluate(self, reference: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Values (points, nodes) and gradients (points, nodes, 2) at reference points."""
        both = self._terms(reference) @ self._coefficients
        return both[0], both[1:].transpose(1, 2, 0)

    def _terms(self, reference: FloatArray) -> FloatArray:
        x, y = reference.T[..., None] ** np.arange(self.order + 1)
        return (x[:, self._powers[..., 0]] * y[:, self._powers[..., 1]]).transpose(1, 0, 2)


LINEAR, QUADRATIC = CellShape(1), CellShape(2)


def line_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Gauss's points and weights from 0 to 1."""
    abscissae, weights = _GAUSS_RULES[count]
    return (np.array(abscissae) + 1) / 2, np.array(weights) / 2


def gauss_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """The reference points and weights of the rule with `count` points along each side."""
    places, weights = line_rule(count)
    return np.array([(x, y) for x in places for y in places]), np.outer(weights, weights).ravel()


def slopes_in(nodes: FloatArray, gradients: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Turn reference gradients into real ones, in cells whose nodes are at (cells, nodes, 2).

    Gives the slopes, shape (cells, points, nodes, 2), and the Jacobian's determinant at each point.
    """
    (x_s, x_t), (y_s, y_t) = np.einsum("cni,pnj->ijcp", nodes, gradients, optimize=True)
    determinant = x_s * y_t - x_t * y_s
    inverse = np.stack([y_t, -x_t, -y_s, x_s], axis=-1) / determinant[..., None]
    return gradients @ inverse.reshape(*determinant.shape, 2, 2), determinant


def shape_of(cells: IntArray) -> CellShape:
    """The kind of cell that has this many nodes."""
    for shape in (LINEAR, QUADRATIC):
        if cells.shape[1] == len(shape.nodes):
            return shape
    raise ModelError(f"Cells must have 4 or 9 nodes, not {cells.shape[1]}.")


# For edges of 2 and 3 nodes (start, end, middle): each node's share of the length, by the
# trapezium rule and Simpson's, and at each node (row) the slope of each shape function (column).
EDGE_NODES = np.array([0, 1, 0.5])
EDGE_SHARES = {2: np.array([1, 1]) / 2, 3: np.array([1, 1, 4]) / 6}
EDGE_SLOPES = {
    2: np.array([[-1.0, 1.0], [-1.0, 1.0]]),
    3: np.array([[-3.0, -1.0, 4.0], [1.0, 3.0, -4.0], [-1.0, 1.0, 0.0]]),
}


def edge_values(nodes: int, places: FloatArray) -> FloatArray:
    """The shape functions of an edge of 2 or 3 nodes, along a new last axis."""
    start, end = 1 - places, places
    if nodes == 2:
        return np.stack([start, end], axis=-1)
    return np.stack([start * (start - end), end * (end - start), 4 * start * end], axis=-1)


def edge_tangents(points: FloatArray, edges: IntArray) -> FloatArray:
    """Derivative of position along each edge at each of its nodes, shape (edges, nodes, 2)."""
    return EDGE_SLOPES[edges.shape[1]] @ points[edges]


def tributary_lengths(points: FloatArray, edges: IntArray) -> FloatArray:
    """The length of a boundary that belongs to each node of the mesh."""
    shares = EDGE_SHARES[edges.shape[1]] * np.linalg.norm(edge_tangents(points, edges), axis=2)
    return np.bincount(edges.ravel(), shares.ravel(), len(points)).astype(float)
