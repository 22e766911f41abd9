"""The condensed equations, with the conditions that each pair's state adds to them.

Once it is known which pairs are open, stuck and sliding, Coulomb friction is linear:

    open       normal force = 0      tangential force = 0
    stuck      gap = 0               slip does not change
    sliding    gap = 0               tangential force = -friction * normal force * direction

So the answer is exact, and there is no penalty stiffness.
"""

import copy
from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray, StateArray

# A sliding pair's state is its direction, +1 or -1.
STUCK, OPEN = 0, 2

# A state can leave a body unheld. A drag this small, relative to the contact's stiffness, keeps the
# equations solvable. An answer is refused if the drag carries more than a trace of the load.
DRAG, IMBALANCE = 1e-13, 1e-9


@dataclass(frozen=True, eq=False, slots=True)
class ContactState:
    """The interface at one point of a load path.

    Attributes:
        factors: The load factors.
        unknowns: Normal forces, tangential forces and rigid amplitudes, all scaled to lengths.
        gap: Clearance of each pair.
        slip: Tangential displacement of the second surface past the first.
        state: OPEN, STUCK or the direction of sliding.
        size: The largest displacement so far, which sets the level of round-off.
        worn: How much wear has added to the clearance of each pair.
    """

    factors: FloatArray
    unknowns: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    size: float
    worn: FloatArray


class ContactEquations:
    """`matrix @ unknowns + loading @ factors` is the opening, the sliding and the imbalance.

    Attributes:
        compliance: A typical one. Forces are multiplied by it, so that every number is a length.
        rough: Whether friction acts on each pair.
    """

    def __init__(
        self, matrix: FloatArray, loading: FloatArray, gap: FloatArray, friction: FloatArray
    ) -> None:
        self.pairs = pairs = len(gap)
        # Where supports keep a pair from sliding, as on a line of symmetry, they carry its shear.
        self.rough = (friction > 0) & matrix[pairs : 2 * pairs].any(axis=1)
        self.gap, self.friction = gap, friction * self.rough
        self._modes = np.arange(2 * pairs, len(matrix))

        self.compliance = float(np.trace(matrix[:pairs, :pairs])) / max(pairs, 1) or 1.0
        is_force = np.arange(len(matrix)) < 2 * pairs
        row_scale = np.where(is_force, 1.0, self.compliance)[:, None]
        self.matrix = row_scale * matrix * np.where(is_force, 1 / self.compliance, 1.0)
        self.matrix[self._modes, self._modes] -= DRAG
        self.loading = row_scale * loading

    def with_drag(self, drag: float) -> "ContactEquations":
        """The same with this much more drag on the rigid motions."""
        other = copy.copy(self)
        other.matrix = self.matrix.copy()
        other.matrix[self._modes, self._modes] -= drag
        return other

    def unloaded(self) -> ContactState:
        """The state before any load."""
        state = np.where(self.gap > 0, OPEN, np.where(self.rough, STUCK, 1)).astype(np.int8)
        factors, unknowns = np.zeros(self.loading.shape[1]), np.zeros(len(self.matrix))
        none = np.zeros(self.pairs)
        return ContactState(factors, unknowns, self.gap, none, state, 0.0, none)

    def solve(self, state: StateArray, offsets: FloatArray) -> FloatArray:
        """The unknowns for which each column of `matrix @ unknowns + offsets` suits the state.

        Raises `numpy.linalg.LinAlgError` if the state does not determine them.
        """
        pairs = self.pairs
        stuck, sliding = np.flatnonzero(state == STUCK), np.flatnonzero(state & 1)
        kept = np.concatenate([sliding, stuck, pairs + stuck, self._modes])
        rows = self.matrix.take(kept, axis=0)
        matrix = rows.take(kept, axis=1)
        ratio = -self.friction[sliding] * state[sliding]
        matrix[:, : len(sliding)] += rows.take(pairs + sliding, axis=1) * ratio
        unknowns = np.zeros(offsets.shape)
        unknowns[kept] = np.linalg.solve(matrix, -offsets[kept])
        unknowns[pairs + sliding] = ratio[:, None] * unknowns[sliding]
        return unknowns
