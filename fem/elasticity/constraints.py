"""Supports and loads as matrices, and the rigid motions that the supports leave free."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.arrays import FloatArray, Sparse
from fem.elasticity.shapes import tributary_lengths
from fem.errors import ModelError
from fem.model import Displacement, Force, Model, Platen, Support


@dataclass(frozen=True, eq=False)
class Constraints:
    """Displacements in terms of independent unknowns: u = spread @ unknowns + imposed @ factors.

    Attributes:
        spread: Copies each unknown to its degrees of freedom. A platen's has many.
        imposed: Prescribed displacements, one column per load.
        forces: Nodal forces, one column per load.
        springs: Stiffness between each unknown and the ground.
    """

    spread: Sparse
    imposed: FloatArray
    forces: FloatArray
    springs: FloatArray


def constraints_of(model: Model) -> Constraints:
    """Turn a model's supports, platens and loads into matrices."""
    size = model.mesh.points.size
    held = np.zeros(size, dtype=bool)
    for support in model.supports:
        if isinstance(support, Support):
            held[model.freedoms(support.boundary, support.axis)] = True

    imposed, forces = np.zeros((2, size, len(model.loads)))
    supported = held.copy()
    for column, load in enumerate(model.loads.values()):
        if isinstance(load, Displacement):
            moved = model.freedoms(load.boundary, load.axis)
            if supported[moved].any():
                raise ModelError(f"{load.boundary!r} is both held and moved along {load.axis}.")
            imposed[moved, column] = load.distance
            held[moved] = True
        else:
            lengths = tributary_lengths(model.mesh.points, model.edges(load.boundary))
            shares = lengths / lengths.sum() if isinstance(load, Force) else lengths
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

    free = np.flatnonzero(~held)
    leaders, unknown = np.unique(leader[free], return_inverse=True)
    spread = sparse.csr_array((np.ones(len(free)), (free, unknown)), shape=(size, len(leaders)))
    return Constraints(spread, imposed, forces, springs[leaders])


def rigid_modes(model: Model, spread: Sparse) -> FloatArray:
    """The motions that strain nothing and break no support, as columns over the unknowns."""
    points = model.mesh.points
    first = np.concatenate([np.repeat(c[:, 0], c.shape[1]) for c in model.mesh.regions.values()])
    other = np.concatenate([cells.ravel() for cells in model.mesh.regions.values()])
    links = sparse.csr_array((np.ones(len(first)), (first, other)), shape=(len(points),) * 2)
    pieces, piece_of = connected_components(links, directed=False)

    motions = np.zeros((len(points), 2, pieces, 3))
    for piece in range(pieces):
        nodes = piece_of == piece
        arm = points[nodes] - points[nodes].mean(axis=0)
        motions[nodes, 0, piece, 0] = motions[nodes, 1, piece, 1] = 1
        motions[nodes, :, piece, 2] = arm[:, ::-1] * [-1, 1] / np.abs(arm).max()
    candidates = motions.reshape(points.size, -1)

    nearest = (spread.T @ candidates) / spread.sum(axis=0)[:, None]
    _, violations, combinations = np.linalg.svd(candidates - spread @ nearest, full_matrices=False)
    return nearest @ combinations[violations < 1e-9].T
