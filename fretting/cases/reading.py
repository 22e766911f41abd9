"""Finds a case and reads it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fretting.bundled import bundled_files
from fretting.cases.case import Case
from fretting.cases.schema import check_format, validated
from fretting.errors import InputError, suggestion
from fretting.files.text import read_toml

CaseSource = str | os.PathLike[str] | Mapping[str, Any]


def load_case(source: CaseSource, changes: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case.

    Args:
        source: A TOML file, the name of a bundled example, or the tables as a dictionary.
        changes: Values to set first, by dotted key. None removes a key.

    Raises:
        InputError: The case cannot be used as written.

    >>> load_case("sheffield-ca", {"loading.normal_force": "6 kN"}).loading.normal_force.mean
    6000.0
    """
    table, origin, folder = read_source(source)
    for key, value in (changes or {}).items():
        table = _changed(table, key.split("."), value, f"{origin}: {key}")
    return checked_case(table, origin, folder)


def read_source(source: CaseSource) -> tuple[Mapping[str, Any], str, Path]:
    """A case's unchecked tables, its name in messages, and the folder that its paths start from."""
    if isinstance(source, Mapping):
        table, origin, folder = {"format": 1, **source}, "case", Path()
    else:
        origin = os.fspath(source)
        table, folder = read_toml(_find(origin)), Path(origin).parent
    check_format(table, origin)
    return table, origin, folder


def checked_case(table: Mapping[str, Any], origin: str, folder: Path) -> Case:
    """The case of tables from `read_source`."""
    case = validated(Case, table, origin, folder)
    case._origin = origin
    return case


def _find(name: str) -> Path:
    examples = bundled_files("examples")
    if name in examples and not os.path.isfile(name):
        return examples[name]
    if not os.path.exists(name):
        raise InputError(
            f"{name}: there is no such file. Check the path, or name a bundled example. "
            + suggestion(name, examples)
        )
    return Path(name)


def _changed(table: Any, path: list[str], value: Any, place: str) -> dict[str, Any]:
    """A copy of nested tables with one value set."""
    if not isinstance(table, Mapping):
        raise InputError(f"{place} cannot be set, as it is not within a table. Set the whole key.")
    key, *rest = path
    changed = {**table, key: _changed(table.get(key, {}), rest, value, place) if rest else value}
    if changed[key] is None:
        del changed[key]
    return changed
