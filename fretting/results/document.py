"""A result as a JSON document. Keys that have been released are never renamed or removed."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fretting.cases.writing import case_tables
from fretting.results.life import Life
from fretting.results.result import ProbeHistory, Result

FORMAT = 1


def _by_key(units: Mapping[str, str]) -> dict[str, str]:
    """Attribute names by their JSON keys, which end in their units."""
    return {f"{name}_{unit}" if unit else name: name for name, unit in units.items()}


CONTACT_KEYS = _by_key(
    {"half_width": "mm", "peak_pressure": "MPa", "tangential_force_amplitude": "N"}
    | {"slip_amplitude": "mm", "dissipated_energy": "mJ"}
)
POINT_KEYS = _by_key(
    {"site_x": "mm", "depth": "mm", "shear_amplitude": "MPa", "rho": "", "rho_used": ""}
    | {"plane_angle": "deg", "plane_tilt": "deg"}
)
HISTORY_KEYS = _by_key(
    {"time": "", "normal_force": "N", "tangential_force": "N", "bulk_stress": "MPa"}
)
PROBE_KEYS = ("sxx_MPa", "syy_MPa", "szz_MPa", "sxy_MPa", "ux_mm", "uy_mm")


def document(result: Result) -> dict[str, Any]:
    """Plain numbers, text and lists, with None for a life without bound."""
    contact, limit = result.contact, result.fatigue_limit
    lists = {key: values.tolist() for key, values in _read(result.history, HISTORY_KEYS).items()}
    return {
        "format": FORMAT,
        "version": result.version,
        "title": result.case.title,
        "warnings": list(result.warnings),
        "assumptions": list(result.assumptions),
        "contact": _read(contact, CONTACT_KEYS) | {"regime": contact.regime},
        "life": result.life and _life(result.life),
        "fatigue_limit": limit
        and {"su_index": limit.su_index, "endures": limit.endures} | _read(limit, POINT_KEYS),
        "theory": asdict(result.theory),
        "case": case_tables(result.case),
        "history": {"settled": result.history.settled, **lists},
        "probes": [_probe(probe) for probe in result.probes],
    }


def _read(part: object, keys: Mapping[str, str]) -> dict[str, Any]:
    return {key: getattr(part, name) for key, name in keys.items()}


def _life(life: Life) -> dict[str, Any]:
    bounded = math.isfinite(life.cycles)
    return {
        "cycles": life.cycles if bounded else None,
        "blocks": life.blocks if bounded else None,
        "cycles_at_survival": life.cycles_at_survival,
        "cycles_per_block": life.cycles_per_block,
        **_read(life, POINT_KEYS),
    }


def _probe(probe: ProbeHistory) -> dict[str, Any]:
    moves = [None, None] if probe.displacement is None else probe.displacement.T.tolist()
    place = {"x_mm": probe.x, "y_mm": probe.y, "region": probe.region}
    return place | dict(zip(PROBE_KEYS, [*probe.stress.T.tolist(), *moves], strict=True))
