"""A rectangle of quadrilaterals."""

import numpy as np
from numpy.typing import ArrayLike

from meshes.mesh import FloatArray, IntArray, Mesh

# Where each node of a cell sits, in half cells from its lower left corner.
_CELL_NODES = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]


def grid(name: str, x: ArrayLike, y: ArrayLike, *, order: int = 2) -> Mesh:
    """Mesh a rectangle whose cells end at the rising coordinates `x` and `y`.

    `order` is 1 for 4-node cells and 2 for 9-node cells. The region is called `name`, and its sides
    `name` followed by `_left`, `_right`, `_bottom` and `_top`.

    >>> mesh = grid("block", [0, 1, 2], [0, 1], order=1)
    >>> mesh.regions["block"].shape, len(mesh.boundaries["block_top"])
    ((2, 4), 2)
    """
    if order not in (1, 2):
        raise ValueError(f"The element order must be 1 or 2, not {order}.")
    columns, rows = _node_line(x, order), _node_line(y, order)
    points = np.stack(np.meshgrid(columns, rows, indexing="ij"), axis=-1).reshape(-1, 2)
    node = np.arange(len(points)).reshape(len(columns), len(rows))

    lower_left = node[:-1:order, :-1:order].ravel()
    offsets = [(i * len(rows) + j) * order // 2 for i, j in _CELL_NODES[: (order + 1) ** 2]]
    sides = {"bottom": node[:, 0], "right": node[-1], "top": node[::-1, -1], "left": node[0, ::-1]}
    return Mesh(
        points,
        {name: lower_left[:, None] + np.array(offsets)},
        {f"{name}_{side}": _edges(chain, order) for side, chain in sides.items()},
    )


def _node_line(cell_ends: ArrayLike, order: int) -> FloatArray:
    ends = np.asarray(cell_ends, dtype=float)
    if ends.ndim != 1 or len(ends) < 2 or not (np.isfinite(ends).all() and min(np.diff(ends)) > 0):
        raise ValueError("A grid needs two or more finite, rising coordinates in each direction.")
    return np.interp(np.arange((len(ends) - 1) * order + 1) / order, np.arange(len(ends)), ends)


def _edges(chain: IntArray, order: int) -> IntArray:
    ends = [chain[:-1:order], chain[order::order]]
    return np.column_stack(ends if order == 1 else [*ends, chain[1::2]])
