"""Works out the arrays that a run's figures are drawn from."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fatigue.fields.maps import damage_at
from fatigue.fields.view import StressAndStrain
from fatigue.fields.windows import grid_round, window_grid
from fem.arrays import FloatArray, IntArray
from fem.zones.zone import Zone
from fretting.analysis.body_maps import body_maps
from fretting.analysis.findings import Findings
from fretting.cases.fatigue_settings import FATIGUE_LIMIT, MWCM
from fretting.results.findings import Endurance, Life
from fretting.results.run.details import MOST_FRAMES, Details, focus_depths, steps_round_peak
from fretting.results.scores import UNBOUNDED
from fretting.setups.solved import Solved

# The size of the map of stress, in half-widths of the widest contact.
_MAP_HALF_WIDTH = 1.6
_MAP_DEPTH = 1.4
_MOST_MODES = 36  # bounds the size of the page


class MapGrid(NamedTuple):
    """How finely the map of stress is drawn. The `precision` is a share of the largest stress."""

    columns: int = 113
    rows: int = 49
    precision: float = 1e-3


def collect_details(findings: Findings, zone: Zone | None) -> Details:
    """Work them out for the zone that the result shows."""
    solved = findings.solved
    frames = steps_round_peak(solved.solution, MOST_FRAMES)
    of_bodies = _of_set_up(findings, zone) | _inelastic(findings, frames)
    of_criteria = _damage_maps(findings) | _stages(findings)
    if zone is None:
        return Details(frames=frames, **of_bodies, **of_criteria)
    point = findings.crack_site
    return Details(
        **contact_details(solved, zone, frames, point.depth if point else 0, MapGrid()),
        **solved.closed_forms(frames),
        **of_bodies,
        **(_point_method(findings, zone, point) if point else {}),
        **of_criteria,
    )


def contact_details(
    solved: Solved, zone: Zone, frames: IntArray, depth: float, grid: MapGrid
) -> dict[str, Any]:
    """Give the arrays of a zone's tractions, and its stress on a grid that takes in a depth."""
    near = np.flatnonzero(np.abs(zone.x) <= solved.shown_reaches * zone.reach)
    history = zone.history.part(slice(near[0], near[-1] + 1))
    return {
        "frames": frames,
        "x": zone.x[near],
        "pressure": history.pressure[frames],
        "shear": history.shear[frames],
        "slip": history.slip[frames],
        "closed": history.closed[frames],
        "stuck": history.stuck[frames],
        "travel": solved.travel(zone),
        "edges": np.array(zone.edges),
        **_stress_map(solved, zone, frames, depth, grid),
    }


def _of_set_up(findings: Findings, zone: Zone | None) -> dict[str, Any]:
    """Give the set-up's own arrays. One that is sketched from its mesh is also mapped on it.

    The criteria mapped are the first of the result and of each body, if they find any damage.
    """
    own = findings.solved.own_details()
    if "sketch_outline" not in own:
        return own
    criteria = {region: choice.criteria for region, choice in findings.choices.items()}
    points = (*findings.points, findings.worst_site)
    cracking = [point.criterion for point in points if point and point.can_crack]
    wanted = [findings.crack_site.criterion] if findings.crack_site else []
    wanted += [next(iter(each)) for each in criteria.values() if each]
    names = [name for name in dict.fromkeys(wanted) if name in cracking]
    return own | body_maps(findings.solved, zone, criteria, names)


def _inelastic(findings: Findings, frames: IntArray) -> dict[str, Any]:
    """Give the arrays of yielding and of residual stress, if a body can have either."""
    if not any(body.plasticity or body.residual_stress for body in findings.solved.case.bodies):
        return {}
    from fretting.analysis.inelastic_details import inelastic_details  # it needs SciPy

    return inelastic_details(findings, frames)


def _stress_map(
    solved: Solved, zone: Zone, frames: IntArray, depth: float, grid: MapGrid
) -> dict[str, Any]:
    """Read the stress on a grid under the contact, which takes in the critical depth."""
    view = solved.view(zone, frames).for_maps()
    reach = max(zone.reach, depth)
    left = max(-_MAP_HALF_WIDTH * reach, zone.extent[0])
    right = min(_MAP_HALF_WIDTH * reach, zone.extent[1])
    columns, rows, precision = grid
    x = np.linspace(left, right, columns)
    y = np.linspace(0, -min(_MAP_DEPTH * reach, view.depth_under(0) or reach), rows)
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    stress = view.stress(points).reshape(rows, columns, len(frames), -1)
    xx, yy, zz, xy = stress.transpose(3, 2, 0, 1)  # each by frames, rows and columns
    by_hooke = solved.case.elasticity(zone.region).out_of_plane_stress(xx, yy)
    zz_follows = np.abs(zz - by_hooke).max() <= precision * np.abs(stress).max()
    components = [xx, yy, xy] if zz_follows else [xx, yy, xy, zz]
    modes, amounts = _compressed(np.stack(components, axis=1), precision)
    return {"map_x": x, "map_y": y, "map_modes": modes, "map_amounts": amounts}


def _compressed(frames: FloatArray, precision: float) -> tuple[FloatArray, FloatArray]:
    """Write some frames as a few fixed patterns, and the amount of each pattern in each frame.

    These are the principal components. As many are kept as the precision needs.
    """
    flat = frames.reshape(len(frames), -1)
    _, eigenvectors = np.linalg.eigh(flat @ flat.T)
    amounts = eigenvectors[:, ::-1][:, :_MOST_MODES]  # the largest first
    modes = amounts.T @ flat
    largest_share = np.abs(amounts).max(axis=0) * np.abs(modes).max(axis=1)
    error_without = np.cumsum(largest_share[::-1])[::-1]  # without that mode and all the later ones
    kept = max(1, int(np.sum(error_without > precision * np.abs(flat).max())))
    return modes[:kept].reshape(kept, *frames.shape[1:]), amounts[:, :kept]


def _damage_maps(findings: Findings) -> dict[str, Any]:
    """Map each criterion's local damage, round the contact or the place of its worst site."""
    points = findings.points
    if not any(point.can_crack for point in points):
        return {}
    grids = []
    maps = []
    edges = []
    for point in points:
        site = findings.behind(point)
        if site.zone and point.location != "away":
            view = findings.solved.view(site.zone)
            grid = window_grid(view, findings.solved.case.sampling(point.region), refinement=2)
            origin = 0.0
            edges.append((site.zone.edges[0], site.zone.edges[-1]))
        else:
            view = replace(site.view, typical=())  # a block's extremes are taken as one cycle
            grid = grid_round(view, site.finding.site.x, site.finding.stress_depth, refinement=2)
            origin = site.finding.site.x
            edges.append((0.0, 0.0))
        maps.append(damage_at([findings.criterion_of(point)], view, grid)[0])
        grids.append(grid - [origin, 0])
    return {
        "damage_points": np.array(grids),
        "damage_maps": np.array(maps, dtype=np.float32),
        "damage_edges": np.array(edges),
    }


def _stages(findings: Findings) -> dict[str, Any]:
    """Give the two stages of a finite total life at every depth where they could be joined."""
    for life in findings.lives:
        if life.can_crack and (stages := findings.behind(life).finding.stages):
            blocks = np.vstack([stages.initiation, stages.propagation])
            cycles = np.minimum(blocks * life.cycles_per_block, UNBOUNDED)
            return {"stage_depths": stages.starts, "stage_cycles": cycles}
    return {}


def _point_method(findings: Findings, zone: Zone, point: Life | Endurance) -> dict[str, Any]:
    """Trace the way from stress to life, which is drawn for the Woehler criteria at an edge."""
    solved = findings.solved
    is_at_edge = point.site_along in zone.edges and not point.site_depth
    by_point_method = solved.case.sampling(zone.region).averaging == "point"
    if not (is_at_edge and by_point_method and point.criterion in (MWCM, FATIGUE_LIMIT)):
        return {}
    view = solved.view(zone)
    criterion = findings.criterion_of(point)
    count = 24 if len(solved.block.time) < 10_000 else 6
    depths = focus_depths(view.depth_under(point.site_along), point.depth, count)
    edges = [x for x in zone.edges if view.depth_under(x) >= depths[-1]]

    def value_at(x: float, depth: float) -> float:
        found = view.assess(criterion, StressAndStrain(view.stress([x, -depth])))[0]
        return float(found.equivalent_cycles if criterion.gives_life else found.parameter - 1)

    critical_stress = view.stress([point.site_along, -point.depth])[0]
    curves = criterion.material.wohler_curves
    counted = {}
    if view.variable and criterion.gives_life and curves:
        plane, amplitudes, damages = curves._count(critical_stress, view.weights, view.variable)
        counted = {"amplitudes": amplitudes, "damages": damages}
    else:
        plane = criterion._plane_of_most_shear(critical_stress, view.weights)
    # Shear has no sign of its own. It is drawn so as to rise with the tangential force.
    force = zone.tangential_force
    sign = math.copysign(1, plane.shear_stress @ (force - force.mean()))
    return {
        "depths": depths,
        "path_edges": np.array(edges),
        "path_values": np.array([[value_at(x, depth) for depth in depths] for x in edges]),
        "plane_shear": sign * plane.shear_stress,
        "plane_normal": plane.normal_stress,
        **counted,
    }
