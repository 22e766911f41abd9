"""The keys of the rig's pad, and the shape of its face."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from fem.arrays import FloatArray
from fretting.cases.material import MaterialChoice
from fretting.cases.schema import Length, Section, Size, check_keys
from fretting.errors import KeyProblem, shown
from fretting.files.units import LENGTH

_Column = Annotated[tuple[Length, ...], Field(max_length=20_000)]
_NEEDS = {
    "cylinder": ("radius",),
    "rounded-flat": ("radius", "flat_length"),
    "flat": (),
    "profile": ("profile",),
}


class Profile(Section):
    """The height of a pad's face at each x from its centre. One that starts at 0 is mirrored."""

    x: _Column
    height: _Column

    @model_validator(mode="wrap")
    @classmethod
    def _from_a_file(cls, given: Any, validate: Any, info: ValidationInfo) -> Any:
        if isinstance(given, Mapping) and "file" in given:
            check_keys(given, ["file"])
            given = given["file"]
        if isinstance(given, str | Path):
            if not str(given).isprintable():
                raise ValueError(f"is {shown(given)}. Give the name of a file.")
            from fretting.files.table_reading import read_table  # most cases are spared the import

            folder = info.context["folder"] if info.context else Path()
            table = read_table(folder / str(given).replace("\\", "/"), "height")
            columns = {name: table.find(name) for name in ("x", "height")}
            given = {
                name: (table.numbers(at) * LENGTH.factor(table.unit(at, LENGTH))).tolist()
                for name, at in columns.items()
            }
        return validate(given)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if len(self.x) != len(self.height) or len(self.x) < 3:
            raise KeyProblem("height", "must have one entry for each x, and at least three.")
        steps = np.diff(self.x)
        if not (np.all(steps > 0) or np.all(steps < 0)):
            at = self.x[int(np.argmax(steps * steps[0] <= 0)) + 1]
            raise KeyProblem("x", f"repeats or turns back at {at:g}. Sort it, with each x once.")
        if not min(self.x) <= 0 < max(self.x):
            raise KeyProblem("x", "must be measured from the centre of the pad, and include it.")
        return self

    def points(self) -> FloatArray:
        """x and the height above the lowest point, from one end of the face to the other."""
        x, height = np.array([self.x, self.height])[:, np.argsort(self.x)]
        if x[0] == 0:
            x, height = np.append(-x[:0:-1], x), np.append(height[:0:-1], height)
        return np.array([x, height - height.min()])


class Pad(Section):
    """One of the two pads. With a `foot_length` it is a bridge, with a foot at each end."""

    material: MaterialChoice
    shape: Literal["cylinder", "rounded-flat", "flat", "profile"] = "cylinder"
    radius: Size | None = None
    flat_length: Size | None = None
    profile: Profile | None = None
    length: Size
    height: Size
    protrusion: Size
    foot_length: Size | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("radius", "flat_length", "profile"):
            if getattr(self, key) is None and key in _NEEDS[self.shape]:
                raise KeyProblem(key, f"is missing, and the shape '{self.shape}' needs it. Add it.")
            if getattr(self, key) is not None and key not in _NEEDS[self.shape]:
                raise KeyProblem(
                    key, f"has no place in the shape '{self.shape}'. Remove it, or set pad.shape."
                )
        if self.protrusion > 0.999 * self.height:
            raise KeyProblem(
                "protrusion",
                f"is {self.protrusion:g} mm, which leaves the holder nothing to grip. Keep it "
                f"below the height, {self.height:g} mm.",
            )
        if self.foot_length and self.foot_length > 0.45 * self.length:
            raise KeyProblem(
                "foot_length",
                f"leaves no span between the feet. Keep it under {0.45 * self.length:g} mm.",
            )
        if self.flat_length and self.flat_length >= self.face_length:
            raise KeyProblem(
                "flat_length",
                f"leaves no room for the radii. Keep it under {self.face_length:g} mm.",
            )
        if (
            self.profile
            and np.abs(self.profile.points()[0, [0, -1]]).min() < 0.499 * self.face_length
        ):
            raise KeyProblem(
                "profile",
                f"does not reach the ends of the face, at x = +-{self.face_length / 2:g} mm. "
                "Extend it, or shorten the pad.",
            )
        return self

    @property
    def face_length(self) -> float:
        """Of the pad, or of each foot."""
        return self.foot_length or self.length

    @property
    def flat_half_length(self) -> float:
        """How far the face stays at its lowest on both sides of its centre."""
        if self.profile:
            x, height = self.profile.points()
            raised = np.abs(x[height > 0]).min(initial=np.inf)
            return float(min(np.abs(x[np.abs(x) < raised]).max(initial=0), self.face_length / 2))
        return self.face_length / 2 if self.shape == "flat" else (self.flat_length or 0) / 2

    def rise(self, x: FloatArray) -> FloatArray:
        """How far the face stands above its lowest point, at x from the centre of the pad."""
        if self.foot_length:
            x = np.abs(x) - (self.length - self.foot_length) / 2
        return self.face(x)

    def face(self, x: FloatArray) -> FloatArray:
        """The same from the centre of one face. The left foot mirrors the right."""
        if self.profile:
            from scipy.interpolate import Akima1DInterpolator  # it is slow to import

            places, heights = self.profile.points()
            return Akima1DInterpolator(places, heights)(np.clip(x, places[0], places[-1]))
        if self.radius is None:
            return 0 * x
        squared = np.clip(np.abs(x) - self.flat_half_length, 0, self.radius) ** 2
        return squared / (self.radius + np.sqrt(self.radius**2 - squared))
