"""Goes through the contact events of one load step.

While no pair changes its state, everything is linear in the loads. A margin of `rates.py` that is
falling lasts for this share of a load step, which is called its lead:

    lead = -margin / rate

So go along the path by the least lead, to where a pair lands, lifts, begins to slide or stops.
Change that pair's state, and go on at the new rates. There is no step size, and so no error from
one.

Here `change` is that of the load factors over the whole step, and `remaining` is the share of the
step that is still to go. `compiled.py` has Numba compile these very functions for a long path, so
they keep to the Python and the NumPy that it knows.

Following a piecewise linear problem from event to event is a common idea. This form of it, with its
rules for round-off and for loose bodies, is our own.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray, StateArray
from fem.contact.equations import DRAG, IMBALANCE, OPEN, SLIDING_BACKWARD, SLIDING_FORWARD, STUCK
from fem.contact.pivoting import NEW_SEARCH, after_try
from fem.contact.rates import ADVANCE, BACKWARD, BLOCKS, FORWARD, GAP, SLIP

# A margin is not broken by less than this share of the problem's size. When a load returns to an
# earlier reversal, many pairs sit exactly on the friction limit, and would flip on round-off.
_ROUND_OFF = 1e-11

_LAST_TOUCH = 10  # a normal force, in multiples of that round-off
_TRIES_WITHOUT_PROGRESS = 4
_MOST_STALLS = 50  # changes of state with no advance. A search may take two more for each pair

RatesOf = Callable[[bytes], tuple[FloatArray, bool]]  # as `Rates.of`


class Walk(NamedTuple):
    """The interface as it goes along a path. Its arrays change in place.

    Attributes:
        vector: That of `rates.py`.
        rate: The change of the vector over a whole step, in the present state.
        moving: A view of the vector without its ADVANCE block, which stays at zero.
        moving_rate: The same view of the rate.
        pace: For each margin, -1 / lead, which is never infinite.
        floor: The least that each entry of the vector is taken as.
        state: The state of each pair.
        friction: The coefficient of each pair, which is zero where it does not act.
        size: The largest displacement on the path.
        round_off: A margin that is no larger counts as zero.
    """

    vector: FloatArray
    rate: FloatArray
    moving: FloatArray
    moving_rate: FloatArray
    pace: FloatArray
    floor: FloatArray
    state: StateArray
    friction: FloatArray
    size: float
    round_off: float


def walk_from(vector: FloatArray, state: StateArray, friction: FloatArray, size: float) -> Walk:
    """Set out. A margin is taken as at least round-off, and what is not a margin as endless."""
    pairs = len(state)
    round_off = _ROUND_OFF * size or 1.0
    floor = np.full(len(vector), round_off)
    floor[SLIP * pairs : (SLIP + 1) * pairs] = np.inf
    floor[BLOCKS * pairs :] = np.inf
    rate, pace = np.zeros((2, len(vector)))
    moving = vector[pairs:]
    moving_rate = rate[pairs:]
    return Walk(
        vector, rate, moving, moving_rate, pace, floor, state.copy(), friction, size, round_off
    )


def through_events(walk: Walk, rates_of: RatesOf, change: FloatArray, remaining: float) -> float:
    """Go as far as the rates allow, and give the share of the step that then remains."""
    pairs = len(walk.state)
    stalls = 0  # changes of state since the loads last advanced
    search = NEW_SEARCH
    for _ in range(1000 + 200 * pairs):
        has_rate, may_be_loose = find_rate(walk, rates_of, change)
        if not has_rate:
            break

        if may_be_loose and _leans_on_drag(walk, 1.0) and _any_fades(walk):
            # Round-off would roll the body away on these pairs. Let it fly, if a load is left.
            stalls += 1
            if stalls > _MOST_STALLS or not _leans_on_drag(walk, remaining):
                break
            for pair in range(pairs):
                if _fades(walk, pair):
                    walk.state[pair] = OPEN
            continue

        first, fastest = first_to_run_out(walk)
        lead = -1 / fastest if fastest < 0 else math.inf
        arrives = lead > remaining - _ROUND_OFF

        if not arrives and walk.vector[first] <= walk.round_off:
            # Margins that are already zero would fall, so the state does not suit this step.
            entries = falling_from_zero(walk, remaining)
            search = after_try(search, len(entries))
            _mend_states(walk, entries, search.tries_without_progress > _TRIES_WITHOUT_PROGRESS)
            stalls += 1
            if stalls > _MOST_STALLS + 2 * pairs:
                break
            continue

        # Advance to the event, or to the end of the step.
        share = remaining if arrives else lead
        if may_be_loose and _leans_on_drag(walk, share):
            break
        advance(walk, share)
        if arrives:
            return 0.0
        remaining -= share
        _change_state(walk, first)
        stalls = 0  # any search for a state that suits has ended
        search = NEW_SEARCH
    return remaining


# These four take nearly all the time, and `compiled.py` writes each again as a loop.


def find_rate(walk: Walk, rates_of: RatesOf, change: FloatArray) -> tuple[bool, bool]:
    """Fill in the rate. Say whether there is one, and whether a body may be loose."""
    try:
        rates, may_be_loose = rates_of(walk.state.tobytes())
    except np.linalg.LinAlgError:
        return False, False
    change.dot(rates, walk.rate)
    return True, may_be_loose


def first_to_run_out(walk: Walk) -> tuple[int, float]:
    """Fill in the pace. Give the entry of the margin that runs out first, and its pace."""
    margins = np.maximum(walk.vector, walk.floor, out=walk.pace)
    pace = np.divide(walk.rate, margins, walk.pace)
    first = int(pace.argmin())
    return first, pace.item(first)


def advance(walk: Walk, share: float) -> None:
    """Go on at the rate, for a share of the step."""
    np.add(walk.moving, share * walk.moving_rate, walk.moving)


def falling_from_zero(walk: Walk, remaining: float) -> IntArray:
    """Give the entries of the margins that are zero, and would fall within the rest of the step."""
    would_fall = walk.pace < -1 / remaining
    return (would_fall & (walk.vector <= walk.round_off)).nonzero()[0]


def _mend_states(walk: Walk, entries: IntArray, only_first: bool) -> None:
    """Change the pairs that some margins belong to, or only the first of those pairs."""
    pairs = len(walk.state)
    all_in_advance_block = entries[-1] < pairs
    if all_in_advance_block and not only_first:
        for pair in entries:  # the usual case: a load reverses, and sliding stops
            walk.state[pair] = STUCK
        return
    # A pair changes once, however many of its margins are among the entries.
    entry_of_pair = np.full(pairs, -1)
    for entry in entries:
        entry_of_pair[entry % pairs] = entry
    for entry in entry_of_pair:
        if entry >= 0:
            _change_state(walk, int(entry))
            if only_first:
                break


def _change_state(walk: Walk, entry: int) -> None:
    """Move a pair to the state that lies beyond one of its margins."""
    block, pair = divmod(entry, len(walk.state))
    if block == ADVANCE:
        state = STUCK
    elif block == GAP:
        state = _state_on_landing(walk, pair)
    elif walk.state[pair] == STUCK:
        state = SLIDING_FORWARD if block == FORWARD else SLIDING_BACKWARD
    else:
        state = OPEN  # a sliding pair has used up one margin, and the other is 2 N
    walk.state[pair] = state


def _state_on_landing(walk: Walk, pair: int) -> int:
    """Guess that a pair sticks if it comes down within the cone of friction."""
    friction = walk.friction[pair]
    if friction == 0:
        return SLIDING_FORWARD
    pairs = len(walk.state)
    slipping = walk.rate[SLIP * pairs + pair]
    closing = -walk.rate[GAP * pairs + pair]
    if abs(slipping) <= friction * closing:
        return STUCK
    return SLIDING_BACKWARD if slipping < 0 else SLIDING_FORWARD


def _any_fades(walk: Walk) -> bool:
    for pair in range(len(walk.state)):  # noqa: SIM110, since Numba has no generators
        if _fades(walk, pair):
            return True
    return False


def _fades(walk: Walk, pair: int) -> bool:
    """Say whether a pair is losing the last of its contact. N is the mean of two margins."""
    backward = BACKWARD * len(walk.state) + pair
    forward = FORWARD * len(walk.state) + pair
    normal_force = (walk.vector[backward] + walk.vector[forward]) / 2
    barely_pressed = normal_force < _LAST_TOUCH * walk.round_off
    unloading = walk.rate[backward] + walk.rate[forward] < 0
    return walk.state[pair] != OPEN and barely_pressed and unloading


def _leans_on_drag(walk: Walk, share: float) -> bool:
    """Say whether only the drag holds a body back, over a share of the step."""
    furthest = 0.0
    for mode in range(BLOCKS * len(walk.state), len(walk.rate)):
        furthest = max(furthest, abs(share * walk.rate[mode]))
    return DRAG * furthest > IMBALANCE * walk.size
