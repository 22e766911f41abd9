"""A solved contact, and all that the later steps may ask of it, however it was solved."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np

import meshes
from fatigue.fields.field import Surface
from fatigue.fields.typical import typical_cycles
from fatigue.fields.view import SurfaceView
from fem.arrays import FloatArray, IntArray
from fem.zones.behaviour import mean_slip
from fem.zones.zone import ContactSolution, Zone, extreme_steps
from fretting.cases.block import Block
from fretting.cases.common import BaseCase, Probe
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.setups.fields import Outline, field_of, surface_of
from fretting.setups.wearing import WearHistory

DEPTHS_CHECKED = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9])  # for yield, in half-widths
COLUMNS_CHECKED = 20
_MOST_ROUNDS = 4
_MOST_STEPS_SHARPENED = 200_000  # since each round follows the whole block again

# The tables of a case that matter only once the contact is solved.
_AFTER_THE_SOLVE = {"title", "fitted", "uncertainty", "fatigue", "wear", "crack", "probe"}


class AnySolution(ContactSolution, Protocol):
    """A `fem.Solution` or its like in closed form, which also says whether its cycle settled."""

    @property
    def settled(self) -> bool: ...


@dataclass(frozen=True)
class TheoryDistance:
    """Relative differences from half-plane theory, due to the mesh and to the bodies' finite size.

    Attributes:
        note: Why the rest is None, where it is.
        half_width_error: Under the mean normal force, as are the next two.
        peak_pressure_error: From Hertz's, or the rounded punch's.
        pressure_error: L2 norm.
        shear_error: From Cattaneo and Mindlin's, at the worst step. L2 norm, relative to that of
            friction times pressure.
    """

    note: str
    half_width_error: float | None = None
    peak_pressure_error: float | None = None
    pressure_error: float | None = None
    shear_error: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Solved(ABC):
    """The contact of a case over its settled block of loads.

    Attributes:
        zones: One on each body of each contact. A pad with one face has only the specimen's.
        shown_reaches: How much of a surface the figures show, in half-widths of the widest contact.
    """

    case: AnyCase
    block: Block
    solution: AnySolution
    zones: tuple[Zone, ...]
    shown_reaches: ClassVar[float] = np.inf

    # The stress

    def view(self, zone: Zone, mapped_steps: IntArray | None = None) -> SurfaceView:
        """Give the stress in a zone's body, as the fatigue library sees it from the surface.

        Its maps read the `mapped_steps`, which are by default those of the extreme loads.
        """
        steps = zone.extreme_steps if mapped_steps is None else mapped_steps
        return self.view_from(zone.region, surface_of(zone), steps, zone.solution)

    def views(self, region: str, surfaces: Sequence[Surface]) -> list[SurfaceView]:
        """Give the stress in a body from each of some surfaces, ready for a search."""
        part = self.part_with(region)
        forces = [zone.tangential_force for zone in self.zones if zone.region in part]
        steps = extreme_steps(self.solution, forces)
        if not self.block.variable:
            return [self.view_from(region, surface, steps) for surface in surfaces]
        typical = typical_cycles(steps, self.solution.loads.values())
        steps = np.concatenate([cycle.steps for cycle in typical])
        return [replace(self.view_from(region, each, steps), typical=typical) for each in surfaces]

    def part_with(self, region: str) -> tuple[str, ...]:
        """Give the regions that make one part with this one: bonded, and of the same material."""
        return (region,)

    @abstractmethod
    def outline(self, region: str) -> Outline:
        """Give the surfaces of a body that are searched, and the places that are left out."""

    def view_from(
        self,
        region: str,
        surface: Surface,
        mapped_steps: IntArray | None = None,
        solution: ContactSolution | None = None,
    ) -> SurfaceView:
        """Give the stress in a body from any of its surfaces. A worn state has its `solution`."""
        field = field_of(solution or self.solution, self.part_with(region), surface)
        return SurfaceView(
            field,
            surface,
            weights=self.block.weights,
            variable=self.case.fatigue.damage_rule(self.block.variable),
            extremes=replace(field, steps=mapped_steps),
        )

    def stress_near_contacts(self, region: str) -> FloatArray:
        """Sample a body's stress round its contacts at the extreme steps, shape (samples, 4)."""
        parts = [np.zeros((1, 4))]
        for zone in self.zones:
            if zone.region == region:
                view = self.view(zone).for_maps()
                columns = zone.x[:: max(1, len(zone.x) // COLUMNS_CHECKED)]
                depths = DEPTHS_CHECKED[1:] * min(zone.half_width, view.depth_under(0) / 2)
                on_surface = [(x, 0) for x in zone.x]
                beneath = [(x, -depth) for x in columns for depth in depths]
                parts.append(view.stress(on_surface + beneath).reshape(-1, 4))
        return np.vstack(parts)

    @abstractmethod
    def region_of(self, probe: Probe) -> str:
        """Find the body that a probe is in."""

    @abstractmethod
    def displacement(self, points: FloatArray, region: str) -> FloatArray | None:
        """Give the displacement in mm, shape (points, steps, 2), if it is finite."""

    # Going on

    def serves(self, case: AnyCase, block: Block) -> bool:
        """Say whether solving another case would give this very solution."""
        is_whole = self.solution.steps == len(block.time)
        return is_whole and _contact_inputs(case) == _contact_inputs(self.case)

    @property
    def most_rounds(self) -> int:
        """Give how many times it is worth going `through` the loads again with more steps."""
        return _MOST_ROUNDS

    @property
    def most_steps(self) -> int:
        """Give the length of the longest block that `through` may be asked to follow."""
        return _MOST_STEPS_SHARPENED

    @abstractmethod
    def at_its_end(self) -> Self:
        """Keep only what going on needs, which spares the memory of a long history."""

    @abstractmethod
    def through(self, block: Block, progress: Progress) -> "Solved":
        """Go on through the same loads in other steps, until they settle again."""

    def worn(self, progress: Progress) -> WearHistory:
        """Follow the contact through the wear that its case asks for."""
        raise InputError(f"{self.case.origin}: wear needs finite elements. Remove solver.method.")

    # In words

    @abstractmethod
    def assumptions(self) -> Iterator[str]:
        """State the bodies, their materials, their friction and their mesh."""

    @abstractmethod
    def cautions(self) -> Iterator[str]:
        """Warn where the case stretches this set-up as a whole."""

    def settling(self, unit: str) -> str:
        """Say in which cycle or block the tractions settled, if they had to."""
        return ""

    def settling_cautions(self) -> Iterator[str]:
        """Warn if the tractions had not settled."""
        return iter(())

    def surface_cautions(self) -> Iterator[str]:
        """Warn of surfaces that are too short, or that never touch."""
        return iter(())

    def motion_cautions(self, zone: Zone) -> Iterator[str]:
        """Warn if the bodies at a contact might move in a way that the model cannot follow."""
        return iter(())

    def mesh_cautions(self, zone: Zone) -> Iterator[str]:
        """Warn if the mesh at a contact, which the set-up did not size, is too coarse."""
        return iter(())

    @abstractmethod
    def distance_from_theory(self) -> TheoryDistance:
        """Compare with as much of half-plane theory as holds for the case."""

    # For figures

    def travel(self, zone: Zone) -> FloatArray:
        """Give what the fretting loop is drawn against, in mm, with shape (steps,)."""
        return mean_slip(zone)

    def closed_forms(self, frames: IntArray, *, even_if_coupled: bool = False) -> dict[str, Any]:
        """Give the arrays of `Details` that hold the theory's tractions, where it has them.

        With `even_if_coupled`, unlike bodies are given their pressure without friction.
        """
        return {}

    def own_details(self) -> dict[str, Any]:
        """Give the arrays of `Details` that only this set-up has."""
        return {}

    @abstractmethod
    def drawn_mesh(self, x: FloatArray, y: FloatArray) -> meshes.Mesh:
        """Give the mesh to draw the fields on. A set-up that has none uses this grid."""

    @abstractmethod
    def nodal_stress(self, mesh: meshes.Mesh, nodes: IntArray, steps: IntArray) -> FloatArray:
        """Give the stress at nodes of the `drawn_mesh`, shape (nodes, steps, 4)."""

    @abstractmethod
    def nodal_displacement(self, steps: IntArray) -> FloatArray | None:
        """Give the displacement at all of those nodes, shape (nodes, steps, 2), if it is finite."""


def _contact_inputs(case: BaseCase) -> object:
    """Give all of a case that its contact depends on. Of a material, only its law counts."""
    return _without_materials(case.model_dump(exclude=_AFTER_THE_SOLVE)), case.bodies


def _without_materials(table: Any) -> Any:
    if isinstance(table, dict):
        return {key: _without_materials(value) for key, value in table.items() if key != "material"}
    if isinstance(table, tuple):
        return [_without_materials(entry) for entry in table]
    return table
