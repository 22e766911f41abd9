"""Finds the cell that holds a point, with a tolerance so that the surface counts as inside.

A cell's box, and then its sides, pick the candidates. Newton's method inverts each one's map
from the reference coordinates (s, t) to the position x:

    (s, t) <- (s, t) - J^-1 (x(s, t) - target)

A grid of rectangles, such as the rig's, needs no such search: its lines give the cell at once.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray
from fem.elasticity.shapes import CellShape, shape_of

OUTSIDE = -1  # in place of a cell's number

_TOLERANCE = 1e-3  # of a cell's size
_BULGE = 0.1  # of a cell's size: how far a curved side may reach past its nodes
_ROUND_OFF = 1e-9  # of a cell's size
_PAIRS_AT_ONCE = 2_000_000  # targets times cells
_NEWTON_STEPS = 20
_CONVERGED = 1e-11  # a change of s and t
_FURTHEST = (1, 1 - 1e-12)  # s and t. A triangle's map is singular at t = 1


class _Grid(NamedTuple):
    """A full grid of rectangles, in which s runs along x and t along y.

    Attributes:
        x: The lines between its columns.
        y: The lines between its rows.
        cell_at: The cell in each column and row.
        lower_left: That corner of each cell, with shape (cells, 2).
        extent: The width and height of each.
    """

    x: FloatArray
    y: FloatArray
    cell_at: IntArray
    lower_left: FloatArray
    extent: FloatArray

    def locate(self, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """Give the nearest cell of each target, and its s and t, which may lie beyond 0 to 1."""
        column = self.x.searchsorted(targets[:, 0])
        row = self.y.searchsorted(targets[:, 1])
        cell = self.cell_at[column, row]
        return cell, (targets - self.lower_left[cell]) / self.extent[cell]


def _grid_of(nodes: FloatArray, shape: CellShape) -> _Grid | None:
    """Find the grid that some cells make, if any. Their `nodes` have shape (cells, nodes, 2)."""
    lower_left = nodes[:, 0]
    extent = nodes[:, 2] - lower_left
    if_rectangles = lower_left[:, None] + shape.nodes * extent[:, None]
    if not np.all(np.abs(nodes - if_rectangles) < _ROUND_OFF * extent[:, None]):
        return None

    # The rectangles make a grid if each fills one place between its lines, and none is empty.
    x, column = np.unique(nodes[:, [0, 2], 0], return_inverse=True)
    y, row = np.unique(nodes[:, [0, 2], 1], return_inverse=True)
    spans_one_place = np.all(np.diff(column) == 1) and np.all(np.diff(row) == 1)
    if not spans_one_place or len(nodes) != (len(x) - 1) * (len(y) - 1):
        return None
    cell_at = np.full((len(x) - 1, len(y) - 1), OUTSIDE)
    cell_at[column[:, 0], row[:, 0]] = np.arange(len(nodes))
    if np.any(cell_at == OUTSIDE):
        return None
    return _Grid(x[1:-1], y[1:-1], cell_at, lower_left, extent)


class Locator:
    """Searches the cells of one region for points."""

    def __init__(self, points: FloatArray, cells: IntArray) -> None:
        self._shape = shape_of(cells)
        self._nodes = points[cells]
        lower = self._nodes.min(axis=1)
        upper = self._nodes.max(axis=1)
        extent = upper - lower
        self._sizes = extent.max(axis=1)
        self._lower = lower - _BULGE * extent
        self._upper = upper + _BULGE * extent
        self._grid = _grid_of(self._nodes, self._shape)

    def locate(self, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """Give the cell of each target (targets, 2), or OUTSIDE, and its s and t in that cell."""
        if self._grid is None:
            return self._search(targets)
        cell, reference = self._grid.locate(targets)
        is_within = np.abs(reference - 0.5) <= 0.5 + _ROUND_OFF
        if not is_within.all():
            others = ~is_within.all(axis=1)
            cell[others], reference[others] = self._search(targets[others])
        return cell, reference

    def _search(self, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """Do the same in any mesh, and for targets that may lie just outside it."""
        cell = np.full(len(targets), OUTSIDE)
        reference = np.zeros((len(targets), 2))
        nearby = self._cells_near(targets)
        batch = max(1, _PAIRS_AT_ONCE // max(len(nearby), 1))
        for start in range(0, len(targets), batch):
            target, candidate = self._candidates(targets[start : start + batch], nearby)
            target = target + start
            offsets = self._nodes[candidate] - targets[target, None]
            may_hold = _within_sides(offsets, _TOLERANCE * self._sizes[candidate])
            target, candidate, offsets = target[may_hold], candidate[may_hold], offsets[may_hold]
            found = self._invert(offsets)

            values = self._shape.values(found)
            miss = np.hypot(*np.einsum("pn,pni->ip", values, offsets))
            inside = np.flatnonzero(miss <= _TOLERANCE * self._sizes[candidate])

            # Where several cells hold a target, the one that misses it least is written last.
            best_last = inside[np.argsort(-miss[inside], kind="stable")]
            cell[target[best_last]] = candidate[best_last]
            reference[target[best_last]] = found[best_last]
        return cell, reference

    def _cells_near(self, targets: FloatArray) -> IntArray:
        """Give the cells whose boxes meet the box round all the targets."""
        least = np.fmin.reduce(targets, initial=np.inf)  # a NaN must not hide the other targets
        most = np.fmax.reduce(targets, initial=-np.inf)
        overlaps = (self._lower <= most) & (least <= self._upper)
        return np.flatnonzero(overlaps.all(axis=1))

    def _candidates(self, targets: FloatArray, cells: IntArray) -> tuple[IntArray, IntArray]:
        """Give each pair of a target and one of the cells whose box holds it."""
        x, y = targets.T[:, :, None]
        left, bottom = self._lower[cells].T
        right, top = self._upper[cells].T
        in_box = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
        target, column = np.nonzero(in_box)
        return target, cells[column]

    def _invert(self, offsets: FloatArray) -> FloatArray:
        """Give the s and t within each cell at which the offset from its target vanishes.

        The `offsets` are those of the cell's nodes, with shape (candidates, nodes, 2).
        """
        reference = np.full((len(offsets), 2), 0.5)
        moving = np.arange(len(offsets))
        for _ in range(_NEWTON_STEPS):
            before = reference[moving]
            values, gradients = self._shape.evaluate(before)
            x, y = (values[:, None] @ offsets[moving])[:, 0].T
            (dx_ds, dy_ds), (dx_dt, dy_dt) = (gradients.mT @ offsets[moving]).transpose(1, 2, 0)
            determinant = dx_ds * dy_dt - dx_dt * dy_ds
            determinant[determinant == 0] = 1
            s_step = (dy_dt * x - dx_dt * y) / determinant
            t_step = (dx_ds * y - dy_ds * x) / determinant

            after = np.clip(before - np.column_stack([s_step, t_step]), 0, _FURTHEST)
            reference[moving] = after
            moving = moving[np.abs(after - before).max(axis=1) >= _CONVERGED]
            if not len(moving):
                break
        return reference


def _within_sides(offsets: FloatArray, tolerance: FloatArray) -> BoolArray:
    """Say whether each target is on the inner side of all its cell's sides, or near enough.

    The `offsets` are from the target to the cell's nodes, with shape (candidates, nodes, 2).
    """
    starts = offsets[:, :4]
    ends = np.roll(starts, -1, axis=1)
    slack = 2 * tolerance[:, None]
    if offsets.shape[1] > 4:  # a curved side strays from its chord by no more than its middle does
        bows = np.linalg.norm(offsets[:, 4:8] - (starts + ends) / 2, axis=2)
        slack = slack + bows.max(axis=1, keepdims=True)
    twice_area = starts[..., 0] * ends[..., 1] - starts[..., 1] * ends[..., 0]
    return np.asarray((twice_area >= -slack * np.linalg.norm(ends - starts, axis=2)).all(axis=1))
