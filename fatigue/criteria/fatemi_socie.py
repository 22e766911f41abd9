"""The criterion of Fatemi and Socie."""

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


class FatemiSocie(PlaneCriterion):
    """shear strain amplitude (1 + k max normal stress / yield strength)

    = tau_f / G (2 N)^b + gamma_f (2 N)^c
    """

    name, unit = "fatemi-socie", ""

    def prepare(self, supply: Supply) -> None:
        self._torsion = supply.shear_strain_life()
        self._weight = supply.normal_weight("fatemi_socie_weight") / supply.number("yield_strength")

    def parameter(self, plane: Plane) -> FloatArray:
        return plane.shear_strain_amplitude * (1 + self._weight * plane.normal_max)

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        return self._torsion.strain(cycles, self.material.shear_modulus)
