"""Warnings where a case stretches the model."""

import math
from collections.abc import Iterator

import numpy as np

import fatigue
from fem.arrays import FloatArray, IntArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.material import Material
from fretting.results.contact import Contact
from fretting.results.life import Life, damage_rule
from fretting.rig.solving import SolvedRig

_SMALL = 0.1  # slip against the half-width, and the half-width against the radius
_NOISE = 0.05  # of the largest cycle
_STEPS_CHECKED = 64


def cautions(
    case: Case, block: Block, rig: SolvedRig, contact: Contact, life: Life | None
) -> tuple[str, ...]:
    """Everything the user should know before trusting this result."""
    return (
        *_about_solve(case, block, rig),
        *_about_contact(case, rig, contact, life),
        *_about_material("specimen", case.specimen.material, rig, contact),
        *_about_material("pad", case.pad.material, rig, contact),
        *_about_counting(case, block, life),
        *_about_life(case, rig, life),
        *_about_plain_fatigue(case, block, rig, life),
    )


def _about_solve(case: Case, block: Block, rig: SolvedRig) -> Iterator[str]:
    if not rig.solution.settled:
        yield (
            f"The tractions had not settled after {rig.solution.cycles} passes of the loads: the "
            f"last changed them by {100 * rig.solution.drift:.2g} %. It is the one reported."
        )
    enough = 48 if block.curved else 8
    if block.cycles and (case.solver.steps_per_cycle or enough) < enough:
        yield (
            "The load steps are few, and can miss the peaks of stress. Raise "
            f"solver.steps_per_cycle to {enough} or more, or leave it out."
        )
    enough = 8 if case.mesh.order == 2 else 64
    if rig.plan.elements_per_half_width < enough:
        yield (
            f"The mesh is coarse. Raise mesh.elements_per_half_width to {enough} or more, or leave "
            "it out."
        )


def _about_contact(
    case: Case, rig: SolvedRig, contact: Contact, life: Life | None
) -> Iterator[str]:
    history = rig.solution.interfaces[0]
    slip = float(np.abs(history.slip[history.closed]).max(initial=0))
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
    if contact.regime == "gross slip" and life is not None:
        yield "The pad is in gross slip, where wear changes the life. Wear is not modelled."


def _about_material(
    region: str, material: Material, rig: SolvedRig, contact: Contact
) -> Iterator[str]:
    modulus = material.youngs_modulus
    if modulus < 1e3 or modulus > 2e6:
        yield (
            f"{region}.material has a youngs_modulus of {modulus:g} MPa, unlike any metal. If "
            'another unit was meant, write it, as in "200 GPa".'
        )
    if material.yield_strength is None and material.tensile_strength is None:
        return
    xx, yy, zz, xy = _hot_stress(region, rig, contact).T
    principal = float(np.max(np.maximum((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy), zz)))
    mises = math.sqrt(np.max(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2))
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


def _hot_stress(region: str, rig: SolvedRig, contact: Contact) -> FloatArray:
    """Stress near the contact and at the loaded end. The supports are singular, so are left out."""
    solution = rig.solution
    mesh = solution.model.mesh
    nodes = np.unique(mesh.regions[region])
    x, y = np.abs(mesh.points[nodes].T)
    nodes = nodes[(x <= rig.plan.zone) & (y <= contact.half_width)]
    if region == "specimen":
        nodes = np.append(nodes, mesh.boundaries["loaded_end"][0, 0])
    return solution.nodal_stress(nodes, steps=_extreme_steps(rig)).reshape(-1, 4)


def _extreme_steps(rig: SolvedRig) -> IntArray:
    """Every step of a short block. Of a long one, those with the highest and lowest loads."""
    solution = rig.solution
    if solution.steps <= 2 * _STEPS_CHECKED:
        return np.arange(solution.steps)
    histories = [*solution.loads.values(), solution.interfaces[0].tangential_force]
    each = _STEPS_CHECKED // (2 * len(histories))
    ranked = np.argsort(histories, axis=1)
    return np.unique([ranked[:, :each], ranked[:, -each:]])


def _about_counting(case: Case, block: Block, life: Life | None) -> Iterator[str]:
    if life is None:
        if case.fatigue.model_fields_set:
            yield "There is no life, because specimen.material has no mwcm table."
        return
    if not block.variable:
        for key in ("critical_damage", "knee_cycles"):
            if getattr(case.fatigue, key) != type(case.fatigue).model_fields[key].default:
                yield f"fatigue.{key} is not used, because the amplitude is constant."
        return
    if math.isfinite(life.cycles) and abs(life.cycles_per_block / block.cycles - 1) > 0.02:
        yield (
            f"Each block of {block.cycles} load cycles makes {life.cycles_per_block} shear cycles "
            "on the critical plane, and the life counts those. Compare with a test in blocks."
        )
    if case.loading.spectrum is None and not case.fatigue.gate:
        counts = [fatigue.rainflow(load, gate=_NOISE).ranges.size for load in block.loads.values()]
        small = 1 - max(counts) / block.cycles
        if small > 0.02:
            yield (
                f"{small:.0%} of the history's cycles are under {_NOISE:.0%} of the largest. If "
                f"they are noise, they inflate the life in cycles: set fatigue.gate = {_NOISE}."
            )


def _about_plain_fatigue(
    case: Case, block: Block, rig: SolvedRig, life: Life | None
) -> Iterator[str]:
    material = case.specimen.material
    if life is None or material.mwcm is None:
        return
    stress = np.outer(rig.solution.loads["bulk_stress"], [1, 0, material.poissons_ratio, 0])
    plain = material.mwcm.curves().assess(
        stress, weights=block.weights, variable=damage_rule(case, block)
    )
    if plain.cycles / plain.cycles_per_block < 0.98 * life.blocks:
        yield (
            f"The bulk stress alone gives a shorter life, {plain.cycles:.3g} cycles. The specimen "
            "would break away from the contact first, unless its section is larger there."
        )


def _about_life(case: Case, rig: SolvedRig, life: Life | None) -> Iterator[str]:
    mwcm = case.specimen.material.mwcm
    if life is None or mwcm is None or not life.shear_amplitude:
        return
    if life.rho > life.rho_used:
        yield (
            f"The rho cap is active: rho is {life.rho:.3g} and is held at {life.rho_used:.3g}, so "
            "more normal stress on the critical plane would not shorten this life."
        )
    if life.rho < life.rho_used:
        yield (
            f"The rho floor is active: rho is {life.rho:.3g} and is held at {life.rho_used:.3g}, "
            "so more compression on the critical plane would not lengthen this life."
        )
    shortest, longest = mwcm.calibrated_cycles
    if not shortest <= life.cycles <= longest:
        yield (
            f"The life of {life.cycles:.3g} cycles is outside the calibrated range of the S-N "
            f"curves, {shortest:,.0f} to {longest:,.0f} cycles. It is an extrapolation."
        )
    size = rig.plan.element_size
    if life.depth < (1 if case.mesh.order == 2 else 4) * size:
        yield (
            f"The critical depth of {life.depth:.3g} mm is small for elements of {size:.3g} mm, so "
            "the life may depend on the mesh. Raise mesh.elements_per_half_width and compare."
        )
