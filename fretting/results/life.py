"""From the stress under the contact edges to the life of the specimen."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import fatigue
from fem.arrays import FloatArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.errors import InputError
from fretting.rig.solved import SolvedRig

_STATES_AT_ONCE = 500_000  # points times steps, which bounds the memory of a long history


@dataclass(frozen=True, kw_only=True)
class GoverningPoint:
    """The point and plane that govern a life or a verdict.

    Attributes:
        site_x: The worse of the two contact edges, in mm.
        depth: The critical depth L / 2, in mm.
        shear_amplitude: On the critical plane, in MPa.
        rho: The stress ratio before its limits.
        rho_used: The same within its limits.
        plane_angle: From the inward normal to the plane's trace, in degrees. Negative runs under
            the contact.
        plane_tilt: Of the plane's normal out of the x-y plane, in degrees.
    """

    site_x: float
    depth: float
    shear_amplitude: float
    rho: float
    rho_used: float
    plane_angle: float
    plane_tilt: float


@dataclass(frozen=True)
class Life(GoverningPoint):
    """The estimated life.

    Attributes:
        cycles: Infinite if the shear stress does not vary.
        blocks: Repeats of the load block. The same as `cycles` under constant amplitude.
        cycles_per_block: Shear stress cycles counted on the critical plane.
        cycles_at_survival: The life that the share `fatigue.survival` outlast, if it was given.
    """

    cycles: float
    blocks: float
    cycles_per_block: int
    cycles_at_survival: float | None = None

    @property
    def can_crack(self) -> bool:
        """Whether the life has an end, and so a critical point."""
        return math.isfinite(self.cycles)


def estimate_life(
    case: Case, block: Block, rig: SolvedRig, progress: Callable[[str], None]
) -> Life | None:
    """Apply the point method under both contact edges, and take the worse."""
    material = case.specimen.material
    if case.criterion != "mwcm" or material.mwcm is None or material.critical_distance is None:
        return None
    curves, distance = material.mwcm.curves(), material.critical_distance.distance()

    def assess(x: float, depths: FloatArray) -> fatigue.Assessment:
        parts, rule = [], case.fatigue.damage_rule(block.variable)
        batch = max(1, _STATES_AT_ONCE // len(block.time))
        for some in np.split(depths, range(batch, len(depths), batch)):
            progress(f"Estimating the life under x = {x:.3g} mm")
            stress = rig.solution.stress(np.column_stack([0 * some + x, -some]), "specimen")
            parts.append(curves.assess(stress, weights=block.weights, variable=rule))
        return fatigue.Assessment.joined(parts)

    lives = []
    for x, outward in zip(rig.edges, (-1, 1), strict=True):
        try:
            point = fatigue.point_method(
                partial(assess, x), distance, deepest=case.specimen.thickness / 2
            )
        except fatigue.ShortPathError as error:
            raise InputError(
                f"{case.origin}: specimen.thickness is too small for the point method, whose path "
                f"ends at the mid-plane. {error} Use a thicker specimen, or check the loads and "
                "the material's critical_distance."
            ) from None
        lives.append(_life(point, x, outward))
    left, right = lives
    life = left if left.blocks < (1 - 1e-6) * right.blocks else right
    return replace(life, cycles_at_survival=case.fatigue.cycles_at_survival(life.cycles, material))


def plane_angles(normal: FloatArray, outward: int) -> tuple[float, float]:
    """A plane's angle and tilt in degrees, at the contact edge that faces `outward` along x."""
    along, up, across = normal * math.copysign(1, normal[0])
    angle = outward * math.degrees(math.atan2(up, along))
    return angle, math.degrees(math.asin(min(1, abs(across))))


def _life(point: fatigue.CriticalPoint, x: float, outward: int) -> Life:
    found = point.assessment
    angle, tilt = plane_angles(found.normal, outward)
    return Life(
        cycles=point.cycles,
        blocks=point.cycles / float(found.cycles_per_block),
        cycles_per_block=int(found.cycles_per_block),
        site_x=x,
        depth=point.depth,
        shear_amplitude=float(found.shear_amplitude),
        rho=float(found.rho),
        rho_used=float(found.rho_used),
        plane_angle=angle,
        plane_tilt=tilt,
    )
