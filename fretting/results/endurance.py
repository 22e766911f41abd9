"""From the stress under the contact edges to a verdict on the fatigue limit."""

from dataclasses import dataclass

from fretting.cases.case import Case
from fretting.errors import InputError
from fretting.results.life import GoverningPoint, plane_angles
from fretting.rig.solved import SolvedRig


@dataclass(frozen=True)
class Endurance(GoverningPoint):
    """How the worse contact edge stands against the fatigue limit.

    Attributes:
        su_index: The shear amplitude over the one allowed, less one.
        rho: The largest normal stress on the critical plane over the shear amplitude.
    """

    su_index: float

    @property
    def can_crack(self) -> bool:
        """Whether the shear varies, so that there is a critical point."""
        return self.shear_amplitude > 0

    @property
    def endures(self) -> bool:
        """Whether the stress is within the fatigue limit."""
        return self.su_index <= 0


def assess_endurance(case: Case, rig: SolvedRig) -> Endurance | None:
    """Assess the critical depth under both contact edges, if the case asks for this criterion."""
    chosen, law = case.chosen_limit(), case.specimen.material.critical_distance
    if chosen is None or law is None:
        return None
    depth = float(law.distance().depth(chosen.cycles))
    if depth > case.specimen.thickness / 2:
        raise InputError(
            f"{case.origin}: specimen.thickness is too small for the point method: the critical "
            f"depth of {depth:.3g} mm is beyond the mid-plane. Use a thicker specimen, or check "
            "the material's critical_distance."
        )
    stress = rig.solution.stress([(x, -depth) for x in rig.edges], "specimen")
    found = chosen.limit.assess(stress)
    edge = 0 if found.index[0] > found.index[1] + 1e-7 else 1
    angle, tilt = plane_angles(found.normal[edge], outward=2 * edge - 1)
    return Endurance(
        su_index=float(found.index[edge]),
        site_x=rig.edges[edge],
        depth=depth,
        shear_amplitude=float(found.shear_amplitude[edge]),
        rho=float(found.rho[edge]),
        rho_used=float(found.rho_used[edge]),
        plane_angle=angle,
        plane_tilt=tilt,
    )
