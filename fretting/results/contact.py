"""The figures that describe a contact."""

from dataclasses import dataclass

import numpy as np

import fem
from fretting.cases.case import Case
from fretting.rig.solved import SolvedRig, tangential_force


@dataclass(frozen=True)
class Contact:
    """The contact of one pad.

    Attributes:
        half_width: Under the mean normal force alone, in mm.
        peak_pressure: Under the mean normal force alone, in MPa.
        tangential_force_amplitude: Half its range over the reported cycle, in N.
        slip_amplitude: The largest half range of slip at any point, in mm.
        dissipated_energy: By friction over the reported cycle or block, in mJ.
        regime: "full stick", "partial slip", "gross slip" or "frictionless".
    """

    half_width: float
    peak_pressure: float
    tangential_force_amplitude: float
    slip_amplitude: float
    dissipated_energy: float
    regime: str


def describe_contact(case: Case, rig: SolvedRig) -> Contact:
    """Measure a solved contact."""
    history = rig.solution.interfaces[0]
    left, right = rig.edges
    slip_amplitude = float(history.slip_amplitude.max())
    if slip_amplitude < 1e-12 * (right - left):
        slip_amplitude = 0.0  # round-off
    return Contact(
        half_width=(right - left) / 2,
        peak_pressure=rig.peak_pressure,
        tangential_force_amplitude=float(np.ptp(tangential_force(rig.solution)))
        / 2
        * case.specimen.width,
        slip_amplitude=slip_amplitude,
        dissipated_energy=_dissipated(case, history) if slip_amplitude else 0.0,
        regime=_regime(history, case.contact.friction, slip_amplitude),
    )


def _dissipated(case: Case, history: fem.InterfaceHistory) -> float:
    """Wherever the surfaces slide, the shear is friction times pressure."""
    pressure = (history.pressure[1:] + history.pressure[:-1]) / 2
    per_width = np.sum(pressure * np.abs(np.diff(history.slip, axis=0)) @ history.length)
    return float(case.contact.friction * per_width * case.specimen.width)


def _regime(history: fem.InterfaceHistory, friction: float, slip_amplitude: float) -> str:
    if friction == 0:
        return "frictionless"
    normal_force = history.normal_force
    pressed = normal_force > 1e-9 * normal_force.max()
    at_limit = np.abs(history.tangential_force) >= (1 - 1e-9) * friction * normal_force
    # After sliding once, a pad can return to the friction limit in every cycle and not slide again.
    moved = np.abs(np.diff(history.slip, axis=0, prepend=history.slip[:1]))
    least = moved.min(axis=1, where=history.closed, initial=np.inf)
    sliding = least > 0.01 * moved.max(axis=1, where=history.closed, initial=0)
    if np.any(pressed & at_limit & (sliding | (len(moved) == 1))):
        return "gross slip"
    slips = slip_amplitude > 0 if len(moved) > 1 else np.any(history.closed & ~history.stuck)
    return "partial slip" if slips else "full stick"
