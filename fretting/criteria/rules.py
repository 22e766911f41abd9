"""Gives the three families of criteria one face, so that one path applies them all."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

import fatigue
from fatigue.criteria.on_planes import survey
from fem.arrays import FloatArray
from fretting.cases.limits import ChosenLimit


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """A criterion with its constants, ready for one kind of loading.

    Attributes:
        variable: How the cycles of a block add up, or None under constant amplitude.
        estimates: How each estimated constant was found, by its key in a material.
    """

    name: str
    unit: str
    variable: fatigue.VariableAmplitude | None
    estimates: Mapping[str, str] = field(default_factory=dict, kw_only=True)

    @abstractmethod
    def assess(self, stress: FloatArray, weights: FloatArray, side: int = 0) -> fatigue.Assessment:
        """Of histories (points, steps, components), whose steps stand for these shares of time."""

    @property
    def on_planes(self) -> fatigue.PlaneCriterion | None:
        """If `assess` is costly, a criterion whose `survey` comes close to it."""
        return None

    def locally(self, stress: FloatArray, side: int = 0) -> fatigue.Assessment:
        """With each history taken as one cycle, for a rule that is not `on_planes`."""
        return self.assess(stress, np.ones(stress.shape[1]), side)


@dataclass(frozen=True, eq=False)
class WohlerRule(Rule):
    """The Modified Woehler Curve Method."""

    curves: fatigue.ModifiedWohlerCurves

    def assess(self, stress: FloatArray, weights: FloatArray, side: int = 0) -> fatigue.Assessment:
        return self.curves.assess(stress, weights=weights, variable=self.variable, side=side)

    def locally(self, stress: FloatArray, side: int = 0) -> fatigue.Assessment:
        return self.curves.assess(stress, side=side)


@dataclass(frozen=True, eq=False)
class LibraryRule(Rule):
    """One of `fatigue.CRITERIA`, or a user's own."""

    criterion: fatigue.Criterion

    def assess(self, stress: FloatArray, weights: FloatArray, side: int = 0) -> fatigue.Assessment:
        return self.criterion.assess(stress, variable=self.variable, side=side)

    @property
    def on_planes(self) -> fatigue.PlaneCriterion | None:
        return self.criterion if isinstance(self.criterion, fatigue.PlaneCriterion) else None


@dataclass(frozen=True, eq=False)
class LimitRule(Rule):
    """The fatigue limit. Its parameter is 1 + SU, whose inverse stands in for a life."""

    chosen: ChosenLimit
    material: fatigue.Properties

    def assess(self, stress: FloatArray, weights: FloatArray, side: int = 0) -> fatigue.Assessment:
        found = self.chosen.limit.assess(stress, side=side)
        with np.errstate(divide="ignore"):
            rank, none = 1 / (1 + found.index), np.zeros_like(found.index)
        stresses = found.shear_amplitude, none, none, found.rho, found.rho_used
        once = none + 1
        return fatigue.Assessment(rank, rank, once, *stresses, found.normal, 1 + found.index, once)

    @property
    def on_planes(self) -> fatigue.PlaneCriterion:
        return _LimitOnPlanes(self.material, self.chosen.limit)


class _LimitOnPlanes(fatigue.PlaneCriterion):
    name = "fatigue-limit"

    def __init__(self, material: fatigue.Properties, limit: fatigue.FatigueLimit) -> None:
        super().__init__(material)
        self._limit = limit

    def parameter(self, plane: fatigue.Plane) -> FloatArray:
        shear = plane.shear_amplitude
        return shear / self._limit.allowed(plane.normal_max / np.maximum(shear, 1e-30))

    def textbook(self, plane: fatigue.Plane) -> FloatArray:
        return plane.shear_amplitude

    def curve(self, cycles: FloatArray) -> FloatArray:
        return 1 / cycles


def local_damage(rules: Sequence[Rule], stress: FloatArray, side: int = 0) -> FloatArray:
    """One over the life of each history as one cycle, quickly. Shape (rules, points)."""
    on_planes = {rule: criterion for rule in rules if (criterion := rule.on_planes)}
    found = dict(zip(on_planes, survey(list(on_planes.values()), stress, side), strict=True))
    lives = [(found.get(rule) or rule.locally(stress, side)).equivalent_cycles for rule in rules]
    return 1 / np.clip(lives, 1e-6, None)
