"""Works back from the kept unknowns to the others, only as far as they are asked for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray


class Elimination(NamedTuple):
    """The unknowns that one part enclosed are `following @ [outer unknowns, pattern amounts]`."""

    inner: IntArray
    outer: IntArray
    following: FloatArray


class Eliminations:
    """The eliminations in the order they were made, with the unknowns renumbered to match.

    Attributes:
        row_of: The row of each unknown. The patterns' amounts come after the last.
    """

    def __init__(self, made: Sequence[Elimination], kept: IntArray, unknowns: int) -> None:
        order = np.concatenate([*(each.inner for each in made), kept, [unknowns - 1]])
        self.row_of = np.full(unknowns, len(order) - 1)  # an unused one is zero, like the ground
        self.row_of[order] = np.arange(len(order))
        self.starts = np.cumsum([0, *(len(each.inner) for each in made)])
        self.part_of = np.repeat(np.arange(len(made) + 1), np.diff([*self.starts, len(order)]))
        amounts = len(order) + np.arange(made[0].following.shape[1] - len(made[0].outer))
        self.sources = [np.concatenate([self.row_of[each.outer], amounts]) for each in made]
        self.following = [each.following for each in made]


class Response:
    """The unknowns under several loads at once, one column each."""

    def __init__(self, eliminations: Eliminations, kept: FloatArray, amounts: FloatArray) -> None:
        self._eliminations, first = eliminations, eliminations.starts[-1]
        given = np.vstack([kept, np.zeros((1, kept.shape[1])), amounts])
        self._values = np.empty((first + len(given), given.shape[1]))
        self._values[first:] = given
        self._known = np.arange(len(eliminations.starts)) == len(eliminations.following)

    def of(self, unknowns: IntArray) -> FloatArray:
        """The values of any array of unknowns, with a last axis of columns."""
        rows = self._eliminations.row_of[unknowns]
        self._work_out(rows.ravel())
        return self._values[rows]

    def _work_out(self, rows: IntArray) -> None:
        steps = self._eliminations
        parts = steps.part_of[rows[rows < len(steps.part_of)]]
        for part in sorted(set(parts[~self._known[parts]].tolist()), reverse=True):
            if not self._known[part]:
                self._work_out(steps.sources[part])
                inner = self._values[steps.starts[part] : steps.starts[part + 1]]
                np.matmul(steps.following[part], self._values[steps.sources[part]], out=inner)
                self._known[part] = True
