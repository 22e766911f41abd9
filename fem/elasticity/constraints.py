"""Turns supports and loads into arrays over the degrees of freedom.

A degree of freedom is one node's displacement along x or y. An unknown is what is left to solve
for: a held degree of freedom has none, and all those of a platen share one.
"""

from dataclasses import dataclass

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray, turned_left
from fem.elasticity.assembly import freedoms_of
from fem.elasticity.shapes import EDGE_SHARES, edge_tangents, tributary_lengths
from fem.errors import ModelError
from fem.model import Displacement, Force, Model, Platen, Pressure, Spring, Support, Traction


@dataclass(frozen=True, eq=False)
class Constraints:
    """The displacements u in terms of independent unknowns and the load factors.

        u = unknowns[unknown_of] + imposed @ factors

    Attributes:
        unknown_of: The unknown that each degree of freedom follows, with shape (freedoms,). The
            held ones follow the last unknown, which stands for the ground and is always zero.
        imposed: The prescribed displacements, with shape (freedoms, loads).
        forces: The nodal forces, with shape (freedoms, loads).
        springs: The stiffness between each unknown and the ground, with shape (unknowns + 1,).
    """

    unknown_of: IntArray
    imposed: FloatArray
    forces: FloatArray
    springs: FloatArray

    @property
    def ground(self) -> int:
        """The ground comes after the true unknowns, so its number is also their count."""
        return len(self.springs) - 1

    @property
    def leaders(self) -> IntArray:
        """These are one degree of freedom of each true unknown, with shape (unknowns,)."""
        leaders = np.empty(len(self.springs), dtype=np.intp)
        leaders[self.unknown_of] = np.arange(len(self.unknown_of))
        return leaders[: self.ground]

    def gather(self, forces: FloatArray) -> FloatArray:
        """Add up forces (freedoms, columns) into forces on the unknowns (unknowns + 1, columns)."""
        gathered = np.zeros((len(self.springs), forces.shape[1]))
        for column in range(forces.shape[1]):
            gathered[:, column] = np.bincount(
                self.unknown_of, weights=forces[:, column], minlength=len(gathered)
            )
        return gathered


def constraints_of(model: Model) -> Constraints:
    """Turn a model's supports, platens, springs and loads into arrays."""
    freedoms = model.mesh.points.size
    held = np.zeros(freedoms, dtype=bool)
    for support in model.supports:
        if isinstance(support, Support):
            held[model.freedoms(support.boundary, support.axis)] = True

    imposed = np.zeros((freedoms, len(model.loads)))
    forces = np.zeros((freedoms, len(model.loads)))
    for column, load in enumerate(model.loads.values()):
        if isinstance(load, Displacement):
            moved = model.freedoms(load.boundary, load.axis)
            if held[moved].any():
                raise ModelError(
                    f"{load.boundary!r} is moved along {load.axis}, but shares a node with "
                    "something else that holds or moves it that way. Keep one of the two."
                )
            imposed[moved, column] = load.distance
            held[moved] = True
        else:
            forces[:, column] = _nodal_forces(model, load)

    unknown_of, ground = _number_unknowns(model, held)
    return Constraints(unknown_of, imposed, forces, _springs(model, unknown_of, ground))


def _nodal_forces(model: Model, load: Pressure | Traction | Force) -> FloatArray:
    """Give the integral of each shape function times the load's traction, shape (freedoms,)."""
    points = model.mesh.points
    if isinstance(load, Pressure):
        edges = model.edges(load.boundary)
        inward = turned_left(edge_tangents(points, edges))  # as long as the edge
        on_edges = load.pressure * EDGE_SHARES[edges.shape[1]][:, None] * inward
        forces = np.zeros(points.size)
        np.add.at(forces, freedoms_of(edges), on_edges)
        return forces
    if isinstance(load, Force):
        weights = _shares(model, load.boundary)
    else:
        weights = tributary_lengths(points, model.edges(load.boundary))
    return np.outer(weights, [load.x, load.y]).ravel()


def _number_unknowns(model: Model, held: BoolArray) -> tuple[IntArray, int]:
    """Give the unknown of each degree of freedom, and the number that stands for the ground."""
    every = np.arange(len(held))
    leader = every.copy()  # the first degree of freedom of a platen leads the others
    taken = held.copy()
    for platen in model.supports:
        if isinstance(platen, Platen):
            tied = model.freedoms(platen.boundary, platen.axis)
            if taken[tied].any():
                raise ModelError(
                    f"The platen on {platen.boundary!r} shares a node with something else that "
                    f"holds or moves it along {platen.axis}. Keep one of the two."
                )
            leader[tied] = tied[0]
            taken[tied] = True

    independent = np.flatnonzero(~held & (leader == every))
    ground = len(independent)
    unknown_of = np.searchsorted(independent, leader)
    unknown_of[held] = ground
    return unknown_of, ground


def _springs(model: Model, unknown_of: IntArray, ground: int) -> FloatArray:
    """Give the stiffness between each unknown and the ground."""
    springs = np.zeros(ground + 1)
    for support in model.supports:
        if isinstance(support, Support):
            continue
        unknowns = unknown_of[model.freedoms(support.boundary, support.axis)]
        if isinstance(support, Spring):
            shares = _shares(model, support.boundary)[model.nodes(support.boundary)]
            np.add.at(springs, unknowns, support.stiffness * shares)
        else:
            springs[unknowns[0]] += support.stiffness  # a platen has one unknown
    springs[ground] = 0  # a spring on a held node does nothing
    return springs


def _shares(model: Model, boundary: str) -> FloatArray:
    """Give each node's share of what is spread evenly over a boundary or a node set."""
    points = model.mesh.points
    if boundary in model.mesh.node_sets:
        weights = np.bincount(model.nodes(boundary), minlength=len(points)).astype(float)
    else:
        weights = tributary_lengths(points, model.edges(boundary))
    return weights / weights.sum()
