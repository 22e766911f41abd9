"""The keys of a case's wear and crack tables."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fretting.cases.schema import Length, Number, Section, Size, Whole
from fretting.errors import KeyProblem
from fretting.files.units import ANGLE

Angle = Annotated[float, BeforeValidator(ANGLE.read)]

STEEPEST = 70  # degrees from the inward normal, at which a turning crack may start
_ADVANCES = 20
_LARGEST_COEFFICIENT = 1e-3  # in 1/MPa. Metals have 1e-9 to 1e-6


class WearSettings(Section):
    """Wear by Archard's law, or in proportion to the energy that friction dissipates."""

    coefficient: Annotated[Number, Field(ge=0)]
    cycles: Annotated[Number, Field(ge=1, le=1e12)]
    law: Literal["archard", "energy"] = "archard"
    share: Annotated[Number, Field(ge=0, le=1)] = 0.5
    jump_factor: Annotated[Number, Field(ge=0.05, le=4)] = 1.0

    @model_validator(mode="after")
    def _in_its_unit(self) -> Self:
        if self.coefficient > _LARGEST_COEFFICIENT:
            raise KeyProblem(
                "coefficient",
                f"is {self.coefficient:g}, and the limit is {_LARGEST_COEFFICIENT:g}. Give it in "
                "1/MPa, which is mm^3 / (N mm). Metals have about 1e-8.",
            )
        return self


class CrackSettings(Section):
    """An edge crack that grows in from the surface, either straight or turning as it goes.

    The section is also that of the criterion `total-life`.
    """

    initial_depth: Annotated[Size, Field(ge=1e-6)] | None = None
    final_depth: Size | None = None
    thickness: Size | None = None
    sides: Annotated[Whole, Field(ge=1, le=2)] = 1
    ends: Literal["free", "gripped"] | None = None
    gripped_length: Size | None = None
    mouth: Annotated[tuple[Length, ...], Field(min_length=2, max_length=2)] | None = None
    path: Literal["straight", "turning"] | None = None
    initial_angle: Annotated[Angle, Field(ge=-STEEPEST, le=STEEPEST)] | None = None
    friction: Annotated[Number, Field(ge=0, le=10)] | None = None
    advances: Annotated[Whole, Field(ge=2, le=200)] | None = None

    @property
    def turns(self) -> bool:
        """Whether the crack is in the mesh, and finds its own way."""
        return self.path == "turning"

    @property
    def _advances_or_default(self) -> int:
        """A turning crack reaches its final depth in about this many advances."""
        return self.advances or _ADVANCES

    @model_validator(mode="after")
    def _keys_suit_the_path(self) -> Self:
        for key in ("initial_angle", "friction", "advances"):
            if getattr(self, key) is not None and not self.turns:
                raise KeyProblem(
                    key, 'is for a crack that turns. Remove it, or set path = "turning".'
                )
        if (self.turns or self.mouth) and not self.initial_depth:
            given = "path" if self.turns else "mouth"
            raise KeyProblem("initial_depth", f"is missing, and crack.{given} needs it. Add it.")
        return self

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if self.ends == "free" and self.gripped_length:
            raise KeyProblem("gripped_length", "is given for free ends. Remove it, or `ends`.")
        if self.final_depth and self.initial_depth and self.final_depth <= self.initial_depth:
            raise KeyProblem(
                "final_depth",
                f"is {self.final_depth:g} mm. Give more than the initial_depth, "
                f"{self.initial_depth:g} mm.",
            )
        return self
