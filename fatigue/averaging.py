"""Where stress is sampled round a site on the surface y = 0, before a criterion sees it."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from fatigue.history import FloatArray

Averaging = Literal["surface", "point", "line", "area", "quadrant"]

# How deep each method reaches, in critical distances L. These make a long crack meet its threshold.
REACH: dict[Averaging, float] = {
    "surface": 0,
    "point": 0.5,
    "line": 2,
    "area": 1.32,
    "quadrant": 1.32,
}


@dataclass(frozen=True, eq=False)
class Samples:
    """Places, for a reach of one, whose weighted stress is the average.

    Attributes:
        places: x and y from the site, shape (count, 2).
        side: +1 or -1 if only planes that run toward that end of x count, and otherwise 0.
    """

    places: FloatArray
    weights: FloatArray
    side: int = 0

    @property
    def centre_depth(self) -> float:
        """Of their weighted mean."""
        return float(-self.weights @ self.places[:, 1])


@cache
def samples_of(averaging: Averaging) -> tuple[Samples, ...]:
    """One set of samples, or for the quadrant method one for each quarter disc."""
    if averaging in ("surface", "point"):
        return (Samples(np.array([[0.0, -1.0]]), np.ones(1)),)
    # Stress falls from a contact edge like the root of the distance, so integrate over that root.
    roots, weights = _gauss(12 if averaging == "line" else 7)
    if averaging == "line":
        return (Samples(np.outer(roots**2, [0, -1]), 2 * roots * weights),)
    turns, turn_weights = _gauss(6)
    rays = np.column_stack([np.sin(turns * np.pi / 2), -np.cos(turns * np.pi / 2)])
    places = (roots[:, None, None] ** 2 * rays).reshape(-1, 2)
    shares = np.outer(4 * roots**3 * weights, turn_weights).ravel()
    if averaging == "quadrant":
        return tuple(Samples(places * [side, 1], shares, side) for side in (-1, 1))
    return (Samples(np.vstack([places * [-1, 1], places]), np.tile(shares, 2) / 2),)


def _gauss(count: int) -> tuple[FloatArray, FloatArray]:
    """Points and weights from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2
