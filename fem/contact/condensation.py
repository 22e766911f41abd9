"""Reduces the linear bodies to a small dense system on their interfaces.

The symbols are those of `bodies.py`. Let U_a be the displacements under a unit of each rigid
amplitude, and U_f those under a unit of each load factor f. With S the springs and F the loads'
forces,

    [ openings and slips ]   [ G K^-1 G^T    G U_a      ] [ lambda ]   [ G U_f   ]
    [ force on each mode ] = [ (G U_a)^T     -R^T S U_a ] [ a      ] + [ U_a^T F ] f

The force on each mode must vanish. The contact conditions on the first rows are in `equations.py`.

Source: Guyan (1965), "Reduction of stiffness and mass matrices", for static condensation.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray, distinct
from fem.contact.bodies import LinearBodies

_ROUND_OFF = 1e-11  # of the sum of a load's nodal forces


class Condensation(NamedTuple):
    """The two matrices of the system at the top of this file.

    Attributes:
        matrix: It multiplies lambda and a, and has shape (2 pairs + modes, 2 pairs + modes).
        loading: It multiplies the load factors, and has shape (2 pairs + modes, loads).
    """

    matrix: FloatArray
    loading: FloatArray


def condense(bodies: LinearBodies) -> Condensation:
    """Factorise the bodies, and give their equations on the interfaces."""
    constraints = bodies.constraints
    modes = bodies.modes.shape[1]
    displacements = _unit_displacements(bodies)
    jumps_of_modes, jumps_of_loads = np.hsplit(bodies.jumps(displacements), [modes])

    def under_modes(freedoms: IntArray) -> FloatArray:
        """Give some rows of U_a. Only those at springs and loads are worth working out."""
        nodes, axes = np.divmod(freedoms, 2)
        return displacements(nodes)[np.arange(len(nodes)), axes, :modes]

    # R^T S U_a is a sum over the unknowns, in which a platen counts once.
    (sprung,) = np.nonzero(constraints.springs)
    spring_forces = constraints.springs[sprung, None] * under_modes(constraints.leaders[sprung])
    mode_stiffness = bodies.modes[sprung].T @ spring_forces
    matrix = np.block([[bodies.compliance(), jumps_of_modes], [jumps_of_modes.T, -mode_stiffness]])

    loaded = distinct(np.nonzero(bodies.load_forces)[0])
    forces = bodies.load_forces[loaded]
    on_modes = under_modes(loaded).T @ forces
    on_modes[np.abs(on_modes) < _ROUND_OFF * np.abs(forces).sum(axis=0)] = 0
    return Condensation(matrix, np.vstack([jumps_of_loads, on_modes]))


def _unit_displacements(bodies: LinearBodies) -> Displacements:
    """Give U_a and then U_f, as one state for each mode and each load."""
    tractions = 2 * bodies.pairs
    states = np.eye(bodies.coordinates - tractions, bodies.coordinates, k=tractions)
    return bodies.displacements(states)
