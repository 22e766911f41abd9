"""The arrays that a run's figures are drawn from. They are saved, so figures need no solver."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import fatigue
import fem
from fem.arrays import BoolArray, FloatArray, IntArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.criteria.findings import Findings
from fretting.criteria.hot_spots import damage_at, search_grid
from fretting.criteria.points import Endurance, Life
from fretting.criteria.rules import LimitRule, Rule, WohlerRule
from fretting.rig.half_plane import hertz_of, mindlin_shear
from fretting.rig.solved import RigSolution, SolvedRig, tangential_force

MOST_FRAMES = 900
_MAP_COLUMNS, _MAP_ROWS = 113, 49
_MAP_PRECISION, _MOST_MODES = 1e-3, 36  # of the largest stress; and a bound on the page's size


def _nothing() -> FloatArray:
    return np.zeros(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Details:
    """An array is empty where the case has no such thing.

    Attributes:
        frames: The steps that can be shown: all, or of a long block those round the largest load.
        pressure: At the nodes `x`, shape (frames, nodes), as are the other contact arrays.
        map_modes: With `map_amounts`, the stress under the surface, compressed. See `stress_map`.
        travel: What the fretting loop is drawn against, at every step, in mm.
        path_values: The equivalent life or the SU index at `depths` under each of the `edges`.
        plane_shear: On the critical plane at every step, as is `plane_normal`.
        amplitudes: Of each counted cycle of shear, with the `damages` that they do per block.
        damage_maps: The local damage on the grid `damage_points`, for each life and then the limit.
    """

    frames: IntArray
    x: FloatArray
    pressure: FloatArray
    shear: FloatArray
    slip: FloatArray
    closed: BoolArray
    stuck: BoolArray
    map_x: FloatArray
    map_y: FloatArray
    map_modes: FloatArray
    map_amounts: FloatArray
    travel: FloatArray
    edges: FloatArray
    theory_pressure: FloatArray = field(default_factory=_nothing)
    theory_shear: FloatArray = field(default_factory=_nothing)
    depths: FloatArray = field(default_factory=_nothing)
    path_values: FloatArray = field(default_factory=_nothing)
    plane_shear: FloatArray = field(default_factory=_nothing)
    plane_normal: FloatArray = field(default_factory=_nothing)
    amplitudes: FloatArray = field(default_factory=_nothing)
    damages: FloatArray = field(default_factory=_nothing)
    damage_points: FloatArray = field(default_factory=_nothing)
    damage_maps: FloatArray = field(default_factory=_nothing)

    def stress_map(self, frame: int) -> FloatArray:
        """xx, yy and xy on the grid, shape (3, rows, columns)."""
        return np.tensordot(self.map_amounts[frame], self.map_modes, axes=1)


def steps_round_peak(solution: RigSolution, most: int) -> IntArray:
    """At most so many consecutive steps, centred on the largest load if they are not all."""
    varying = [values for values in solution.loads.values() if np.ptp(values)]
    peak = int(np.argmax(sum(np.abs(v - v.mean()) / np.ptp(v) for v in varying))) if varying else 0
    first = max(0, min(peak - most // 2, solution.steps - most))
    return np.arange(first, min(first + most, solution.steps))


def collect_details(case: Case, block: Block, rig: SolvedRig, findings: Findings) -> Details:
    """Work them out from a solved rig."""
    history, frames = rig.solution.interfaces[0], steps_round_peak(rig.solution, MOST_FRAMES)
    x = history.points[:, 0]
    found = findings.leading if findings.leading and findings.leading.can_crack else None
    return Details(
        frames=frames,
        x=x,
        pressure=history.pressure[frames],
        shear=history.shear[frames],
        slip=history.slip[frames],
        closed=history.closed[frames],
        stuck=history.stuck[frames],
        travel=_travel(case, rig),
        edges=np.array(rig.edges),
        **_theory(case, block, rig, frames),
        **_stress_map(case, rig, frames, found.depth if found else 0),
        **(_point_method(case, block, rig, findings.rule_of(found), found) if found else {}),
        **_damage_map(case, rig, findings),
    )


def _travel(case: Case, rig: SolvedRig) -> FloatArray:
    """The holder's motion past the specimen's mid-plane, or for half-planes the mean slip."""
    solution, sizes = rig.solution, case.geometry
    if not isinstance(solution, fem.Solution):
        # Its samples crowd toward the edges just so that, without bulk stress, the loop's area is
        # the dissipated energy.
        history = solution.interfaces[0]
        slip = history.slip[:, history.closed[0]]
        return np.mean(slip[:, 1:] + slip[:, :-1], axis=1) / 2
    points = [(0, -sizes.specimen_thickness / 2), (sizes.pad_length / 2, sizes.pad_height)]
    specimen, holder = solution.displacement(points)[..., 0]
    return specimen - holder


def _theory(case: Case, block: Block, rig: SolvedRig, frames: IntArray) -> dict[str, Any]:
    x, curves = rig.solution.interfaces[0].points[:, 0], {}
    if rig.meshed:
        try:
            if not np.ptp(block.loads["normal_force"]):
                curves["theory_pressure"] = hertz_of(case, block).pressure(x)
            curves["theory_shear"] = mindlin_shear(case, block, x)[frames]
        except fem.OutsideTheoryError:
            pass  # the result's note says why
    return curves


def _stress_map(case: Case, rig: SolvedRig, frames: IntArray, depth: float) -> dict[str, Any]:
    """The stress on a grid, as a few fixed patterns and how much of each there is in each frame."""
    history, sizes = rig.solution.interfaces[0], case.geometry
    reach = max(np.abs(history.points[history.closed.any(axis=0), 0]).max(), rig.edges[1], depth)
    left, right = -sizes.pad_position, sizes.specimen_length - sizes.pad_position
    x = np.linspace(max(-1.6 * reach, left), min(1.6 * reach, right), _MAP_COLUMNS)
    y = np.linspace(0, -min(1.4 * reach, sizes.specimen_thickness / 2), _MAP_ROWS)
    rows = [
        rig.solution.stress(np.column_stack([x, 0 * x + height]), "specimen", steps=frames)
        for height in y
    ]
    stress = np.stack([row[..., [0, 1, 3]].T for row in rows], axis=2).swapaxes(0, 1)
    flat = stress.reshape(len(frames), -1)

    amounts = np.linalg.eigh(flat @ flat.T)[1][:, ::-1][:, :_MOST_MODES]
    modes = amounts.T @ flat
    remainder = np.cumsum((np.abs(amounts).max(axis=0) * np.abs(modes).max(axis=1))[::-1])[::-1]
    kept = max(1, int(np.sum(remainder > _MAP_PRECISION * np.abs(flat).max())))
    modes = modes[:kept].reshape(kept, *stress.shape[1:])
    return {"map_x": x, "map_y": y, "map_modes": modes, "map_amounts": amounts[:, :kept]}


def _damage_map(case: Case, rig: SolvedRig, findings: Findings) -> dict[str, Any]:
    if not any(point.can_crack for point in findings.points):
        return {}
    rules = [findings.rule_of(point) for point in (*findings.lives, findings.limit) if point]
    grid = search_grid(case, rig, refinement=2)
    return {"damage_points": grid, "damage_maps": damage_at(rules, rig, grid).astype(np.float32)}


def focus_depths(case: Case, depth: float, count: int) -> FloatArray:
    """Even depths from the surface to twice the critical one, which is among them."""
    depths = depth * np.arange(2 * count + 1) / count
    return depths[depths <= case.specimen.thickness / 2]


def _point_method(
    case: Case, block: Block, rig: SolvedRig, rule: Rule, found: Life | Endurance
) -> dict[str, Any]:
    """The way from stress to life, which is drawn for the Woehler criteria at a contact edge."""
    at_edge = case.sampling.averaging == "point" and found.site_x in rig.edges
    if not (at_edge and not found.site_depth and isinstance(rule, WohlerRule | LimitRule)):
        return {}

    def stress_at(x: float, depth: float) -> FloatArray:
        return rig.solution.stress([x, -depth], "specimen")

    depths = focus_depths(case, found.depth, 24 if len(block.time) < 10_000 else 6)
    along = [rule.assess(stress_at(x, depth), block.weights) for x in rig.edges for depth in depths]
    critical, counted = stress_at(found.site_x, found.depth)[0], {}
    if isinstance(rule, LimitRule):
        values = [each.parameter - 1 for each in along]
        plane = fatigue.maximum_range_plane(critical)
    else:
        values = [each.equivalent_cycles for each in along]
        plane = fatigue.maximum_variance_plane(critical, block.weights)
        if rule.variable:
            strength, slope = map(float, rule.curves.curve(found.rho or 0))
            reference = rule.curves.reference_cycles
            cycles = rule.variable.count(plane.shear_stress, strength, slope, reference)
            counted = dict(zip(("amplitudes", "damages"), cycles, strict=True))
    # Shear has no sign of its own. It is drawn so as to rise with the tangential force.
    force = tangential_force(rig.solution)
    sign = math.copysign(1, plane.shear_stress @ (force - force.mean()))
    return {
        "depths": depths,
        "path_values": np.reshape(values, (2, -1)),
        "plane_shear": sign * plane.shear_stress,
        "plane_normal": plane.normal_stress,
        **counted,
    }
