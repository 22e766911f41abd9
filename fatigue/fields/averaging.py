"""Averages the stress round a site, before a criterion sees it.

By the theory of critical distances, a material with the critical distance L responds to

    point method    the stress at a depth of L / 2
    line method     the mean stress along the inward normal, over 2 L
    area method     the mean stress over a half disc of radius 1.32 L

Source: Taylor (1999), "Geometrical effects in fatigue: a unifying theoretical model". The quadrant
method takes each half of that disc in turn. It is from Bhatti (2019), "Numerical Modelling of
Fretting Fatigue Crack Nucleation under Out-of-Phase Loading".

The depth, length or radius is called the reach. The disc lies under the tangent to the surface,
and any part of it that is outside the body is left out.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, Self

import numpy as np

from fatigue.critical_distance import CriticalDistance
from fatigue.history import BoolArray, FloatArray

Averaging = Literal["surface", "point", "line", "area", "quadrant"]

# The reach of each method, in critical distances. These make a long crack meet its threshold.
REACH: dict[Averaging, float] = {
    "surface": 0,
    "point": 0.5,
    "line": 2,
    "area": 1.32,
    "quadrant": 1.32,
}
TYPICAL_LIFE = 1e6  # sets the reach wherever the life is not yet known
_LEAST_HELD = 0.4  # of a disc, that must lie in the body


@dataclass(frozen=True, eq=False)
class Samples:
    """The places, for a reach of one, whose weighted stress is the average.

    Attributes:
        places: Their x and y from the site, shape (count, 2).
        weights: They sum to one, and have shape (count,).
        side: +1 or -1 if only planes that run toward that end of x count, and otherwise 0.
    """

    places: FloatArray
    weights: FloatArray
    side: int = 0

    @cached_property
    def centre_depth(self) -> float:
        """Give the weighted mean depth of the places."""
        return float(-self.weights @ self.places[:, 1])

    @cached_property
    def half_width(self) -> float:
        """Give how far the places spread to either side of the site."""
        return float(np.abs(self.places[:, 0]).max())

    @property
    def deepest(self) -> float:
        """Give the depth of the deepest place."""
        return float(-self.places[:, 1].min())

    def round(
        self, sites: FloatArray, reach: FloatArray | float, normals: FloatArray | None = None
    ) -> FloatArray:
        """Give the places round some sites, with shape (sites, count, 2).

        Args:
            sites: Their x and y, shape (sites, 2).
            reach: One for all the sites, or one for each.
            normals: The outward normal at each site, which stands for y. By default it is y.
        """
        offsets = self.places
        if normals is not None:
            tangents = normals[:, ::-1] * [1, -1]
            offsets = offsets @ np.stack([tangents, normals], axis=1)
        return sites[:, None] + np.reshape(reach, (-1, 1, 1)) * offsets

    def mean(self, histories: FloatArray, is_held: BoolArray) -> FloatArray:
        """Average histories (sites, count, steps, components) over the places that a body holds.

        A mere sliver of a disc is no average, and gives zero.
        """
        if len(self.weights) == 1:
            return histories[:, 0]
        weights = self.weights * is_held
        held = weights.sum(axis=1, keepdims=True)
        least = _LEAST_HELD if self.half_width else 1e-300
        weights = np.where(held >= least, weights / np.maximum(held, least), 0)
        return np.einsum("np,npsc->nsc", weights, histories)


@dataclass(frozen=True)
class Sampling:
    """A method of averaging, and how far it reaches.

    Attributes:
        reach: Its `depth` is the reach at each life. None at the surface.
    """

    averaging: Averaging
    reach: CriticalDistance | None

    @classmethod
    def of(cls, averaging: Averaging, distance: CriticalDistance) -> Self:
        """Give a method the reach that goes with a material's critical distance."""
        if averaging == "surface":
            return cls(averaging, None)
        coefficient = 2 * REACH[averaging] * distance.coefficient  # `depth` gives half of this
        return cls(averaging, CriticalDistance(coefficient, distance.exponent))

    @property
    def samples(self) -> tuple[Samples, ...]:
        """Give one set of samples, or for the quadrant method one for each quarter disc."""
        return samples_of(self.averaging)

    def reach_at(self, cycles: float = TYPICAL_LIFE) -> float:
        """Give the reach at a life, in mm."""
        return float(self.reach.depth(cycles)) if self.reach else 0.0

    def fixed_at(self, cycles: float) -> "Sampling":
        """Give the same method with the reach of one life at every life."""
        if self.reach is None:
            return self
        return Sampling(
            self.averaging, CriticalDistance(2 * self.reach_at(cycles))
        )  # depth = L / 2

    def centre_depth(self, reach: float) -> float:
        """Give the mean depth of the stress that is averaged over a reach."""
        return reach * self.samples[0].centre_depth


@cache
def samples_of(averaging: Averaging) -> tuple[Samples, ...]:
    """Make the samples of a method by Gauss's rule.

    Stress falls from a contact edge like the root of the distance r. So the integral is taken over
    s = sqrt(r), in which it is smooth: dr = 2 s ds along a line, and 2 r dr = 4 s^3 ds over a disc.
    """
    if averaging in ("surface", "point"):
        return (Samples(np.array([[0.0, -1.0]]), np.ones(1)),)
    if averaging == "line":
        roots, weights = _gauss(12)
        return (Samples(np.outer(roots**2, [0, -1]), 2 * roots * weights),)

    roots, weights = _gauss(7)
    turns, turn_weights = _gauss(6)
    angles = turns * np.pi / 2  # from the inward normal
    rays = np.column_stack([np.sin(angles), -np.cos(angles)])
    right = (roots[:, None, None] ** 2 * rays).reshape(-1, 2)
    left = right * [-1, 1]
    shares = np.outer(4 * roots**3 * weights, turn_weights).ravel()
    if averaging == "quadrant":
        return Samples(left, shares, side=-1), Samples(right, shares, side=1)
    return (Samples(np.vstack([left, right]), np.tile(shares, 2) / 2),)


def _gauss(count: int) -> tuple[FloatArray, FloatArray]:
    """Give Gauss's points and weights on the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2
