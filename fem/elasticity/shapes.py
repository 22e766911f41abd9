"""Shape functions of cells and edges, and Gauss's rules for integrating over them.

The reference coordinates s and t run from 0 to 1. The nodes of a cell are numbered like this, and a
linear cell has only the first four:

    3 - 6 - 2
    |       |      t
    7   8   5      |
    |       |      +-- s
    0 - 4 - 1

Source: Zienkiewicz, Taylor and Zhu (2005), The Finite Element Method: Its Basis and Fundamentals.
"""

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.errors import ModelError

# The s and t of each node of a cell.
_NODES = np.array(
    [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]
)

# The points and weights of Gauss's rules from -1 to 1, by the number of points. Those that
# every run needs are written out, because NumPy's polynomials are slow to import.
_GAUSS_RULES = {
    1: ([0.0], [2.0]),
    2: ([-(3**-0.5), 3**-0.5], [1.0, 1.0]),
    3: ([-(0.6**0.5), 0.0, 0.6**0.5], [5 / 9, 8 / 9, 5 / 9]),
}


def _linear(s: FloatArray) -> FloatArray:
    """Give Lagrange's polynomials for nodes at 0 and 1, on a new first axis."""
    return np.array([1 - s, s])


def _linear_slopes(s: FloatArray) -> FloatArray:
    return np.array([-np.ones_like(s), np.ones_like(s)])


def _quadratic(s: FloatArray) -> FloatArray:
    """Give Lagrange's polynomials for nodes at 0, 1/2 and 1, likewise."""
    return np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])


def _quadratic_slopes(s: FloatArray) -> FloatArray:
    return np.array([4 * s - 3, 4 - 8 * s, 4 * s - 1])


class CellShape:
    """A Lagrange quadrilateral, in which each function is 1 at its own node and 0 at the others.

    The function of node k, which is in column i and row j, is N_k(s, t) = f_i(s) g_j(t).

    Attributes:
        order: The degree of f and g, which is 1 or 2.
        nodes: The s and t of each node, with shape (nodes, 2).
    """

    def __init__(self, order: int) -> None:
        self.order = order
        self.nodes = _NODES[: (order + 1) ** 2]
        self._polynomials = _linear if order == 1 else _quadratic
        self._slopes = _linear_slopes if order == 1 else _quadratic_slopes
        self._column, self._row = (order * self.nodes.T).astype(np.intp)

    def values(self, reference: FloatArray) -> FloatArray:
        """Give the values (points, nodes) at rows of s and t."""
        along_both = self._polynomials(reference.T)  # with shape (order + 1, 2, points)
        return (along_both[self._column, 0] * along_both[self._row, 1]).T

    def evaluate(self, reference: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Give the values (points, nodes) and gradients (points, nodes, 2) at rows of s and t."""
        f, g = self._polynomials(reference.T).swapaxes(0, 1)
        df, dg = self._slopes(reference.T).swapaxes(0, 1)
        i = self._column
        j = self._row
        values = f[i] * g[j]
        gradients = np.array([df[i] * g[j], f[i] * dg[j]])
        return values.T, gradients.T


LINEAR = CellShape(1)
QUADRATIC = CellShape(2)


def shape_of(cells: IntArray) -> CellShape:
    """Give the kind of cell that has this many nodes."""
    for shape in (LINEAR, QUADRATIC):
        if cells.shape[1] == len(shape.nodes):
            return shape
    raise ModelError(f"Cells must have 4 or 9 nodes, not {cells.shape[1]}.")


def line_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Give Gauss's points and weights from 0 to 1, each with shape (count,)."""
    abscissae, weights = _GAUSS_RULES.get(count) or np.polynomial.legendre.leggauss(count)
    return (np.array(abscissae) + 1) / 2, np.array(weights) / 2


def gauss_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Give the points (points, 2) and weights of a cell's rule, with `count` along each side."""
    places, weights = line_rule(count)
    reference = np.array([(s, t) for s in places for t in places])
    return reference, np.outer(weights, weights).ravel()


def slopes_in(nodes: FloatArray, gradients: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Turn gradients along s and t into slopes along x and y, by the chain rule.

        [dN/dx, dN/dy] = [dN/ds, dN/dt] J^-1        J = [[dx/ds, dx/dt], [dy/ds, dy/dt]]

    The cells' `nodes` have shape (cells, nodes, 2), and the `gradients` (points, nodes, 2). The
    results are the slopes, with shape (cells, points, nodes, 2), and det J, with (cells, points).
    """
    jacobian = np.tensordot(nodes, gradients, axes=(1, 1))  # (cells, 2, points, 2)
    (dx_ds, dx_dt), (dy_ds, dy_dt) = jacobian.transpose(1, 3, 0, 2)
    determinant = dx_ds * dy_dt - dx_dt * dy_ds
    adjugate = np.stack([dy_dt, -dx_dt, -dy_ds, dx_ds], axis=-1)
    inverse = adjugate / determinant[..., None]
    return gradients @ inverse.reshape(*determinant.shape, 2, 2), determinant


# An edge lists its start, its end and then, if it has three nodes, its middle.
EDGE_NODES = np.array([0, 1, 0.5])

# Each node's share of the length of an edge of 2 or 3 nodes: the trapezium rule, and Simpson's.
EDGE_SHARES = {2: np.array([1, 1]) / 2, 3: np.array([1, 1, 4]) / 6}

# At each node of such an edge (row), the slope of each shape function (column).
EDGE_SLOPES = {
    2: np.array([[-1.0, 1.0], [-1.0, 1.0]]),
    3: np.array([[-3.0, -1.0, 4.0], [1.0, 3.0, -4.0], [-1.0, 1.0, 0.0]]),
}


def edge_values(nodes: int, places: FloatArray) -> FloatArray:
    """Give the shape functions of an edge of 2 or 3 nodes, along a new last axis."""
    if nodes == 2:
        start, end = _linear(places)
        return np.stack([start, end], axis=-1)
    start, middle, end = _quadratic(places)
    return np.stack([start, end, middle], axis=-1)


def edge_tangents(points: FloatArray, edges: IntArray) -> FloatArray:
    """Give dx/ds and dy/ds at each node of each edge, with shape (edges, nodes, 2)."""
    return EDGE_SLOPES[edges.shape[1]] @ points[edges]


def tributary_lengths(points: FloatArray, edges: IntArray) -> FloatArray:
    """Give the length of a boundary that belongs to each node of the mesh, with shape (nodes,)."""
    length_per_s = np.linalg.norm(edge_tangents(points, edges), axis=2)
    lengths = EDGE_SHARES[edges.shape[1]] * length_per_s
    return np.bincount(edges.ravel(), weights=lengths.ravel(), minlength=len(points)).astype(float)
