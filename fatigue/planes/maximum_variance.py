"""The plane and direction along which the resolved shear stress varies most.

The method is from Susmel (2010), "A simple and efficient numerical algorithm to determine the
orientation of the critical plane in multiaxial fatigue problems", as in section 2 of Kouanga et
al., Tribology International 178 (2023) 108055. The ways of finding the maximum are this package's.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray, resolve, runs_toward, six_components, time_shares
from fatigue.planes.general_states import search_general_states
from fatigue.planes.plane_states import search_plane_states
from fatigue.planes.ties import TIE, most_opened, opening

_STEPS_AT_ONCE = 100_000  # summed over points, to bound the memory of a search
_FEWEST_STEPS = 50  # a shorter history takes as much memory to search as one of this length
_STEADY = 1e-26  # a variance below this, with the largest stress scaled to one, is round-off

_IDENTITY = np.array([1, 1, 1, 0, 0, 0])
_LESS_PRESSURE = np.eye(6) - np.outer(_IDENTITY, _IDENTITY) / 3


@dataclass(frozen=True, eq=False)
class CriticalPlane:
    """The critical plane of each point, and the stress on it.

    Attributes:
        normal: The unit normal n, shape (..., 3).
        direction: The unit vector q in the plane along which shear is resolved, shape (..., 3).
        shear_stress: q . stress . n in MPa, shape (..., steps).
        normal_stress: n . stress . n in MPa, shape (..., steps).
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
        weights: The time that each step stands for, shape (steps,). They are equal by default.

    Under tension the plane lies at 45 degrees to the load, and carries half of it as shear:

    >>> tension = [[100, 0, 0, 0], [-100, 0, 0, 0]]
    >>> abs(maximum_variance_plane(tension).shear_stress).round(6)
    array([50., 50.])
    """
    history = six_components(stress)
    normal, direction = variance_axes(history, time_shares(weights, history.shape[-2]))
    return plane_along(normal, direction, history)


def variance_axes(
    history: FloatArray, shares: FloatArray, tie: float = TIE
) -> tuple[FloatArray, FloatArray]:
    """Find that plane's normal and direction of shear, for histories of shape (..., steps, 6).

    Variances that differ by less than the share `tie` count as equal.
    """
    steps = history.shape[-2]
    points = history.reshape(-1, steps, 6)
    planes = np.empty((len(points), 2, 3))
    batch = max(1, _STEPS_AT_ONCE // max(steps, _FEWEST_STEPS))
    for start in range(0, len(points), batch):
        some = slice(start, start + batch)
        planes[some] = _search(points[some], shares, tie)
    normal = planes[:, 0].reshape(*history.shape[:-2], 3)
    direction = planes[:, 1].reshape(*history.shape[:-2], 3)
    return normal, direction


def plane_along(normal: FloatArray, direction: FloatArray, history: FloatArray) -> CriticalPlane:
    """Resolve histories of shape (..., steps, 6) on planes, whose axes have shape (..., 3)."""
    return CriticalPlane(
        normal,
        direction,
        shear_stress=resolve(history, normal, direction),
        normal_stress=resolve(history, normal, normal),
    )


def twin_toward(side: int, plane: CriticalPlane, history: FloatArray) -> CriticalPlane:
    """Swap each plane for its twin, if only the twin runs toward a side.

    `side` is as for `runs_toward`, and `history` is the stress (..., steps, 6) of the planes.
    """
    if not side:
        return plane
    swap = runs_toward(side, plane.direction) & ~runs_toward(side, plane.normal)
    if not swap.any():
        return plane
    normal = np.where(swap[..., None], plane.direction, plane.normal)
    direction = np.where(swap[..., None], plane.normal, plane.direction)
    return CriticalPlane(normal, direction, plane.shear_stress, resolve(history, normal, normal))


def _search(stress: FloatArray, shares: FloatArray, tie: float) -> FloatArray:
    """The best plane (points, 2, 3) of each history (points, steps, 6)."""
    largest = np.abs(stress).max(axis=(1, 2))
    stress = stress / _or_one(largest)[:, None, None]
    covariance = _deviatoric_covariance(stress, shares)
    total_variance = np.trace(covariance, axis1=1, axis2=2)
    covariance /= _or_one(total_variance)[:, None, None]

    varies = total_variance > _STEADY
    out_of_plane = np.abs(stress[..., 4]).max(axis=1) + np.abs(stress[..., 5]).max(axis=1) > 0
    is_general = varies & out_of_plane
    if is_general.all():
        return search_general_states(covariance, stress, tie)

    # Solve every point as if it had no xz or yz shear, and take the twin that opens more.
    planes, others_tie = search_plane_states(covariance, tie)
    everywhere = np.ones((len(stress), 1), dtype=bool)
    planes, rank = most_opened(stress, planes[:, None], everywhere)

    # Search in three dimensions where there is such shear, or where a tied plane may open more.
    harder = np.flatnonzero(is_general | (others_tie & varies))
    if len(harder):
        found = search_general_states(covariance[harder], stress[harder], tie)
        found_rank = opening(stress[harder], found[:, :1])[:, 0]
        opens_more = found_rank > rank[harder] + TIE**2
        better = is_general[harder] | opens_more
        planes[harder[better]] = found[better]
    return planes


def _deviatoric_covariance(stress: FloatArray, shares: FloatArray) -> FloatArray:
    """C = the sum over the steps of share * s s', shape (points, 6, 6).

    Here s is the stress less its time average, and less its pressure, which shears no plane.
    """
    time_average = shares @ stress
    varying = (stress - time_average[:, None]) @ _LESS_PRESSURE
    return (varying.transpose(0, 2, 1) * shares) @ varying


def _or_one(scale: FloatArray) -> FloatArray:
    """A scale that is safe to divide by."""
    return np.where(scale > 0, scale, 1.0)
