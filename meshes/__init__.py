"""Geometry to a `Mesh` with named regions and boundaries. Lengths are in mm."""

from meshes.building import from_cells
from meshes.grading import graded_line
from meshes.grid import grid
from meshes.mesh import Mesh, MeshError, combine
from meshes.notches import CentralHole, EdgeNotches, MesherError, notch_mesh
from meshes.reading import read_mesh
from meshes.refining import refine
from meshes.rig import RigGeometry, rig_mesh

__all__ = [
    "CentralHole",
    "EdgeNotches",
    "Mesh",
    "MeshError",
    "MesherError",
    "RigGeometry",
    "combine",
    "from_cells",
    "graded_line",
    "grid",
    "notch_mesh",
    "read_mesh",
    "refine",
    "rig_mesh",
]
