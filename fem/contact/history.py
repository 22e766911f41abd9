"""What happened on one interface."""

from dataclasses import dataclass, field, replace

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class InterfaceHistory:
    """Contact results of an interface, with shape (steps, nodes).

    The nodes are those of its finer surface that face the other. Seen with the first body below,
    they run from left to right, and shear and slip are positive when the second body drags the
    first to the left.

    Attributes:
        points: Where each node is, or what it faces, on the first surface. Shape (nodes, 2).
        length: The length of surface that each node stands for, so `pressure @ length` is a force.
        pressure: In MPa, positive in contact.
        shear: In MPa.
        gap: Clearance, in mm.
        slip: Tangential displacement of the second surface past the first, in mm. It changes
            wherever the node is not stuck, and so also where the surfaces are apart.
        closed: Whether the node is in contact.
        stuck: Whether it is in contact and did not slide as the step ended.
        mismatch: Dundurs' beta of the first body against the second. Zero if they are alike.
        opposite: The same as `points` on the second surface.
        piece: The unbroken line that each node is on, from 0.
    """

    points: FloatArray
    length: FloatArray
    pressure: FloatArray
    shear: FloatArray
    gap: FloatArray
    slip: FloatArray
    closed: BoolArray
    stuck: BoolArray
    mismatch: float = field(kw_only=True)
    opposite: FloatArray = field(kw_only=True)
    piece: IntArray = field(kw_only=True)

    def part(self, nodes: slice | IntArray) -> "InterfaceHistory":
        """The history of some of the nodes, such as those of one piece."""
        by_node = ("points", "length", "opposite", "piece")
        by_step = ("pressure", "shear", "gap", "slip", "closed", "stuck")
        return replace(
            self,
            **{name: getattr(self, name)[nodes] for name in by_node},
            **{name: getattr(self, name)[:, nodes] for name in by_step},
        )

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

        Pressure falls to zero like a square root, or a power near it if friction acts between
        unlike materials. Raised to the inverse power it is smooth, and can be extrapolated.
        """
        closed = np.flatnonzero(self.closed[step])
        if not len(closed):
            raise ValueError(f"The surfaces do not touch at step {step}.")
        spacing = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        position = np.concatenate([[0], np.cumsum(spacing)])
        ends = [
            self._edge(step, position, closed[::-1], outward=-1),
            self._edge(step, position, closed, outward=1),
        ]
        return np.column_stack([np.interp(ends, position, axis) for axis in self.points.T])

    def _edge(self, step: int, position: FloatArray, closed: IntArray, outward: int) -> float:
        """The edge beyond the last of the `closed` nodes."""
        last = closed[-1]
        if not 0 <= last + outward < len(position):
            return float(position[last])
        spacing = position[last + outward] - position[last]
        # On a finer mesh the fit takes more nodes but less of the contact, so noise and bias
        # both fall. The last node is left out: it depends on where the edge cuts its element.
        count = 2 * round(min(1.25 * len(closed) ** 0.5, 0.22 * len(closed)))
        fitted = closed[-1 - count : -1]
        pressure = np.maximum(self.pressure[step, fitted], 0)
        if count >= 4 and pressure[-3:].any():
            drag = outward * self.shear[step, fitted[-3:]].sum() / pressure[-3:].sum()
            power = 0.5 - np.arctan(self.mismatch * drag) / np.pi
            offset = (position[fitted] - position[last]) / spacing
            smooth = (pressure / pressure.max()) ** (1 / power)
            roots = np.roots(np.polyfit(offset, smooth, 2, w=np.sqrt(self.length[fitted])))
            near = roots.real[(roots.imag == 0) & (np.abs(roots.real - 0.5) < 1.5)]
            if len(near):
                return float(position[last] + spacing * near[0])
        return float(position[last] + spacing / 2)
