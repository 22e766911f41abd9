"""The point method of the theory of critical distances."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.history import FloatArray

# The lives that are tried first, as powers of ten. A longer life than the last is unbounded.
_DECADES = np.concatenate([[-30, -10, -3], np.arange(0, 10, 0.25), [10, 12, 15, 20, 30]])
_PRECISION = 1e-8  # in decades

# From a life near the answer. A margin of 0.01 decades moves the depth by about 0.1 %.
_SECANT_STEPS, _SECANT_PRECISION, _SECANT_ENOUGH = 5, 1e-3, 0.05


class ShortPathError(ValueError):
    """The depth that would govern the life lies off the focus path."""


@dataclass(frozen=True)
class CriticalDistance:
    """Length scale of the point method, L = coefficient * cycles**exponent, in mm."""

    coefficient: float
    exponent: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.coefficient < math.inf and abs(self.exponent) <= 1):
            raise ValueError("The coefficient must be positive, and the exponent within +-1.")

    def depth(self, cycles: ArrayLike) -> FloatArray:
        """Depth at which the stress governs a life of `cycles`."""
        return self.coefficient * np.asarray(cycles, dtype=float) ** self.exponent / 2


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    """The point of a focus path that governs the life.

    Attributes:
        cycles: The life. Infinite if no depth governs any life up to 1e30 cycles.
        depth: In mm. For an infinite life, the depth that would govern 1e10 cycles, or the nearest.
        assessment: Of the stress at that depth.
    """

    cycles: float
    depth: float
    assessment: Assessment


def point_method(
    assess: Callable[[FloatArray], Assessment],
    distance: CriticalDistance,
    *,
    deepest: float,
    shallowest: float = 0.0,
    near: float | None = None,
) -> CriticalPoint:
    """Find the shortest life N for which the stress at the depth L(N) / 2 lasts no longer than N.

    Args:
        assess: Gives the assessment at each of an array of depths along the focus path.
        distance: The material's critical distance.
        deepest: Where the path ends, in mm.
        shallowest: Where it begins.
        near: A life close to the answer. It saves most of the assessments, if they are costly.

    Raises:
        ShortPathError: The path does not reach the depth that governs. It is never clamped.
    """
    decades = _reachable_decades(distance, shallowest, deepest)

    def depths_of(decades: FloatArray) -> FloatArray:
        return np.clip(distance.depth(10**decades), shallowest, deepest)  # removes round-off only

    def margins(decades: FloatArray) -> tuple[FloatArray, Assessment]:
        depths, trial = np.unique(depths_of(decades), return_inverse=True)
        assessment = assess(depths)[trial]
        return np.log10(np.clip(assessment.equivalent_cycles, 1e-99, 1e99)) - decades, assessment

    if near is not None and (root := _by_secants(margins, near, decades[0], decades[-1])):
        trial, found = root
        return CriticalPoint(float(found.cycles), float(depths_of(trial)[0]), found)

    margin, assessment = margins(decades)
    if margin[0] < 0 or (margin.min() > 0 and decades[-1] < _DECADES[-1] and margin[-1] < 60):
        raise _short_path(distance, decades[0 if margin[0] < 0 else -1], shallowest, deepest)
    if margin.min() > 0:
        at = int(np.abs(decades - 10).argmin())
        return CriticalPoint(math.inf, float(depths_of(decades)[at]), assessment[at])

    while True:
        at = int(np.argmax(margin <= _PRECISION))
        # Where the critical plane switches the life jumps, and the shorter side is taken.
        if at == 0 or margin[at] >= -_PRECISION or decades[at] - decades[at - 1] < _PRECISION:
            found = assessment[at]
            return CriticalPoint(float(found.cycles), float(depths_of(decades)[at]), found)
        secant = margin[at - 1] / (margin[at - 1] - margin[at])
        near_secant = np.clip(secant + np.array([-1e-2, -1e-4, 0, 1e-4, 1e-2]), 0, 1)
        shares = np.array(sorted({*np.linspace(0, 1, 5), *near_secant}))
        decades = (1 - shares) * decades[at - 1] + shares * decades[at]
        margin, assessment = margins(decades)


def _by_secants(
    margins: Callable[[FloatArray], tuple[FloatArray, Assessment]],
    cycles: float,
    first: float,
    last: float,
) -> tuple[FloatArray, Assessment] | None:
    """A decade between the first and the last at which the margin is nil, and its assessment."""
    trial, slope = np.log10([cycles]), -1.0
    tried: list[tuple[float, FloatArray, Assessment]] = []
    while len(tried) < _SECANT_STEPS and first <= trial[0] <= last:
        (margin,), assessment = margins(trial)
        if tried:
            slope = min((margin - tried[-1][0]) / (trial - tried[-1][1])[0], -0.1)
        tried.append((margin, trial, assessment[0]))
        if abs(margin) < _SECANT_PRECISION:
            break
        trial = trial - margin / slope
    # Where the critical plane switches, the life jumps a little and no margin is nil.
    close = [each for each in tried if abs(each[0]) < _SECANT_ENOUGH]
    return min(close, key=lambda each: abs(each[0]))[1:] if close else None


def _reachable_decades(distance: CriticalDistance, shallowest: float, deepest: float) -> FloatArray:
    """The trial lives whose depths are on the path, with the lives at its very ends."""
    depths = distance.depth(10**_DECADES)
    reachable = list(_DECADES[(shallowest <= depths) & (depths <= deepest)])
    for end in (shallowest, deepest):
        if depths.min() < end < depths.max():
            reachable.append(math.log10(2 * end / distance.coefficient) / distance.exponent)
    if not reachable:
        raise _short_path(distance, 6, shallowest, deepest)
    return np.array(sorted(set(reachable)))


def _short_path(
    distance: CriticalDistance, decade: float, shallowest: float, deepest: float
) -> ShortPathError:
    return ShortPathError(
        f"No depth of the focus path, from {shallowest:.4g} to {deepest:.4g} mm, governs the life. "
        f"The critical depth is {float(distance.depth(10.0**decade)):.4g} mm at "
        f"{10.0**decade:.3g} cycles."
    )
