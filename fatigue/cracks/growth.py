"""The growth of an edge crack by Paris' law, as in Houghton's thesis (Nottingham, 2009).

    dK = sqrt(dK_I^2 + dK_II^2) sqrt((a + a0) / a)        da/dN = C (dK - dK_th)^n

The crack is shut while K_I is negative. So with R = K_min / K_max, dK_I is K_max if R <= 0, and
else (K_max - K_min) (1 - R)^(m - 1), which is Walker's rule.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting import loops
from fatigue.cracks.weights import stress_intensity
from fatigue.history import FloatArray, six_components, varies

_CRACKS = 300  # depths at which the rate is found


@dataclass(frozen=True)
class ParisLaw:
    """The constants C, n, dK_th, m and a0, for mm per cycle and MPa sqrt(mm)."""

    coefficient: float
    exponent: float
    threshold: float = 0.0
    walker_exponent: float = 1.0
    short_crack_length: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.coefficient < math.inf and 0 < self.exponent < math.inf):
            raise ValueError("The coefficient and the exponent must be positive and finite.")
        if not (0 <= self.threshold < math.inf and 0 <= self.short_crack_length < math.inf):
            raise ValueError("The threshold and the short-crack length must not be negative.")
        if not 0 <= self.walker_exponent <= 1:
            raise ValueError("Walker's exponent must lie between 0 and 1.")


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """A crack at each of its `depths`, from the first to the last, in mm.

    Attributes:
        opening_range: dK_I of the worst cycle, after Walker's rule, in MPa sqrt(mm).
        sliding_range: dK_II of that cycle.
        repeats: Of the history, to reach each depth. Infinite from where the crack arrests.
        arrest_depth: None if it reaches the last.
    """

    depths: FloatArray
    opening_range: FloatArray
    sliding_range: FloatArray
    repeats: FloatArray
    arrest_depth: float | None


def grow_crack(
    law: ParisLaw,
    depths: ArrayLike,
    stress: ArrayLike,
    *,
    thickness: float,
    initial_depth: float,
    variable: bool = False,
) -> CrackGrowth:
    """Grow a crack straight in from the surface y = 0, to the last of the depths.

    Args:
        law: The material's.
        depths: Rising from zero, in mm.
        stress: The history at each in the uncracked body, shape (depths, steps, 4 or 6).
        thickness: Of the body, which is taken as a long strip that is free to bend.
        initial_depth: In mm.
        variable: Whether the history is a block to be rainflow counted, and not one cycle.
    """
    depths, stress = np.asarray(depths, dtype=float), six_components(stress)
    if stress.ndim != 3 or not 0 < initial_depth < depths.max(initial=0):
        raise ValueError("Give a history for each depth, and an initial depth within them.")
    cracks = np.geomspace(initial_depth, depths[-1], _CRACKS)
    cycling = varies(np.ptp(stress, axis=1).max(axis=1), stress).any()
    opening, sliding = (
        cycling * stress_intensity(depths, stress[..., at], cracks, thickness=thickness, mode=mode)
        for mode, at in ((1, 0), (2, 3))
    )
    worst, rates = np.zeros((_CRACKS, 2)), np.zeros(_CRACKS)
    short = np.sqrt(1 + law.short_crack_length / cracks)
    for at in range(_CRACKS):
        ranges = _ranges(law, np.column_stack([opening[at], sliding[at]]), variable)
        driving = short[at] * np.hypot(*ranges.T)
        worst[at] = ranges[driving.argmax()]
        rates[at] = law.coefficient * np.sum(np.maximum(driving - law.threshold, 0) ** law.exponent)

    with np.errstate(divide="ignore", over="ignore"):
        slowness = cracks / rates  # repeats for each unit of log(depth)
        steps = (slowness[1:] + slowness[:-1]) / 2 * np.diff(np.log(cracks))
        repeats = np.append(0, np.cumsum(steps))
    arrest_depth = None
    if math.isinf(repeats[-1]):
        at = int(np.isinf(repeats).argmax())
        excess = (short * np.hypot(*worst.T) - law.threshold)[[at, at - 1]]
        arrest_depth = float(np.interp(0, excess, cracks[[at, at - 1]]))
        arrest_depth = arrest_depth if excess[1] > 0 else initial_depth
    return CrackGrowth(cracks, worst[:, 0], worst[:, 1], repeats, arrest_depth)


def _ranges(law: ParisLaw, intensities: FloatArray, variable: bool) -> FloatArray:
    """dK_I and dK_II of each cycle, from K_I and K_II at each step. The larger mode is counted."""
    spans = np.array([[0, len(intensities) - 1]])
    if variable and np.ptp(intensities, axis=0).any():
        mode = np.ptp(np.maximum(intensities, [0, -np.inf]), axis=0).argmax()
        top = intensities[:, mode].argmax()
        intensities = np.vstack([intensities[top:], intensities[: top + 1]])
        spans = loops(intensities[:, mode])
    padded, cuts = np.vstack([intensities, intensities[:1]]), np.ravel(spans + np.array([0, 1]))
    highest, lowest = (pick.reduceat(padded, cuts)[::2] for pick in (np.maximum, np.minimum))
    peak = np.maximum(highest[:, 0], 0)
    span = peak - np.maximum(lowest[:, 0], 0)
    opening = np.where(span > 0, span**law.walker_exponent * peak ** (1 - law.walker_exponent), 0)
    return np.column_stack([opening, highest[:, 1] - lowest[:, 1]])
