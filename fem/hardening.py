"""Von Mises plasticity, with isotropic or kinematic hardening along a tabulated curve.

With e the deviatoric strain, e_p the plastic strain and mu the shear modulus, the deviatoric stress
is s = 2 mu (e - e_p). So the von Mises stress is 3 mu |e - e_p|, where |.| is `equivalent_strain`.
Each step is integrated by the radial return, which is the backward Euler rule.

Sources: Simo and Hughes (1998), Computational Inelasticity, for the return; Besseling (1958), "A
theory of elastic, plastic and creep deformations of an initially isotropic material", for the
layers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, Self

import numpy as np

from fem.arrays import FloatArray
from fem.errors import ModelError
from fem.materials import equivalent_strain

Hardening = Literal["isotropic", "kinematic"]

MOST_POINTS = 100  # of a curve

# Ramberg and Osgood's curve is tabulated at these plastic strains. Its chords are within 0.5 %.
_SAMPLED_STRAINS = np.geomspace(2e-5, 0.2, 19)
_ROUNDING = 0.05  # of a slope, by which the next may be steeper and still count as equal


@dataclass(frozen=True)
class Plasticity:
    """How a material yields and hardens.

    Attributes:
        hardening: Under "isotropic" hardening the yield surface grows. Under "kinematic" hardening
            it moves, so that a reversal follows the curve at twice its size (Masing's rule).
        curve: Pairs of a plastic strain and a stress in MPa, as in a tensile test. The first is at
            a strain of zero. The stress is linear between them, and stays constant after the last.

    >>> Plasticity("kinematic", [(0, 300), (0.1, 2300)]).yield_stress
    300.0
    """

    hardening: Hardening
    curve: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        if self.hardening not in ("isotropic", "kinematic"):
            raise ModelError("The hardening must be 'isotropic' or 'kinematic'.")
        if fault := fault_of_curve(self.curve, self.hardening):
            raise ModelError(f"The curve {fault}")
        points = tuple((float(strain), float(stress)) for strain, stress in self.curve)
        object.__setattr__(self, "curve", points)  # so that it can be hashed

    @classmethod
    def ramberg_osgood(
        cls, coefficient: float, exponent: float, hardening: Hardening = "kinematic"
    ) -> Self:
        """Tabulate the curve stress = coefficient * (plastic strain)^exponent, in MPa.

        That curve has no elastic range, so the material is taken to yield at the stress that
        belongs to a plastic strain of 2e-5.

        Source: Ramberg and Osgood (1943), NACA Technical Note 902.
        """
        if not (0 < coefficient < math.inf and 0 < exponent < 1):
            raise ModelError("The coefficient must be positive, and the exponent between 0 and 1.")
        stresses = coefficient * _SAMPLED_STRAINS**exponent
        strains = [0, *_SAMPLED_STRAINS[1:]]
        # Moving the first point to zero flattens the first chord. The next must not be steeper.
        second_slope = (stresses[2] - stresses[1]) / (strains[2] - strains[1])
        stresses[0] = min(stresses[0], stresses[1] - second_slope * strains[1])
        return cls(hardening, list(zip(strains, stresses, strict=True)))

    @property
    def yield_stress(self) -> float:
        """The material first yields at this von Mises stress."""
        return self.curve[0][1]

    def _flow_rule(self, shear_modulus: float) -> "FlowRule":
        """Give the integration of this law, for a material of this shear modulus."""
        strains, stresses = np.transpose(self.curve)
        kind = _Isotropic if self.hardening == "isotropic" else _Kinematic
        return kind(strains, strains + stresses / (3 * shear_modulus))


def fault_of_curve(curve: Sequence[Sequence[float]], hardening: Hardening) -> str:
    """Say what is wrong with a curve and how to mend it, as the rest of a sentence, if anything."""
    if not 1 <= len(curve) <= MOST_POINTS or any(np.shape(point) != (2,) for point in curve):
        return f"must have 1 to {MOST_POINTS} points, each a plastic strain and a stress."
    strains, stresses = np.array(curve, dtype=float).T
    if not (np.isfinite(strains).all() and np.isfinite(stresses).all() and stresses[0] > 0):
        return "must hold finite numbers, and begin at a yield stress above zero."
    if strains[0] != 0:
        return (
            f"begins at a strain of {strains[0]:g}. Give plastic strains, from 0 at the yield "
            "stress: subtract stress / E from each total strain."
        )
    if (stays := np.diff(strains) <= 0).any():
        return f"has a strain that does not rise, at point {stays.argmax() + 2}. Sort it."
    if (falls := np.diff(stresses) < 0).any():
        return (
            f"has a stress that falls, at point {falls.argmax() + 2}. Give true stresses, and end "
            "the curve at its highest."
        )
    slopes = np.diff(stresses) / np.diff(strains)
    steepens = slopes[1:] > (1 + _ROUNDING) * slopes[:-1]
    if hardening == "kinematic" and steepens.any():
        return (
            f"grows steeper after point {steepens.argmax() + 2}, which kinematic hardening cannot "
            "follow. Leave that point out, or choose isotropic hardening."
        )
    return ""


class FlowRule(Protocol):
    """A law of plasticity at many points. What each remembers is a row of `width` numbers."""

    width: int

    def returned(self, strain: FloatArray, memory: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Give the plastic strain (points, 4) and the memory, after a step to a deviatoric strain.

        The memory is that before the step. It is zero in a material that has never yielded.
        """


class _Isotropic:
    """The yield stress follows the curve as the accumulated plastic strain p grows.

    The return ends where 3 mu (|e - e_p| - dp) is the curve's stress at p + dp. So p + dp is the
    plastic strain that the curve has at a total strain of |e - e_p| + p.

    Args:
        plastic: The plastic strains of the curve's points.
        total: Their deviatoric strains, which add stress / (3 mu).
    """

    width = 5  # e_p, and then p

    def __init__(self, plastic: FloatArray, total: FloatArray) -> None:
        self._total = total
        self._elastic = total - plastic

    def returned(self, strain: FloatArray, memory: FloatArray) -> tuple[FloatArray, FloatArray]:
        plastic = memory[:, :4]
        accumulated = memory[:, 4]
        trial = strain - plastic
        size = equivalent_strain(trial)
        allowed = np.interp(size + accumulated, self._total, self._elastic)
        flow = np.maximum(size - allowed, 0)
        plastic = plastic + (flow / np.maximum(size, allowed))[:, None] * trial
        return plastic, np.column_stack([plastic, accumulated + flow])


class _Kinematic:
    """The material is a bundle of layers that strain together, and that do not harden.

    Layer k yields at the total strain of the curve's point k. Its weight is the share of the
    elastic stiffness that the curve loses there. A straight line then gives Prager's linear
    hardening, and any curve gives Masing's loops. The arguments are those of `_Isotropic`.
    """

    def __init__(self, plastic: FloatArray, total: FloatArray) -> None:
        share_that_flows = np.concatenate([[0], np.diff(plastic) / np.diff(total), [1]])
        self._weights = np.diff(share_that_flows)
        self._limits = total
        self.width = 4 * len(total)  # the plastic strain of each layer

    def returned(self, strain: FloatArray, memory: FloatArray) -> tuple[FloatArray, FloatArray]:
        layers = memory.reshape(len(strain), len(self._limits), 4)
        trial = strain[:, None] - layers
        excess = 1 - self._limits / np.maximum(equivalent_strain(trial), self._limits)
        layers = layers + excess[..., None] * trial
        return self._weights @ layers, layers.reshape(memory.shape)
