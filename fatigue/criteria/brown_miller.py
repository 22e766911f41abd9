"""The criterion of Brown and Miller."""

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


class BrownMiller(PlaneCriterion):
    """shear strain amplitude + S normal strain range = A sigma_f / E (2 N)^b + B eps_f (2 N)^c

    A = 1 + v + S (1 - v), and B is the same with the plastic v of 0.5.
    """

    name, unit = "brown-miller", ""

    def prepare(self, supply: Supply) -> None:
        self._axial, self._weight = (
            supply.strain_life(),
            supply.normal_weight("brown_miller_weight"),
        )

    def parameter(self, plane: Plane) -> FloatArray:
        return plane.shear_strain_amplitude + self._weight * 2 * plane.normal_strain_amplitude

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        elastic, plastic = (
            1 + ratio + self._weight * (1 - ratio) for ratio in (self.material.poissons_ratio, 0.5)
        )
        elastic_strain = self._axial.stress(cycles) / self.material.youngs_modulus
        return elastic * elastic_strain + plastic * self._axial.plastic_strain(cycles)
