"""Estimates the damage of many general histories at once, whatever the axes that they are given in.

The fixed planes of `maps.py` suit plane strain. Here each history is first turned into the
principal axes of its largest range. Under proportional loads the planes of the most shear then lie
at 45 degrees between two axes, and those of the most tension along one. Source: Socie and Marquis
(2000), "Multiaxial Fatigue", the chapter on states of stress and strain.

A rough map tries little more than those planes. A fine one adds planes in every direction, which
loads that are out of phase need.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion, survey
from fatigue.criteria.wohler import WohlerLife
from fatigue.fields.maps import MOST_DAMAGE
from fatigue.fields.view import StressAndStrain, apply
from fatigue.history import FloatArray, as_matrices, deviatoric_path, in_axes, six_components
from fatigue.planes.general_states import spread_frames, turned
from fatigue.planes.maximum_variance import plane_along
from fatigue.planes.search import survey_frames

_SHARE_OF_MEAN = 1e-3  # added to the range, so that the mean chooses among axes that tie
_SCATTERED = 2500  # planes of a fine map


def solid_damage(
    criteria: Sequence[Criterion],
    histories: StressAndStrain,
    side: int = 0,
    *,
    fine: bool = False,
    weights: FloatArray | None = None,
) -> FloatArray:
    """Do as `local_damage` does, for any state of stress. There are no sides in a solid."""
    stress = six_components(histories.stress)
    principal = in_axes(stress, principal_axes(stress))
    severities = []
    for criterion in (each._local for each in criteria):
        if isinstance(criterion, PlaneCriterion):
            (found,) = survey([criterion], principal, frames=_frames(fine))
            severities.append(criterion._severity_of(found))
        elif isinstance(criterion, WohlerLife) and not fine:
            severities.append(_on_planes_of_most_shear(criterion, principal))
        else:
            found = apply(criterion, StressAndStrain(stress), 0, None, weights)
            severities.append(criterion._severity_of(found))
    return np.minimum(severities, MOST_DAMAGE)


def principal_axes(stress: FloatArray) -> FloatArray:
    """Find the axes of the largest range of histories (points, steps, 6), as rows (points, 3, 3).

    The largest and the smallest principal ranges are along x and y.
    """
    path = deviatoric_path(stress)
    points = np.arange(len(stress))

    def furthest_from(places: FloatArray) -> np.ndarray:
        offsets = path - places[:, None]
        return np.einsum("psc,psc->ps", offsets, offsets).argmax(axis=1)

    start = furthest_from(path.mean(axis=1))
    end = furthest_from(path[points, start])
    first = stress[points, start]
    last = stress[points, end]
    _, vectors = np.linalg.eigh(as_matrices(first - last + _SHARE_OF_MEAN * (first + last)))
    return vectors.swapaxes(1, 2)[:, [2, 0, 1]]


def _on_planes_of_most_shear(criterion: WohlerLife, principal: FloatArray) -> FloatArray:
    """Give the worse severity of the two planes at 45 degrees between x and y."""
    curves = criterion.material.wohler_curves
    assert curves is not None
    one, other = np.sqrt(0.5) * np.array([[1.0, 1, 0], [1, -1, 0]])
    twins = plane_along(one, other, principal), plane_along(other, one, principal)
    return np.max([criterion._severity_of(curves._on_plane(principal, each)) for each in twins], 0)


@cache
def _frames(fine: bool) -> FloatArray:
    """Give the planes to try in the principal axes, shape (count, 3, 3)."""
    if fine:
        return np.concatenate([survey_frames(), _frames(False), spread_frames(_SCATTERED, 1)[0]])
    about_z = turned(np.eye(3), np.outer(np.radians(np.arange(0, 180, 15)), [0, 0, 1]))
    diagonal = about_z[[0, 3, 9]]
    return np.concatenate([about_z, np.roll(diagonal, 1, axis=2), np.roll(diagonal, 2, axis=2)])
