"""The two forms of the Modified Woehler Curve Method, as criteria like any other.

Their equations and sources are in `fatigue/mwcm.py` and `fatigue/fatigue_limit.py`.
"""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.criteria.properties import Properties, Supply
from fatigue.damage import VariableAmplitude
from fatigue.history import FloatArray, resolve, six_components
from fatigue.planes.loading import Plane
from fatigue.planes.maximum_range import maximum_range_plane
from fatigue.planes.maximum_variance import CriticalPlane


class WohlerLife(Criterion):
    """The life on the modified Woehler curves, on the plane of the largest shear variance.

        shear amplitude = strength(rho) (reference cycles / N)^(1 / slope(rho))

    Source: Kouanga et al. (2023), "A variable amplitude fretting fatigue life estimation
    technique".

    With `replay`, one cycle is taken at the pace of a sine, whatever its own pace.
    """

    name = "mwcm"
    counts_cycles = True
    uses_time_averages = True
    suits_long_histories = True

    def __init__(self, material: Properties, *, replay: bool = False) -> None:
        super().__init__(material)
        self._replay = replay

    def prepare(self, supply: Supply) -> None:
        self._curves = supply.wohler_curves()

    @property
    def _local(self) -> Criterion:
        """A map has no time to replay each point's cycle, and takes the pace of its weights."""
        return WohlerLife(self.material) if self._replay else self

    def curve(self, cycles: FloatArray) -> FloatArray:
        """Give the curve of torsion, at rho = 0. `assess` reads each history on that of its rho."""
        strength, slope = self._curves.curve(0)
        return strength * (self._curves.reference_cycles / cycles) ** (1 / slope)

    def assess(
        self,
        stress: ArrayLike,
        *,
        strain: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
    ) -> Assessment:
        return self._curves.assess(
            stress, weights=weights, variable=variable, side=side, replay=self._replay
        )


class WohlerLimit(PlaneCriterion):
    """The verdict on the fatigue limit, on the plane of the largest shear range.

        parameter = 1 + SU = shear amplitude / allowed amplitude(rho)

    A point endures while that is at most 1, and its `cycles` are then infinite. Beyond the limit
    the method promises no life, so they are zero. The largest cycle of a block decides.

    Source: Martins et al. (2006), "A Notch Methodology to Estimate Fretting Fatigue Strength".
    """

    name = "fatigue-limit"
    unit = ""
    gives_life = False
    suits_long_histories = True

    def prepare(self, supply: Supply) -> None:
        self._limit = supply.fatigue_limit()

    def parameter(self, plane: Plane) -> FloatArray:
        rho = plane.normal_max / np.maximum(plane.shear_amplitude, 1e-30)
        return plane.shear_amplitude / self._limit.allowed(rho)

    def textbook(self, plane: Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        return np.ones(np.shape(cycles))

    def cycles(self, parameter: ArrayLike) -> FloatArray:
        return np.where(np.less_equal(parameter, 1), np.inf, 0.0)

    def _severity_of(self, assessment: Assessment) -> FloatArray:
        """Rank points by the share of the limit that they use, since no damage is summed."""
        return assessment.parameter

    def _plane_of_most_shear(self, stress: FloatArray, weights: FloatArray) -> CriticalPlane:
        return maximum_range_plane(stress)

    def assess(
        self,
        stress: ArrayLike,
        *,
        strain: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
    ) -> Assessment:
        """Do as `Criterion.assess` says. The textbook plane needs no search over all planes."""
        if self.maximise:
            return super().assess(stress, side=side)
        found = self._limit.assess(stress, side=side)
        normal_stress = resolve(six_components(stress), found.normal, found.normal)
        amplitude = np.ptp(normal_stress, axis=-1) / 2
        parameter = 1 + found.index
        return Assessment(
            cycles=self.cycles(parameter),
            equivalent_cycles=self.cycles(parameter),
            cycles_per_block=np.ones_like(parameter),
            shear_amplitude=found.shear_amplitude,
            normal_mean=normal_stress.max(axis=-1) - amplitude,
            normal_amplitude=amplitude,
            rho=found.rho,
            rho_used=found.rho_used,
            normal=found.normal,
            parameter=parameter,
            worst_share=np.ones_like(parameter),
        )
