"""The largest contact whose crack arrests, from a material's fatigue limit and critical distance.

The threshold is that behind the critical distance L, as a peak since the load is fully reversed:
K_th = limit sqrt(pi L). The short-crack length a0 makes a vanishing crack stop at the plain limit.
A crack arrests if it is below the threshold of `fatigue.cracks.law` at any depth.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import fatigue
from fatigue.cracks.law import EDGE_FACTOR, Cycles, ShortCracks
from fretting.cases.material import Material
from fretting.setups.solved import AnySolution

# For each rule, the form of the threshold and whether sliding counts.
_RULES: dict[str, tuple[ShortCracks, bool]] = {
    "arrest": ("el-haddad", True),
    "arrest-mode-1": ("el-haddad", False),
    "arrest-bilinear": ("two-lines", False),
}
ARRESTS = tuple(_RULES)
_DEPTHS = np.append(0, np.geomspace(1e-5, 20, 240))  # in half-widths
_SIZES = (0.01, 10.0)  # the half-widths between which the answer is sought, in mm
_CLOSE_ENOUGH = 1.0001  # the ratio between the ends of the last bracket


def arrest_sizes(material: Material, solution: AnySolution) -> dict[str, float]:
    """The largest half-width in mm at which a crack arrests, by each rule.

    `solution` is that of half-planes with a half-width of 1 mm. In a larger contact at the same
    stresses, depths grow in proportion to the half-width, and K in proportion to its square root.
    """
    distance = material.distance_law()
    assert material.fatigue_limit and distance
    length = distance.coefficient
    threshold = material.fatigue_limit.reversed_amplitude * math.sqrt(math.pi * length)
    under_the_edge = np.column_stack([np.ones(len(_DEPTHS)), -_DEPTHS])
    stress = solution.stress(under_the_edge)
    # How fast a crack grows has no say in whether it stops.
    any_law = fatigue.ParisLaw(1, 1, threshold, short_crack_length=length / EDGE_FACTOR**2)
    crack = fatigue.grow_crack(any_law, _DEPTHS, stress, thickness=1e6, initial_depth=1e-3)

    def arrests(rule: str, size: float) -> bool:
        form, counts_sliding = _RULES[rule]
        law = replace(any_law, short_cracks=form)
        opening = math.sqrt(size) * crack.opening_range
        sliding = math.sqrt(size) * crack.sliding_range
        none = np.zeros_like(opening)
        cycles = Cycles(opening, none, sliding if counts_sliding else none)
        return bool(np.any(law._excess(size * crack.depths, cycles) <= 0))

    return {rule: _largest(partial(arrests, rule)) for rule in ARRESTS}


def _largest(holds: Callable[[float], bool]) -> float:
    """The largest size for which something holds, by bisection on a logarithmic scale."""
    low, high = _SIZES
    while high > _CLOSE_ENOUGH * low:
        middle = math.sqrt(low * high)
        if holds(middle):
            low = middle
        else:
            high = middle
    return low
