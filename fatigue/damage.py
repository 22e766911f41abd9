"""Life on an S-N curve, under one amplitude or under a block of many."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue.counting import rainflow
from fatigue.history import FloatArray

# A range this small beside the largest is round-off on a plateau, and not a cycle.
ROUND_OFF = 1e-9


@dataclass(frozen=True)
class VariableAmplitude:
    """How the cycles of a repeating block add up, by Miner's rule.

    Attributes:
        critical_damage: The damage sum at failure.
        knee_cycles: Beyond this life the slope k becomes 2 k - 1 (Haibach's rule).
        gate: Cycles smaller than this share of the largest are noise, and are not counted.
    """

    critical_damage: float = 1.0
    knee_cycles: float = 1e7
    gate: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.critical_damage < math.inf and 0 < self.knee_cycles < math.inf):
            raise ValueError("The critical damage and the knee must be positive and finite.")
        if not 0 <= self.gate < 1:
            raise ValueError("The gate must be at least 0 and below 1.")

    def count(
        self, history: FloatArray, strength: float, slope: float, reference_cycles: float
    ) -> tuple[FloatArray, FloatArray]:
        """The amplitude of each cycle in one block of a history, and the damage that it does."""
        amplitudes = rainflow(history, gate=max(self.gate, ROUND_OFF)).ranges / 2
        knee = strength * (reference_cycles / self.knee_cycles) ** (1 / slope)
        slopes = np.where(amplitudes >= knee, slope, 2 * slope - 1)
        with np.errstate(over="ignore"):
            return amplitudes, (amplitudes / knee) ** slopes / self.knee_cycles
