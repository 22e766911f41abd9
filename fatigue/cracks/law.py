"""How fast a crack of depth a grows, from the stress intensities of one cycle.

The crack is shut while K_I is negative. With R = K_min / K_max, the range that opens it is

    dK_I = K_max if R <= 0, and else (K_max - K_min) (1 - R)^(m - 1)      Walker (1970)
    dK_I = K_max (1 - R) U(R) / U(0),   U = 0.55 + 0.33 R + 0.12 R^2      with closure

U is the share of the range over which the crack is open, from Schijve (1981), "Some formulas for
the crack opening stress level". Both ranges are K_max at R = 0, where the constants are measured.

A short crack grows below the threshold of a long one. There are two forms of the law for that:

    "el-haddad"   da/dN = C (dK sqrt((a + a0) / a) - dK_th)^n,    dK = sqrt(dK_I^2 + dK_II^2)
    "two-lines"   da/dN = C (dK_I^n - (dK_th sqrt(min(a / a0, 1)))^n)

The first is Eq. 6.25-6.31 of Houghton, PhD thesis, University of Nottingham (2009), after Paris and
Erdogan (1963) and El Haddad, Topper and Smith (1979). The second has the two straight lines of the
diagram of Kitagawa and Takahashi (1976), in the law of Klesnil and Lukas (1972). Far above the
threshold it is Paris' law with the same C. It leaves out sliding, which the friction of a short
crack's faces resists.

Forman, Kearney and Engle (1967) divide either rate by (1 - R) (K_c - K_max), with R at least zero.
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from fatigue.history import FloatArray

ShortCracks = Literal["el-haddad", "two-lines"]

EDGE_FACTOR = 1.1215  # K / (S sqrt(pi a)) of a short edge crack under a uniform stress S


class Cycles(NamedTuple):
    """The highest and the lowest K_I of some cycles, and their range of K_II, in MPa sqrt(mm)."""

    highest: FloatArray
    lowest: FloatArray
    sliding_range: FloatArray


@dataclass(frozen=True)
class ParisLaw:
    """The constants of crack growth, for mm per cycle and MPa sqrt(mm).

    Attributes:
        coefficient: C.
        exponent: n.
        threshold: dK_th, the range below which a long crack does not grow.
        walker_exponent: m. At one, a positive load ratio has no effect on the rate.
        short_crack_length: a0 in mm. A shorter crack has a lower threshold.
        toughness: K_c. The body breaks when K_I reaches it.
        forman: Whether C and n are those of Forman's law, which needs the toughness.
        closure: Whether the load ratio acts through crack closure, in place of Walker's rule.
        short_cracks: The form of the law near the threshold.
    """

    coefficient: float
    exponent: float
    threshold: float = 0.0
    walker_exponent: float = 1.0
    short_crack_length: float = 0.0
    _: KW_ONLY
    toughness: float = math.inf
    forman: bool = False
    closure: bool = False
    short_cracks: ShortCracks = "el-haddad"

    def __post_init__(self) -> None:
        if not (0 < self.coefficient < math.inf and 0 < self.exponent < math.inf):
            raise ValueError("The coefficient and the exponent must be positive and finite.")
        if not (0 <= self.threshold < math.inf and 0 <= self.short_crack_length < math.inf):
            raise ValueError("The threshold and the short-crack length must not be negative.")
        if not 0 <= self.walker_exponent <= 1:
            raise ValueError("Walker's exponent must lie between 0 and 1.")
        if not self.toughness > self.threshold:
            raise ValueError("The toughness must be above the threshold.")
        if self.forman and math.isinf(self.toughness):
            raise ValueError("Forman's law needs the toughness.")
        if self.walker_exponent < 1 and (self.forman or self.closure):
            raise ValueError("Walker's exponent would count the load ratio twice. Leave it at 1.")
        if self.short_cracks not in get_args(ShortCracks):
            raise ValueError('short_cracks must be "el-haddad" or "two-lines".')

    def _opening_range(self, cycles: Cycles) -> FloatArray:
        """Give dK_I of each cycle."""
        peak = np.maximum(cycles.highest, 0)
        ratio = _load_ratio(cycles)
        if self.closure:
            ratio = np.maximum(ratio, -1)  # Schijve's formula ends there
            return peak * (1 - ratio) * _open_share(ratio) / _open_share(np.zeros(1))
        open_share = 1 - np.maximum(ratio, 0)
        return np.where(open_share > 0, peak * open_share**self.walker_exponent, 0)

    def _excess(self, depth: FloatArray, cycles: Cycles) -> FloatArray:
        """Give how far each cycle is above the threshold. The depths broadcast with the cycles."""
        driving, threshold = self._driving_and_threshold(depth, cycles)
        return driving - threshold

    def _rate(self, depth: FloatArray, cycles: Cycles) -> FloatArray:
        """Give the growth in mm that each cycle makes. It is infinite past the toughness."""
        driving, threshold = self._driving_and_threshold(depth, cycles)
        if self.short_cracks == "two-lines":
            powers = np.maximum(driving**self.exponent - threshold**self.exponent, 0)
        else:
            powers = np.maximum(driving - threshold, 0) ** self.exponent
        rate = self.coefficient * powers

        is_broken = cycles.highest >= self.toughness
        if self.forman:
            # With closure, the range has already allowed for the load ratio.
            ratio = 0.0 if self.closure else np.maximum(_load_ratio(cycles), 0)
            margin = (1 - ratio) * (self.toughness - cycles.highest)
            rate = rate / np.where(margin > 0, margin, 1)
        return np.where(is_broken, np.inf, rate)

    def _driving_and_threshold(
        self, depth: FloatArray, cycles: Cycles
    ) -> tuple[FloatArray, FloatArray]:
        opening = self._opening_range(cycles)
        if self.short_cracks == "two-lines":
            shortness = depth / np.maximum(depth, self.short_crack_length)
            return opening, self.threshold * np.sqrt(shortness)
        short_crack_factor = np.sqrt(1 + self.short_crack_length / depth)
        driving = short_crack_factor * np.hypot(opening, cycles.sliding_range)
        return driving, np.array(self.threshold)


def _load_ratio(cycles: Cycles) -> FloatArray:
    """Give K_min / K_max, or one for a crack that never opens."""
    opens = cycles.highest > 0
    return np.where(opens, cycles.lowest / np.where(opens, cycles.highest, 1), 1.0)


def _open_share(ratio: FloatArray) -> FloatArray:
    return 0.55 + 0.33 * ratio + 0.12 * ratio**2
