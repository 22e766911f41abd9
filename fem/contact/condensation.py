"""Reduces the linear bodies to a small dense system on their interfaces.

Everything in the bodies is linear in three short vectors, here called the coordinates of a state:
the contact forces (the Lagrange multipliers; all normal ones, then all tangential ones), the
amplitudes of the rigid motions that only contact or a spring holds, and the load factors.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from fem.arrays import FloatArray, Sparse, Steps
from fem.contact.pairing import Pairing
from fem.elasticity.assembly import stiffness_matrix
from fem.elasticity.constraints import constraints_of, rigid_modes
from fem.elasticity.factorisation import Factorisation
from fem.model import Model

_STATES_AT_ONCE = 16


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
        free = np.arange(spread.shape[1])
        if rigid.size:
            firmest_first = linalg.qr(rigid.T * spread.sum(axis=0), mode="r", pivoting=True)[1]
            free = np.setdiff1d(free, firmest_first[: rigid.shape[1]])
        self._spread = sparse.csr_array(spread[:, free])
        reach = sparse.csr_array(jump @ self._spread)
        on_interface = np.unique(reach.indices).astype(np.intp)
        self._factor = Factorisation(
            self._spread.T @ stiffness @ self._spread + sparse.diags_array(springs[free]),
            on_interface,
        )
        self.unknowns: int = spread.shape[1]

        # A spring bends the body that moves against it, so its mode is not quite rigid.
        modes = rigid.copy()
        if springs.any() and rigid.size:
            modes[free] -= self._factor.solve((springs[:, None] * rigid)[free])
        mode_stiffness = rigid.T @ (springs[:, None] * modes)
        modes = spread @ modes

        # Each coordinate applies forces to the bodies, or moves them outright, or both.
        self._forces = sparse.csr_array(
            sparse.hstack([jump.T, sparse.csc_array(modes.shape), sparse.csc_array(forces)])
        )
        self._motions = np.hstack([modes, constraints.imposed])

        reach = reach[:, on_interface]
        compliance = reach @ (reach @ self._factor.compliance()).T
        by_modes = jump @ modes
        loads_alone = np.eye(self._forces.shape[1])[jump.shape[0] + modes.shape[1] :]
        self.matrix = np.block([[compliance, by_modes], [by_modes.T, -mode_stiffness]])
        self.loading = np.vstack([jump @ self.displacements(loads_alone), modes.T @ forces])

    def displacements(self, coordinates: FloatArray) -> FloatArray:
        """The displacement field of each row of coordinates, shape (freedoms, states)."""
        fields = self._motions @ coordinates.T[coordinates.shape[1] - self._motions.shape[1] :]
        for start in range(0, len(coordinates), _STATES_AT_ONCE):
            batch = slice(start, start + _STATES_AT_ONCE)
            forces = self._spread.T @ (self._forces @ coordinates[batch].T)
            fields[:, batch] += self._spread @ self._factor.solve(forces)
        return fields


class Deformation:
    """The displacements of a list of states, solved for when they are first needed.

    A short history takes one solve per state. A long one takes one per coordinate that it uses,
    and then any number of states cost only a matrix product.
    """

    def __init__(self, condensation: Condensation, coordinates: FloatArray) -> None:
        self.coordinates, self._condensation = coordinates, condensation
        self._used = np.flatnonzero(coordinates.any(axis=0))
        self._by_state = len(coordinates) <= len(self._used)

    def measure(self, measure: Sparse, steps: Steps) -> FloatArray:
        """`measure @ u` for the displacements u at the steps, shape (rows, steps)."""
        if self._by_state:
            return measure @ self._fields[:, steps]
        amounts = self.coordinates[steps][:, self._used].T
        if amounts.shape[1] * len(self._fields) < measure.nnz:
            return measure @ (self._fields @ amounts)
        return (measure @ self._fields) @ amounts

    @cached_property
    def _fields(self) -> FloatArray:
        basis = (
            self.coordinates if self._by_state else np.eye(self.coordinates.shape[1])[self._used]
        )
        return self._condensation.displacements(basis)
