"""McDiarmid's criterion."""

from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray
from fatigue.planes.loading import Plane


class McDiarmid(PlaneCriterion):
    """shear amplitude + k max normal stress = tau_f (2 N)^b

    k is the fatigue limit in torsion over twice the tensile strength.
    """

    name = "mcdiarmid"

    def prepare(self, supply: Supply) -> None:
        self._torsion = supply.shear_strain_life()
        self._weight = supply.torsion_limit() / (2 * supply.number("tensile_strength"))

    def parameter(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude + self._weight * plane.normal_max

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        return self._torsion.stress(cycles)
