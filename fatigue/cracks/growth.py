"""Grows an edge crack through the stress of the uncracked body, by the law of `law.py`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatigue.counting import loops
from fatigue.cracks.law import Cycles, ParisLaw
from fatigue.cracks.weights import stress_intensity
from fatigue.history import FloatArray, six_components, varies

_CRACKS = 300  # depths at which the rate is found
_ROUND_OFF = 1e-10  # of the largest stress


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """A crack on its way into the body. Each array has one entry for each depth.

    Attributes:
        depths: Of the crack in mm, from the first to the last.
        opening_range: dK_I of the worst cycle, after Walker's rule or closure, in MPa sqrt(mm).
        sliding_range: dK_II of that cycle.
        repeats: How often the history must repeat for the crack to reach the depth. It is infinite
            from where the crack arrests.
        arrest_depth: Where the crack stops, or None if it reaches the last depth.
        fracture_depth: Where K_I reaches the toughness, or None. Deeper cracks take no more cycles.
    """

    depths: FloatArray
    opening_range: FloatArray
    sliding_range: FloatArray
    repeats: FloatArray
    arrest_depth: float | None
    fracture_depth: float | None = None


def grow_crack(
    law: ParisLaw,
    depths: ArrayLike,
    stress: ArrayLike,
    *,
    thickness: float,
    initial_depth: float,
    variable: bool = False,
    sides: int = 1,
    gripped_length: float | None = None,
) -> CrackGrowth:
    """Grow a crack straight in from the surface y = 0, to the last of the depths.

    Args:
        law: The material's constants.
        depths: Where the stress is given, rising from zero, in mm.
        stress: The history at each depth in the uncracked body, shape (depths, steps, 4 or 6).
        thickness: Of the body in mm. It is taken as a long strip.
        initial_depth: Of the crack, in mm.
        variable: Whether the history is a block to be rainflow counted, and not one cycle.
        sides: With `gripped_length`, as for `stress_intensity`.

    Under a uniform stress S in a thick body, dK = 1.1215 S sqrt(pi a). With n = 2, growing from
    0.1 to 1 mm then takes ln(10) / (C pi (1.1215 S)^2) = 58,300 cycles:

    >>> cycle = [[0, 0, 0, 0], [100, 0, 0, 0]]
    >>> crack = grow_crack(ParisLaw(1e-9, 2), [0, 1], [cycle, cycle], thickness=1e4,
    ...     initial_depth=0.1)
    >>> round(float(crack.repeats[-1]), -2)
    58300.0
    """
    depths = np.asarray(depths, dtype=float)
    stress = six_components(stress)
    if stress.ndim != 3 or not 0 < initial_depth < depths.max(initial=0):
        raise ValueError("Give a history for each depth, and an initial depth within them.")
    cracks = np.geomspace(initial_depth, depths[-1], _CRACKS)
    strip = {"thickness": thickness, "sides": sides, "gripped_length": gripped_length}
    return growth_through(law, cracks, _intensities(depths, stress, cracks, strip), variable)


def growth_through(
    law: ParisLaw, cracks: FloatArray, intensities: FloatArray, variable: bool
) -> CrackGrowth:
    """Apply the law to cracks of rising size, whose K_I and K_II have shape (cracks, steps, 2)."""
    opening = np.zeros(len(cracks))  # these three are of the worst cycle
    sliding = np.zeros(len(cracks))
    excess = np.zeros(len(cracks))
    rates = np.zeros(len(cracks))  # in mm for each repeat of the history
    for at, depth in enumerate(cracks):
        cycles = cycles_of(intensities[at], variable)
        excesses = law._excess(depth, cycles)
        worst = excesses.argmax()
        opening[at] = law._opening_range(cycles)[worst]
        sliding[at] = cycles.sliding_range[worst]
        excess[at] = excesses[worst]
        rates[at] = law._rate(depth, cycles).sum()

    is_broken = np.logical_or.accumulate(np.isinf(rates))
    repeats = np.append(0, np.cumsum(repeats_between(cracks, np.where(is_broken, np.inf, rates))))
    breaks = is_broken[-1] and math.isfinite(repeats[-1])
    return CrackGrowth(
        depths=cracks,
        opening_range=opening,
        sliding_range=sliding,
        repeats=repeats,
        arrest_depth=_arrest_depth(cracks, repeats, excess),
        fracture_depth=float(cracks[is_broken.argmax()]) if breaks else None,
    )


def _intensities(
    depths: FloatArray, stress: FloatArray, cracks: FloatArray, strip: dict[str, Any]
) -> FloatArray:
    """K_I from sxx and K_II from sxy, shape (cracks, steps, 2). A steady stress gives zeros."""
    opening = stress_intensity(depths, stress[..., 0], cracks, mode=1, **strip)
    sliding = stress_intensity(depths, stress[..., 3], cracks, mode=2, **strip)
    intensities = np.stack([opening, sliding], axis=-1)
    largest_range = np.ptp(stress, axis=1).max(axis=1)
    if not varies(largest_range, stress).any():
        return np.zeros_like(intensities)
    return _without_round_off(intensities, cracks, np.abs(stress).max())


def _without_round_off(intensities: FloatArray, cracks: FloatArray, stress: float) -> FloatArray:
    """Clear K (cracks, steps, 2) of the round-off in a field whose largest stress is given.

    With no threshold, any range would make a crack grow, however slowly. So a mode whose range is
    only round-off is held steady, and an intensity that is only round-off becomes zero.
    """
    noise = _ROUND_OFF * stress * np.sqrt(np.pi * cracks)[:, None, None]
    is_steady = np.ptp(intensities, axis=-2, keepdims=True) < noise
    intensities = np.where(is_steady, intensities[..., :1, :], intensities)
    return np.where(np.abs(intensities) < noise, 0.0, intensities)


def cycles_of(intensities: FloatArray, variable: bool) -> Cycles:
    """Count the cycles in K_I and K_II of shape (steps, 2), or take them as one."""
    highest, lowest = _extremes(intensities, variable)
    return Cycles(highest[:, 0], lowest[:, 0], highest[:, 1] - lowest[:, 1])


def _extremes(intensities: FloatArray, variable: bool) -> tuple[FloatArray, FloatArray]:
    """The highest and the lowest K_I and K_II within each cycle, both of shape (cycles, 2).

    In a block, the mode with the larger range is rainflow counted, and sets the cycles of both.
    """
    if not (variable and np.ptp(intensities, axis=0).any()):
        return intensities.max(axis=0, keepdims=True), intensities.min(axis=0, keepdims=True)
    effective = np.maximum(intensities, [0, -np.inf])  # a shut crack has no K_I
    counted = np.ptp(effective, axis=0).argmax()
    top = intensities[:, counted].argmax()
    from_top = np.vstack([intensities[top:], intensities[: top + 1]])
    spans = loops(from_top[:, counted])

    # reduceat reduces from each cut to just before the next, so every other result is a cycle's.
    # A cut may not lie past the last row, hence the spare one.
    cuts = np.column_stack([spans[:, 0], spans[:, 1] + 1]).ravel()
    padded = np.vstack([from_top, from_top[:1]])
    return np.maximum.reduceat(padded, cuts)[::2], np.minimum.reduceat(padded, cuts)[::2]


def repeats_between(cracks: FloatArray, rates: FloatArray) -> FloatArray:
    """N = the integral of a / rate over ln(a), from each depth to the next, by the trapezium rule.

    The rates have shape (..., cracks), and the result (..., cracks - 1).
    """
    with np.errstate(divide="ignore", over="ignore"):
        integrand = cracks / rates
        return (integrand[..., 1:] + integrand[..., :-1]) / 2 * np.diff(np.log(cracks))


def _arrest_depth(cracks: FloatArray, repeats: FloatArray, excess: FloatArray) -> float | None:
    """The depth at which dK - dK_th, the `excess`, falls to zero. None if the crack never stops."""
    if not math.isinf(repeats[-1]):
        return None
    unreached = int(np.isinf(repeats).argmax())
    reached = unreached - 1
    if excess[reached] > 0:
        return float(np.interp(0, excess[[unreached, reached]], cracks[[unreached, reached]]))
    return float(cracks[0])
