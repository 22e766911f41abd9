"""Follows a load path in steps that are small enough for friction's memory.

A step is exact, however long, if no pair stops sliding or lands during it. A pair that does is
locked where it was when the step began, which is too early. Such steps are taken again in halves
until the contact forces stop changing.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.active_set import OPEN, STUCK, ActiveSet, ContactState
from fem.errors import SolveError

_MOST_PIECES = 2048
_MOST_CUTS = 8


@dataclass(frozen=True, eq=False)
class Path:
    """The fields of `ContactState` at each step of a path, with the last state whole."""

    factors: FloatArray
    unknowns: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    last: ContactState


class Stepper:
    """Follows one list of load factors, as often as asked.

    It remembers how finely it split each step and never coarsens one, so that repeated cycles
    come to use the same steps and can settle.
    """

    def __init__(self, contact: ActiveSet, factors: FloatArray, tolerance: float) -> None:
        self._contact, self._factors, self._tolerance = contact, factors, tolerance
        self._pieces = np.ones(len(factors), dtype=int)
        self._guesses: StateArray | None = None
        self._force_scale = 0.0

    def follow(self, start: ContactState, after_step: Callable[[int], None]) -> Path:
        """Go from `start` through every row of load factors."""
        steps, pairs = len(self._factors), self._contact.pairs
        unknowns = np.empty((steps, len(start.unknowns)))
        gap, slip = np.empty((2, steps, pairs))
        state = np.empty((steps, pairs), dtype=np.int8)
        now = start
        for step in range(steps):
            now = self._accurate_step(now, step)
            unknowns[step], gap[step], slip[step] = now.unknowns, now.gap, now.slip
            state[step] = now.state
            after_step(step)
        self._guesses = state
        return Path(self._factors, unknowns, gap, slip, state, now)

    def difference(self, one: FloatArray, other: FloatArray) -> float:
        """L2 distance between the contact forces of two states, relative to the largest met."""
        forces = slice(2 * self._contact.pairs)
        return float(np.linalg.norm(one[forces] - other[forces])) / (self._force_scale or 1.0)

    def _accurate_step(self, before: ContactState, step: int) -> ContactState:
        if before.size and np.array_equal(before.factors, self._factors[step]):
            return before
        guess = None if self._guesses is None else self._guesses[step]
        pieces = int(self._pieces[step])
        result, locked = self._split_step(before, step, pieces, guess)
        pressing = float(np.linalg.norm(result.unknowns[: self._contact.pairs]))
        self._force_scale = max(self._force_scale, pressing)
        while locked and self._tolerance < np.inf and pieces < _MOST_PIECES:
            self._pieces[step] = pieces
            pieces *= 2
            coarse, (result, _) = result, self._split_step(before, step, pieces, result.state)
            locked = self.difference(result.unknowns, coarse.unknowns) > self._tolerance
        return result

    def _split_step(
        self, before: ContactState, step: int, pieces: int, guess: StateArray | None
    ) -> tuple[ContactState, bool]:
        """Take a step in equal pieces, and say whether any pair locked on the way."""
        target, now, locked = self._factors[step], before, False
        for piece in range(pieces - 1, -1, -1):
            factors = target - (target - before.factors) * piece / pieces
            after = self._step_or_cut(now, factors, None if piece else guess, _MOST_CUTS)
            changed = (after.state != now.state) & (after.state != OPEN) & (now.state != STUCK)
            now, locked = after, locked or bool(changed.any())
        return now, locked

    def _step_or_cut(
        self, before: ContactState, factors: FloatArray, guess: StateArray | None, cuts: int
    ) -> ContactState:
        after = self._contact.step(before, factors, guess)
        if after is not None:
            return after
        if cuts == 0:
            reached = ", ".join(f"{factor:.6g}" for factor in before.factors)
            raise SolveError(
                f"The contact found no equilibrium beyond the load factors ({reached}), even with "
                f"the step cut {2**_MOST_CUTS} times shorter. Check that friction or a support "
                "holds every body against its loads."
            )
        halfway = self._step_or_cut(before, (before.factors + factors) / 2, None, cuts - 1)
        return self._step_or_cut(halfway, factors, None, cuts - 1)
