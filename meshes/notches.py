"""Quarters of notched strips, meshed with gmsh.

The strip is pulled along y. The notch root is at the origin, and the ligament runs along +x.
The one region is `strip`, with the boundaries `ligament`, `centre_line` and `loaded_end`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from meshes.mesh import IntArray, Mesh, MeshError

_Point = tuple[float, float]
_QUAD9, _LINE3 = 10, 8  # gmsh's numbers for these elements


class MesherError(MeshError):
    """gmsh cannot be loaded, or could not mesh the shape."""


@dataclass(frozen=True)
class EdgeNotches:
    """A strip with two opposite V-notches. The angle is the whole opening, in degrees."""

    gross_width: float
    net_width: float
    root_radius: float
    angle: float

    def __post_init__(self) -> None:
        if not (0 < self.net_width < self.gross_width < math.inf and 0 <= self.angle <= 150):
            raise ValueError("The net width must be below the gross width, and the angle 0 to 150.")
        depth = (self.gross_width - self.net_width) / 2
        rounded_part = self.root_radius * (1 - math.sin(math.radians(self.angle / 2)))
        if not 1e-4 * self.gross_width <= self.root_radius or rounded_part > depth * (1 + 1e-9):
            raise ValueError(
                "The root radius must fit in the notch, and be at least 1e-4 of the gross width."
            )


@dataclass(frozen=True)
class CentralHole:
    """A strip with a hole in its middle."""

    gross_width: float
    root_radius: float

    def __post_init__(self) -> None:
        if not 0 < 1e-4 * self.gross_width <= self.root_radius < 0.49 * self.gross_width:
            raise ValueError(
                "The hole must fit in the strip, with a radius at least 1e-4 of its width."
            )

    @property
    def net_width(self) -> float:
        """What is left beside the hole."""
        return self.gross_width - 2 * self.root_radius


def notch_mesh(notch: EdgeNotches | CentralHole, fineness: float = 1.0) -> Mesh:
    """Nine-node cells that are small at the root. Their size goes as one over `fineness`."""
    radius, ligament = notch.root_radius, notch.net_width / 2
    back = ligament - notch.gross_width / 2
    opening = math.radians(notch.angle / 2) if isinstance(notch, EdgeNotches) else 0.0
    arc_end = (radius * (math.sin(opening) - 1), radius * math.cos(opening))
    mouth = (back, arc_end[1] + (arc_end[0] - back) * math.tan(opening))
    top = mouth[1] + 1.5 * notch.gross_width
    corners = [(0.0, 0.0), (ligament, 0.0), (ligament, top), (back, top)]
    corners += [mouth, arc_end] if arc_end[0] - back > 1e-6 * radius else [(back, arc_end[1])]
    sides = {
        "ligament": 0,
        "loaded_end": 2,
        "centre_line": 1 if isinstance(notch, EdgeNotches) else 3,
    }
    with _gmsh() as gmsh:
        return _mesh(
            gmsh, corners, radius, min(radius, ligament) / 3 / fineness, 0.4 / fineness, sides
        )


def _mesh(
    gmsh: Any,
    corners: list[_Point],
    radius: float,
    size: float,
    growth: float,
    sides: dict[str, int],
) -> Mesh:
    """Join the corners anticlockwise by lines, and the last to the first by the root's arc."""
    shapes, cells = gmsh.model.geo, gmsh.model.mesh
    points = [shapes.addPoint(x, y, 0) for x, y in corners]
    curves = [shapes.addLine(start, end) for start, end in pairwise(points)]
    curves.append(shapes.addCircleArc(points[-1], shapes.addPoint(-radius, 0, 0), points[0]))
    surface = shapes.addPlaneSurface([shapes.addCurveLoop(curves)])
    shapes.synchronize()
    cells.setSizeCallback(
        lambda _dimension, _tag, x, y, _z, _size: size + growth * math.hypot(x, y)
    )
    cells.setSizeFromBoundary(2, surface, 0)
    cells.setRecombine(2, surface)
    cells.generate(2)  # and splits each cell into quadrilaterals, so that no triangle is left
    cells.setOrder(2)

    tags, coordinates, _ = cells.getNodes()
    place = np.zeros((int(tags.max()) + 1, 2))
    place[tags] = coordinates.reshape(-1, 3)[:, :2]
    used, quads = np.unique(cells.getElementsByType(_QUAD9)[1], return_inverse=True)

    def edges(side: int) -> IntArray:
        return np.searchsorted(used, cells.getElementsByType(_LINE3, curves[side])[1]).reshape(
            -1, 3
        )

    return Mesh(
        place[used],
        {"strip": quads.reshape(-1, 9)},
        {name: edges(side) for name, side in sides.items()},
    )


def load_gmsh() -> Any:
    """The gmsh module, or an error that says how to install it."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise MesherError(
            f"gmsh cannot be loaded ({error}). Install it with `pip install gmsh`. On Debian "
            "or Ubuntu it also needs `apt install libglu1-mesa libxcursor1 libxinerama1 libxft2`."
        ) from None
    return gmsh


@contextmanager
def _gmsh() -> Iterator[Any]:
    """A fresh model. If the caller has gmsh open, it is left as it was."""
    gmsh = load_gmsh()
    opened_here = not gmsh.isInitialized()
    if opened_here:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    options = {
        "General.Terminal": 0,
        "Mesh.SubdivisionAlgorithm": 1,
        "Mesh.SecondOrderIncomplete": 0,
    }
    before, model = {name: gmsh.option.getNumber(name) for name in options}, gmsh.model.getCurrent()
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("notched strip")
        yield gmsh
    except Exception as error:  # gmsh raises nothing more specific
        raise MesherError(f"gmsh could not mesh the notch ({error}).") from None
    finally:
        gmsh.model.remove()
        if opened_here:
            gmsh.finalize()
        else:
            gmsh.model.setCurrent(model)
            for name, value in before.items():
                gmsh.option.setNumber(name, value)
