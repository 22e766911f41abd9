"""Takes the rig through its loads by finite elements, on a mesh that fits the contact."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import fem
import meshes
from fem.arrays import FloatArray, IntArray, distinct
from fem.contact.history import ends_touching
from fem.wear import sliding_of
from fem.zones.zone import Zone, contact_edges
from fretting.cases.block import Block
from fretting.cases.case import Case, body_of
from fretting.cases.common import Probe
from fretting.cases.reading import AnyCase
from fretting.progress import Progress
from fretting.setups.elements import SolvedByElements, settle
from fretting.setups.fields import Outline, yielded_regions
from fretting.setups.rig.common import (
    body_assumptions,
    pad_cautions,
    specimen_outline,
    specimen_zone,
)
from fretting.setups.rig.model import load_factors
from fretting.setups.rig.reuse import Pressed, pressed_rig
from fretting.setups.rig.sizing import MeshPlan, enlarge, may_fill, plan_mesh, with_scar
from fretting.setups.rig.theory import distance_from_theory, theory_curves
from fretting.setups.solved import COLUMNS_CHECKED, DEPTHS_CHECKED, TheoryDistance
from fretting.setups.wearing import WearHistory, archard_coefficients

# A contact that reaches less than this share as far past its flat as expected is meshed again.
_NARROWEST = 0.75
# So is one that has yielded under the normal force, if it reaches past this share. It is
# expected to spread by the second factor under the cycles.
_WIDEST_YIELDED = 1.04
_SPREAD = 1.12
_SPARE = 2.5  # room in the mesh for a scar, over the area that the unworn contact would wear


def solve_rig(
    case: Case, block: Block, plan: MeshPlan, progress: Progress, earlier: Pressed | None = None
) -> "SolvedRig":
    """Apply the normal force, then the means, then the block until it settles.

    If the contact does not fit the mesh of the plan, the rig is meshed and solved again. Only a
    body that has yielded changes that plan, so a yield stress that is never reached does not.
    """
    rig = _Rig(case, block, plan, progress, earlier)
    if plan.scar == 0:  # a mesh with room for a scar is wide on purpose
        _narrow_mesh(rig)
    solution = _settled(rig, may_widen=True)
    at_rest = _at_rest(rig, solution)
    if yielded_regions(solution) and _has_left_band(rig.plan, reach := _reach(case, at_rest)):
        rig.mesh_for(reach)  # a total life needs its smallest elements where the edges have gone
        solution = _settled(rig, may_widen=False)
        at_rest = _at_rest(rig, solution)

    if case.pad.foot_length:
        from fem.zones.finding import zones_of  # a pad with one face is spared the import

        zones, _ = zones_of(solution, at_rest)
    else:
        pressure = at_rest.interfaces[0].pressure[-1]
        edges = _edges_of_last_face(at_rest)
        zones = [specimen_zone(case, solution, edges, pressure, rig.plan.element_size)]
    return SolvedRig(
        case=case,
        block=block,
        solution=solution,
        zones=tuple(zones),
        solver=rig.pressed.solver,
        plan=rig.plan,
        pressed=rig.pressed,
        sized_for=tuple(rig.sized_for),
    )


class _Rig:
    """The rig on its latest mesh, with the pad pressed on. `SolvedRig` explains the attributes."""

    def __init__(
        self, case: Case, block: Block, plan: MeshPlan, progress: Progress, earlier: Pressed | None
    ) -> None:
        self.case = case
        self.block = block
        self.progress = progress
        self.means = _means(case, block)
        self.sized_for: list[float | None] = [None]
        self._earlier = earlier
        self._press(plan)

    def mesh_for(self, half_width: float) -> None:
        """Mesh it again for a contact of this half-width."""
        self.sized_for.append(half_width)
        self._press(plan_mesh(self.case, self.block, half_width))

    def enlarge_mesh(self) -> None:
        """Mesh it again with a wider zone of small elements."""
        self._press(enlarge(self.case, self.block, self.plan))

    def is_filled_by(self, solution: fem.Solution) -> bool:
        """Say whether the contact reaches the end of the small elements, where it should not."""
        if may_fill(self.case, self.plan):
            return False
        return bool(ends_touching(solution.interfaces[0]).any())

    def _press(self, plan: MeshPlan) -> None:
        force = self.means["normal_force"].item()
        self.plan = plan
        self.pressed = pressed_rig(self.case, plan, force, self.progress, self._earlier)


def _narrow_mesh(rig: _Rig) -> None:
    """Mesh the rig again for as long as the pressed contact is much narrower than expected."""
    while not rig.is_filled_by(rig.pressed.solution):
        reach = _reach(rig.case, rig.pressed.solution)
        if not _is_too_wide(rig.plan, reach):
            return
        has_flat = rig.plan.flat > 0
        rig.mesh_for(reach)
        if has_flat:  # such a face is fitted only once
            return


def _settled(rig: _Rig, *, may_widen: bool) -> fem.Solution:
    """Bring on the other means and repeat the block, on a mesh that the contact does not fill.

    With `may_widen`, the rig is meshed once more if yielding has spread the pressed contact.
    """
    while True:
        solver = rig.pressed.solver
        pressed = rig.pressed.solution
        if rig.is_filled_by(pressed):
            rig.enlarge_mesh()
        elif may_widen and (half_width := _spread_half_width(rig.case, rig.plan, pressed)):
            rig.mesh_for(half_width)
            may_widen = False
        else:
            at_means = solver.follow(rig.means, start=pressed)
            loads = load_factors(rig.case, rig.block.loads)
            solution = settle(rig.case, loads, solver, at_means, rig.progress)
            if not (rig.is_filled_by(at_means) or rig.is_filled_by(solution)):
                return solution
            rig.enlarge_mesh()


def _at_rest(rig: _Rig, solution: fem.Solution) -> fem.Solution:
    """Give the state under the normal force alone, which sets the edges of the contact.

    Yielding flattens the surface, so after it that state is found anew from the settled cycle.
    """
    if not yielded_regions(solution):
        return rig.pressed.solution
    if not rig.block.cycles:
        return solution
    unloaded = dict.fromkeys(rig.means, 0.0) | {"normal_force": rig.pressed.normal_force}
    return rig.pressed.solver.follow(unloaded, start=solution)


def _reach(case: Case, solution: fem.Solution) -> float:
    """Find how far the contact reaches from the centre of its face, at the last step."""
    return max(abs(edge - case.geometry.foot_centre) for edge in _edges_of_last_face(solution))


def _means(case: Case, block: Block) -> dict[str, FloatArray]:
    return load_factors(case, {key: np.array([block.mean(key)]) for key in block.loads})


def _is_too_wide(plan: MeshPlan, reach: float) -> bool:
    """Say whether the contact reaches much less far past any flat than the mesh was sized for."""
    past_flat = reach - plan.flat
    expected = plan.half_width - plan.flat
    return 0 < past_flat < _NARROWEST * expected


def _spread_half_width(case: Case, plan: MeshPlan, pressed: fem.Solution) -> float | None:
    """Give the half-width to expect of a contact that yielding has spread, or else None."""
    if not yielded_regions(pressed):
        return None
    past_flat = _reach(case, pressed) - plan.flat
    expected = plan.half_width - plan.flat
    return plan.flat + _SPREAD * past_flat if past_flat > _WIDEST_YIELDED * expected > 0 else None


def _has_left_band(plan: MeshPlan, reach: float) -> bool:
    """Say whether the contact's edge lies outside the band of the smallest elements, if any."""
    band = plan.edge_band if plan.edge_refinement > 1 else None
    return band is not None and not band[0] <= reach <= band[1]


def _edges_of_last_face(solution: fem.Solution) -> tuple[float, ...]:
    """Find the edges under the pad, or under the right foot of a bridge."""
    history = solution.interfaces[0]
    return contact_edges(history.part(np.flatnonzero(history.piece == history.piece[-1])), -1)


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedRig(SolvedByElements):
    """The rig, solved by finite elements. `Solved` says what each method does.

    Attributes:
        plan: That of the mesh.
        pressed: The factorisation, for another case to use.
        sized_for: The half-widths that meshes were planned for. None is that of half-planes.
    """

    case: Case
    plan: MeshPlan
    pressed: Pressed
    sized_for: tuple[float | None, ...]

    def load_factors(self, block: Block) -> dict[str, FloatArray]:
        return load_factors(self.case, block.loads)

    def stages(self) -> list[dict[str, float]]:
        means = {key: values.item() for key, values in _means(self.case, self.block).items()}
        return [{"normal_force": means["normal_force"]}, means]

    def region_of(self, probe: Probe) -> str:
        return body_of(probe)

    def outline(self, region: str) -> Outline:
        if self.case.pad.foot_length:
            return super().outline(region)
        mesh = self.solution.model.mesh
        x, y = mesh.points[distinct(mesh.regions[region])].T
        return specimen_outline(self.case, self.zones[0], np.sort(x[y == y.max()]))

    def stress_near_contacts(self, region: str) -> FloatArray:
        """Under one face, read the rig's own nodes, which is quicker, and its loaded end."""
        if self.case.pad.foot_length:
            return super().stress_near_contacts(region)
        zone = self.zones[0]
        nodes = _nodes_near(self.solution.model, region, zone)
        return self.solution.nodal_stress(nodes, steps=zone.extreme_steps).reshape(-1, 4)

    def serves(self, case: AnyCase, block: Block) -> bool:
        """The default mesh also depends on the critical distance, so the plans must agree too."""
        if not (isinstance(case, Case) and super().serves(case, block)):
            return False
        return all(
            plan_mesh(case, block, half_width) == plan_mesh(self.case, block, half_width)
            for half_width in self.sized_for
        )

    def worn(self, progress: Progress) -> WearHistory:
        """Wear a mesh with room for the scar, and a wider one if that was too little."""
        case = self.case
        assert case.wear is not None
        history = self.solution.interfaces[0]
        faces = history.piece[-1] + 1
        (coefficient,) = archard_coefficients(case.wear, self.solver.model)
        distance, pressure = sliding_of(history)
        area_per_pass = coefficient * float((distance * pressure) @ history.length)
        area = area_per_pass * (_SPARE * case.wear.cycles / self.block.cycles / faces)

        solved = self
        if not history.stuck.all(axis=0).any():  # where some surface sticks, the scar stays narrow
            plan = with_scar(case, self.block, self.plan, area)
            solved = solve_rig(case, self.block, plan, progress)
        while (worn := SolvedByElements.worn(solved, progress)).cut_short:
            cycles_reached = worn.passes[-1] * self.block.cycles
            area = max(2 * area, _SPARE * worn.areas[-1] * case.wear.cycles / cycles_reached)
            plan = with_scar(case, self.block, self.plan, area)
            if plan == solved.plan:  # the face has no more room
                break
            solved = solve_rig(case, self.block, plan, progress)
        return worn

    def assumptions(self) -> Iterator[str]:
        case = self.case
        yield from body_assumptions(case)
        pad = "Bridge" if case.pad.foot_length else "Pad"
        yield f"{pad} {case.geometry.pad_position:g} mm from the clamp, {_holder_in_words(case)}"
        order = "linear" if case.mesh.order == 1 else "quadratic"
        is_graded = self.plan.flat or self.plan.edge_refinement > 1
        finer = f" and {self.plan.element_size:.2g} mm at the edges" if is_graded else ""
        yield (
            f"{self.plan.elements_per_half_width} {order} elements per half-width{finer}, "
            f"{self.solver.unknowns:,} unknowns"
        )

    def cautions(self) -> Iterator[str]:
        enough = 8 if self.case.mesh.order == 2 else 64
        if self.plan.elements_per_half_width < enough:
            yield (
                f"The mesh is coarse. Raise mesh.elements_per_half_width to {enough} or more, or "
                "leave it out."
            )
        yield from pad_cautions(self.case, self.zones[0])

    def distance_from_theory(self) -> TheoryDistance:
        if yielded_regions(self.solution):
            return TheoryDistance("A body has yielded, and half-plane theory is elastic.")
        return distance_from_theory(self.case, self.block, self.zones[0])

    def travel(self, zone: Zone) -> FloatArray:
        """Under one face, give the holder's motion past the specimen's mid-plane."""
        pad = self.case.pad
        if pad.foot_length:
            return super().travel(zone)
        mid_plane = 0, -self.case.specimen.thickness / 2
        top_corner = pad.length / 2, pad.height
        specimen, holder = self.solution.displacement([mid_plane, top_corner])[..., 0]
        return specimen - holder

    def closed_forms(self, frames: IntArray, *, even_if_coupled: bool = False) -> dict[str, Any]:
        if yielded_regions(self.solution):
            return {}
        return theory_curves(self.case, self.block, self.zones[0].x, frames, even_if_coupled)

    def drawn_mesh(self, x: FloatArray, y: FloatArray) -> meshes.Mesh:
        """The pad is solved flat. Drawn with its profile, it does not overlap the specimen."""
        mesh = self.solution.model.mesh
        pad = self.case.pad
        height = pad.protrusion if pad.foot_length else pad.height
        nodes = np.unique(mesh.regions["pad"])
        points = mesh.points.copy()
        rise = np.minimum(pad.rise(points[nodes, 0]), height / 2)
        points[nodes, 1] += rise * np.maximum(1 - points[nodes, 1] / height, 0)
        return replace(mesh, points=points)


def _holder_in_words(case: Case) -> str:
    loading = case.load_table
    if loading.tangential_force is not None:
        return "its holder driven by a force"
    if loading.pad_displacement is not None and loading.holder_stiffness is not None:
        return f"its holder driven through a spring of {loading.holder_stiffness:g} N/mm"
    if loading.pad_displacement is not None:
        return "its holder driven by a displacement"
    if loading.holder_stiffness is not None:
        return f"its holder on a spring of {loading.holder_stiffness:g} N/mm"
    return "floating" if case.pad.foot_length else "its holder still"


def _nodes_near(model: fem.Model, region: str, zone: Zone) -> IntArray:
    """Choose the nodes of a body's contact surface, and some corner nodes in rows beneath it."""
    depths = DEPTHS_CHECKED * zone.half_width
    heights = depths if region == "pad" else -depths
    corners = model.mesh.regions[region][:, 0]
    x, y = model.mesh.points[corners].T
    rows = y[np.abs(y - heights[:, None]).argmin(axis=1)]
    columns = np.sort(x[(y == rows[0]) & (np.abs(x) < zone.x[-1])])
    columns = columns[:: max(1, len(columns) // COLUMNS_CHECKED)]
    in_a_row = (y == rows[:, None]).any(axis=0)
    in_a_column = (x == columns[:, None]).any(axis=0)

    nodes = [model.edges(f"{region}_contact")[:, 1:].ravel(), corners[in_a_row & in_a_column]]
    if region == "specimen":
        nodes.append(model.edges("loaded_end")[-1:, 1])
    return np.concatenate(nodes)
