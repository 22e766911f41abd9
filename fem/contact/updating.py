"""Solves the equations of one state from those of a nearby one, without starting again.

A state sets two conditions on each pair, and an event changes one or two of them. So keep, for a
base state, how the unknowns and motions respond to missing each of its conditions by one unit. For
another state, miss the changed conditions by just the amounts that meet the new ones. That is a
small system (the Sherman-Morrison-Woodbury formula), and on a fine mesh it saves most of the work.
"""

import numpy as np

from fem.arrays import FloatArray, IntArray, StateArray
from fem.contact.equations import OPEN, STUCK, ContactEquations

_MOST_CHANGED = 48  # conditions, before the base is moved to the state at hand

# A response this large, in the scaled equations, means that a body is unheld or nearly so. Updating
# would lose too many digits.
_LARGEST_RESPONSE = 1e7


class UpdatedSolver:
    """Gives what `ContactEquations.solve` gives for the loads, and the motions as well."""

    def __init__(self, equations: ContactEquations) -> None:
        self._equations, self._size = equations, len(equations.matrix)
        self._base: StateArray | None = None
        # A row for each condition and then each load. The columns are unknowns, then motions.
        self._table = np.zeros((0, 2 * self._size))

    def solve(self, state: StateArray) -> tuple[FloatArray, FloatArray] | None:
        """Unknowns and motions, each of shape (loads, unknowns). None if updating is unsafe."""
        if self._base is None and not self._start_at(state):
            return None
        assert self._base is not None
        size, table = self._size, self._table
        changed = self._changed(self._base, state)
        levers = table[changed]
        inverse = np.linalg.inv(self._misses(levers, state, changed))
        if np.abs(inverse).max(initial=0) > _LARGEST_RESPONSE:
            return None
        found = table[size:] - self._misses(table[size:], state, changed) @ inverse @ levers
        if len(changed) > _MOST_CHANGED:
            levers = inverse @ levers
            for rows in np.array_split(table, len(table) // 256 + 1):
                rows -= self._misses(rows, state, changed) @ levers
            table[changed], self._base = levers, state
        unknowns, motions = np.split(found, 2, axis=1)
        return unknowns, motions

    def _start_at(self, state: StateArray) -> bool:
        matrix, loading = self._equations.matrix, self._equations.loading
        every = np.arange(self._size)
        conditions = self._misses(np.hstack([np.eye(self._size), matrix.T]), state, every)
        unknowns = np.linalg.inv(conditions)
        if np.abs(unknowns).max() > _LARGEST_RESPONSE:
            return False
        responses = np.hstack([unknowns, unknowns @ matrix.T])
        loads_alone = np.hstack([0 * loading.T, loading.T])
        loads = loads_alone - self._misses(loads_alone, state, every) @ responses
        self._base, self._table = state, np.vstack([responses, loads])
        return True

    @staticmethod
    def _changed(base: StateArray, state: StateArray) -> IntArray:
        return np.flatnonzero(np.concatenate([(base == OPEN) != (state == OPEN), base != state]))

    def _misses(self, rows: FloatArray, state: StateArray, conditions: IntArray) -> FloatArray:
        """By how much each row of unknowns and motions misses some of a state's conditions."""
        pairs, modes = self._equations.pairs, self._size - 2 * self._equations.pairs
        on_motion = np.concatenate([state != OPEN, state == STUCK, np.ones(modes, dtype=bool)])
        drag = self._equations.friction * state * (state & 1)
        from_normal = np.concatenate([0 * drag, drag, np.zeros(modes)])[conditions]
        own = rows[:, conditions + self._size * on_motion[conditions]]
        return own + from_normal * rows[:, conditions % pairs]
