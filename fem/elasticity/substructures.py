"""Solves the linear bodies by substructuring, which is also called nested dissection.

Each part that `dissection.py` makes encloses some inner unknowns (i). They are eliminated, and
leave a stiffness and forces on the outer unknowns (o) alone:

    u_i = K_ii^-1 (f_i - K_io u_o)
    K_oo <- K_oo - K_oi K_ii^-1 K_io
    f_o  <- f_o  - K_oi K_ii^-1 f_i

That is done once for each kind of part. Every matrix is small and dense. The last of each body
holds only the unknowns that were to be kept.

Source: George (1973), "Nested dissection of a regular finite element mesh".
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.assembly import CellStiffness
from fem.elasticity.dissection import Dissection, Kind, Part
from fem.elasticity.response import CarriedForces, Elimination, Eliminations, Response
from fem.model import Model

_PARTS_AT_ONCE = 20  # whose cells' stiffness is worked out together, which bounds its memory
_ROWS_AT_ONCE = 128  # of a part's matrix that are added to a larger one, likewise


class _Reduced(NamedTuple):
    """A part's stiffness among its outer unknowns, and the patterns of force that it puts there."""

    stiffness: FloatArray
    forces: FloatArray


class Substructures:
    """The bodies' response to forces on a few kept unknowns, and to a few patterns of forces.

    Args:
        unknown_of: The unknown of each degree of freedom. The last unknown is the ground.
        springs: The stiffness between each unknown and the ground.
        patterns: Forces on the unknowns, with shape (unknowns + 1, patterns).
        kept: The unknowns that are not eliminated, in rising order.
        cell_stiffness: Works out the matrices of some cells.

    Attributes:
        compliances: For each separate body, the places of its unknowns among the kept ones, and
            their values under a unit force on each.
        eliminations: The rules that lead back to the others.
    """

    def __init__(
        self,
        model: Model,
        unknown_of: IntArray,
        springs: FloatArray,
        patterns: FloatArray,
        kept: IntArray,
        cell_stiffness: CellStiffness,
    ) -> None:
        ground = len(springs) - 1
        dissection = Dissection(model, unknown_of, kept, np.column_stack([springs, patterns]))
        parts, kinds, wholes = dissection.parts, dissection.kinds, dissection.wholes
        del dissection  # its tables are large

        reducer = _Reducer(kinds, wholes, springs, patterns, model.is_inelastic)
        of_cells = _stiffness_of_cells(model, kinds, cell_stiffness)
        for number, kind in enumerate(kinds):
            reducer.reduce(number, None if kind.pieces else next(of_cells))

        self.compliances: list[tuple[IntArray, FloatArray]] = []
        self._patterns_on_kept = patterns[kept]
        for whole in wholes:
            stiffness, forces = reducer.use(whole.kind)
            unknowns = whole.outer[whole.outer != ground]  # the ground comes last
            count = len(unknowns)
            places = np.searchsorted(kept, unknowns)
            stiffness = stiffness[:count, :count] + np.diag(springs[unknowns])
            self.compliances.append((places, np.asarray(np.linalg.inv(stiffness), float)))
            self._patterns_on_kept[places] += forces[:count]

        made = [
            Elimination(inner, outer, reducer.following[kind], reducer.flexibility.get(kind))
            for kind, inner, outer in parts
        ]
        self.eliminations = Eliminations(made, kept, ground, patterns.shape[1])

    def under(self, forces: FloatArray) -> FloatArray:
        """Give the values of the kept unknowns under forces on them, each (kept, columns)."""
        values = np.empty_like(forces)
        for places, compliance in self.compliances:
            values[places] = compliance @ forces[places]
        return values

    def response(
        self, forces: FloatArray, amounts: FloatArray, others: CarriedForces | None = None
    ) -> Response:
        """Solve for forces (kept, columns), amounts (patterns, columns) and any other forces."""
        on_kept = forces + self._patterns_on_kept @ amounts
        if others:
            on_kept += others.on_kept
        within = others.within if others else {}
        return Response(self.eliminations, self.under(on_kept), amounts, within)


class _Reducer:
    """Reduces each kind of part to its outer unknowns, after the kinds that it is made of.

    Attributes:
        following: For each kind, the matrix of its `Elimination`.
        flexibility: Its K_ii^-1, if the bodies take other forces than the patterns.
    """

    def __init__(
        self,
        kinds: Sequence[Kind],
        wholes: Sequence[Part],
        springs: FloatArray,
        patterns: FloatArray,
        takes_other_forces: bool,
    ) -> None:
        self._kinds = kinds
        self._springs = springs
        self._patterns = patterns
        self._takes_other_forces = takes_other_forces
        self._reduced: dict[int, _Reduced] = {}
        self._uses = Counter(piece for kind in kinds for piece in kind.pieces)
        self._uses.update(whole.kind for whole in wholes)
        self.following: dict[int, FloatArray] = {}
        self.flexibility: dict[int, FloatArray] = {}

    def use(self, number: int) -> _Reduced:
        """Give what is left of a kind of part, and forget it after its last use."""
        self._uses[number] -= 1
        return self._reduced[number] if self._uses[number] else self._reduced.pop(number)

    def reduce(self, number: int, of_cells: FloatArray | None) -> None:
        """Apply the three equations at the top of this file, given the matrices of any cells."""
        kind = self._kinds[number]
        if of_cells is None:
            matrix, forces = _joined(kind, [self.use(piece) for piece in kind.pieces])
        else:
            matrix = _assembled(kind, of_cells)
            forces = np.zeros((len(matrix), self._patterns.shape[1]))

        inner = kind.example.inner
        count = len(inner)
        k_ii = matrix[:count, :count]
        k_io = matrix[:count, count:]
        k_oo = matrix[count:, count:]
        diagonal = np.arange(count)
        k_ii[diagonal, diagonal] += self._springs[inner]
        f_i = forces[:count] + self._patterns.take(inner, axis=0)
        f_o = forces[count:]

        # The columns are for a unit value of each outer unknown, and then for each pattern.
        following = np.linalg.solve(k_ii, np.concatenate([-k_io, f_i], axis=1))
        self.following[number] = following
        if self._takes_other_forces:
            self.flexibility[number] = np.asarray(np.linalg.inv(k_ii), float)
        stiffness = k_io.T @ following[:, : len(k_oo)]
        stiffness += k_oo
        self._reduced[number] = _Reduced(stiffness, f_o - k_io.T @ following[:, len(k_oo) :])


def _stiffness_of_cells(
    model: Model, kinds: Sequence[Kind], cell_stiffness: CellStiffness
) -> Iterator[FloatArray]:
    """Give the matrices of the cells of each kind that is made of cells, in turn."""
    smallest = [kind for kind in kinds if not kind.pieces]
    for body, in_body in groupby(smallest, key=lambda kind: kind.body):
        material = model.bodies[body].material
        cells = [kind.cells for kind in in_body]
        for first in range(0, len(cells), _PARTS_AT_ONCE):
            batch = cells[first : first + _PARTS_AT_ONCE]
            stiffness = cell_stiffness(model.mesh.points, np.concatenate(batch), material)
            yield from np.split(stiffness, np.cumsum([len(each) for each in batch[:-1]]))


def _assembled(kind: Kind, stiffness: FloatArray) -> FloatArray:
    """Add up the matrices of a few cells."""
    size = len(kind.example.inner) + len(kind.example.outer)
    rows = kind.rows.reshape(len(stiffness), -1)
    entries = size * rows[:, :, None] + rows[:, None, :]  # in the flattened matrix
    matrix = np.zeros(size**2)
    np.add.at(matrix, entries.ravel(), stiffness.ravel())
    return matrix.reshape(size, size)


def _joined(kind: Kind, pieces: Sequence[_Reduced]) -> tuple[FloatArray, FloatArray]:
    """Add up the matrices of some parts, and their forces."""
    size = len(kind.example.inner) + len(kind.example.outer)
    matrix = np.zeros(size**2)
    forces = np.zeros((size, pieces[0].forces.shape[1]))
    first = 0
    for piece in pieces:
        rows = kind.rows[first : first + len(piece.stiffness)]
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = slice(start, start + _ROWS_AT_ONCE)
            entries = size * rows[some, None] + rows  # in the flattened matrix
            np.add.at(matrix, entries.ravel(), piece.stiffness[some].ravel())
        forces[rows] += piece.forces
        first += len(rows)
    return matrix.reshape(size, size), forces
