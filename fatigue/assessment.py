"""What a criterion says of stress histories."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fatigue.history import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Assessment:
    """The life of each point, and the stress on its critical plane.

    Every array has the shape of the points, which is the (...) of histories (..., steps, 6).

    Attributes:
        cycles: The life. It is infinite where there is no damage.
        equivalent_cycles: The life at a damage sum of one, which sets the critical distance. It
            leaves out the idle cycles of a block, unless the weighting is "time".
        cycles_per_block: The cycles counted on the critical plane, or one under constant amplitude.
        shear_amplitude: The amplitude of the shear stress on the critical plane, in MPa.
        normal_mean: The mean of the normal stress on that plane, in MPa.
        normal_amplitude: The amplitude of that normal stress, in MPa.
        rho: The ratio of normal to shear stress, or zero where there is no shear amplitude.
        rho_used: The same ratio within its limits, which chose the curve.
        normal: The plane's unit normal, shape (..., 3). It is zero if the criterion has no plane.
        parameter: What the criterion's curve is read at. In a block, that of the worst cycle.
        worst_share: The share of a block's damage that its worst cycle does.
    """

    cycles: FloatArray
    equivalent_cycles: FloatArray
    cycles_per_block: FloatArray
    shear_amplitude: FloatArray
    normal_mean: FloatArray
    normal_amplitude: FloatArray
    rho: FloatArray
    rho_used: FloatArray
    normal: FloatArray
    parameter: FloatArray
    worst_share: FloatArray

    def __getitem__(self, point: int | tuple[int, ...] | IntArray) -> Self:
        """The assessment of some of the points, indexed as an array would be."""
        return type(self)(**{name: array[point] for name, array in vars(self).items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Join the assessments of several lists of points, along their first axis."""
        if len(parts) == 1:
            return parts[0]
        arrays = {}
        for field in fields(cls):
            arrays[field.name] = np.concatenate([getattr(part, field.name) for part in parts])
        return cls(**arrays)
