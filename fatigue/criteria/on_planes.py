"""Criteria that look for a critical plane."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.criteria.base import Criterion, cycling
from fatigue.criteria.properties import Properties
from fatigue.damage import VariableAmplitude
from fatigue.history import FloatArray, IntArray, runs_toward, six_components
from fatigue.planes.loading import Histories, Plane, Quantity
from fatigue.planes.search import SURVEY_FRAMES, best_frames, best_of, best_of_equals

_VALUES_AT_ONCE = 300_000  # points times steps times planes


class PlaneCriterion(Criterion):
    """A criterion of the stress and strain on a plane.

    With `maximise`, or if it has no `textbook` rule, the critical plane is that of the largest
    parameter. In a block it is always the plane of the most damage.
    """

    counts_cycles = True
    counted: ClassVar[Quantity] = "shear"  # the history whose cycles are counted in a block

    def __init__(self, material: Properties, *, maximise: bool = False) -> None:
        super().__init__(material)
        self.maximise = maximise or not self.has_textbook_plane()

    @classmethod
    def has_textbook_plane(cls) -> bool:
        """Whether the textbook plane can differ from that of the largest parameter."""
        return cls.textbook is not PlaneCriterion.textbook

    @abstractmethod
    def parameter(self, plane: Plane) -> FloatArray:
        """On each plane, over one cycle."""

    def textbook(self, plane: Plane) -> FloatArray:
        """What is largest on the critical plane. A tie goes to the larger parameter."""
        return self.parameter(plane)

    def assess(
        self, stress: ArrayLike, *, variable: VariableAmplitude | None = None, side: int = 0
    ) -> Assessment:
        """As `Criterion.assess`, searching all planes in three dimensions."""
        history = six_components(stress)
        found = [
            self._of_block(point, variable, side) if variable else self._of_cycle(point, side)
            for point in history.reshape(-1, *history.shape[-2:])
        ]
        return Assessment.joined(found)[np.arange(len(found)).reshape(history.shape[:-2])]

    def _histories(self, stress: FloatArray) -> Histories:
        return Histories(stress, self.material.youngs_modulus, self.material.poissons_ratio)

    def _of_cycle(self, stress: FloatArray, side: int) -> Assessment:
        histories = self._histories(stress)

        def values(frames: FloatArray) -> tuple[FloatArray, FloatArray]:
            plane = histories.over_cycle(frames)
            return self.textbook(plane), self.parameter(plane)

        if self.maximise:
            frames = best_frames(lambda frames: self.parameter(histories.over_cycle(frames)), side)
        else:
            frames = best_of_equals(values, side)
        plane = histories.over_cycle(frames[:1])
        return _assessment(self, plane, frames[:1, 0], np.zeros(1, np.intp), cycling(stress))

    def _of_block(self, stress: FloatArray, rule: VariableAmplitude, side: int) -> Assessment:
        histories = self._histories(stress)

        def damage(frames: FloatArray) -> FloatArray:
            cycles, frame = histories.by_cycle(frames, self.counted, rule.gate)
            each = 1 / self.cycles(self.parameter(cycles))
            return np.bincount(frame, each, len(frames)).astype(float)

        frames = best_frames(damage, side, thorough=False)[:1]
        cycles, frame = histories.by_cycle(frames, self.counted, rule.gate)
        if not (len(frame) and cycling(stress)):
            plane = histories.over_cycle(frames)
            return _assessment(self, plane, frames[:, 0], np.zeros(1, np.intp), np.False_)
        worst = self.parameter(cycles).argmax(axis=0, keepdims=True)
        with np.errstate(divide="ignore"):
            equivalent = len(frame) / damage(frames)
        found = _assessment(self, cycles, frames[:, 0], worst, np.True_)
        return replace(
            found,
            worst_share=equivalent / len(frame) / found.cycles
            if equivalent < np.inf
            else np.ones(1),
            cycles=equivalent * rule.critical_damage,
            equivalent_cycles=equivalent,
            cycles_per_block=np.array([float(len(frame))]),
        )


def survey(
    criteria: Sequence[PlaneCriterion], stress: ArrayLike, side: int = 0
) -> list[Assessment]:
    """Assess many cycles of shape (points, steps, 4 or 6) quickly, on a fixed set of planes.

    It suits plane strain: planes normal to x-y are 2 degrees apart, and the others much further.
    The criteria must be of one material.
    """
    history, frames = six_components(stress), SURVEY_FRAMES[runs_toward(side, SURVEY_FRAMES[:, 0])]
    batch = max(1, _VALUES_AT_ONCE // (history.shape[1] * len(frames)))
    found: list[list[Assessment]] = [[] for _ in criteria]
    for some in np.split(history, range(batch, len(history), batch)) if criteria else []:
        plane, varying = criteria[0]._histories(some).over_cycle(frames), cycling(some)
        for criterion, parts in zip(criteria, found, strict=True):
            parameter = criterion.parameter(plane)
            best = best_of(
                parameter if criterion.maximise else criterion.textbook(plane), parameter
            )
            places = best + len(frames) * np.arange(len(some))
            parts.append(_assessment(criterion, plane, frames[best, 0], places, varying))
    return [Assessment.joined(parts) for parts in found]


def _assessment(
    criterion: PlaneCriterion, plane: Plane, normal: FloatArray, places: IntArray, varies: ArrayLike
) -> Assessment:
    """Of some entries of a plane's flattened arrays, each as a cycle of constant amplitude."""
    parameter = np.where(varies, criterion.parameter(plane).take(places), 0.0)
    shear, highest, amplitude = (
        values.take(places)
        for values in (plane.shear_amplitude, plane.normal_max, plane.normal_amplitude)
    )
    sheared = shear > 1e-6 * np.abs(highest)
    rho = np.where(sheared, highest, 0) / np.where(sheared, shear, 1)
    cycles, once = criterion.cycles(parameter), np.ones(len(places))
    return Assessment(
        cycles,
        cycles,
        once,
        shear,
        highest - amplitude,
        amplitude,
        rho,
        rho,
        normal,
        parameter,
        once,
    )
