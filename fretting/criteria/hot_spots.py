"""Maps the local damage under the contact, and finds its peaks."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import FloatArray
from fretting.cases.case import Case
from fretting.criteria.rules import Rule, local_damage
from fretting.criteria.sampling import Site
from fretting.rig.solved import SolvedRig, extreme_steps

_ALONG = np.linspace(-1, 1, 37)  # of the width searched
_DOWN = np.linspace(0, 1, 11) ** 1.7  # of the depth searched, closest at the surface
_WIDTH, _DEPTH = 1.35, 1.3  # in half-widths of the widest contact
_SPREAD = 4  # the worst place at a depth can lie several depths beyond the contact
_POINTS_AT_ONCE = 1000
_WORTH_A_LOOK = 1e-4  # of the most damage on the surface, which averaging may lower this much


def edge_sites(rig: SolvedRig) -> list[Site]:
    """The two edges of the contact under the mean normal force."""
    return [Site(rig.edges[0], outward=-1), Site(rig.edges[1], outward=1)]


def damage_at(rules: Sequence[Rule], rig: SolvedRig, points: FloatArray) -> FloatArray:
    """`local_damage` at points of the specimen, of shape (..., 2). Gives (rules, ...)."""
    flat, steps = points.reshape(-1, 2), extreme_steps(rig.solution)
    parts = [
        local_damage(rules, rig.solution.stress(some, "specimen", steps=steps))
        for some in np.split(flat, range(_POINTS_AT_ONCE, len(flat), _POINTS_AT_ONCE))
    ]
    return np.hstack(parts).reshape(len(rules), *points.shape[:-1])


def damage_by_name(
    rules: Sequence[Rule], rig: SolvedRig, points: FloatArray
) -> dict[str, FloatArray]:
    """The same, by the name of each rule."""
    damage = damage_at(rules, rig, points) if rules else np.zeros(0)
    return {rule.name: values for rule, values in zip(rules, damage, strict=True)}


def search_grid(case: Case, rig: SolvedRig, refinement: int = 1) -> FloatArray:
    """Points in and round the contact, shape (depths, columns, 2). Each edge has a column."""
    history, sizes = rig.solution.interfaces[0], case.geometry
    reach = max(np.abs(history.points[history.closed.any(axis=0), 0]).max(), *np.abs(rig.edges))

    def refined(shares: FloatArray) -> FloatArray:
        places = np.arange((len(shares) - 1) * refinement + 1) / refinement
        return np.interp(places, np.arange(len(shares)), shares)

    x = _WIDTH * reach + _SPREAD * _searched_depth(case)
    x = min(x, 0.8 * sizes.pad_position, sizes.specimen_length - sizes.pad_position)
    x = x * refined(_ALONG)
    x[np.abs(x - np.array(rig.edges)[:, None]).argmin(axis=1)] = rig.edges
    y = -min(_DEPTH * reach, 0.4 * sizes.specimen_thickness) * refined(_DOWN)
    return np.stack(np.meshgrid(x, y), axis=-1)


def hot_spots(case: Case, rig: SolvedRig, rules: Sequence[Rule]) -> list[list[Site]]:
    """For each rule: a buried peak, the worst place on each half of the surface, and the edges.

    Averaging may change which of these is the worst, so all go on to it. The point method sees
    nothing above its depth, so for it the surface is searched at that depth.
    """
    grid, middle = search_grid(case, rig), sum(rig.edges) / 2
    x = np.sort(np.append(grid[0, :, 0], rig.solution.interfaces[0].points[:, 0]))
    x = x[np.diff(x, prepend=-np.inf) > 1e-9 * np.ptp(x)]
    row = np.column_stack([x, 0 * x - _searched_depth(case)])

    found = []
    for rule, inside, along in zip(
        rules, damage_at(rules, rig, grid), damage_at(rules, rig, row), strict=True
    ):
        sites = []
        around = np.lib.stride_tricks.sliding_window_view(inside, (3, 3)).max(axis=(2, 3))
        peaks = np.where(inside[1:-1, 1:-1] >= around, around, 0)
        if peaks.max() > _WORTH_A_LOOK * along.max():
            down, column = np.unravel_index(peaks.argmax(), peaks.shape)
            corners = grid[down + 2, column], grid[down, column + 2]
            x_at, y_at = _closer(rule, rig, grid[down + 1, column + 1], *corners)
            sites.append(Site(x_at, -y_at, 1 if x_at >= middle else -1))
        for outward in (-1, 1):
            at = int(np.argmax(along * (outward * (x - middle) >= 0)))
            if along[at] > _WORTH_A_LOOK * along.max():
                ends = row[max(at - 1, 0)], row[min(at + 1, len(row) - 1)]
                sites.append(Site(_closer(rule, rig, row[at], *ends)[0], 0.0, outward))
        found.append([site for site in sites if site not in edge_sites(rig)] + edge_sites(rig))
    return found


def _searched_depth(case: Case) -> float:
    sampling = case.sampling
    if sampling.reach is None or sampling.averaging != "point":
        return 0.0
    return min(float(sampling.reach.depth(1e6)), case.specimen.thickness / 2)


def _closer(
    rule: Rule, rig: SolvedRig, best: FloatArray, low: FloatArray, high: FloatArray
) -> list[float]:
    """The x and y of the most damage within a box, or along a line, from a point near it."""
    offsets = np.array(list(np.ndindex(*np.where(high > low, 5, 1)))) - 2
    span = (high - low) / 6
    for _ in range(2):
        trials = np.vstack([best, np.clip(best + span * offsets, low, high)])
        best, span = trials[damage_at([rule], rig, trials).argmax()], span / 4
    return best.tolist()
