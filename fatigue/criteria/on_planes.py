"""Criteria that look for a critical plane."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.criteria.base import Criterion, cycling
from fatigue.criteria.properties import Properties
from fatigue.damage import VariableAmplitude, activity, equivalent_life
from fatigue.history import (
    FloatArray,
    IntArray,
    runs_toward,
    six_components,
    strain_beside,
)
from fatigue.planes.loading import Histories, Plane, Quantity
from fatigue.planes.search import best_frames, best_of, best_of_equals, survey_frames

_VALUES_AT_ONCE = 300_000  # points times steps times planes
_ROUND_OFF = 1e-11  # of the largest value in a history
_FIRST = np.zeros(1, np.intp)


class PlaneCriterion(Criterion):
    """A criterion of the stress and strain on a plane.

    A subclass gives its `name`, `parameter` and `curve`, and perhaps a `textbook` rule for its
    plane. `findley.py` is an example.

    With `maximise`, or if it has no `textbook` rule, the critical plane is that of the largest
    parameter. In a block it is always the plane of the most damage, sum(1 / N) over its cycles.
    """

    counts_cycles = True
    counted: ClassVar[Quantity] = "shear"  # the history whose cycles are counted in a block

    def __init__(self, material: Properties, *, maximise: bool = False) -> None:
        super().__init__(material)
        self.maximise = maximise or not self.has_textbook_plane()

    @classmethod
    def has_textbook_plane(cls) -> bool:
        """Say whether the textbook plane can differ from that of the largest parameter."""
        return cls.textbook is not PlaneCriterion.textbook

    @abstractmethod
    def parameter(self, plane: Plane) -> FloatArray:
        """Find the parameter on each plane, over one cycle."""

    def textbook(self, plane: Plane) -> FloatArray:
        """Give what is largest on the critical plane. A tie goes to the larger parameter."""
        return self.parameter(plane)

    def assess(
        self,
        stress: ArrayLike,
        *,
        strain: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
    ) -> Assessment:
        """Do as `Criterion.assess` says, searching all planes in three dimensions."""
        stresses = six_components(stress)
        strains = strain_beside(stresses, strain)
        if not variable:
            stresses, strains = _without_repeats(stresses, strains)
        points = stresses.shape[:-2]
        found = []
        for point in np.ndindex(points):
            histories = _histories(self.material, stresses, strains, point)
            varying = bool(cycling(stresses[point]))
            if variable:
                found.append(self._of_block(histories, varying, variable, side))
            else:
                found.append(self._of_cycle(histories, varying, side))
        return Assessment.joined(found)[np.arange(len(found)).reshape(points)]

    def _of_cycle(self, histories: Histories, varying: bool, side: int) -> Assessment:
        def parameter(frames: FloatArray) -> FloatArray:
            return self.parameter(histories.over_cycle(frames))

        def rule_and_parameter(frames: FloatArray) -> tuple[FloatArray, FloatArray]:
            plane = histories.over_cycle(frames)
            return self.textbook(plane), self.parameter(plane)

        if self.maximise:
            frames = best_frames(parameter, side)[:1]
        else:
            frames = best_of_equals(rule_and_parameter, side)[:1]
        return _assessment(self, histories.over_cycle(frames), frames[:, 0], _FIRST, varying)

    def _of_block(
        self, histories: Histories, varying: bool, rule: VariableAmplitude, side: int
    ) -> Assessment:
        damage = partial(_damage_of_block, self, histories, rule)
        summits = best_frames(damage, side, thorough=False)
        frames = summits[:1]
        cycles, frame = histories.by_cycle(frames, self.counted, rule)
        count = len(frame)
        if not (count and varying):
            return _assessment(self, histories.over_cycle(frames), frames[:, 0], _FIRST, False)

        worst = self.parameter(cycles).argmax(axis=0, keepdims=True)
        worst_alone = _assessment(self, cycles, frames[:, 0], worst, True)
        with np.errstate(divide="ignore"):
            life = count / damage(frames)
        equivalent = life if rule.by_time else _equivalent_life(self, histories, rule, summits)
        return replace(
            worst_alone,
            cycles=life * rule.critical_damage,
            equivalent_cycles=equivalent,
            cycles_per_block=np.array([float(count)]),
            worst_share=life / count / worst_alone.cycles if life < np.inf else np.ones(1),
        )


def survey(
    criteria: Sequence[PlaneCriterion],
    stress: ArrayLike,
    side: int = 0,
    strain: ArrayLike | None = None,
    *,
    fine: bool = False,
    frames: FloatArray | None = None,
) -> list[Assessment]:
    """Assess many cycles of shape (points, steps, 4 or 6) quickly, on a fixed set of planes.

    It suits plane strain: planes normal to x-y are 2 degrees apart, and the others much further.
    Other `frames` can be given in their place.
    The criteria must be of one material, since they share the stress and strain on each plane.
    """
    if not criteria:
        return []
    stresses = six_components(stress)
    strains = strain_beside(stresses, strain)
    frames = survey_frames(fine) if frames is None else frames
    frames = frames[runs_toward(side, frames[:, 0])]
    material = criteria[0].material
    stresses, strains = _without_repeats(stresses, strains)

    best = np.empty((len(criteria), len(stresses)), dtype=np.intp)
    batch = max(1, _VALUES_AT_ONCE // (stresses.shape[1] * len(frames)))
    for start in range(0, len(stresses), batch):
        points = slice(start, start + batch)
        plane = _histories(material, stresses, strains, points).over_cycle(frames)
        for criterion, own in zip(criteria, best, strict=True):
            parameter = criterion.parameter(plane)
            rule = parameter if criterion.maximise else criterion.textbook(plane)
            own[points] = best_of(rule, parameter)

    # All else is worked out on one frame for each point.
    histories = _histories(material, stresses, strains, slice(None))
    every = np.arange(len(stresses))
    varying = cycling(stresses)
    return [
        _assessment(criterion, histories.over_cycle(own[:, None]), own[:, 0], every, varying)
        for criterion, own in zip(criteria, frames[best], strict=True)
    ]


def _without_repeats(
    stress: FloatArray, strain: FloatArray | None
) -> tuple[FloatArray, FloatArray | None]:
    """Leave out the steps that repeat the last at every point, as they do while a pad slides."""
    steps = stress.shape[-2]
    differs = np.arange(steps) == 0
    for tensor in (stress,) if strain is None else (stress, strain):
        histories = tensor.reshape(-1, steps, 6)
        round_off = _ROUND_OFF * np.abs(histories).max(axis=(1, 2), keepdims=True)
        changes = np.abs(np.diff(histories, axis=1)) > round_off
        differs[1:] |= changes.any(axis=0).any(axis=1)
    return stress[..., differs, :], None if strain is None else strain[..., differs, :]


def _damage_of_block(
    criterion: PlaneCriterion, histories: Histories, rule: VariableAmplitude, frames: FloatArray
) -> FloatArray:
    """Sum 1 / N over the cycles of one point's block, on each frame."""
    damages, frame = _damage_of_cycles(criterion, histories, rule, frames)
    return np.bincount(frame, damages, len(frames)).astype(float)


def _damage_of_cycles(
    criterion: PlaneCriterion, histories: Histories, rule: VariableAmplitude, frames: FloatArray
) -> tuple[FloatArray, IntArray]:
    """Find 1 / N for the cycles on all the frames, and the frame of each."""
    cycles, frame = histories.by_cycle(frames, criterion.counted, rule)
    return 1 / criterion.cycles(criterion.parameter(cycles)), frame


def _equivalent_life(
    criterion: PlaneCriterion, histories: Histories, rule: VariableAmplitude, summits: FloatArray
) -> FloatArray:
    """Find the life that sets the critical distance, shape (1,)."""
    damages, frame = _damage_of_cycles(criterion, histories, rule, summits)
    on_each = [damages[frame == number] for number in range(len(summits))]
    sums = [float(each.sum()) for each in on_each]
    active = [float(activity(each).sum()) for each in on_each]
    return np.array([equivalent_life(sums, active)])


def _histories(
    material: Properties,
    stress: FloatArray,
    strain: FloatArray | None,
    points: slice | tuple[int, ...],
) -> Histories:
    """Take the stress and the strain of some of the points."""
    own_strain = None if strain is None else strain[points]
    return Histories(stress[points], own_strain, material.youngs_modulus, material.poissons_ratio)


def _assessment(
    criterion: PlaneCriterion,
    plane: Plane,
    normal: FloatArray,
    entries: IntArray,
    varying: ArrayLike,
) -> Assessment:
    """Assess some entries of a plane's flattened arrays, each as a cycle of constant amplitude."""
    parameter = np.where(varying, criterion.parameter(plane).take(entries), 0.0)
    shear = plane.shear_amplitude.take(entries)
    highest = plane.normal_max.take(entries)
    amplitude = plane.normal_amplitude.take(entries)
    sheared = shear > 1e-6 * np.abs(highest)
    rho = np.where(sheared, highest, 0) / np.where(sheared, shear, 1)
    cycles = criterion.cycles(parameter)
    return Assessment(
        cycles=cycles,
        equivalent_cycles=cycles,
        cycles_per_block=np.ones(len(entries)),
        shear_amplitude=shear,
        normal_mean=highest - amplitude,
        normal_amplitude=amplitude,
        rho=rho,
        rho_used=rho,
        normal=normal,
        parameter=parameter,
        worst_share=np.ones(len(entries)),
    )
