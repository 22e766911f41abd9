"""Quarters of notched strips, meshed with gmsh."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from meshes.gmsh_loading import load_gmsh, start_gmsh
from meshes.mesh import Mesh, MesherError

_Point = tuple[float, float]

# gmsh's numbers for two kinds of element.
_QUAD9 = 10
_LINE3 = 8

_SMALLEST_RADIUS = 1e-4  # in gross widths
_LENGTH_BEYOND_NOTCH = 1.5  # in gross widths, enough for the stress to become uniform
_CELLS_PER_RADIUS = 3  # at the root, before each is split
_GROWTH = 0.4  # of the cell size, per unit distance from the root


@dataclass(frozen=True)
class EdgeNotches:
    """A strip with two opposite V-notches, whose flanks meet in a circular arc. Sizes are in mm.

    Attributes:
        gross_width: The width of the strip away from the notches.
        net_width: The width between the two roots.
        root_radius: The radius of the arc.
        angle: The whole opening between the flanks, in degrees. A U-notch has 0.
    """

    gross_width: float
    net_width: float
    root_radius: float
    angle: float

    def __post_init__(self) -> None:
        if not (0 < self.net_width < self.gross_width < math.inf and 0 <= self.angle <= 150):
            raise ValueError("The net width must be below the gross width, and the angle 0 to 150.")
        depth = (self.gross_width - self.net_width) / 2
        rounded_part = self.root_radius * (1 - math.sin(math.radians(self.angle / 2)))
        large_enough = self.root_radius >= _SMALLEST_RADIUS * self.gross_width
        if not large_enough or rounded_part > depth * (1 + 1e-9):
            raise ValueError(
                "The root radius must fit in the notch, and be at least 1e-4 of the gross width."
            )


@dataclass(frozen=True)
class CentralHole:
    """A strip with a circular hole in its middle. Sizes are in mm.

    Attributes:
        gross_width: The width of the strip.
        root_radius: The radius of the hole.

    >>> CentralHole(gross_width=20, root_radius=2).net_width
    16
    """

    gross_width: float
    root_radius: float

    def __post_init__(self) -> None:
        if (
            not 0
            < _SMALLEST_RADIUS * self.gross_width
            <= self.root_radius
            < 0.49 * self.gross_width
        ):
            raise ValueError(
                "The hole must fit in the strip, with a radius at least 1e-4 of its width."
            )

    @property
    def net_width(self) -> float:
        """The width that is left beside the hole."""
        return self.gross_width - 2 * self.root_radius


def notch_mesh(notch: EdgeNotches | CentralHole, fineness: float = 1.0) -> Mesh:
    """Mesh a quarter of a notched strip with nine-node cells that are small at the root.

    At a distance d from a root of radius r, beside a ligament of length l, gmsh is asked for:

        size = (min(r, l) / 3 + 0.4 * d) / fineness

    The strip is pulled along y. The root is at the origin, and the ligament runs along +x. The
    region `strip` has the shape (cells, 9), and the boundaries `ligament`, `centre_line` and
    `loaded_end` have the shape (edges, 3).

    Raises:
        MesherError: gmsh cannot be loaded, or could not mesh the shape.
    """
    radius = notch.root_radius
    ligament = notch.net_width / 2
    back = ligament - notch.gross_width / 2  # the x of the strip's edge, or of the hole's centre
    half_angle = math.radians(notch.angle / 2) if isinstance(notch, EdgeNotches) else 0.0

    # The root's arc ends where it meets the straight flank, which runs on to the notch's mouth.
    arc_x = radius * (math.sin(half_angle) - 1)
    arc_y = radius * math.cos(half_angle)
    mouth_y = arc_y + (arc_x - back) * math.tan(half_angle)
    top = mouth_y + _LENGTH_BEYOND_NOTCH * notch.gross_width
    corners = [(0.0, 0.0), (ligament, 0.0), (ligament, top), (back, top)]
    has_flank = arc_x - back > 1e-6 * radius
    if has_flank:
        corners += [(back, mouth_y), (arc_x, arc_y)]
    else:
        corners.append((back, arc_y))

    # Each boundary is given by the corner that it starts from.
    sides = {
        "ligament": 0,
        "loaded_end": 2,
        "centre_line": 1 if isinstance(notch, EdgeNotches) else 3,
    }
    size = min(radius, ligament) / _CELLS_PER_RADIUS / fineness
    with _gmsh() as gmsh:
        return _mesh(gmsh, corners, radius, size, _GROWTH / fineness, sides)


def _mesh(
    gmsh: Any,
    corners: list[_Point],
    radius: float,
    size: float,
    growth: float,
    sides: dict[str, int],
) -> Mesh:
    """Join the corners anticlockwise by lines, and the last to the first by the root's arc."""
    shapes = gmsh.model.geo
    points = [shapes.addPoint(x, y, 0) for x, y in corners]
    curves = [shapes.addLine(start, end) for start, end in pairwise(points)]
    arc_centre = shapes.addPoint(-radius, 0, 0)
    curves.append(shapes.addCircleArc(points[-1], arc_centre, points[0]))
    surface = shapes.addPlaneSurface([shapes.addCurveLoop(curves)])
    shapes.synchronize()

    cells = gmsh.model.mesh
    cells.setSizeCallback(
        lambda _dimension, _tag, x, y, _z, _size: size + growth * math.hypot(x, y)
    )
    cells.setSizeFromBoundary(2, surface, 0)
    cells.setRecombine(2, surface)
    cells.generate(2)  # and splits each cell into quadrilaterals, so that no triangle is left
    cells.setOrder(2)

    tags, coordinates, _ = cells.getNodes()
    place_by_tag = np.zeros((int(tags.max()) + 1, 2))
    place_by_tag[tags] = coordinates.reshape(-1, 3)[:, :2]
    _, cell_tags = cells.getElementsByType(_QUAD9)
    used_tags, cell_nodes = np.unique(cell_tags, return_inverse=True)  # drops the arc's centre
    boundaries = {}
    for name, side in sides.items():
        _, edge_tags = cells.getElementsByType(_LINE3, curves[side])
        boundaries[name] = np.searchsorted(used_tags, edge_tags).reshape(-1, 3)
    return Mesh(place_by_tag[used_tags], {"strip": cell_nodes.reshape(-1, 9)}, boundaries)


@contextmanager
def _gmsh() -> Iterator[Any]:
    """Yield gmsh with a fresh model. If the caller has gmsh open, it is left as it was."""
    gmsh = load_gmsh()
    opened_here = not gmsh.isInitialized()
    if opened_here:
        start_gmsh(gmsh)
    options = {
        "General.Terminal": 0,
        "Mesh.SubdivisionAlgorithm": 1,  # all quadrilaterals
        "Mesh.SecondOrderIncomplete": 0,  # nine nodes, not eight
    }
    callers_options = {name: gmsh.option.getNumber(name) for name in options}
    callers_model = gmsh.model.getCurrent()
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
            gmsh.model.setCurrent(callers_model)
            for name, value in callers_options.items():
                gmsh.option.setNumber(name, value)
