"""Two laws of Lemaitre's kind, integrated from no damage to a crack.

With S von Mises' stress and H the hydrostatic one, the damage equivalent stress s is given by

    s^2 = Rv S^2 = 2 (1 + v) / 3 S^2 + 3 (1 - 2 v) H^2

Neither S nor s has a sign. A reversed cycle passes through its lowest value between two steps, so
the lowest is sought along the straight lines that join them.
"""

import math

import numpy as np

from fatigue.criteria.base import InvariantCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray, deviatoric_path, hydrostatic


class ProportionalDamage(InvariantCriterion):
    """(S_max^(n + 2) - S_min^(n + 2)) Rv^(n / 2 + 1) = 1 / (A (n + 3) N), with Rv at S_max.

    The parameter is the (n + 2)th root of the left side, so that it is a stress.
    """

    name = "damage-proportional"

    def prepare(self, supply: Supply) -> None:
        self._coefficient = supply.number("proportional_damage_coefficient")
        self._power = supply.number("proportional_damage_exponent") + 2

    def parameter(self, stress: FloatArray) -> FloatArray:
        path = deviatoric_path(stress)
        sizes = np.linalg.norm(path, axis=-1)
        highest = sizes.max(axis=-1)
        equivalent = np.linalg.norm(_equivalent_path(stress, self.material.poissons_ratio), axis=-1)
        at_peak = equivalent.max(axis=-1, where=sizes >= (1 - 1e-9) * highest[..., None], initial=0)
        return at_peak * _swing(path, self._power)

    def curve(self, cycles: FloatArray) -> FloatArray:
        return (self._coefficient * (self._power + 1) * cycles) ** (-1 / self._power)


class NonproportionalDamage(InvariantCriterion):
    """(s_max^4 - s_min^4) / 2 = 1 / (5 alpha N). The parameter is (s_max^4 - s_min^4)^(1/4).

    This is the exact integral of Bhatti's rate equation, in which Rv varies over the cycle.
    """

    name = "damage-nonproportional"

    def prepare(self, supply: Supply) -> None:
        self._coefficient = supply.number("nonproportional_damage_coefficient")

    def parameter(self, stress: FloatArray) -> FloatArray:
        path = _equivalent_path(stress, self.material.poissons_ratio)
        return np.linalg.norm(path, axis=-1).max(axis=-1) * _swing(path, 4)

    def curve(self, cycles: FloatArray) -> FloatArray:
        return (2.5 * self._coefficient * cycles) ** -0.25


def _equivalent_path(stress: FloatArray, poissons_ratio: float) -> FloatArray:
    """Vectors whose length is s."""
    distortion = math.sqrt(2 * (1 + poissons_ratio)) * deviatoric_path(stress)
    swelling = math.sqrt(3 * (1 - 2 * poissons_ratio)) * hydrostatic(stress)
    return np.concatenate([distortion, swelling[..., None]], axis=-1)


def _swing(path: FloatArray, power: float) -> FloatArray:
    """(1 - (nearest / furthest)^power)^(1 / power), by distance from the origin along a loop."""
    lines = np.roll(path, -1, axis=-2) - path
    squared = np.maximum(np.sum(lines**2, axis=-1), 1e-300)
    share = np.clip(-np.sum(path * lines, axis=-1), 0, squared) / squared
    nearest = np.linalg.norm(path + share[..., None] * lines, axis=-1).min(axis=-1)
    furthest = np.maximum(np.linalg.norm(path, axis=-1).max(axis=-1), 1e-300)
    return (1 - np.minimum(nearest / furthest, 1) ** power) ** (1 / power)
