"""The quantities whose convergence is followed, and how each is read from a result."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fretting.results.result import Result
from fretting.rig.solved import extreme_steps


@dataclass(frozen=True)
class Quantity:
    """A figure of a result, which is None where the case has none.

    Attributes:
        order: The order at which its error can be relied on to fall with the element size. The
            singular supports and contact edges keep it below that of the elements.
        resolution: For a length, how finely the nodes can place it, in element sizes.
        needs_trend: Whether its scatter hides too much of its error for a bound without a trend.
        caution: What is known to slow its convergence.
    """

    key: str
    label: str
    unit: str
    read: Callable[[Result], float | None]
    order: float = 1.4
    resolution: float = 0.0
    needs_trend: bool = False
    caution: str = ""


def _stick_zone(result: Result) -> float:
    """The length of surface that neither slips nor opens over the cycle."""
    history = result.solution.interfaces[0]
    if len(result.history.time) == 1:
        return float(history.length @ history.stuck[0])
    still = history.slip_amplitude <= 1e-6 * history.slip_amplitude.max() + 1e-12 * history.length
    return float(history.length @ (still & history.closed.all(axis=0)))


def _surface_peak(result: Result) -> float:
    """The highest sxx on the specimen's surface, in and near the contact."""
    solution = result.solution
    stress = solution.stress(
        solution.interfaces[0].points, "specimen", steps=extreme_steps(solution)
    )
    return float(np.max(stress[..., 0]))


def _shear_amplitude(result: Result) -> float | None:
    point = result.life or result.fatigue_limit
    return point.shear_amplitude if point and point.shear_amplitude else None


def _cycles(result: Result) -> float | None:
    return result.life.cycles if result.life and math.isfinite(result.life.cycles) else None


def _share_of_limit(result: Result) -> float | None:
    return (
        1 + result.fatigue_limit.su_index
        if _shear_amplitude(result) and result.fatigue_limit
        else None
    )


QUANTITIES = (
    Quantity(
        "half_width_mm", "half-width", "mm", lambda result: result.contact.half_width, order=1
    ),
    Quantity(
        "peak_pressure_MPa",
        "peak pressure",
        "MPa",
        lambda result: result.contact.peak_pressure,
        order=1,
    ),
    Quantity("stick_zone_mm", "stick zone", "mm", _stick_zone, order=1, resolution=1),
    Quantity(
        "peak_surface_stress_MPa",
        "peak surface sxx",
        "MPa",
        _surface_peak,
        order=0.25,
        needs_trend=True,
        caution="at a contact edge its gradient is singular, so there it converges slowly.",
    ),
    Quantity("shear_amplitude_MPa", "shear at critical depth", "MPa", _shear_amplitude),
    Quantity("cycles", "life", "cycles", _cycles),
    Quantity("su_index_plus_one", "1 + SU index", "", _share_of_limit),
)
