"""The graded mesh of a fretting rig: half a specimen under one of its two pads."""

import math
from dataclasses import dataclass

import numpy as np

from meshes.grading import graded_line
from meshes.grid import grid
from meshes.mesh import FloatArray, Mesh, combine

# Growth of the cell size per unit distance at 16 elements per half-width. It falls with the square
# root of that number, so the far field is refined too, and quadratic cells there converge as fast
# as the contact does.
_GROWTH_ALONG = 0.45
_GROWTH_INTO_SPECIMEN = 0.2
_GROWTH_INTO_PAD = 0.35

# Stress is singular where a support ends. Cells there are this many to the nearest feature's size,
# again at 16 elements per half-width.
_CELLS_AT_SUPPORT = 16


@dataclass(frozen=True)
class RigGeometry:
    """Sizes of the specimen and one pad, in mm, with the origin at the contact centre.

    Attributes:
        specimen_length: From the clamped end, at negative x, to the loaded end.
        specimen_thickness: Between the two pads. Half of it is meshed.
        pad_position: From the clamped end to the contact centre.
        pad_length: Along the specimen.
        pad_height: From the contact to the top of the pad.
        protrusion: Height of the pad's sides that the holder leaves free.
    """

    specimen_length: float
    specimen_thickness: float
    pad_position: float
    pad_length: float
    pad_height: float
    protrusion: float

    def __post_init__(self) -> None:
        if not all(0 < size < math.inf for size in vars(self).values()):
            raise ValueError("Every size of the rig must be positive and finite.")
        if self.pad_position >= self.specimen_length or self.protrusion >= self.pad_height:
            raise ValueError("The pad must stand on the specimen and be taller than it protrudes.")

    @property
    def reach(self) -> float:
        """Largest half-width that a contact can have before it meets the end of a body."""
        return min(self.pad_length / 2, self.pad_position, self.specimen_length - self.pad_position)


def rig_mesh(
    geometry: RigGeometry,
    half_width: float,
    *,
    elements_per_half_width: int = 16,
    zone: float | None = None,
    order: int = 2,
) -> Mesh:
    """Mesh the rig for a contact that is expected to span x = +-`half_width`.

    Cells are square, equal and matched across the interface within x = +-`zone` (by default a
    quarter more than the contact), and grow from there. The pad's face is flat: its profile belongs
    in the gap of the interface, as in Hertz's theory.

    Regions: `specimen`, `pad`. Boundaries: `clamped_end`, `loaded_end`, `mid_plane`, `pad_top`,
    `pad_sides` (above the protrusion), and `specimen_contact` and `pad_contact` (the zone).
    """
    if not (
        0 < half_width < math.inf and elements_per_half_width >= 1 and (zone is None or zone > 0)
    ):
        raise ValueError("The half-width, its number of elements and the zone must be positive.")
    size = half_width / elements_per_half_width
    fineness = elements_per_half_width / 16
    cells = math.ceil((1.25 * half_width if zone is None else zone) / size - 1e-9)
    zone = cells * size
    if zone > geometry.reach - size / 2:
        zone = geometry.reach
        cells = math.ceil(zone / size - 1e-9)
    inside = np.linspace(0, zone, cells + 1)

    def outward(end: float, end_size: float) -> FloatArray:
        if end <= zone * (1 + 1e-9):
            return inside
        outside = graded_line({zone: size, end: end_size}, _GROWTH_ALONG / math.sqrt(fineness))
        return np.concatenate([inside, outside[1:]])

    def across(left: FloatArray, right: FloatArray) -> FloatArray:
        return np.concatenate([-left[:0:-1], right])

    depth = geometry.specimen_thickness / 2
    at_clamp = max(size, depth / _CELLS_AT_SUPPORT / fineness * 4)
    specimen_x = across(
        outward(geometry.pad_position, at_clamp),
        outward(geometry.specimen_length - geometry.pad_position, 2 * at_clamp),
    )
    depths = graded_line({0: size, depth: math.inf}, _GROWTH_INTO_SPECIMEN / math.sqrt(fineness))

    at_holder = min(geometry.pad_length, geometry.pad_height) / _CELLS_AT_SUPPORT / fineness / 4
    pad_x = outward(geometry.pad_length / 2, at_holder)
    heights = graded_line(
        {0: size, geometry.protrusion: at_holder, geometry.pad_height: math.inf},
        _GROWTH_INTO_PAD / math.sqrt(fineness),
    )
    both = combine(
        grid("specimen", specimen_x, -depths[::-1], order=order),
        grid("pad", across(pad_x, pad_x), heights, order=order),
    )
    return _name_boundaries(both, zone, geometry.protrusion)


def _name_boundaries(mesh: Mesh, zone: float, protrusion: float) -> Mesh:
    sides = np.vstack([mesh.boundaries["pad_left"], mesh.boundaries["pad_right"]])
    boundaries = {
        "clamped_end": mesh.boundaries["specimen_left"],
        "loaded_end": mesh.boundaries["specimen_right"],
        "mid_plane": mesh.boundaries["specimen_bottom"],
        "pad_top": mesh.boundaries["pad_top"],
        "pad_sides": sides[mesh.points[sides, 1].mean(axis=1) > protrusion],
    }
    for name, face in (("specimen_contact", "specimen_top"), ("pad_contact", "pad_bottom")):
        edges = mesh.boundaries[face]
        boundaries[name] = edges[np.abs(mesh.points[edges, 0].mean(axis=1)) < zone]
    return Mesh(mesh.points, mesh.regions, boundaries)
