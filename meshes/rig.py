"""The graded mesh of a fretting rig: half a specimen under one of its two pads."""

import math
from dataclasses import dataclass

import numpy as np

from meshes.building import from_cells
from meshes.grading import graded_line
from meshes.grid import grid
from meshes.mesh import FloatArray, IntArray, Mesh, combine

# Growth of the cell size per unit distance at 16 elements per half-width. It falls with the square
# root of that number, so the far field is refined too, and quadratic cells there converge as fast
# as the contact does.
_GROWTH_ALONG = 0.45
_GROWTH_INTO_SPECIMEN = 0.2
_GROWTH_INTO_PAD = 0.35
_GROWTH_UNDER_FLAT = 0.15

SCAR_GROWTH = 2  # the same for one element per half-width. It falls as their number

# Stress is singular where a support ends. Cells there are this many to the nearest feature's size,
# again at 16 elements per half-width.
_CELLS_AT_SUPPORT = 16


@dataclass(frozen=True)
class RigGeometry:
    """Sizes of the specimen and one pad, in mm, with the origin under the centre of the pad.

    Attributes:
        specimen_length: From the clamped end, at negative x, to the loaded end.
        specimen_thickness: Between the two pads. Half of it is meshed.
        pad_position: From the clamped end to the contact centre.
        pad_length: Along the specimen.
        pad_height: From the contact to the top of the pad.
        protrusion: Height of the pad's sides that the holder leaves free, or of a bridge's feet.
        foot_length: If the pad is a bridge, of the foot at each of its ends.
    """

    specimen_length: float
    specimen_thickness: float
    pad_position: float
    pad_length: float
    pad_height: float
    protrusion: float
    foot_length: float | None = None

    def __post_init__(self) -> None:
        if not all(0 < size < math.inf for size in vars(self).values() if size is not None):
            raise ValueError("Every size of the rig must be positive and finite.")
        if self.pad_position >= self.specimen_length or self.protrusion >= self.pad_height:
            raise ValueError("The pad must stand on the specimen and be taller than it protrudes.")
        if self.foot_length and (2 * self.foot_length >= self.pad_length or self.reach <= 0):
            raise ValueError("A bridge's feet must be apart, and both on the specimen.")

    @property
    def reach(self) -> float:
        """Largest half-width that a contact can have before it meets the end of a body."""
        room = min(self.pad_position, self.specimen_length - self.pad_position) - self.foot_centre
        return min((self.foot_length or self.pad_length) / 2, room)

    @property
    def foot_centre(self) -> float:
        """The x of the middle of the pad's face, or of a bridge's right foot."""
        return (self.pad_length - self.foot_length) / 2 if self.foot_length else 0.0


def edge_scale(half_width: float, flat: float) -> float:
    """The length that sizes the cells at a contact's edges, if it is flat within x = +-`flat`."""
    return min(max(2 * (half_width - flat), half_width / 16), half_width)


def rig_mesh(
    geometry: RigGeometry,
    half_width: float,
    *,
    elements_per_half_width: int = 16,
    zone: float | None = None,
    flat: float = 0.0,
    scar: float = 0.0,
    order: int = 2,
) -> Mesh:
    """Mesh the rig for a contact that is expected to span +-`half_width` about each face's centre.

    Cells are square, equal and matched across the interface within +-`zone` (by default a quarter
    more than the contact), and grow from there. If the face is `flat` for that far to each side,
    they are smaller at the edges, and grow inward too. Every face is meshed flat: its profile
    belongs in the gap of the interface, as in Hertz's theory. If wear is to widen the contact, the
    zone goes on to +-`scar`, with cells that grow as the contact does.

    Regions: `specimen`, `pad`. Boundaries: `clamped_end`, `loaded_end`, `mid_plane`, `pad_top` (of
    a bridge, only its middle), `pad_sides` (above the protrusion), and `specimen_contact` and
    `pad_contact` (the zones).
    """
    if not (
        0 <= flat <= half_width < math.inf
        and half_width
        and elements_per_half_width >= 1
        and (zone is None or zone > 0)
    ):
        raise ValueError("The half-width, its number of elements and the zone must be positive.")
    size, fineness = (
        edge_scale(half_width, flat) / elements_per_half_width,
        elements_per_half_width / 16,
    )
    start = flat - max(half_width - flat, 4 * size)
    start = start if start > 2 * size else 0.0
    cells = math.ceil(((1.25 * half_width if zone is None else zone) - start) / size - 1e-9)
    zone = start + cells * size
    if zone > geometry.reach - size / 2:
        zone = geometry.reach
        cells = math.ceil((zone - start) / size - 1e-9)
    inside = np.linspace(start, zone, cells + 1)
    if start:
        under = graded_line({0: math.inf, start: size}, _GROWTH_UNDER_FLAT / math.sqrt(fineness))
        inside = np.concatenate([under[:-1], inside])
    last_size = size
    if min(scar, geometry.reach) > zone + size:
        growth = SCAR_GROWTH / elements_per_half_width
        last_size = size + growth * (scar - zone)
        scar = geometry.reach if scar > geometry.reach - last_size else scar
        inside = np.append(inside, graded_line({zone: size, scar: math.inf}, growth)[1:])
        zone, last_size = scar, inside[-1] - inside[-2]

    def outward(end: float, end_size: float) -> FloatArray:
        if end <= zone * (1 + 1e-9):
            return inside
        outside = graded_line({zone: last_size, end: end_size}, _GROWTH_ALONG / math.sqrt(fineness))
        return np.concatenate([inside, outside[1:]])

    depth, centre = geometry.specimen_thickness / 2, geometry.foot_centre
    at_clamp = max(size, depth / _CELLS_AT_SUPPORT / fineness * 4)
    at_holder = min(geometry.pad_length, geometry.pad_height) / _CELLS_AT_SUPPORT / fineness / 4
    left = centre + outward(geometry.pad_position - centre, at_clamp)
    right = centre + outward(
        geometry.specimen_length - geometry.pad_position - centre, 2 * at_clamp
    )
    pad_x, top = outward(geometry.pad_length / 2 - centre, at_holder), math.inf
    if centre:
        between, span = centre - outward(centre, math.inf)[:0:-1], centre - pad_x[-1]
        left, right, top = (
            np.append(between, left),
            np.append(between, right),
            min(pad_x[-1], span / 2),
        )
        sizes = {0: at_clamp, top: at_clamp, span: pad_x[-1] - pad_x[-2]}
        beam = graded_line(sizes, _GROWTH_ALONG / math.sqrt(fineness))
        pad_x = np.append(beam[:-1], centre + _across(pad_x, pad_x))

    depths = graded_line({0: size, depth: math.inf}, _GROWTH_INTO_SPECIMEN / math.sqrt(fineness))
    heights = graded_line(
        {0: size, geometry.protrusion: at_holder, geometry.pad_height: math.inf},
        _GROWTH_INTO_PAD / math.sqrt(fineness),
    )
    both = combine(
        grid("specimen", _across(left, right), -depths[::-1], order=order),
        grid("pad", _across(pad_x, pad_x), heights, order=order),
    )
    return _finished(both, geometry, zone, top)


def _across(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.concatenate([-left[:0:-1], right])


def _finished(mesh: Mesh, geometry: RigGeometry, zone: float, top: float) -> Mesh:
    """Name the boundaries, and cut out what lies between a bridge's feet."""

    def within(name: str, centre: float, reach: float) -> IntArray:
        edges = mesh.boundaries[name]
        return edges[np.abs(np.abs(mesh.points[edges, 0].mean(axis=1)) - centre) < reach]

    sides = np.vstack([mesh.boundaries["pad_left"], mesh.boundaries["pad_right"]])
    boundaries = {
        "clamped_end": mesh.boundaries["specimen_left"],
        "loaded_end": mesh.boundaries["specimen_right"],
        "mid_plane": mesh.boundaries["specimen_bottom"],
        "pad_top": within("pad_top", 0, top),
        "pad_sides": sides[mesh.points[sides, 1].mean(axis=1) > geometry.protrusion],
        "specimen_contact": within("specimen_top", geometry.foot_centre, zone),
        "pad_contact": within("pad_bottom", geometry.foot_centre, zone),
    }
    if not geometry.foot_length:
        return Mesh(mesh.points, mesh.regions, boundaries)
    x, y = mesh.points[mesh.regions["pad"]].mean(axis=1).T
    solid = (np.abs(x) > geometry.pad_length / 2 - geometry.foot_length) | (y > geometry.protrusion)
    regions = {"specimen": [mesh.regions["specimen"]], "pad": [mesh.regions["pad"][solid]]}
    return from_cells(mesh.points, regions, boundaries)
