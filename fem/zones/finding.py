"""Finds the contacts of a solved model, and gives each a zone on each of its two bodies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.contact.history import InterfaceHistory
from fem.contact.records import column_bounds
from fem.model import Model
from fem.solution import Solution
from fem.zones.axes import SurfaceAxes, axes_round
from fem.zones.zone import Zone, along_x, contact_edges
from meshes.cells import outline_of
from meshes.lines import nearest_on

_PRESSED = 0.05  # of the largest normal force. If the means give less, the largest sets the edges
_GOES_ON = 2.1  # a surface goes on past a contact's last node if it has this many spacings more


@dataclass(frozen=True, eq=False)
class _Side:
    """The edge of one body that each node of a contact lies on, shape (nodes, 2 or 3)."""

    region: str
    edges: IntArray


@dataclass(frozen=True, eq=False)
class _Contact:
    """An unbroken run of an interface's nodes, between the same two bodies."""

    interface: int
    nodes: slice
    sides: tuple[_Side, _Side]


def zones_of(solution: Solution, at_means: Solution) -> tuple[list[Zone], list[str]]:
    """Find the zones in pairs, and warn of each contact that the named surfaces cut short.

    `at_means` is the model under its mean loads, which set the edges.
    """
    model = solution.model
    outline = cache(lambda region: outline_of(model.mesh.regions[region]))
    zones: list[Zone] = []
    warnings = []
    for number, contact in enumerate(_contacts(solution)):
        state, step = _pressed(solution, at_means, contact.interface, contact.nodes)
        middle = int(state.pressure[step].argmax())
        both = []
        for side, own in enumerate(contact.sides):
            axes = axes_round(model.mesh.points, outline(own.region), own.edges, middle)
            both.append(_zone(solution, at_means, contact, number, side, axes))
        both, is_cut_short = _with_ends(both)
        zones += both
        if is_cut_short:
            first, second = model.interfaces[contact.interface].surfaces
            warnings.append(
                f"The contact of {first!r} and {second!r} reaches the end of one of those "
                "surfaces, and beyond it the bodies pass through each other. The surface is "
                "too short, so the pressure and the stress are wrong. Name more of the outline, or "
                "mesh for a wider contact."
            )
    return zones, warnings


def _contacts(solution: Solution) -> Iterator[_Contact]:
    """Cut each interface wherever it breaks or changes body, and keep the parts that press."""
    model = solution.model
    regions = list(model.mesh.regions)
    round_off = 1e-11 * min(body.material.youngs_modulus for body in model.bodies)
    for number, history in enumerate(solution.interfaces):
        first, second = model.interfaces[number].surfaces
        edges = _edges_at(model, first, history.points), _edges_at(model, second, history.opposite)
        bodies = [_bodies_of(model, each) for each in edges]
        changes = np.diff([history.piece, *bodies], axis=1).any(axis=0)
        runs = pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), len(history.piece)])

        _, highest = column_bounds(history.pressure)
        least_pressure = max(1e-9 * highest.max(), round_off)
        for start, end in sorted(runs, key=lambda run: history.points[run[0]].tolist()):
            nodes = slice(start, end)
            if end - start >= 2 and highest[nodes].max() > least_pressure:
                under = _Side(regions[bodies[0][start]], edges[0][nodes])
                over = _Side(regions[bodies[1][start]], edges[1][nodes])
                yield _Contact(number, nodes, (under, over))


def _edges_at(model: Model, boundary: str, points: FloatArray) -> IntArray:
    """Find the edge of a boundary that is nearest to each point."""
    edges = model.edges(boundary)
    starts, ends = model.mesh.points[edges[:, :2].T]
    nearest, _ = nearest_on(starts, ends, points)
    return edges[nearest]


def _bodies_of(model: Model, edges: IntArray) -> IntArray:
    """Find the number of the first region that holds all the nodes of each edge."""
    holds = np.zeros((len(model.mesh.points), len(model.mesh.regions)), dtype=bool)
    for number, cells in enumerate(model.mesh.regions.values()):
        holds[cells, number] = True
    return holds[edges].all(axis=1).argmax(axis=1)


def _pressed(
    solution: Solution, at_means: Solution, interface: int, nodes: slice | IntArray
) -> tuple[InterfaceHistory, int]:
    """Choose the history and the step that set the edges of some nodes of an interface."""
    history = solution.interfaces[interface].part(nodes)
    under_means = at_means.interfaces[interface].part(nodes)
    forces = history.normal_force
    if under_means.normal_force[-1] < _PRESSED * forces.max():
        return history, int(forces.argmax())
    return under_means, -1


def _zone(
    solution: Solution,
    at_means: Solution,
    contact: _Contact,
    number: int,
    side: int,
    axes: SurfaceAxes,
) -> Zone:
    """Put one side of a contact in axes along that side's surface, with x = 0 at its centre."""
    history = solution.interfaces[contact.interface]
    places = history.opposite if side else history.points
    x = axes.x_of(places[contact.nodes])
    rising = np.argsort(x, kind="stable")
    rising = rising[np.diff(x[rising], prepend=-np.inf) > 0]  # without repeats
    x = x[rising]
    nodes = _as_slice(contact.nodes.start + rising)

    state, step = _pressed(solution, at_means, contact.interface, nodes)
    mismatch = -state.mismatch if side else state.mismatch
    edges = np.array(contact_edges(replace(state, points=along_x(x), mismatch=mismatch), step))
    centre = (edges[0] + edges[-1]) / 2
    axes = replace(axes, origin=axes.origin - centre)
    return Zone(
        solution=solution,
        region=contact.sides[side].region,
        friction=solution.model.interfaces[contact.interface].friction,
        x=x - centre,
        edges=tuple((edges - centre).tolist()),
        pressed=state.pressure[step].copy(),
        extent=axes.extent,
        depth=float(np.ptp(solution.model.mesh.points, axis=0).sum()),
        contact=number,
        interface=contact.interface,
        side=side,
        nodes=nodes,
        element_size=float(axes.element_size(edges - centre).max()),
        order=contact.sides[side].edges.shape[1] - 1,
        axes=axes,
        is_ring=bool(axes.is_loop and state.closed[step, [0, -1]].all()),
    )


def _as_slice(nodes: IntArray) -> slice | IntArray:
    """Turn consecutive nodes into a slice, which spares a copy of their history."""
    way = 1 if nodes[-1] > nodes[0] else -1
    if not np.all(np.diff(nodes) == way):
        return nodes
    stop = nodes[-1] + way
    return slice(nodes[0], stop if stop >= 0 else None, way)


def _with_ends(both: list[Zone]) -> tuple[list[Zone], bool]:
    """Look at each end of a contact that closes right up to its last node.

    If one body turns a corner there and the other goes on, that corner is the edge, and is sharp.
    If both go on, and no other interface takes over, the named surfaces are too short. The second
    result is then True.
    """
    if any(zone.is_ring for zone in both):
        return both, False
    is_cut_short = False
    for ends in ((0, -1), (-1, 0)):  # the left of one zone is the right of the other
        if not both[0].history.closed[:, ends[0]].any():
            continue
        spacing = abs(np.diff(both[0].x)[ends[0]])
        goes_on = [
            abs(zone.extent[end] - zone.x[end]) > _GOES_ON * spacing
            for zone, end in zip(both, ends, strict=True)
        ]
        if all(goes_on):
            is_cut_short |= not _is_taken_over(both[0], ends[0], _GOES_ON * spacing)
        elif any(goes_on):
            short = goes_on.index(False)
            corner = both[short].placed([both[short].extent[ends[short]], 0])
            both = [_with_corner(zone, end, corner) for zone, end in zip(both, ends, strict=True)]
    return both, is_cut_short


def _is_taken_over(zone: Zone, end: int, near: float) -> bool:
    """Say whether another interface begins at an end of a zone, as where the friction changes."""
    place = zone.placed([zone.x[end], 0])
    return any(
        np.linalg.norm(other.points - place, axis=1).min() < near
        for number, other in enumerate(zone.solution.interfaces)
        if number != zone.interface
    )


def _with_corner(zone: Zone, end: int, corner: FloatArray) -> Zone:
    """Mark a sharp corner at one end of a zone. It is the edge too, if the means press there."""
    assert zone.axes is not None  # every zone that is found here has its own
    x = float(zone.axes.x_of(corner)[0])
    edges = list(zone.edges)
    if zone.pressed[end] > 0:
        edges[end] = x
    return replace(zone, edges=tuple(edges), sharp=(*zone.sharp, x))
