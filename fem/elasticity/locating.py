"""Finds the cell that holds a point, with a tolerance so that the surface counts as inside."""

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.shapes import shape_of

_TOLERANCE = 1e-8  # of a cell's size
_PAIRS_AT_ONCE = 2_000_000


class Locator:
    """Point search in one region."""

    def __init__(self, points: FloatArray, cells: IntArray) -> None:
        self._shape = shape_of(cells)
        self._nodes = points[cells]
        lower, upper = self._nodes.min(axis=1), self._nodes.max(axis=1)
        margin = 0.1 * (upper - lower)  # a curved side can bulge past its nodes
        self._lower, self._upper = lower - margin, upper + margin

    def locate(self, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each target's cell (-1 if outside the region) and its reference coordinates there."""
        cell, reference = np.full(len(targets), -1), np.zeros((len(targets), 2))
        batch = max(1, _PAIRS_AT_ONCE // len(self._nodes))
        for start in range(0, len(targets), batch):
            x, y = targets[start : start + batch].T[:, :, None]
            near = (self._lower[:, 0] <= x) & (x <= self._upper[:, 0])
            near &= (self._lower[:, 1] <= y) & (y <= self._upper[:, 1])
            target, candidate = np.nonzero(near)
            target += start
            found = self._invert(self._nodes[candidate], targets[target])
            inside = np.all(np.abs(found - 0.5) <= 0.5 + _TOLERANCE, axis=1)
            cell[target[inside]] = candidate[inside]
            reference[target[inside]] = np.clip(found[inside], 0, 1)
        return cell, reference

    def _invert(self, nodes: FloatArray, targets: FloatArray) -> FloatArray:
        """Newton's method on the map from reference to real coordinates."""
        offsets = nodes - targets[:, None]
        reference = np.full((len(targets), 2), 0.5)
        for _ in range(20):
            values, gradients = self._shape.evaluate(reference)
            miss = np.einsum("pn,pni->pi", values, offsets)
            jacobian = np.einsum("pni,pnj->pij", offsets, gradients)
            correction = np.linalg.solve(jacobian, miss[..., None])[..., 0]
            reference = np.clip(reference - correction, -0.25, 1.25)
            if np.all(np.abs(correction) < _TOLERANCE / 100):
                break
        return reference
