"""Axes that follow a body's surface: x runs along it, and y out of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import FloatArray, IntArray
from meshes.cells import edge_codes
from meshes.lines import CORNER, chains_of, nearest_on, on_curve, outward, smooth_curve, turns

_BEYOND = 5  # a surface is followed past its contact for at most this many times the length of that


@dataclass(frozen=True, eq=False)
class Surface:
    """A smooth stretch of outline. Seen with its body below, x rises from left to right.

    Attributes:
        curve: The edges as they are, and `smooth` as the curve that they stand for.
        origin: How far along the edges x is zero. They run from right to left.
    """

    curve: FloatArray
    smooth: FloatArray
    origin: float = 0.0

    @cached_property
    def _lengths(self) -> FloatArray:
        return np.linalg.norm(self.curve[:, :2] - self.curve[:, 2:], axis=2).sum(axis=1)

    @cached_property
    def _starts(self) -> FloatArray:
        return np.cumsum(self._lengths) - self._lengths

    @property
    def extent(self) -> tuple[float, float]:
        """The x of its two ends."""
        return self.origin - float(self._lengths.sum()), self.origin

    def x_of(self, points: FloatArray) -> FloatArray:
        """Of the nearest place on the surface to each point."""
        halves = self.curve[:, [0, 2]].reshape(-1, 2), self.curve[:, [2, 1]].reshape(-1, 2)
        half, share = nearest_on(*halves, points)
        edge, along = half // 2, (half % 2 + share.clip(0, 1)) / 2
        return self.origin - self._starts[edge] - along * self._lengths[edge]

    def placed(self, local: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Points (x, y) in the model's axes, and the outward normal above each."""
        edge, share = self._edge_at(local[:, 0])
        normal = outward(on_curve(self.smooth[edge], share[:, None])[1][:, 0])
        return on_curve(self.curve[edge], share[:, None])[0][:, 0] + local[:, 1:] * normal, normal

    def element_size(self, x: FloatArray) -> FloatArray:
        """The length of the edge at each x."""
        return self._lengths[self._edge_at(x)[0]]

    def _edge_at(self, x: FloatArray) -> tuple[IntArray, FloatArray]:
        edge = (np.searchsorted(self._starts, self.origin - x) - 1).clip(0)
        return edge, ((self.origin - x - self._starts[edge]) / self._lengths[edge]).clip(0, 1)


def surface_round(points: FloatArray, outline: IntArray, edges: IntArray, middle: int) -> Surface:
    """The part of an outline that holds some edges, and goes on from them to the next corners.

    A smooth loop is cut opposite `edges[middle]`.
    """
    codes, anchor = edge_codes(outline), edge_codes(edges)[middle]
    chain = next(chain for chain in chains_of(outline) if anchor in codes[chain])
    loop = outline[chain]
    lengths = np.linalg.norm(points[loop[:, 1]] - points[loop[:, 0]], axis=1)
    reached = np.cumsum(lengths)
    opposite = (reached[codes[chain] == anchor][0] + reached[-1] / 2) % reached[-1]
    loop, lengths = (
        np.roll(each, -np.searchsorted(reached, opposite), 0) for each in (loop, lengths)
    )

    smooth = smooth_curve(points, loop)
    curve = smooth.copy()
    if loop.shape[1] == 2:
        curve[:, 2] = curve[:, :2].mean(axis=1)
    tangents = on_curve(curve, np.array([[0.0, 1.0]]))[1]
    corners = np.flatnonzero(np.abs(turns(tangents[:-1, 1], tangents[1:, 0])) >= CORNER) + 1
    first, last = np.flatnonzero(np.isin(edge_codes(loop), edge_codes(edges)))[[0, -1]]
    reached, room = np.cumsum(lengths), _BEYOND * lengths[first : last + 1].sum()
    start = corners[corners <= first].max(initial=np.searchsorted(reached, reached[first] - room))
    end = corners[corners > last].min(initial=np.searchsorted(reached, reached[last] + room) + 1)
    return Surface(curve[start:end], smooth[start:end])


def in_own_axes(stress: FloatArray, normal: FloatArray) -> FloatArray:
    """Stress of shape (points, steps, 4), turned so that y lies along each point's normal."""
    xx, yy, zz, xy = np.moveaxis(stress, -1, 0)
    sine, cosine = -normal[:, :1], normal[:, 1:]
    along = cosine**2 * xx + sine**2 * yy + 2 * sine * cosine * xy
    shear = sine * cosine * (yy - xx) + (cosine**2 - sine**2) * xy
    return np.stack([along, xx + yy - along, zz, shear], axis=-1)
