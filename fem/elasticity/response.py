"""Works back from the kept unknowns to the others, only as far as they are asked for.

Each elimination in `substructures.py` left a rule that gives its inner unknowns from its outer
ones. Those were either kept or eliminated later, so the rules are applied in reverse order.

Forces that were not known at the elimination, such as those of a plastic strain, first go through
the same rules in their own order. That carries them to the kept unknowns.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray


class Elimination(NamedTuple):
    """The rule for the unknowns that one part enclosed.

        values of inner = following @ [values of outer, amounts of the patterns of force]

    So `following` has shape (inner, outer + patterns). `flexibility` is K_ii^-1, which is kept only
    if other forces are to come.
    """

    inner: IntArray
    outer: IntArray
    following: FloatArray
    flexibility: FloatArray | None


class CarriedForces(NamedTuple):
    """Some forces on the unknowns, with one column for each load.

    Attributes:
        on_kept: The forces on the kept unknowns that move those in the same way.
        within: For each part that they act in, the values of its inner unknowns while its outer
            ones are held.
    """

    on_kept: FloatArray
    within: Mapping[int, FloatArray]


class Eliminations:
    """The eliminations in the order they were made, with the unknowns given rows to match.

    The rows hold the inner unknowns of each part in turn. Then come the rows that are given: the
    kept unknowns, the ground, and the amounts of the patterns.

    Attributes:
        row_of: The row of each unknown.
        starts: The first row of each part, and then the first row that is given.
        part_of: The part of each row. The given rows count as one more part, the last.
        sources: For each part, the rows that its rule reads.
        following: For each part, the matrix of its rule.
    """

    def __init__(
        self, made: Sequence[Elimination], kept: IntArray, ground: int, patterns: int
    ) -> None:
        in_order = np.concatenate([*(each.inner for each in made), kept, [ground]])
        ground_row = len(in_order) - 1
        amount_rows = len(in_order) + np.arange(patterns)
        self.row_of = np.full(ground + 1, ground_row)  # an unused unknown is zero, like the ground
        self.row_of[in_order] = np.arange(len(in_order))

        sizes = [len(each.inner) for each in made]
        given = len(kept) + 1 + patterns
        self.starts = np.cumsum([0, *sizes])
        self.part_of = np.repeat(np.arange(len(made) + 1), [*sizes, given])
        self.sources = [np.concatenate([self.row_of[each.outer], amount_rows]) for each in made]
        self.following = [each.following for each in made]
        self._flexibility = [each.flexibility for each in made]
        self._kept_rows = slice(ground_row - len(kept), ground_row)

    def parts_behind(self, unknowns: IntArray) -> list[int]:
        """List in order the parts that hold these unknowns, and all the parts that those read."""
        is_wanted = np.zeros(len(self.starts), dtype=bool)
        is_wanted[self.part_of[self.row_of[unknowns]]] = True
        for part, sources in enumerate(self.sources):
            if is_wanted[part]:
                is_wanted[self.part_of[sources]] = True
        return np.flatnonzero(is_wanted[:-1]).tolist()

    def carried(
        self, unknowns: IntArray, forces: FloatArray, parts: Sequence[int]
    ) -> CarriedForces:
        """Carry forces, with a last axis of columns, through the `parts_behind` their unknowns."""
        on_rows = np.zeros((len(self.part_of), forces.shape[-1]))
        np.add.at(on_rows, self.row_of[unknowns], forces)
        within = {}
        for part in parts:
            flexibility = self._flexibility[part]
            assert flexibility is not None
            on_inner = on_rows[self.starts[part] : self.starts[part + 1]]
            within[part] = flexibility.dot(on_inner)
            sources = self.sources[part]  # what reaches the rows of the amounts is never read
            on_rows[sources] = on_rows.take(sources, axis=0) + self.following[part].T.dot(on_inner)
        return CarriedForces(on_rows[self._kept_rows].copy(), within)


class Response:
    """The values of the unknowns under several loads at once, with one column for each load.

    Args:
        kept: The values of the kept unknowns, with shape (kept, columns).
        amounts: The amounts of the patterns of force, with shape (patterns, columns).
        within: That of any `CarriedForces`.
    """

    def __init__(
        self,
        eliminations: Eliminations,
        kept: FloatArray,
        amounts: FloatArray,
        within: Mapping[int, FloatArray],
    ) -> None:
        self._within = within
        self._eliminations = eliminations
        columns = kept.shape[1]
        ground = np.zeros((1, columns))
        given = np.vstack([kept, ground, amounts])

        # Few rows may ever be needed, so they are stored in the order that they become known.
        self._values = np.empty((len(eliminations.part_of), columns))
        self._values[: len(given)] = given
        self._stored = len(given)
        self._place_of = np.empty(len(eliminations.part_of), dtype=np.intp)  # of each known row
        self._place_of[eliminations.starts[-1] :] = np.arange(len(given))
        self._part_is_known = np.zeros(len(eliminations.starts), dtype=bool)
        self._part_is_known[-1] = True

    def of(self, unknowns: IntArray) -> FloatArray:
        """Give the values of any array of unknowns, with a new last axis of columns."""
        rows = self._eliminations.row_of[unknowns]
        self._work_out(rows.ravel())
        return self._values.take(self._place_of[rows], axis=0)

    def fill(self, parts: Sequence[int]) -> None:
        """Work out the `parts_behind` some unknowns at once, which spares the search for them."""
        for part in reversed(parts):
            self._apply_rule(part)

    def _work_out(self, rows: IntArray) -> None:
        """Fill in the parts that these rows are in, each after the parts that its rule reads."""
        eliminations = self._eliminations
        parts = eliminations.part_of[rows]
        missing = set(parts[~self._part_is_known[parts]].tolist())
        for part in sorted(missing, reverse=True):
            if not self._part_is_known[part]:
                self._work_out(eliminations.sources[part])
                self._apply_rule(part)

    def _apply_rule(self, part: int) -> None:
        eliminations = self._eliminations
        following = eliminations.following[part]
        first = self._stored
        self._stored += len(following)
        own_rows = slice(eliminations.starts[part], eliminations.starts[part + 1])
        self._place_of[own_rows] = np.arange(first, self._stored)

        inner = self._values[first : self._stored]
        sources = self._values.take(self._place_of[eliminations.sources[part]], axis=0)
        np.matmul(following, sources, out=inner)
        if part in self._within:
            inner += self._within[part]
        self._part_is_known[part] = True
