"""How fast everything on the interface changes with the loads, while no pair changes its state.

In a given state the equations are linear, so solving them for a unit of each load factor gives

    change of the vector = change of the load factors @ rates

The vector describes the interface in five blocks, each with an entry for each pair, and ends with
the rigid amplitudes. With N and T the normal and tangential force, and f the friction coefficient:

    ADVANCE     how far a sliding pair goes its own way. It is kept at zero: only its rate matters
    SLIP        the slip
    GAP         the gap. At zero an open pair lands
    BACKWARD    N - T / f. At zero a stuck pair slides backward
    FORWARD     N + T / f. At zero a stuck pair slides forward

All but the slip are margins, which may not fall below zero. So every inequality of `equations.py`
takes the same form, and one search finds the next event. This arrangement is our own.
"""

import math
from functools import lru_cache, partial

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.equations import DRAG, IMBALANCE, OPEN, ContactEquations, ContactState
from fem.contact.updating import UpdatedSolver

ADVANCE, SLIP, GAP, BACKWARD, FORWARD = range(5)
BLOCKS = 5

# The factor on each block's rates in each state. What a state holds at zero is made exactly zero,
# so that round-off never builds up. The slip, times a pair's direction, gives its advance.
_FACTORS = np.array(
    [  # ADVANCE, SLIP, GAP, BACKWARD, FORWARD
        [0, 0, 0, 1, 1],  # STUCK
        [1, 1, 0, 1, 0],  # SLIDING_FORWARD
        [0, 1, 1, 0, 0],  # OPEN
        [0, 1, 0, 1, 1],  # _FRICTIONLESS
        [-1, 1, 0, 0, 1],  # SLIDING_BACKWARD, which is -1
    ],
    dtype=float,
).T
_FRICTIONLESS = 3  # a closed pair on which no friction acts

_BYTES_REMEMBERED = 100e6
_BYTES_OF_OVERHEAD = 500  # for each state that is remembered
_PAIRS_WORTH_UPDATING = 130


class Rates:
    """The rates of each state. They do not depend on the history, so they are remembered.

    Attributes:
        length: The number of entries in the vector.
        most_remembered: How many states there is room for.
        of: This function takes the bytes of a state. It gives the rates, with shape (loads,
            length), and whether some load would find a body unheld.
    """

    def __init__(self, equations: ContactEquations) -> None:
        self.equations = equations
        modes = len(equations.matrix) - 2 * equations.pairs
        self.length = BLOCKS * equations.pairs + modes

        worth_updating = equations.pairs > _PAIRS_WORTH_UPDATING
        self._updated = UpdatedSolver(equations) if worth_updating else None

        loads = equations.loading.shape[1]
        bytes_each = loads * self.length * equations.loading.itemsize + _BYTES_OF_OVERHEAD
        self.most_remembered = math.ceil(_BYTES_REMEMBERED / bytes_each)
        remember = lru_cache(maxsize=self.most_remembered)
        load = np.abs(equations.loading).max(axis=0, initial=0)
        most_amplitude = IMBALANCE * load[:, None] / DRAG  # beyond it, the drag carries the load
        self.of = remember(partial(_work_out, equations, self._updated, most_amplitude))

    def for_next_path(self) -> "Rates":
        """Give these rates, or new ones if their round-off would depend on earlier paths."""
        return self if self._updated is None else Rates(self.equations)

    def block(self, which: int) -> slice:
        """Give the entries of the vector that make up one block."""
        pairs = self.equations.pairs
        return slice(which * pairs, (which + 1) * pairs)

    def vector(self, now: ContactState) -> FloatArray:
        """Write a `ContactState` as a vector."""
        advance = np.zeros_like(now.slip)
        return _vector(self.equations, now.unknowns, now.gap, now.slip, advance)

    def state(
        self,
        vector: FloatArray,
        factors: FloatArray,
        state: StateArray,
        size: float,
        start: ContactState,
    ) -> ContactState:
        """Read a vector as a `ContactState`, which shares no memory with it or with `state`.

        The wear and the misfit are those at the `start` of the path.
        """
        vector = vector.copy()
        unknowns = vector[self.block(BACKWARD).start :]
        self.to_forces(unknowns)
        gap = vector[self.block(GAP)]
        slip = vector[self.block(SLIP)]
        return ContactState(
            factors, unknowns, gap, slip, state.copy(), size, start.worn, start.misfit
        )

    def to_forces(self, margins: FloatArray) -> None:
        """Overwrite the BACKWARD and FORWARD blocks, which begin the last axis, with N and T."""
        first = margins[..., self.equations.normal]  # N - T / f
        second = margins[..., self.equations.tangential]  # N + T / f
        second -= first  # 2 T / f
        second /= 2  # T / f
        first += second  # N
        second *= self.equations.friction  # T


def _vector(
    equations: ContactEquations,
    unknowns: FloatArray,
    gap: FloatArray,
    slip: FloatArray,
    advance: FloatArray,
) -> FloatArray:
    """Lay out the blocks along the last axis."""
    friction = np.where(equations.rough, equations.friction, 1.0)  # elsewhere T is zero
    normal = unknowns[..., equations.normal]
    needed = unknowns[..., equations.tangential] / friction  # the N that T needs, with its sign
    amplitudes = unknowns[..., equations.rigid]
    blocks = [advance, slip, gap, normal - needed, normal + needed, amplitudes]
    return np.concatenate(blocks, axis=-1)


def _work_out(
    equations: ContactEquations,
    updated: UpdatedSolver | None,
    most_amplitude: FloatArray,
    code: bytes,
) -> tuple[FloatArray, bool]:
    """Give what `Rates.of` gives, for a state that is not remembered."""
    state = np.frombuffer(code, np.int8)
    unknowns, motion = _under_each_load(equations, updated, state)

    slip = motion[:, equations.tangential]
    rates = _vector(equations, unknowns, motion[:, equations.normal], slip, advance=slip)
    rows = np.where(equations.rough | (state == OPEN), state, _FRICTIONLESS)
    rates[:, : BLOCKS * equations.pairs] *= _FACTORS.take(rows, axis=1).ravel()
    may_be_loose = bool((np.abs(unknowns[:, equations.rigid]) > most_amplitude).any())
    return rates, may_be_loose


def _under_each_load(
    equations: ContactEquations, updated: UpdatedSolver | None, state: StateArray
) -> tuple[FloatArray, FloatArray]:
    """Give the unknowns and the motions under a unit of each load, each (loads, unknowns)."""
    if updated is not None:
        found = updated.solve(state)
        if found is not None:
            return found
    unknowns = equations.solve(state, equations.loading)
    motion = equations.matrix @ unknowns + equations.loading
    return unknowns.T, motion.T
