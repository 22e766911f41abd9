"""Geometry to a `Mesh` with named regions and boundaries. Lengths are in mm."""

from meshes.grading import graded_line
from meshes.grid import grid
from meshes.mesh import Mesh, combine
from meshes.rig import RigGeometry, rig_mesh

__all__ = ["Mesh", "RigGeometry", "combine", "graded_line", "grid", "rig_mesh"]
