"""Seeded random choices."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np


class Draws(np.random.RandomState):
    """Random numbers that are the same in every version of NumPy."""

    def by_ratio(self, low: float, high: float) -> float:
        """A number whose logarithm is uniform."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def one_of(self, choices: Sequence[Any]) -> Any:
        return choices[self.randint(len(choices))]

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def wave(self, mean: float, amplitude: float) -> dict[str, float]:
        """A cyclic load of any phase."""
        return {"mean": mean, "amplitude": amplitude, "phase": self.uniform(0, 360)}

    def wave_within(self, reach: float) -> dict[str, float]:
        """A cyclic load whose largest size is `reach`."""
        share_of_mean = self.uniform(-0.5, 0.5)
        return self.wave(share_of_mean * reach, (1 - abs(share_of_mean)) * reach)
