"""Warnings where a case stretches the fatigue criterion."""

import math
from collections.abc import Iterator

import numpy as np

import fatigue
from fem.arrays import FloatArray
from fretting.cases.block import Block
from fretting.cases.case import NOISE_GATE, Case
from fretting.results.endurance import Endurance
from fretting.results.life import Life
from fretting.rig.solved import SolvedRig


def fatigue_cautions(
    case: Case, block: Block, rig: SolvedRig, found: Life | Endurance | None
) -> Iterator[str]:
    """Everything the user should know before trusting the life or the verdict."""
    if found is None:
        if case.fatigue.model_fields_set:
            table = case.criterion.replace("-", "_")
            yield f"Fatigue is not assessed, because specimen.material has no {table} table."
        return
    yield from _about_unused_keys(case, block)
    yield from _about_point(case, rig, found)
    if np.ptp(block.loads["normal_force"]) > 0.5 * block.mean("normal_force"):
        yield (
            "The normal force varies widely, so the contact edges move over the cycle. Fatigue is "
            "assessed only where they lie under the mean normal force."
        )
    bulk = np.outer(
        rig.solution.loads["bulk_stress"], [1, 0, case.specimen.material.poissons_ratio, 0]
    )
    if isinstance(found, Life):
        yield from _about_counting(case, block, found)
        yield from _about_life(case, block, found, bulk)
    elif found.endures and (chosen := case.chosen_limit()) and chosen.limit.assess(bulk).index > 0:
        yield (
            "The bulk stress alone is past the fatigue limit. The specimen would break away from "
            "the contact, unless its section is larger there."
        )


def _about_unused_keys(case: Case, block: Block) -> Iterator[str]:
    of_blocks = ["critical_damage", "knee_cycles"]
    if case.criterion == "mwcm":
        unused = dict.fromkeys([] if block.variable else of_blocks, "the amplitude is constant")
        unused["mean_stress"] = "the criterion is 'mwcm'"
    else:
        unused = dict.fromkeys([*of_blocks, "survival"], f"the criterion is '{case.criterion}'")
    for key, reason in unused.items():
        if getattr(case.fatigue, key) != type(case.fatigue).model_fields[key].default:
            yield f"fatigue.{key} is not used, because {reason}."


def _about_point(case: Case, rig: SolvedRig, found: Life | Endurance) -> Iterator[str]:
    if found.rho != found.rho_used:
        bound, stress = (
            ("cap", "tension") if found.rho > found.rho_used else ("floor", "compression")
        )
        yield (
            f"The rho {bound} is active: rho is {found.rho:.3g} and is held at "
            f"{found.rho_used:.3g}, so more {stress} on the critical plane would change nothing."
        )
    if rig.meshed and found.shear_amplitude:
        size = rig.meshed.plan.element_size
        if found.depth < (1 if case.mesh.order == 2 else 4) * size:
            yield (
                f"The critical depth of {found.depth:.3g} mm is small for elements of {size:.3g} "
                "mm, so the result may depend on the mesh. Check it with `fretting converge`."
            )


def _about_counting(case: Case, block: Block, life: Life) -> Iterator[str]:
    if not block.variable:
        return
    if math.isfinite(life.cycles) and abs(life.cycles_per_block / block.cycles - 1) > 0.02:
        yield (
            f"Each block of {block.cycles} load cycles makes {life.cycles_per_block} shear cycles "
            "on the critical plane, and the life counts those. Compare with a test in blocks."
        )
    if case.loading.spectrum is None and not case.fatigue.gate:
        counts = [
            fatigue.rainflow(load, gate=NOISE_GATE).ranges.size for load in block.loads.values()
        ]
        small = 1 - max(counts) / block.cycles
        if small > 0.02:
            yield (
                f"{small:.0%} of the history's cycles are under {NOISE_GATE:.0%} of the "
                "largest. If "
                f"they are noise, they inflate the life in cycles: set fatigue.gate = {NOISE_GATE}."
            )


def _about_life(case: Case, block: Block, life: Life, bulk: FloatArray) -> Iterator[str]:
    mwcm = case.specimen.material.mwcm
    if mwcm is None or not life.shear_amplitude:
        return
    if not life.can_crack:
        yield "The life is past 1e30 cycles, and is reported as unbounded. Check the loads' units."
        return
    shortest, longest = mwcm.calibrated_cycles
    if not shortest <= life.cycles <= longest:
        yield (
            f"The life of {life.cycles:.3g} cycles is outside the calibrated range of the S-N "
            f"curves, {shortest:,.0f} to {longest:,.0f} cycles. It is an extrapolation."
        )
    plain = mwcm.curves().assess(
        bulk, weights=block.weights, variable=case.fatigue.damage_rule(block.variable)
    )
    if plain.cycles / plain.cycles_per_block < 0.98 * life.blocks:
        yield (
            f"The bulk stress alone gives a shorter life, {plain.cycles:.3g} cycles. The specimen "
            "would break away from the contact first, unless its section is larger there."
        )
