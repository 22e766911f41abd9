"""Finds the contacts of a solved model, and gives each a zone on each of its two bodies."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

import fem
from fem.arrays import IntArray
from fretting.zones.surfaces import Surface, surface_round
from fretting.zones.zone import Zone, contact_edges
from meshes.cells import outline_of
from meshes.lines import nearest_on

_PRESSED = 0.05  # of the largest normal force. If the means give less, the largest sets the edges


def zones_of(solution: fem.Solution, at_means: fem.Solution) -> tuple[list[Zone], list[str]]:
    """The zones in pairs, and a warning for each contact that the named surfaces cut short."""
    model, zones, warnings = solution.model, list[Zone](), list[str]()
    outline = cache(lambda region: outline_of(model.mesh.regions[region]))
    regions, owner = (
        list(model.mesh.regions),
        np.zeros((len(model.mesh.points), len(model.bodies)), bool),
    )
    for number, region in enumerate(regions):
        owner[model.mesh.regions[region], number] = True
    least = 1e-11 * min(body.material.youngs_modulus for body in model.bodies)  # round-off

    for number, (interface, history) in enumerate(
        zip(model.interfaces, solution.interfaces, strict=True)
    ):
        places, edges, bodies = (history.points, history.opposite), [], []
        for name, points in zip(interface.surfaces, places, strict=True):
            named = model.edges(name)
            starts, ends = model.mesh.points[named[:, :2].T]
            edges.append(named[nearest_on(starts, ends, points)[0]])
            bodies.append(owner[edges[-1]].all(axis=1).argmax(axis=1))
        changes = np.diff([history.piece, *bodies], axis=1).any(axis=0)
        runs = pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), len(history.piece)])
        for start, end in sorted(runs, key=lambda run: history.points[run[0]].tolist()):
            nodes, part = np.arange(start, end), history.part(slice(start, end))
            if len(nodes) < 2 or part.pressure.max() <= max(1e-9 * history.pressure.max(), least):
                continue
            state, step = _pressed(part, at_means.interfaces[number].part(slice(start, end)))
            middle, both = int(state.pressure[step].argmax()), []
            for side in (0, 1):
                region, own = regions[bodies[side][start]], edges[side][nodes]
                surface = surface_round(model.mesh.points, outline(region), own, middle)
                zone = _zone(solution, at_means, number, side, nodes, surface, region)
                both.append(replace(zone, contact=len(zones) // 2, order=own.shape[1] - 1))
            both, cut_short = _with_ends(both)
            zones += both
            if cut_short:
                warnings.append(
                    "The contact of {!r} and {!r} reaches the end of one of those surfaces, and "
                    "beyond it the bodies pass through each other. Name more of the "
                    "outline.".format(*interface.surfaces)
                )
    return zones, warnings


def _pressed(
    history: fem.InterfaceHistory, at_means: fem.InterfaceHistory
) -> tuple[fem.InterfaceHistory, int]:
    """The history and the step that set the edges."""
    forces = history.normal_force
    if at_means.normal_force[-1] < _PRESSED * forces.max():
        return history, int(forces.argmax())
    return at_means, -1


def _zone(
    solution: fem.Solution,
    at_means: fem.Solution,
    number: int,
    side: int,
    nodes: IntArray,
    surface: Surface,
    region: str,
) -> Zone:
    history = solution.interfaces[number]
    x = surface.x_of((history.points, history.opposite)[side][nodes])
    order = np.argsort(x, kind="stable")
    order = order[np.diff(x[order], prepend=-np.inf) > 0]
    x, nodes = x[order], nodes[order]
    way = 1 if nodes[-1] > nodes[0] else -1
    in_turn = np.all(np.diff(nodes) == way)  # then a slice spares a copy of the history
    chosen = (
        slice(nodes[0], nodes[-1] + way if nodes[-1] + way >= 0 else None, way)
        if in_turn
        else nodes
    )

    state, step = _pressed(history.part(chosen), at_means.interfaces[number].part(chosen))
    points, mismatch = np.column_stack([x, 0 * x]), state.mismatch * (1 - 2 * side)
    edges = np.array(contact_edges(replace(state, points=points, mismatch=mismatch), step))
    centre, gap = (
        (edges[0] + edges[-1]) / 2,
        np.linalg.norm(surface.curve[0, 0] - surface.curve[-1, 1]),
    )
    surface = replace(surface, origin=surface.origin - centre)
    return Zone(
        solution=solution,
        region=region,
        friction=solution.model.interfaces[number].friction,
        x=x - centre,
        edges=tuple((edges - centre).tolist()),
        pressed=state.pressure[step].copy(),
        extent=surface.extent,
        interface=number,
        side=side,
        nodes=chosen,
        element_size=float(surface.element_size(edges - centre).max()),
        surface=surface,
        is_ring=bool(gap == 0 and state.closed[step, [0, -1]].all()),
    )


def _with_ends(both: list[Zone]) -> tuple[list[Zone], bool]:
    """Look at each end of a contact that closes right up to its last node.

    If one body turns a corner there and the other goes on, that corner is the edge, and is sharp.
    If both go on, the named surfaces are too short.
    """
    cut_short = False
    for end in (0, -1) if not any(zone.is_ring for zone in both) else ():
        ends = end, -1 - end  # the left of one zone is the right of the other
        if not both[0].history.closed[:, end].any():
            continue
        spacing = abs(np.diff(both[0].x)[end])
        goes_on = [
            abs(zone.extent[at] - zone.x[at]) > 2.1 * spacing
            for zone, at in zip(both, ends, strict=True)
        ]
        cut_short |= all(goes_on)
        if sum(goes_on) != 1:
            continue
        short = goes_on.index(False)
        corner = both[short].placed([both[short].extent[ends[short]], 0])
        for side, (zone, at) in enumerate(zip(both, ends, strict=True)):
            assert zone.surface is not None
            x, edges = float(zone.surface.x_of(corner)[0]), list(zone.edges)
            edges[at] = x if zone.pressed[at] > 0 else edges[at]
            both[side] = replace(zone, edges=tuple(edges), sharp=(*zone.sharp, x))
    return both, cut_short
