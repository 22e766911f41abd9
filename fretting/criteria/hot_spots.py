"""Maps the local damage under the contact, and finds its peaks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue.averaging import Samples, samples_of
from fem.arrays import FloatArray
from fretting.cases.fatigue_settings import Sampling
from fretting.criteria.rules import Rule, local_damage
from fretting.criteria.sampling import Site
from fretting.zones.zone import Zone

_ALONG = np.linspace(-1, 1, 37)  # of the width searched
_DOWN = np.linspace(0, 1, 11) ** 1.7  # of the depth searched, closest at the surface
_WIDTH, _DEPTH = 1.35, 1.3  # in half-widths of the widest contact
_SPREAD = 4  # the worst place at a depth can lie several depths beyond the contact
_BESIDE = 1.4 ** np.arange(-4, 10)  # distances from an edge, in those depths
_POINTS_AT_ONCE = 1000
_WORTH_A_LOOK = 1e-4  # of the most damage on the surface, which averaging may lower this much


def edge_sites(zone: Zone) -> list[Site]:
    """The edges of the contact under the mean loads."""
    return [Site(x, outward=2 * (number % 2) - 1) for number, x in enumerate(zone.edges)]


def damage_at(
    rules: Sequence[Rule], zone: Zone, points: FloatArray, around: Samples | None = None
) -> FloatArray:
    """`local_damage` at points of a zone, of shape (..., 2). Gives (rules, ...).

    With `around`, the stress is averaged over those places round each point.
    """
    flat, steps = points.reshape(-1, 1, 2), zone.extreme_steps
    around = around or Samples(np.zeros((1, 2)), np.ones(1))
    batch, parts = max(1, _POINTS_AT_ONCE // len(around.weights)), []
    for some in np.split(flat + around.places, range(batch, len(flat), batch)):
        stress = zone.mapped_stress(some.reshape(-1, 2), steps)
        stress = np.tensordot(around.weights, stress.reshape(*some.shape[:2], -1), axes=(0, 1))
        parts.append(local_damage(rules, stress.reshape(len(some), -1, 4), around.side))
    return np.hstack(parts).reshape(len(rules), *points.shape[:-1])


def search_grid(sampling: Sampling, zone: Zone, refinement: int = 1) -> FloatArray:
    """Points in and round the contact, shape (depths, columns, 2). Each edge has a column."""

    def refined(shares: FloatArray) -> FloatArray:
        places = np.arange((len(shares) - 1) * refinement + 1) / refinement
        return np.interp(places, np.arange(len(shares)), shares)

    width = _WIDTH * zone.reach + _SPREAD * sampling.centre_depth(_searched_reach(sampling, zone))
    x = np.interp(refined(_ALONG), [-1, 1], np.clip([-width, width], *zone.extent))
    x[np.abs(x - np.array(zone.edges)[:, None]).argmin(axis=1)] = zone.edges
    y = -min(_DEPTH * zone.reach, 0.8 * zone.depth_under(0)) * refined(_DOWN)
    return np.stack(np.meshgrid(x, y), axis=-1)


def hot_spots(sampling: Sampling, zone: Zone, rules: Sequence[Rule]) -> list[list[Site]]:
    """For each rule: a buried peak, the worst place on each half of the surface, and the edges.

    The surface is searched with the stress averaged as it will be, at a typical life. The full
    assessment may change which of these places is the worst, so all go on to it.
    """
    grid, middle = search_grid(sampling, zone), (zone.edges[0] + zone.edges[-1]) / 2
    row, found = surface_row(sampling, zone), []
    for rule, inside, along in zip(
        rules,
        damage_at(rules, zone, grid),
        averaged_damage(sampling, zone, rules, row),
        strict=True,
    ):
        sites = []
        around = np.lib.stride_tricks.sliding_window_view(inside, (3, 3)).max(axis=(2, 3))
        peaks = np.where(inside[1:-1, 1:-1] >= around, around, 0)
        if peaks.max() > _WORTH_A_LOOK * along.max():
            down, column = np.unravel_index(peaks.argmax(), peaks.shape)
            box = grid[down + 1, column + 1], grid[down + 2, column], grid[down, column + 2]
            x_at, y_at = _closer(partial(damage_at, [rule], zone), *box)
            sites.append(Site(x_at, -y_at, 1 if x_at >= middle else -1))
        for outward in (-1, 1):
            at = int(np.argmax(along * (outward * (row[:, 0] - middle) >= 0)))
            if along[at] > _WORTH_A_LOOK * along.max():
                box = row[at], row[max(at - 1, 0)], row[min(at + 1, len(row) - 1)]
                x_at, _ = _closer(partial(averaged_damage, sampling, zone, [rule]), *box)
                sites.append(Site(x_at, 0.0, outward))
        found.append([site for site in sites if site not in edge_sites(zone)] + edge_sites(zone))
    return found


def surface_row(sampling: Sampling, zone: Zone) -> FloatArray:
    """Points of the surface, as close as the averaged stress can vary."""
    x = search_grid(sampling, zone)[0, :, 0]
    nodes = zone.x
    if (reach := _searched_reach(sampling, zone)) and sampling.averaging != "point":
        nodes = nodes[np.diff(nodes // (reach / 3), prepend=np.inf) != 0]
    x = np.sort(np.append(x, nodes[(x[0] < nodes) & (nodes < x[-1])]))
    x = x[np.diff(x, prepend=-np.inf) > 1e-9 * np.ptp(x)]
    # A peak beside an edge is as narrow as the depth of the stress, and the nodes may end there.
    ends = zone.x[zone.history.closed.any(axis=0)][[0, -1]]
    for offset in (reach or zone.element_size or 0) * _BESIDE:
        beside = np.add.outer([*zone.edges, *ends], [-offset, offset]).ravel()
        for place in beside[(x[0] < beside) & (beside < x[-1])]:
            if np.abs(x - place).min() > 0.2 * offset + reach / 8:
                x = np.insert(x, np.searchsorted(x, place), place)
    return np.column_stack([x, 0 * x])


def averaged_damage(
    sampling: Sampling, zone: Zone, rules: Sequence[Rule], points: FloatArray
) -> FloatArray:
    """`damage_at` points of the surface, with the stress averaged."""
    reach, found = _searched_reach(sampling, zone), []
    for samples in samples_of(sampling.averaging):
        room = reach * np.abs(samples.places[:, 0]).max()
        ends = zone.extent[0] + room, zone.extent[1] - room
        places = np.column_stack([points[:, 0].clip(*ends), points[:, 1]])
        found.append(
            damage_at(rules, zone, places, replace(samples, places=reach * samples.places))
        )
    return np.max(found, axis=0)


def _searched_reach(sampling: Sampling, zone: Zone) -> float:
    most = min(zone.thickness or np.inf, (zone.extent[1] - zone.extent[0]) / 2)
    return min(float(sampling.reach.depth(1e6)), most) if sampling.reach else 0.0


def _closer(
    damage: Callable[[FloatArray], FloatArray], best: FloatArray, low: FloatArray, high: FloatArray
) -> list[float]:
    """The x and y of the most damage within a box, or along a line, from a point near it."""
    offsets = np.array(list(np.ndindex(*np.where(high > low, 5, 1)))) - 2
    span = (high - low) / 6
    for _ in range(2):
        trials = np.vstack([best, np.clip(best + span * offsets, low, high)])
        best, span = trials[damage(trials).argmax()], span / 4
    return best.tolist()
