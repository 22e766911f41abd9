"""The stress and strain that planes carry, over a whole cycle or over each cycle of a block.

A frame is three orthonormal rows: a plane's normal, a direction of shear in it, and a third.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from fatigue.counting import loops
from fatigue.damage import ROUND_OFF
from fatigue.history import FloatArray, IntArray, resolver

Quantity = Literal["shear", "normal", "normal strain"]
_Extremes = Callable[[Quantity], tuple[FloatArray, FloatArray]]


class Plane:
    """What a criterion can ask of planes. Each figure is an array, with one entry for each.

    Shear is resolved along one direction, and the search turns that too. So the amplitude that it
    finds is half the longest chord of the shear's path. Strains are elastic.
    """

    def __init__(self, extremes: _Extremes, shear_modulus: float) -> None:
        self._extremes, self._shear_modulus = cache(extremes), shear_modulus

    @property
    def shear_amplitude(self) -> FloatArray:
        """In MPa."""
        return self._amplitude("shear")

    @property
    def normal_amplitude(self) -> FloatArray:
        """In MPa."""
        return self._amplitude("normal")

    @property
    def normal_max(self) -> FloatArray:
        """The highest normal stress at any time in the cycle, in MPa."""
        return self._extremes("normal")[1]

    @property
    def shear_strain_amplitude(self) -> FloatArray:
        """Of the engineering strain, which is twice the tensor's."""
        return self.shear_amplitude / self._shear_modulus

    @property
    def normal_strain_amplitude(self) -> FloatArray:
        """Half the range."""
        return self._amplitude("normal strain")

    def _amplitude(self, quantity: Quantity) -> FloatArray:
        lowest, highest = self._extremes(quantity)
        return (highest - lowest) / 2


class Histories:
    """Stress of shape (..., steps, 6), with the strain that Hooke's law gives."""

    def __init__(self, stress: FloatArray, youngs_modulus: float, poissons_ratio: float) -> None:
        strain = (1 + poissons_ratio) * stress
        strain[..., :3] -= poissons_ratio * stress[..., :3].sum(axis=-1, keepdims=True)
        self._stress, self._strain = stress, strain / youngs_modulus
        self._shear_modulus = youngs_modulus / (2 * (1 + poissons_ratio))

    def over_cycle(self, frames: FloatArray) -> Plane:
        """With all the steps as one cycle. The figures have shape (..., frames)."""

        def extremes(quantity: Quantity) -> tuple[FloatArray, FloatArray]:
            series = self._series(frames, quantity)
            return series.min(axis=-2), series.max(axis=-2)

        return Plane(extremes, self._shear_modulus)

    def by_cycle(
        self, frames: FloatArray, counted: Quantity, gate: float
    ) -> tuple[Plane, IntArray]:
        """The rainflow cycles of one point on every frame in a row, and the frame of each.

        The other quantities take their extremes from the start of a cycle until it closes.
        """
        series = self._series(frames, counted).T
        steps = series.shape[1]
        from_top = (series.argmax(axis=1)[:, None] + np.arange(steps + 2)) % steps
        series = np.take_along_axis(series, from_top, axis=1)
        spans = [loops(row[:-1]) for row in series]
        frame = np.repeat(np.arange(len(frames)), [len(each) for each in spans])
        bounds = np.vstack(spans) + (steps + 2) * frame[:, None] + np.arange(2)

        def over_spans(values: FloatArray) -> FloatArray:
            flat, ends = values.ravel(), bounds.ravel()
            return np.array([pick.reduceat(flat, ends)[::2] for pick in (np.minimum, np.maximum)])

        def whole(quantity: Quantity) -> FloatArray:
            values = np.take_along_axis(self._series(frames, quantity).T, from_top, axis=1)
            return over_spans(values)

        own = over_spans(series)
        kept = own[1] - own[0] >= max(gate, ROUND_OFF) * np.ptp(series, axis=1)[frame]

        def extremes(quantity: Quantity) -> tuple[FloatArray, FloatArray]:
            lowest, highest = (own if quantity == counted else whole(quantity))[:, kept]
            return lowest, highest

        return Plane(extremes, self._shear_modulus), frame[kept]

    def _series(self, frames: FloatArray, quantity: Quantity) -> FloatArray:
        """Shape (..., steps, frames)."""
        direction = frames[:, 1 if quantity == "shear" else 0]
        tensor = self._strain if quantity == "normal strain" else self._stress
        return tensor @ resolver(frames[:, 0], direction).T
