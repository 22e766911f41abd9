"""Findley's criterion."""

import math

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import MissingConstantError, Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


class Findley(PlaneCriterion):
    """shear amplitude + k max normal stress = sqrt(1 + k^2) tau_f (2 N)^b

    k makes it meet the fatigue limits in both torsion and axial loading.
    """

    name = "findley"

    def prepare(self, supply: Supply) -> None:
        self._torsion = supply.shear_strain_life()
        ratio = supply.torsion_limit() / supply.number("axial_limit")
        if not 0.5 <= ratio < 1:
            raise MissingConstantError(
                "needs a torsion limit of 0.5 to 1 times the axial one, and it is "
                f"{ratio:.3g} times"
            )
        self._weight = (2 * ratio - 1) / (2 * math.sqrt(ratio * (1 - ratio)))

    def parameter(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude + self._weight * plane.normal_max

    def curve(self, cycles: FloatArray) -> FloatArray:
        return math.hypot(1, self._weight) * self._torsion.stress(cycles)
