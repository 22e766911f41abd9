"""Takes a model through its stages and its block."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

import fem
import meshes
from fem.arrays import FloatArray
from fem.zones.behaviour import travel_of_pressure
from fem.zones.finding import zones_of
from fem.zones.zone import Zone
from fretting.cases.block import Block
from fretting.cases.common import Probe
from fretting.cases.model_case import ModelCase
from fretting.errors import InputError, shown, suggestion
from fretting.progress import Progress
from fretting.setups.elements import SolvedByElements, settle
from fretting.setups.fields import yielded_regions
from fretting.setups.own_model.building import model_of
from fretting.setups.own_model.meshing import element_cautions, mesh_inputs, mesh_of
from fretting.setups.own_model.reuse import solver_of
from fretting.setups.own_model.sketch import sketch_of
from fretting.setups.setup import laws_in_words, material_in_words
from fretting.setups.solved import TheoryDistance
from meshes.cells import edge_codes, outline_of

_MOST_NODE_STEPS = 128_000_000  # contact nodes times load steps, which sets the storage
_MOST_LOAD_VALUES = 40_000_000  # loads times degrees of freedom, which does too
_FEWEST_NODES = 25  # in a contact, between two edges


def solve_model(
    case: ModelCase, block: Block, progress: Progress, earlier: "SolvedModel | None"
) -> "SolvedModel":
    """Bring on the constant loads and the means stage by stage, then repeat the block."""
    if earlier and mesh_inputs(earlier.case) == mesh_inputs(case):
        mesh = earlier.mesh
    else:
        progress("Reading the mesh")
        mesh = mesh_of(case)
    model = model_of(case, mesh)
    _check_size(case, model)
    solver = solver_of(model, progress, earlier.solver if earlier else None)

    at_means = solver.follow({})
    for probe in case.probe:  # a misplaced one is refused before the loads are followed
        _region_of(case, probe, at_means)
    _check_steps(case, block, at_means)
    for stage, keys in _stages(case, model):
        progress(f"Applying stage {stage}")
        at_means = solver.follow({key: block.mean(key) for key in keys}, start=at_means)
    solution = settle(case, _factors(model, block), solver, at_means, progress)

    if solution is not at_means and model.interfaces and yielded_regions(solution):
        # The surfaces have changed shape, so the edges are those of the mean loads afterwards.
        at_means = solver.follow({key: block.mean(key) for key in model.loads}, start=solution)
    zones, warnings = zones_of(solution, at_means)
    warnings += _about_idle_interfaces(case, solution, zones)
    return SolvedModel(
        case=case,
        block=block,
        solution=solution,
        zones=tuple(zones),
        solver=solver,
        mesh=mesh,
        warnings=tuple(warnings),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedModel(SolvedByElements):
    """A user's model, solved. `Solved` says what each method does.

    Attributes:
        mesh: As it was read and refined, for another case to use.
        warnings: About the surfaces.
    """

    case: ModelCase
    mesh: meshes.Mesh
    warnings: tuple[str, ...]
    shown_reaches = 2

    def load_factors(self, block: Block) -> dict[str, FloatArray]:
        return _factors(self.solver.model, block)

    def stages(self) -> list[dict[str, float]]:
        in_order = _stages(self.case, self.solver.model)
        return [{key: self.block.mean(key) for key in keys} for _, keys in in_order]

    def region_of(self, probe: Probe) -> str:
        return _region_of(self.case, probe, self.solution)

    def part_with(self, region: str) -> tuple[str, ...]:
        return next(part for part in self._parts if region in part)

    @cached_property
    def _parts(self) -> list[tuple[str, ...]]:
        """Join the regions that share sides, and have the same material and the same elements."""
        materials = self.case.materials
        cells = self.mesh.regions
        outlines = {region: outline_of(cells[region]) for region in materials}

        def are_one(first: str, second: str) -> bool:
            if (
                materials[first] != materials[second]
                or cells[first].shape[1] != cells[second].shape[1]
            ):
                return False
            backwards = outlines[second][:, [1, 0]]
            return bool(np.isin(edge_codes(outlines[first]), edge_codes(backwards)).any())

        parts: list[tuple[str, ...]] = []
        for region in materials:
            joined = [part for part in parts if any(are_one(region, each) for each in part)]
            parts = [part for part in parts if part not in joined]
            parts.append((*chain.from_iterable(joined), region))
        return parts

    def assumptions(self) -> Iterator[str]:
        case = self.case
        yield f"{laws_in_words(case)}, small slip; {case.width:g} mm wide"
        for region, material in case.materials.items():
            yield f"Body {region}: {material_in_words(material)}"
        for each in case.model.interface:
            line = f"Coulomb friction {each.friction:g} between {' and '.join(each.surfaces)}"
            if each.clearance:
                line += f", and a further clearance of {each.clearance:g} mm"
            yield line
        regions = self.mesh.regions.values()
        orders = {"linear" if cells.shape[1] == 4 else "quadratic" for cells in regions}
        yield (
            f"{sum(map(len, regions)):,} {' and '.join(sorted(orders))} elements, "
            f"{self.solver.unknowns:,} unknowns, {_contact_nodes(self.solution):,} nodes that can "
            "touch"
        )

    def cautions(self) -> Iterator[str]:
        return element_cautions(self.mesh, self.case.model.section)

    def surface_cautions(self) -> Iterator[str]:
        return iter(self.warnings)

    def motion_cautions(self, zone: Zone) -> Iterator[str]:
        if (travel := travel_of_pressure(zone)) > zone.half_width:
            yield (
                f"The centre of pressure travels {travel:.3g} mm, which is more than the "
                "half-width. Loads act on the unmoved bodies, so one that would really roll or tip "
                "over still gets a result. Check that none would."
            )

    def mesh_cautions(self, zone: Zone) -> Iterator[str]:
        nodes = np.count_nonzero(zone.pressed)
        has_a_free_edge = not zone.pressed[[0, -1]].all()
        if has_a_free_edge and nodes < _FEWEST_NODES:
            yield f"The mesh is coarse: only {nodes} nodes are in contact. Raise mesh.refinement."

    def distance_from_theory(self) -> TheoryDistance:
        return TheoryDistance("A model is not compared with a closed form.")

    def own_details(self) -> dict[str, Any]:
        return sketch_of(self.solution.model)


def _factors(model: fem.Model, block: Block) -> dict[str, FloatArray]:
    """Give the model's share of a block's loads. Equal displacements are there only once."""
    return {key: block.loads[key] for key in model.loads}


def _stages(case: ModelCase, model: fem.Model) -> list[tuple[int, list[str]]]:
    """List each stage in order, with the keys of the loads that come on in it."""
    entries = dict(case.model.acting())
    stages: dict[int, list[str]] = {}
    for key in model.loads:
        place, _, _ = key.partition(".")
        stages.setdefault(entries[place].stage, []).append(key)
    return sorted(stages.items())


def _contact_nodes(solution: fem.Solution) -> int:
    return sum(len(history.length) for history in solution.interfaces)


def _check_size(case: ModelCase, model: fem.Model) -> None:
    if len(model.loads) * model.mesh.points.size > _MOST_LOAD_VALUES:
        most = _MOST_LOAD_VALUES // model.mesh.points.size
        raise InputError(
            f"{case.origin}: model has {len(model.loads)} loads, and the limit on a mesh of this "
            f"size is {most}. Join some, or coarsen the mesh."
        )


def _check_steps(case: ModelCase, block: Block, solution: fem.Solution) -> None:
    nodes = _contact_nodes(solution)
    if nodes * len(block.time) > _MOST_NODE_STEPS:
        raise InputError(
            f"{case.origin}: the loads have {len(block.time):,} steps, and the limit with "
            f"{nodes:,} contact nodes is {_MOST_NODE_STEPS // nodes:,}. Shorten them, or coarsen "
            "the surfaces."
        )


def _region_of(case: ModelCase, probe: Probe, solution: fem.Solution) -> str:
    place = f"{case.origin}: probe[{case.probe.index(probe) + 1}]"
    regions = [name for name in case.materials if (probe.region or name).lower() == name.lower()]
    if not regions:
        mend = suggestion(str(probe.region), case.materials)
        raise InputError(f"{place}.region is {shown(probe.region)}, which is not a body. {mend}")
    holding = [name for name in regions if solution.contains([probe.x, probe.y], name)[0]]
    place += f" at ({probe.x:g}, {probe.y:g})"
    if not holding:
        mesh = solution.model.mesh
        points = mesh.points[np.concatenate([mesh.regions[name] for name in regions], axis=None)]
        low = points.min(axis=0)
        high = points.max(axis=0)
        raise InputError(
            f"{place} is outside {shown(probe.region) if probe.region else 'every body'}. Move it: "
            f"x runs from {low[0]:g} to {high[0]:g} mm, and y from {low[1]:g} to {high[1]:g}."
        )
    if len(holding) > 1:
        raise InputError(
            f"{place} is where {' and '.join(map(repr, holding))} meet. Give its region."
        )
    return holding[0]


def _about_idle_interfaces(
    case: ModelCase, solution: fem.Solution, zones: list[Zone]
) -> Iterator[str]:
    """Warn of each interface that never closes. If none does, the model is at fault."""
    for number, history in enumerate(solution.interfaces):
        if any(zone.interface == number for zone in zones):
            continue
        first, second = case.model.interface[number].surfaces
        text = (
            f"the surfaces {first!r} and {second!r} never meet with any force: their least gap is "
            f"{history.gap.min():z.3g} mm."
        )
        if not zones:
            raise InputError(
                f"{case.origin}: model.interface[{number + 1}]: {text} Check the loads and their "
                "signs, or remove the interface."
            )
        yield f"Under these loads {text}"
