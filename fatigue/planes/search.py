"""Finds the frame on which any function is largest: a scan, then a climb from its best frames."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fatigue.history import FloatArray, IntArray, runs_toward
from fatigue.planes.general_states import spread_frames, turned
from fatigue.planes.ties import TIE

Objective = Callable[[FloatArray], FloatArray]  # from frames (count, 3, 3) to a value for each

# Each climbing step tries every combination of no turn and a turn either way about the three axes.
_STENCIL = np.array([(x, y, z) for x in (0, -1, 1) for y in (0, -1, 1) for z in (0, -1, 1)])
_RADII = 0.12 * 0.6 ** np.arange(16)  # in radians
_SPINS = turned(np.eye(3), np.outer(np.arange(24) * np.pi / 24, [1, 0, 0]))
_LEANING = 0.05  # how much the tie-breaker counts while the climb looks along a ridge


def _survey_frames() -> FloatArray:
    angles = np.radians(np.arange(0, 180, 2))
    upright = turned(np.eye(3), np.outer(angles, [0, 0, 1]))
    inclined = turned(
        turned(upright[::5], np.array([np.pi / 2, 0, 0])), np.array([0, 0, np.pi / 4])
    )
    return np.concatenate([upright, inclined, inclined[:, [1, 0, 2]], spread_frames(120, 1)[0]])


SURVEY_FRAMES = _survey_frames()


def best_frames(objective: Objective, side: int = 0, *, thorough: bool = True) -> FloatArray:
    """The summits that were reached, the highest first. `side` is as for `runs_toward`."""
    objective = _restricted(objective, side)
    frames = _starts(objective, *((2500, 12) if thorough else (400, 4)))
    if not thorough:  # a short scan can miss a summit. In plane strain most are upright
        upright = SURVEY_FRAMES[:90:3]
        frames = np.concatenate([frames, upright[np.argsort(-objective(upright))[:2]]])
    frames = _climb(objective, frames, _RADII[:4])[: 4 if thorough else 2]
    twins = _climb(objective, frames[:1, [1, 0, 2]], _RADII[:4])  # with the same shear
    frames = np.concatenate([frames, twins])
    return _climb(objective, frames, _RADII[4 : None if thorough else 11])


def best_of_equals(
    values: Callable[[FloatArray], tuple[FloatArray, FloatArray]], side: int = 0
) -> FloatArray:
    """The frame with the largest first value, and among those that tie the largest second.

    Whole families of planes can tie. So first climb a blend of the two values, which leads along
    such a ridge to its best place, and then settle on the ridge itself.
    """
    first, second = (np.abs(each).max() or 1.0 for each in values(_scan(400)))

    def blend(share: float) -> Objective:
        def objective(frames: FloatArray) -> FloatArray:
            lead, other = values(frames)
            return lead / first + share * other / second

        return _restricted(objective, side)

    leaning = _climb(blend(5 * _LEANING), _starts(blend(5 * _LEANING), 2500, 4), _RADII[:3])
    frames = np.concatenate([_starts(blend(0), 2500, 8), leaning])
    frames = _climb(blend(_LEANING), _spun(blend(_LEANING), frames), np.repeat(_RADII[:4], 2))
    frames = _climb(blend(_LEANING / 10), frames, _RADII[2:5])
    frames = _climb(blend(TIE), frames, _RADII[4:])
    frames = np.concatenate([frames, frames[:, [1, 0, 2]]])  # with their twins
    frames = frames[runs_toward(side, frames[:, 0])]
    return frames[best_of(*values(frames)), None]


def best_of(first: FloatArray, second: FloatArray) -> IntArray:
    """Along the last axis, where `second` is largest among the ties for the largest `first`."""
    highest = first.max(axis=-1, keepdims=True)
    return np.where(first >= highest - TIE * np.abs(highest), second, -np.inf).argmax(axis=-1)


def _restricted(objective: Objective, side: int) -> Objective:
    if not side:
        return objective
    return lambda frames: np.where(runs_toward(side, frames[:, 0]), objective(frames), -np.inf)


@cache
def _scan(count: int) -> FloatArray:
    return spread_frames(count, 1)[0]


@cache
def _turns(radius: float) -> FloatArray:
    return turned(np.eye(3), radius * _STENCIL)


def _starts(objective: Objective, scanned: int, count: int) -> FloatArray:
    """The best frames of a scan, but none whose plane is close to that of a better one."""
    frames = _scan(scanned)
    values = np.concatenate([objective(some) for some in np.array_split(frames, 4)])
    ranked = frames[np.argsort(-values)[: 15 * count]]
    close = np.abs(ranked[:, 0] @ ranked[:, 0].T) > np.cos(0.2)
    return ranked[np.argsort(np.tril(close, -1).any(axis=1), kind="stable")[:count]]


def _spun(objective: Objective, frames: FloatArray) -> FloatArray:
    """Each frame with the best of a few directions of shear in its plane."""
    trials = _SPINS @ frames[:, None]
    values = objective(trials.reshape(-1, 3, 3)).reshape(len(frames), -1)
    return trials[np.arange(len(frames)), values.argmax(axis=1)]


def _climb(objective: Objective, frames: FloatArray, radii: FloatArray) -> FloatArray:
    """Move each frame to the best of its neighbours, radius by radius. The best come first."""
    rows, values = np.arange(len(frames)), np.zeros((len(frames), 1))
    for radius in radii.tolist():
        trials = _turns(radius) @ frames[:, None]
        values = objective(trials.reshape(-1, 3, 3)).reshape(len(frames), -1)
        frames = trials[rows, values.argmax(axis=1)]
    return frames[np.argsort(-values.max(axis=1), kind="stable")]
