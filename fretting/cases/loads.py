"""The forms in which a load can be written."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import GetPydanticSchema, ValidationInfo
from pydantic_core import core_schema

from fem.arrays import FloatArray
from fretting.cases.schema import check_keys
from fretting.errors import InputError, KeyProblem, shown
from fretting.files.units import ANGLE, FORCE, LENGTH, NUMBER, STRESS, Dimension

MOST_STEPS = 1_200_000  # in a block, and so also the most rows of a measured history

_FORMS = (
    {"mean", "amplitude", "phase", "minor_amplitude"},
    {"max", "ratio", "phase", "minor_amplitude"},
    {"file", "column"},
    {"values", "time"},
)


@dataclass(frozen=True)
class Wave:
    """A load of mean + amplitude sin(wt - phase), which is constant if it has no amplitude.

    With `fixed_ratio`, a spectrum's levels scale the mean along with the amplitude. The
    `minor_amplitude` acts while the other cycles are held at their peak. A `mirrored` wave was
    written with a negative `max`, which is its valley.

    A load with a force per unit width keeps how it was `written`, to be read at another width.
    """

    mean: float
    amplitude: float = 0.0
    phase: float = 0.0
    fixed_ratio: bool = False
    minor_amplitude: float = 0.0
    mirrored: bool = False
    written: Any = field(default=None, repr=False, compare=False)

    @property
    def is_zero(self) -> bool:
        """Whether the load is zero at all times."""
        return not (self.mean or self.amplitude or self.minor_amplitude)

    def _mirror_image(self) -> "Wave":
        """The wave that is the negative of this one at all times."""
        return replace(
            self,
            mean=0.0 - self.mean,  # which is never a negative zero
            phase=self.phase + (-180 if self.mirrored else 180),
            minor_amplitude=0.0 - self.minor_amplitude,
            mirrored=not self.mirrored,
        )


@dataclass(frozen=True, eq=False)
class Measured:
    """A block of values that repeats, with their times if given. `source` says how it was read.

    `written` is as for a `Wave`. Of a column in a file, it is the array of its values in N/mm.
    """

    source: str
    values: FloatArray = field(repr=False)
    time: FloatArray | None = field(repr=False)
    written: Any = field(default=None, repr=False)

    @property
    def is_zero(self) -> bool:
        """Whether the load is zero at all times."""
        return not self.values.any()


Load = Wave | Measured


def _read_load(value: Any, dimension: Dimension, folder: Path) -> Load:
    """A load from what a case gives: a bare quantity, or a table in one of the forms.

    A force per unit width is taken over 1 mm, until `at_width` gives it the case's width.
    """
    if isinstance(value, Load):
        return value
    if isinstance(value, Mapping):
        _check_form(value)
        if "file" in value:
            return _measured(value, dimension, folder)
    load = _in_place(value, dimension.over(1))
    if dimension.per_width and any(map(dimension.is_per_width, _quantities(value))):
        return replace(load, written=deepcopy(value))
    return load


def _in_place(value: Any, dimension: Dimension) -> Load:
    """A load that needs no file."""
    if not isinstance(value, Mapping):
        return Wave(dimension.read(value))
    return _listed(value, dimension) if "values" in value else _wave(value, dimension)


def _quantities(value: Any) -> Iterable[Any]:
    """Each number of a load that needs no file, as it was written."""
    if not isinstance(value, Mapping):
        return [value]
    return value.get("values", value.values())


def at_width(load: Load, width: float) -> Load:
    """A force with any parts that were given per unit width multiplied by this width, in mm."""
    if load.written is None:
        return load
    if isinstance(load, Measured) and isinstance(load.written, np.ndarray):
        return replace(load, values=load.written * width)
    return replace(_in_place(load.written, FORCE.over(width)), written=load.written)


def _read_ratio(value: Any, folder: Path) -> Load:
    """A load that is a plain number. A bare one is an amplitude, in antiphase if negative."""
    if not isinstance(value, Load | Mapping):
        value = ratio_table(value)
    return _read_load(value, NUMBER, folder)


def ratio_table(value: Any) -> dict[str, float]:
    """The table that a bare ratio stands for."""
    ratio = NUMBER.read(value)
    return {"amplitude": ratio} if ratio >= 0 else {"amplitude": -ratio, "phase": 180}


def _check_form(value: Mapping[str, Any]) -> None:
    """Refuse a table that mixes forms, or that has only part of one."""
    check_keys(value, sorted(set().union(*_FORMS)))
    has_no_size = value.keys() <= {"phase", "time"}
    fits_a_form = any(value.keys() <= form for form in _FORMS)
    if has_no_size or not fits_a_form:
        raise ValueError(
            f"has the keys {{{', '.join(value)}}}. Give mean and amplitude, or max and ratio, or "
            "file and column, or values."
        )
    for first, second in (("max", "ratio"), ("file", "column")):
        if (first in value) != (second in value):
            missing = second if first in value else first
            raise KeyProblem(missing, f"is missing. Give both {first} and {second}.")


def _wave(value: Mapping[str, Any], dimension: Dimension) -> Wave:
    """A wave from its mean and amplitude, or from its maximum and ratio."""

    def number(key: str, kind: Dimension) -> float:
        try:
            return kind.read(value.get(key, 0))
        except ValueError as error:
            raise KeyProblem(key, str(error)) from None

    phase = number("phase", ANGLE)
    minor = number("minor_amplitude", dimension)
    if "max" in value:
        highest = number("max", dimension)
        ratio = number("ratio", NUMBER)
        mirrored = is_mirrored(highest, ratio)
        if mirrored:
            highest = -highest
        lowest = highest * ratio
        if lowest > highest:
            raise KeyProblem(
                "ratio",
                f"makes the minimum {lowest:g}, above max = {highest:g}. It is minimum / maximum. "
                "For a load that is always negative, make max negative.",
            )
        mean = (highest + lowest) / 2
        amplitude = (highest - lowest) / 2
        wave = Wave(mean, amplitude, phase, fixed_ratio=True, minor_amplitude=minor)
        return wave._mirror_image() if mirrored else wave
    amplitude = number("amplitude", dimension)
    if amplitude < 0:
        raise KeyProblem("amplitude", "is negative. Make it positive, and add 180 to the phase.")
    return Wave(number("mean", dimension), amplitude, phase, minor_amplitude=minor)


def is_mirrored(maximum: float, ratio: float) -> bool:
    """Whether `max` and `ratio` give a pull the other way, in which `max` is the lowest value."""
    return maximum < 0 and ratio < 1


def _listed(value: Mapping[str, Any], dimension: Dimension) -> Measured:
    """A history whose values are listed in the case."""

    def numbers(key: str, kind: Dimension) -> FloatArray:
        given = value[key]
        if not isinstance(given, list | tuple | np.ndarray) or not 2 <= len(given) <= MOST_STEPS:
            raise KeyProblem(key, f"must be a list of 2 to {MOST_STEPS:,} numbers.")
        try:
            return np.array([kind.read(each) for each in given])
        except ValueError as error:
            raise KeyProblem(key, f"has an entry that {error}") from None

    values = numbers("values", dimension)
    time = numbers("time", NUMBER) if "time" in value else None
    if time is not None and (len(time) != len(values) or np.any(np.diff(time) <= 0)):
        raise KeyProblem("time", "must rise, and have one entry for each of the values.")
    return Measured(f"{len(values):,} listed values", values, time)


def _measured(value: Mapping[str, Any], dimension: Dimension, folder: Path) -> Measured:
    """A history from a column of a table, timed by any column of time."""
    from fretting.files.table_reading import read_table  # most cases are spared the import

    for key in ("file", "column"):
        if not isinstance(value[key], str | Path) or not str(value[key]).isprintable():
            raise KeyProblem(key, f"is {shown(value[key])}. Give its name in quotes.")
    path = folder / str(value["file"]).replace("\\", "/")
    table = read_table(path, str(value["column"]), most_rows=MOST_STEPS)
    index = table.find(str(value["column"]))
    unit = table.unit(index, dimension)
    values = table.numbers(index) * (dimension.over(1).factor(unit) if unit else 1)
    per_width = values if dimension.is_per_width(f"1 {unit}") else None
    if len(values) < 2:
        raise InputError(f"{path}: a history needs at least two rows. Add more.")
    source = f"{path.name}, column {shown(table.headers[index].text)}"
    if unit:
        source += f" in {unit}"

    clock = table.time_column(but_not=index)
    if clock is None:
        return Measured(f"{source}, its rows evenly spaced in time", values, None, per_width)
    time = table.times(clock)
    source += f", timed by {shown(table.headers[clock].text)}"
    return Measured(source, values, time, per_width)


def load_table(load: Load) -> Any:
    """A load as a case would give it, with any history in place."""
    if isinstance(load, Measured):
        if load.time is None:
            return {"values": load.values.tolist()}
        return {"values": load.values.tolist(), "time": load.time.tolist()}
    if not (load.amplitude or load.minor_amplitude):
        return load.mean
    if load.mirrored:
        upright = load_table(load._mirror_image())
        return upright | {"max": -upright["max"]}
    if not load.amplitude:
        table = {"mean": load.mean}
    elif load.fixed_ratio:
        highest = load.mean + load.amplitude
        lowest = load.mean - load.amplitude
        table = {"max": highest, "ratio": lowest / highest, "phase": load.phase}
    else:
        table = {"mean": load.mean, "amplitude": load.amplitude, "phase": load.phase}
    if load.minor_amplitude:
        table["minor_amplitude"] = load.minor_amplitude
    return table


def _ratio_as_table(load: Load) -> Any:
    """A ratio as a case would give it. A constant needs a table, as a bare one is an amplitude."""
    table = load_table(load)
    return table if isinstance(table, dict) else {"mean": table}


def _reader(dimension: Dimension) -> GetPydanticSchema:
    """Tell pydantic to read a field with `_read_load`, and to write it with `load_table`."""
    is_ratio = dimension is NUMBER

    def read(value: Any, info: ValidationInfo) -> Load:
        folder = info.context["folder"] if info.context else Path()
        return _read_ratio(value, folder) if is_ratio else _read_load(value, dimension, folder)

    write = core_schema.plain_serializer_function_ser_schema(
        _ratio_as_table if is_ratio else load_table
    )
    return GetPydanticSchema(
        lambda *_: core_schema.with_info_plain_validator_function(read, serialization=write)
    )


ForceLoad = Annotated[Load, _reader(FORCE)]
StressLoad = Annotated[Load, _reader(STRESS)]
LengthLoad = Annotated[Load, _reader(LENGTH)]
RatioLoad = Annotated[Load, _reader(NUMBER)]
