"""The plane and direction along which the resolved shear stress has the largest range."""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray, resolve, resolver, six_components
from fatigue.planes.general_states import spread_frames
from fatigue.planes.maximum_variance import CriticalPlane, maximum_variance_plane
from fatigue.planes.ties import TIE

_ALL_PAIRS_UP_TO = 200  # steps
_MOST_TIES = 128
_TO_TENSOR = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


def maximum_range_plane(stress: ArrayLike) -> CriticalPlane:
    """Find the plane of the largest shear stress amplitude, for histories (..., steps, 4 or 6).

    The range between two steps is largest where their difference has its greatest shear, so the
    search is over pairs of steps. A tie goes to the plane with the larger maximum normal stress.
    """
    history = six_components(stress)
    normal, direction = np.empty((2, *history.shape[:-2], 3))
    for point in np.ndindex(history.shape[:-2]):
        planes = (maximum_variance_plane(history[point], pair) for pair in _widest(history[point]))
        best = max(planes, key=lambda plane: plane.normal_stress.max())
        normal[point], direction[point] = best.normal, best.direction
    return CriticalPlane(
        normal, direction, resolve(history, normal, direction), resolve(history, normal, normal)
    )


def _widest(history: FloatArray) -> list[FloatArray]:
    """The pairs of steps that tie for the largest range of shear, as weights of one on each."""
    steps = np.arange(len(history))
    if len(steps) > _ALL_PAIRS_UP_TO:
        # Only a step that is an extreme of the shear on some plane can end the widest pair.
        frames = spread_frames(2000, 1)[0]
        shears = (history @ shear for shear in resolver(frames[:, 0], frames[:, 1]))
        steps = np.unique([(shear.argmin(), shear.argmax()) for shear in shears])
    scale = np.abs(history).max() or 1.0
    steps = steps[np.unique((history[steps] / scale).round(9), axis=0, return_index=True)[1]]

    first, second = (steps[index] for index in np.triu_indices(len(steps)))
    ranges = np.ptp(np.linalg.eigvalsh((history[first] - history[second])[:, _TO_TENSOR]), axis=1)
    tied = np.flatnonzero(ranges >= (1 - TIE / 2) * ranges.max())
    tied = tied[:: -(-len(tied) // _MOST_TIES)]
    return [np.isin(np.arange(len(history)), [first[at], second[at]]).astype(float) for at in tied]
