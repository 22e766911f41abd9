"""Turns what the fatigue library found into the plain figures of a result."""

import math
from typing import Any

import numpy as np

from fatigue.fields.sites import Finding
from fatigue.history import plane_angles
from fretting.analysis.choosing import Choice
from fretting.cases.fatigue_settings import MWCM, FatigueSettings
from fretting.cases.material import Material
from fretting.results.findings import Endurance, Life
from fretting.results.records import method_name, record_of


def described(
    name: str,
    choice: Choice,
    found: Finding,
    settings: FatigueSettings,
    material: Material,
    averaging: str,
) -> Life | Endurance:
    """Give what the criterion of this name found at its worst site, in the axes of the surface."""
    criterion = choice.criteria[name]
    site = found.site
    assessment = found.point.assessment
    is_one_point = len(found.samples.weights) == 1
    figures: dict[str, Any] = {
        "criterion": name,
        "parameter": float(assessment.parameter),
        "parameter_unit": criterion._local.unit,
        "estimated": tuple(choice.estimates[name]),
        "site_along": site.x,
        "site_depth": site.depth,
        "depth": found.stress_depth if is_one_point else found.point.depth,
    }
    if assessment.normal.any():
        angle, tilt = plane_angles(assessment.normal, site.outward)
        figures |= {
            "normal": tuple(assessment.normal.tolist()),
            "shear_amplitude": float(assessment.shear_amplitude),
            "rho": float(assessment.rho),
            "rho_used": float(assessment.rho_used),
            "plane_angle": angle,
            "plane_tilt": tilt,
        }
    if not criterion.gives_life:
        return Endurance(su_index=float(assessment.parameter) - 1, **figures)

    cycles = found.point.cycles
    if name == MWCM:  # the scatter is that of its coupons
        figures["cycles_at_survival"] = settings.cycles_at_survival(cycles, material)
    figures["record"] = record_of(method_name(name, averaging, settings))
    figures |= _of_stages(found)
    return Life(cycles, found.blocks, int(assessment.cycles_per_block), **figures)


def _of_stages(found: Finding) -> dict[str, float | None]:
    """Give the figures that only a total life has."""
    stages = found.stages
    if stages is None:
        return {}
    figures = {"arrest_depth": stages.arrest_depth(0)}
    if math.isfinite(found.point.cycles):
        joint = int(np.searchsorted(stages.starts, found.point.depth))
        initiation = float(stages.initiation[0, joint] * found.point.assessment.cycles_per_block)
        figures |= {
            "initiation_cycles": initiation,
            "propagation_cycles": found.point.cycles - initiation,
            "initiation_depth": found.point.depth,
            "final_depth": stages.final_depth(0),
        }
    return figures
