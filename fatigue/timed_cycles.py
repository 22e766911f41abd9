"""The rainflow cycles of some histories, with what another quantity does during each cycle."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from fatigue.counting import closing_steps, reversal_pairs
from fatigue.damage import ROUND_OFF
from fatigue.history import FloatArray, IntArray
from fatigue.spans import extremes_between

# Reversals that are meant to be equal differ by round-off, which must not decide how they pair. So
# a history is counted in whole units of this share of its range.
_RESOLUTION = 2.0**-24


class TimedCycles:
    """The cycles of repeating blocks of shape (rows, steps), in one list.

    A cycle lasts from its first reversal until the history comes back to that value, so it takes in
    the smaller cycles within it. Cycles under `gate` times the largest of their row are left out.
    With `as_sampled`, the values are not rounded, and a cycle ends at a step and not between two.

    Attributes:
        rows: The row of each cycle.
        lowest: The lowest value of each cycle, and `highest` its highest.

    >>> cycles = TimedCycles(np.array([[5.0, -3, 2, 0, 4]]))
    >>> cycles.lowest, cycles.highest
    (array([ 0., -3.]), array([2., 5.]))
    >>> cycles.extremes_of(np.array([[0.0, 0, 1, 1, 9]]))  # it closes halfway from 1 to 9
    (array([1., 0.]), array([5., 9.]))
    """

    def __init__(
        self, histories: FloatArray, gate: float = 0.0, *, as_sampled: bool = False
    ) -> None:
        self._as_sampled = as_sampled
        ranges = np.ptp(histories, axis=1)
        counted = histories
        if not as_sampled:
            units = _RESOLUTION * np.where(ranges > 0, ranges, 1)
            counted = np.rint((histories - histories.max(axis=1)[:, None]) / units[:, None])

        # Each row is laid out from its highest value round to that value again.
        steps = histories.shape[1]
        self._row_length = steps + 1
        self._tops = counted.argmax(axis=1)
        laid_out = self._from_tops(counted)
        pairs = [reversal_pairs(row) for row in laid_out]
        rows = np.repeat(np.arange(len(pairs)), [len(each) for each in pairs])

        # From here on, steps count along the rows laid end to end.
        self._series = laid_out.ravel()
        starts, turns = np.concatenate(pairs).T + self._row_length * rows
        values = self._from_tops(histories).ravel()
        lowest = np.minimum(values[starts], values[turns])
        highest = np.maximum(values[starts], values[turns])
        smallest_range = max(gate, ROUND_OFF) * ranges
        kept = np.flatnonzero(highest - lowest >= smallest_range[rows])
        self.rows = rows[kept]
        self.lowest = lowest[kept]
        self.highest = highest[kept]
        self._starts = starts[kept]
        self._turns = turns[kept]

    @property
    def reversals(self) -> IntArray:
        """The steps of its own row at which each cycle starts and turns back, shape (2, cycles)."""
        from_top = np.array([self._starts, self._turns]) - self._row_length * self.rows
        steps = from_top + self._tops[self.rows]
        return np.where(steps < self._row_length - 1, steps, steps - self._row_length + 1)

    def by_row(self) -> list[slice]:
        """Give the part of the list that belongs to each row."""
        firsts = np.searchsorted(self.rows, np.arange(len(self._tops) + 1))
        return [slice(first, end) for first, end in pairwise(firsts.tolist())]

    def extremes_of(self, other: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Find the lowest and highest value in each cycle of other histories of the same shape.

        A cycle mostly closes between two steps. The value at that instant counts too, so that the
        spacing of the steps does not matter.
        """
        series = self._from_tops(other).ravel()
        lasts, shares = self._closing
        lowest, highest = extremes_between(series, self._starts, lasts)
        if self._as_sampled:
            return lowest, highest
        at_last = series[lasts]
        at_close = at_last + shares * (series.take(lasts + 1, mode="clip") - at_last)
        return np.minimum(lowest, at_close), np.maximum(highest, at_close)

    @cached_property
    def _closing(self) -> tuple[IntArray, FloatArray]:
        """The last step of each cycle, and the share of the way to the next at which it closes."""
        row_ends = self._row_length * (self.rows + 1) - 1
        lasts = np.minimum(closing_steps(self._series, self._starts, self._turns), row_ends)
        to_go = self._series[self._starts] - self._series[lasts]
        to_next = self._series.take(lasts + 1, mode="clip") - self._series[lasts]
        return lasts, to_go / np.where(to_go == 0, 1, to_next)

    def _from_tops(self, histories: FloatArray) -> FloatArray:
        laid_out = np.empty((len(histories), self._row_length))
        for row, history, top in zip(laid_out, histories, self._tops.tolist(), strict=True):
            np.concatenate([history[top:], history[: top + 1]], out=row)
        return laid_out
