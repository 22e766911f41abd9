"""Follows a load path exactly, from one contact event to the next.

While no pair changes its state, everything is linear in the loads. So go along the path until the
first margin runs out: a pair lands, lifts, begins to slide or stops. Change that pair's state, and
go on at the new rates. There is no step size, and so no error from one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray, StateArray
from fem.contact.active_set import finite_step
from fem.contact.equations import DRAG, IMBALANCE, OPEN, STUCK, ContactState
from fem.contact.rates import ADVANCE, BACKWARD, BLOCKS, FORWARD, GAP, SLIP, Rates
from fem.errors import UnheldError

# A margin is not broken by less than this share of the problem's size. When a load returns to an
# earlier reversal, many pairs sit exactly on the friction limit, and would flip on round-off.
_ROUND_OFF = 1e-11

_LAST_TOUCH = 10  # a normal force, in multiples of that round-off
_TRIES_WITHOUT_PROGRESS = 4
_JUMPS = (1e-3, 1e-4, 1e-2, 1e-1, 1.0)  # as shares of a step, in the order they are tried


@dataclass(frozen=True, eq=False)
class Path:
    """The fields of `ContactState` at each step of a path, with the last state whole.

    Attributes:
        coordinates: The unknowns, and then the load factors.
    """

    coordinates: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    last: ContactState


def follow(
    rates: Rates, start: ContactState, factors: FloatArray, after_step: Callable[[int], None]
) -> Path:
    """Go from `start` through every row of load factors, in straight lines."""
    pairs, width = rates.equations.pairs, rates.length - rates.equations.pairs
    largest = np.abs(rates.equations.loading) @ np.abs(factors).max(axis=0)
    overlap = -start.gap.min(initial=0)
    walker = _Walker(rates, start, max(start.size, largest.max(initial=0), overlap))
    if overlap and not start.size:
        walker.jump(start.factors, 0 * start.factors, 1.0)  # a press fit, before any load
    rows, codes = np.empty((len(factors), width + factors.shape[1])), bytearray()
    rows[:, width:] = factors
    changes = np.diff(factors, axis=0, prepend=start.factors[None])
    for step, moves in enumerate(np.count_nonzero(changes, axis=1).tolist()):
        if moves:
            walker.go(factors[step], changes[step])
        rows[step, :width] = walker.vector[pairs:]
        codes += walker.code
        after_step(step)

    state = np.frombuffer(codes, np.int8).reshape(len(factors), pairs)
    slip, gap, coordinates = np.split(rows, [pairs, 2 * pairs], axis=1)
    rates.to_forces(coordinates)
    is_open = state == OPEN
    gap *= is_open
    for forces in np.split(coordinates[:, : 2 * pairs], 2, axis=1):
        forces[is_open] = 0
    return Path(coordinates, gap, slip, state, walker.state(factors[-1]))


class _Walker:
    """The interface as it goes along a path. See `rates.py` for the blocks of its vector."""

    def __init__(self, rates: Rates, start: ContactState, size: float) -> None:
        self._rates, self._size, self._pairs = rates, size, rates.equations.pairs
        self.vector, self.code = rates.vector(start), bytearray(start.state.tobytes())
        self._state = np.frombuffer(self.code, np.int8)  # the same memory
        self._rough, self._worn = rates.equations.rough.tolist(), start.worn

        # A margin is taken as at least round-off, and what is not a margin as endless.
        self._least = _ROUND_OFF * size or 1.0
        self._floor = np.full(len(self.vector), self._least)
        self._floor[SLIP * self._pairs : GAP * self._pairs] = np.inf
        self._floor[BLOCKS * self._pairs :] = np.inf

    def state(self, factors: FloatArray) -> ContactState:
        """Where it is now, which is at these load factors."""
        return self._rates.state(self.vector, factors, bytes(self.code), self._size, self._worn)

    def go(self, target: FloatArray, change: FloatArray) -> None:
        """Take one step, which changes the load factors by `change` to reach `target`."""
        remaining = 1.0 if len(self.vector) else 0.0
        while remaining:
            remaining = self._through_events(change, remaining)
            if remaining:
                remaining = self.jump(target, change, remaining)

    def jump(self, target: FloatArray, change: FloatArray, remaining: float) -> float:
        """Take a short finite step, and give the share of the step that then remains.

        The rates have no answer while a body is not yet held, or where high friction makes the
        contact snap to another state.
        """
        before = self.state(target - remaining * change)
        failures = []
        for share in _JUMPS:
            left = max(remaining - share, 0.0)
            try:
                after = finite_step(self._rates.equations, before, target - left * change)
            except UnheldError as failure:
                failures.append(failure)
            else:
                self.vector[:], self._state[:] = self._rates.vector(after), after.state
                return left
        raise max(failures, key=lambda failure: len(failure.drift))

    def _through_events(self, change: FloatArray, remaining: float) -> float:
        """Go as far as the rates lead, and give the share of the step that then remains."""
        vector, pairs, least = self.vector, self._pairs, self._least
        moving, rates_of = vector[pairs:], self._rates.of
        stalls, fewest, tries = 0, len(vector), 0
        for _ in range(1000 + 200 * pairs):
            try:
                rates, may_be_loose = rates_of(bytes(self.code))
            except np.linalg.LinAlgError:
                break
            rate = change.dot(rates)
            if may_be_loose and (fading := self._fading(rate)).any():
                # Round-off would roll the body away on these pairs. Let it fly, if a load is left.
                if (stalls := stalls + 1) > 50 or not self._leans_on_drag(remaining * rate):
                    break
                self._state[fading] = OPEN
                continue
            margins = np.maximum(vector, self._floor)
            urgency = rate / margins  # minus one over the share of the step that each lasts
            first = int(urgency.argmin())
            reach = -1 / soonest if (soonest := urgency.item(first)) < 0 else np.inf
            arrives = reach > remaining - _ROUND_OFF

            if arrives or margins.item(first) > least:
                reach = remaining if arrives else reach
                if may_be_loose and self._leans_on_drag(reach * rate):
                    break
                moving += reach * rate[pairs:]
                if arrives:
                    return 0.0
                remaining, stalls, fewest, tries = remaining - reach, 0, len(vector), 0
                self._change_state(first, rate)
                continue

            # Margins that are already zero would fall. Changing all their pairs at once is fast but
            # can go round in circles, so change only the first while no progress is made.
            (wrong,) = ((urgency < -1 / remaining) & (margins <= least)).nonzero()
            fewest, tries = (len(wrong), 0) if len(wrong) < fewest else (fewest, tries + 1)
            self._change_states(wrong, rate, only_first=tries > _TRIES_WITHOUT_PROGRESS)
            if (stalls := stalls + 1) > 50 + 2 * pairs:
                break
        return remaining

    def _change_states(self, entries: IntArray, rate: FloatArray, *, only_first: bool) -> None:
        """Change each pair once, however many of its margins are among the rising entries."""
        if entries[-1] < self._pairs and not only_first:
            self._state[entries] = STUCK  # the usual case: a load reverses, and sliding stops
            return
        by_pair = {entry % self._pairs: entry for entry in entries.tolist()}
        for pair in [min(by_pair)] if only_first else by_pair:
            self._change_state(by_pair[pair], rate)

    def _change_state(self, entry: int, rate: FloatArray) -> None:
        """Move a pair to the state that lies beyond one of its margins."""
        block, pair = divmod(entry, self._pairs)
        if block == ADVANCE:
            state = STUCK
        elif block == GAP:
            sliding = rate.item(SLIP * self._pairs + pair)
            holds = -self._rates.equations.friction.item(pair) * rate.item(entry)
            state = STUCK if abs(sliding) <= holds else -1 if sliding < 0 else 1
            state = state if self._rough[pair] else 1
        elif self.code[pair] == STUCK:
            state = 1 if block == FORWARD else -1
        else:
            state = OPEN  # a sliding pair has used up one margin, and the other is 2 N
        self._state[pair] = state

    def _fading(self, rate: FloatArray) -> BoolArray:
        """The pairs at which a loose body is losing the last of its contact."""
        forces = slice(BACKWARD * self._pairs, BLOCKS * self._pairs)
        normal, rising = (each[forces].reshape(2, -1).mean(axis=0) for each in (self.vector, rate))
        fading = (self._state != OPEN) & (normal < _LAST_TOUCH * self._least) & (rising < 0)
        return fading & self._leans_on_drag(rate)

    def _leans_on_drag(self, motion: FloatArray) -> bool:
        dragged = DRAG * np.abs(motion[BLOCKS * self._pairs :]).max(initial=0)
        return bool(dragged > IMBALANCE * self._size)
