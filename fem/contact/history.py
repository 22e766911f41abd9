"""What happened on one interface."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class InterfaceHistory:
    """Contact results on the first surface of an interface, with shape (steps, nodes).

    Seen with the first body below, nodes run from left to right, and shear and slip are positive
    when the second body drags the first to the left.

    Attributes:
        points: Node coordinates, shape (nodes, 2).
        length: The length of surface that each node stands for, so `pressure @ length` is a force.
        pressure: In MPa, positive in contact.
        shear: In MPa.
        gap: Clearance, in mm.
        slip: Tangential displacement of the second surface past the first, in mm. It changes
            wherever the node is not stuck, and so also where the surfaces are apart.
        closed: Whether the node is in contact.
        stuck: Whether it is in contact and did not slide as the step ended.
    """

    points: FloatArray
    length: FloatArray
    pressure: FloatArray
    shear: FloatArray
    gap: FloatArray
    slip: FloatArray
    closed: BoolArray
    stuck: BoolArray

    @property
    def normal_force(self) -> FloatArray:
        """Integral of the pressure at each step, in N/mm."""
        return self.pressure @ self.length

    @property
    def tangential_force(self) -> FloatArray:
        """Integral of the shear at each step, in N/mm."""
        return self.shear @ self.length

    @property
    def slip_amplitude(self) -> FloatArray:
        """Half the range of each node's slip, over the steps at which it is in contact."""
        highest = self.slip.max(axis=0, where=self.closed, initial=-np.inf)
        lowest = self.slip.min(axis=0, where=self.closed, initial=np.inf)
        return np.maximum(highest - lowest, 0) / 2

    def edges(self, step: int = -1) -> FloatArray:
        """The two outermost points of contact at a step, shape (2, 2), found between the nodes.

        Pressure falls to zero like a square root, so its square is smooth and can be extrapolated.
        """
        closed = np.flatnonzero(self.closed[step])
        if not len(closed):
            raise ValueError(f"The surfaces do not touch at step {step}.")
        spacing = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        position = np.concatenate([[0], np.cumsum(spacing)])
        pressure = self.pressure[step]
        ends = [
            -_last_contact(-position[::-1], pressure[::-1], len(position) - 1 - closed[::-1]),
            _last_contact(position, pressure, closed),
        ]
        return np.column_stack([np.interp(ends, position, axis) for axis in self.points.T])


def _last_contact(position: FloatArray, pressure: FloatArray, closed: np.ndarray) -> float:
    """Where a parabola through the squared pressure reaches zero, near the last closed node."""
    last = closed[-1]
    if last == len(position) - 1:
        return float(position[last])
    spacing = position[last + 1] - position[last]
    # The last two nodes are left out: their forces depend on where the edge falls in its element.
    fitted = closed[-2 - max(6, len(closed) // 5) : -2]
    if len(closed) >= 8:
        offset = (position[fitted] - position[last]) / spacing
        roots = np.roots(np.polyfit(offset, pressure[fitted] ** 2, 2))
        near = roots.real[(roots.imag == 0) & (np.abs(roots.real - 0.5) < 1.5)]
        if len(near):
            return float(position[last] + spacing * near[0])
    return float(position[last] + spacing / 2)
