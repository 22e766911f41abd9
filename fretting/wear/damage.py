"""Sums fatigue damage by Miner's rule, at material points under a surface that wears away.

The point that is on the surface after N cycles was, at an earlier cycle n, as far under it as has
worn off since. With r the damage of one cycle and h the worn depth,

    D(x, N) = integral of r(x, h(x, N) - h(x, n), n) dn

and a crack starts where D first reaches one. Stress is averaged round that point as it would be
round a site on the surface. A quick estimate of r maps the whole surface. At the worst few places
it is then corrected, in each state that matters, by the criterion applied in full.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue.averaging import samples_of
from fem.arrays import FloatArray, IntArray
from fretting.cases.block import Block
from fretting.cases.fatigue_settings import Sampling
from fretting.criteria.hot_spots import damage_at, surface_row
from fretting.criteria.rules import Rule
from fretting.wear.marching import March
from fretting.zones.zone import Zone

_LEAST = 1e-40  # a rate of no damage, which still has a logarithm
_MAP_GROWTH, _FINE_GROWTH = 2.5, 1.2  # of the depth, from one point under a place to the next
_PLACES, _PLACES_IF_COSTLY = 10, 3
_MATTERS = 0.01  # a jump that adds this share of the damage so far
_SAME_REACH, _SAME_MAP = 3e-4, 0.03  # changes of the critical distance that need no new sum, or map


@dataclass(frozen=True, eq=False)
class Damage:
    """What was found in one zone. Lives are in passes of the block, and may be infinite.

    Attributes:
        x: Of the site, along the surface.
        history: The damage there at each state, up to the first that has a crack.
        hot_spots: The x at which it grows fastest, in each of those states.
    """

    zone: Zone
    x: float
    life: float
    unworn_life: float
    history: FloatArray
    hot_spots: FloatArray


@dataclass(frozen=True, eq=False)
class WearingZone:
    """A zone whose body takes a `share` of the wear, and the rule that it is assessed by."""

    march: March
    zone: Zone
    share: float
    rule: Rule
    sampling: Sampling
    block: Block
    progress: Callable[[str], None]

    @cached_property
    def _x(self) -> FloatArray:
        """The places that are searched."""
        return surface_row(self.sampling, self.march.zone_at(self.zone, -1))[:, 0]

    @cached_property
    def _worn(self) -> FloatArray:
        """The depth that this body has lost there, shape (states, places)."""
        depths = self.share * self.march.depths(self.zone)
        return np.array([np.interp(self._x, self.zone.x, row, 0, 0) for row in depths])

    def damage(self) -> Damage:
        """Find the first crack, or else the place that comes nearest to one."""
        surface, passes = np.column_stack([self._x, 0 * self._x]), self.march.passes
        count, scale = _PLACES_IF_COSTLY if self.rule.on_planes else _PLACES, 1.0

        def unworn(reach: float) -> float:
            nonlocal scale
            quick = self._rates(0, surface, reach, in_full=False)
            full = self._rates(0, surface[np.argsort(quick)[-count:]], reach, in_full=True)
            scale = full.max() / quick.max()
            return 1 / full.max()

        unworn_life, reach = self._at_own_reach(unworn, self._reach(1e6))
        mapped_at, hot_spots, sums = math.inf, np.zeros(0), np.zeros(0)
        places = np.arange(len(surface))

        def worn(reach: float) -> float:
            nonlocal mapped_at, hot_spots, places, sums
            if abs(reach - mapped_at) > _SAME_MAP * reach:
                sums, rates = self._sums(np.arange(len(surface)), reach, scale, correct=False)
                mapped_at, hot_spots = reach, self._x[rates.argmax(axis=1)]
                places = np.argsort(_pace(passes, sums))[-count:]
            sums = self._sums(places, reach, scale, correct=True)[0]
            return 1 / _pace(passes, sums).max()

        life, _ = self._at_own_reach(worn, reach)
        site = int(_pace(passes, sums).argmax())
        return Damage(
            zone=self.zone,
            x=float(self._x[places[site]]),
            life=life if sums.max() >= 1 else math.inf,
            unworn_life=unworn_life if unworn_life < 1e30 else math.inf,
            history=sums[:, site],
            hot_spots=hot_spots[: len(sums)],
        )

    def _reach(self, cycles: float) -> float:
        law = self.sampling.reach
        return float(law.depth(np.clip(cycles, 1, 1e10))) if law else 0.0

    def _at_own_reach(self, life_at: Callable[[float], float], reach: float) -> tuple[float, float]:
        """The life at the critical distance of that life, and the distance."""
        counting = self.rule.variable
        per_pass = self.block.cycles / (counting.critical_damage if counting else 1)
        for _ in range(8):
            life = float(life_at(reach))
            reach, before = self._reach(life * per_pass), reach
            if abs(reach - before) <= _SAME_REACH * reach:
                break
        return life, reach

    def _sums(
        self, places: IntArray, reach: float, scale: float, *, correct: bool
    ) -> tuple[FloatArray, FloatArray]:
        """D, and r at the surface, shape (states, places), up to the first state with a crack.

        r is the quick estimate times the scale, or times what is found to `correct` it.
        """
        worn, passes = self._worn[:, places], self.march.passes
        # The logarithm of r is nearly linear in that of the depth of the stress, offset a little.
        offset = self.sampling.centre_depth(reach) + (self.zone.element_size or 0) / 2
        growth = math.log(_FINE_GROWTH if correct else _MAP_GROWTH)
        sums, last, at_surface = np.zeros(worn.shape), np.zeros(worn.shape), []
        scales, spans = np.full(len(places), scale), np.gradient(passes)
        for state in range(len(worn)):
            self.progress(f"Summing the damage of jump {state} of {len(worn) - 1}")
            level = np.log1p((worn[state:] - worn[state]) / offset) / growth
            wanted = np.arange(int(level.max()) + 2)[:, None] < level[-1] + 1
            row, column = np.nonzero(wanted)
            points = np.column_stack([self._x[places][column], -offset * np.expm1(growth * row)])
            logarithms = np.zeros(wanted.shape)
            logarithms[wanted] = np.log(self._rates(state, points, reach, in_full=False))
            quick = np.exp(logarithms[0])
            if (
                correct
                and (scales * quick).max() * spans[state] >= _MATTERS * sums[: state + 1].max()
            ):
                scales = self._rates(state, points[row == 0], reach, in_full=True) / quick
            logarithms += np.log(scales)
            at_surface.append(scales * quick)

            above = level.astype(np.intp)
            upper, lower = (np.take_along_axis(logarithms, above + k, axis=0) for k in (0, 1))
            now = upper + (level - above) * (lower - upper)
            if state:
                jump = passes[state] - passes[state - 1]
                sums[state:] += jump * _logarithmic_mean(last[state:], now)
            last[state:] = now
            if sums[state].max() >= 1:
                break
        return sums[: len(at_surface)], np.array(at_surface)

    def _rates(self, state: int, points: FloatArray, reach: float, *, in_full: bool) -> FloatArray:
        """The damage that one pass of the block does at some points."""
        zone, found = self.march.zone_at(self.zone, state), [np.full(len(points), _LEAST)]
        for samples in samples_of(self.sampling.averaging):
            around = replace(samples, places=reach * samples.places)
            spread = np.abs(around.places[:, 0]).max()
            low = zone.extent[0] + spread, -around.places[:, 1].min() - (zone.thickness or np.inf)
            inside = points.clip(low, (zone.extent[1] - spread, 0))
            if not in_full and self.rule.on_planes:
                found.append(damage_at([self.rule], zone, inside, around)[0])
                continue
            places = (inside[:, None] + around.places).reshape(-1, 2)
            stress = zone.mapped_stress(places, np.arange(len(self.block.time)))
            stress = stress.reshape(len(points), -1, *stress.shape[1:])
            stress = np.tensordot(around.weights, stress, axes=(0, 1))
            rule = self.rule if in_full else replace(self.rule, variable=None)
            life = rule.assess(stress, self.block.weights, around.side)
            found.append(life.cycles_per_block / np.maximum(life.cycles, 1e-6))
        return np.max(found, axis=0)


def _logarithmic_mean(first: FloatArray, second: FloatArray) -> FloatArray:
    """The mean of a rate whose logarithm goes straight from one value to another."""
    span = np.maximum(np.abs(second - first), 1e-12)
    return np.exp(np.maximum(first, second)) * -np.expm1(-span) / span


def _pace(passes: FloatArray, sums: FloatArray) -> FloatArray:
    """Of each place: one over its life, or if it has no crack, its most damage over the passes."""
    pace, last = sums.max(axis=0) / passes[len(sums) - 1], len(sums) - 1
    cracked = sums[-1] >= 1
    before, after = sums[-2:, cracked]
    # Between two states the damage is taken as a power of the passes.
    power = np.log(after / before) / math.log(passes[last] / passes[last - 1]) if last > 1 else 1
    pace[cracked] = after ** (1 / power) / passes[last]
    return pace
