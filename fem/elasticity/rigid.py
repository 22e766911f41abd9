"""Finds the rigid motions that the supports leave free, and unknowns to pin against them.

A body that only contact holds has a singular stiffness. Each separate piece of the mesh could move
along x, move along y and turn. The combinations of those that break no support are its rigid modes.
"""

import numpy as np

from fem.arrays import FloatArray, IntArray, turned_left
from fem.elasticity.constraints import Constraints
from fem.errors import ModelError
from meshes import Mesh

_MOST_PIECES = 200
_MOST_PIECE_NODES = 10_000_000  # pieces times nodes, which sets the memory
_ROUND_OFF = 1e-9  # of a support's violation by a motion of unit size


def rigid_modes(mesh: Mesh, constraints: Constraints) -> FloatArray:
    """Give the motions that strain nothing and break no support, shape (unknowns + 1, modes)."""
    candidates = _motions_of_pieces(mesh)

    # Force each candidate to obey the supports, and see how far that changes it. Only a degree of
    # freedom that is held, or that follows another, can change.
    leaders = constraints.leaders
    obeying = np.zeros((constraints.ground + 1, candidates.shape[1]))
    candidates.take(leaders, axis=0, out=obeying[:-1])
    follows = np.ones(len(candidates), dtype=bool)
    follows[leaders] = False
    (followers,) = np.nonzero(follows)
    violations = candidates[followers] - obeying[constraints.unknown_of[followers]]

    # The modes are the null space of the violations. QR first makes that tall matrix small.
    _, sizes, combinations = np.linalg.svd(np.linalg.qr(violations, mode="r"))
    return obeying @ combinations[np.count_nonzero(sizes >= _ROUND_OFF) :].T


def pins_for(modes: FloatArray, constraints: Constraints) -> IntArray:
    """Give one unknown for each rigid mode, such that holding them stops every mode most firmly.

    Each pin goes where the modes that remain move most, and the motion that it stops is then taken
    out of them. That is Gram and Schmidt's process with pivoting.
    """
    followers = np.bincount(constraints.unknown_of, minlength=len(modes))  # a platen has many
    remaining = modes * followers[:, None]
    pins = np.empty(modes.shape[1], dtype=np.intp)
    for mode in range(len(pins)):
        pin = np.sum(remaining**2, axis=1).argmax()
        stopped = remaining[pin] / np.linalg.norm(remaining[pin])
        remaining -= np.outer(remaining @ stopped, stopped)
        pins[mode] = pin
    return pins


def _motions_of_pieces(mesh: Mesh) -> FloatArray:
    """Give two shifts and a turn of each piece, with shape (freedoms, 3 pieces)."""
    points = mesh.points
    piece_of = _lowest_connected_node(mesh)
    pieces = np.flatnonzero(piece_of == np.arange(len(points)))
    if len(pieces) * len(points) > _MOST_PIECE_NODES or len(pieces) > _MOST_PIECES:
        raise ModelError(
            f"The mesh falls into {len(pieces):,} separate pieces, too many for its size. If its "
            "elements should be joined, merge their coincident nodes."
        )
    motions = np.zeros((len(points), 2, len(pieces), 3))
    for number, piece in enumerate(pieces):
        (nodes,) = np.nonzero(piece_of == piece)
        places = points.take(nodes, axis=0)
        arm = places - places.mean(axis=0)
        motions[nodes, 0, number, 0] = 1
        motions[nodes, 1, number, 1] = 1
        motions[nodes, :, number, 2] = turned_left(arm) / np.abs(arm).max()
    return motions.reshape(points.size, -1)


def _lowest_connected_node(mesh: Mesh) -> IntArray:
    """For each node, give the lowest node that cells connect it to.

    SciPy's `connected_components` would do, but every solve comes here, and must not need SciPy.
    """
    lowest = np.arange(len(mesh.points))
    while True:
        before = lowest.copy()
        # Point every node that a cell's nodes point to at the lowest of them.
        for cells in mesh.regions.values():
            pointed_to = lowest[cells]
            lowest_in_cell = np.repeat(pointed_to.min(axis=1), cells.shape[1])
            np.minimum.at(lowest, pointed_to.ravel(), lowest_in_cell)
        # Follow each chain of pointers to its end.
        while np.any(lowest != lowest[lowest]):
            lowest = lowest[lowest]
        if np.array_equal(lowest, before):
            return lowest
