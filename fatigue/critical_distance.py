"""The point method of the theory of critical distances.

Near a notch or the edge of a contact, the stress at a depth L / 2 governs the life, and the length
L itself depends on the life. So the life N is the root of

    margin(N) = log10(life of the stress at the depth L(N) / 2) - log10(N)

The method is from Susmel and Taylor (2007), "A novel formulation of the theory of critical
distances to estimate lifetime of notched components in the medium-cycle fatigue regime". It is
Eq. 15-17 of Kouanga et al., Tribology International 178 (2023) 108055. The search for the root is
this package's own. It works in decades, which are log10(N).

The life N of a block is its `equivalent_cycles`, which leaves idle cycles out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.damage import VariableAmplitude
from fatigue.history import FloatArray

# The lives that are tried first, as powers of ten. A longer life than the last is unbounded.
_DECADES = np.concatenate([[-30, -10, -3], np.arange(0, 10, 0.25), [10, 12, 15, 20, 30]])
_FEW_DECADES = np.array([-30, 0, 4, 7, 10, 30.0])  # for a block, which is costly to assess
_USUAL_DECADE = 7  # longer lives of a block are tried only if it outlasts these
_PRECISION = 1e-8  # in decades
_LIFE_LIMITS = (1e-99, 1e99)  # keep the logarithm of a life finite
_NO_DAMAGE = 60  # a margin this large means that the stress does no damage at all
_ENDLESS_DECADE = 10  # an unbounded life is reported at the depth of this one
_TYPICAL_DECADE = 6  # a message names the depth of this life, if the path reaches none

# Each narrowing of a bracket tries these shares of it, and these offsets from the secant's root.
_EVEN_SHARES = np.linspace(0, 1, 5)
_AROUND_SECANT = np.array([-1e-2, -1e-4, 0, 1e-4, 1e-2])

# The search from a life near the answer. A margin of 0.01 decades moves the depth by about 0.1 %.
_SECANT_STEPS = 5
_SECANT_PRECISION = 1e-3  # a margin at which the search stops
_SECANT_PRECISION_IN_A_BRACKET = 1e-6
_SECANT_ENOUGH = 0.05  # a margin that is accepted, if the search finds none smaller
_FLATTEST_SLOPE = -0.1  # of the margin against the decade, so that no step is huge


class ShortPathError(ValueError):
    """The depth that would govern the life lies off the focus path."""


@dataclass(frozen=True)
class CriticalDistance:
    """The length scale of the point method, L = coefficient * cycles**exponent, in mm.

    This is Eq. 15 of Kouanga et al. (2023). With no exponent, L is the same at every life.

    >>> CriticalDistance(2.0, -0.25).depth([1, 1e4])
    array([1. , 0.1])
    """

    coefficient: float
    exponent: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.coefficient < math.inf and abs(self.exponent) <= 1):
            raise ValueError("The coefficient must be positive, and the exponent within +-1.")

    def depth(self, cycles: ArrayLike) -> FloatArray:
        """The depth L / 2 in mm at which the stress governs each life, in the shape of `cycles`."""
        return self.coefficient * np.asarray(cycles, dtype=float) ** self.exponent / 2


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    """The point of a focus path that governs the life.

    Attributes:
        cycles: The life. It is infinite if no depth governs any life up to 1e30 cycles.
        depth: In mm. For an infinite life, the depth that would govern 1e10 cycles, or the nearest.
        assessment: What the criterion says of the stress at that depth.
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
    variable: VariableAmplitude | None = None,
) -> CriticalPoint:
    """Find the shortest life N for which the stress at the depth L(N) / 2 lasts no longer than N.

    Args:
        assess: Takes depths along the focus path, shape (depths,), and assesses the stress at each.
        distance: The material's critical distance.
        deepest: Where the path ends, in mm.
        shallowest: Where it begins.
        near: A life close to the answer. It saves most of the assessments, if they are costly.
        variable: How the cycles add up, if `assess` takes the stress as a block. Unless the
            weighting is "time", the depth is then the worse of those for the block's life and for
            the life of its worst cycle alone.

    Raises:
        ShortPathError: The path does not reach the depth that governs. It is never clamped.

    Here the amplitude falls from 400 MPa at the surface to 200 MPa at L / 2 = 0.1 mm:

    >>> from fatigue import ModifiedWohlerCurves
    >>> iron = ModifiedWohlerCurves(axial_strength=100, axial_slope=8, torsion_strength=80,
    ...     torsion_slope=7, mean_stress_sensitivity=0.2, reference_cycles=1e6)
    >>> def assess(depths):
    ...     amplitudes = 400 / (1 + 10 * depths)
    ...     return iron.assess(np.multiply.outer(amplitudes, [[1, 0, 0, 0], [-1, 0, 0, 0]]))
    >>> point = point_method(assess, CriticalDistance(0.2), deepest=1)
    >>> point.depth, round(point.cycles)  # 1e6 / 2**8
    (0.1, 3906)
    """
    path = _FocusPath(assess, distance, shallowest, deepest)
    is_block = variable is not None and not variable.by_time
    decades = _reachable_decades(path, _FEW_DECADES if is_block else _DECADES)
    point = None if near is None else _by_secants(path, near, decades[0], decades[-1])
    point = point or _by_scanning(path, decades, is_costly=is_block)
    if variable and is_block and math.isfinite(point.cycles):
        return _with_worst_cycle_alone(path, point, variable, decades[0], decades[-1])
    return point


@dataclass(frozen=True, eq=False)
class _Trials:
    """Some trial lives, each with its depth, the assessment there and its margin."""

    decades: FloatArray
    depths: FloatArray
    assessment: Assessment
    margins: FloatArray

    def followed_by(self, later: "_Trials") -> "_Trials":
        """These trials and some more."""
        return _Trials(
            np.append(self.decades, later.decades),
            np.append(self.depths, later.depths),
            Assessment.joined([self.assessment, later.assessment]),
            np.append(self.margins, later.margins),
        )

    def point(self, at: int) -> CriticalPoint:
        """One of the trials, taken as the answer."""
        found = self.assessment[at]
        return CriticalPoint(float(found.cycles), float(self.depths[at]), found)


@dataclass(frozen=True)
class _FocusPath:
    """The line into the body along which the stress is assessed, and the life that sets L."""

    assess: Callable[[FloatArray], Assessment]
    distance: CriticalDistance
    shallowest: float
    deepest: float
    life_of: Callable[[Assessment], FloatArray] = attrgetter("equivalent_cycles")

    def trials(self, decades: FloatArray) -> _Trials:
        """Try some lives. A depth that several of them share is assessed once."""
        # The lives are within reach, so the clipping removes only round-off.
        depths = np.clip(self.distance.depth(10**decades), self.shallowest, self.deepest)
        distinct, of_trial = np.unique(depths, return_inverse=True)
        assessment = self.assess(distinct)[of_trial]
        lives = np.clip(self.life_of(assessment), *_LIFE_LIMITS)
        return _Trials(decades, depths, assessment, np.log10(lives) - decades)


def _by_scanning(path: _FocusPath, decades: FloatArray, *, is_costly: bool) -> CriticalPoint:
    """Try some lives from the shortest to the longest, and narrow the first bracket of a root."""
    shorter = decades[decades <= _USUAL_DECADE] if is_costly else decades
    trials = path.trials(shorter if len(shorter) else decades)
    if trials.margins.min() > 0 and len(trials.decades) < len(decades):
        trials = trials.followed_by(path.trials(decades[len(shorter) :]))
    margins = trials.margins
    if margins[0] < 0:  # the life is shorter than any whose depth is on the path
        raise _short_path(path, decades[0])
    if margins.min() > 0:  # the stress outlasts every life that was tried
        path_ends_first = decades[-1] < _DECADES[-1]
        if path_ends_first and margins[-1] < _NO_DAMAGE:
            raise _short_path(path, decades[-1])
        at = int(np.abs(decades - _ENDLESS_DECADE).argmin())
        return replace(trials.point(at), cycles=math.inf)

    at = int(np.argmax(margins <= 0))
    if is_costly and at:
        low, high = decades[at - 1], decades[at]
        slope = (margins[at] - margins[at - 1]) / (high - low)
        guess = 10 ** (high - margins[at] / slope)
        if point := _by_secants(path, guess, low, high, slope, _SECANT_PRECISION_IN_A_BRACKET):
            return point
    return _first_root(path, trials)


def _with_worst_cycle_alone(
    path: _FocusPath, point: CriticalPoint, rule: VariableAmplitude, first: float, last: float
) -> CriticalPoint:
    """Give a block's point, or that at the depth of its worst cycle alone if that is worse.

    Small cycles lengthen the life in cycles, and so move the depth. They mostly move it to a higher
    stress. Where they do not, they would lengthen the life in blocks without this.
    """

    def life_alone(found: Assessment) -> FloatArray:
        return _blocks(found) / (rule.critical_damage * found.worst_share)

    alone = float(np.clip(life_alone(point.assessment), 10**first, 10**last))
    if math.isclose(alone, point.assessment.equivalent_cycles, rel_tol=0.01):
        return point
    there = path.trials(np.log10([alone])).point(0)
    if _blocks(there.assessment) >= _blocks(point.assessment):
        return point
    root = _by_secants(replace(path, life_of=life_alone), alone, first, last) or there
    return min(point, root, key=lambda each: float(_blocks(each.assessment)))


def _blocks(found: Assessment) -> FloatArray:
    return found.cycles / found.cycles_per_block


def _first_root(path: _FocusPath, trials: _Trials) -> CriticalPoint:
    """Narrow the first bracket in which the margin falls to zero, several lives at a time."""
    while True:
        decades, margins = trials.decades, trials.margins
        at = int(np.argmax(margins <= _PRECISION))
        if at == 0 or margins[at] >= -_PRECISION:
            return trials.point(at)
        low, high = decades[at - 1], decades[at]
        if high - low < _PRECISION:
            # Where the critical plane switches the life jumps, and the shorter side is taken.
            return trials.point(at)
        secant = margins[at - 1] / (margins[at - 1] - margins[at])
        near_secant = np.clip(secant + _AROUND_SECANT, 0, 1)
        shares = np.array(sorted({*_EVEN_SHARES, *near_secant}))
        trials = path.trials((1 - shares) * low + shares * high)


def _by_secants(
    path: _FocusPath,
    cycles: float,
    first: float,
    last: float,
    slope: float = -1.0,
    precision: float = _SECANT_PRECISION,
) -> CriticalPoint | None:
    """Seek the root by the secant method, from a life near it and between two decades.

    The first step assumes a `slope` of the margin, which is -1 if the stress does not change with
    depth. The answer is None if no trial comes close enough.
    """
    decade = np.log10([cycles])
    tried: list[_Trials] = []
    while len(tried) < _SECANT_STEPS and first <= decade[0] <= last:
        trial = path.trials(decade)
        margin = trial.margins[0]
        if tried:
            rise = margin - tried[-1].margins[0]
            run = decade[0] - tried[-1].decades[0]
            slope = min(rise / run, _FLATTEST_SLOPE)
        tried.append(trial)
        if abs(margin) < precision:
            break
        decade = decade - margin / slope
    # Where the critical plane switches, the life jumps a little and no margin is zero.
    close = [trial for trial in tried if abs(trial.margins[0]) < _SECANT_ENOUGH]
    if not close:
        return None
    return min(close, key=lambda trial: abs(trial.margins[0])).point(0)


def _reachable_decades(path: _FocusPath, decades: FloatArray) -> FloatArray:
    """The trial lives whose depths are on the path, with the lives at its very ends."""
    distance = path.distance
    depths = distance.depth(10**decades)
    reachable = list(decades[(path.shallowest <= depths) & (depths <= path.deepest)])
    for end in (path.shallowest, path.deepest):
        if depths.min() < end < depths.max():
            reachable.append(math.log10(2 * end / distance.coefficient) / distance.exponent)
    if not reachable:
        raise _short_path(path, _TYPICAL_DECADE)
    return np.array(sorted(set(reachable)))


def _short_path(path: _FocusPath, decade: float) -> ShortPathError:
    depth = float(path.distance.depth(10.0**decade))
    return ShortPathError(
        f"No depth of the focus path, from {path.shallowest:.4g} to {path.deepest:.4g} mm, governs "
        f"the life. The critical depth is {depth:.4g} mm at {10.0**decade:.3g} cycles."
    )
