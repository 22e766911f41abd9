"""Replays one cycle of a history at a standard pace, without the other cycles that interrupt it.

A variance needs a pace, and the pace at which a history was logged must not matter. So a cycle is
replayed as a testing machine would apply it, with a half sine from each of its ends to the other:

    progress(t) = (1 - cos t) / 2,    t from 0 to pi

The progress is measured along the chord between the two ends. Loads that are sines, in phase or
not, get their own pace back. A loop that is round, or lies in one plane as that of two sines does,
is taken round as an ellipse instead. The construction is this package's own.

A path has shape (steps, components), repeats, and is straight between its steps. An instant is a
step with a fraction.
"""

import numpy as np

from fatigue.counting import rainflow
from fatigue.history import FloatArray
from fatigue.planes.chords import ROUND_OFF, Ends, along_own_axes, largest_cycle

_INSTANTS_PER_HALF = 128
_PROGRESS = (1 - np.cos(np.linspace(0, np.pi, _INSTANTS_PER_HALF, endpoint=False))) / 2
_MOST_CLIMBS = 6
_SAME_PLACE = 1e-6  # as a share of the chord

# A loop is round if its second principal variance passes this share of its first. Only then can
# unlike planes tie: in the measure of J2, tension and torsion of equal shear have the ratio 3 / 4.
_ROUND = 0.6
_FLAT = 1e-5  # a loop lies in a plane if its third is below this share of its second
_LONGEST_DETOUR = 3  # times the straight way between two instants, if the path only turns a corner
_STRETCHINGS = 16  # each takes the loop nearer to having the same variance in all directions

_SIDEWAYS_GATE = 0.05  # a smaller turn to one side is only a bend in the path of one cycle


def cycles_in(path: FloatArray, gate: float) -> int:
    """Count the cycles of a path that pass `gate` times the largest, to tell one from a block.

    They are counted along the chord of the largest cycle. If that shows one, a second is sought
    at 45 degrees to it, which sees a cycle across the chord. An ellipse is one, and a cross two:

    >>> cycles_in(np.array([[2.0, 0], [0, 1], [-2, 0], [0, -1]]), gate=0)
    1
    >>> cycles_in(np.array([[2.0, 0], [-2, 0], [0, 0], [0, 1], [0, -1], [0, 0]]), gate=0)
    2
    """
    resolved = along_own_axes(path)
    if not len(resolved):
        return 0
    progress, *across = resolved
    count = len(rainflow(progress, gate=gate).ranges)
    if count > 1:
        return count
    for sideways in across:
        for diagonal in (progress + sideways, progress - sideways):
            if len(rainflow(diagonal, gate=max(gate, _SIDEWAYS_GATE)).ranges) > 1:
                return 2
    return count


def replay_weights(path: FloatArray) -> FloatArray:
    """Find the share of the largest cycle's replay that each step stands for, shape (steps,)."""
    instants = replayed_instants(path, largest_cycle(path))
    steps = instants.astype(np.intp)
    to_next = instants - steps
    weights = np.bincount(steps % len(path), 1 - to_next, len(path))
    weights += np.bincount((steps + 1) % len(path), to_next, len(path))
    return weights / len(instants)


def furthest_ends(path: FloatArray, ends: Ends) -> Ends:
    """Move the ends of a cycle along the path for as long as that takes them further apart."""
    for _ in range(_MOST_CLIMBS):
        start, turn = ends
        along_chord = path @ (path[turn] - path[start])
        ends = _nearest_peak(-along_chord, start), _nearest_peak(along_chord, turn)
        if ends == (start, turn):
            break
    return ends


def replayed_instants(path: FloatArray, ends: Ends) -> FloatArray:
    """Find the instants that a cycle passes at equal intervals of its replay, shape (256,)."""
    start, turn = ends
    if np.array_equal(path[start], path[turn]):
        return np.full(2 * _INSTANTS_PER_HALF, float(start))
    instants = np.concatenate([_half_cycle(path, start, turn), _half_cycle(path, turn, start)])
    return instants % len(path)


def replayed_loop(history: FloatArray, path: FloatArray, ends: Ends) -> FloatArray:
    """Replay a cycle of a stress history, whose deviatoric `path` sets the pace. Shape (256, 6)."""
    instants = replayed_instants(path, ends)
    variances, axes = np.linalg.eigh(np.cov(at_instants(path, instants).T))
    *_, third, second, first = variances
    is_flat = third <= _FLAT * second and second > ROUND_OFF * first
    if not (is_flat or second > _ROUND * first):
        return at_instants(history, instants)

    instants = _with_corners(path, instants)
    in_its_plane = at_instants(path, instants) @ axes[:, -2:]
    return at_instants(at_instants(history, instants), _round_an_ellipse(in_its_plane))


def _with_corners(path: FloatArray, instants: FloatArray) -> FloatArray:
    """Put back the steps between the instants of a replay, but not those of an interruption."""
    sides = np.linalg.norm(np.roll(path, -1, axis=0) - path, axis=1)
    travelled = np.append(0, np.cumsum(sides))
    at_each = np.interp(instants, np.arange(len(travelled)), travelled)
    along_path = (np.roll(at_each, -1) - at_each) % travelled[-1]
    places = at_instants(path, instants)
    straight = np.linalg.norm(np.roll(places, -1, axis=0) - places, axis=1)
    is_unbroken = along_path <= _LONGEST_DETOUR * straight

    steps = instants.astype(np.intp)
    counts = np.where(is_unbroken, (np.roll(steps, -1) - steps) % len(path), 0)
    interval = np.repeat(np.arange(len(instants)), counts)  # that each corner is in
    number_in_interval = np.arange(len(interval)) - (np.cumsum(counts) - counts)[interval]
    return np.insert(instants, interval + 1, steps[interval] + 1 + number_in_interval)


def _round_an_ellipse(loop: FloatArray) -> FloatArray:
    """Find the instants at which sines would go round a loop of shape (steps, 2).

    Their speed is steady once the ellipse is stretched to a circle. This pace favours no chord, so
    it gives a table of sines the plane of the sines themselves, however few its rows are.
    """
    sides = np.roll(loop, -1, axis=0) - loop
    middles = loop + sides / 2
    durations = np.ones(len(loop))
    for _ in range(_STRETCHINGS):
        offsets = middles - durations @ middles / durations.sum()
        covariance = offsets.T * durations @ offsets + sides.T * durations @ sides / 12
        durations = np.sqrt(np.sum(sides @ np.linalg.inv(covariance) * sides, axis=1))
    time = np.append(0, np.cumsum(durations)) / durations.sum()
    even = np.linspace(0, 1, 2 * _INSTANTS_PER_HALF, endpoint=False)
    return np.interp(even, time, np.arange(len(time)))


def at_instants(path: FloatArray, instants: FloatArray) -> FloatArray:
    """Read a path between its steps.

    >>> at_instants(np.array([[0.0], [4.0]]), np.array([0.25, 1.5]))
    array([[1.],
           [2.]])
    """
    steps = instants.astype(np.intp)
    before = path[steps % len(path)]
    after = path[(steps + 1) % len(path)]
    return before + (instants - steps)[:, None] * (after - before)


def _half_cycle(path: FloatArray, start: int, turn: int) -> FloatArray:
    """Find the instants of the replay from one end of a cycle to the other.

    Where other cycles interrupt it, the path passes each level several times. The first passages
    are the cycle's own until the interruption, and the last ones are its own afterwards. The
    interruption returns to where it began, so the replay changes over where the two are closest.
    """
    chord = path[turn] - path[start]
    along_chord = path @ (chord / (chord @ chord))
    length = (turn - start) % len(path)
    progress = np.roll(along_chord, -start)[: length + 1] - along_chord[start]

    first = start + _first_passages(progress, _PROGRESS)
    last = start + length - _first_passages(1 - progress[::-1], 1 - _PROGRESS)
    apart = np.linalg.norm(at_instants(path, first) - at_instants(path, last), axis=1)
    apart = np.append(apart / np.linalg.norm(chord), 0)
    apart[0] = 0  # both leave from the same end
    instants = first.copy()
    for begin, end in np.flatnonzero(np.diff(apart > _SAME_PLACE)).reshape(-1, 2) + 1:
        closest = begin + apart[begin:end].argmin()
        meet_before_it = apart[closest - 1] < apart[closest + 1] - _SAME_PLACE
        changeover = closest if meet_before_it else closest + 1
        instants[changeover:end] = last[changeover:end]
    return instants


def _first_passages(progress: FloatArray, levels: FloatArray) -> FloatArray:
    """Find the instant at which a series that runs from 0 to 1 first reaches each level."""
    furthest = np.maximum.accumulate(progress)
    after = np.searchsorted(furthest, levels - ROUND_OFF).clip(1, len(progress) - 1)
    rise = np.maximum(progress[after] - progress[after - 1], ROUND_OFF)
    return after - ((progress[after] - levels) / rise).clip(0, 1)


def _nearest_peak(series: FloatArray, step: int) -> int:
    """Walk uphill from a step of a repeating series, across any plateau, to the higher peak."""
    round_off = ROUND_OFF * np.ptp(series)
    ahead = np.roll(series, -step)
    ahead = np.append(ahead, ahead[0])
    rises = np.diff(ahead)
    forward = int(np.argmax(rises < -round_off))
    backward = len(series) - int(np.argmax(rises[::-1] > round_off))
    best = max(forward, backward, key=lambda offset: ahead[offset])
    if ahead[best] <= ahead[0] + round_off:
        return step
    return (step + best) % len(series)
