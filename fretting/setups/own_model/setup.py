"""A user's own model as a set-up."""

import hashlib
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

from fretting.cases.block import Block
from fretting.cases.controls import Control
from fretting.cases.model_case import MOST_REFINEMENT, ModelCase
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.setups.own_model.controls import model_controls
from fretting.setups.own_model.meshing import (
    MOST_UNKNOWNS,
    element_cautions,
    expected_unknowns,
    file_mesh,
    order_of,
)
from fretting.setups.own_model.solving import SolvedModel, solve_model
from fretting.setups.setup import LEVELS, MeshLevel, Remeshable, Setup, Terms, with_mesh
from fretting.setups.solved import Solved

# The refinement of the finest mesh of a convergence study.
_FEWEST_PARTS = 3
_USUAL_PARTS = 4

_TERMS = Terms(
    noun="model",
    caption="The bodies, and the boundaries that are held or loaded.",
    mean_loads="the mean loads",
    static_loads="Static loads",
    first_surface="each interface's first surface",
    travel="Mean slip",
    names_bodies=True,
    shares_axes=False,
)


class OwnModel(Setup):
    """Any bodies on a mesh from a file. `Setup` says what each method does."""

    case: ModelCase

    def solve(self, block: Block, progress: Progress, earlier: Solved | None = None) -> Solved:
        alike = earlier if isinstance(earlier, SolvedModel) else None
        return solve_model(self.case, block, progress, alike)

    def mesh_series(
        self, block: Block, finest: int | None, other_order: bool
    ) -> list[list[AnyCase]]:
        case = self.case
        self._check_has_a_result(block)
        if finest is not None and finest not in range(_FEWEST_PARTS, MOST_REFINEMENT + 1):
            raise InputError(
                f"The finest refinement is {finest}. For a model, give a whole number from "
                f"{_FEWEST_PARTS} to {MOST_REFINEMENT}."
            )
        mesh = file_mesh(case)
        order = case.mesh.order
        if finest is None:
            fits = expected_unknowns(mesh, _USUAL_PARTS, order) <= MOST_UNKNOWNS / 2
            finest = _USUAL_PARTS if fits else _FEWEST_PARTS
        if (unknowns := expected_unknowns(mesh, finest, order)) > MOST_UNKNOWNS:
            raise InputError(
                f"{case.origin}: a refinement of {finest} would make about {unknowns:,} unknowns, "
                f"and the limit is {MOST_UNKNOWNS:,}. Start from a coarser mesh, or lower --finest."
            )

        parts = {max(1, round(finest / 2 ** (level / 2))) for level in range(LEVELS)}
        series = [self._series(block, parts, order)]
        if other_order and (order or order_of(mesh)) == 1:
            halved = {1, 2, 3, *(each // 2 or 1 for each in parts)}
            series.append(self._series(block, halved, order=2))
        elif other_order:
            doubled = {min(2 * each, MOST_REFINEMENT) for each in parts}
            series.append(self._series(block, doubled, order=1))
        return series

    def remeshable(self, block: Block) -> Remeshable:
        from fretting.setups.own_model.outline import outline_mesh  # a run is spared the import

        self._check_has_a_result(block)
        mesh = file_mesh(self.case)
        order = self.case.mesh.order
        parts = range(1, MOST_REFINEMENT + 1)
        unknowns = [expected_unknowns(mesh, each, order) for each in parts]
        uniform = list(zip(self._series(block, set(parts), order), unknowns, strict=True))
        cautions = tuple(element_cautions(mesh, self.case.model.section))
        return Remeshable(self.case, *outline_mesh(self.case), uniform, cautions)

    def _check_has_a_result(self, block: Block) -> None:
        case = self.case
        has_a_life = block.cycles and any(each.has_fatigue_data for each in case.materials.values())
        if not (case.model.interface or has_a_life):
            raise InputError(
                f"{case.origin}: the model has no interface and no life for a study to follow. "
                "Compare its probes in a sweep of mesh.refinement."
            )

    def _series(self, block: Block, refinements: set[int], order: int | None) -> list[AnyCase]:
        cases: list[AnyCase] = []
        for parts in sorted(refinements):
            steps = block.steps_per_cycle * (1 + parts) / 2
            cases.append(with_mesh(self.case, {"refinement": parts, "order": order}, steps))
        return cases

    @property
    def mesh_level(self) -> MeshLevel:
        return MeshLevel(refinement=self.case.mesh.refinement)

    @property
    def mesh_key(self) -> Hashable:
        model = self.case.model
        elastic = tuple(self.case.bodies)
        springs = tuple((spring.stiffness_x, spring.stiffness_y) for spring in model.spring)
        clearances = tuple(interface.clearance for interface in model.interface)
        return model.mesh, self.case.mesh, model.width, elastic, springs, clearances

    @property
    def frictions(self) -> tuple[float, ...]:
        return tuple(interface.friction for interface in self.case.model.interface)

    def mesh_fingerprint(self, known: dict[object, str]) -> str:
        key = self.case.model.mesh, *self.case.materials
        if key not in known:
            known[key] = _checksum_of_mesh(self.case)
        return known[key]

    def controls(self) -> Iterator[Control]:
        return model_controls(self.case, self.load_name)

    @property
    def key_that_needs_scipy(self) -> str:
        return "model"

    @property
    def terms(self) -> Terms:
        return _TERMS

    def origin_of(self, region: str) -> str:
        return f"{self.case.origin}: {self.case.material_key(region)}"

    def too_thin(self, region: str, averaging: str, reason: str) -> str:
        return (
            f"{self.case.origin}: the body {region!r} is too thin for the {averaging} method, "
            f"which must stay inside it. {reason} A path does not cross into a bonded body. Check "
            "model.length_unit, the loads and the material's critical_distance."
        )

    def load_name(self, key: str) -> str:
        place, _, name = key.rpartition(".")
        words = {"ux": "displacement x", "uy": "displacement y"}.get(name, name.replace("_", " "))
        link = "of the anchor of" if place.startswith("spring") else "on"
        boundary = dict(self.case.model.acting())[place].boundary
        return f"{words.capitalize()} {link} {boundary}"

    def coordinates(self, x: float, y: float, digits: int = 4) -> str:
        return f"({x:z.{digits}g}, {y:z.{digits}g}) mm"

    def input_groups(self, tables: dict[str, Any]) -> dict[str, Any]:
        model = tables["model"]
        groups = {"Model": model | {"mesh": Path(model["mesh"]).name}}
        for body in model["body"]:
            groups[f"Material of {body['region']}"] = body.pop("material")
        return groups


def _checksum_of_mesh(case: ModelCase) -> str:
    try:
        mesh = file_mesh(case)
    except InputError:
        return ""  # the run will say why
    digest = hashlib.sha256(mesh.points.tobytes())
    for name, nodes in (*mesh.regions.items(), *mesh.boundaries.items(), *mesh.node_sets.items()):
        digest.update(ascii(name).encode() + nodes.tobytes())
    return digest.hexdigest()
