"""The tables and keys of a case file."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

import fem.solver
import meshes
from fem.arrays import FloatArray
from fretting.cases.fatigue_settings import FatigueSettings, Sampling
from fretting.cases.limits import ChosenLimit, choose_limit
from fretting.cases.loads import ForceLoad, LengthLoad, Load, StressLoad
from fretting.cases.material import MaterialChoice
from fretting.cases.schema import Length, Number, Section, Size, Whole
from fretting.errors import KeyProblem
from fretting.files.units import STIFFNESS

_Stiffness = Annotated[float, BeforeValidator(STIFFNESS.read), Field(ge=0, le=1e12)]


class Specimen(Section):
    """A flat bar, clamped at one end and loaded at the other."""

    material: MaterialChoice
    length: Size
    thickness: Size
    width: Annotated[Size, Field(ge=1e-6)]
    pad_position: Size | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.pad_position is not None and self.pad_position >= self.length:
            raise KeyProblem(
                "pad_position",
                f"is {self.pad_position:g} mm, off the specimen. Keep it below its length, "
                f"{self.length:g} mm.",
            )
        return self


class Pad(Section):
    """One of the two pads."""

    material: MaterialChoice
    shape: Literal["cylinder"] = "cylinder"
    radius: Size
    length: Size
    height: Size
    protrusion: Size

    @model_validator(mode="after")
    def _held(self) -> Self:
        if self.protrusion > 0.999 * self.height:
            raise KeyProblem(
                "protrusion",
                f"is {self.protrusion:g} mm, which leaves the holder nothing to grip. Keep it "
                f"below the height, {self.height:g} mm.",
            )
        return self

    def profile(self, x: FloatArray) -> FloatArray:
        """How far the pad's face rises above its lowest point, in mm."""
        squared = np.minimum(x**2, self.radius**2)
        return squared / (self.radius + np.sqrt(self.radius**2 - squared))


class Contact(Section):
    """The interface between pad and specimen."""

    friction: Annotated[Number, Field(ge=0, le=10)]


class Spectrum(Section):
    """A block of cycles: `cycles[i]` of them at `levels[i]` times the cyclic loads."""

    levels: Annotated[tuple[Annotated[Number, Field(gt=0, le=1000)], ...], Field(min_length=1)]
    cycles: Annotated[tuple[Annotated[Whole, Field(ge=1)], ...], Field(min_length=1)]
    order: Literal["random", "listed"] = "random"
    seed: Annotated[Whole, Field(ge=0, lt=2**32)] = 0

    @model_validator(mode="after")
    def _matching(self) -> Self:
        if len(self.cycles) != len(self.levels):
            raise KeyProblem(
                "cycles",
                f"has {len(self.cycles)} entries for {len(self.levels)} levels. Give one for each.",
            )
        return self


class Loading(Section):
    """The loads on the specimen and on each pad."""

    normal_force: ForceLoad
    axial_force: ForceLoad | None = None
    bulk_stress: StressLoad | None = None
    tangential_force: ForceLoad | None = None
    pad_displacement: LengthLoad | None = None
    holder_stiffness: _Stiffness | None = None
    spectrum: Spectrum | None = None

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for rivals, purpose in (
            (("axial_force", "bulk_stress"), "sets the load on the specimen"),
            (
                ("tangential_force", "pad_displacement", "holder_stiffness"),
                "sets how the pad moves",
            ),
        ):
            given = [key for key in rivals if getattr(self, key) is not None]
            if len(given) > 1:
                raise KeyProblem(
                    given[0], f"and loading.{given[1]} are both given. Each {purpose}, so keep one."
                )
        return self

    def loads(self) -> dict[str, Load]:
        """The loads that are given, by key."""
        return {key: value for key, value in self if isinstance(value, Load)}


class MeshSettings(Section):
    """How finely the bodies are meshed."""

    elements_per_half_width: Annotated[Whole, Field(ge=2, le=256)] | None = None
    order: Annotated[Whole, Field(ge=1, le=2)] = 2


class SolverSettings(Section):
    """How the contact is solved, and how finely the loads are followed."""

    method: Literal["finite-element", "half-plane"] = "finite-element"
    steps_per_cycle: Annotated[Whole, Field(ge=4, le=4096)] | None = None
    tolerance: Annotated[Number, Field(ge=1e-8, le=0.01)] = fem.solver.SETTLE_TOLERANCE


class Probe(Section):
    """A point whose stress and displacement are reported."""

    x: Length
    y: Length
    region: Literal["specimen", "pad"] | None = None

    @property
    def body(self) -> str:
        """The region meant. The interface itself counts as the specimen."""
        return self.region or ("pad" if self.y > 0 else "specimen")


class Case(Section):
    """A checked case, in mm, N, MPa and degrees. Its attributes are the keys of the file."""

    format: Literal[1] = 1
    title: str = ""
    specimen: Specimen
    pad: Pad
    contact: Contact
    loading: Loading
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    solver: SolverSettings = Field(default_factory=SolverSettings)
    fatigue: FatigueSettings = Field(default_factory=FatigueSettings)
    probe: Annotated[tuple[Probe, ...], Field(max_length=1000)] = ()
    _origin: str = PrivateAttr("case")

    @property
    def origin(self) -> str:
        """Where the case came from, as messages name it."""
        return self._origin

    @property
    def geometry(self) -> meshes.RigGeometry:
        """The sizes of specimen and pad."""
        specimen, pad = self.specimen, self.pad
        position = specimen.pad_position or specimen.length / 2
        return meshes.RigGeometry(
            specimen.length, specimen.thickness, position, pad.length, pad.height, pad.protrusion
        )

    @property
    def sampling(self) -> Sampling:
        """How the specimen's stress is averaged."""
        if sampling := self.fatigue.sampling(self.specimen.material):
            return sampling
        raise KeyProblem(
            "specimen.material.critical_distance",
            f"is missing, and the {self.fatigue.averaging or 'point'} method needs it. Add it, or "
            'give fatigue.distance, or set fatigue.averaging = "surface".',
        )

    def chosen_limit(self) -> ChosenLimit | None:
        """The material's fatigue limit under the case's rule for mean stress, if it has one."""
        return choose_limit(self.specimen.material, self.fatigue.mean_stress)

    @model_validator(mode="after")
    def _rule_has_its_constant(self) -> Self:
        _ = self.sampling, self.chosen_limit()
        if self.fatigue.survival and not self.specimen.material.scatter:
            raise KeyProblem(
                "fatigue.survival",
                "needs a scatter table in specimen.material. `fretting calibrate` writes one.",
            )
        return self

    @model_validator(mode="after")
    def _probes_inside(self) -> Self:
        rig = self.geometry
        along = (-rig.pad_position, rig.specimen_length - rig.pad_position)
        spans = {
            "specimen": (along, (-rig.specimen_thickness / 2, 0)),
            "pad": ((-rig.pad_length / 2, rig.pad_length / 2), (0, rig.pad_height)),
        }
        for number, probe in enumerate(self.probe, start=1):
            for axis, (low, high) in zip("xy", spans[probe.body], strict=True):
                slack = 1e-14 * (high - low)
                if not low - slack <= getattr(probe, axis) <= high + slack:
                    raise KeyProblem(
                        f"probe[{number}].{axis}",
                        f"is {getattr(probe, axis):g} mm, outside the {probe.body}. Keep it from "
                        f"{low:g} to {high:g}. The origin is the contact centre, and depth is -y.",
                    )
        return self
