"""Reads the stress along the lines that cracks would follow, and finds their total lives."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue.assessment import Assessment
from fatigue.cracks.growth import cycles_of
from fatigue.cracks.law import Cycles
from fatigue.cracks.strip import Strip
from fatigue.cracks.total_life import SHORTEST, Stages, TotalLife, running_mean
from fatigue.fields.maps import MOST_DAMAGE, quick_damage
from fatigue.fields.typical import TypicalCycle
from fatigue.fields.view import StressAndStrain, SurfaceView
from fatigue.history import FloatArray, IntArray

# The ratio of each depth to the last, and at every how many of those the stages are joined.
_ROUGH = 1.7, 2
_FINE = 1.3, 3
_FULL = 1.08, 1
_MOST_ASSESSED = 3  # of the depths, with a full search of the planes


def stress_under(
    view: SurfaceView, strip: Strip, x: FloatArray, depths: FloatArray
) -> StressAndStrain:
    """Read histories at depths under each x, with shape (sites, depths, steps, 4 or 6)."""
    mid_plane = view.surface.depth if strip.is_halved else math.inf
    is_mirrored = depths > mid_plane
    read_at = np.where(is_mirrored, 2 * mid_plane - depths, depths)
    points = np.stack(np.meshgrid(x, -read_at, indexing="ij"), axis=-1).reshape(-1, 2)

    def as_lines(histories: FloatArray) -> FloatArray:
        lines = histories.reshape(len(x), len(depths), *histories.shape[1:]).copy()
        lines[:, is_mirrored, :, 3::2] *= -1  # xy and yz
        return lines

    stress, strain = view.histories(points)
    return StressAndStrain(as_lines(stress), None if strain is None else as_lines(strain))


def quick_total_damage(
    criterion: TotalLife, view: SurfaceView, x: FloatArray, *, fine: bool
) -> FloatArray:
    """Estimate one over the total life under each x, as a map does. Like sections share a strip."""
    view = view.for_maps()
    ratio, stride = _FINE if fine else _ROUGH
    field_depths = _rough_depths(view, x, ratio)
    damage = np.zeros(len(x))
    for field_depth in np.unique(field_depths[field_depths > 0]):
        alike = field_depths == field_depth
        strip = criterion.strip.sized(float(field_depth))
        assert strip.final_depth is not None
        depths = criterion._depths(strip.final_depth, ratio)
        starts = criterion._starts_among(depths, stride)
        lines = stress_under(view, strip, x[alike], depths)
        plain = _quick_plain(criterion, view, _means(depths, lines, starts), fine)
        count = partial(_typical_cycles, view.typical)
        stages = criterion._stages(strip, depths, lines.stress, starts, plain, count)
        damage[alike] = 1 / np.maximum(stages.total.min(axis=1), 1 / MOST_DAMAGE)
    return damage


def total_life_at(
    criterion: TotalLife, view: SurfaceView, x: float
) -> tuple[Stages, int, Assessment]:
    """Find the stages under one site, the start that governs, and the assessment of its stress.

    A quick estimate ranks the starts. The best is assessed in full, and corrects the others in
    proportion, until the best is one that has been assessed.
    """
    ratio, stride = _FULL
    strip = criterion.strip.sized(max(view.depth_under(x), SHORTEST / 100))
    assert strip.final_depth is not None
    depths = criterion._depths(strip.final_depth, ratio)
    starts = criterion._starts_among(depths, stride)
    mapped = view.for_maps()
    few_steps = stress_under(mapped, strip, np.array([x]), depths)
    rough = _quick_plain(criterion, mapped, _means(depths, few_steps, starts), fine=True)

    lines = stress_under(view, strip, np.array([x]), depths)
    means = _means(depths, lines, starts)
    count = _counted_cycles if view.variable else partial(_typical_cycles, ())
    stages = criterion._stages(strip, depths, lines.stress, starts, rough, count)

    assessed: dict[int, Assessment] = {}
    exact: dict[int, float] = {}
    while (best := int(stages.total[0].argmin())) not in assessed:
        if len(assessed) == _MOST_ASSESSED:
            best = min(assessed, key=lambda start: stages.total[0, start])
            break
        strain = None if means.strain is None else means.strain[:, best]
        found = view.assess(criterion.initiation, StressAndStrain(means.stress[:, best], strain))[0]
        assessed[best] = found
        exact[best] = float(found.cycles / found.cycles_per_block)
        is_known = math.isfinite(exact[best]) and math.isfinite(rough[0, best])
        plain = rough * (exact[best] / rough[0, best] if is_known else 1)
        plain[0, list(exact)] = list(exact.values())
        stages = replace(stages, plain=plain)
    return stages, best, assessed[best]


def _rough_depths(view: SurfaceView, x: FloatArray, ratio: float) -> FloatArray:
    """Find how deep the field goes under each x, rounded down to a power of the ratio."""
    surface = view.surface
    if surface.placing is None:
        return np.full(len(x), surface.depth)
    count = max(1, math.ceil(math.log(surface.depth / SHORTEST, ratio)))
    tried = SHORTEST * ratio ** np.arange(count)
    points = np.stack(np.meshgrid(x, -tried, indexing="ij"), axis=-1)
    is_inside = view.contains(points.reshape(-1, 2)).reshape(len(x), count)
    unbroken = np.logical_and.accumulate(is_inside, axis=1).sum(axis=1)
    return np.append(0, tried)[unbroken]


def _means(depths: FloatArray, lines: StressAndStrain, starts: IntArray) -> StressAndStrain:
    """Average each line from the surface to each start."""
    strain = None if lines.strain is None else running_mean(depths, lines.strain)[:, starts]
    return StressAndStrain(running_mean(depths, lines.stress)[:, starts], strain)


def _quick_plain(
    criterion: TotalLife, view: SurfaceView, means: StressAndStrain, fine: bool
) -> FloatArray:
    """Estimate the plain life of each mean stress, with shape (sites, starts)."""
    shape = -1, *means.stress.shape[2:]
    strain = None if means.strain is None else means.strain.reshape(shape)
    flat = StressAndStrain(means.stress.reshape(shape), strain)
    (damage,) = quick_damage([criterion], view, flat, fine=fine)
    with np.errstate(divide="ignore"):
        return 1 / damage.reshape(means.stress.shape[:2])


def _typical_cycles(
    typical: Sequence[TypicalCycle], intensities: FloatArray
) -> tuple[Cycles, FloatArray]:
    """Take the steps as those of each typical cycle in turn, or else as one cycle."""
    lengths = [len(cycle.steps) for cycle in typical[:-1]]
    firsts = np.cumsum([0, *lengths])
    highest = np.maximum.reduceat(intensities, firsts, axis=-2)
    lowest = np.minimum.reduceat(intensities, firsts, axis=-2)
    repeats = np.array([cycle.repeats for cycle in typical] or [1.0])
    return Cycles(highest[..., 0], lowest[..., 0], (highest - lowest)[..., 1]), repeats


def _counted_cycles(intensities: FloatArray) -> tuple[Cycles, FloatArray]:
    """Rainflow count each history. Those with fewer cycles are filled up with cycles of zero."""
    shape = intensities.shape[:-2]
    counted = {at: cycles_of(intensities[at], variable=True) for at in np.ndindex(shape)}
    most = max(len(cycles.highest) for cycles in counted.values())
    filled = np.zeros((len(Cycles._fields), *shape, most))
    for at, cycles in counted.items():
        filled[:, *at, : len(cycles.highest)] = cycles
    return Cycles(*filled), np.ones(most)
