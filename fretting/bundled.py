"""The example cases and the materials that ship with the package."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import overload

from fretting.errors import InputError, shown, suggestion
from fretting.files.text import read_toml

DATA = Path(__file__).parent / "data"


@cache
def bundled_files(kind: str) -> Mapping[str, Path]:
    """The files of "examples" or "materials", by name."""
    return {path.stem: path for path in sorted((DATA / kind).glob("*.toml"))}


@overload
def example() -> dict[str, str]: ...
@overload
def example(name: str, *, out: str | os.PathLike[str] | None = None) -> str: ...
def example(
    name: str | None = None, *, out: str | os.PathLike[str] | None = None
) -> dict[str, str] | str:
    """The titles of the bundled examples by name, or the text of the one named.

    With `out`, it is also saved there as NAME.toml, with any mesh. No file is overwritten.
    """
    examples = bundled_files("examples")
    if name is None:
        return {name: read_toml(path)["title"] for name, path in examples.items()}
    if name not in examples:
        raise InputError(f"No example is called {shown(name)}. {suggestion(name, examples)}")
    text = examples[name].read_text(encoding="utf-8")
    if out is not None:
        files = sorted(examples[name].parent.glob(f"{name}.*"))  # the case, and any mesh
        _copy_all(files, Path(out))
    return text


def _copy_all(files: list[Path], folder: Path) -> None:
    """Copy files into a folder, or none of them if any is there already."""
    for file in files:
        target = folder / file.name
        if os.path.lexists(target):
            raise InputError(f"{target}: exists already. Move it, or choose another folder.")
    for file in files:
        _copy(file, folder / file.name)


def _copy(file: Path, target: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as copy:
            copy.write(file.read_bytes())
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written ({error.strerror}). Choose another folder."
        ) from None
