"""Supports and loads as matrices, and the rigid motions that the supports leave free."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.shapes import EDGE_SHARES, edge_tangents, tributary_lengths
from fem.errors import ModelError
from fem.model import Displacement, Force, Model, Platen, Pressure, Spring, Support

_MOST_PIECES, _MOST_PIECE_NODES = 200, 10_000_000  # and pieces times nodes, which sets the memory


@dataclass(frozen=True, eq=False)
class Constraints:
    """Displacements in terms of independent unknowns: u = unknowns[unknown_of] + imposed @ factors.

    Attributes:
        unknown_of: The unknown that each degree of freedom follows. A platen's has many. The held
            ones follow the last, which stands for the ground and is always zero.
        imposed: Prescribed displacements, one column per load.
        forces: Nodal forces, one column per load.
        springs: Stiffness between each unknown and the ground.
    """

    unknown_of: IntArray
    imposed: FloatArray
    forces: FloatArray
    springs: FloatArray

    def gather(self, forces: FloatArray) -> FloatArray:
        """Add up columns of forces on the degrees of freedom into forces on the unknowns."""
        gathered = np.zeros((len(self.springs), forces.shape[1]))
        for total, column in zip(gathered.T, forces.T, strict=True):
            total[:] = np.bincount(self.unknown_of, column, len(total))
        return gathered


def constraints_of(model: Model) -> Constraints:
    """Turn a model's supports, platens and loads into matrices."""
    size = model.mesh.points.size
    held = np.zeros(size, dtype=bool)
    for support in model.supports:
        if isinstance(support, Support):
            held[model.freedoms(support.boundary, support.axis)] = True

    imposed, forces = np.zeros((2, size, len(model.loads)))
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
        elif isinstance(load, Pressure):
            edges = model.edges(load.boundary)
            inward = edge_tangents(model.mesh.points, edges)[..., ::-1] * [-1, 1]
            nodal = load.pressure * EDGE_SHARES[edges.shape[1]][:, None] * inward
            np.add.at(forces[:, column], 2 * edges[..., None] + np.arange(2), nodal)
        else:
            if isinstance(load, Force):
                shares = _shares(model, load.boundary)
            else:
                shares = tributary_lengths(model.mesh.points, model.edges(load.boundary))
            forces[:, column] = np.outer(shares, [load.x, load.y]).ravel()

    leader, springs, taken = np.arange(size), np.zeros(size), held.copy()
    for platen in model.supports:
        if isinstance(platen, Platen):
            tied = model.freedoms(platen.boundary, platen.axis)
            if taken[tied].any():
                raise ModelError(
                    f"The platen on {platen.boundary!r} shares a node with something else that "
                    f"holds or moves it along {platen.axis}. Keep one of the two."
                )
            leader[tied], taken[tied] = tied[0], True
            springs[tied[0]] = platen.stiffness

    leaders = np.flatnonzero(~held & (leader == np.arange(size)))
    unknown_of = np.where(held, len(leaders), np.searchsorted(leaders, leader))
    springs = np.append(springs[leaders], 0)
    for spring in model.supports:
        if isinstance(spring, Spring):
            tied = model.freedoms(spring.boundary, spring.axis)
            shares = _shares(model, spring.boundary)[tied // 2]
            np.add.at(springs, unknown_of[tied], spring.stiffness * shares * ~held[tied])
    return Constraints(unknown_of, imposed, forces, springs)


def _shares(model: Model, boundary: str) -> FloatArray:
    """Each node's share of what is spread evenly over a boundary or a node set."""
    points = model.mesh.points
    if boundary in model.mesh.node_sets:
        shares = np.bincount(model.nodes(boundary), minlength=len(points)).astype(float)
    else:
        shares = tributary_lengths(points, model.edges(boundary))
    return shares / shares.sum()


def rigid_modes(model: Model, constraints: Constraints) -> FloatArray:
    """The motions that strain nothing and break no support, as columns over the unknowns."""
    points, piece_of = model.mesh.points, _pieces(model)
    pieces = np.flatnonzero(piece_of == np.arange(len(points)))
    if len(pieces) * len(points) > _MOST_PIECE_NODES or len(pieces) > _MOST_PIECES:
        raise ModelError(
            f"The mesh falls into {len(pieces):,} separate pieces, too many for its size. If its "
            "elements should be joined, merge their coincident nodes."
        )
    motions = np.zeros((len(points), 2, len(pieces), 3))
    for number, piece in enumerate(pieces):
        nodes = piece_of == piece
        arm = points[nodes] - points[nodes].mean(axis=0)
        motions[nodes, 0, number, 0] = motions[nodes, 1, number, 1] = 1
        motions[nodes, :, number, 2] = arm[:, ::-1] * [-1, 1] / np.abs(arm).max()
    candidates = motions.reshape(points.size, -1)

    nearest = np.zeros((len(constraints.springs), candidates.shape[1]))
    nearest[constraints.unknown_of] = candidates
    nearest[-1] = 0
    _, violations, combinations = np.linalg.svd(
        np.linalg.qr(candidates - nearest[constraints.unknown_of], mode="r")
    )
    return nearest @ combinations[violations < 1e-9].T


def pins_for(rigid: FloatArray, constraints: Constraints) -> IntArray:
    """One unknown for each rigid mode, such that holding them stops every mode most firmly."""
    remaining = rigid * np.bincount(constraints.unknown_of, minlength=len(rigid))[:, None]
    pins = np.empty(rigid.shape[1], dtype=np.intp)
    for mode in range(len(pins)):
        pins[mode] = np.sum(remaining**2, axis=1).argmax()
        stopped = remaining[pins[mode]] / np.linalg.norm(remaining[pins[mode]])
        remaining -= np.outer(remaining @ stopped, stopped)
    return pins


def _pieces(model: Model) -> IntArray:
    """For each node, the lowest node that cells connect it to."""
    lowest = np.arange(len(model.mesh.points))
    while True:
        before = lowest.copy()
        for cells in model.mesh.regions.values():
            known = lowest[cells]
            np.minimum.at(lowest, known.ravel(), np.repeat(known.min(axis=1), cells.shape[1]))
        while np.any(lowest != lowest[lowest]):
            lowest = lowest[lowest]
        if np.array_equal(lowest, before):
            return lowest
