"""Finds the cell that holds a point, with a tolerance so that the surface counts as inside."""

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.shapes import shape_of

_TOLERANCE = 1e-3  # of a cell's size
_PAIRS_AT_ONCE = 2_000_000


class Locator:
    """Point search in one region."""

    def __init__(self, points: FloatArray, cells: IntArray) -> None:
        self._shape = shape_of(cells)
        self._nodes = points[cells]
        lower, upper = self._nodes.min(axis=1), self._nodes.max(axis=1)
        self._sizes = np.max(upper - lower, axis=1)
        margin = 0.1 * (upper - lower)  # a curved side can bulge past its nodes
        self._lower, self._upper = lower - margin, upper + margin

    def locate(self, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each target's cell (-1 if outside the region) and its reference coordinates there."""
        cell, reference = np.full(len(targets), -1), np.zeros((len(targets), 2))
        least, most = targets.min(axis=0, initial=np.inf), targets.max(axis=0, initial=-np.inf)
        about = np.flatnonzero(np.all((self._lower <= most) & (least <= self._upper), axis=1))
        lower, upper = self._lower[about], self._upper[about]
        batch = max(1, _PAIRS_AT_ONCE // max(len(about), 1))
        for start in range(0, len(targets), batch):
            x, y = targets[start : start + batch].T[:, :, None]
            near = (lower[:, 0] <= x) & (x <= upper[:, 0]) & (lower[:, 1] <= y) & (y <= upper[:, 1])
            target, candidate = np.nonzero(near)
            target, candidate = target + start, about[candidate]
            offsets = self._nodes[candidate] - targets[target, None]
            found = self._invert(offsets)
            miss = np.einsum("pn,pni->pi", self._shape.evaluate(found)[0], offsets)
            inside = np.hypot(*miss.T) <= _TOLERANCE * self._sizes[candidate]
            furthest_first = np.argsort(-np.hypot(*miss[inside].T), kind="stable")
            kept = np.flatnonzero(inside)[furthest_first]
            cell[target[kept]], reference[target[kept]] = candidate[kept], found[kept]
        return cell, reference

    def _invert(self, offsets: FloatArray) -> FloatArray:
        """Newton's method on the map from reference coordinates to the offset from a target.

        It stays within the cell, and just short of the corner where a triangle's map is singular.
        """
        reference = np.full((len(offsets), 2), 0.5)
        for _ in range(20):
            values, gradients = self._shape.evaluate(reference)
            x, y = np.einsum("pn,pni->ip", values, offsets)
            (x_s, x_t), (y_s, y_t) = np.einsum("pni,pnj->ijp", offsets, gradients)
            determinant = x_s * y_t - x_t * y_s
            steps = np.column_stack([y_t * x - x_t * y, x_s * y - y_s * x])
            correction = steps / np.where(determinant, determinant, 1)[:, None]
            before, reference = reference, np.clip(reference - correction, 0, [1, 1 - 1e-12])
            if np.all(np.abs(reference - before) < 1e-11):
                break
        return reference
