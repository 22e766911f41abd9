"""The plane and direction along which the resolved shear stress varies most."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray, resolve, runs_toward, six_components, time_shares
from fatigue.planes.general_states import search_general_states
from fatigue.planes.plane_states import search_plane_states
from fatigue.planes.ties import TIE, most_opened, opening

_STEPS_AT_ONCE = 100_000  # summed over points, to bound the memory of a search


@dataclass(frozen=True, eq=False)
class CriticalPlane:
    """The critical plane of each point, and the stress on it.

    Attributes:
        normal: Unit normal, shape (..., 3).
        direction: Unit vector in the plane along which shear is resolved, shape (..., 3).
        shear_stress: Resolved shear stress, shape (..., steps).
        normal_stress: Shape (..., steps).
    """

    normal: FloatArray
    direction: FloatArray
    shear_stress: FloatArray
    normal_stress: FloatArray


def maximum_variance_plane(stress: ArrayLike, weights: ArrayLike | None = None) -> CriticalPlane:
    """Find the critical plane by the shear stress maximum variance method.

    With C the covariance of the stress components, the variance of the shear along q on the plane
    n is d'Cd, where d holds the components of sym(n q) with the shear terms doubled. At least two
    planes always share the maximum, and the one with the larger maximum normal stress is taken.

    Args:
        stress: Shape (..., steps, 4 or 6), with components xx, yy, zz, xy, then xz, yz.
        weights: The time that each step stands for. Equal by default.

    >>> tension = [[100, 0, 0, 0], [-100, 0, 0, 0]]
    >>> abs(maximum_variance_plane(tension).shear_stress).round(6)
    array([50., 50.])
    """
    history = six_components(stress)
    steps = history.shape[-2]
    shares, points = time_shares(weights, steps), history.reshape(-1, steps, 6)
    planes = np.empty((len(points), 2, 3))
    batch = max(1, _STEPS_AT_ONCE // max(steps, 50))
    for start in range(0, len(points), batch):
        planes[start : start + batch] = _search(points[start : start + batch], shares)
    normal, direction = (planes[:, row].reshape(*history.shape[:-2], 3) for row in (0, 1))
    return CriticalPlane(
        normal, direction, resolve(history, normal, direction), resolve(history, normal, normal)
    )


def twin_toward(side: int, plane: CriticalPlane, history: FloatArray) -> CriticalPlane:
    """Swap each plane for its twin, if only the twin runs toward a side."""
    swap = (runs_toward(side, plane.direction) & ~runs_toward(side, plane.normal))[..., None]
    if not swap.any():
        return plane
    normal = np.where(swap, plane.direction, plane.normal)
    direction = np.where(swap, plane.normal, plane.direction)
    return CriticalPlane(normal, direction, plane.shear_stress, resolve(history, normal, normal))


def _search(stress: FloatArray, shares: FloatArray) -> FloatArray:
    stress = stress / _or_one(np.abs(stress).max(axis=(1, 2)))[:, None, None]
    varying = stress - (shares @ stress)[:, None]
    varying[..., :3] -= varying[..., :3].mean(axis=-1, keepdims=True)  # pressure shears no plane
    covariance = varying.transpose(0, 2, 1) * shares @ varying
    size = np.trace(covariance, axis1=1, axis2=2)
    covariance /= _or_one(size)[:, None, None]

    planes, ties = search_plane_states(covariance)
    planes, rank = most_opened(stress, planes[:, None], np.ones((len(stress), 1), dtype=bool))
    spatial = np.any(stress[..., 4:] != 0, axis=(1, 2))
    harder = np.flatnonzero((spatial | ties) & (size > 1e-26))
    if len(harder):
        found = search_general_states(covariance[harder], stress[harder])
        opens_more = opening(stress[harder], found[:, :1])[:, 0] > rank[harder] + TIE**2
        better = spatial[harder] | opens_more
        planes[harder[better]] = found[better]
    return planes


def _or_one(scale: FloatArray) -> FloatArray:
    return np.where(scale > 0, scale, 1.0)
