"""Reads through meshio the formats that mark their cells with integers."""

import contextlib
import io
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from meshes.mesh import IntArray, MeshError
from meshes.reading.contents import IS_3D, OTHER_ORDER, Contents, rows_by_value, union
from meshes.reading.files import read_bytes
from meshes.reading.unpacked import check_vtu, check_xdmf

FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".xdmf": "xdmf"}

_KINDS = {"vertex", "line", "line3", "triangle", "triangle6", "quad", "quad8", "quad9"}
_USUAL_MARKS = ["cell_tags", "gmsh:physical", "CellEntityIds", "medit:ref"]
_MOST_SETS = 1000  # an array with more values than this numbers its cells

_Namer = Callable[[int, int], list[str]]  # from a dimension and a mark to the names of its sets


def read_other(path: Path) -> Contents:
    """Read a file. Marked cells become element sets, lines boundaries, and vertices node sets."""
    import meshio

    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()) as complaints,
            warnings.catch_warnings(action="ignore"),
            _with_last_line_end(path) as readable,
        ):
            kind = FORMATS[path.suffix.lower()]
            if kind == "vtu":
                check_vtu(path)
            elif kind == "xdmf":
                check_xdmf(path)
            mesh = getattr(meshio, kind).read(str(readable))
            if "cannot handle" in " ".join(complaints.getvalue().split()):  # and left them out
                raise MeshError(f"has cells of a kind that is not read. {OTHER_ORDER}")
            return _contents(mesh)
    except MeshError:
        raise
    except (Exception, SystemExit) as error:  # meshio fails in many ways, and the mend is the same
        reason = str(error)[:200] or type(error).__name__
        raise MeshError(f"cannot be read ({reason}). Export the mesh again.") from None


@contextlib.contextmanager
def _with_last_line_end(path: Path) -> Iterator[Path]:
    """Give a copy of a binary .vtk file with a line end, which gmsh omits and meshio needs."""
    with path.open("rb") as file:
        opening = file.read(400)
    if path.suffix.lower() != ".vtk" or b"\nBINARY" not in opening:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(read_bytes(path) + b"\n")
        yield copy


def _contents(mesh: Any) -> Contents:
    contents = Contents(np.asarray(mesh.points, dtype=float).reshape(len(mesh.points), -1))
    contents.how_to_name = (
        "Mark each body's cells in an array of integers. In gmsh, add a Physical Surface, or save "
        "the mesh as .msh."
    )
    namers = _namers(mesh)
    for index, block in enumerate(mesh.cells):
        if block.dim == 3:
            raise MeshError(f"has volume elements. {IS_3D}")
        if block.type not in _KINDS:
            raise MeshError(f"has cells of the kind {block.type}. {OTHER_ORDER}")
        cells = np.asarray(block.data, dtype=np.intp)
        marks = {key: np.ravel(mesh.cell_data[key][index]) for key in namers}
        # Each surface may run its own way round, and a mark is the best sign of where one ends.
        surfaces = np.zeros(len(cells), dtype=np.intp)
        for key in [*namers, "gmsh:geometrical"]:
            if key in mesh.cell_data and (key in _USUAL_MARKS or key not in namers):
                surfaces = np.ravel(mesh.cell_data[key][index])
        for rows in rows_by_value(surfaces).values():
            rows_of: dict[str, IntArray] = {}
            for key, namer in namers.items():
                for mark, own in rows_by_value(marks[key][rows]).items():
                    for name in namer(block.dim, mark):
                        rows_of[name] = union([rows_of.get(name, own), own])
            contents.add(block.dim, cells[rows], rows_of)
    return contents


def _namers(mesh: Any) -> dict[str, _Namer]:
    """Find the arrays of cell data that mark sets, each with the way to name its values."""
    values = {
        key: np.unique(np.concatenate(arrays))
        for key, arrays in mesh.cell_data.items()
        if all(array.dtype.kind in "iu" and array.size == len(array) for array in arrays)
    }
    usual = [key for key in _USUAL_MARKS if key in values]
    keys = usual[:1] or [key for key in values if 0 < len(values[key]) <= _MOST_SETS]
    alone = len(keys) == 1
    return {key: _namer(mesh, key, int(values[key].max()), alone) for key in keys}


def _namer(mesh: Any, key: str, largest: int, alone: bool) -> _Namer:
    """Choose how to name the values of one array, given the largest and whether it is alone."""
    if key in _USUAL_MARKS:
        pairs = {name: pair for name, pair in mesh.field_data.items() if np.shape(pair) == (2,)}
        names = {(int(dimension), int(tag)): name for name, (tag, dimension) in pairs.items()}
        unmarked = _marks_of_no_group(mesh, key)
        return lambda dimension, mark: (
            [] if mark in unmarked else [names.get((dimension, abs(mark)), str(abs(mark)))]
        )
    # meshio saves sets as one array, whose name is theirs joined by hyphens.
    joined = key.split("-")
    if len(joined) > 1 and len(joined) == largest + 1:
        return lambda _, mark: [joined[mark]] if mark >= 0 else []
    prefix = "" if alone else f"{key}:"
    return lambda _, mark: [f"{prefix}{mark}"] if mark >= 0 else []


def _marks_of_no_group(mesh: Any, key: str) -> set[int]:
    """Return the marks that name nothing. Any other with a minus sign is a reversed entity's.

    With Mesh.SaveAll, gmsh marks with -1 what is in no group. It then saves all its points too.
    """
    for block, marks in zip(mesh.cells, mesh.cell_data[key], strict=True):
        if key == "CellEntityIds" and block.dim == 0 and np.any(marks == -1):
            return {0, -1}
    return {0}
