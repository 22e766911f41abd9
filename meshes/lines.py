"""The edges of a boundary as lines: their order, and the smooth curve that they stand for.

A curve has shape (edges, 3, 2): the start, the end and the middle of a parabola for each edge.
"""

from collections import defaultdict

import numpy as np

from meshes.mesh import FloatArray, IntArray

CORNER = np.radians(25)  # a sharper turn between two edges is not part of a curve


def chains_of(edges: IntArray) -> list[IntArray]:
    """For each unbroken line, the numbers of its edges in turn. A loop starts anywhere."""
    starts, ends = edges[:, :2].T.tolist()
    leaving = defaultdict(list)
    for edge, start in enumerate(starts):
        leaving[start].append(edge)
    chains = []
    for node in [*sorted(set(starts).difference(ends)), *starts]:
        chain = []
        while leaving[node]:
            chain.append(leaving[node].pop())
            node = ends[chain[-1]]
        if chain:
            chains.append(np.array(chain))
    return chains


def nodes_along(edges: IntArray) -> IntArray:
    """The nodes of edges that follow one another. In a loop the last is the first again."""
    return np.append(np.column_stack([edges[:, :1], edges[:, 2:]]), edges[-1, 1])


def smooth_curve(points: FloatArray, edges: IntArray) -> FloatArray:
    """Quadratic edges as they are, and straight ones bent to follow their neighbours.

    An edge takes the smaller of the curvatures at its two ends. So an arc of facets becomes round,
    and a flat that runs into it stays flat.
    """
    if edges.shape[1] == 3:
        return points[edges]
    ends = points[edges]
    chords = ends[:, 1] - ends[:, 0]
    lengths, number = np.linalg.norm(chords, axis=1), np.arange(len(edges))
    leaving, arriving = np.full((2, len(points)), -1)
    leaving[edges[:, 0]] = arriving[edges[:, 1]] = number
    after, before = leaving[edges[:, 1]], arriving[edges[:, 0]]

    turn = turns(chords, chords[after])
    ahead = np.where((after >= 0) & (np.abs(turn) < CORNER), turn, np.nan)
    ahead = np.append(2 * ahead / (lengths + lengths[after]), np.nan)  # unknown past an end
    behind = np.append(ahead[before], np.nan)
    first = np.where(np.isnan(behind[:-1]), ahead[after], behind[:-1])
    second = np.where(np.isnan(ahead[:-1]), behind[before], ahead[:-1])
    curvature = np.where(
        first * second > 0, np.sign(first) * np.minimum(*np.abs([first, second])), 0
    )
    bow = np.tan(curvature * lengths / 4) / 2  # of a circular arc, over its chord
    middles = ends.mean(axis=1) + chords[:, ::-1] * [1, -1] * bow[:, None]
    return np.concatenate([ends, middles[:, None]], axis=1)


def turns(before: FloatArray, after: FloatArray) -> FloatArray:
    """The angle from each direction to the next, in radians and positive to the left."""
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    return np.arctan2(cross, np.sum(before * after, axis=-1))


def on_curve(curve: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The point at shares (edges, count) of the way along each edge, and its rate of change."""
    start, end, middle = curve.swapaxes(0, 1)[:, :, None]
    chord, bow, share = end - start, 4 * (middle - (start + end) / 2), shares[..., None]
    return start + share * (chord + (1 - share) * bow), chord + (1 - 2 * share) * bow


def outward(tangents: FloatArray) -> FloatArray:
    """The unit normals that point out of the material."""
    return tangents[..., ::-1] * [1, -1] / np.linalg.norm(tangents, axis=-1, keepdims=True)


def nearest_on(
    starts: FloatArray, ends: FloatArray, points: FloatArray
) -> tuple[IntArray, FloatArray]:
    """For each point, the nearest of some straight lines, and the share of the way along it.

    The share is below 0 or above 1 where the point lies beyond an end.
    """
    chords, offsets = ends - starts, points[:, None] - starts
    shares = np.einsum("plc,lc->pl", offsets, chords) / np.sum(chords**2, axis=1)
    offsets -= shares.clip(0, 1)[..., None] * chords
    nearest = np.einsum("plc,plc->pl", offsets, offsets).argmin(axis=1)
    return nearest, shares[np.arange(len(points)), nearest]
