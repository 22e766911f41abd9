"""Grows a crack that turns, from the stress intensities of a solver that has it in its mesh.

A very short kink at an angle to the left of the crack has the intensities

    k1 = F11 K_I + F12 K_II        k2 = F21 K_I + F22 K_II

Under loads that are not in proportion, no one direction is free of k2 all through the cycle. So the
crack takes the direction in which a kink would grow fastest by its opening k1. It advances that way
by a straight leg, and is solved again. Its rate of growth is that of the kink.

Sources: Amestoy and Leblond (1992), "Crack paths in plane situations II", for F; Hourlier, d'Hondt,
Truchon and Pineau (1985), "Fatigue crack path behavior under polymodal fatigue", for the rule.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar

from fatigue.cracks.growth import CrackGrowth, cycles_of, growth_through
from fatigue.cracks.law import ParisLaw
from fatigue.history import FloatArray

# F as a series in the square of m = angle / pi. F12 and F21 are these times m.
_F11 = (1, -3.701102, 6.064562, -6.337059, 5.07790, -2.88312)
_F12 = (-4.712389, 12.409868, -15.087875, 12.313906, -7.32433, 1.5793)
_F21 = (1.570796, -4.834754, 6.639803, -6.176023, 4.44112, -1.5340)
_F22 = (1, -7.701102, 14.762643, -14.751713, 10.58254, -4.78511)

_ANGLES = np.radians(np.arange(-80, 81, 5))  # of the kinks that are tried first
_CRACKS = 300  # lengths at which the rate is found
_LONGEST_LEG = 0.4  # of the room at the tip
_USUAL_ADVANCES = 20  # more than these shorten that leg in proportion
_SHARP = math.radians(55)  # past such a turn K changes as the root of the leg, so legs start short
_AFTER_SHARP = 1 / 16  # of the usual leg. Each later leg is at most twice the last
_LEAST_ROOM = 0.05  # of the crack's length. With less, it has broken through
_BACKWARD = math.radians(120)  # from the line of mouth and tip. Past it a crack could cross itself
_LONGEST = 2  # final depths. A crack that runs along the surface ends there


@dataclass(frozen=True, eq=False)
class TurningGrowth:
    """The way that a crack went.

    Attributes:
        path: The mouth, and then the tip after each advance, with shape (points, 2).
        growth: Its `depths` are lengths along the path.
        depths: How far the tip is under the mouth at each of those lengths.
        is_cut_short: Whether it ended before the final depth, at a surface or for its length.
    """

    path: FloatArray
    growth: CrackGrowth
    depths: FloatArray
    is_cut_short: bool


def kinked(intensities: FloatArray, angle: float) -> FloatArray:
    """Give k1 and k2 from K_I and K_II, on the last axis. The angle is in radians, to the left.

    >>> kinked(np.array([1, 0]), math.radians(45)).round(4)
    array([0.7909, 0.3233])
    """
    m = angle / math.pi
    f11, f12, f21, f22 = (polyval(m**2, series) for series in (_F11, _F12, _F21, _F22))
    return intensities @ np.array([[f11, m * f21], [m * f12, f22]])


def kink_angle(law: ParisLaw, intensities: FloatArray, variable: bool) -> float:
    """Give the angle of the fastest kink under a history (steps, 2), leaving out any threshold."""

    def slowness(angle: float) -> float:
        opening = kinked(intensities, angle) * [1, 0]
        ranges = law._opening_range(cycles_of(opening, variable))
        return -float(np.linalg.norm(ranges, law.exponent))

    # Of two kinks that tie, the straighter is taken, or else the left one.
    tried = _ANGLES[np.argsort(np.abs(_ANGLES - 1e-3))]
    best = min(tried, key=slowness)
    if slowness(best) == 0:
        return 0.0
    spacing = _ANGLES[1] - _ANGLES[0]
    bounds = max(best - spacing, _ANGLES[0]), min(best + spacing, _ANGLES[-1])
    return float(minimize_scalar(slowness, bounds=bounds, options={"xatol": 1e-4}).x)


def grow_turning(
    law: ParisLaw,
    start: FloatArray,
    inward: FloatArray,
    *,
    final_depth: float,
    advances: int,
    variable: bool,
    intensities_of: Callable[[FloatArray], FloatArray],
    room_at: Callable[[FloatArray], float],
) -> TurningGrowth:
    """Advance a crack until it reaches the final depth, arrests, or breaks the body.

    Args:
        start: The mouth and the tip of the first crack, with shape (2, 2).
        inward: The unit normal into the body at the mouth, along which depths are measured.
        advances: Each leg adds the same share to the crack's length. A straight crack would need
            this many.
        variable: Whether the history is a block to be rainflow counted, and not one cycle.
        intensities_of: Gives K_I and K_II (steps, 2) for a path (points, 2).
        room_at: Gives the distance from a place to the nearest surface.
    """
    path = np.array(start, dtype=float)
    share = (final_depth / ((path[1] - path[0]) @ inward)) ** (1 / advances) - 1
    of_room = _LONGEST_LEG * min(_USUAL_ADVANCES / advances, 1)
    kinks = []
    while True:
        intensities = intensities_of(path)
        angle = kink_angle(law, intensities, variable)
        kinks.append(kinked(intensities, angle))

        length = _lengths(path)[-1]
        rate = law._rate(length, cycles_of(kinks[-1], variable)).sum()
        remaining = final_depth - (path[-1] - path[0]) @ inward
        has_ended = not 0 < rate < math.inf or remaining < 1e-9 * final_depth
        room = room_at(path[-1])
        x, y = path[-1] - path[-2]
        heading = math.atan2(y, x) + angle
        direction = np.array([math.cos(heading), math.sin(heading)])
        chord = path[-1] - path[0]
        turns_back = direction @ chord < math.cos(_BACKWARD) * np.linalg.norm(chord)
        wanders = length > _LONGEST * final_depth or len(path) > 3 * advances + _USUAL_ADVANCES
        is_cut_short = turns_back or wanders or room < _LEAST_ROOM * length
        if has_ended or is_cut_short:
            break

        leg = min(share * length, of_room * room)
        leg = min(_AFTER_SHARP * leg if abs(angle) > _SHARP else leg, 2 * math.hypot(x, y))
        if 1.4 * leg * (direction @ inward) > remaining:  # so that the last leg is not a stub
            leg = remaining / (direction @ inward)
        path = np.vstack([path, path[-1] + leg * direction])

    growth = _integrated(law, _lengths(path)[1:], np.array(kinks), variable)
    depths = np.interp(growth.depths, _lengths(path), (path - path[0]) @ inward)
    return TurningGrowth(path, growth, depths, is_cut_short and not has_ended)


def _lengths(path: FloatArray) -> FloatArray:
    """Give the length of the crack at each of its points."""
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))


def _integrated(
    law: ParisLaw, lengths: FloatArray, kinks: FloatArray, variable: bool
) -> CrackGrowth:
    """Apply the law between the solved cracks too, where K / sqrt(length) is smooth."""
    if len(lengths) == 1:  # the first crack has arrested, or has broken the body
        return growth_through(law, lengths * [1, 1 + 1e-9], np.repeat(kinks, 2, axis=0), variable)
    smooth = PchipInterpolator(np.log(lengths), kinks / np.sqrt(lengths)[:, None, None])
    cracks = np.geomspace(lengths[0], lengths[-1], _CRACKS)
    between = smooth(np.log(cracks)) * np.sqrt(cracks)[:, None, None]
    return growth_through(law, cracks, between, variable)
