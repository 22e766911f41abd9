"""What the later steps may ask of a set-up, before it is solved or without solving it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from fatigue.cracks.strip import Strip
from fem.arrays import FloatArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.cases.later_life import CrackSettings
from fretting.cases.material import Material
from fretting.cases.model_case import ModelCase
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.progress import Progress
from fretting.setups.solved import Solved
from meshes import Mesh

if TYPE_CHECKING:
    from fretting.cases.controls import Control

LEVELS = 5  # of a convergence study, each finer than the last by the square root of two

_Kind = TypeVar("_Kind", Case, ModelCase)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The words in which a set-up is spoken of.

    Attributes:
        caption: What its drawing shows.
        mean_loads: The loads that set the contact's edges.
        static_loads: How loads that do not vary are applied.
        first_surface: The surface that takes `wear.share`.
        travel: What the fretting loop is drawn against.
        names_bodies: Whether a place is given with its body, and a contact with its number.
        shares_axes: Whether x along the contact is the x of the whole case.
    """

    noun: str
    caption: str
    mean_loads: str
    static_loads: str
    first_surface: str
    travel: str
    names_bodies: bool
    shares_axes: bool


class MeshLevel(NamedTuple):
    """The setting that tells the meshes of a convergence study apart. A set-up has one of them."""

    elements_per_half_width: int | None = None
    refinement: int | None = None


@dataclass(frozen=True, eq=False)
class Remeshable:
    """What an adaptive study needs of a model.

    Attributes:
        mesh: In mm. It follows the outline as closely as is known, and has only the names in use.
        surfaces: The two boundaries of each interface, as that mesh spells them.
        uniform: The case on its own mesh cut into ever more parts, each with about its unknowns.
        cautions: The warnings about its own mesh file, which no new mesh would draw.
    """

    case: ModelCase
    mesh: Mesh
    surfaces: list[tuple[str, str]]
    uniform: list[tuple[AnyCase, int]]
    cautions: tuple[str, ...]

    def on_file(self, path: str, steps: float) -> ModelCase:
        """Give the case on a mesh in mm, with about so many load steps in each cycle."""
        model = self.case.model.model_copy(update={"mesh": path, "length_unit": "mm"})
        moved = self.case.model_copy(update={"model": model})
        return with_mesh(moved, {"refinement": 1, "order": None}, steps)


class Setup(ABC):
    """A case's bodies, with the way in which they are held, loaded and solved."""

    def __init__(self, case: AnyCase) -> None:
        self.case = case

    # Solving

    def check_loads(self, block: Block) -> None:  # noqa: B027 (most faults show only in the solve)
        """Raise `InputError` for loads that are sure to have no solution."""

    @abstractmethod
    def solve(self, block: Block, progress: Progress, earlier: Solved | None = None) -> Solved:
        """Bring on the mean loads, then repeat the block until it settles.

        The factorisation of an `earlier` solution is used again if it fits. That changes no digit.
        """

    # Assessing

    @property
    def has_published_site(self) -> bool:
        """Say whether the Modified Woehler Curve Method was defined and tested at these edges."""
        return False

    def bulk_stress(self, solved: Solved) -> FloatArray | None:
        """Give the stress far from the contact at each step, if the set-up has a single one."""
        return None

    def strip(self, *, gripped: bool) -> Strip:
        """Give the section of the case's crack. `gripped` is for ends of which it says nothing."""
        crack = self.case.crack or CrackSettings()
        is_gripped = crack.ends == "gripped" or (gripped and not crack.ends)
        length = crack.gripped_length or (self.gripped_length if is_gripped else None)
        if crack.ends == "gripped" and not length:
            raise InputError(
                f"{self.case.origin}: crack.gripped_length is missing, and a model's gripped ends "
                "need it. Give the length between the grips."
            )
        return Strip(
            thickness=crack.thickness,
            final_depth=crack.final_depth,
            sides=crack.sides,
            gripped_length=length,
        )

    @property
    def gripped_length(self) -> float | None:
        """Give the length between the grips, if the set-up has a specimen that is held so."""
        return None

    # Meshes

    @abstractmethod
    def mesh_series(
        self, block: Block, finest: int | None, other_order: bool
    ) -> list[list[AnyCase]]:
        """List cases from coarse to fine, and if asked the same with the other element order."""

    def remeshable(self, block: Block) -> Remeshable | None:
        """Give what meshing the bodies again takes, unless the set-up fits its own mesh."""
        return None

    @property
    @abstractmethod
    def mesh_level(self) -> MeshLevel:
        """Give the case's place in such a series."""

    @property
    @abstractmethod
    def mesh_key(self) -> Hashable:
        """Give what is equal in cases that are likely to share a factorisation."""

    @property
    @abstractmethod
    def frictions(self) -> tuple[float, ...]:
        """Give the coefficient of each interface."""

    def mesh_fingerprint(self, known: dict[object, str]) -> str:
        """Give a checksum of any mesh that is not in the case's own tables, and remember it."""
        return ""

    # The lab

    @abstractmethod
    def controls(self) -> Iterator["Control"]:
        """List the keys that a person may change, with their limits."""

    def completed(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Add the keys that some of those changes need, if the case is to stay whole."""
        return changes

    @property
    @abstractmethod
    def key_that_needs_scipy(self) -> str | None:
        """Name the part of the case that cannot be solved in a browser, if there is one."""

    # In words

    @property
    @abstractmethod
    def terms(self) -> Terms:
        """Give the words for this set-up."""

    @abstractmethod
    def origin_of(self, region: str) -> str:
        """Name where a body's material is written, to begin a message with."""

    @abstractmethod
    def too_thin(self, region: str, averaging: str, reason: str) -> str:
        """Say that the averaging does not fit in a body, and what to change."""

    @abstractmethod
    def load_name(self, key: str) -> str:
        """Name a load in words, such as "Force y on blade_top"."""

    def load_unit(self, key: str) -> str:
        """Give the unit of a load's values."""
        _, _, name = key.rpartition(".")
        if "force" in name:
            return "N"
        return "mm" if name in ("ux", "uy", "pad_displacement") else "MPa"

    @abstractmethod
    def coordinates(self, x: float, y: float, digits: int = 4) -> str:
        """Write a place in the axes of the case."""

    def in_body(self, region: str) -> str:
        """Give the words that follow a place to name its body, if that needs saying."""
        return f" in {region}" if self.terms.names_bodies else ""

    @abstractmethod
    def input_groups(self, tables: dict[str, Any]) -> dict[str, Any]:
        """Arrange a case's tables of bodies, loads and materials under headings."""


def plasticity_keys(case: AnyCase) -> list[str]:
    """List the dotted key of each `plasticity` table of a case."""
    regions = [region for region, material in case.materials.items() if material.plasticity]
    return [f"{case.material_key(region)}.plasticity" for region in regions]


def laws_in_words(case: AnyCase) -> str:
    """Give the section, and say whether any body can yield."""
    is_thin = isinstance(case, ModelCase) and case.model.section == "plane-stress"
    law = "elastic-plastic at small strain" if plasticity_keys(case) else "linear elastic"
    return f"Plane {'stress' if is_thin else 'strain'}, {law}"


def material_in_words(material: Material) -> str:
    """Give a material's name, its elastic constants and its source."""
    constants = f"E = {material.youngs_modulus:,.0f} MPa, v = {material.poissons_ratio:g}"
    named = f"{material.name}, {constants}" if material.name else constants
    return f"{named} ({material.source})" if material.source else named


def with_mesh(case: _Kind, mesh: dict[str, Any], steps: float) -> _Kind:
    """Give a case other mesh settings, and about so many load steps in each cycle."""
    steps_per_cycle = min(max(4 * math.ceil(steps / 4), 8), 4096)
    solver = case.solver.model_copy(update={"steps_per_cycle": steps_per_cycle})
    return case.model_copy(update={"mesh": case.mesh.model_copy(update=mesh), "solver": solver})
