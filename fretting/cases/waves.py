"""The value of a cyclic load at any time, through a spectrum or a hold with minor cycles."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray
from fretting.cases.common import LoadTable
from fretting.cases.loads import Wave


@dataclass(frozen=True, eq=False)
class Schedule:
    """The cycles of a block, each of which takes one unit of time.

    Attributes:
        levels: Of each major cycle in turn.
        hold: When the major loads stop, for the `minor_cycles` to act.
    """

    levels: FloatArray
    hold: float
    minor_cycles: int

    def values(self, wave: Wave, time: FloatArray) -> FloatArray:
        """Half cosines through the peaks and valleys: a sine, if the levels are equal.

        A peak or valley takes the level of the cycle it falls in, so all loads rise and fall
        together.
        """
        held = np.clip(time - self.hold, 0, self.minor_cycles)
        minor = wave.minor_amplitude * np.sin(2 * np.pi * (held % 1)) if self.minor_cycles else 0
        if not wave.amplitude:
            return np.full(len(time), wave.mean) + minor
        first, sign = first_reversal(wave)
        means = wave.mean * (self.levels if wave.fixed_ratio else np.ones(len(self.levels)))
        swings = sign * wave.amplitude * self.levels
        reversals = np.column_stack([means + swings, means - swings]).ravel()
        major = np.where((held > 0) & (held < self.minor_cycles), self.hold, time - held)
        passed, share = np.divmod(2 * (major - first), 1)
        before, after = (reversals.take(passed.astype(int) + by, mode="wrap") for by in (0, 1))
        return before + (after - before) * (1 - np.cos(np.pi * share)) / 2 + minor


def schedule_of(table: LoadTable) -> Schedule:
    """The hold is where the first cyclic load is furthest from zero."""
    levels, hold = np.ones(1), 0.0
    if spectrum := table.spectrum:
        levels = np.repeat(spectrum.levels, spectrum.cycles)
        if spectrum.order == "random":
            # Unlike a Generator's, this stream is the same in every version of NumPy.
            np.random.RandomState(spectrum.seed).shuffle(levels)
    if table.minor_cycles:
        lead = next(w for w in table.loads().values() if isinstance(w, Wave) and w.amplitude)
        first, sign = first_reversal(lead)
        hold = first if (sign > 0) == (lead.mean >= 0) else first + 0.5
    return Schedule(levels, hold, table.minor_cycles or 0)


def first_reversal(wave: Wave) -> tuple[float, int]:
    """When in each cycle the wave first turns, and +1 if that is its peak or -1 if its valley."""
    half_turns, degrees = divmod(round(wave.phase + 90, 9), 180)
    return degrees / 360, -1 if half_turns % 2 else 1
