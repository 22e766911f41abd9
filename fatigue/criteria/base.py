"""What every criterion has: a parameter that rises with the stress, and a curve to read it on."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.criteria.properties import Properties, Supply
from fatigue.damage import VariableAmplitude
from fatigue.history import BoolArray, FloatArray, six_components, varies
from fatigue.planes.maximum_variance import CriticalPlane, maximum_variance_plane

_DECADES = np.linspace(30, -6, 7201)  # of life. A longer life than the first is unbounded


class Criterion(ABC):
    """A criterion, with the constants of one material. The life N is the root of

        parameter(history) = curve(N)

    MWCM has a whole family of curves, so only its `assess` gives its life.

    `CRITERIA` holds those that come with the library. To write your own, subclass `PlaneCriterion`
    or `InvariantCriterion`.

    Attributes:
        name: The name that a case file gives it.
        unit: The unit of the parameter.
        counts_cycles: Whether it has a form for variable amplitude.
        gives_life: False if it gives only a verdict on the fatigue limit.
        uses_time_averages: Whether the time that each step stands for can matter to it.
        suits_long_histories: Whether it finds its plane without a search over all planes.
        supply: Says which constants were `used`, and which of them are `estimates`.

    Raises:
        MissingConstantError: The material lacks a constant, and there is no estimate of it.
    """

    name: ClassVar[str]
    unit: ClassVar[str] = "MPa"
    counts_cycles: ClassVar[bool] = False
    gives_life: ClassVar[bool] = True
    uses_time_averages: ClassVar[bool] = False
    suits_long_histories: ClassVar[bool] = False

    def __init__(self, material: Properties) -> None:
        self.material = material
        self.supply = Supply(material)
        self.prepare(self.supply)

    def prepare(self, supply: Supply) -> None:  # noqa: B027 (a criterion may need no constant)
        """Take the constants that `parameter` and `curve` need."""

    @property
    def _local(self) -> "Criterion":
        """Give the criterion that judges the stress at one point, as a map shows it."""
        return self

    @abstractmethod
    def curve(self, cycles: FloatArray) -> FloatArray:
        """Give the value of the parameter at each life. It must not rise with the life."""

    @abstractmethod
    def assess(
        self,
        stress: ArrayLike,
        *,
        strain: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
    ) -> Assessment:
        """Estimate the life of stress histories of shape (..., steps, 4 or 6).

        Args:
            stress: One cycle, or with `variable` a repeating block, in MPa.
            strain: The total strain, with the same shape. Its shear components are the tensor's,
                which are half the engineering ones. By default it follows from Hooke's law. A
                criterion of stress alone does not use it.
            weights: The time that each step stands for, if the criterion `uses_time_averages`.
            variable: How the cycles of a block add up.
            side: +1 or -1 allows only planes that run toward that end of x as they go down.
        """

    def cycles(self, parameter: ArrayLike) -> FloatArray:
        """Find the life at each value of the parameter. This is the inverse of `curve`."""
        values = np.log(np.maximum(parameter, 1e-300))
        return 10 ** np.interp(values, self._logarithms, _DECADES, left=np.inf)

    def _severity_of(self, assessment: Assessment) -> FloatArray:
        """Rank the points of an assessment by the damage that one pass of the history does."""
        with np.errstate(divide="ignore", over="ignore"):
            return assessment.cycles_per_block / assessment.cycles

    def _plane_of_most_shear(self, stress: FloatArray, weights: FloatArray) -> CriticalPlane:
        """Find the plane whose shear varies most, by this criterion's measure of that."""
        return maximum_variance_plane(stress, weights)

    @cached_property
    def _logarithms(self) -> FloatArray:
        values = self.curve(10**_DECADES)
        if not (np.all(np.isfinite(values) & (values > 0)) and np.diff(values).min() >= 0):
            raise ValueError(f"The curve of {self.name} must be positive, and fall as life rises.")
        return np.log(values)


def cycling(history: FloatArray) -> BoolArray:
    """Say whether each history varies. A steady stress does no damage, whatever its parameter."""
    return varies(np.ptp(history, axis=-2).max(axis=-1), history)


class InvariantCriterion(Criterion):
    """A criterion of stress invariants over one cycle, which has no plane.

    A subclass gives its `name`, `parameter` and `curve`. `crossland.py` is an example.
    """

    @abstractmethod
    def parameter(self, stress: FloatArray) -> FloatArray:
        """Find the parameter of each history, from shape (..., steps, 6) to shape (...)."""

    def assess(
        self,
        stress: ArrayLike,
        *,
        strain: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
    ) -> Assessment:
        """Do as `Criterion.assess` says, under constant amplitude only."""
        if variable is not None:
            raise ValueError(f"{self.name} has no form for variable amplitude.")
        history = six_components(stress)
        parameter = np.where(cycling(history), self.parameter(history), 0.0)
        cycles = self.cycles(parameter)
        no_plane = np.zeros(parameter.shape)
        return Assessment(
            cycles=cycles,
            equivalent_cycles=cycles,
            cycles_per_block=np.ones(parameter.shape),
            shear_amplitude=no_plane,
            normal_mean=no_plane,
            normal_amplitude=no_plane,
            rho=no_plane,
            rho_used=no_plane,
            normal=np.zeros((*parameter.shape, 3)),
            parameter=parameter,
            worst_share=np.ones(parameter.shape),
        )
