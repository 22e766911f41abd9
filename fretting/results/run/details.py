"""The arrays that a run's figures are drawn from. They are saved, so figures need no solver."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.arrays import BoolArray, FloatArray, IntArray
from fem.zones.zone import ContactSolution

MOST_FRAMES = 900


def _nothing() -> Any:
    return np.zeros(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Details:
    """An array is empty where the case has no such thing. Places are in the contact's axes.

    Attributes:
        frames: The steps that can be shown: all, or of a long block those round the largest load.
        pressure: At the nodes `x`, shape (frames, nodes), as are the other contact arrays.
        map_modes: With `map_amounts`, the stress under the surface, compressed. See `stress_map`.
        travel: What the fretting loop is drawn against, at every step, in mm.
        path_values: The equivalent life or the SU index at `depths` under each of `path_edges`.
        plane_shear: On the critical plane at every step, as is `plane_normal`.
        amplitudes: Of each counted cycle of shear, with the `damages` that they do per block.
        stage_cycles: Of the first total life: initiation and propagation, if they were joined at
            each of `stage_depths`, shape (2, depths).
        damage_maps: The local damage for each life and then the limit, each on its own grid of
            `damage_points`, and under a contact with those `damage_edges`.
        sketch_cells: The corners of a model's cells, unless they are very many. `sketch_outline`
            has the lines round each of the `sketch_bodies`, and `sketch_marks` points of the
            boundaries, in `sketch_names`, that are held or loaded.
        body_points: The nodes of each of a model's bodies in the model's axes, which the
            `body_triangles` join. `body_stress` is the highest von Mises stress at each.
        body_damage: The local damage there by each of `body_criteria`, shape (criteria, nodes).
            It is negative in a body that the criterion is not applied to.
        body_zone_cells: The corners of each cell that has yielded, in the model's axes, shape
            (cells, 4, 2). `body_zone_strain` is its largest equivalent plastic strain, and
            `body_zone_near` says whether it is in the patch that is nearest the site.
        body_zone_flowing: The lines round the cells that still flow in the settled cycle, as
            `body_zone_outline` has those round the bodies.
        body_loop_stress: With `body_loop_strain`, shape (places, frames, 4), at each of
            `body_loop_places`. `body_loop_names` says which is the "site" and which the "peak"
            of plastic strain. The site's tensors are in the axes of its surface.
        body_residual_profile: The depths and stresses that were given, shape (points, 2).
        body_residual_depths: Under the point `body_residual_place` of a treated surface. At
            those, `body_residual_loaded` has the least and the greatest stress along the surface,
            and `body_residual_unloaded` the stress once the loads are off, if that could be solved.
    """

    frames: IntArray
    x: FloatArray = field(default_factory=_nothing)
    pressure: FloatArray = field(default_factory=_nothing)
    shear: FloatArray = field(default_factory=_nothing)
    slip: FloatArray = field(default_factory=_nothing)
    closed: BoolArray = field(default_factory=_nothing)
    stuck: BoolArray = field(default_factory=_nothing)
    map_x: FloatArray = field(default_factory=_nothing)
    map_y: FloatArray = field(default_factory=_nothing)
    map_modes: FloatArray = field(default_factory=_nothing)
    map_amounts: FloatArray = field(default_factory=_nothing)
    travel: FloatArray = field(default_factory=_nothing)
    edges: FloatArray = field(default_factory=_nothing)
    theory_pressure: FloatArray = field(default_factory=_nothing)
    theory_shear: FloatArray = field(default_factory=_nothing)
    path_edges: FloatArray = field(default_factory=_nothing)
    depths: FloatArray = field(default_factory=_nothing)
    path_values: FloatArray = field(default_factory=_nothing)
    plane_shear: FloatArray = field(default_factory=_nothing)
    plane_normal: FloatArray = field(default_factory=_nothing)
    amplitudes: FloatArray = field(default_factory=_nothing)
    damages: FloatArray = field(default_factory=_nothing)
    stage_depths: FloatArray = field(default_factory=_nothing)
    stage_cycles: FloatArray = field(default_factory=_nothing)
    damage_points: FloatArray = field(default_factory=_nothing)
    damage_maps: FloatArray = field(default_factory=_nothing)
    damage_edges: FloatArray = field(default_factory=_nothing)
    sketch_cells: FloatArray = field(default_factory=_nothing)
    sketch_outline: FloatArray = field(default_factory=_nothing)
    sketch_bodies: IntArray = field(default_factory=_nothing)
    sketch_marks: FloatArray = field(default_factory=_nothing)
    sketch_names: NDArray[np.str_] = field(default_factory=_nothing)
    body_points: FloatArray = field(default_factory=_nothing)
    body_triangles: IntArray = field(default_factory=_nothing)
    body_stress: FloatArray = field(default_factory=_nothing)
    body_damage: FloatArray = field(default_factory=_nothing)
    body_criteria: NDArray[np.str_] = field(default_factory=_nothing)
    body_zone_cells: FloatArray = field(default_factory=_nothing)
    body_zone_strain: FloatArray = field(default_factory=_nothing)
    body_zone_near: BoolArray = field(default_factory=_nothing)
    body_zone_flowing: FloatArray = field(default_factory=_nothing)
    body_zone_outline: FloatArray = field(default_factory=_nothing)
    body_loop_names: NDArray[np.str_] = field(default_factory=_nothing)
    body_loop_places: FloatArray = field(default_factory=_nothing)
    body_loop_stress: FloatArray = field(default_factory=_nothing)
    body_loop_strain: FloatArray = field(default_factory=_nothing)
    body_residual_profile: FloatArray = field(default_factory=_nothing)
    body_residual_place: FloatArray = field(default_factory=_nothing)
    body_residual_depths: FloatArray = field(default_factory=_nothing)
    body_residual_loaded: FloatArray = field(default_factory=_nothing)
    body_residual_unloaded: FloatArray = field(default_factory=_nothing)

    def stress_map(self, frame: int | slice) -> FloatArray:
        """xx, yy and xy on the grid, shape (3, rows, columns), or that for each of some frames.

        zz is a fourth component where plastic strain or a residual stress takes it from the
        value that Hooke's law gives.
        """
        return np.tensordot(self.map_amounts[frame], self.map_modes, axes=1)


def steps_round_peak(solution: ContactSolution, most: int) -> IntArray:
    """Choose at most so many consecutive steps, centred on the largest load if they are not all."""
    swing = np.zeros(solution.steps)  # from the means, summed over the loads that vary
    for values in solution.loads.values():
        if np.ptp(values):
            swing += np.abs(values - values.mean()) / np.ptp(values)
    first = max(0, min(int(swing.argmax()) - most // 2, solution.steps - most))
    return np.arange(first, min(first + most, solution.steps))


def focus_depths(deepest: float, depth: float, count: int) -> FloatArray:
    """Space depths evenly from the surface to twice the critical one, which is among them."""
    depths = depth * np.arange(2 * count + 1) / count
    return depths[depths <= deepest]


def loaded_step(load: FloatArray) -> int:
    """Find the step of the highest load, or of the lowest if that is clearly the larger."""
    return int(load.argmin() if -load.min() > 1.2 * load.max() else load.argmax())
