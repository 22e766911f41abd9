"""The stress and strain that planes carry, over a whole cycle or over each cycle of a block.

A frame is three orthonormal rows: a plane's normal, a direction of shear in it, and a third.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal

from fatigue.damage import VariableAmplitude
from fatigue.history import FloatArray, IntArray, elastic_strain, resolver
from fatigue.timed_cycles import TimedCycles

Quantity = Literal["shear", "normal", "shear strain", "normal strain"]
_Extremes = Callable[[Quantity], tuple[FloatArray, FloatArray]]


class Plane:
    """What a criterion can ask of planes. Each figure is an array, with one entry for each.

    Shear is resolved along one direction, and the search turns that too. So the amplitude that it
    finds is half the longest chord of the shear's path. On the plane n, along the direction q:

        normal stress = n . stress n        normal strain = n . strain n
        shear stress  = q . stress n        shear strain  = 2 q . strain n

    The strain is the one given beside the stress, or else the elastic one.
    """

    def __init__(self, extremes: _Extremes, shear_modulus: float | None) -> None:
        self._extremes = cache(extremes)
        self._shear_modulus = shear_modulus  # None unless the strain is known to be elastic

    @property
    def shear_amplitude(self) -> FloatArray:
        """Half the range of the shear stress, in MPa."""
        return self._amplitude("shear")

    @property
    def normal_amplitude(self) -> FloatArray:
        """Half the range of the normal stress, in MPa."""
        return self._amplitude("normal")

    @property
    def normal_max(self) -> FloatArray:
        """The highest normal stress at any time in the cycle, in MPa."""
        return self._extremes("normal")[1]

    @property
    def shear_strain_amplitude(self) -> FloatArray:
        """Half the range of the engineering shear strain, which is twice the tensor's."""
        if self._shear_modulus is None:
            return 2 * self._amplitude("shear strain")
        return self.shear_amplitude / self._shear_modulus

    @property
    def normal_strain_amplitude(self) -> FloatArray:
        """Half the range of the normal strain."""
        return self._amplitude("normal strain")

    def _amplitude(self, quantity: Quantity) -> FloatArray:
        lowest, highest = self._extremes(quantity)
        return (highest - lowest) / 2


class Histories:
    """Stress and strain of shape (..., steps, 6), ready to be resolved on planes."""

    def __init__(
        self,
        stress: FloatArray,
        strain: FloatArray | None,
        youngs_modulus: float,
        poissons_ratio: float,
    ) -> None:
        self._stress = stress
        self._shear_modulus = None
        if strain is None:
            strain = elastic_strain(stress, youngs_modulus, poissons_ratio)
            self._shear_modulus = youngs_modulus / (2 * (1 + poissons_ratio))
        self._strain = strain

    def over_cycle(self, frames: FloatArray) -> Plane:
        """Take all the steps as one cycle. The figures have shape (..., frames).

        The frames have shape (frames, 3, 3), or (..., frames, 3, 3) if each point has its own.
        """

        def extremes(quantity: Quantity) -> tuple[FloatArray, FloatArray]:
            series = self._series(frames, quantity)
            return series.min(axis=-2), series.max(axis=-2)

        return Plane(extremes, self._shear_modulus)

    def by_cycle(
        self, frames: FloatArray, counted: Quantity, rule: VariableAmplitude
    ) -> tuple[Plane, IntArray]:
        """Count the cycles of one point on every frame. Gives them in a row, and the frame of each.

        The other quantities take their extremes from the start of a cycle until it closes.
        """
        cycles = TimedCycles(self._series(frames, counted).T, rule.gate, as_sampled=rule.by_time)

        def extremes(quantity: Quantity) -> tuple[FloatArray, FloatArray]:
            if quantity == counted:
                return cycles.lowest, cycles.highest
            return cycles.extremes_of(self._series(frames, quantity).T)

        return Plane(extremes, self._shear_modulus), cycles.rows

    def _series(self, frames: FloatArray, quantity: Quantity) -> FloatArray:
        """Resolve a quantity on each frame, shape (..., steps, frames)."""
        normal = frames[..., 0, :]
        direction = frames[..., 1, :] if quantity in ("shear", "shear strain") else normal
        tensor = self._stress if quantity in ("shear", "normal") else self._strain
        return tensor @ resolver(normal, direction).mT
