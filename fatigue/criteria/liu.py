"""Liu's virtual strain energy, for cracks that open and for cracks that shear."""

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


def _normal_work(plane: Plane) -> FloatArray:
    return 4 * plane.normal_amplitude * plane.normal_strain_amplitude


def _shear_work(plane: Plane) -> FloatArray:
    return 4 * plane.shear_amplitude * plane.shear_strain_amplitude


class LiuTension(PlaneCriterion):
    """normal work + shear work = 4 sigma_f^2 / E (2 N)^2b + 4 sigma_f eps_f (2 N)^(b + c)

    Each work is the range of the stress times that of the strain.
    """

    name, counted = "liu-1", "normal strain"

    def prepare(self, supply: Supply) -> None:
        self._axial = supply.strain_life()

    def parameter(self, plane: Plane) -> FloatArray:
        return _normal_work(plane) + _shear_work(plane)

    def textbook(self, plane: Plane) -> FloatArray:
        return _normal_work(plane)

    def curve(self, cycles: FloatArray) -> FloatArray:
        strain = self._axial.strain(cycles, self.material.youngs_modulus)
        return 4 * self._axial.stress(cycles) * strain


class LiuShear(PlaneCriterion):
    """shear work + normal work = 4 tau_f^2 / G (2 N)^2b + 4 tau_f gamma_f (2 N)^(b + c)"""

    name = "liu-2"

    def prepare(self, supply: Supply) -> None:
        self._torsion = supply.shear_strain_life()

    def parameter(self, plane: Plane) -> FloatArray:
        return _shear_work(plane) + _normal_work(plane)

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        strain = self._torsion.strain(cycles, self.material.shear_modulus)
        return 4 * self._torsion.stress(cycles) * strain
