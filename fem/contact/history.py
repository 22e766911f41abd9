"""What happened on one interface."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray
from fem.contact.records import column_bounds, weighted_sums

# These govern the search for an edge of contact. Offsets are in spacings of the nodes.
_FEWEST_FITTED = 4  # nodes
_NODES_FOR_POWER = 3
_HALF_WAY = 0.5  # from the last closed node to the first open one, which is taken if no fit serves
_FURTHEST_ROOT = 1.5  # from half way


@dataclass(frozen=True, eq=False)
class InterfaceHistory:
    """The contact results of an interface. Those that change have shape (steps, nodes).

    The nodes are those of its finer surface that face the other. Seen with the first body below,
    they run from left to right, and shear and slip are positive when the second body drags the
    first to the left.

    Attributes:
        points: Where each node is, or what it faces, on the first surface. Shape (nodes, 2).
        length: The length of surface that each node stands for, so `pressure @ length` is a force.
        pressure: The normal traction in MPa, positive in contact.
        shear: The tangential traction in MPa.
        gap: The clearance, in mm.
        slip: The tangential displacement of the second surface past the first, in mm. It changes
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
        """Give the history of some of the nodes, such as those of one piece."""
        by_node = ("points", "length", "opposite", "piece")
        by_step = ("pressure", "shear", "gap", "slip", "closed", "stuck")
        return replace(
            self,
            **{name: getattr(self, name)[nodes] for name in by_node},
            **{name: getattr(self, name)[:, nodes] for name in by_step},
        )

    @property
    def normal_force(self) -> FloatArray:
        """The normal force is the integral of the pressure, in N/mm, with shape (steps,)."""
        return weighted_sums(self.pressure, self.length)

    @property
    def tangential_force(self) -> FloatArray:
        """The tangential force is the integral of the shear, in N/mm, with shape (steps,)."""
        return weighted_sums(self.shear, self.length)

    @property
    def slip_amplitude(self) -> FloatArray:
        """A node's slip amplitude is half the range of its slip while in contact, in mm."""
        lowest, highest = self._slip_bounds
        return np.maximum(highest - lowest, 0) / 2

    @cached_property
    def _slip_bounds(self) -> FloatArray:
        return column_bounds(self.slip, where=self.closed)

    def edges(self, step: int = -1) -> FloatArray:
        """Give the two outermost points of contact at a step, as rows of x and y.

        They are found between the nodes. At a distance d from an edge the pressure goes as d^m:

            m = 1/2 - arctan(beta q / p) / pi

        Here beta is the `mismatch`, and q / p is the ratio of outward shear to pressure. So p^(1/m)
        is smooth, and a parabola through it is extrapolated to zero.

        Source: Johnson (1985), Contact Mechanics, for the power m. The extrapolation is our own.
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
        """Give the position along the surface of the edge beyond the last of the `closed` nodes."""
        last = closed[-1]
        first_open = last + outward
        if not 0 <= first_open < len(position):
            return float(position[last])
        spacing = position[first_open] - position[last]

        # The last node is left out of the fit: it depends on where the edge cuts its element.
        count = _nodes_to_fit(len(closed))
        fitted = closed[-1 - count : -1]
        offsets = (position[fitted] - position[last]) / spacing
        return float(position[last] + spacing * self._zero_of(step, fitted, offsets, outward))

    def _zero_of(self, step: int, fitted: IntArray, offsets: FloatArray, outward: int) -> float:
        """Give the offset at which the pressure vanishes, in spacings past the last closed node."""
        pressure = np.maximum(self.pressure[step, fitted], 0)
        shear = self.shear[step, fitted]
        outermost = slice(-_NODES_FOR_POWER, None)
        if len(fitted) < _FEWEST_FITTED or not pressure[outermost].any():
            return _HALF_WAY

        shear_per_pressure = outward * shear[outermost].sum() / pressure[outermost].sum()
        power = 0.5 - np.arctan(self.mismatch * shear_per_pressure) / np.pi
        smooth = (pressure / pressure.max()) ** (1 / power)
        parabola = np.polyfit(offsets, smooth, deg=2, w=np.sqrt(self.length[fitted]))
        roots = np.roots(parabola)
        real = roots.real[roots.imag == 0]
        near = real[np.abs(real - _HALF_WAY) < _FURTHEST_ROOT]
        return near[0] if len(near) else _HALF_WAY


def slip_bounds(history: InterfaceHistory) -> FloatArray:
    """Give each node's lowest and highest slip while in contact, with shape (2, nodes)."""
    return history._slip_bounds


def ends_touching(history: InterfaceHistory) -> BoolArray:
    """Say whether each node at the end of a line of the surface is ever in contact."""
    starts_a_piece = np.diff(history.piece, prepend=-1) != 0
    ends_a_piece = np.diff(history.piece, append=-1) != 0
    return np.asarray(history.closed[:, starts_a_piece | ends_a_piece].any(axis=0))


def _nodes_to_fit(closed: int) -> int:
    """Give an even number of nodes, out of this many in contact.

    On a finer mesh the fit takes more nodes but less of the contact, so noise and bias both fall.
    """
    growing_slowly = 1.25 * closed**0.5
    short_of_the_centre = 0.22 * closed
    return 2 * round(min(growing_slowly, short_of_the_centre))
