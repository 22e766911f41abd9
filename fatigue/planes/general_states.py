"""The search for any 3D history: Newton's method on rotations, from many starts.

A frame is three orthonormal rows: the plane's normal n, the shear direction q, and b = n x q.
"""

import numpy as np

from fatigue.history import BoolArray, FloatArray, resolver
from fatigue.planes.ties import TIE, most_opened

_STARTS = 24
_STARTS_ON_A_FAMILY = 96


def search_general_states(covariance: FloatArray, stress: FloatArray) -> FloatArray:
    """The best plane of each history, shape (points, 2, 3). Covariances should be of order one."""
    frames, variance, flat = _climb(covariance, spread_frames(_STARTS, len(stress)))
    highest = variance.max(axis=1, keepdims=True)
    tied = variance >= (1 - TIE) * highest
    planes, _ = most_opened(stress, frames[:, :, :2], tied)
    family = np.any(tied & flat, axis=1)
    if family.any():
        planes[family] = _search_family(covariance[family], stress[family], planes[family])
    return planes


def _search_family(covariance: FloatArray, stress: FloatArray, known: FloatArray) -> FloatArray:
    """Where a whole family of planes ties, walk along it to the one that opens most."""
    starts = spread_frames(_STARTS_ON_A_FAMILY, len(stress))
    frames, variance, _ = _climb(covariance, np.concatenate([_frames(known), starts], axis=1))
    enough = (1 - TIE) * variance.max(axis=1, keepdims=True)
    planes, _ = most_opened(stress, frames[:, :, :2], variance >= enough)
    nudges = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
    for radius in 0.4 * 0.6 ** np.arange(16):
        frames, variance, _ = _climb(covariance, turned(_frames(planes), radius * nudges))
        tied = variance >= enough
        tied[:, 0] = True
        planes, _ = most_opened(stress, frames[:, :, :2], tied)
    return planes


def _climb(covariance: FloatArray, starts: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Take frames (points, starts, 3, 3) uphill. Say which of the summits are level ridges."""
    shape = starts.shape[:2]
    frames, covariances = starts.reshape(-1, 3, 3).copy(), np.repeat(covariance, shape[1], axis=0)
    variance = _variance(covariances, frames)
    flat, reach = np.zeros(len(frames), dtype=bool), np.full(len(frames), 0.4)
    moving = np.arange(len(frames))
    for _ in range(60):
        step, flat[moving] = _newton_step(covariances[moving], frames[moving], variance[moving])
        length = np.linalg.norm(step, axis=1)
        step *= (reach[moving] / np.maximum(length, reach[moving]))[:, None]
        trial = turned(frames[moving], step)
        trial_variance = _variance(covariances[moving], trial)
        better = trial_variance >= variance[moving] * (1 - 1e-14)
        frames[moving[better]], variance[moving[better]] = trial[better], trial_variance[better]
        reach[moving[~better]] = np.minimum(reach[moving], length)[~better] / 3
        moving = moving[np.minimum(length, reach[moving]) > 1e-6]
        if not len(moving):
            break
    return frames.reshape(starts.shape), variance.reshape(shape), flat.reshape(shape)


def _newton_step(
    covariance: FloatArray, frames: FloatArray, variance: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """The turn about the frame's own axes that leads uphill, and whether a direction is level."""
    pairs = resolver(frames[:, [0, 1, 2, 0, 0, 1]], frames[:, [0, 1, 2, 1, 2, 2]])
    nn, qq, bb, nq, nb, qb = pairs.transpose(1, 0, 2)
    # First and second derivatives of the resolver nq with respect to turns about n, q and b.
    first = np.stack([nb, -qb, qq - nn], axis=1)
    nq_mixed, nb_mixed, qb_mixed = (nn + qq) / 2 - bb, 1.5 * qb, 1.5 * nb
    second = np.array(
        [[-nq, nq_mixed, nb_mixed], [nq_mixed, -nq, qb_mixed], [nb_mixed, qb_mixed, -4 * nq]]
    )
    pull = (covariance @ nq[..., None])[..., 0]
    gradient = np.einsum("pic,pc->pi", first, pull)
    hessian = first @ covariance @ first.transpose(0, 2, 1) + np.einsum(
        "ijpc,pc->pij", second, pull
    )

    curvature, axes = np.linalg.eigh(hessian)
    slope = np.einsum("pij,pi->pj", axes, gradient)
    small = TIE * variance[:, None] + 1e-30
    level = np.abs(curvature) < 4 * small
    along_axes = np.where(level & (np.abs(slope) < small), 0, slope / (np.abs(curvature) + 1e-12))
    return np.einsum("pij,pj->pi", axes, along_axes), level.any(axis=1)


def _variance(covariance: FloatArray, frames: FloatArray) -> FloatArray:
    shear = resolver(frames[:, 0], frames[:, 1])
    return np.einsum("pi,pij,pj->p", shear, covariance, shear)


def turned(frames: FloatArray, turn: FloatArray) -> FloatArray:
    """Turn frames about their own axes, by Rodrigues' formula."""
    angle = np.linalg.norm(turn, axis=-1)[..., None, None]
    cross = np.cross(turn[..., None, :], np.eye(3))
    bend = np.sinc(angle / 2 / np.pi) ** 2 / 2
    return (np.eye(3) + np.sinc(angle / np.pi) * cross + bend * cross @ cross) @ frames


def _frames(planes: FloatArray) -> FloatArray:
    """One frame per point, shape (points, 1, 3, 3)."""
    return np.concatenate([planes, np.cross(planes[:, :1], planes[:, 1:])], axis=1)[:, None]


def spread_frames(count: int, points: int) -> FloatArray:
    """Evenly scattered frames. None lines up with the axes, where a search could stall."""
    index = np.arange(count) + 0.5
    height, around = index / count, index * np.pi * (3 - np.sqrt(5))
    across = np.sqrt(1 - height**2)
    normal = np.column_stack([across * np.cos(around), across * np.sin(around), height])
    level = np.column_stack([-np.sin(around), np.cos(around), np.zeros(count)])
    frames = np.stack([normal, level, np.cross(normal, level)], axis=1)
    spun = turned(frames, np.outer(index * np.pi * np.sqrt(2), [1, 0, 0]))
    return np.tile(spun, (points, 1, 1, 1))
