"""A stress field as it is seen from one of its surfaces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.criteria.base import Criterion
from fatigue.damage import VariableAmplitude
from fatigue.fields.averaging import Samples, samples_of
from fatigue.fields.field import StressField, Surface
from fatigue.fields.typical import TypicalCycle
from fatigue.history import BoolArray, FloatArray, in_surface_axes

_DEPTHS_TRIED = np.geomspace(1e-6, 1, 280)  # as shares of the deepest that a body could go
_PARTS_TRIED = 50  # between the last of those in the body and the first outside it


class StressAndStrain(NamedTuple):
    """Histories of shape (points, steps, 4 or 6). The strain is None if the field has none."""

    stress: FloatArray
    strain: FloatArray | None = None

    def over(self, steps: slice) -> "StressAndStrain":
        """Take some of the steps."""
        strain = None if self.strain is None else self.strain[:, steps]
        return StressAndStrain(self.stress[:, steps], strain)


@dataclass(frozen=True, eq=False)
class SurfaceView:
    """A field in the axes of one surface: x runs along it, and the body lies under y = 0.

    Every point and every stress that a view takes or gives is in those axes. So the averaging and
    the search need not know whether the surface is flat or curved.

    Attributes:
        weights: The share of the time that each step stands for, shape (steps,).
        variable: How the cycles add up if the history is a block, and None if it is one cycle.
        extremes: The same field at only the steps that maps read. Those are the steps of the
            highest and lowest loads, or else those of each `typical` cycle in turn.
        zero_outside: Whether a point outside the body has no stress. A map can stray there.
        typical: The cycles that stand for a block in a map. Without them it is taken as one cycle.
    """

    field: StressField
    surface: Surface
    weights: FloatArray
    variable: VariableAmplitude | None = None
    extremes: StressField | None = None
    zero_outside: bool = False
    typical: Sequence[TypicalCycle] = ()

    def at_extremes(self) -> Self:
        """Give the view with only the steps that matter to the range of the stress."""
        return replace(self, field=self.extremes or self.field)

    def for_maps(self) -> Self:
        """Give the view that a map reads: at the extreme steps, and zero outside the body."""
        return replace(self.at_extremes(), zero_outside=True)

    def stress(self, points: ArrayLike) -> FloatArray:
        """Read the stress at points (x, y), with shape (points, steps, 4 or 6)."""
        sites = np.atleast_2d(np.asarray(points, dtype=float))
        return self._averaged(self.field.stress, samples_of("surface")[0], sites, 0.0)

    def histories(self, points: ArrayLike) -> StressAndStrain:
        """Read what a criterion needs at points (x, y): the stress, and any strain."""
        sites = np.atleast_2d(np.asarray(points, dtype=float))
        return self.averaged(samples_of("surface")[0], sites, 0.0)

    def averaged(
        self, samples: Samples, sites: FloatArray, reach: FloatArray | float
    ) -> StressAndStrain:
        """Average the stress round sites of shape (sites, 2), and the strain if there is one."""
        stress = self._averaged(self.field.stress, samples, sites, reach)
        strain_at = getattr(self.field, "strain", None)
        if strain_at is None:
            return StressAndStrain(stress)
        return StressAndStrain(stress, self._averaged(strain_at, samples, sites, reach))

    def assess(self, criterion: Criterion, histories: StressAndStrain, side: int = 0) -> Assessment:
        """Apply a criterion in full to histories of this field."""
        return apply(criterion, histories, side, self.variable, self.weights)

    def depth_under(self, x: float) -> float:
        """Find how far the inward normal at x runs within the body."""
        if self.surface.placing is None:
            return self.surface.depth
        coarse = np.append(0, _DEPTHS_TRIED * self.surface.depth)
        last = self._last_inside(x, coarse)
        beyond = min(last + 1, len(coarse) - 1)
        fine = np.linspace(coarse[last], coarse[beyond], _PARTS_TRIED + 1)
        return float(fine[self._last_inside(x, fine)])

    def _last_inside(self, x: float, depths: FloatArray) -> int:
        """Count the depths after the first that come before the normal leaves the body."""
        points = np.column_stack([np.full(len(depths) - 1, x), -depths[1:]])
        return int(np.append(self.contains(points), False).argmin())

    def contains(self, points: FloatArray) -> BoolArray:
        """Say whether each point of shape (count, 2) is in the body."""
        under_skin = np.minimum(points, [np.inf, -self.surface.skin])
        return np.asarray(self.field.contains(self.surface.placed(under_skin)), dtype=bool)

    def _averaged(
        self,
        tensor_at: Callable[[FloatArray], FloatArray],
        samples: Samples,
        sites: FloatArray,
        reach: FloatArray | float,
    ) -> FloatArray:
        """Average in the body's axes, and turn the mean into those of the surface at each site."""
        placing = self.surface.placing
        origins, normals = placing(sites) if placing else (sites, None)
        places = samples.round(origins, reach, normals)

        is_held = np.ones(places.shape[:2], dtype=bool)
        if samples.half_width:
            is_held = self._holds(places.reshape(-1, 2)).reshape(is_held.shape)
        elif placing and self.zero_outside:
            local = samples.round(sites, reach)
            is_held = self.contains(local.reshape(-1, 2)).reshape(is_held.shape)
        mean = samples.mean(self._where_held(tensor_at, places, is_held), is_held)
        return mean if normals is None else in_surface_axes(mean, normals)

    def _holds(self, places: FloatArray) -> BoolArray:
        """Say whether each place, in the body's axes, is in the body."""
        if self.surface.placing:
            return np.asarray(self.field.contains(places), dtype=bool)
        left, right = self.surface.extent
        x, y = places.T
        return (left <= x) & (x <= right) & (-y <= self.surface.depth)

    def _where_held(
        self, tensor_at: Callable[[FloatArray], FloatArray], places: FloatArray, is_held: BoolArray
    ) -> FloatArray:
        """Read histories at places of shape (sites, count, 2). They are zero where not held."""
        # If no place is held, one on the surface still tells the shape of a history.
        read = places[is_held] if is_held.any() else self.surface.placed(np.zeros((1, 2)))
        found = _finite(tensor_at(read), read) if self.surface.placing else tensor_at(read)
        shape = *is_held.shape, *found.shape[1:]
        if is_held.all():
            return found.reshape(shape)
        histories = np.zeros(shape)
        histories[is_held] = found
        return histories


def _finite(histories: ArrayLike, points: FloatArray) -> FloatArray:
    """Name the first point at which a field has no history."""
    array = np.ma.filled(histories, np.nan) if hasattr(histories, "mask") else np.asarray(histories)
    is_known = np.isfinite(array).all(axis=(1, 2))
    if not is_known.all():
        x, y = points[is_known.argmin()]
        raise ValueError(
            f"The field's history at ({x:.6g}, {y:.6g}) is not finite. It must be known on the "
            "surfaces and just outside them, so let an interpolated field extrapolate."
        )
    return array


def apply(
    criterion: Criterion,
    histories: StressAndStrain,
    side: int = 0,
    variable: VariableAmplitude | None = None,
    weights: FloatArray | None = None,
) -> Assessment:
    """Apply a criterion. A user's own `assess` need not take the arguments that it cannot use."""
    optional: dict[str, Any] = {}
    if histories.strain is not None:
        optional["strain"] = histories.strain
    if criterion.uses_time_averages:
        optional["weights"] = weights
    return criterion.assess(histories.stress, variable=variable, side=side, **optional)
