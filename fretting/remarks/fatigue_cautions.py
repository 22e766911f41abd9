"""Warnings where a case stretches the fatigue criterion."""

import math
from collections.abc import Iterator

import numpy as np

import fatigue
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.fatigue_settings import NOISE_GATE
from fretting.criteria.findings import Findings
from fretting.criteria.points import Endurance, Life
from fretting.criteria.rules import Rule
from fretting.remarks.criteria import point_cautions, unused_keys
from fretting.rig.solved import SolvedRig


def fatigue_cautions(case: Case, block: Block, rig: SolvedRig, found: Findings) -> Iterator[str]:
    """Everything the user should know before trusting the life or the verdict."""
    skipped, asked = found.choice.skipped, case.fatigue.criterion or ()
    if (leading := found.leading) is None:
        if case.fatigue.model_fields_set:
            lack = (
                "the data of any criterion"
                if len(skipped) > 2
                else f"a {' or '.join(skipped)} table"
            )
            yield f"Fatigue is not assessed, because specimen.material lacks {lack}."
        return
    yield from (f"{name} is not applied: it {skipped[name]}." for name in asked if name in skipped)
    for key, reason in unused_keys(found.choice.rules, case.fatigue):
        yield f"fatigue.{key} is not used, because {reason}."
    yield from point_cautions(found.points, case.specimen.material)
    yield from _about_mesh(case, rig, found)
    moving = np.ptp(block.loads["normal_force"]) > 0.5 * block.mean("normal_force")
    if moving and case.fatigue.site == "edges":
        yield (
            "The normal force varies widely, so the contact edges move over the cycle. Fatigue is "
            "assessed only where they lie under the mean normal force. Try fatigue.site = "
            '"hot-spot".'
        )
    if isinstance(leading, Life):
        yield from _about_counting(case, block, leading)
        if leading.parameter and leading.shear_amplitude and not leading.can_crack:
            yield "The life is past 1e30 cycles, and counts as unbounded. Check the loads' units."
    yield from _about_bulk(case, block, rig, found.rule_of(leading), leading)


def _about_mesh(case: Case, rig: SolvedRig, found: Findings) -> Iterator[str]:
    depths = [
        max(point.site_depth, case.sampling.centre_depth(point.depth))
        for point in found.points
        if point.can_crack
    ]
    if not (rig.meshed and depths):
        return
    size = rig.meshed.plan.element_size
    if not min(depths):
        yield (
            "Stress at the very surface peaks in a cusp, which elements put a few per cent "
            "too low. "
            "The life may be twice too long. Average the stress, or check with `fretting converge`."
        )
    elif min(depths) < (1 if case.mesh.order == 2 else 4) * size:
        yield (
            f"The critical depth of {min(depths):.3g} mm is small for elements of {size:.3g} "
            "mm, so the result may depend on the mesh. Check it with `fretting converge`."
        )


def _about_counting(case: Case, block: Block, life: Life) -> Iterator[str]:
    if not block.variable:
        return
    if math.isfinite(life.cycles) and abs(life.cycles_per_block / block.cycles - 1) > 0.02:
        yield (
            f"Each block of {block.cycles} load cycles makes {life.cycles_per_block} cycles "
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


def _about_bulk(
    case: Case, block: Block, rig: SolvedRig, rule: Rule, point: Life | Endurance
) -> Iterator[str]:
    components = [1, 0, case.specimen.material.poissons_ratio, 0]
    bulk = np.outer(rig.solution.loads["bulk_stress"], components)
    if not np.ptp(bulk[:, 0]):
        return
    plain = rule.assess(bulk[None], block.weights)[0]
    if isinstance(point, Endurance):
        if point.endures and plain.parameter > 1:
            yield (
                "The bulk stress alone is past the fatigue limit. The specimen would break away "
                "from the contact, unless its section is larger there."
            )
    elif point.can_crack and plain.cycles / plain.cycles_per_block < 0.98 * point.blocks:
        yield (
            f"The bulk stress alone gives a shorter life, {plain.cycles:.3g} cycles. The specimen "
            "would break away from the contact first, unless its section is larger there."
        )
