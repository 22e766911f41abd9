"""The Modified Woehler Curve Method of Susmel and co-workers.

It follows Kouanga et al. (2023), "A variable amplitude fretting fatigue life estimation technique",
Tribology International 178, 108055. `criteria/wohler.py` makes a `Criterion` of it.

The paper takes the plane and rho of a block from time averages, so a pause changes its life. That
is the weighting "time". By default each cycle has its own rho instead, from its own extremes, and
the plane is the worst of those that the cycles propose (`planes/most_damage.py`).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fatigue.assessment import Assessment
from fatigue.damage import VariableAmplitude, activity, equivalent_life
from fatigue.history import FloatArray, six_components, time_shares, varies
from fatigue.planes.maximum_variance import CriticalPlane, maximum_variance_plane, twin_toward
from fatigue.planes.most_damage import CountedPlane, counted_planes, plane_of_largest_cycle, shears
from fatigue.timed_cycles import TimedCycles


@dataclass(frozen=True, kw_only=True)
class ModifiedWohlerCurves:
    """A family of shear S-N curves, one for each ratio of normal to shear stress.

        rho = (m * normal mean + normal amplitude) / shear amplitude
        life = reference_cycles * (strength(rho) / shear amplitude) ** slope(rho)

    Strength and slope are linear in rho, through torsion at 0 and axial loading at 1. The two
    strengths are fully reversed amplitudes at `reference_cycles`, in MPa.

    >>> iron = ModifiedWohlerCurves(axial_strength=100, axial_slope=8, torsion_strength=80,
    ...     torsion_slope=7, mean_stress_sensitivity=0.2, reference_cycles=1e6)
    >>> round(float(iron.assess([[200, 0, 0, 0], [-200, 0, 0, 0]]).cycles))  # 1e6 / 2**8
    3906
    """

    axial_strength: float
    axial_slope: float
    torsion_strength: float
    torsion_slope: float
    mean_stress_sensitivity: float
    reference_cycles: float

    def __post_init__(self) -> None:
        scales = (self.axial_strength, self.torsion_strength, self.reference_cycles)
        if not all(0 < scale < math.inf for scale in scales):
            raise ValueError("The strengths and reference_cycles must be positive and finite.")
        if not all(1 <= slope < math.inf for slope in (self.axial_slope, self.torsion_slope)):
            raise ValueError("A slope is the k of life ~ stress**-k, and must be at least 1.")
        if not 0 <= self.mean_stress_sensitivity <= 1:
            raise ValueError("The mean stress sensitivity must lie between 0 and 1.")

    @property
    def rho_limits(self) -> tuple[float, float]:
        """The range within which rho is held.

        The cap is where the strength has fallen to half that in torsion, but never below 1, where
        the axial curve was measured. The floor keeps compression from promising more than tension
        takes away. If strength does not fall with rho, the curves are not extrapolated at all.
        """
        fall = 2 * self.torsion_strength - self.axial_strength
        return (-1.0, max(1.0, self.torsion_strength / fall)) if fall > 0 else (0.0, 1.0)

    def curve(self, rho: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The reference shear strength and the slope at a stress ratio."""
        held = np.clip(np.asarray(rho, dtype=float), *self.rho_limits)
        strength = (self.axial_strength / 2 - self.torsion_strength) * held + self.torsion_strength
        slope = (self.axial_slope - self.torsion_slope) * held + self.torsion_slope
        # Far from the two measured curves, a straight line could reach zero slope or below.
        return strength, np.maximum(slope, max(1, min(self.axial_slope, self.torsion_slope) / 2))

    def assess(
        self,
        stress: ArrayLike,
        *,
        weights: ArrayLike | None = None,
        variable: VariableAmplitude | None = None,
        side: int = 0,
        replay: bool = False,
    ) -> Assessment:
        """Estimate the life of stress histories of shape (..., steps, 4 or 6).

        Args:
            stress: One cycle, whose amplitudes and means come from its extremes, or a block.
            weights: The time that each step stands for. It sets the plane of one cycle, and the
                time averages of a block whose weighting is "time".
            variable: How the cycles add up, if the history is a repeating block. The resolved
                shear stress is then rainflow counted.
            side: +1 or -1 chooses the twin plane that runs toward that end of x as it goes down.
            replay: Take one cycle at the pace of a sine, whatever its own pace and its `weights`.
        """
        if not isinstance(variable, VariableAmplitude | None):
            raise TypeError("Give variable=VariableAmplitude(), or leave it out.")
        history = six_components(stress)
        shares = time_shares(weights, history.shape[-2])
        if variable and not variable.by_time:
            return self._by_cycles(history, variable, side)

        if replay and not variable:
            plane = plane_of_largest_cycle(history)
        else:
            plane = maximum_variance_plane(history, weights)
        plane = twin_toward(side, plane, history)
        if variable:
            return self._by_time(history, plane, shares, variable)
        return self._of_cycle(history, plane, None)

    def _on_plane(self, history: FloatArray, plane: CriticalPlane) -> Assessment:
        """Assess cycles of shape (..., steps, 6) on planes that are known already."""
        return self._of_cycle(history, plane, None)

    def _count(
        self,
        block: FloatArray,
        weights: FloatArray,
        rule: VariableAmplitude,
    ) -> tuple[CriticalPlane, FloatArray, FloatArray]:
        """Give the critical plane of one block, and the shear amplitude and damage of each cycle.

        The block has shape (steps, 4 or 6), and must do some damage.
        """
        history = six_components(block)
        if rule.by_time:
            plane = maximum_variance_plane(history, weights)
            rho = self._of_cycle(history, plane, time_shares(weights, len(history))).rho
            strength, slope = self.curve(rho)
            curve = float(strength), float(slope), self.reference_cycles
            return plane, *rule.count(plane.shear_stress, *curve)
        (planes,) = counted_planes(history[None], partial(self._counted, rule), side=0)
        worst = _most_damaged(planes)
        return worst.plane, worst.amplitudes, worst.damages

    def _rho(self, shear: FloatArray, mean: FloatArray, amplitude: FloatArray) -> FloatArray:
        """The stress ratio, from the shear amplitude and the normal mean and amplitude."""
        return (self.mean_stress_sensitivity * mean + amplitude) / shear

    def _of_cycle(
        self, history: FloatArray, plane: CriticalPlane, shares: FloatArray | None
    ) -> Assessment:
        """Take each history as one cycle. With `shares`, it is the sine of the same variance."""
        _, shear_amplitude = _mean_and_amplitude(plane.shear_stress, shares)
        mean, amplitude = _mean_and_amplitude(plane.normal_stress, shares)
        cycling = varies(shear_amplitude, history)
        divisor = np.where(cycling, shear_amplitude, 1.0)
        rho = np.where(cycling, self._rho(divisor, mean, amplitude), 0.0)
        strength, slope = self.curve(rho)
        with np.errstate(divide="ignore", over="ignore"):
            damage = np.where(cycling, (divisor / strength) ** slope / self.reference_cycles, 0)
            cycles = 1 / damage
        return Assessment(
            cycles=cycles,
            equivalent_cycles=cycles.copy(),
            cycles_per_block=np.ones(rho.shape),
            shear_amplitude=np.where(cycling, shear_amplitude, 0.0),
            normal_mean=mean,
            normal_amplitude=amplitude,
            rho=rho,
            rho_used=np.clip(rho, *self.rho_limits),
            normal=plane.normal,
            parameter=np.where(cycling, shear_amplitude, 0.0),
            worst_share=np.ones(rho.shape),
        )

    def _by_time(
        self, history: FloatArray, plane: CriticalPlane, shares: FloatArray, rule: VariableAmplitude
    ) -> Assessment:
        """Assess blocks as published, with one rho for all the cycles of a block.

        Its means are time averages, and its amplitudes are sqrt(2 variance).
        """
        averaged = self._of_cycle(history, plane, shares)
        strength, slope = self.curve(averaged.rho)
        counted = np.ones(strength.shape)
        share = np.ones(strength.shape)
        damage = np.zeros(strength.shape)
        with np.errstate(divide="ignore", over="ignore"):
            for at in np.ndindex(strength.shape):
                if averaged.shear_amplitude[at]:
                    curve = float(strength[at]), float(slope[at]), self.reference_cycles
                    _, damages = rule.count(plane.shear_stress[at], *curve)
                    counted[at] = len(damages)
                    damage[at] = damages.sum()
                    share[at] = _worst_share(damages)
            equivalent = counted / damage
        return replace(
            averaged,
            cycles=equivalent * rule.critical_damage,
            equivalent_cycles=equivalent,
            cycles_per_block=counted,
            worst_share=share,
        )

    def _by_cycles(self, history: FloatArray, rule: VariableAmplitude, side: int) -> Assessment:
        """Assess blocks with each cycle on the curve of its own rho, on the worst plane."""
        blocks = history.reshape(-1, *history.shape[-2:])
        sheared = np.array([shears(block) for block in blocks], dtype=bool)
        # A block that shears no plane has no cycles, and its first step says all there is to say.
        found = self.assess(blocks[:, :1], side=side)
        if sheared.any():
            varying = blocks if sheared.all() else blocks[sheared]
            counted = counted_planes(varying, partial(self._counted, rule), side)
            for point, planes in zip(np.flatnonzero(sheared), counted, strict=True):
                for name, value in self._figures(planes, rule).items():
                    getattr(found, name)[point] = value
        return found[np.arange(len(blocks)).reshape(history.shape[:-2])]

    def _counted(
        self,
        rule: VariableAmplitude,
        planes: Sequence[CriticalPlane],
        largest_amplitudes: FloatArray,
    ) -> list[CountedPlane]:
        """Count a block on each of some planes, and find the damage of each cycle.

        Beyond the knee a block's curve is flatter than that of constant amplitude. So that a second
        cycle cannot lengthen a life, a block does at least the damage of its worst cycle alone.
        """
        cycles = TimedCycles(_as_rows([each.shear_stress for each in planes]), rule.gate)
        amplitudes = (cycles.highest - cycles.lowest) / 2
        lowest, highest = cycles.extremes_of(_as_rows([each.normal_stress for each in planes]))
        normal_means = (highest + lowest) / 2
        normal_amplitudes = (highest - lowest) / 2
        strength, slope = self.curve(self._rho(amplitudes, normal_means, normal_amplitudes))

        held = np.minimum(amplitudes, largest_amplitudes[cycles.rows])
        in_block = rule.damages(held, strength, slope, self.reference_cycles)
        with np.errstate(over="ignore"):
            alone = (held / strength) ** slope / self.reference_cycles

        counted = []
        reversals = cycles.reversals
        for plane, own in zip(planes, cycles.by_row(), strict=True):
            damages = in_block[own]
            active = activity(damages)
            if alone[own].max(initial=0) > damages.sum():
                damages[alone[own].argmax()] += alone[own].max() - damages.sum()
            stresses = amplitudes[own], normal_means[own], normal_amplitudes[own]
            counted.append(CountedPlane(plane, reversals[:, own], *stresses, damages, active))
        return counted

    def _figures(
        self, planes: Sequence[CountedPlane], rule: VariableAmplitude
    ) -> dict[str, ArrayLike]:
        """Give the entries of an `Assessment` for one block.

        The shear amplitude is the root mean square of the active cycles' amplitudes, which for
        sines is sqrt(2 variance). The other stresses are those of the worst cycle.
        """
        counted = _most_damaged(planes)
        worst = counted.damages.argmax()
        shear = counted.amplitudes[worst]
        mean = counted.normal_means[worst]
        amplitude = counted.normal_amplitudes[worst]
        rho = self._rho(shear, mean, amplitude)
        count = len(counted.damages)
        blocks = rule.critical_damage / counted.damage if counted.damage else math.inf
        damages = [each.damage for each in planes]
        active = [float(each.activity.sum()) for each in planes]
        mean_square = np.average(counted.amplitudes**2, weights=counted.activity)
        return {
            "cycles": blocks * count,
            "equivalent_cycles": equivalent_life(damages, active),
            "cycles_per_block": count,
            "shear_amplitude": math.sqrt(mean_square),
            "normal_mean": mean,
            "normal_amplitude": amplitude,
            "rho": rho,
            "rho_used": np.clip(rho, *self.rho_limits),
            "normal": counted.plane.normal,
            "parameter": shear,
            "worst_share": _worst_share(counted.damages),
        }


def _as_rows(histories: Sequence[FloatArray]) -> FloatArray:
    """Stack histories. A single one, which may be very long, is not copied."""
    return histories[0][None] if len(histories) == 1 else np.array(histories)


def _most_damaged(planes: Sequence[CountedPlane]) -> CountedPlane:
    """Of planes that differ only by round-off, the first is taken."""
    most = max(each.damage for each in planes)
    return next(each for each in planes if each.damage >= (1 - 1e-9) * most)


def _worst_share(damages: FloatArray) -> float:
    damage = damages.sum()
    return float(damages.max() / damage) if 0 < damage < math.inf else 1.0


def _mean_and_amplitude(
    history: FloatArray, shares: FloatArray | None
) -> tuple[FloatArray, FloatArray]:
    """From the extremes, or from time averages if the steps' shares of the time are given."""
    if shares is None:
        highest = history.max(axis=-1)
        lowest = history.min(axis=-1)
        return (highest + lowest) / 2, (highest - lowest) / 2
    mean = history @ shares
    return mean, np.sqrt(2 * (history - mean[..., None]) ** 2 @ shares)
