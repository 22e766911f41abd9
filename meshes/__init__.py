"""Geometry to a `Mesh` with named regions and boundaries. Lengths are in mm."""

import importlib
from typing import TYPE_CHECKING

from meshes.grading import graded_line
from meshes.grid import grid
from meshes.mesh import Mesh, MeshError, combine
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

# A plain run needs none of these, so each is imported when it is first used.
if TYPE_CHECKING:
    from meshes.building import from_cells
    from meshes.notches import CentralHole, EdgeNotches, MesherError, notch_mesh
    from meshes.reading import read_mesh
    from meshes.refining import refine
else:

    def __getattr__(name: str) -> object:
        for home in ("building", "refining", "reading", "notches") if name in __all__ else ():
            if hasattr(module := importlib.import_module(f"meshes.{home}"), name):
                return getattr(module, name)
        raise AttributeError(f"module 'meshes' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
