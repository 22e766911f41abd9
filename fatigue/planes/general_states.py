"""The search for any 3D history: Newton's method on rotations.

A frame is three orthonormal rows: the plane's normal n, the shear direction q, and b = n x q. With
C the covariance of the stress and d = resolver(n, q), the search maximises

    variance = d' C d

over all turns of the frame. It climbs from the best frame of a survey, and `summits.py` can nearly
always prove that it has reached the highest summit. Where it cannot, as when planes tie, the search
climbs from many starts. This way of searching is the package's own.
"""

from functools import cache

import numpy as np

from fatigue.history import BoolArray, FloatArray, resolver
from fatigue.planes.summits import covariance_in, derivatives, is_proven_highest
from fatigue.planes.ties import most_opened

_SURVEYED = 1000
_MARGIN_IN_TIES = 300  # a proof with this margin leaves no tie beyond 3 degrees from the summit
_STARTS = 24
_STARTS_ON_A_FAMILY = 96

# The climb. Turns are in radians.
_MOST_ITERATIONS = 60
_LONGEST_TURN = 0.4
_SETTLED_TURN = 1e-6
_ROUND_OFF = 1e-14  # a variance that falls by less than this share has not fallen
_LEAST_CURVATURE = 1e-12  # keeps a step finite where the variance is level

# The walk along a family tries no turn, and a turn either way about each axis, at shrinking radii.
_NUDGES = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
_NUDGE_RADII = 0.4 * 0.6 ** np.arange(16)

# The matrix of the cross product with each axis, in a row.
_CROSS_PRODUCTS = np.cross(np.eye(3)[:, None], np.eye(3)).reshape(3, 9)


def search_general_states(covariance: FloatArray, stress: FloatArray, tie: float) -> FloatArray:
    """Find the plane of the largest variance of shear for each history, shape (points, 2, 3).

    Args:
        covariance: Shape (points, 6, 6), scaled to be of order one.
        stress: Shape (points, steps, 6). It decides between planes that tie.
        tie: Variances that differ by less than this share count as equal.
    """
    surveyed, weights = _survey()
    best = (covariance.reshape(-1, 36) @ weights).argmax(axis=1)
    frames, _, _ = _climb(covariance, surveyed[best, None], tie)
    planes, _ = most_opened(stress, frames[:, :, :2], np.ones((len(stress), 1), dtype=bool))
    doubtful = ~is_proven_highest(covariance_in(frames[:, 0], covariance), _MARGIN_IN_TIES * tie)
    if doubtful.any():
        planes[doubtful] = _search_from_many_starts(covariance[doubtful], stress[doubtful], tie)
    return planes


@cache
def _survey() -> tuple[FloatArray, FloatArray]:
    """Scattered frames, and the weights (36, frames) on a covariance that give their variances."""
    frames = spread_frames(_SURVEYED, 1)[0]
    shear = resolver(frames[:, 0], frames[:, 1]).T
    return frames, (shear[:, None] * shear).reshape(36, -1)


def _search_from_many_starts(covariance: FloatArray, stress: FloatArray, tie: float) -> FloatArray:
    """Climb to every summit, and of the highest take the one that opens most."""
    frames, variance, on_ridge = _climb(covariance, spread_frames(_STARTS, len(stress)), tie)
    tied = variance >= (1 - tie) * variance.max(axis=1, keepdims=True)
    planes, _ = most_opened(stress, frames[:, :, :2], tied)
    family = np.any(tied & on_ridge, axis=1)
    if family.any():
        planes[family] = _search_family(covariance[family], stress[family], planes[family], tie)
    return planes


def _search_family(
    covariance: FloatArray, stress: FloatArray, known: FloatArray, tie: float
) -> FloatArray:
    """Where a whole family of planes ties, walk along it to the one that opens most.

    `known` is the best plane so far, and has the result's shape (points, 2, 3).
    """
    scattered = spread_frames(_STARTS_ON_A_FAMILY, len(stress))
    starts = np.concatenate([_frames(known), scattered], axis=1)
    frames, variance, _ = _climb(covariance, starts, tie)
    enough = (1 - tie) * variance.max(axis=1, keepdims=True)
    planes, _ = most_opened(stress, frames[:, :, :2], variance >= enough)
    for radius in _NUDGE_RADII:
        # Nudge the best plane each way, and let each copy climb back on to the family.
        nudged = turned(_frames(planes), radius * _NUDGES)
        frames, variance, _ = _climb(covariance, nudged, tie)
        tied = variance >= enough
        tied[:, 0] = True  # the plane that was not nudged stays a candidate
        planes, _ = most_opened(stress, frames[:, :, :2], tied)
    return planes


def _climb(
    covariance: FloatArray, starts: FloatArray, tie: float
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Take frames (points, starts, 3, 3) uphill, by Newton's steps of limited length.

    Returns:
        The frames at the summits, and two arrays of shape (points, starts): the variance there, and
        whether the summit is a level ridge.
    """
    shape = starts.shape[:2]
    frames = starts.reshape(-1, 3, 3).copy()
    covariances = np.repeat(covariance, shape[1], axis=0)
    local = covariance_in(frames, covariances)
    variance = local[:, 0, 0]  # a view, which follows the frames
    on_ridge = np.zeros(len(frames), dtype=bool)
    reach = np.full(len(frames), _LONGEST_TURN)  # the longest step that each frame may take
    moving = np.arange(len(frames))
    for _ in range(_MOST_ITERATIONS):
        step, on_ridge[moving] = _newton_step(local[moving], tie)
        length = np.linalg.norm(step, axis=1)
        shortening = reach[moving] / np.maximum(length, reach[moving])
        trial = turned(frames[moving], step * shortening[:, None])
        trial_local = covariance_in(trial, covariances[moving])

        # Keep the steps that led uphill. The other frames try again with a third of the step.
        better = trial_local[:, 0, 0] >= variance[moving] * (1 - _ROUND_OFF)
        frames[moving[better]] = trial[better]
        local[moving[better]] = trial_local[better]
        taken = np.minimum(reach[moving], length)
        reach[moving[~better]] = taken[~better] / 3

        moving = moving[np.minimum(length, reach[moving]) > _SETTLED_TURN]
        if not len(moving):
            break
    return frames.reshape(starts.shape), variance.reshape(shape), on_ridge.reshape(shape)


def _newton_step(local: FloatArray, tie: float) -> tuple[FloatArray, BoolArray]:
    """The turn (frames, 3) that leads each frame uphill, and whether some direction is level.

    Along each principal axis of the Hessian, the step is slope / |curvature|. That is Newton's
    step near a summit, and still leads uphill elsewhere. No step is taken along a level ridge.
    """
    gradient, hessian = derivatives(local)
    curvature, axes = np.linalg.eigh(hessian)
    slope = np.einsum("pij,pi->pj", axes, gradient)
    small = tie * local[:, 0, :1] + 1e-30  # above zero even if the variance is not
    level = np.abs(curvature) < 4 * small
    along_ridge = level & (np.abs(slope) < small)
    along_axes = np.where(along_ridge, 0, slope / (np.abs(curvature) + _LEAST_CURVATURE))
    return np.einsum("pij,pj->pi", axes, along_axes), level.any(axis=1)


def turned(frames: FloatArray, turn: FloatArray) -> FloatArray:
    """Turn frames (..., 3, 3) about their own axes, by Rodrigues' formula.

        rotation = I + sin(a) / a K + (1 - cos(a)) / a^2 K^2

    `turn` (..., 3) points along the axis, and its length is the angle a in radians. K is the matrix
    of the cross product with it. A quarter turn about b takes n to where q was:

    >>> turned(np.eye(3), np.array([0, 0, np.pi / 2]))[0].round(6)
    array([0., 1., 0.])
    """
    angle = np.linalg.norm(turn, axis=-1)[..., None, None]
    cross = (turn @ _CROSS_PRODUCTS).reshape(*turn.shape, 3)
    # NumPy's sinc(x) is sin(pi x) / (pi x), which keeps both factors finite at a = 0.
    sine_factor = np.sinc(angle / np.pi)
    cosine_factor = np.sinc(angle / 2 / np.pi) ** 2 / 2
    rotation = np.eye(3) + sine_factor * cross + (cosine_factor * cross) @ cross
    return rotation @ frames


def _frames(planes: FloatArray) -> FloatArray:
    """Complete planes (points, 2, 3) to one frame for each point, shape (points, 1, 3, 3)."""
    third = np.cross(planes[:, :1], planes[:, 1:])
    return np.concatenate([planes, third], axis=1)[:, None]


def spread_frames(count: int, points: int) -> FloatArray:
    """Evenly scattered frames, the same for each point, shape (points, count, 3, 3).

    The normals wind up a hemisphere by the golden angle. Each frame is then spun about its normal
    by another irrational angle. So none lines up with the axes, where a search could stall.
    """
    index = np.arange(count) + 0.5
    height = index / count
    around = index * np.pi * (3 - np.sqrt(5))
    across = np.sqrt(1 - height**2)
    normal = np.column_stack([across * np.cos(around), across * np.sin(around), height])
    level = np.column_stack([-np.sin(around), np.cos(around), np.zeros(count)])
    frames = np.stack([normal, level, np.cross(normal, level)], axis=1)
    spin = index * np.pi * np.sqrt(2)
    spun = turned(frames, np.outer(spin, [1, 0, 0]))
    return np.tile(spun, (points, 1, 1, 1))
