"""One load step of Coulomb friction, by a primal-dual active set method.

Guess which pairs are open, stuck and sliding. That makes the equations linear:

    open       normal force = 0      tangential force = 0
    stuck      gap = 0               slip in this step = 0
    sliding    gap = 0               tangential force = -friction * normal force * direction

Solve them, move every pair whose inequality is broken to the state it asks for, and repeat. The
answer is exact, and there is no penalty stiffness.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from fem.arrays import FloatArray, StateArray

# A sliding pair's state is its direction, +1 or -1.
STUCK, OPEN = 0, 2

# An inequality counts as broken only past this share of the problem's size. When a load returns to
# an earlier reversal, many pairs sit exactly on the friction limit, and would flip on round-off.
_ROUND_OFF = 1e-13

# A guess can leave a body unheld. A drag this small, relative to the contact's stiffness, keeps
# the equations solvable, and an answer that leans on it is refused.
_DRAG = 1e-13
_IMBALANCE = 1e-9

_TRIES_WITHOUT_PROGRESS = 8


@dataclass(frozen=True, eq=False, slots=True)
class ContactState:
    """The interface at the end of a load step.

    Attributes:
        factors: The load factors.
        unknowns: Normal forces, tangential forces and rigid amplitudes.
        gap: Clearance of each pair.
        slip: Tangential displacement of the second surface past the first.
        state: OPEN, STUCK or the direction of sliding.
        size: The largest displacement so far, which sets the level of round-off.
    """

    factors: FloatArray
    unknowns: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    size: float


class ActiveSet:
    """The condensed equations with the contact conditions of each pair."""

    def __init__(
        self, matrix: FloatArray, loading: FloatArray, gap: FloatArray, friction: FloatArray
    ) -> None:
        self.pairs = len(gap)
        # Where supports keep a pair from sliding, as on a line of symmetry, they carry its shear.
        self._rough = (friction > 0) & matrix[self.pairs : 2 * self.pairs].any(axis=1)
        self._gap, self._friction = gap, friction * self._rough
        self._modes = np.arange(2 * self.pairs, len(matrix))

        # Forces are scaled by a typical compliance, so that every number is a length.
        compliance = np.trace(matrix[: self.pairs, : self.pairs]) / max(self.pairs, 1) or 1.0
        is_force = np.arange(len(matrix)) < 2 * self.pairs
        self._units = np.where(is_force, 1 / compliance, 1.0)
        row_scale = np.where(is_force, 1.0, compliance)[:, None]
        self._matrix = row_scale * matrix * self._units
        self._matrix[self._modes, self._modes] -= _DRAG
        self._loading = row_scale * loading

    def unloaded(self) -> ContactState:
        """The state before any load."""
        state = np.where(self._gap > 0, OPEN, np.where(self._rough, STUCK, 1)).astype(np.int8)
        factors, unknowns = np.zeros(self._loading.shape[1]), np.zeros(len(self._matrix))
        return ContactState(factors, unknowns, self._gap, np.zeros(self.pairs), state, 0.0)

    def step(
        self, before: ContactState, factors: FloatArray, guess: StateArray | None = None
    ) -> ContactState | None:
        """The state after one step to new load factors, or None if none was found."""
        pairs = self.pairs
        offset = self._loading @ factors
        size = max(before.size, np.abs(offset).max(initial=0))
        offset[:pairs] += self._gap
        offset[pairs : 2 * pairs] -= before.slip
        offset[2 * pairs :] += _DRAG * before.unknowns[2 * pairs :]

        state = before.state if guess is None else guess
        fewest, tries = pairs + 1, 0
        for _ in range(100 + 20 * pairs):
            unknowns = self._solve(state, offset)
            if unknowns is None:
                return None
            motion = self._matrix @ unknowns + offset
            level = max(size, np.abs(unknowns[:pairs]).sum())
            wanted = self._wanted(state, unknowns, motion, _ROUND_OFF * level)
            wrong = np.flatnonzero(wanted != state)
            if not len(wrong):
                break
            # Changing every wrong pair at once is fast but can go round in circles. Changing only
            # the first is sure, so do that while no progress is made (Murty's rule).
            fewest, tries = (len(wrong), 0) if len(wrong) < fewest else (fewest, tries + 1)
            if tries > _TRIES_WITHOUT_PROGRESS:
                wanted[wrong[1:]] = state[wrong[1:]]
            state = wanted
        else:
            return None

        dragged = _DRAG * np.abs(unknowns[2 * pairs :] - before.unknowns[2 * pairs :])
        if not np.all(dragged <= _IMBALANCE * level):
            return None
        gap, slip = motion[:pairs], before.slip + motion[pairs : 2 * pairs]
        return ContactState(factors, unknowns * self._units, gap, slip, state, level)

    def _solve(self, state: StateArray, offset: FloatArray) -> FloatArray | None:
        """Solve the linear equations of one guess."""
        pairs = self.pairs
        stuck, sliding = np.flatnonzero(state == STUCK), np.flatnonzero(state & 1)
        kept = np.concatenate([sliding, stuck, pairs + stuck, self._modes])
        unknowns = np.zeros(len(self._matrix))
        if not len(kept):
            return unknowns
        rows = self._matrix.take(kept, axis=0)
        matrix = rows.take(kept, axis=1)
        ratio = -self._friction[sliding] * state[sliding]
        matrix[:, : len(sliding)] += rows.take(pairs + sliding, axis=1) * ratio
        _, _, solution, failure = lapack.dgesv(matrix, -offset[kept], overwrite_a=True)
        if failure or not np.isfinite(solution).all():
            return None
        unknowns[kept] = solution
        unknowns[pairs + sliding] = ratio * unknowns[sliding]
        return unknowns

    def _wanted(
        self, state: StateArray, unknowns: FloatArray, motion: FloatArray, tolerance: float
    ) -> StateArray:
        """The state that each pair asks for, given the solution of a guess."""
        pairs, friction = self.pairs, self._friction
        normal, tangential = unknowns[:pairs], unknowns[pairs : 2 * pairs]
        gap, slid = motion[:pairs], motion[pairs : 2 * pairs]
        wanted = state.copy()

        overloaded = (state == STUCK) & (np.abs(tangential) > friction * normal + tolerance)
        wanted[overloaded] = np.where(tangential[overloaded] > 0, -1, 1)
        wanted[(state & 1 == 1) & self._rough & (state * slid < -tolerance)] = STUCK
        wanted[normal < -tolerance] = OPEN

        closing = (state == OPEN) & (gap < -tolerance)
        if closing.any():
            lands = self._rough & (np.abs(slid) <= -friction * gap)
            wanted[closing] = np.where(lands, STUCK, np.where(slid < 0, -1, 1))[closing]
        return wanted
