"""Applies a rule to the stress averaged round each of some sites, and finds the worst."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

import fatigue
from fatigue.averaging import Samples, samples_of
from fatigue.criteria.on_planes import survey
from fem.arrays import FloatArray
from fretting.cases.fatigue_settings import Sampling
from fretting.criteria.rules import LimitRule, Rule

_STATES_AT_ONCE = 500_000  # points times steps, which bounds the memory of a long history
MOST_STEPS_SEARCHED = 20_000  # by a criterion of the library, or averaged over a line or area

# A site gets a costly rule's full search if a survey puts its life within this factor of the worst.
# Of a block, a survey sees only the largest cycle.
_CLOSE, _CLOSE_IN_A_BLOCK = 2, 30

_Assess = Callable[[FloatArray, int], fatigue.Assessment]  # from histories and a side


@dataclass(frozen=True)
class Site:
    """Where a crack may start. `outward` is the way along x that leads out of the contact."""

    x: float
    depth: float = 0.0
    outward: int = 1


@dataclass(frozen=True, eq=False)
class Stresses:
    """Stress histories under a surface y = 0.

    Attributes:
        at: From points (x, y) to their histories.
        weights: The share of the time that each step stands for.
        deepest: How far from a site stress is known. It is known from `shallowest` on.
    """

    at: Callable[[FloatArray], FloatArray]
    weights: FloatArray
    deepest: float
    shallowest: float = 0.0

    def averaged(self, site: Site, samples: Samples, reaches: FloatArray) -> FloatArray:
        """The history for each reach. The samples go down until they centre on a buried site."""
        places = reaches[:, None, None] * samples.places + [site.x, 0]
        places[..., 1] -= np.maximum(site.depth - reaches * samples.centre_depth, 0)[:, None]
        if len(samples.weights) == 1:
            return self.at(places[:, 0])
        histories = self.at(places.reshape(-1, 2))
        histories = histories.reshape(*places.shape[:2], *histories.shape[1:])
        return np.einsum("p,rpsc->rsc", samples.weights, histories)


@dataclass(frozen=True, eq=False)
class Worst:
    """The site that governs, and what was found there. `point.depth` is the reach."""

    site: Site
    samples: Samples
    point: fatigue.CriticalPoint

    @property
    def blocks(self) -> float:
        """The life in repeats of the loads, which does not depend on how cycles were counted."""
        return self.point.cycles / float(self.point.assessment.cycles_per_block)


def worst_site(rule: Rule, sampling: Sampling, stresses: Stresses, sites: Sequence[Site]) -> Worst:
    """Of sites that tie, the last. Raises `fatigue.ShortPathError` if the stress ends too soon."""
    law = sampling.reach
    if law and isinstance(rule, LimitRule):
        law = fatigue.CriticalDistance(2 * float(law.depth(rule.chosen.cycles)))

    def assess(stress: FloatArray, side: int) -> fatigue.Assessment:
        return rule.assess(stress, stresses.weights, side)

    places = [(site, samples) for site in sites for samples in samples_of(sampling.averaging)]
    guesses: list[float | None] = [None] * len(places)
    costly = None if isinstance(rule, LimitRule) else rule.on_planes
    if costly and (len(places) > 1 or law):
        roughly = partial(_roughly, costly)
        rough = [_at(roughly, law, stresses, *place, None).cycles for place in places]
        enough = min(rough) * (_CLOSE_IN_A_BLOCK if rule.variable else _CLOSE)
        places = [place for place, life in zip(places, rough, strict=True) if life <= enough]
        guesses = [life for life in rough if life <= enough]

    worst = None
    for place, guess in zip(places, guesses, strict=True):
        found = Worst(*place, _at(assess, law, stresses, *place, guess))
        if worst is None or not worst.blocks < (1 - 1e-6) * found.blocks:
            worst = found
    assert worst is not None  # there is always a site
    return worst


def _roughly(
    criterion: fatigue.PlaneCriterion, stress: FloatArray, side: int
) -> fatigue.Assessment:
    return survey([criterion], stress, side)[0]


def _at(
    assess: _Assess,
    law: fatigue.CriticalDistance | None,
    stresses: Stresses,
    site: Site,
    samples: Samples,
    near: float | None,
) -> fatigue.CriticalPoint:
    def of_reaches(reaches: FloatArray) -> fatigue.Assessment:
        batch = max(1, _STATES_AT_ONCE // (len(stresses.weights) * len(samples.weights)))
        batches = np.split(reaches, range(batch, len(reaches), batch))
        return fatigue.Assessment.joined(
            [assess(stresses.averaged(site, samples, some), samples.side) for some in batches]
        )

    deepest, shallowest = stresses.deepest - site.depth, stresses.shallowest
    if law and law.exponent:
        ends = {"deepest": deepest, "shallowest": shallowest}
        return fatigue.point_method(of_reaches, law, near=near, **ends)
    reach = float(law.depth(1)) if law else 0.0
    if not shallowest - 1e-9 <= reach <= deepest + 1e-9:
        raise fatigue.ShortPathError(
            f"The critical depth of {reach:.4g} mm is off the focus path, which runs from "
            f"{shallowest:.4g} to {deepest:.4g} mm."
        )
    found = of_reaches(np.array([reach]))[0]
    return fatigue.CriticalPoint(
        float(found.cycles) if found.cycles < 1e30 else math.inf, reach, found
    )
