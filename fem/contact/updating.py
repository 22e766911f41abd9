"""Solves the equations of one state from those of a nearby one, without starting again.

A state sets one condition for each unknown: two on each pair, and the equilibrium of each rigid
mode. An event changes only one or two of them. So a table is kept for a base state. It holds the
solution x under each load, and the response L to missing each condition by one unit.

For another state, let m(.) be the amounts by which a solution misses the conditions that have
changed, and keep only the rows of L for those conditions. Then

    new x = x - m(x) m(L)^-1 L

meets the new conditions, and still meets the others. The matrix m(L) is small, so on a fine mesh
this saves most of the work. It is the formula of Sherman, Morrison and Woodbury.

A state that is far from its base becomes a base itself. A cycle passes near the same states again
and again, so the last few bases are remembered, and the nearest is used.

Source: Hager (1989), "Updating the inverse of a matrix".
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray, StateArray
from fem.contact.equations import OPEN, SLIDING_BACKWARD, SLIDING_FORWARD, STUCK, ContactEquations

_MOST_CHANGED = 36  # conditions, before another base is taken
_BYTES_OF_BASES = 50e6  # though one is kept whatever its size
_MOST_BASES = 32
_ROWS_AT_ONCE = 256  # of the table, while a base is made

_STATES = 4  # of a pair. They index a table, in which SLIDING_BACKWARD, being -1, comes last
_NORMAL_FORM = np.full(_STATES, STUCK, dtype=np.int8)
_NORMAL_FORM[OPEN] = OPEN

# A response this large, in the scaled equations, means that a body is unheld or nearly so. Updating
# would lose too many digits.
_LARGEST_RESPONSE = 1e7


class _Base(NamedTuple):
    """A state, as its `_forms`, and its table.

    The table's rows are L and then x. Its columns are the unknowns and then the motions.
    """

    forms: StateArray
    table: FloatArray


class UpdatedSolver:
    """Gives what `ContactEquations.solve` gives for the loads, and the motions as well.

    Condition k asks that unknown k vanish, or else that motion k does. For a sliding pair, it is
    T + f N direction that must vanish. Only the conditions on the pairs ever change.
    """

    def __init__(self, equations: ContactEquations) -> None:
        self._equations = equations
        self._size = len(equations.matrix)
        self._bases: list[_Base] = []  # the one last used comes last
        self._load_rows = self._size + np.arange(equations.loading.shape[1])

        # For each form of each condition: the column that must vanish, once a share of N is added.
        conditions = np.arange(2 * equations.pairs)
        self._n_column = conditions % equations.pairs
        self._column = np.tile(conditions, (_STATES, 1))
        self._column[STUCK] += self._size
        self._share_of_n = np.zeros(self._column.shape)
        for direction in (SLIDING_BACKWARD, SLIDING_FORWARD):
            self._share_of_n[direction, equations.tangential] = direction * equations.friction

    def solve(self, state: StateArray) -> tuple[FloatArray, FloatArray] | None:
        """Give the unknowns and the motions, each (loads, unknowns), or None if that is unsafe."""
        if not self._bases:
            self._start_at(state)
        if not self._bases:
            return None

        forms = _forms(state)
        base = self._base_for(forms)
        (changed,) = (forms != base.forms).nonzero()
        count = len(changed)
        rows = base.table.take(np.concatenate([changed, self._load_rows]), axis=0)
        misses = self._misses(rows, forms, changed)
        inverse = np.linalg.inv(misses[:count])
        if np.abs(inverse).max(initial=0) > _LARGEST_RESPONSE:
            return None
        responses = rows[:count]
        solutions = rows[count:] - misses[count:].dot(inverse).dot(responses)

        if count > _MOST_CHANGED:
            self._add_base(base, forms, changed, inverse @ responses)
        return solutions[:, : self._size], solutions[:, self._size :]

    def _base_for(self, forms: StateArray) -> _Base:
        """Give the base last used, or the nearest if that one is too far from a state."""
        if np.count_nonzero(forms != self._bases[-1].forms) > _MOST_CHANGED:
            distances = [np.count_nonzero(forms != base.forms) for base in self._bases]
            self._bases.append(self._bases.pop(int(np.argmin(distances))))
        return self._bases[-1]

    def _start_at(self, state: StateArray) -> None:
        """Make the table for a first base, unless that state leaves a body unheld."""
        equations = self._equations
        forms = _forms(state)
        is_on_motion = np.ones(self._size, dtype=bool)
        is_on_motion[: len(forms)] = forms == STUCK
        (on_motion,) = np.nonzero(is_on_motion)
        (on_unknown,) = np.nonzero(~is_on_motion)

        # To miss a condition by one unit, offset its motion, or add a unit of its unknown.
        offsets = np.hstack([equations.matrix, equations.loading])
        offsets[:, on_motion] = 0
        offsets[on_motion, on_motion] = -1
        unknowns = equations.solve(state, offsets)
        del offsets  # on a fine mesh they are large
        unknowns[on_unknown, on_unknown] += 1
        if np.abs(unknowns[:, : self._size]).max() > _LARGEST_RESPONSE:
            return

        table = np.empty((unknowns.shape[1], 2 * self._size))
        table[:, : self._size] = unknowns.T
        motions = table[:, self._size :]
        np.matmul(unknowns.T, equations.matrix.T, out=motions)
        motions[self._load_rows] += equations.loading.T
        self._bases.append(_Base(forms, table))

    def _add_base(
        self, near: _Base, forms: StateArray, changed: IntArray, responses: FloatArray
    ) -> None:
        """Update a whole table, given the new state's responses for the changed conditions."""
        has_room = len(self._bases) + 1 <= min(_BYTES_OF_BASES / near.table.nbytes, _MOST_BASES)
        table = np.empty_like(near.table) if has_room else self._bases.pop(0).table
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            old = near.table[rows]
            np.subtract(old, self._misses(old, forms, changed) @ responses, out=table[rows])
        table[changed] = responses
        self._bases.append(_Base(forms, table))

    def _misses(self, rows: FloatArray, forms: StateArray, conditions: IntArray) -> FloatArray:
        """Give how far rows of the table miss some conditions, with shape (rows, conditions)."""
        which = forms[conditions].astype(np.intp), conditions
        normal_forces = rows.take(self._n_column[conditions], axis=1)
        return rows.take(self._column[which], axis=1) + self._share_of_n[which] * normal_forces


def _forms(state: StateArray) -> StateArray:
    """Name the form of each pair's normal condition, and then its tangential one, by a state.

    The normal condition of every closed pair is that of a stuck one.
    """
    return np.concatenate([_NORMAL_FORM.take(state), state])
