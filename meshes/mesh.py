"""The mesh that every other package works on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes, with the cells and edges that join them grouped under names.

    Attributes:
        points: Node coordinates, shape (nodes, 2).
        regions: The cells of each region, shape (cells, 4) or (cells, 9). A row lists the corners
            anticlockwise, then the middles of the sides, then the centre, as gmsh and VTK do.
        boundaries: The edges of each boundary, shape (edges, 2) or (edges, 3). A row lists the
            start, the end, then the middle, and runs with the material on its left.
    """

    points: FloatArray
    regions: Mapping[str, IntArray]
    boundaries: Mapping[str, IntArray]


def combine(*parts: Mesh) -> Mesh:
    """Put several meshes into one. They share no nodes, even where they touch."""
    regions: dict[str, IntArray] = {}
    boundaries: dict[str, IntArray] = {}
    offset = 0
    for part in parts:
        for combined, own in ((regions, part.regions), (boundaries, part.boundaries)):
            for name, nodes in own.items():
                if name in combined:
                    raise ValueError(f"Two of the meshes use the name {name!r}. Rename one.")
                combined[name] = nodes + offset
        offset += len(part.points)
    return Mesh(np.vstack([part.points for part in parts]), regions, boundaries)
