"""Finds the load steps between which the stress that sets a life may peak unseen.

Stress need not peak when a load does. It can peak as the pad begins to slide, or at any time if the
loads are out of phase. Missing a peak of normal stress by 1 % can lengthen a life by a tenth.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.fields.maps import local_damage
from fatigue.fields.sites import Finding
from fatigue.fields.view import StressAndStrain, SurfaceView
from fatigue.history import FloatArray, IntArray, resolver

RIVAL = 10  # sharper peaks could make another site the worst if its life is within this factor
_SHARP_ENOUGH = 0.002  # the step beside a peak is within this share of the shear range of it


@dataclass(frozen=True, eq=False)
class Watched:
    """A point under a surface, and the stresses there whose peaks matter.

    Attributes:
        resolvers: Each row turns the six components into one stress. The first gives the shear on
            the critical plane, and any others give normal stresses.
    """

    point: tuple[float, float]
    resolvers: FloatArray


def watched_stresses(
    criterion: Criterion, view: SurfaceView, found: Finding, edges: Sequence[float]
) -> list[Watched]:
    """Watch where a finding's stress was taken, and as deep under each edge that rivals it."""
    places = [(x, -found.stress_depth) for x in dict.fromkeys((found.site.x, *edges))]
    histories = view.histories(places)
    rivals = _rivals(criterion._local, view, histories)
    plane = criterion._plane_of_most_shear(histories.stress[rivals], view.weights)
    own_normal = found.point.assessment.normal
    by_time = view.variable is not None and view.variable.by_time
    normal_is_averaged = by_time and criterion.uses_time_averages

    watched = []
    for rival, normal, direction in zip(rivals, plane.normal, plane.direction, strict=True):
        resolvers = [resolver(normal, direction)]
        if not normal_is_averaged:
            resolvers.append(resolver(normal, normal))
            if rival == 0 and own_normal.any():  # the criterion's plane may be another one
                resolvers.append(resolver(own_normal, own_normal))
        watched.append(Watched(places[rival], np.array(resolvers)))
    return watched


def blunt_intervals(view: SurfaceView, watched: Sequence[Watched], corners: IntArray) -> IntArray:
    """Find the intervals on both sides of each peak that the steps may have cut off.

    Interval i runs from step i to step i + 1, and the last step repeats the first. At the steps in
    `corners` the loads turn back, so a peak there is met exactly.
    """
    is_blunt = np.zeros(len(view.weights) - 1, dtype=bool)
    stresses = view.stress([each.point for each in watched])
    for each, stress in zip(watched, stresses, strict=True):
        histories = each.resolvers[:, : stress.shape[1]] @ stress[:-1].T
        shear_range = np.ptp(histories[0])
        for history in histories:
            peaks = reversals(history) if view.variable else _extremes(history)
            peaks = peaks[~np.isin(peaks, corners, kind="table")]
            beside = history.take([peaks - 1, peaks + 1], mode="wrap")
            miss = np.abs(beside - history[peaks]).max(axis=0)
            blunt = peaks[miss > _SHARP_ENOUGH * shear_range]
            is_blunt[blunt - 1] = True
            is_blunt[blunt] = True
    return np.flatnonzero(is_blunt)


def reversals(history: FloatArray) -> IntArray:
    """Find the steps at which a repeating history turns back."""
    above_last = history - np.roll(history, 1)
    above_next = history - np.roll(history, -1)
    return np.flatnonzero(above_last * above_next > 0)


def _extremes(history: FloatArray) -> IntArray:
    return np.array([history.argmin(), history.argmax()])


def _rivals(criterion: Criterion, view: SurfaceView, histories: StressAndStrain) -> IntArray:
    """Find which of some histories are nearly as bad as the worst. For a verdict, any may be."""
    if not criterion.gives_life:
        return np.arange(len(histories.stress))
    if isinstance(criterion, PlaneCriterion):
        damage = local_damage([criterion], histories)[0]
    else:
        damage = criterion._severity_of(view.assess(criterion, histories))
    return np.flatnonzero(RIVAL * damage >= damage.max())
