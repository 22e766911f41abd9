"""The longest chord of a path, and the axes that the path itself sets.

A life must not depend on the axes in which the stress was written. So nothing here looks at one
component of a path, but only at the distances between its steps, which no rotation changes.

A path has shape (steps, components), and repeats.
"""

import numpy as np

from fatigue.history import FloatArray, IntArray

ROUND_OFF = 1e-9  # as a share of the longest chord
_MOST_CLIMBS = 6
_MOST_RIVALS = 100  # steps that are compared in pairs

Ends = tuple[int, int]  # the steps at which a cycle starts and turns back


def largest_cycle(path: FloatArray) -> Ends:
    """Find the two steps that are furthest apart. Of equal pairs, the earliest is taken.

    A long chord is found first. Any longer one has an end outside the sphere on that chord, which
    leaves few steps to compare (Malandain and Boissonnat, 2002, "Computing the diameter of a point
    set"). If very many are left, as on a circle, only those furthest out are compared.

    >>> largest_cycle(np.array([[0.0, 0], [4, 0], [2, 3], [2, -3]]))
    (2, 3)
    """
    points = path - path[0]
    squares = np.einsum("sc,sc->s", points, points)

    def squared_distances(point: FloatArray) -> FloatArray:
        return squares - points @ (2 * point) + point @ point

    start = 0
    turn = int(squares.argmax())
    for _ in range(_MOST_CLIMBS):
        furthest = int(squared_distances(points[turn]).argmax())
        if furthest == start:
            break
        start, turn = turn, furthest

    length = (1 - ROUND_OFF) * np.linalg.norm(points[turn] - points[start])
    radii = np.sqrt(np.abs(squared_distances((points[start] + points[turn]) / 2)))
    outside = np.append(_furthest_out(radii, length / 2), start)
    opposite = squared_distances(points[radii.argmax()]).argmax()  # to the outermost step
    partners = np.append(_furthest_out(radii, length - radii.max()), [turn, opposite])
    apart = squares[outside, None] + squares[partners] - 2 * points[outside] @ points[partners].T
    rows, columns = np.nonzero(apart >= (1 - 2 * ROUND_OFF) * apart.max())
    starts = np.minimum(outside[rows], partners[columns])
    turns = np.maximum(outside[rows], partners[columns])
    return int(starts.min()), int(turns[starts == starts.min()].min())


def _furthest_out(radii: FloatArray, least: float) -> IntArray:
    """Give the steps whose radius is at least this, or only the outermost if they are many."""
    steps = np.flatnonzero(radii >= least)
    if len(steps) <= _MOST_RIVALS:
        return steps
    return steps[np.argpartition(-radii[steps], _MOST_RIVALS)[:_MOST_RIVALS]]


def along_own_axes(path: FloatArray) -> FloatArray:
    """Resolve a path along axes of its own, shape (axes, steps).

    The first axis is the longest chord. The second is the longest chord of the path as seen along
    the first, and so on, for as long as anything is left of the path.

    >>> along_own_axes(np.array([[0.0, 0, 0], [3, 4, 0], [0, 0, 2], [-3, -4, 0]])).round(6) + 0
    array([[ 0., -5.,  0.,  5.],
           [ 0.,  0.,  2.,  0.]])
    """
    resolved = []
    left = path
    longest = 0.0
    while left.shape[1]:
        start, turn = largest_cycle(left)
        chord = left[turn] - left[start]
        length = float(np.linalg.norm(chord))
        longest = max(longest, length)
        if length <= ROUND_OFF * longest:
            break
        resolved.append(left @ (chord / length))
        across = np.linalg.svd(chord[None])[2][1:]
        left = (across @ left.T).T
    return np.reshape(resolved, (len(resolved), len(path)))
