"""Sums fatigue damage by Miner's rule, at material points under a surface that wears away.

The point that is on the surface after N passes of the loads was, at an earlier pass n, as far under
it as has worn off since. With r the damage of one pass and h the worn depth,

    D(x, N) = integral from 0 to N of r(x, h(x, N) - h(x, n), n) dn

and a crack starts where D first reaches one. Stress is averaged round that point as it would be
round a site on the surface. Houghton (2009), "Representative fretting fatigue testing and
prediction for splined couplings", reviews sums of this kind. The way it is integrated is our own:

1. A quick estimate of r maps D over the whole surface.
2. At the worst few places D is summed again, with r corrected by the criterion applied in full.
3. The reach of the averaging depends on the life, so step 2 repeats until the two agree.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion
from fatigue.fields.averaging import Samples, Sampling
from fatigue.fields.field import on_surface
from fatigue.fields.maps import MOST_DAMAGE, damage_at
from fatigue.fields.sites import LONGEST_LIFE
from fatigue.fields.view import SurfaceView
from fatigue.fields.windows import surface_row
from fatigue.history import FloatArray, IntArray

_LEAST_RATE = 1e-40  # a rate of no damage, which still has a logarithm

# The ratio of each depth at which r is found to the one above it.
_SPACING_OF_MAP = 2.5
_SPACING_OF_SUM = 1.2

_PLACES = 10  # at which the criterion is applied in full
_PLACES_IF_COSTLY = 3  # if that takes a search over all planes
_MATTERS = 0.01  # r is corrected in a jump that adds this share of the damage so far

_MOST_ROUNDS = 8  # of finding the life at a reach, and the reach at that life
_SAME_REACH = 3e-4  # a relative change of the reach that needs no new sum
_SAME_MAP = 0.03  # and one that needs no new map


@dataclass(frozen=True, eq=False)
class WornDamage:
    """What was found on one surface. Lives are in passes of the loads, and may be infinite.

    Attributes:
        x: The site, along the surface.
        history: The damage there in each state, up to the first state that has a crack.
        hot_spots: The x at which damage grows fastest, in each of those states.
    """

    x: float
    life: float
    unworn_life: float
    history: FloatArray
    hot_spots: FloatArray


class _Sums(NamedTuple):
    """D, and r at the surface, with shape (states, places). They end at the first crack."""

    damage: FloatArray
    surface_rate: FloatArray


@dataclass(frozen=True, eq=False)
class WearingSurface:
    """A surface in each of a series of states of wear, and how it is assessed.

    Attributes:
        views: The stress in each state.
        passes: How many passes of the loads have gone before each state, from zero.
        worn_depths: The depth that this body has lost, in mm, shape (states, nodes).
        cycles_per_pass: The number of load cycles in one pass.
        progress: Called with the number of each state as its damage is summed.
    """

    views: Sequence[SurfaceView]
    passes: FloatArray
    worn_depths: FloatArray
    criterion: Criterion
    sampling: Sampling
    cycles_per_pass: int = 1
    progress: Callable[[int], None] = lambda _: None

    def damage(self) -> WornDamage:
        """Find the first crack, or else the place that comes nearest to one."""
        reach = self.sampling.reach_at()
        for _ in range(_MOST_ROUNDS):
            unworn_life, correction = self._unworn_life(reach)
            reach, agrees = self._next_reach(reach, unworn_life)
            if agrees:
                break

        everywhere = np.arange(len(self._x))
        mapped_reach = math.inf
        for _ in range(_MOST_ROUNDS):
            if abs(reach - mapped_reach) > _SAME_MAP * reach:
                mapped = self._sums(everywhere, reach, correction, in_full=False)
                mapped_reach = reach
                places = self._worst_few(_pace(self.passes, mapped.damage))
            damage = self._sums(places, reach, correction, in_full=True).damage
            pace = _pace(self.passes, damage)
            life = float(1 / pace.max())
            reach, agrees = self._next_reach(reach, life)
            if agrees:
                break

        site = int(pace.argmax())
        return WornDamage(
            x=float(self._x[places[site]]),
            life=life if damage.max() >= 1 else math.inf,
            unworn_life=unworn_life if unworn_life < LONGEST_LIFE else math.inf,
            history=damage[:, site],
            hot_spots=self._x[mapped.surface_rate.argmax(axis=1)][: len(damage)],
        )

    @cached_property
    def _x(self) -> FloatArray:
        """The places that are searched, which cover the contact at its widest."""
        return surface_row(self.views[-1], self.sampling)[:, 0]

    @cached_property
    def _worn(self) -> FloatArray:
        """The worn depth h at those places, shape (states, places)."""
        nodes = self.views[0].surface.nodes
        rows = [np.interp(self._x, nodes, row, left=0, right=0) for row in self.worn_depths]
        return np.array(rows)

    def _worst_few(self, severity: FloatArray) -> IntArray:
        count = _PLACES_IF_COSTLY if isinstance(self.criterion, PlaneCriterion) else _PLACES
        return np.argsort(severity)[-count:]

    def _unworn_life(self, reach: float) -> tuple[float, float]:
        """Find the life without wear, and the factor that corrects the quick estimate of r."""
        points = on_surface(self._x)
        quick = self._rates(0, points, reach, in_full=False)
        full = self._rates(0, points[self._worst_few(quick)], reach, in_full=True)
        return float(1 / full.max()), float(full.max() / quick.max())

    @cached_property
    def _equivalent_cycles_per_pass(self) -> float:
        """What a pass adds to the life that sets the reach. Idle cycles add nothing to it."""
        view = replace(self.views[0], zero_outside=True)
        if view.variable is None:
            return self.cycles_per_pass
        if not view.variable.by_time:
            reach = self.sampling.reach_at()
            points = on_surface(self._x)
            worst = points[[self._rates(0, points, reach, in_full=False).argmax()]]
            samples = self.sampling.samples[0]
            histories = view.averaged(samples, _with_room(view, worst, samples, reach), reach)
            found = view.assess(self.criterion, histories, samples.side)[0]
            if 0 < found.cycles < math.inf:
                return float(found.equivalent_cycles * self.criterion._severity_of(found))
        return self.cycles_per_pass / view.variable.critical_damage

    def _next_reach(self, reach: float, life: float) -> tuple[float, bool]:
        """Give the reach that belongs to a life, and whether it agrees with the one used."""
        equivalent_cycles = life * self._equivalent_cycles_per_pass
        own = self.sampling.reach_at(float(np.clip(equivalent_cycles, 1, 1e10)))
        return own, abs(own - reach) <= _SAME_REACH * own

    def _sums(self, places: IntArray, reach: float, correction: float, *, in_full: bool) -> _Sums:
        """Integrate D at some places, one jump from state to state at a time.

        Row N of the damage belongs to the material that is on the surface in state N. Each jump
        adds to the rows of all the material that has not yet worn away.
        """
        worn = self._worn[:, places]
        passes_round_state = np.gradient(self.passes)
        spacing = _SPACING_OF_SUM if in_full else _SPACING_OF_MAP
        corrections = np.full(len(places), correction)
        damage = np.zeros(worn.shape)
        last_logarithms = np.zeros(worn.shape)
        surface_rates = []
        for state in range(len(worn)):
            self.progress(state)
            depths = worn[state:] - worn[state]  # of the material that later states lay bare
            logarithms = self._log_rates(state, places, depths, reach, spacing)

            quick = np.exp(logarithms[0])
            added = (corrections * quick).max() * passes_round_state[state]
            if in_full and added >= _MATTERS * damage[: state + 1].max():
                full = self._rates(state, on_surface(self._x[places]), reach, in_full=True)
                corrections = full / quick
            logarithms += np.log(corrections)
            surface_rates.append(corrections * quick)

            if state:
                jump = self.passes[state] - self.passes[state - 1]
                damage[state:] += jump * _logarithmic_mean(last_logarithms[state:], logarithms)
            last_logarithms[state:] = logarithms
            if damage[state].max() >= 1:
                break
        return _Sums(damage[: len(surface_rates)], np.array(surface_rates))

    def _log_rates(
        self, state: int, places: IntArray, depths: FloatArray, reach: float, spacing: float
    ) -> FloatArray:
        """Estimate log r at rising depths under some places. Both have shape (depths, places).

        log r is nearly linear in log(depth + offset), where the offset is the depth of the stress
        under a site on the surface. So r is found only on the rungs k = 0, 1, 2... of a ladder

            depth_k = offset (spacing^k - 1)

        and its logarithm is interpolated between them.
        """
        offset = self.sampling.centre_depth(reach) + self.views[0].surface.element_size / 2
        log_spacing = math.log(spacing)
        level = np.log1p(depths / offset) / log_spacing  # the k of each depth, with its fraction

        rungs = np.arange(int(level.max()) + 2)
        is_needed = rungs[:, None] < level[-1] + 1
        rung, place = np.nonzero(is_needed)
        points = np.column_stack([self._x[places][place], -offset * np.expm1(log_spacing * rung)])
        on_rungs = np.zeros(is_needed.shape)
        on_rungs[is_needed] = np.log(self._rates(state, points, reach, in_full=False))

        rung_above = level.astype(np.intp)
        above = np.take_along_axis(on_rungs, rung_above, axis=0)
        below = np.take_along_axis(on_rungs, rung_above + 1, axis=0)
        return above + (level - rung_above) * (below - above)

    def _rates(self, state: int, points: FloatArray, reach: float, *, in_full: bool) -> FloatArray:
        """Find r at points of shape (count, 2), in full or with the block taken as one cycle."""
        view = replace(self.views[state], zero_outside=True)
        if not in_full:
            view = replace(view, variable=None)
        rates = np.full(len(points), _LEAST_RATE)
        for samples in self.sampling.samples:
            sites = _with_room(view, points, samples, reach)
            if not in_full and isinstance(self.criterion, PlaneCriterion):
                found = damage_at([self.criterion], view, sites, samples, reach)[0]
            else:
                histories = view.averaged(samples, sites, reach)
                assessment = view.assess(self.criterion, histories, samples.side)
                found = np.minimum(self.criterion._severity_of(assessment), MOST_DAMAGE)
            rates = np.maximum(rates, found)
        return rates


def _with_room(view: SurfaceView, points: FloatArray, samples: Samples, reach: float) -> FloatArray:
    """Move points in from the ends and the bottom, until the samples round them are in the body."""
    left, right = view.surface.extent
    margin = reach * samples.half_width
    lowest = reach * samples.deepest - view.surface.depth
    return points.clip((left + margin, lowest), (right - margin, 0))


def _logarithmic_mean(first: FloatArray, second: FloatArray) -> FloatArray:
    """Find the mean of a rate whose logarithm goes straight from one value to another.

    mean = (r2 - r1) / (log r2 - log r1)
    """
    span = np.maximum(np.abs(second - first), 1e-12)
    return np.exp(np.maximum(first, second)) * -np.expm1(-span) / span


def _pace(passes: FloatArray, damage: FloatArray) -> FloatArray:
    """Rank places by one over their life, or if they have no crack, by their damage per pass.

    Between the last two states, the damage is taken as a power of the passes.
    """
    last = len(damage) - 1
    pace = damage.max(axis=0) / passes[last]
    cracked = damage[last] >= 1
    before = damage[last - 1, cracked]
    after = damage[last, cracked]
    power = np.log(after / before) / math.log(passes[last] / passes[last - 1]) if last > 1 else 1
    pace[cracked] = after ** (1 / power) / passes[last]
    return pace
