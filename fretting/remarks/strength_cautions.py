"""Warnings where a material is not what an elastic model takes it for."""

from collections.abc import Iterator

import numpy as np

import fem
from fem.arrays import FloatArray, IntArray
from fretting.cases.case import Case
from fretting.cases.reading import AnyCase
from fretting.zones.solved import Solved
from fretting.zones.zone import Zone

_DEPTHS_CHECKED = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9])  # in half-widths
_COLUMNS_CHECKED = 20


def strength_cautions(case: AnyCase, solved: Solved, region: str) -> Iterator[str]:
    """About one body. The supports are singular, so only stress near the contacts is checked."""
    material = case.materials[region]
    modulus = material.youngs_modulus
    if modulus < 1e3 or modulus > 2e6:
        yield (
            f"{case.material_key(region)} has a youngs_modulus of {modulus:g} MPa, unlike any "
            'metal. If another unit was meant, write it, as in "200 GPa".'
        )
    if material.yield_strength is None and material.tensile_strength is None:
        return
    if isinstance(case, Case) and not case.pad.foot_length:
        stress = _in_rig(case, region, solved.zones[0])
    else:
        parts = (_in_zone(zone) for zone in solved.zones if zone.region == region)
        stress = np.vstack([np.zeros((1, 4)), *parts])
    xx, yy, zz, xy = stress.T
    principal = float(np.max(np.maximum((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), zz)))
    mises = float(fem.von_mises(stress).max())
    limit = material.yield_strength or material.tensile_strength
    if limit and mises > limit:
        yield (
            f"The von Mises stress in the {region} reaches {mises:.0f} MPa, past its "
            f"{'yield' if material.yield_strength else 'tensile'} strength of {limit:g} MPa. "
            "The model is elastic."
        )
    if material.tensile_strength and principal > material.tensile_strength:
        yield (
            f"Tension in the {region} reaches {principal:.0f} MPa, past its tensile strength of "
            f"{material.tensile_strength:g} MPa. The model is elastic."
        )


def _in_zone(zone: Zone) -> FloatArray:
    columns = zone.x[:: max(1, len(zone.x) // _COLUMNS_CHECKED)]
    depths = _DEPTHS_CHECKED[1:] * min(zone.half_width, zone.depth_under(0) / 2)
    points = [(x, 0) for x in zone.x] + [(x, -depth) for x in columns for depth in depths]
    return zone.mapped_stress(np.array(points), zone.extreme_steps).reshape(-1, 4)


def _in_rig(case: Case, region: str, zone: Zone) -> FloatArray:
    """The same at the rig's own nodes, which is quicker, and at the loaded end."""
    solution, steps = zone.solution, zone.extreme_steps
    sizes, depths = case.geometry, _DEPTHS_CHECKED * zone.half_width
    heights = depths if region == "pad" else -depths
    if isinstance(solution, fem.Solution):
        nodes = _nodes_near(solution.model, region, zone.x[-1], heights)
        return solution.nodal_stress(nodes, steps=steps).reshape(-1, 4)
    heights = heights[(-sizes.specimen_thickness / 2 <= heights) & (heights <= sizes.pad_height)]
    points = [(x, y) for x in zone.x for y in heights] + [(zone.extent[1], 0)] * (
        region == "specimen"
    )
    return solution.stress(points, region, steps=steps).reshape(-1, 4)


def _nodes_near(model: fem.Model, region: str, zone: float, heights: FloatArray) -> IntArray:
    """The nodes of the contact surface, and some corner nodes in the rows nearest some heights."""
    corners = model.mesh.regions[region][:, 0]
    x, y = model.mesh.points[corners].T
    rows = y[np.abs(y - heights[:, None]).argmin(axis=1)]
    columns = np.sort(x[(y == rows[0]) & (np.abs(x) < zone)])
    columns = columns[:: max(1, len(columns) // _COLUMNS_CHECKED)]
    below = corners[(y == rows[:, None]).any(axis=0) & (x == columns[:, None]).any(axis=0)]
    far = model.edges("loaded_end")[-1:, 1] if region == "specimen" else below[:0]
    return np.concatenate([model.edges(f"{region}_contact")[:, 1:].ravel(), below, far])
