"""The tables and keys of a case with a mesh of its own."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

import fem
from fretting.cases.common import BaseCase, Friction, LoadTable, Order, with_width
from fretting.cases.inelastic import ResidualStress
from fretting.cases.loads import ForceLoad, LengthLoad, Load, StressLoad
from fretting.cases.material import Material, MaterialChoice
from fretting.cases.schema import Length, Section, Size, Stiffness, Whole
from fretting.errors import KeyProblem, shown
from fretting.files.units import LENGTH

MOST_REFINEMENT = 12


def _number_as_text(given: Any) -> Any:
    return str(given) if type(given) is int else given


def _whole_path(given: Any, info: ValidationInfo) -> str:
    if not isinstance(given, str | Path) or not str(given).isprintable() or not str(given):
        raise ValueError(f"is {shown(given)}. Give the name of a mesh file in quotes.")
    folder = info.context["folder"] if info.context else Path()
    return str((folder / str(given).replace("\\", "/")).absolute())


def _length_unit(given: str) -> str:
    LENGTH.factor(given)
    return given


_Name = Annotated[str, BeforeValidator(_number_as_text)]  # an unnamed group goes by its number
_Stage = Annotated[Whole, Field(ge=0, le=1000)]


class TreatedSurfaces(ResidualStress):
    """A residual stress, and the boundaries that it lies under."""

    boundaries: Annotated[tuple[_Name, ...], Field(max_length=200)] = ()

    @field_validator("boundaries", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int) else given

    @model_validator(mode="after")
    def _lies_somewhere(self) -> Self:
        if not self.boundaries:
            raise KeyProblem("boundaries", 'is missing. Name the treated ones, as in ["bore"].')
        return self


class Body(Section):
    """A region of the mesh and its material."""

    region: _Name
    material: MaterialChoice
    residual_stress: TreatedSurfaces | None = None

    @model_validator(mode="after")
    def _in_megapascals(self) -> Self:
        if self.residual_stress:
            self.residual_stress.check_beside(self.material.youngs_modulus)
        return self


class OnBoundary(Section):
    """Something that acts on a boundary. Its constant and mean parts come on at its stage."""

    boundary: _Name
    stage: _Stage = 1

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        keys = [key for key in type(self).model_fields if key not in OnBoundary.model_fields]
        if all(getattr(self, key) is None for key in keys):
            raise ValueError(f"does nothing. Give one of {', '.join(keys)}.")
        return self


class Support(OnBoundary):
    """Prescribes displacements, or with `tied` makes a boundary move as one along an axis."""

    ux: LengthLoad | None = None
    uy: LengthLoad | None = None
    tied: Literal["x", "y", "xy"] | None = None


class Spring(OnBoundary):
    """Ties a boundary to an anchor, which `ux` and `uy` may move."""

    stiffness_x: Stiffness | None = None
    stiffness_y: Stiffness | None = None
    ux: LengthLoad | None = None
    uy: LengthLoad | None = None

    @model_validator(mode="after")
    def _anchor_has_a_spring(self) -> Self:
        for axis in "xy":
            if getattr(self, f"u{axis}") and getattr(self, f"stiffness_{axis}") is None:
                raise KeyProblem(f"stiffness_{axis}", f"is missing, and u{axis} needs it. Add it.")
        return self


class Applied(OnBoundary):
    """Loads that are spread evenly over a boundary. A force is the total over the width."""

    pressure: StressLoad | None = None
    traction_x: StressLoad | None = None
    traction_y: StressLoad | None = None
    force_x: ForceLoad | None = None
    force_y: ForceLoad | None = None


class Interface(Section):
    """Two surfaces that can touch. `clearance` adds to the mesh's, and if negative is a fit."""

    surfaces: tuple[_Name, ...]
    friction: Friction
    clearance: Length = 0.0

    @model_validator(mode="after")
    def _two_surfaces(self) -> Self:
        if len(self.surfaces) != 2:
            raise KeyProblem("surfaces", 'must name two boundaries, as in ["pad_face", "bar_top"].')
        return self


class ModelTable(LoadTable):
    """A mesh, and what acts on its named parts."""

    name: ClassVar[str] = "model"
    mesh: Annotated[str, BeforeValidator(_whole_path)]
    length_unit: Annotated[str, AfterValidator(_length_unit)] = "mm"
    width: Annotated[Size, Field(ge=1e-6)] = 1.0
    section: Literal["plane-strain", "plane-stress"] | None = None
    body: Annotated[tuple[Body, ...], Field(min_length=1, max_length=200)]
    support: Annotated[tuple[Support, ...], Field(max_length=200)] = ()
    spring: Annotated[tuple[Spring, ...], Field(max_length=200)] = ()
    load: Annotated[tuple[Applied, ...], Field(max_length=200)] = ()
    interface: Annotated[tuple[Interface, ...], Field(max_length=200)] = ()

    @field_validator("load")
    @classmethod
    def _over_the_width(
        cls, entries: tuple[Applied, ...], info: ValidationInfo
    ) -> tuple[Applied, ...]:
        width = info.data.get("width", 1)  # which is absent if it was refused
        return tuple(with_width(entry, width) for entry in entries)

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        for key, names in (
            ("body", [body.region.lower() for body in self.body]),
            ("interface", [{name.lower() for name in each.surfaces} for each in self.interface]),
        ):
            for number, name in enumerate(names, start=1):
                if name in names[: number - 1]:
                    raise KeyProblem(f"{key}[{number}]", "repeats an earlier one. Keep one.")
        return self

    def acting(self) -> Iterator[tuple[str, OnBoundary]]:
        """Each support, spring and load, with its key."""
        for kind in ("support", "spring", "load"):
            for number, entry in enumerate(getattr(self, kind), start=1):
                yield f"{kind}[{number}]", entry

    def loads(self) -> dict[str, Load]:
        """By keys such as "load[1].pressure". A support that holds still is no load."""
        return {
            f"{place}.{key}": value
            for place, entry in self.acting()
            for key, value in entry
            if isinstance(value, Load) and not (isinstance(entry, Support) and value.is_zero)
        }


class ModelMeshSettings(Section):
    """Each side of the file's elements is cut into `refinement` parts."""

    refinement: Annotated[Whole, Field(ge=1, le=MOST_REFINEMENT)] = 1
    order: Order | None = None


class ModelCase(BaseCase):
    """A checked case with a `[model]` table. Its mesh is read when it is run."""

    model: ModelTable
    mesh: ModelMeshSettings = Field(default_factory=ModelMeshSettings)
    _run_geo: bool = PrivateAttr(False)  # never a key, or a file could grant it to itself

    @property
    def load_table(self) -> ModelTable:
        """This is the table that holds the loads."""
        return self.model

    @property
    def width(self) -> float:
        """This is the width out of plane, in mm."""
        return self.model.width

    @property
    def materials(self) -> Mapping[str, Material]:
        """These are the materials of the bodies, by their regions."""
        return {body.region: body.material for body in self.model.body}

    @property
    def assessed(self) -> tuple[str, ...]:
        """The regions with fatigue data. If none has any, all of them, to report what they lack."""
        regions = [name for name, material in self.materials.items() if material.has_fatigue_data]
        return tuple(regions or self.materials)

    def elasticity(self, region: str) -> fem.Elastic:
        """Hooke's law for a body, in the model's section."""
        material = self.materials[region]
        kind = fem.PlaneStress if self.model.section == "plane-stress" else fem.Elastic
        return kind(material.youngs_modulus, material.poissons_ratio)

    def residual_stress(self, region: str) -> fem.ResidualStress | None:
        """The residual stress of a body, under the boundaries that the case names."""
        given = next(body.residual_stress for body in self.model.body if body.region == region)
        return given.under(given.boundaries) if given else None

    def material_key(self, region: str) -> str:
        """The dotted key of a body's material."""
        return f"model.body[{list(self.materials).index(region) + 1}].material"

    @model_validator(mode="after")
    def _by_elements(self) -> Self:
        if self.solver.method != "finite-element":
            raise KeyProblem("solver.method", "must be 'finite-element' for a model. Remove it.")
        return self
