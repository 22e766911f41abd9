"""Reduces the linear bodies to a small dense system on their interfaces.

Everything in the bodies is linear in three short vectors, here called the coordinates of a state:
the contact forces (the Lagrange multipliers; all normal ones, then all tangential ones), the
amplitudes of the rigid motions that only contact or a spring holds, and the load factors.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from fem.arrays import FloatArray, Sparse
from fem.contact.pairing import Pairing
from fem.elasticity.assembly import stiffness_matrix
from fem.elasticity.constraints import constraints_of, rigid_modes
from fem.model import Model

# The displacement field of every coordinate is kept if that takes fewer numbers than this.
# Otherwise fields are solved for again when they are needed.
_KEPT_NUMBERS = 12_000_000
_COLUMNS_AT_ONCE = 16


class Condensation:
    """One factorisation of a model, and the interface equations that follow from it.

    With z the contact forces and rigid amplitudes, `matrix @ z + loading @ factors` gives the
    opening and sliding of each pair, and then the unbalanced force on each rigid mode.
    """

    def __init__(self, model: Model, pairings: Sequence[Pairing]) -> None:
        size = model.mesh.points.size
        jump = sparse.csr_array(
            sparse.vstack(
                [sparse.csr_array((0, size))]
                + [pairing.jump(pairing.normal, size) for pairing in pairings]
                + [pairing.jump(pairing.tangent, size) for pairing in pairings]
            )
        )
        constraints, stiffness = constraints_of(model), stiffness_matrix(model)
        spread, springs = constraints.spread, constraints.springs
        forces = constraints.forces - stiffness @ constraints.imposed

        # Pinning one unknown per rigid mode makes the stiffness definite. The modes come back as
        # unknowns of the small system, where they demand equilibrium, so the pins carry no load.
        rigid = rigid_modes(model, spread)
        pins = linalg.qr(rigid.T * spread.sum(axis=0), mode="r", pivoting=True)[1][: rigid.shape[1]]
        free = np.setdiff1d(np.arange(spread.shape[1]), pins)
        self._spread = sparse.csr_array(spread[:, free])
        self._factor = splu(
            sparse.csc_array(
                self._spread.T @ stiffness @ self._spread + sparse.diags_array(springs[free])
            ),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
        self.unknowns: int = spread.shape[1]

        # A spring bends the body that moves against it, so its mode is not quite rigid.
        modes = rigid.copy()
        if springs.any() and rigid.size:
            modes[free] -= self._factor.solve((springs[:, None] * rigid)[free])
        mode_stiffness = rigid.T @ (springs[:, None] * modes)
        modes = spread @ modes

        # Each coordinate applies forces to the bodies, or moves them outright, or both.
        count = jump.shape[0]
        self._forces = sparse.csc_array(
            sparse.hstack([jump.T, sparse.csc_array(modes.shape), sparse.csc_array(forces)])
        )
        self._motions = sparse.csr_array(
            sparse.hstack([jump.T * 0, sparse.csr_array(np.hstack([modes, constraints.imposed]))])
        )
        identity = np.eye(self._forces.shape[1])
        self._fields: FloatArray | None = None
        if size * len(identity) <= _KEPT_NUMBERS:
            self._fields = self.respond(sparse.eye_array(size, format="csr"), identity)

        jumps = self.respond(jump, identity)
        loaded = count + modes.shape[1]
        self.matrix = np.vstack(
            [jumps[:, :loaded], np.hstack([jumps[:, count:loaded].T, -mode_stiffness])]
        )
        self.loading = np.vstack([jumps[:, loaded:], modes.T @ forces])

    def respond(self, measure: Sparse, coordinates: FloatArray) -> FloatArray:
        """`measure @ u` for the displacements u of each state, shape (rows, states)."""
        if self._fields is not None:
            if measure.shape[0] > len(coordinates) * 100:
                return measure @ (self._fields @ coordinates.T)
            return (measure @ self._fields) @ coordinates.T
        if len(coordinates) > coordinates.shape[1]:
            return self.respond(measure, np.eye(coordinates.shape[1])) @ coordinates.T
        response = np.empty((measure.shape[0], len(coordinates)))
        for start in range(0, len(coordinates), _COLUMNS_AT_ONCE):
            batch = coordinates[start : start + _COLUMNS_AT_ONCE].T
            unknowns = self._factor.solve(self._spread.T @ (self._forces @ batch))
            field = self._spread @ unknowns + self._motions @ batch
            response[:, start : start + _COLUMNS_AT_ONCE] = measure @ field
        return response
