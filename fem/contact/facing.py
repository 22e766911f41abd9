"""Cuts one surface into segments, each of which looks across at one edge of another.

Surfaces are curves as in `meshes.lines`. A point looks along its own surface's normal.
"""

from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray, IntArray
from meshes.lines import on_curve, outward

_FACING = 0.5  # the cosine of the largest angle between two edges that face each other
_SLIVER = 1e-9  # of an edge
_NEWTON_STEPS = 6


@dataclass(frozen=True, eq=False)
class Segments:
    """Parts of a surface's edges.

    Attributes:
        edge: The edge that each is part of.
        facing: The edge of the other surface that it looks at.
        span: Where it starts and ends, as shares of its edge. Shape (segments, 2).
        gap: The clearance at its middle.
    """

    edge: IntArray
    facing: IntArray
    span: FloatArray
    gap: FloatArray


def segments_of(own: FloatArray, other: FloatArray) -> Segments:
    """Where one curve has several edges of the other in line, it sees the nearest."""
    chords = own[:, 1] - own[:, 0]
    facing_each_other = outward(chords) @ outward(other[:, 1] - other[:, 0]).T < -_FACING
    scale = chords / np.sum(chords**2, axis=1, keepdims=True)
    # Facing edges run in opposite directions, so the other's end comes first.
    first, last = (
        scale @ other[:, end].T - np.sum(scale * own[:, 0], 1)[:, None] for end in (1, 0)
    )
    edge, facing = np.nonzero(facing_each_other & (first < 1.5) & (last > -0.5))

    span = np.column_stack([first[edge, facing], last[edge, facing]]).clip(-1, 2)
    start, end, middle = own[edge].swapaxes(0, 1)
    bend = 4 * (start + end - 2 * middle)[:, None]
    for _ in range(_NEWTON_STEPS):
        points, tangents = on_curve(own[edge], span)
        offsets, squared = other[facing, 1::-1] - points, np.sum(tangents**2, axis=2)
        slope = np.maximum(squared - np.sum(offsets * bend, axis=2), squared / 4)
        span = np.clip(span + np.sum(offsets * tangents, axis=2) / slope, -1, 2)
    span = span.clip(0, 1)
    real = span[:, 1] - span[:, 0] > _SLIVER
    edge, facing, span = edge[real], facing[real], span[real]

    centre = span.mean(axis=1)
    gap = across(own[edge], other[facing], centre[:, None])[1][:, 0]
    hidden = np.zeros(len(edge), dtype=bool)
    for shift in range(1, np.bincount(edge).max(initial=0)):
        for one in (np.arange(len(edge)) + shift, np.arange(len(edge)) - shift):
            rival = one % len(edge)
            in_line = (edge[rival] == edge) & (span[rival, 0] < centre) & (centre < span[rival, 1])
            hidden |= in_line & (np.abs(gap[rival]) < np.abs(gap))
    return Segments(edge[~hidden], facing[~hidden], span[~hidden], gap[~hidden])


def across(own: FloatArray, other: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """From shares of each edge, the share of the facing edge that is seen, and the gap to it."""
    points, tangents = on_curve(own, shares)
    seen = np.full(shares.shape, 0.5)
    for _ in range(_NEWTON_STEPS):
        there, along = on_curve(other, seen)
        change = np.sum((there - points) * tangents, axis=2) / np.sum(along * tangents, axis=2)
        seen = np.clip(seen - change, -1, 2)
    gap = np.sum((on_curve(other, seen)[0] - points) * outward(tangents), axis=2)
    return seen, gap - _roundness(own, shares) - _roundness(other, seen)


def _roundness(curve: FloatArray, shares: FloatArray) -> FloatArray:
    """How far the circle through an edge's three nodes stands out from their parabola.

    It is tiny, but so are elastic displacements. Without it a close fit has a rippled pressure.
    """
    chord, squared = curve[:, 1] - curve[:, 0], (2 * shares.clip(0, 1) - 1) ** 2
    bow = np.sum((curve[:, 2] - curve[:, 0]) * outward(chord), axis=1)
    return (4 * bow**3 / np.sum(chord**2, axis=1))[:, None] * squared * (1 - squared)
