"""One finite load step of Coulomb friction, by a primal-dual active set method.

Guess which pairs are open, stuck and sliding. Solve the equations of that guess, move every pair
whose inequality is broken to the state it asks for, and repeat. A pair that stops sliding during
the step is locked where it began, so the step must be short.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.equations import DRAG, IMBALANCE, OPEN, STUCK, ContactEquations, ContactState
from fem.errors import UnheldError

# An inequality counts as broken only past this share of the problem's size. When a load returns to
# an earlier reversal, many pairs sit exactly on the friction limit, and would flip on round-off.
_ROUND_OFF = 1e-13

_TRIES_WITHOUT_PROGRESS = 8
_EASING_DRAGS = 10.0 ** -np.arange(13)


class _Guess(NamedTuple):
    state: StateArray
    unknowns: FloatArray
    motion: FloatArray
    level: float
    solved: bool


def finite_step(
    equations: ContactEquations, before: ContactState, factors: FloatArray
) -> ContactState:
    """The state after one step to new load factors. Raises `UnheldError` if none was found."""
    pairs = equations.pairs
    offset = equations.loading @ factors
    size = max(before.size, np.abs(offset).max(initial=0))
    offset[:pairs] += equations.gap + before.worn
    offset[pairs : 2 * pairs] -= before.slip
    offset[2 * pairs :] += DRAG * before.unknowns[2 * pairs :]

    try:
        found = _search(equations, before.state, offset, size)
        # A loose body can throw the guesses about. Hold it back by a drag, and ease that off.
        if not found.solved and len(offset) > 2 * pairs:
            state = before.state
            for drag in _EASING_DRAGS:
                held = offset.copy()
                held[2 * pairs :] += drag * before.unknowns[2 * pairs :]
                state = _search(equations.with_drag(drag), state, held, size).state
            found = again if (again := _search(equations, state, offset, size)).solved else found
    except np.linalg.LinAlgError:
        raise UnheldError(before.factors, np.zeros(0)) from None

    state, unknowns, motion, level, solved = found
    drift = unknowns[2 * pairs :] - before.unknowns[2 * pairs :]
    runs_away = np.any(DRAG * np.abs(drift) > IMBALANCE * level)
    if runs_away or not solved or not np.isfinite(unknowns).all():
        raise UnheldError(before.factors, drift if runs_away else np.zeros(0))
    gap, slip = motion[:pairs], before.slip + motion[pairs : 2 * pairs]
    return ContactState(factors, unknowns, gap, slip, state, level, before.worn)


def _search(
    equations: ContactEquations, state: StateArray, offset: FloatArray, size: float
) -> _Guess:
    """Improve a guess until no inequality is broken, or give up."""
    pairs = equations.pairs
    fewest, tries = pairs + 1, 0
    for _ in range(100 + 20 * pairs):
        unknowns = equations.solve(state, offset[:, None])[:, 0]
        motion = equations.matrix @ unknowns + offset
        level = max(size, np.abs(unknowns[:pairs]).sum())
        wanted = _wanted(equations, state, unknowns, motion, _ROUND_OFF * level)
        wrong = np.flatnonzero(wanted != state)
        if not len(wrong):
            break
        # Changing every wrong pair at once is fast but can go round in circles. Changing only the
        # first is sure, so do that while no progress is made (Murty's rule).
        fewest, tries = (len(wrong), 0) if len(wrong) < fewest else (fewest, tries + 1)
        if tries > _TRIES_WITHOUT_PROGRESS:
            wanted[wrong[1:]] = state[wrong[1:]]
        state = wanted
    return _Guess(state, unknowns, motion, level, solved=not len(wrong))


def _wanted(
    equations: ContactEquations,
    state: StateArray,
    unknowns: FloatArray,
    motion: FloatArray,
    tolerance: float,
) -> StateArray:
    """The state that each pair asks for, given the solution of a guess."""
    pairs, friction, rough = equations.pairs, equations.friction, equations.rough
    normal, tangential = unknowns[:pairs], unknowns[pairs : 2 * pairs]
    gap, slid = motion[:pairs], motion[pairs : 2 * pairs]
    wanted = state.copy()

    overloaded = (state == STUCK) & (np.abs(tangential) > friction * normal + tolerance)
    wanted[overloaded] = np.where(tangential[overloaded] > 0, -1, 1)
    wanted[(state & 1 == 1) & rough & (state * slid < -tolerance)] = STUCK
    wanted[normal < -tolerance] = OPEN

    closing = (state == OPEN) & (gap < -tolerance)
    if closing.any():
        lands = rough & (np.abs(slid) <= -friction * gap)
        wanted[closing] = np.where(lands, STUCK, np.where(slid < 0, -1, 1))[closing]
    return wanted
