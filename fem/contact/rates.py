"""How fast everything on the interface changes with the loads, while no pair changes its state.

The interface is described by one vector of five blocks, each with an entry per pair, and then the
rigid amplitudes. With N and T the normal and tangential force, and f the friction coefficient:

    ADVANCE     how far a sliding pair goes its own way. Always zero: only its rate matters
    SLIP
    GAP
    BACKWARD    N - T / f. At zero the pair slides backward
    FORWARD     N + T / f. At zero the pair slides forward

All but the slip are margins, which may not fall below zero.
"""

from functools import lru_cache, partial

import numpy as np

from fem.arrays import FloatArray
from fem.contact.equations import DRAG, IMBALANCE, OPEN, STUCK, ContactEquations, ContactState
from fem.contact.updating import UpdatedSolver

ADVANCE, SLIP, GAP, BACKWARD, FORWARD, BLOCKS = range(6)

_BYTES_REMEMBERED = 100e6
_PAIRS_WORTH_UPDATING = 130


class Rates:
    """The rates of each state. They do not depend on the history, so they are remembered.

    Attributes:
        of: Takes the bytes of a state. Gives the rate of the vector for each load, shape (loads,
            vector), and whether some load would find a body unheld.
    """

    def __init__(self, equations: ContactEquations) -> None:
        self.equations = equations
        self.length = len(equations.matrix) + 3 * equations.pairs
        large = equations.pairs > _PAIRS_WORTH_UPDATING
        self._updated = UpdatedSolver(equations) if large else None
        each = 8 * self.length * equations.loading.shape[1] + 500
        self.of = lru_cache(int(_BYTES_REMEMBERED / each))(
            partial(_work_out, equations, self._updated)
        )

    def for_next_path(self) -> "Rates":
        """These rates, unless their round-off would depend on the paths that came before."""
        return Rates(self.equations) if self._updated else self

    def vector(self, now: ContactState) -> FloatArray:
        """A state as a vector."""
        return _vector(self.equations, now.unknowns, now.gap, now.slip, 0 * now.slip)

    def state(
        self, vector: FloatArray, factors: FloatArray, code: bytes, size: float, worn: FloatArray
    ) -> ContactState:
        """A vector as a state."""
        pairs, vector = self.equations.pairs, vector.copy()
        self.to_forces(vector[BACKWARD * pairs :])
        slip, gap, unknowns = np.split(vector[pairs:], [pairs, 2 * pairs])
        return ContactState(factors, unknowns, gap, slip, np.frombuffer(code, np.int8), size, worn)

    def to_forces(self, margins: FloatArray) -> None:
        """Turn the BACKWARD and FORWARD blocks, which begin the last axis, into N and T."""
        pairs = self.equations.pairs
        normal, tangential = margins[..., :pairs], margins[..., pairs : 2 * pairs]
        tangential -= normal
        tangential /= 2
        normal += tangential
        tangential *= self.equations.friction


def _vector(
    equations: ContactEquations,
    unknowns: FloatArray,
    gap: FloatArray,
    slip: FloatArray,
    advance: FloatArray,
) -> FloatArray:
    pairs, friction = equations.pairs, np.where(equations.rough, equations.friction, 1.0)
    normal, used = unknowns[..., :pairs], unknowns[..., pairs : 2 * pairs] / friction
    blocks = [advance, slip, gap, normal - used, normal + used, unknowns[..., 2 * pairs :]]
    return np.concatenate(blocks, axis=-1)


def _work_out(
    equations: ContactEquations, updated: UpdatedSolver | None, code: bytes
) -> tuple[FloatArray, bool]:
    pairs, state = equations.pairs, np.frombuffer(code, np.int8)
    found = updated and updated.solve(state)
    if not found:
        direct = equations.solve(state, equations.loading)
        found = direct.T, (equations.matrix @ direct + equations.loading).T
    unknowns, motion = found

    # What the state holds at zero is made exactly zero, so that round-off never builds up.
    is_open, slides = state == OPEN, state * (state & 1) * equations.rough
    gap, slip = motion[:, :pairs] * is_open, motion[:, pairs : 2 * pairs] * (state != STUCK)
    rates = _vector(equations, unknowns, gap, slip, slip * slides)
    free = np.concatenate([~is_open & (slides >= 0), ~is_open & (slides <= 0)])
    rates[:, BACKWARD * pairs : BLOCKS * pairs] *= free

    dragged = DRAG * np.abs(unknowns[:, 2 * pairs :]).max(axis=1, initial=0)
    loose = dragged > IMBALANCE * np.abs(equations.loading).max(axis=0, initial=0)
    return rates, bool(loose.any())
