"""Takes one finite load step of Coulomb friction, by a primal-dual active set method.

Guess which pairs are open, stuck and sliding, and solve the equations of that guess. Then move each
pair whose inequality is broken to the state that it asks for, and repeat:

    a pair that is    and has                becomes
    stuck             |T| > f N              sliding, against T
    sliding           slid the other way     stuck
    closed            N < 0                  open
    open              gap < 0                stuck if it slid less than f |gap|, or else sliding

A pair that stops sliding during the step is locked where it began, so the step must be short.

Source: Hüeber, Stadler and Wohlmuth (2008), "A primal-dual active set algorithm for
three-dimensional contact problems with Coulomb friction". Easing a loose body in is our own.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.equations import (
    DRAG,
    IMBALANCE,
    OPEN,
    SLIDING_BACKWARD,
    SLIDING_FORWARD,
    STUCK,
    ContactEquations,
    ContactState,
    is_sliding,
)
from fem.contact.lemke import states_by_lemke
from fem.contact.pivoting import NEW_SEARCH, after_try
from fem.errors import UnheldError

# An inequality counts as broken only past this share of the problem's size. When a load returns to
# an earlier reversal, many pairs sit exactly on the friction limit, and would flip on round-off.
_ROUND_OFF = 1e-13

_TRIES_WITHOUT_PROGRESS = 8
_EASING_DRAGS = 10.0 ** -np.arange(13)  # from the contact's stiffness down to ten times DRAG
_DRAG_FOR_LEMKE = 1e-6
_MOST_PAIRS_FOR_LEMKE = 300  # its time grows with their cube, and is seconds for this many


class _Guess(NamedTuple):
    """The states that a search ended with, their solution, and whether no inequality is broken."""

    state: StateArray
    unknowns: FloatArray
    motion: FloatArray
    size: float
    solved: bool


def finite_step(
    equations: ContactEquations, before: ContactState, factors: FloatArray
) -> ContactState:
    """Give the state after one step to new load factors, which have shape (loads,).

    Raises:
        UnheldError: No equilibrium was found.
    """
    rigid = equations.rigid
    offset = equations.loading @ factors
    if before.misfit is not None:
        offset += before.misfit
    size = max(before.size, np.abs(offset).max(initial=0))
    # With these, the motion is the gap, the slip within the step, and the imbalance.
    offset[equations.normal] += equations.gap + before.worn
    offset[equations.tangential] -= before.slip
    offset[rigid] += DRAG * before.unknowns[rigid]

    try:
        found = _search(equations, before.state, offset, size)
        if not found.solved:
            others = _other_searches(equations, before, offset, size)
            found = next((other for other in others if other.solved), found)
    except np.linalg.LinAlgError:
        raise UnheldError(before.factors, np.zeros(0)) from None

    drift = found.unknowns[rigid] - before.unknowns[rigid]
    if np.any(DRAG * np.abs(drift) > IMBALANCE * found.size):
        raise UnheldError(before.factors, drift)
    if not found.solved or not np.isfinite(found.unknowns).all():
        raise UnheldError(before.factors, np.zeros(0))
    return ContactState(
        factors=factors,
        unknowns=found.unknowns,
        gap=found.motion[equations.normal],
        slip=before.slip + found.motion[equations.tangential],
        state=found.state,
        size=found.size,
        worn=before.worn,
        misfit=before.misfit,
    )


def _search(
    equations: ContactEquations, state: StateArray, offset: FloatArray, size: float
) -> _Guess:
    """Improve a guess of the states until no inequality is broken, or give up."""
    search = NEW_SEARCH
    tried = set()
    most_tries = 100 + 20 * equations.pairs
    for _ in range(most_tries):
        unknowns = equations.solve(state, offset[:, None])[:, 0]
        motion = equations.matrix @ unknowns + offset
        size_now = max(size, np.abs(unknowns[equations.normal]).sum())
        wanted = _wanted(equations, state, unknowns, motion, _ROUND_OFF * size_now)
        wrong = np.flatnonzero(wanted != state)
        if not len(wrong):
            return _Guess(state, unknowns, motion, size_now, solved=True)
        search = after_try(search, len(wrong))
        if search.tries_without_progress > _TRIES_WITHOUT_PROGRESS:
            guess = search.fewest, state.tobytes()
            if guess in tried:  # the same guesses would follow for ever
                break
            tried.add(guess)
            others = wrong[1:]
            wanted[others] = state[others]
        state = wanted
    return _Guess(state, unknowns, motion, size_now, solved=False)


def _other_searches(
    equations: ContactEquations, before: ContactState, offset: FloatArray, size: float
) -> Iterator[_Guess]:
    """Search in other ways, after the guesses from the last state have gone round in circles.

    Where high friction makes a wedged contact snap, no state next to the last one suits the step.
    A search from full stick comes at the new state from another side, and often finds it.
    """
    if len(offset[equations.rigid]):
        yield _search_with_easing(equations, before, offset, size)
    stuck = np.where(equations.rough, STUCK, before.state).astype(np.int8)
    yield _search(equations, stuck, offset, size)
    if equations.pairs <= _MOST_PAIRS_FOR_LEMKE:
        state = states_by_lemke(*_held_back(equations, before, offset, _DRAG_FOR_LEMKE))
        yield _search(equations, state, offset, size)


def _search_with_easing(
    equations: ContactEquations, before: ContactState, offset: FloatArray, size: float
) -> _Guess:
    """Hold back a loose body, which throws the guesses about, by a drag that is eased off."""
    state = before.state
    for drag in _EASING_DRAGS:
        dragged, held = _held_back(equations, before, offset, drag)
        state = _search(dragged, state, held, size).state
    return _search(equations, state, offset, size)


def _held_back(
    equations: ContactEquations, before: ContactState, offset: FloatArray, drag: float
) -> tuple[ContactEquations, FloatArray]:
    """Give the equations and the offset with more drag on the rigid motions of this step."""
    held = offset.copy()
    held[equations.rigid] += drag * before.unknowns[equations.rigid]
    return equations.with_drag(drag), held


def _wanted(
    equations: ContactEquations,
    state: StateArray,
    unknowns: FloatArray,
    motion: FloatArray,
    tolerance: float,
) -> StateArray:
    """Give the state that each pair asks for, by the table at the top of this file."""
    normal = unknowns[equations.normal]
    tangential = unknowns[equations.tangential]
    gap = motion[equations.normal]
    slid = motion[equations.tangential]
    wanted = state.copy()

    limit = equations.friction * normal
    overloaded = (state == STUCK) & (np.abs(tangential) > limit + tolerance)
    wanted[overloaded] = np.where(tangential[overloaded] > 0, SLIDING_BACKWARD, SLIDING_FORWARD)

    turns_back = is_sliding(state) & equations.rough & (state * slid < -tolerance)
    wanted[turns_back] = STUCK  # friction must oppose the slip

    pulls = normal < -tolerance
    wanted[pulls] = OPEN  # contact carries no tension

    penetrates = (state == OPEN) & (gap < -tolerance)
    if penetrates.any():
        sticks = equations.rough & (np.abs(slid) <= -equations.friction * gap)
        direction = np.where(slid < 0, SLIDING_BACKWARD, SLIDING_FORWARD)
        wanted[penetrates] = np.where(sticks, STUCK, direction)[penetrates]
    return wanted
