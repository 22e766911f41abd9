"""The edges of a boundary as lines: their order, and the smooth curve that they stand for.

A curve has shape (edges, 3, 2): the start, the end and the middle of a parabola for each edge.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from meshes.mesh import FloatArray, IntArray

CORNER = np.radians(25)  # a sharper turn between two edges is not part of a curve
SAMPLES = 200  # along a curve, to find its nearest point
_ZOOMS = 5  # each samples the part round the nearest point of the last


def chains_of(edges: IntArray) -> list[IntArray]:
    """Return for each unbroken line the numbers of its edges in turn. A loop starts anywhere.

    >>> [chain.tolist() for chain in chains_of(np.array([(1, 2), (7, 8), (0, 1)]))]
    [[2, 0], [1]]
    """
    starts, ends = edges[:, :2].T.tolist()
    leaving = defaultdict(list)  # the edges not yet taken, by the node that they start from
    for edge, start in enumerate(starts):
        leaving[start].append(edge)
    open_starts = sorted(set(starts).difference(ends))
    chains = []
    for node in [*open_starts, *starts]:  # what the open lines leave over is loops
        chain = []
        while leaving[node]:
            edge = leaving[node].pop()
            chain.append(edge)
            node = ends[edge]
        if chain:
            chains.append(np.array(chain))
    return chains


def nodes_along(edges: IntArray) -> IntArray:
    """Return the nodes of edges that follow one another. In a loop the last is the first again."""
    starts_and_middles = np.column_stack([edges[:, :1], edges[:, 2:]])
    return np.append(starts_and_middles, edges[-1, 1])


def smooth_curve(points: FloatArray, edges: IntArray) -> FloatArray:
    """Return the curve of some edges, with straight ones bent to follow their neighbours.

    Quadratic edges stay as they are. A straight edge of length l takes the smaller of the
    curvatures k at its two ends, or none if they differ in sign. So an arc of facets becomes round,
    and a flat that runs into it stays flat. The edge's middle moves by the rise of a circular arc:

        rise = l / 2 * tan(k * l / 4)
    """
    if edges.shape[1] == 3:
        return points[edges]
    ends = points[edges]
    chords = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(chords, axis=1)

    at_start, at_end = _end_curvatures(edges, chords, lengths, len(points))
    smaller = np.sign(at_start) * np.minimum(np.abs(at_start), np.abs(at_end))
    curvature = np.where(at_start * at_end > 0, smaller, 0)

    rise_over_length = np.tan(curvature * lengths / 4) / 2
    middles = ends.mean(axis=1) + _turned_right(chords) * rise_over_length[:, None]
    return np.concatenate([ends, middles[:, None]], axis=1)


def _end_curvatures(
    edges: IntArray, chords: FloatArray, lengths: FloatArray, node_count: int
) -> tuple[FloatArray, FloatArray]:
    """Estimate the curvature at the start and at the end of each straight edge, or give NaN.

    Where two edges meet, the curvature is the angle between them over their mean length.
    """
    leaving = np.full(node_count, -1)  # the edge that starts at each node, or -1
    arriving = np.full(node_count, -1)
    leaving[edges[:, 0]] = np.arange(len(edges))
    arriving[edges[:, 1]] = np.arange(len(edges))
    after = leaving[edges[:, 1]]
    before = arriving[edges[:, 0]]

    def of_neighbour(values: FloatArray, neighbour: IntArray) -> FloatArray:
        return np.where(neighbour >= 0, values[neighbour], np.nan)

    turn = turns(chords, chords[after])
    is_smooth = (after >= 0) & (np.abs(turn) < CORNER)
    at_end = np.where(is_smooth, 2 * turn / (lengths + lengths[after]), np.nan)
    at_start = of_neighbour(at_end, before)

    # A corner or the end of a line has no curvature. The nearest node off the edge stands in.
    return (
        np.where(np.isnan(at_start), of_neighbour(at_end, after), at_start),
        np.where(np.isnan(at_end), of_neighbour(at_start, before), at_end),
    )


def turns(before: FloatArray, after: FloatArray) -> FloatArray:
    """Return the angle from each direction to the next, in radians and positive to the left.

    The directions have the shape (..., 2), and need not be of unit length.
    """
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    dot = np.sum(before * after, axis=-1)
    return np.arctan2(cross, dot)


def on_curve(curve: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the points x and the tangents dx/ds at shares s of the way along each edge.

    The parabola through an edge's three nodes is:

        x(s) = start + s * chord + s * (1 - s) * bow,    bow = 4 * (middle - (start + end) / 2)

    `shares` has the shape (edges, count), and both results have the shape (edges, count, 2).
    """
    start = curve[:, None, 0]
    end = curve[:, None, 1]
    middle = curve[:, None, 2]
    chord = end - start
    bow = 4 * (middle - (start + end) / 2)
    s = shares[..., None]
    points = start + s * (chord + (1 - s) * bow)
    tangents = chord + (1 - 2 * s) * bow
    return points, tangents


def outward(tangents: FloatArray) -> FloatArray:
    """Return the unit normals, shape (..., 2), that point out of the material on the left."""
    return _turned_right(tangents) / np.linalg.norm(tangents, axis=-1, keepdims=True)


def _turned_right(vectors: FloatArray) -> FloatArray:
    """Turn vectors clockwise by a right angle, from (x, y) to (y, -x)."""
    return vectors[..., ::-1] * [1, -1]


def nearest_on(
    starts: FloatArray, ends: FloatArray, points: FloatArray
) -> tuple[IntArray, FloatArray]:
    """Find for each point the nearest of some straight lines, and the share of the way along it.

    The share is that of the foot of the perpendicular, so it is below 0 or above 1 where the point
    lies beyond an end:

        share = (point - start) . chord / (chord . chord)

    `starts` and `ends` have the shape (lines, 2), `points` (points, 2), and both results (points,).
    """
    chords = ends - starts
    offsets = points[:, None] - starts  # (points, lines, 2)
    shares = np.einsum("plc,lc->pl", offsets, chords) / np.sum(chords**2, axis=1)
    offsets -= shares.clip(0, 1)[..., None] * chords  # now from the nearest point of each line
    squared_distances = np.einsum("plc,plc->pl", offsets, offsets)
    nearest = squared_distances.argmin(axis=1)
    return nearest, shares[np.arange(len(points)), nearest]


def nearest_along(
    curve: Callable[[FloatArray], FloatArray],
    parameters: FloatArray,
    point: FloatArray,
    within: float = np.inf,
) -> tuple[float, float]:
    """Give the parameter at which a curve comes nearest to a point, and the distance.

    The search starts from the given `parameters`, and zooms in. If they are evenly spaced along the
    curve, it can give up early, with a rough answer, on a curve that does not come `within` reach.

    >>> parabola = lambda x: np.column_stack([x, x**2])
    >>> x, distance = nearest_along(parabola, np.linspace(0, 2, 5), np.array([0, 1.5]))
    >>> round(x, 6), round(distance**2, 6)
    (1.0, 1.25)
    """
    found = []
    for _ in range(_ZOOMS):
        places = curve(parameters)
        distances = np.linalg.norm(places - point, axis=1)
        best = int(distances.argmin())
        found.append((float(parameters[best]), float(distances[best])))
        if distances[best] - np.linalg.norm(places[1] - places[0]) > within:
            break  # no point between the samples can be near enough
        around = parameters[max(best - 1, 0) : best + 2]
        parameters = np.linspace(around[0], around[-1], SAMPLES)
    return min(found, key=lambda each: each[1])
