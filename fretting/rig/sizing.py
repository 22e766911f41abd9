"""Chooses the rig's mesh from the contact that is expected."""

import math
from dataclasses import dataclass, replace

import meshes
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.errors import InputError

_DEFAULT_ELEMENTS, _MOST_DEFAULT_ELEMENTS = 16, 48
_MOST_ELEMENTS_IN_ZONE = 400  # on each side of the centre
_MOST_ELEMENT_STEPS = 8_000_000  # those elements times load steps, which sets the memory
_SMALLEST_FEATURE = 1e-5  # of the rig's largest size
_WIDEST_ON_RADIUS = 0.5


@dataclass(frozen=True)
class MeshPlan:
    """Equal elements within x = +-`zone`, sized for a contact of this half-width."""

    half_width: float
    elements_per_half_width: int
    zone: float

    @property
    def element_size(self) -> float:
        """In the zone, in mm."""
        return self.half_width / self.elements_per_half_width

    def mesh(self, case: Case) -> meshes.Mesh:
        """Make the mesh."""
        return meshes.rig_mesh(
            case.geometry,
            self.half_width,
            elements_per_half_width=self.elements_per_half_width,
            zone=self.zone,
            order=case.mesh.order,
        )


def hertz_half_width(case: Case, normal_force: float) -> float:
    """The half-width if both bodies were frictionless half-planes."""
    materials = (case.specimen.material, case.pad.material)
    compliance = sum(1 / material.elastic().plane_strain_modulus for material in materials)
    return math.sqrt(
        4 * normal_force / case.specimen.width * case.pad.radius * compliance / math.pi
    )


def plan_mesh(case: Case, block: Block, half_width: float | None = None) -> MeshPlan:
    """The mesh for a half-width under the mean normal force, which by default is Hertz's."""
    mean, highest = block.mean("normal_force"), block.loads["normal_force"].max()
    half_width = half_width or min(hertz_half_width(case, mean), _widest(case))
    _check_proportions(case, half_width)
    elements = case.mesh.elements_per_half_width or _default_elements(case, half_width)
    zone = min(1.25 * half_width * math.sqrt(highest / mean), _widest(case))
    return _within_limits(case, block, MeshPlan(half_width, elements, zone))


def enlarge(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    """A plan with a wider zone, for a contact that reached the end of the last."""
    if plan.zone < _widest(case):
        return _within_limits(case, block, replace(plan, zone=min(1.5 * plan.zone, _widest(case))))
    if plan.zone < case.geometry.reach:
        limit, mend = "half of pad.radius, where its slope is no longer small", "raise pad.radius"
    elif plan.zone == case.pad.length / 2:
        limit, mend = "the ends of the pad", "raise pad.length, lower pad.radius"
    else:
        limit, mend = "an end of the specimen", "change specimen.pad_position or specimen.length"
    raise InputError(
        f"{case.origin}: the contact spreads to {limit} (x = {plan.zone:g} mm). Lower "
        f"loading.normal_force, {mend}, or check that each youngs_modulus is in MPa."
    )


def _widest(case: Case) -> float:
    return min(case.geometry.reach, _WIDEST_ON_RADIUS * case.pad.radius)


def _default_elements(case: Case, half_width: float) -> int:
    """More than usual if the critical depth would otherwise lie within the first element."""
    material, elements, sampling = case.specimen.material, _DEFAULT_ELEMENTS, case.sampling
    curves = material.shear_strain_life or material.criteria or material.has_strain_life
    if material.mwcm or material.fatigue_limit or curves:
        depth = sampling.centre_depth(float(sampling.reach.depth(1e6)) if sampling.reach else 0)
        wanted = 1.5 * half_width / depth if depth else math.inf
        elements = max(elements, math.ceil(min(wanted, _MOST_DEFAULT_ELEMENTS)))
    return elements if case.mesh.order == 2 else min(4 * elements, 128)


def _check_proportions(case: Case, half_width: float) -> None:
    """Elements that span sizes too far apart would lose the answer in round-off."""
    rig = case.geometry
    sizes = {
        "specimen.length": rig.specimen_length,
        "specimen.thickness": rig.specimen_thickness,
        "pad.length": rig.pad_length,
        "pad.height": rig.pad_height,
        "pad.protrusion": rig.protrusion,
        "the contact half-width (set by loading.normal_force, pad.radius and each "
        "youngs_modulus)": half_width,
    }
    smallest, largest = (pick(sizes, key=sizes.__getitem__) for pick in (min, max))
    if sizes[smallest] < _SMALLEST_FEATURE * sizes[largest]:
        raise InputError(
            f"{case.origin}: {smallest} is {sizes[smallest]:.3g} mm and {largest} is "
            f"{sizes[largest]:.3g} mm, but the limit on their ratio is {_SMALLEST_FEATURE:g}. "
            "Check that the case is in mm, N and MPa."
        )


def _within_limits(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    elements, steps = math.ceil(plan.zone / plan.element_size), len(block.time)
    most = min(_MOST_ELEMENTS_IN_ZONE, _MOST_ELEMENT_STEPS // steps)
    if elements > most:
        raise InputError(
            f"{case.origin}: mesh.elements_per_half_width = {plan.elements_per_half_width} puts "
            f"{elements} elements on each side of the widest contact, and the limit with {steps:,} "
            f"load steps is {most}. Lower it."
        )
    return plan
