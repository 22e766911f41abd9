"""Cuts the bodies into the nested parts that `substructures.py` eliminates, and finds equal ones.

A body is halved again and again, down to a few cells. Then the parts are joined back in pairs. Each
part encloses some inner unknowns, which no other part shares. The rest of its unknowns are outer.

Two parts are of one kind if they are made of equal pieces, joined in the same way, and carry the
same springs and forces. They then have the same matrices, wherever they lie. Along a contact, where
the cells repeat, most parts are of a few kinds.

Source: George (1973), "Nested dissection of a regular finite element mesh".
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.arrays import FloatArray, IntArray
from fem.elasticity.assembly import cell_freedoms
from fem.model import Model

_CELLS_IN_SMALLEST_PART = 16
_ROUND_OFF = 1e-14  # of the largest coordinate. Cells that differ by more are not equal


class Part(NamedTuple):
    """Some cells that lie together: the number of their kind, and their unknowns."""

    kind: int
    inner: IntArray
    outer: IntArray


class Kind(NamedTuple):
    """How to make the matrix of a part. Its rows are the inner unknowns, and then the outer.

    Attributes:
        example: The first part of this kind.
        body: The number of the body that it lies in.
        cells: Its cells, if it is one of the smallest parts, and otherwise none.
        pieces: The kinds of the parts that it joins, if it is not.
        rows: The row of each unknown of each cell in turn, or of each piece's outer unknowns.
    """

    example: Part
    body: int
    cells: IntArray
    pieces: tuple[int, ...]
    rows: IntArray


class _Body(NamedTuple):
    """A body's cells, in such an order that each part is a run (start, stop) of them.

    Attributes:
        unknowns: Those of each cell.
        shapes: The places of each cell's nodes from its first, in whole steps of round-off.
        middle_of: Where each run is halved, unless it is one of the smallest parts.
    """

    number: int
    cells: IntArray
    unknowns: IntArray
    shapes: NDArray[np.int64]
    middle_of: dict[tuple[int, int], int]


class Dissection:
    """The parts of a model's bodies.

    Args:
        unknown_of: The unknown of each degree of freedom. The last unknown is the ground.
        kept: The unknowns that no part may enclose.
        attached: The springs and forces on each unknown, with shape (unknowns + 1, any number).

    Attributes:
        parts: Every part, each after those that it joins.
        kinds: Every kind, in the same order.
        wholes: The largest parts. Each is a body, or several bodies that share unknowns.
    """

    def __init__(
        self, model: Model, unknown_of: IntArray, kept: IntArray, attached: FloatArray
    ) -> None:
        self.parts: list[Part] = []
        self.kinds: list[Kind] = []
        self._kind_of: dict[Hashable, int] = {}
        self._attached = attached
        self._row = np.zeros(len(attached), dtype=np.intp)  # of each unknown in the part at hand
        ground = len(attached) - 1

        bodies = [_ordered(model, number, unknown_of) for number in range(len(model.bodies))]

        # Count the parts that share each unknown. One more keeps it from ever being enclosed.
        self._sharing = np.zeros(len(attached), dtype=np.intp)
        for body in bodies:
            self._sharing += np.bincount(body.unknowns.ravel(), minlength=len(attached))
        self._sharing[kept] += 1
        self._sharing[ground] += 1

        self.wholes: list[Part] = []
        for body in bodies:
            whole = self._part(body, 0, len(body.cells))
            is_in_body = np.zeros(len(attached), dtype=bool)
            is_in_body[whole.outer] = True
            is_in_body[ground] = False
            tied = [other for other in self.wholes if is_in_body[other.outer].any()]
            self.wholes = [other for other in self.wholes if not is_in_body[other.outer].any()]
            self.wholes.append(self._join(body, [*tied, whole]) if tied else whole)

    def _part(self, body: _Body, start: int, stop: int) -> Part:
        """Make the part that is this run of cells, after the parts within it."""
        middle = body.middle_of.get((start, stop))
        if middle is not None:
            halves = [self._part(body, start, middle), self._part(body, middle, stop)]
            return self._join(body, halves)
        run = slice(start, stop)
        shapes = body.shapes[run].tobytes()
        return self._enclose(body, body.unknowns[run].ravel(), body.cells[run], shapes, ())

    def _join(self, body: _Body, parts: Sequence[Part]) -> Part:
        """Make one part of several."""
        joined = np.concatenate([part.outer for part in parts])
        pieces = tuple(part.kind for part in parts)
        return self._enclose(body, joined, body.cells[:0], b"", pieces)

    def _enclose(
        self, body: _Body, joined: IntArray, cells: IntArray, shapes: bytes, pieces: tuple[int, ...]
    ) -> Part:
        """Split the unknowns of a new part into inner and outer ones, and find its kind."""
        rising = np.sort(joined)
        is_repeat = rising[1:] == rising[:-1]
        np.subtract.at(self._sharing, rising[1:][is_repeat], 1)  # its users have become one
        unknowns = np.concatenate([rising[:1], rising[1:][~is_repeat]])
        enclosed = self._sharing[unknowns] == 1
        inner = unknowns[enclosed]
        outer = unknowns[~enclosed]
        self._row[np.concatenate([inner, outer])] = np.arange(len(unknowns))
        rows = self._row[joined]

        attached = self._attached.take(inner, axis=0)
        signature = body.number, shapes, pieces, rows.tobytes(), attached.tobytes()
        part = Part(self._kind_of.setdefault(signature, len(self.kinds)), inner, outer)
        if part.kind == len(self.kinds):
            self.kinds.append(Kind(part, body.number, cells, pieces, rows))
        self.parts.append(part)
        return part


def _ordered(model: Model, number: int, unknown_of: IntArray) -> _Body:
    """Put the cells of one body in order."""
    points = model.mesh.points
    cells = model.mesh.regions[model.bodies[number].region]
    order, middle_of = _halvings(points.take(cells[:, :4].T, axis=0))
    cells = cells.take(order, axis=0)
    offsets = points.take(cells[:, 1:], axis=0) - points.take(cells[:, :1], axis=0)
    step = _ROUND_OFF * np.abs(points).max()
    shapes = np.rint(offsets / step).astype(np.int64)  # too large for a browser's 32-bit np.intp
    return _Body(number, cells, unknown_of[cell_freedoms(cells)], shapes, middle_of)


def _halvings(corners: FloatArray) -> tuple[IntArray, dict[tuple[int, int], int]]:
    """Halve runs of cells until all are short, each by the line that meets the fewest cells.

    The corners have shape (4, cells, 2). It gives a new order of the cells, and the middle of each
    run (start, stop) that was halved in that order.
    """
    lower = corners.min(axis=0).T  # (2, cells), like the next three
    upper = corners.max(axis=0).T
    centres = (lower + upper) / 2
    ranks = centres.argsort(kind="stable").argsort()
    count = centres.shape[1]
    order = np.arange(count)
    ends = np.array([0, count])  # of the runs
    middle_of: dict[tuple[int, int], int] = {}
    while True:
        starts = ends[:-1]
        sizes = np.diff(ends)
        is_long = sizes > _CELLS_IN_SMALLEST_PART
        if not is_long.any():
            return order, middle_of

        # Sort every run along x and along y, and try the line through its median cell each way.
        run = np.repeat(np.arange(len(sizes)), sizes)
        orders = order[np.argsort(run * count + ranks.take(order, axis=1))]
        medians = np.take_along_axis(centres, orders[:, starts + sizes // 2], axis=1)
        line = medians.repeat(sizes, axis=1)
        is_met = (lower.take(order, axis=1) <= line) & (line <= upper.take(order, axis=1))
        is_before = centres.take(order, axis=1) < line
        along_y = np.add.reduceat(is_met, starts, axis=1).argmin(axis=0) == 1
        order = np.where(along_y[run], orders[1], orders[0])

        # In a grid, cutting between two rows of cells gives a shorter border than an even split.
        before_x, before_y = np.add.reduceat(is_before, starts, axis=1)
        before = np.where(along_y, before_y, before_x)
        middles = (starts + np.where(before > sizes // 4, before, sizes // 2))[is_long]
        halved = zip(starts[is_long].tolist(), ends[1:][is_long].tolist(), strict=True)
        middle_of.update(zip(halved, middles.tolist(), strict=True))
        ends = np.sort(np.append(ends, middles))
