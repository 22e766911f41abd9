"""Estimates the damage at many points at once.

A map is quick because it tries only a fixed set of planes, lets a few typical cycles stand for a
block, and averages over one reach. `sites.py` assesses a site in full.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion, survey
from fatigue.fields.averaging import Samples, samples_of
from fatigue.fields.view import StressAndStrain, SurfaceView, apply
from fatigue.history import FloatArray

MOST_DAMAGE = 1e6  # in one pass of the loads. A map holds no more, so that it stays finite

_POINTS_AT_ONCE = 1000
_STATES_AT_ONCE = 500_000  # points times steps
_MOST_STEPS_COUNTED = 20_000


def local_damage(
    criteria: Sequence[Criterion],
    histories: StressAndStrain,
    side: int = 0,
    *,
    fine: bool = False,
    weights: FloatArray | None = None,
) -> FloatArray:
    """Find the severity of each history as one cycle, quickly. Gives shape (criteria, points).

    For a criterion of life that is 1 / N. For the fatigue limit it is 1 + SU. A `fine` estimate
    tries planes that are closer together. `weights` is the time that each step stands for.
    """
    criteria = [each._local for each in criteria]
    on_planes = [each for each in criteria if isinstance(each, PlaneCriterion)]
    surveys = iter(survey(on_planes, histories.stress, side, histories.strain, fine=fine))
    severities = []
    for criterion in criteria:
        is_surveyed = isinstance(criterion, PlaneCriterion)
        found = next(surveys) if is_surveyed else apply(criterion, histories, side, None, weights)
        severities.append(criterion._severity_of(found))
    return np.minimum(severities, MOST_DAMAGE)


def damage_at(
    criteria: Sequence[Criterion],
    view: SurfaceView,
    points: FloatArray,
    samples: Samples | None = None,
    reach: float = 0.0,
    *,
    fine: bool = False,
) -> FloatArray:
    """Map the `local_damage` at points of shape (..., 2). Gives shape (criteria, ...).

    With `samples`, the stress is first averaged over that reach round each point.
    """
    samples = samples or samples_of("surface")[0]
    view = view.for_maps()
    flat = points.reshape(-1, 2)
    damage = np.zeros((len(criteria), len(flat)))
    batch = max(1, _POINTS_AT_ONCE // len(samples.weights))
    for start in range(0, len(flat), batch):
        some = slice(start, start + batch)
        histories = view.averaged(samples, flat[some], reach)
        damage[:, some] = quick_damage(criteria, view, histories, samples.side, fine=fine)
    return damage.reshape(len(criteria), *points.shape[:-1])


def can_count(criterion: Criterion, view: SurfaceView) -> bool:
    """Say whether a block's cycles can all be counted at a few dozen points, at a modest cost."""
    is_quick = criterion.suits_long_histories and len(view.weights) <= _MOST_STEPS_COUNTED
    return bool(view.variable and criterion.gives_life and is_quick)


def counted_damage(
    criterion: Criterion, view: SurfaceView, points: FloatArray, samples: Samples, reach: float
) -> FloatArray:
    """Find the damage of the averaged stress at points (count, 2), with every cycle counted."""
    view = replace(view, zero_outside=True)
    damage = np.zeros(len(points))
    batch = max(1, _STATES_AT_ONCE // (len(view.weights) * len(samples.weights)))
    for start in range(0, len(points), batch):
        some = slice(start, start + batch)
        found = view.assess(criterion, view.averaged(samples, points[some], reach), samples.side)
        damage[some] = criterion._severity_of(found)
    return np.minimum(damage, MOST_DAMAGE)


def quick_damage(
    criteria: Sequence[Criterion],
    view: SurfaceView,
    histories: StressAndStrain,
    side: int = 0,
    *,
    fine: bool = False,
    local: Callable[..., FloatArray] = local_damage,
) -> FloatArray:
    """Sum repeats / N over the view's typical cycles. A verdict takes only the largest cycle."""
    if not view.typical:
        has_every_step = histories.stress.shape[1] == len(view.weights)
        weights = view.weights if has_every_step else None
        return local(criteria, histories, side, fine=fine, weights=weights)
    sums_damage = np.array([[each.gives_life] for each in criteria])
    damage = np.zeros((len(criteria), len(histories.stress)))
    start = 0
    for cycle in view.typical:
        end = start + len(cycle.steps)
        each = local(criteria, histories.over(slice(start, end)), side, fine=fine)
        is_largest = start == 0
        damage += cycle.repeats * each * (sums_damage | is_largest)
        start = end
    if view.variable:
        damage /= np.where(sums_damage, view.variable.critical_damage, 1)
    return np.minimum(damage, MOST_DAMAGE)
