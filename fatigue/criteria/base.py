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

_DECADES = np.linspace(30, -6, 7201)  # of life. A longer life than the first is unbounded


class Criterion(ABC):
    """A criterion, with the constants of one material.

    Attributes:
        name: As a case file gives it.
        unit: Of the parameter.
        supply: Says which constants were `used`, and which of them are `estimates`.

    Raises:
        MissingConstantError: The material lacks a constant, and there is no estimate of it.
    """

    name: ClassVar[str]
    unit: ClassVar[str] = "MPa"
    counts_cycles: ClassVar[bool] = False  # whether it has a form for variable amplitude

    def __init__(self, material: Properties) -> None:
        self.material, self.supply = material, Supply(material)
        self.prepare(self.supply)

    def prepare(self, supply: Supply) -> None:  # noqa: B027 (a criterion may need no constant)
        """Take the constants that `parameter` and `curve` need."""

    @abstractmethod
    def curve(self, cycles: FloatArray) -> FloatArray:
        """The value of the parameter that gives each life. It must not rise with the life."""

    @abstractmethod
    def assess(
        self, stress: ArrayLike, *, variable: VariableAmplitude | None = None, side: int = 0
    ) -> Assessment:
        """Estimate the life of stress histories of shape (..., steps, 4 or 6).

        A history is one cycle, or with `variable` a repeating block. A `side` of +1 or -1 allows
        only planes that run toward that end of x as they go down.
        """

    def cycles(self, parameter: ArrayLike) -> FloatArray:
        """The life at each value of the parameter: the inverse of `curve`."""
        values = np.log(np.maximum(parameter, 1e-300))
        return 10 ** np.interp(values, self._logarithms, _DECADES, left=np.inf)

    @cached_property
    def _logarithms(self) -> FloatArray:
        values = self.curve(10**_DECADES)
        if not (np.all(np.isfinite(values) & (values > 0)) and np.diff(values).min() >= 0):
            raise ValueError(f"The curve of {self.name} must be positive, and fall as life rises.")
        return np.log(values)


def cycling(history: FloatArray) -> BoolArray:
    """Whether each history varies. A steady stress does no damage, whatever its parameter."""
    return varies(np.ptp(history, axis=-2).max(axis=-1), history)


class InvariantCriterion(Criterion):
    """A criterion of stress invariants over one cycle, which has no plane."""

    @abstractmethod
    def parameter(self, stress: FloatArray) -> FloatArray:
        """Of each history, given with shape (..., steps, 6)."""

    def assess(
        self, stress: ArrayLike, *, variable: VariableAmplitude | None = None, side: int = 0
    ) -> Assessment:
        """As `Criterion.assess`, under constant amplitude only."""
        if variable is not None:
            raise ValueError(f"{self.name} has no form for variable amplitude.")
        history = six_components(stress)
        parameter = np.where(cycling(history), self.parameter(history), 0.0)
        cycles, none = self.cycles(parameter), np.zeros(parameter.shape)
        normal, once = np.zeros((*parameter.shape, 3)), none + 1
        return Assessment(
            cycles, cycles, once, none, none, none, none, none, normal, parameter, once
        )
