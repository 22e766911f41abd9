"""What a criterion says of stress histories."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fatigue.history import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Assessment:
    """The life of each point, and the stress on its critical plane.

    Attributes:
        cycles: Life. Infinite where there is no damage.
        equivalent_cycles: Life at a damage sum of one, which sets the critical distance.
        cycles_per_block: Counted on the critical plane. One under constant amplitude.
        shear_amplitude: In MPa, as are the next two.
        normal_mean: Mean normal stress.
        normal_amplitude: Amplitude of the normal stress.
        rho: The stress ratio as it comes from the stresses. Zero where there is no shear amplitude.
        rho_used: The same within its limits, which chose the curve.
        normal: The plane's unit normal, with a last axis of three. Zero if there is no plane.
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
        """The assessment of some of the points."""
        return type(self)(*(getattr(self, field.name)[point] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The assessments of several lists of points, as one."""
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))
