"""A result as a JSON document. Keys that have been released are never renamed or removed."""

import math
from dataclasses import asdict
from typing import Any

from fretting.results.endurance import Endurance
from fretting.results.life import Life
from fretting.results.result import ProbeHistory, Result
from fretting.rig.solved import tangential_force

FORMAT = 1


def document(result: Result) -> dict[str, Any]:
    """Plain numbers, text and lists, with None for a life without bound."""
    contact, solution, width = result.contact, result.solution, result.case.specimen.width
    return {
        "format": FORMAT,
        "title": result.case.title,
        "warnings": list(result.warnings),
        "assumptions": list(result.assumptions),
        "contact": {
            "half_width_mm": contact.half_width,
            "peak_pressure_MPa": contact.peak_pressure,
            "tangential_force_amplitude_N": contact.tangential_force_amplitude,
            "slip_amplitude_mm": contact.slip_amplitude,
            "regime": contact.regime,
        },
        "life": result.life and _life(result.life),
        "fatigue_limit": result.fatigue_limit and _endurance(result.fatigue_limit),
        "theory": asdict(result.theory),
        "history": {
            "settled": solution.settled,
            "time": result.time.tolist(),
            "normal_force_N": (solution.loads["normal_force"] * width).tolist(),
            "tangential_force_N": (tangential_force(solution) * width).tolist(),
            "bulk_stress_MPa": solution.loads["bulk_stress"].tolist(),
        },
        "probes": [_probe(probe) for probe in result.probes],
    }


def _life(life: Life) -> dict[str, Any]:
    bounded = math.isfinite(life.cycles)
    return {
        "cycles": life.cycles if bounded else None,
        "blocks": life.blocks if bounded else None,
        "cycles_per_block": life.cycles_per_block,
        **_point(life),
    }


def _endurance(found: Endurance) -> dict[str, Any]:
    return {"su_index": found.su_index, "endures": found.endures, **_point(found)}


def _point(life: Life | Endurance) -> dict[str, Any]:
    return {
        "site_x_mm": life.site_x,
        "depth_mm": life.depth,
        "shear_amplitude_MPa": life.shear_amplitude,
        "rho": life.rho,
        "rho_used": life.rho_used,
        "plane_angle_deg": life.plane_angle,
        "plane_tilt_deg": life.plane_tilt,
    }


def _probe(probe: ProbeHistory) -> dict[str, Any]:
    keys = ["sxx_MPa", "syy_MPa", "szz_MPa", "sxy_MPa", "ux_mm", "uy_mm"]
    moves = [None, None] if probe.displacement is None else probe.displacement.T.tolist()
    columns = [*probe.stress.T.tolist(), *moves]
    place = {"x_mm": probe.x, "y_mm": probe.y, "region": probe.region}
    return place | dict(zip(keys, columns, strict=True))
