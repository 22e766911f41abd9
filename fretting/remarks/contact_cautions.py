"""Warnings where a case stretches the model of the contact."""

from collections.abc import Iterator

import numpy as np

import fem
from fem.arrays import FloatArray, IntArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.material import Material
from fretting.results.contact import Contact
from fretting.rig.solved import SolvedRig, extreme_steps

_SMALL = 0.1  # slip against the half-width, and the half-width against the radius and the bodies
_DEPTHS_CHECKED = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9])  # in half-widths
_COLUMNS_CHECKED = 20


def contact_cautions(case: Case, block: Block, rig: SolvedRig, contact: Contact) -> Iterator[str]:
    """Everything the user should know before trusting the stresses."""
    yield from _about_solve(case, block, rig, contact)
    yield from _about_contact(case, rig, contact)
    for region, part in (("specimen", case.specimen), ("pad", case.pad)):
        yield from _about_material(case, region, part.material, rig)


def _about_solve(case: Case, block: Block, rig: SolvedRig, contact: Contact) -> Iterator[str]:
    if isinstance(rig.solution, fem.Solution) and not rig.solution.settled:
        yield (
            f"The tractions had not settled after {rig.solution.cycles} passes of the loads: the "
            f"last changed them by {100 * rig.solution.drift:.2g} %. It is the one reported."
        )
    if block.blunt:
        yield (
            "The stress peaks between load steps, and the block is too long to add more. The life "
            "may be too long: check it on a shorter part of the history."
        )
    enough = 48 if block.curved else 8
    if block.cycles and (case.solver.steps_per_cycle or enough) < enough:
        yield (
            "The load steps are few, and can miss the peaks of stress. Raise "
            f"solver.steps_per_cycle to {enough} or more, or leave it out."
        )
    enough = 8 if case.mesh.order == 2 else 64
    if rig.meshed and rig.meshed.plan.elements_per_half_width < enough:
        yield (
            f"The mesh is coarse. Raise mesh.elements_per_half_width to {enough} or more, or leave "
            "it out."
        )
    nearest = min(case.specimen.thickness / 2, case.pad.height, case.geometry.reach)
    if not rig.meshed and contact.half_width > _SMALL * nearest:
        yield (
            f"A body ends {nearest / contact.half_width:.2g} half-widths from the contact centre, "
            "so it is a poor half-plane. Remove solver.method to solve by finite elements."
        )


def _about_contact(case: Case, rig: SolvedRig, contact: Contact) -> Iterator[str]:
    history = rig.solution.interfaces[0]
    ends = (pick(history.slip, where=history.closed, initial=0) for pick in (np.min, np.max))
    slip = max(abs(float(end)) for end in ends)
    if slip > _SMALL * contact.half_width:
        yield (
            f"Slip reaches {slip:.3g} mm, which is not small against the contact half-width of "
            f"{contact.half_width:.3g} mm. The model keeps the contact in one place."
        )
    if contact.half_width > _SMALL * case.pad.radius:
        yield (
            f"The contact half-width is {contact.half_width / case.pad.radius:.2g} of the pad's "
            "radius. The model takes the pad's slope as small."
        )
    if contact.regime == "gross slip" and case.specimen.material.critical_distance:
        yield "The pad is in gross slip, where wear changes the life. Wear is not modelled."


def _about_material(case: Case, region: str, material: Material, rig: SolvedRig) -> Iterator[str]:
    modulus = material.youngs_modulus
    if modulus < 1e3 or modulus > 2e6:
        yield (
            f"{region}.material has a youngs_modulus of {modulus:g} MPa, unlike any metal. If "
            'another unit was meant, write it, as in "200 GPa".'
        )
    if material.yield_strength is None and material.tensile_strength is None:
        return
    stress = _hot_stress(case, region, rig)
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


def _hot_stress(case: Case, region: str, rig: SolvedRig) -> FloatArray:
    """Stress near the contact and at the loaded end. The supports are singular, so are left out."""
    solution, steps = rig.solution, extreme_steps(rig.solution)
    sizes, depths = case.geometry, _DEPTHS_CHECKED * (rig.edges[1] - rig.edges[0]) / 2
    heights = depths if region == "pad" else -depths
    along, loaded_end = (
        solution.interfaces[0].points[:, 0],
        sizes.specimen_length - sizes.pad_position,
    )
    if isinstance(solution, fem.Solution):
        nodes = _nodes_near(solution.model, region, along[-1], heights)
        return solution.nodal_stress(nodes, steps=steps).reshape(-1, 4)
    heights = heights[(-sizes.specimen_thickness / 2 <= heights) & (heights <= sizes.pad_height)]
    points = [(x, y) for x in along for y in heights] + [(loaded_end, 0)] * (region == "specimen")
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
