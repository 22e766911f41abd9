"""Partial slip with bulk stress, after Cattaneo, Mindlin, and Nowell and Hills."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray, IntArray
from fem.closed_form.hertz import Hertz, parting
from fem.closed_form.mcewen import mcewen_stress
from fem.errors import OutsideTheoryError

_ROUND_OFF = 1e-9


class CattaneoMindlin:
    """A Hertz contact taken from rest through a history of tangential force and bulk stress.

    On first loading the shear is that of full sliding, less an ellipse over the stick zone:

        c / a = sqrt(1 - |Q| / (f P))        centre / a = -bulk / (4 f p0), for positive Q

    After a reversal, twice that distribution for half the change of load is added. A loop that
    closes is forgotten. Results have one row per step, with the signs of `InterfaceHistory`.

    Args:
        hertz: The contact, whose normal force stays constant.
        friction: Coulomb's coefficient. Unless it is zero, the two materials must be the same.
        tangential_force: In N/mm at each step. Positive drags the flat's surface toward -x.
        bulk_stress: In the flat along x, in MPa, in proportion to the tangential force.

    Raises:
        OutsideTheoryError: The materials differ, the loads are not in proportion, the cylinder
            slides, or the stick zone of some step would reach past the edge of the contact.

    >>> from fem import Elastic
    >>> alloy = Elastic(74000, 0.33)
    >>> hertz = Hertz(radius=50, normal_force=100, flat=alloy, cylinder=alloy)
    >>> CattaneoMindlin(hertz, 0.5, tangential_force=[32]).stick_zone / hertz.half_width
    array([[-0.6,  0.6]])
    """

    def __init__(
        self,
        hertz: Hertz,
        friction: float,
        *,
        tangential_force: ArrayLike = 0.0,
        bulk_stress: ArrayLike = 0.0,
    ) -> None:
        self.hertz, self.friction = hertz, friction
        try:
            force, bulk = np.broadcast_arrays(np.atleast_1d(tangential_force), bulk_stress)
        except ValueError:
            raise OutsideTheoryError("Give both loads one number for each step.") from None
        force = force.astype(float)
        self.tangential_force, self.bulk_stress = force, bulk.astype(float)
        bulk_per_force = self._check_loads()

        self._parents = _branch_starts(self.tangential_force)
        reversed_ = self._parents >= 0
        change = np.where(reversed_, (force - force[self._parents]) / 2, force)
        self._weights = np.sign(change) * np.where(reversed_, 2, 1)
        rough = friction or 1.0  # without friction the change is zero
        self._sizes = hertz.half_width * np.sqrt(1 - np.abs(change) / (rough * hertz.normal_force))
        self._centres = -hertz.half_width * bulk_per_force * np.abs(change)
        self._centres /= 4 * rough * hertz.peak_pressure
        reach = np.max(self._sizes + np.abs(self._centres)) / hertz.half_width
        if reach > 1 + _ROUND_OFF:
            raise OutsideTheoryError(
                "The bulk stress is too large for the tangential force: the stick zone would reach "
                "past one edge of the contact, where slip reverses."
            )

    @property
    def stick_zone(self) -> FloatArray:
        """The x of its two ends at each step, shape (steps, 2). Without friction it is empty."""
        sizes = self._sizes if self.friction else 0 * self._sizes
        return np.column_stack([self._centres - sizes, self._centres + sizes])

    def shear(self, x: ArrayLike) -> FloatArray:
        """The shear traction in MPa, shape (steps, points)."""
        along = np.atleast_1d(x)[:, None]
        return self._sum(
            lambda centre, size: np.sqrt(np.maximum(size**2 - (along - centre) ** 2, 0))
        ).T

    def slip(self, x: ArrayLike) -> FloatArray:
        """The slip in mm, shape (steps, points). Outside the contact it is the relative motion."""
        along, hertz = np.atleast_1d(x)[:, None], self.hertz
        if not self.friction:
            return (along * self.bulk_stress / hertz.flat.plane_strain_modulus).T
        return (
            -self._sum(lambda centre, size: parting(along - centre, size)).T / hertz.contact_modulus
        )

    def stress(self, points: ArrayLike, *, in_cylinder: bool = False) -> FloatArray:
        """Stress at points (x, y) in MPa, shape (points, steps, 4): xx, yy, zz, xy.

        The flat is y <= 0 and the cylinder y >= 0.
        """
        # Turned half round, the cylinder is loaded like the flat, and its stress does not change.
        turn, hertz = -1 if in_cylinder else 1, self.hertz
        x, y = turn * np.atleast_2d(np.asarray(points, dtype=float)).T[:, :, None]
        ratio = (hertz.cylinder if in_cylinder else hertz.flat).poissons_ratio
        stress = self._sum(
            lambda centre, size: mcewen_stress(
                x - turn * centre, y, half_width=size, poissons_ratio=ratio, shear=size
            )
        )
        stress += mcewen_stress(
            x, y, half_width=hertz.half_width, poissons_ratio=ratio, pressure=hertz.peak_pressure
        )
        return stress if in_cylinder else stress + np.outer(self.bulk_stress, [1, 0, ratio, 0])

    def _sum(self, ellipse: Callable[[FloatArray, FloatArray], FloatArray]) -> FloatArray:
        """Superpose an effect (points, steps, ...) of a shear sqrt(size^2 - (x - centre)^2)."""
        half_width = self.hertz.half_width
        terms = ellipse(np.zeros(1), np.array([half_width])) - ellipse(self._centres, self._sizes)
        by_step = np.moveaxis(terms, 1, 0)
        for step, parent in enumerate(self._parents):
            by_step[step] *= self._weights[step]
            if parent >= 0:
                by_step[step] += by_step[parent]
        return terms * self.friction * self.hertz.peak_pressure / half_width

    def _check_loads(self) -> float:
        """Refuse what the theory does not cover. Gives the bulk stress per unit of force."""
        force, bulk, hertz = self.tangential_force, self.bulk_stress, self.hertz
        if force.ndim != 1 or not force.size or not np.isfinite([force, bulk]).all():
            raise OutsideTheoryError("Give the loads as finite numbers, one for each step.")
        if not 0 <= self.friction < math.inf:
            raise OutsideTheoryError("The friction coefficient must be finite and not negative.")
        if self.friction and not hertz.flat.is_like(hertz.cylinder):
            raise OutsideTheoryError(
                "The two materials differ elastically, so friction changes the pressure."
            )
        peak = np.abs(force).argmax()
        if force[peak] and abs(force[peak]) >= self.friction * hertz.normal_force:
            raise OutsideTheoryError("The tangential force reaches the friction limit: gross slip.")
        bulk_per_force = bulk[peak] / force[peak] if force[peak] else 0.0
        departure = np.abs(bulk - bulk_per_force * force).max()
        if self.friction and departure > _ROUND_OFF * np.abs(bulk).max():
            raise OutsideTheoryError(
                "The bulk stress is not in proportion to the tangential force, in phase and mean."
            )
        return float(bulk_per_force)


def _branch_starts(force: FloatArray) -> IntArray:
    """For each step, the earlier step at which its branch began, or -1 on first loading."""
    values, starts = force.tolist(), np.empty(len(force), dtype=np.intp)
    slack = _ROUND_OFF * np.abs(force).max()
    open_reversals: list[int] = []
    before, direction = 0.0, 0.0
    for step, value in enumerate(values):
        if (value - before) * direction < -slack:
            open_reversals.append(step - 1)
        if abs(value - before) > slack:
            before, direction = value, math.copysign(1, value - before)
        while open_reversals:
            # A branch rejoins the one before it where it passes that one's reversal.
            first = len(open_reversals) == 1
            rejoin = -values[open_reversals[0]] if first else values[open_reversals[-2]]
            if (value - rejoin) * direction < -slack:
                break
            del open_reversals[-2:]
        starts[step] = open_reversals[-1] if open_reversals else -1
    return starts
