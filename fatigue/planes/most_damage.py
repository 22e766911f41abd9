"""The planes that the cycles of a block propose, and the damage that the block does on each.

The Modified Woehler curves hold on the plane of maximum shear variance, and a plane with more
normal stress would wrongly seem worse. So the search cannot run over all planes. Nor will one plane
for the whole block do, since a harmless cycle could turn it away from the harmful ones. Instead:

1. The largest cycle, and the largest of each other kind, propose their own critical planes.
2. The block is counted on each. No cycle counts there as larger than the one that proposed it, so a
   small cycle cannot put a large one on a plane that is not its own.
3. The cycles on the worst planes, weighted by their damage, propose a plane that they share.

Adding a cycle adds planes and damage, and takes neither away. The scheme is this package's own.

A cycle's chord is the change of the deviatoric stress between its ends. Its length is its range of
sqrt(J2), which no range of shear exceeds. Cycles are of one kind if their chords are near parallel.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from fatigue.history import FloatArray, IntArray, resolve, runs_toward, varies
from fatigue.planes.chords import ROUND_OFF, Ends, along_own_axes, largest_cycle
from fatigue.planes.maximum_variance import CriticalPlane, plane_along, variance_axes
from fatigue.planes.replay import furthest_ends, replayed_loop
from fatigue.timed_cycles import TimedCycles

# From xx, yy, zz, xy, xz, yz to the five components of a vector whose length is sqrt(J2).
_DEVIATORIC = np.zeros((6, 5))
_DEVIATORIC[:3, 0] = np.array([1, -1, 0]) / 2
_DEVIATORIC[:3, 1] = np.array([1, 1, -2]) / math.sqrt(12)
_DEVIATORIC[3:, 2:] = np.eye(3)

_TIE = 0.01  # variances this close tie, since a replay cannot tell them apart
_MOST_KINDS = 8
_MOST_KINDS_IF_LONG = 3  # since each takes a count of the whole block
_LONG = 20_000  # cycles
_THIN = 0.25  # an axis with less than this share of the first's range has no diagonals
_MOST_SHARED_PLANES = 2
_STEPS_AT_ONCE = 50_000  # summed over the planes that are counted together
_ONE_KIND = math.cos(math.radians(15))  # between chords, which turn twice as fast as planes
_ALIKE = math.cos(math.radians(5))
_SAME_CHORD = math.cos(math.radians(0.3))
_USUAL_SLOPE = 6  # of an S-N curve. It only ranks the kinds of cycle
_NEGLIGIBLE = 1e-5  # cycles propose no plane if by that slope they do this share of the damage
_SLIGHT = 0.01  # a cycle with this share of the mean damage has no say in a shared plane
_RIVAL = 0.1  # a plane with this share of the most damage is worth improving


@dataclass(frozen=True, eq=False)
class CountedPlane:
    """The cycles of one block on one plane. Each array has an entry for each cycle.

    Attributes:
        reversals: The steps at which each starts and turns back, shape (2, cycles).
        amplitudes: Of the shear stress, in MPa.
        damages: One over the life.
        activity: One, or less for a cycle that is idle.
    """

    plane: CriticalPlane
    reversals: IntArray
    amplitudes: FloatArray
    normal_means: FloatArray
    normal_amplitudes: FloatArray
    damages: FloatArray
    activity: FloatArray

    @property
    def damage(self) -> float:
        """Miner's sum for one block."""
        return float(self.damages.sum())


# Counts the cycles on some planes. Those over a plane's given amplitude are taken at that one.
Count = Callable[[Sequence[CriticalPlane], FloatArray], list[CountedPlane]]


@dataclass(frozen=True, eq=False)
class _Proposal:
    """Stress at equal intervals, whose plane is to be tried on the block of one of the points."""

    point: int
    loop: FloatArray
    largest_amplitude: float


def shear_path(history: FloatArray) -> FloatArray:
    """Turn stress (..., steps, 6) into vectors (..., steps, 5) whose length is sqrt(J2)."""
    by_component = _DEVIATORIC.T @ history.swapaxes(-1, -2)  # which is quicker to count
    return by_component.swapaxes(-1, -2)


def shears(history: FloatArray) -> bool:
    """Say whether the shear on any plane varies by more than round-off. Shape (steps, 6)."""
    return bool(varies(np.ptp(shear_path(history), axis=0).max() / 2, history))


def plane_of_largest_cycle(history: FloatArray) -> CriticalPlane:
    """Find the plane of maximum variance in the replay of each history (..., steps, 6)."""
    loops = []
    for each in history.reshape(-1, *history.shape[-2:]):
        path = shear_path(each)
        loops.append(replayed_loop(each, path, largest_cycle(path)))
    normal, direction = _axes_of(loops)
    shape = (*history.shape[:-2], 3)
    return plane_along(normal.reshape(shape), direction.reshape(shape), history)


def counted_planes(blocks: FloatArray, count: Count, side: int) -> list[list[CountedPlane]]:
    """Count each of the blocks (points, steps, 6) on the planes that its cycles propose.

    Every block must shear some plane. `side` is as for `runs_toward`.
    """
    paths = shear_path(blocks)
    found: list[list[CountedPlane]] = [[] for _ in blocks]
    untried: list[dict[CountedPlane, float]] = [{} for _ in blocks]  # with the largest amplitude

    def try_planes(proposals: Sequence[_Proposal]) -> None:
        """Find and count the planes together, which is much quicker than one at a time."""
        normals, directions = _axes_of([each.loop for each in proposals])
        to_count = (
            (each, plane)
            for each, normal, direction in zip(proposals, normals, directions, strict=True)
            for plane in _twins_that_open(normal, direction, each.loop, blocks[each.point], side)
        )
        while batch := list(islice(to_count, max(1, _STEPS_AT_ONCE // blocks.shape[1]))):
            amplitudes = np.array([each.largest_amplitude for each, _ in batch])
            all_counted = count([plane for _, plane in batch], amplitudes)
            for (each, _), counted in zip(batch, all_counted, strict=True):
                found[each.point].append(counted)
                untried[each.point][counted] = each.largest_amplitude

    proposals = []
    for point, (block, path) in enumerate(zip(blocks, paths, strict=True)):
        for number, (start, turn) in enumerate(_leading_cycles(path)):
            amplitude = float(np.linalg.norm(path[turn] - path[start])) / 2 if number else math.inf
            proposals.append(_Proposal(point, replayed_loop(block, path, (start, turn)), amplitude))
    try_planes(proposals)

    for _ in range(_MOST_SHARED_PLANES):
        proposals = []
        for point, (block, path) in enumerate(zip(blocks, paths, strict=True)):
            worth = _RIVAL * max(each.damage for each in found[point])
            rivals = [each for each in untried[point] if worth <= each.damage < math.inf]
            for rival in sorted(rivals, key=lambda each: -each.damage):
                amplitude = untried[point].pop(rival)
                loop = _shared_loop(block, path, rival, amplitude)
                if loop is not None:
                    proposals.append(_Proposal(point, loop, amplitude))
                    break
        if proposals:
            try_planes(proposals)
    return found


def _axes_of(loops: Sequence[FloatArray]) -> tuple[FloatArray, FloatArray]:
    steps = len(loops[0])
    return variance_axes(np.array(loops), np.full(steps, 1 / steps), _TIE)


def _twins_that_open(
    normal: FloatArray, direction: FloatArray, loop: FloatArray, block: FloatArray, side: int
) -> list[CriticalPlane]:
    """Give the plane or its twin, as the side asks, or else each that the loop or block opens most.

    The loop opens the plane at least as much as the twin.
    """
    if runs_toward(side, direction) != runs_toward(side, normal):
        if runs_toward(side, direction):
            normal, direction = direction, normal
        return [plane_along(normal, direction, block)]

    plane = plane_along(normal, direction, block)
    slight = _TIE * np.ptp(resolve(loop, normal, direction))
    twin = CriticalPlane(
        direction, normal, plane.shear_stress, resolve(block, direction, direction)
    )
    in_loop = resolve(loop, normal, normal).max() - resolve(loop, direction, direction).max()
    in_block = plane.normal_stress.max() - twin.normal_stress.max()
    if min(in_loop, in_block) > slight:
        return [plane]
    is_the_same = np.abs(twin.normal_stress - plane.normal_stress).max() <= 1e-6 * slight
    return [plane] if is_the_same else [plane, twin]


def _leading_cycles(path: FloatArray) -> list[Ends]:
    """Find the largest cycle, and then one of each other kind that could do much of the damage."""
    leading = [largest_cycle(path)]
    reversals, chords = _chords(path)
    lengths = np.linalg.norm(chords, axis=1)
    weights = (lengths / lengths.max()) ** _USUAL_SLOPE

    def alignment(chord: FloatArray) -> FloatArray:
        return np.abs(chords @ chord) / (lengths * np.linalg.norm(chord))

    most_kinds = _MOST_KINDS if len(chords) < _LONG else _MOST_KINDS_IF_LONG
    for _ in range(most_kinds - 1):
        start, turn = leading[-1]
        weights[alignment(path[turn] - path[start]) > _ONE_KIND] = 0
        if weights.sum() < _NEGLIGIBLE:
            break
        # Half of the remaining weight is in cycles smaller than the typical one. So many small
        # cycles of one kind are not hidden by a few large ones of other kinds.
        remaining = np.flatnonzero(weights)
        by_length = remaining[np.argsort(lengths[remaining])]
        so_far = np.cumsum(weights[by_length])
        typical = by_length[np.searchsorted(so_far, so_far[-1] / 2)]
        like_typical = alignment(chords[typical])
        start, turn = reversals[np.argmax(lengths * (like_typical > _ALIKE))].tolist()
        weights[like_typical > _ONE_KIND] = 0
        start, turn = sorted(furthest_ends(path, (start, turn)))
        leading.append((start, turn))
    return list(dict.fromkeys(leading))


def _chords(path: FloatArray) -> tuple[IntArray, FloatArray]:
    """Find the ends (cycles, 2) and the chords (cycles, 5) of the cycles of a path.

    The path is rainflow counted along each of its own axes, and the cycles that run most nearly
    along that axis are kept. Counting can pair a peak with the valley of an unlike cycle. So unless
    the block is long, it is counted along the diagonals between the axes as well, and the swings
    between neighbouring reversals are kept too.
    """
    resolved = along_own_axes(path)
    directions = np.eye(len(resolved))
    counted = [TimedCycles(series[None]).reversals for series in resolved]
    if all(ends.size < _LONG for ends in counted):
        widths = np.ptp(resolved, axis=1)
        diagonals = _diagonals(directions[widths > _THIN * widths[0]])
        directions = np.vstack([directions, *diagonals])
        counted += [TimedCycles(each[None] @ resolved).reversals for each in diagonals]
        counted = [_with_swings(ends) for ends in counted]

    reversals = []
    for own, ends in enumerate(counted):
        change = resolved.take(ends[1], axis=1) - resolved.take(ends[0], axis=1)
        along_each = np.abs(directions @ change)
        is_own = along_each[own] > (1 - ROUND_OFF) * along_each.max(axis=0)
        reversals.append(ends.compress(is_own, axis=1))
    starts, turns = np.hstack(reversals)
    chords = path.T.take(turns, axis=1) - path.T.take(starts, axis=1)
    return np.column_stack([starts, turns]), np.transpose(chords)


def _diagonals(axes: FloatArray) -> list[FloatArray]:
    """Give the two unit vectors at 45 degrees between each pair of axes."""
    pairs = combinations(axes, 2)
    return [(one + sign * other) / math.sqrt(2) for one, other in pairs for sign in (1, -1)]


def _with_swings(ends: IntArray) -> IntArray:
    """Add each pair of neighbouring reversals to the ends of some cycles, shape (2, cycles)."""
    turns = np.sort(ends, axis=None)
    return np.hstack([ends, [turns, np.roll(turns, -1)]])


def _shared_loop(
    block: FloatArray, path: FloatArray, counted: CountedPlane, largest_amplitude: float
) -> FloatArray | None:
    """Make twelve steps with the mean and the covariance of the cycles, weighted by their damage.

    The answer is None if they point the same way as the cycle that proposed the plane.
    """
    if not counted.damage:
        return None
    proposer = np.argmax(counted.amplitudes * (counted.amplitudes <= 1.001 * largest_amplitude))
    own_start, own_turn = counted.reversals[:, proposer]
    own_chord = path[own_turn] - path[own_start]

    harmful = np.flatnonzero(counted.damages >= _SLIGHT * counted.damages.mean())
    starts, turns = counted.reversals[:, harmful]
    shares = counted.damages[harmful] / counted.damages[harmful].sum()
    chords = (path.T.take(turns, axis=1) - path.T.take(starts, axis=1)).T
    squares = np.einsum("nc,nc->n", chords, chords)
    weights = shares / squares  # each cycle gives its direction, whatever its length
    shared_chord = np.linalg.eigh(chords.T * weights @ chords)[1][:, -1]
    if abs(shared_chord @ own_chord) > _SAME_CHORD * np.linalg.norm(own_chord):
        return None

    at_start = block.take(starts, axis=0)
    at_turn = block.take(turns, axis=0)
    changes = at_turn - at_start
    variances, axes = np.linalg.eigh(changes.T * weights @ changes)
    swings = (axes * np.sqrt(variances.clip(min=0) * (shares @ squares))).T / 2
    swings[:, ~changes.any(axis=0)] = 0  # round-off must not turn a plane state into a general one
    mean = shares @ (at_start + at_turn) / 2
    return np.concatenate([mean + swings, mean - swings])
