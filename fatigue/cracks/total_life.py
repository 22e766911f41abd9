"""Joins the start of a crack to its growth, at the depth l that gives the shortest life.

    total life = min over l of Ni(l) + Np(l)
    Ni(l) = N(l) - Ng(l), and at least zero

N is the plain life at the mean stress over the first l of the crack's line. A plain curve ends at a
crack of the initiation depth, so N includes the cycles Ng in which a coupon's crack grows from l to
that depth. The coupon has that same mean stress throughout, and no threshold, since it did crack.
Np is the growth from l to failure in the real body.

Ng is never taken as more than the part of Np that replaces it. So no total is shorter than its own
N(l), and a body under uniform stress has the plain life, with the growth past the curve's end.

Source: the variable initiation length of Navarro, Garcia and Dominguez (2003), "A procedure for
estimating the total life in fretting fatigue". The bound on Ng is our own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.cracks.growth import repeats_between
from fatigue.cracks.law import EDGE_FACTOR, Cycles, ParisLaw
from fatigue.cracks.strip import Strip
from fatigue.cracks.weights import stress_intensity
from fatigue.criteria.base import Criterion
from fatigue.history import FloatArray, IntArray

SHORTEST = 0.005  # of the depths l, in mm. A shorter crack lies within one grain
USUAL_INITIATION_DEPTH = 1.0  # in mm

_ABOVE_SHORTEST = np.array([0, 1 / 16, 1 / 4, 1 / 2])  # further depths of the stress, in shares

# From K_I and K_II of shape (..., steps, 2) to their cycles (..., cycles), and the repeats of each.
Count = Callable[[FloatArray], tuple[Cycles, FloatArray]]


@dataclass(frozen=True, eq=False)
class Stages:
    """The two stages of life under some sites, for each depth at which they could be joined.

    Lives are in repeats of the history, with shape (sites, starts).

    Attributes:
        starts: The depths l, in mm.
        plain: N.
        coupon: Ng.
        propagation: Np. It is infinite if the crack arrests.
        cracks: All the depths that the crack passes through, in mm.
        rates: The growth at each in mm per repeat, shape (sites, cracks). Infinite once broken.
    """

    starts: FloatArray
    plain: FloatArray
    coupon: FloatArray
    propagation: FloatArray
    cracks: FloatArray
    rates: FloatArray

    @property
    def initiation(self) -> FloatArray:
        """Give Ni."""
        return np.maximum(self.plain - np.where(np.isinf(self.coupon), 0, self.coupon), 0)

    @property
    def total(self) -> FloatArray:
        """Give Ni + Np."""
        return self.initiation + self.propagation

    def growing_faster(self, factor: float) -> "Stages":
        """Give the stages with the coefficient of the law of growth multiplied by a factor."""
        return replace(
            self,
            coupon=self.coupon / factor,
            propagation=self.propagation / factor,
            rates=self.rates * factor,
        )

    def arrest_depth(self, site: int) -> float | None:
        """Give the depth at which the shortest crack stops growing, or None if it never does."""
        is_stopped = self.rates[site] == 0
        return float(self.cracks[is_stopped.argmax()]) if is_stopped.any() else None

    def final_depth(self, site: int) -> float:
        """Give the depth at which the crack reaches the toughness, or else the last depth."""
        is_broken = np.isinf(self.rates[site])
        return float(self.cracks[is_broken.argmax() if is_broken.any() else -1])


class TotalLife(Criterion):
    """The life to failure of an edge crack that starts at a surface and grows along its normal.

    It needs the stress along that line, so give it to `worst_site`. A history at one point is that
    of a plain coupon, and `assess` gives it the plain life.

    Args:
        initiation: A criterion of life whose curve ends at a crack of the `initiation_depth`.
        law: The material's law of growth.
        initiation_depth: In mm.
        strip: The section that the crack grows through. By default it is free to bend.
    """

    name = "total-life"
    counts_cycles = True

    def __init__(
        self,
        initiation: Criterion,
        law: ParisLaw,
        *,
        initiation_depth: float = USUAL_INITIATION_DEPTH,
        strip: Strip | None = None,
    ) -> None:
        if not (isinstance(initiation, Criterion) and initiation.gives_life):
            raise TypeError('Give a criterion of life, as in CRITERIA["swt"](properties).')
        if not 0 < initiation_depth < math.inf:
            raise ValueError("The initiation depth must be positive and finite.")
        super().__init__(initiation.material)
        self.supply = initiation.supply
        self.initiation = initiation
        self.law = law
        self.initiation_depth = initiation_depth
        self.strip = strip or Strip()

    @property
    def _local(self) -> Criterion:
        """Give the criterion of initiation."""
        return self.initiation

    def curve(self, cycles: FloatArray) -> FloatArray:
        """Give the plain curve."""
        return self.initiation.curve(cycles)

    def assess(self, stress: ArrayLike, **options: Any) -> Assessment:
        """Give the plain life, with the options of `Criterion.assess`."""
        return self.initiation.assess(stress, **options)

    def _depths(self, final_depth: float, ratio: float) -> FloatArray:
        """Choose where the stress is read. Each depth of crack is about `ratio` times the last.

        The corner of the threshold is among them, because that is where a crack arrests.
        """
        shortest = min(SHORTEST, self.initiation_depth, final_depth / 2)
        marks = [self.law.short_crack_length, self.initiation_depth]
        ends = sorted({shortest, final_depth, *(x for x in marks if shortest < x < final_depth)})
        depths = [shortest * _ABOVE_SHORTEST]
        for low, high in pairwise(ends):
            count = math.ceil(math.log(high / low) / math.log(ratio))
            depths.append(np.geomspace(low, high, count + 1)[:-1])
        return np.concatenate([*depths, [final_depth]])

    def _starts_among(self, depths: FloatArray, stride: int) -> IntArray:
        """Choose which of the `depths` to join the stages at. The deepest allowed is among them."""
        first = len(_ABOVE_SHORTEST)
        last = int(np.flatnonzero(depths <= self.initiation_depth)[-1])
        return np.append(np.arange(first, last, stride), last)

    def _stages(
        self,
        strip: Strip,
        depths: FloatArray,
        stress: FloatArray,
        starts: IntArray,
        plain: FloatArray,
        count: Count,
    ) -> Stages:
        """Grow a crack under each site.

        Args:
            strip: With its sizes filled in.
            stress: At the `depths`, shape (sites, depths, steps, 4 or 6).
            starts: From `_starts_among`.
            plain: N at each of those, shape (sites, starts).
        """
        first = starts[0]
        cracks = depths[first:]
        driving = stress[..., [0, 3]]  # sxx opens the crack, and sxy slides it
        if self.law.short_cracks == "two-lines":
            driving[..., 1] = 0

        cycles, repeats = count(_intensities(strip, depths, driving, cracks))
        rates = _summed(self.law, cracks, cycles, repeats)
        between = repeats_between(cracks, rates)
        between = np.pad(between, [(0, 0), (0, 1)])  # the last crack has no further to grow

        coupon_law = replace(self.law, threshold=0.0)
        means = running_mean(depths, driving)
        end = starts[-1] - first  # the crack at which the plain curve ends
        coupon = np.zeros(plain.shape)
        propagation = np.zeros(plain.shape)
        for column, start in enumerate(starts - first):
            own = cracks[start : end + 1]
            per_stress = EDGE_FACTOR * np.sqrt(np.pi * own)[:, None]
            of_stress, repeats = count(means[:, None, first + start])
            in_coupon = Cycles(*(per_stress * each for each in of_stress))
            grown = repeats_between(own, _summed(coupon_law, own, in_coupon, repeats)).sum(axis=1)
            coupon[:, column] = np.minimum(grown, between[:, start:end].sum(axis=1))
            propagation[:, column] = between[:, start:].sum(axis=1)
        return Stages(depths[starts], plain, coupon, propagation, cracks, rates)


def running_mean(depths: FloatArray, histories: FloatArray) -> FloatArray:
    """Average histories (sites, depths, steps, components) from the surface to each depth."""
    layers = (histories[:, 1:] + histories[:, :-1]) / 2 * np.diff(depths)[:, None, None]
    means = np.cumsum(layers, axis=1) / depths[1:, None, None]
    return np.concatenate([histories[:, :1], means], axis=1)


def _intensities(
    strip: Strip, depths: FloatArray, driving: FloatArray, cracks: FloatArray
) -> FloatArray:
    """Give K_I and K_II, with shape (sites, cracks, steps, 2)."""
    intensities = np.zeros((len(driving), len(cracks), *driving.shape[2:]))
    for mode in (1, 2):
        stress = driving[..., mode - 1].swapaxes(0, 1)
        if stress.any():
            found = stress_intensity(depths, stress, cracks, mode=mode, **strip.shape)
            intensities[..., mode - 1] = found.swapaxes(0, 1)
    return intensities


def _summed(law: ParisLaw, cracks: FloatArray, cycles: Cycles, repeats: FloatArray) -> FloatArray:
    """Sum the growth of cycles (sites, cracks, cycles). Past the toughness it stays infinite."""
    rates = np.sum(law._rate(cracks[:, None], cycles) * repeats, axis=-1)
    is_broken = np.logical_or.accumulate(np.isinf(rates), axis=-1)
    return np.where(is_broken, np.inf, rates)
