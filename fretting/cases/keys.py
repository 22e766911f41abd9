"""Every dotted key of a case, and the kind of value that it takes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from pydantic import BeforeValidator

from fretting.cases.case import Case
from fretting.cases.loads import ForceLoad, LengthLoad, RatioLoad, StressLoad, Wave
from fretting.cases.model_case import ModelCase
from fretting.cases.reading import AnyCase, key_parts
from fretting.cases.schema import Section
from fretting.files.headers import bare
from fretting.files.units import ANGLE, FORCE, LENGTH, NUMBER, STRESS, Dimension

_LOADS = ((ForceLoad, FORCE), (StressLoad, STRESS), (LengthLoad, LENGTH), (RatioLoad, NUMBER))
_MOST_SUGGESTED = 6  # names that `nearest` gives


@dataclass(frozen=True)
class Key:
    """A key, with the dimension of its value if that is a number."""

    name: str
    dimension: Dimension | None = None

    @property
    def unit(self) -> str:
        """The standard unit, if there is one."""
        return next(iter(self.dimension.units), "") if self.dimension else ""

    @property
    def heading(self) -> str:
        """The name and the standard unit."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


@cache
def case_keys() -> dict[str, Key]:
    """Every key that a sweep can change, by name. Of a list, only the first entry is there."""
    keys = (*_keys_of(ModelCase, ""), *_keys_of(Case, ""))
    return {key.name: key for key in keys if not key.name.endswith(("format", "uncertainty"))}


def key_named(name: str) -> Key | None:
    """The key with a name, or None. Entries of a list count from one, written as [1] or .1."""
    spelled = ".".join(key_parts(name))
    of_first_entry = re.sub(r"\.\d+(?=\.|$)", ".1", spelled)
    found = case_keys().get(of_first_entry)
    return Key(spelled, found.dimension) if found else None


def nearest(wrong: str, names: list[str], likeness: float = 0.6) -> list[str]:
    """The names that end as this does, such as "pad.radius" for "radius", or else the closest.

    The `likeness` that is needed runs from 0 to 1.
    """
    names_by_ending: dict[str, list[str]] = {}
    for name in names:
        parts = name.split(".")
        for start in range(len(parts)):
            ending = bare(".".join(parts[start:]))
            names_by_ending.setdefault(ending, []).append(name)
    closest = get_close_matches(bare(wrong[:100]), names_by_ending, n=1, cutoff=likeness)
    return names_by_ending[closest[0]][:_MOST_SUGGESTED] if closest else []


def value_at(case: AnyCase, name: str) -> Any:
    """The checked value of a dotted key, or None if the case has none."""
    value: Any = case
    for part in name.split("."):
        value = _part_of(value, part)
    return value


def _part_of(value: Any, part: str) -> Any:
    """Follow one part of a dotted key into a value, and return None if it leads nowhere."""
    if isinstance(value, Wave) and value.mirrored and part not in ("mean", "amplitude"):
        upright = _part_of(value._mirror_image(), part)
        return -upright if part == "max" else upright
    if isinstance(value, Wave) and part in ("max", "ratio"):
        highest = value.mean + value.amplitude
        lowest = value.mean - value.amplitude
        if part == "max":
            return highest
        return round(lowest / highest, 12) if highest else None
    if isinstance(value, tuple) and part.isdecimal():
        number = int(part)  # the entries of a list are counted from 1
        return value[number - 1] if 1 <= number <= len(value) else None
    return getattr(value, part, None)


def _keys_of(section: type[Section], prefix: str) -> Iterator[Key]:
    """The keys of a table and of the tables within it, found from the types of its fields."""
    hints = get_type_hints(section, include_extras=True)
    for field in section.model_fields:
        name = prefix + field
        parts = list(_parts(hints[field]))
        if dimension := _dimension_of_load(parts):
            yield from _keys_of_load(name, dimension)
            continue
        yield Key(name, _dimension(parts))
        for part in parts:
            if isinstance(part, type) and issubclass(part, Section):
                yield from _keys_of(part, f"{name}.")
            elif get_origin(part) is tuple and prefix == "model.":  # a list of tables
                entry = get_args(part)[0]
                yield Key(f"{name}.1")
                yield from _keys_of(entry, f"{name}.1.")


def _dimension_of_load(parts: list[Any]) -> Dimension | None:
    """The dimension of a field that is a load, or None for any other field."""
    for load, dimension in _LOADS:
        if load in parts:
            return dimension
    return None


def _keys_of_load(name: str, dimension: Dimension) -> Iterator[Key]:
    """A load itself, which is a constant, and the keys of all its forms."""
    yield Key(name, dimension)
    for key in ("mean", "amplitude", "max", "minor_amplitude"):
        yield Key(f"{name}.{key}", dimension)
    yield Key(f"{name}.ratio", NUMBER)
    yield Key(f"{name}.phase", ANGLE)
    for key in ("file", "column", "values", "time"):
        yield Key(f"{name}.{key}")


def _parts(hint: Any) -> Iterator[Any]:
    """A type, its alternatives and its validators, but not the entries of a list."""
    yield hint
    if get_origin(hint) is Annotated or type(None) in get_args(hint):
        for part in get_args(hint):
            yield from _parts(part)


def _dimension(parts: list[Any]) -> Dimension | None:
    """The dimension of a field that is a number, or None for any other field.

    A number is validated by the `read` method of its dimension, which leads back to that dimension.
    """
    for part in parts:
        if isinstance(part, BeforeValidator) and hasattr(part.func, "__self__"):
            return part.func.__self__
    return NUMBER if any(part is int for part in parts) else None
