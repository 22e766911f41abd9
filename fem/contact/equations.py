"""The condensed equations, with the conditions that each pair's state adds to them.

With N and T a pair's normal and tangential force, and f the friction coefficient, the laws are

    Signorini    gap >= 0      N >= 0      N gap = 0
    Coulomb      |T| <= f N    the pair slides only if |T| = f N, and then against T

Once it is known which pairs are open, stuck and sliding, those laws are linear:

    open         N = 0         T = 0
    stuck        gap = 0       the slip does not change
    sliding      gap = 0       T = -f N direction

So the answer is exact, and there is no penalty stiffness.

Source: Wriggers (2006), Computational Contact Mechanics. The scaling and the drag are our own.
"""

import copy
from dataclasses import dataclass

import numpy as np

from fem.arrays import BoolArray, FloatArray, StateArray

# The states of a pair. That of a sliding pair is also its direction. Without friction the
# direction does not matter, and a closed pair is SLIDING_FORWARD.
SLIDING_BACKWARD = -1
STUCK = 0
SLIDING_FORWARD = 1
OPEN = 2

# A state can leave a body unheld. A drag this small, relative to the contact's stiffness, keeps the
# equations solvable.
DRAG = 1e-13

# An answer is refused if the drag carries more than this share of the load.
IMBALANCE = 1e-9


def is_sliding(state: StateArray) -> BoolArray:
    """Say which pairs slide, in either direction."""
    return np.abs(state) == SLIDING_FORWARD


@dataclass(frozen=True, eq=False, slots=True)
class ContactState:
    """The interfaces at one point of a load path.

    Attributes:
        factors: The load factors, with shape (loads,).
        unknowns: All N, all T and then the rigid amplitudes, scaled as in `ContactEquations`.
        gap: The clearance of each pair, with shape (pairs,) like the arrays below.
        slip: The tangential displacement of the second surface past the first.
        state: OPEN, STUCK or the direction of sliding.
        size: The largest displacement so far, which sets the level of round-off.
        worn: How much wear has added to the clearance of each pair.
        misfit: The motion that plastic strain and residual stress make on their own, if any.
    """

    factors: FloatArray
    unknowns: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    size: float
    worn: FloatArray
    misfit: FloatArray | None = None

    @property
    def coordinates(self) -> FloatArray:
        """These are the unknowns and then the load factors."""
        return np.append(self.unknowns, self.factors)


class ContactEquations:
    """The system of `condensation.py`, scaled so that every number in it is a length.

        motion = matrix @ unknowns + loading @ factors

    Both vectors have three parts, which these slices pick out:

        slice         of the unknowns     of the motion
        normal        N of each pair      how far each pair opens
        tangential    T of each pair      how far each pair slips
        rigid         each amplitude      the unbalanced force on each mode

    Attributes:
        compliance: A typical compliance of a pair. Every force is multiplied by it.
        gap: The clearance of each pair before any load.
        rough: Whether friction acts on each pair.
        friction: The coefficient of each pair, which is zero where it does not act.
    """

    def __init__(
        self, matrix: FloatArray, loading: FloatArray, gap: FloatArray, friction: FloatArray
    ) -> None:
        self.pairs = len(gap)
        self.normal = slice(0, self.pairs)
        self.tangential = slice(self.pairs, 2 * self.pairs)
        self.rigid = slice(2 * self.pairs, len(matrix))
        self._modes = np.arange(len(matrix))[self.rigid]
        self.gap = gap
        self._can_slide = matrix[self.tangential].any(axis=1)
        self._take(friction)

        total_compliance = float(np.trace(matrix[self.normal, self.normal]))
        self.compliance = total_compliance / self.pairs if total_compliance else 1.0
        row_scale = np.ones((len(matrix), 1))
        row_scale[self.rigid] = self.compliance
        column_scale = np.full(len(matrix), 1 / self.compliance)
        column_scale[self.rigid] = 1
        self.matrix = row_scale * matrix * column_scale
        self.matrix[self._modes, self._modes] -= DRAG
        self.loading = row_scale * loading

    def with_friction(self, friction: FloatArray) -> "ContactEquations":
        """Give the same equations, which share their matrix, with another friction at each pair."""
        other = copy.copy(self)
        other._take(friction)
        return other

    def _take(self, friction: FloatArray) -> None:
        # Where supports keep a pair from sliding, as on a line of symmetry, they carry its shear.
        self.rough = (friction > 0) & self._can_slide
        self.friction = np.where(self.rough, friction, 0.0)

    def scaled_motion(self, motion: FloatArray) -> FloatArray:
        """Scale openings, slips and forces on the modes as the rows of these equations are."""
        return np.append(motion[: 2 * self.pairs], self.compliance * motion[self.rigid])

    def with_drag(self, drag: float) -> "ContactEquations":
        """Give the same equations with this much more drag on the rigid motions."""
        other = copy.copy(self)
        other.matrix = self.matrix.copy()
        other.matrix[self._modes, self._modes] -= drag
        return other

    def unloaded(self, misfit: FloatArray | None = None) -> ContactState:
        """Give the state before any load. A residual stress has bent the bodies by its `misfit`."""
        bent = np.zeros(len(self.matrix)) if misfit is None else misfit
        gap = self.gap + bent[self.normal]
        if_closed = np.where(self.rough, STUCK, SLIDING_FORWARD)
        return ContactState(
            factors=np.zeros(self.loading.shape[1]),
            unknowns=np.zeros(len(self.matrix)),
            gap=gap,
            slip=bent[self.tangential],
            state=np.where(gap > 0, OPEN, if_closed).astype(np.int8),
            size=0.0,
            worn=np.zeros(self.pairs),
            misfit=misfit,
        )

    def solve(self, state: StateArray, offsets: FloatArray) -> FloatArray:
        """Give the unknowns for which the motion `matrix @ unknowns + offsets` suits a state.

        The offsets and the result have shape (unknowns, columns).

        Raises:
            numpy.linalg.LinAlgError: The state does not determine the unknowns.
        """
        (stuck,) = np.nonzero(state == STUCK)
        (sliding,) = np.nonzero(is_sliding(state))
        t_of_stuck = self.pairs + stuck
        t_of_sliding = self.pairs + sliding

        # Each of these unknowns is free, and the motion in its own row must vanish.
        active = np.concatenate([sliding, stuck, t_of_stuck, self._modes])
        rows = self.matrix.take(active, axis=0)
        matrix = rows.take(active, axis=1)

        # A sliding pair's T follows its N, so its column joins that of N.
        t_per_n = -self.friction[sliding] * state[sliding]
        matrix[:, : len(sliding)] += rows.take(t_of_sliding, axis=1) * t_per_n
        del rows  # on a fine mesh they are large

        found = np.linalg.solve(matrix, -offsets[active])
        unknowns = np.zeros(offsets.shape)
        unknowns[active] = found
        unknowns[t_of_sliding] = t_per_n[:, None] * unknowns[sliding]
        return unknowns
