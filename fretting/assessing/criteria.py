"""Applies a criterion to histories that were read from a file."""

import math
from dataclasses import fields, replace

import numpy as np

import fatigue
from fem.arrays import FloatArray
from fretting.assessing.histories import Histories
from fretting.assessing.result import AssessedPoint
from fretting.cases.case import FatigueSettings
from fretting.cases.limits import ChosenLimit
from fretting.cases.material import Material, Mwcm

_STEPS_AT_ONCE = 500_000  # summed over depths


def life_of(
    histories: Histories, material: Material, mwcm: Mwcm, settings: FatigueSettings, variable: bool
) -> AssessedPoint:
    """By the point method along a path, or else at the one point."""
    curves, weights = mwcm.curves(), histories.weights()

    def assess(depths: FloatArray) -> fatigue.Assessment:
        batches = np.array_split(
            depths, min(len(depths), 1 + len(depths) * len(weights) // _STEPS_AT_ONCE)
        )
        parts = [
            curves.assess(
                [histories.at(depth) for depth in batch],
                weights=weights,
                variable=settings.damage_rule(variable),
            )
            for batch in batches
        ]
        names = [field.name for field in fields(fatigue.Assessment)]
        return fatigue.Assessment(
            *(np.concatenate([getattr(part, name) for part in parts]) for name in names)
        )

    if histories.depths is None or material.critical_distance is None:
        found, depth = assess(np.zeros(1))[0], None
        cycles = float(found.cycles) if found.cycles < 1e30 else math.inf
    else:
        ends = {"shallowest": float(histories.depths[0]), "deepest": float(histories.depths[-1])}
        point = fatigue.point_method(assess, material.critical_distance.distance(), **ends)
        found, depth, cycles = point.assessment, point.depth, point.cycles
    counted = int(found.cycles_per_block)
    return replace(
        _state(found, depth),
        cycles=cycles,
        blocks=cycles / counted,
        cycles_per_block=counted,
        cycles_at_survival=settings.cycles_at_survival(cycles, material),
    )


def verdict_of(histories: Histories, material: Material, chosen: ChosenLimit) -> AssessedPoint:
    """At the critical depth of a path, or else at the one point."""
    depth = None
    if histories.depths is not None and material.critical_distance:
        depth = float(material.critical_distance.distance().depth(chosen.cycles))
        if not histories.depths[0] - 1e-9 <= depth <= histories.depths[-1] + 1e-9:
            raise fatigue.ShortPathError(f"The critical depth of {depth:.4g} mm is off the path.")
    found = chosen.limit.assess(histories.at(depth or 0))
    return replace(_state(found, depth), su_index=float(found.index))


def _state(
    found: fatigue.Assessment | fatigue.LimitAssessment, depth: float | None
) -> AssessedPoint:
    amplitude, rho, rho_used = map(float, (found.shear_amplitude, found.rho, found.rho_used))
    return AssessedPoint(depth, amplitude, rho, rho_used, tuple(found.normal.tolist()))
