"""The mesh that every other package works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]


class MeshError(ValueError):
    """A mesh cannot be made or used. The message says why, and what to change."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes, with the cells and edges that join them grouped under names.

    Attributes:
        points: Node coordinates, shape (nodes, 2).
        regions: The cells of each region, shape (cells, 4) or (cells, 9). A row lists the corners
            anticlockwise, then the middles of the sides, then the centre, as gmsh and VTK do. A
            triangle is a quadrilateral whose third side has shrunk to one node.
        boundaries: The edges of each boundary, shape (edges, 2) or (edges, 3). A row lists the
            start, the end, then the middle, and runs with the material on its left.
        node_sets: Named nodes that make up no boundary, such as single points.
    """

    points: FloatArray
    regions: Mapping[str, IntArray]
    boundaries: Mapping[str, IntArray]
    node_sets: Mapping[str, IntArray] = field(default_factory=dict)


def combine(*parts: Mesh) -> Mesh:
    """Put several meshes into one. They share no nodes, even where they touch."""
    groups: list[dict[str, IntArray]] = [{}, {}, {}]
    offset = 0
    for part in parts:
        own_groups = part.regions, part.boundaries, part.node_sets
        for combined, own in zip(groups, own_groups, strict=True):
            for name, nodes in own.items():
                if name in combined:
                    raise MeshError(f"Two of the meshes use the name {name!r}. Rename one.")
                combined[name] = nodes + offset
        offset += len(part.points)
    return Mesh(np.vstack([part.points for part in parts]), *groups)
