"""The criterion of Smith, Watson and Topper."""

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


class SmithWatsonTopper(PlaneCriterion):
    """max normal stress * normal strain amplitude

    = sigma_f^2 / E (2 N)^2b + sigma_f eps_f (2 N)^(b + c)
    """

    name, counted = "swt", "normal strain"

    def prepare(self, supply: Supply) -> None:
        self._axial = supply.strain_life()

    def parameter(self, plane: Plane) -> FloatArray:
        return plane.normal_max.clip(min=0) * plane.normal_strain_amplitude

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.normal_strain_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        return self._axial.stress(cycles) * self._axial.strain(cycles, self.material.youngs_modulus)
