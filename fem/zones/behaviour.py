"""Measures of how a contact behaves over a cycle: its slip, its regime and its dissipation."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fem.arrays import BoolArray, FloatArray
from fem.contact.history import InterfaceHistory, slip_bounds
from fem.contact.records import stretches, weighted_sums
from fem.zones.zone import Zone

_ALL_SLIDE = 0.01  # in gross slip, no node slides less than this share of the most that any does
_CREEP = 1e-4  # of the largest slip. So much is left of the shakedown in a cycle that has settled
_WELL_LOADED = 0.2  # of the largest normal force


def slip_amplitude(zone: Zone) -> float:
    """Find the largest half range of slip at any node, in mm. Round-off counts as none."""
    largest = float(zone.history.slip_amplitude.max())
    return largest if largest >= 1e-12 * zone.half_width else 0.0


def furthest_slip(zone: Zone) -> float:
    """Find the largest slip of any node while it is in contact, in mm, in either direction."""
    lowest, highest = slip_bounds(zone.history)
    return float(max(0, -lowest.min(), highest.max()))


def mean_slip(zone: Zone) -> FloatArray:
    """Average the slip over the contact, weighted by its pressure. Gives shape (steps,)."""
    history = zone.history
    moment = weighted_sums(history.slip, zone.pressed * history.length)
    return moment / (zone.pressed @ history.length)


def dissipated_energy(zone: Zone) -> FloatArray:
    """Find the work of friction at each node over the history, in mJ/mm^2, shape (nodes,).

    Where the surfaces slide, the shear is the friction coefficient f times the pressure p. So

        energy = f integral of p |d slip|

    which the trapezium rule sums over the steps.
    """
    history = zone.history
    energy = np.zeros(len(history.length))
    for steps in _stretches(history):
        pressure = history.pressure[steps]
        closed = history.closed[steps]
        slid = np.abs(np.diff(history.slip[steps], axis=0))
        slid[~(closed[1:] & closed[:-1])] = 0  # the way to a landing is not sliding
        energy += np.sum((pressure[1:] + pressure[:-1]) / 2 * slid, axis=0)
    return zone.friction * energy


def regime(zone: Zone) -> str:
    """Name the slip regime: "full stick", "partial slip", "gross slip" or "frictionless".

    In gross slip the tangential force reaches the friction limit, |Q| = f P, and every node slides.
    """
    if zone.friction == 0:
        return "frictionless"
    history = zone.history
    normal_force = history.normal_force
    is_pressed = normal_force > 1e-9 * normal_force.max()
    at_limit = is_pressed & (_drag(history) >= (1 - 1e-9) * zone.friction * normal_force)

    if len(history.slip) == 1:  # a static load has no cycle to slide in
        if at_limit.any():
            return "gross slip"
        return "partial slip" if np.any(history.closed & ~history.stuck) else "full stick"

    # After sliding once, a pad can return to the friction limit in every cycle and not slide again.
    for steps in _stretches(history):
        if not at_limit[steps].any():
            continue
        slid = np.abs(np.diff(history.slip[steps], axis=0))
        closed = history.closed[steps][1:]
        least = slid.min(axis=1, where=closed, initial=np.inf)
        most = slid.max(axis=1, where=closed, initial=0)
        if np.any(at_limit[steps][1:] & (least > _ALL_SLIDE * most)):
            return "gross slip"
    return "partial slip" if slip_amplitude(zone) > 0 else "full stick"


def never_slips(zone: Zone) -> BoolArray:
    """Say whether each node neither slips nor opens over the cycle, with shape (nodes,)."""
    history = zone.history
    if len(history.slip) == 1:
        return np.asarray(history.stuck[0])
    amplitude = history.slip_amplitude
    is_still = amplitude <= _CREEP * amplitude.max() + 1e-12 * history.length
    return np.asarray(is_still & history.closed.all(axis=0))


def stick_length(zone: Zone) -> float:
    """Measure the length of surface that those nodes stand for, in mm."""
    return float(zone.history.length @ never_slips(zone))


def travel_of_pressure(zone: Zone) -> float:
    """Find how far the centre of pressure moves while the contact is well loaded, in mm."""
    history = zone.history
    force = history.normal_force
    moment = weighted_sums(history.pressure, history.length * zone.x)
    loaded = force > _WELL_LOADED * force.max()
    return float(np.ptp(moment[loaded] / force[loaded]))


def _drag(history: InterfaceHistory) -> FloatArray:
    """Sum the size of the tangential force over the patches, which may slide opposite ways."""
    touches = history.closed.any(axis=0).astype(int)
    patch_starts = np.flatnonzero(np.diff(touches, prepend=0) > 0)
    drag = np.zeros(len(history.slip))
    for start, end in pairwise([*patch_starts, None]):
        drag += np.abs(history.part(slice(start, end)).tangential_force)
    return drag


def _stretches(history: InterfaceHistory) -> Iterator[slice]:
    """Cut the steps into slices that share their end steps, so that none is copied whole."""
    for steps in stretches(history.slip[1:], history.pressure[1:]):
        yield slice(steps.start, steps.stop + 1)
