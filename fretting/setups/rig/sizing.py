"""Chooses the rig's mesh from the contact that is expected."""

import math
from dataclasses import dataclass, replace

import numpy as np

import meshes
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.fatigue_settings import TOTAL_LIFE, default_criteria
from fretting.errors import InputError
from meshes.rig import COARSER_CENTRE, SCAR_GROWTH, edge_scale

DEFAULT_ELEMENTS = 16  # per half-width
_MOST_DEFAULT_ELEMENTS = 48
_MOST_EDGE_REFINEMENT = 3.0
_MOST_EDGE_REFINEMENT_IF_SLOW = 2.0  # under wear or a long block, where the contact sets the time

# Under a total life. The first size is for the default number of elements.
_SIZE_AT_CUSP = 0.008  # in mm
_SMALLEST_AT_CUSP = 0.002
_MOST_PARTS = 10
_MOST_PARTS_IF_SLOW = 4
_MOST_IN_BAND = 48  # elements
_EDGE_TRAVEL = np.array([0.92, 1.05])  # of the half-width, as the pad tilts

_MARGIN = 1.01  # on the refinement that the critical depth needs
_SHORT_BLOCK = 260  # steps
_LONG_LIFE = 1e8  # cycles. The critical depth shrinks as the life grows
_MOST_ELEMENTS_IN_ZONE = 400  # on each side of the centre
_MOST_ELEMENT_STEPS = 32_000_000  # those elements times load steps, which sets the storage
_MOST_ELEMENT_STEPS_REFINED = 8_000_000  # if the edges are to have smaller elements
_SMALLEST_FEATURE = 1e-5  # of the rig's largest size
_WIDEST_ON_RADIUS = 0.5  # beyond this share of the radius, the pad's slope is not small


@dataclass(frozen=True)
class MeshPlan:
    """Small elements out to `zone` from the centre of each face, for a contact of this half-width.

    The face is flat out to `flat`, and there the elements are larger. Under wear the zone goes on
    to `scar`, with elements that grow. Round the edges of the contact they are smaller again by
    the factor `edge_refinement`, or only within the `edge_band` if there is one.
    """

    half_width: float
    elements_per_half_width: int
    zone: float
    flat: float
    scar: float = 0.0
    edge_refinement: float = 1.0
    edge_band: tuple[float, float] | None = None

    @property
    def element_size(self) -> float:
        """Give the size of the elements at the edges of the contact, in mm."""
        scale = edge_scale(self.half_width, self.flat)
        return scale / self.elements_per_half_width / self.edge_refinement

    @property
    def elements(self) -> int:
        """Count roughly the elements from the centre of a face to the end of its zone."""
        under_flat = 1.5 * self.elements_per_half_width if self.flat else 0
        growth = SCAR_GROWTH / self.elements_per_half_width
        under_scar = math.log1p(growth * max(self.scar - self.zone, 0) / self.element_size) / growth
        in_zone = (self.zone - self.flat) / self.element_size
        if self.edge_band:
            in_band = (self.edge_band[1] - self.edge_band[0]) / self.element_size
            in_zone = in_zone / self.edge_refinement + in_band * (1 - 1 / self.edge_refinement)
        elif not self.flat:
            in_zone -= COARSER_CENTRE * self.elements_per_half_width * (self.edge_refinement - 1)
        return math.ceil(in_zone + under_flat + under_scar)

    def mesh(self, case: Case) -> meshes.Mesh:
        """Make the mesh."""
        return meshes.rig_mesh(
            case.geometry,
            self.half_width,
            elements_per_half_width=self.elements_per_half_width,
            zone=self.zone,
            flat=self.flat,
            scar=self.scar,
            order=case.mesh.order,
            edge_refinement=self.edge_refinement,
            edge_band=self.edge_band,
        )


def expected_half_width(case: Case, normal_force: float) -> float:
    """Find the half-width a if the bodies were frictionless half-planes, and the face symmetric.

    For a face that rises by h, P = E* times the integral of x h'(x) / sqrt(a^2 - x^2) from 0 to a.
    """
    pad = case.pad
    flat = pad.flat_half_length
    compliance = sum(1 / each.elastic().plane_strain_modulus for each in case.materials.values())
    faces = 2 if pad.foot_length else 1
    wanted = compliance * normal_force / case.width / faces  # P / E*
    if pad.shape == "cylinder" and pad.radius:
        return math.sqrt(4 * wanted * pad.radius / math.pi)
    if flat >= _widest(case):
        return flat

    # Try many half-widths. With x = a sin(angle), the integral is the sum of tan(angle) dh.
    trials = flat + (_widest(case) - flat) * np.geomspace(1e-4, 1, 400)[:, None]
    first = np.arcsin(flat / trials)
    angles = first + (np.pi / 2 - first) * np.linspace(0, 1, 201)
    x = trials * np.sin(angles)
    rises = np.diff(pad.face(x) + pad.face(-x)) / 2
    carried = np.sum(rises * np.tan((angles[:, 1:] + angles[:, :-1]) / 2), axis=1)
    return float(trials[np.flatnonzero(carried <= wanted).max(initial=0), 0])


def plan_mesh(case: Case, block: Block, half_width: float | None = None) -> MeshPlan:
    """Plan a mesh for a half-width under the mean normal force, by default that of theory."""
    mean = block.mean("normal_force")
    highest = block.loads["normal_force"].max()
    half_width = min(half_width or expected_half_width(case, mean), _widest(case))
    _check_proportions(case, half_width)
    flat = min(case.pad.flat_half_length, half_width)
    scale = edge_scale(half_width, flat)
    elements = case.mesh.elements_per_half_width or _default_elements(case, block, scale)

    # The small elements go past the flat with a margin. The contact grows as the root of the force.
    margin = 1.6 if flat else 1.25
    beyond = margin * (half_width - flat) * math.sqrt(highest / mean)
    if flat:
        beyond = max(beyond, 3 * scale / elements)
    zone = min(flat + beyond, _widest(case))
    plan = MeshPlan(half_width, elements, zone, flat)
    if _is_led_by_total_life(case, block):
        plan = _fine_enough_for_cusp(case, block, plan)
    elif not case.mesh.elements_per_half_width:
        plan = _fine_enough_for_depth(case, block, plan)
    return _within_limits(case, block, plan)


def may_fill(case: Case, plan: MeshPlan) -> bool:
    """Say whether the contact may reach the ends of the face, as it does if those are square."""
    return case.pad.shape in ("flat", "profile") and plan.zone == case.pad.face_length / 2


def enlarge(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    """Plan a wider zone, for a contact that reached the end of the last."""
    if plan.zone < _widest(case):
        zone = min(plan.flat + 1.5 * (plan.zone - plan.flat), _widest(case))
        return _within_limits(case, block, replace(plan, zone=zone))
    if plan.zone < case.geometry.reach:
        limit = "half of pad.radius, where its slope is no longer small"
        # At a given peak pressure, the contact grows in proportion to the radius.
        mend = "check that it is in MPa" if case.loading.peak_pressure else "raise pad.radius"
    elif plan.zone != case.pad.face_length / 2:
        limit = "an end of the specimen"
        mend = "change specimen.pad_position or specimen.length"
    elif case.pad.foot_length:
        limit = "the ends of a foot"
        mend = "raise pad.foot_length, lower pad.radius"
    else:
        limit = "the ends of the pad"
        mend = "raise pad.length, lower pad.radius"
    raise InputError(
        f"{case.origin}: the contact spreads to {limit} (x = {plan.zone:g} mm). Lower "
        f"loading.{case.written_key('normal_force')}, {mend}, or check that each youngs_modulus "
        "is in MPa."
    )


def with_scar(case: Case, block: Block, plan: MeshPlan, area: float) -> MeshPlan:
    """Plan room for a scar of this area under each face, as far as the face has room."""
    x = np.linspace(plan.zone, _widest(case), 2000)
    rises = np.diff(case.pad.face(x) + case.pad.face(-x))
    enough = np.append(0, np.cumsum(x[1:] * rises)) >= area
    scar = float(x[enough.argmax() if enough.any() else -1])
    return _within_limits(case, block, replace(plan, scar=scar))


def _widest(case: Case) -> float:
    round_edge = case.pad.flat_half_length + _WIDEST_ON_RADIUS * (case.pad.radius or math.inf)
    return min(case.geometry.reach, round_edge)


def _default_elements(case: Case, block: Block, scale: float) -> int:
    """Choose more than usual if the critical depth would else lie within the first element."""
    elements = DEFAULT_ELEMENTS
    sampling = case.sampling("specimen")
    if case.specimen.material.has_fatigue_data and not _is_led_by_total_life(case, block):
        depth = sampling.centre_depth(sampling.reach_at())
        wanted = 1.5 * scale / depth if depth else math.inf
        elements = max(elements, math.ceil(min(wanted, _MOST_DEFAULT_ELEMENTS)))
    return elements if case.mesh.order == 2 else min(4 * elements, 128)


def _fine_enough_for_depth(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    """Refine the edges of a mesh that is too coarse for the critical depth, if that is affordable.

    The depth must span one quadratic element, or four linear ones.
    """
    sampling = case.sampling("specimen")
    depth = sampling.centre_depth(sampling.reach_at(_LONG_LIFE))
    if not (case.specimen.material.has_fatigue_data and depth):
        return plan
    largest_size = depth if case.mesh.order == 2 else depth / 4
    needed = plan.element_size / largest_size
    is_slow = case.wear or len(block.time) > _SHORT_BLOCK
    most = _MOST_EDGE_REFINEMENT_IF_SLOW if is_slow else _MOST_EDGE_REFINEMENT
    if not 1 < needed <= most:
        return plan
    return replace(plan, edge_refinement=_MARGIN * needed)


def _is_led_by_total_life(case: Case, block: Block) -> bool:
    defaults = default_criteria(case.specimen.material, len(block.time), with_growth=True)
    return (case.fatigue.criterion or defaults)[0] == TOTAL_LIFE and not case.wear


def _fine_enough_for_cusp(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    """Cut the elements that the edges of the contact pass over, since a crack starts in the cusp.

    Each is cut into as many parts whatever their number, so that a finer mesh is finer all over.
    """
    forces = block.loads["normal_force"]
    shares = np.sqrt(np.array([max(forces.min(), 0), forces.max()]) / block.mean("normal_force"))
    inner, outer = plan.flat + (plan.half_width - plan.flat) * shares * _EDGE_TRAVEL
    usual_size = edge_scale(plan.half_width, plan.flat) / DEFAULT_ELEMENTS
    most = _MOST_PARTS_IF_SLOW if len(block.time) > _SHORT_BLOCK else _MOST_PARTS
    affordable = _MOST_IN_BAND * usual_size / max(outer - inner, usual_size)
    needed = min(usual_size / _SIZE_AT_CUSP, plan.element_size / _SMALLEST_AT_CUSP)
    parts = max(min(math.ceil(needed), most, math.floor(affordable)), 1)
    return replace(plan, edge_refinement=parts, edge_band=(float(inner), float(outer)))


def _check_proportions(case: Case, half_width: float) -> None:
    """Elements that span sizes too far apart would lose the answer in round-off."""
    rig = case.geometry
    sizes = {
        "specimen.length": rig.specimen_length,
        "specimen.thickness": rig.specimen_thickness,
        "pad.length": rig.pad_length,
        "pad.height": rig.pad_height,
        "pad.protrusion": rig.protrusion,
        f"the contact half-width (set by loading.{case.written_key('normal_force')}, pad.radius "
        "and each youngs_modulus)": half_width,
    }
    smallest = min(sizes, key=lambda name: sizes[name])
    largest = max(sizes, key=lambda name: sizes[name])
    if sizes[smallest] < _SMALLEST_FEATURE * sizes[largest]:
        raise InputError(
            f"{case.origin}: {smallest} is {sizes[smallest]:.3g} mm and {largest} is "
            f"{sizes[largest]:.3g} mm, but the limit on their ratio is {_SMALLEST_FEATURE:g}. "
            "Check that the case is in mm, N and MPa."
        )


def _within_limits(case: Case, block: Block, plan: MeshPlan) -> MeshPlan:
    faces = 2 if case.pad.foot_length else 1
    elements = plan.elements * faces
    steps = len(block.time)
    most = min(_MOST_ELEMENTS_IN_ZONE, _MOST_ELEMENT_STEPS // steps)
    is_costly = elements > min(most, _MOST_ELEMENT_STEPS_REFINED // steps)
    if is_costly and plan.edge_refinement > 1:  # nobody asked for that, so it gives way
        return _within_limits(case, block, replace(plan, edge_refinement=1.0))
    if elements > most:
        raise InputError(
            f"{case.origin}: mesh.elements_per_half_width = {plan.elements_per_half_width} puts "
            f"{elements} elements on each side of the widest contact, and the limit with {steps:,} "
            f"load steps is {most}. Lower it."
        )
    return plan
