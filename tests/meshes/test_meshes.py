"""Expected values are the geometry that was asked for."""

import math

import numpy as np
import pytest

import meshes

RIG = meshes.RigGeometry(80, 9, 30, 12, 15, 1.819)


def areas(mesh, region):
    x, y = mesh.points[mesh.regions[region][:, :4]].T
    return np.sum(x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0), axis=0) / 2


@pytest.mark.parametrize("seed", range(10))
def test_graded_line_keeps_its_positions_and_size_bounds(seed):
    random = np.random.default_rng(seed)
    positions, sizes = np.sort(random.uniform(-20, 20, 4)), 10 ** random.uniform(-3, 1, 4)
    growth = random.uniform(0.1, 0.6)
    line = meshes.graded_line(dict(zip(positions, sizes, strict=True)), growth)
    assert np.isin(positions, line).all() and np.diff(line).min() > 0
    middles = (line[1:] + line[:-1]) / 2
    bound = np.min(sizes + growth * np.abs(middles[:, None] - positions), axis=1)
    assert np.all(np.diff(line) <= bound * (1 + 1e-9))


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("half_width", [0.01, 1, 5.9])
def test_rig_cells_are_anticlockwise_and_fill_the_bodies(order, half_width):
    mesh = meshes.rig_mesh(RIG, half_width, order=order)
    for region, area in (("specimen", 80 * 4.5), ("pad", 12 * 15)):
        assert areas(mesh, region).min() > 0
        assert areas(mesh, region).sum() == pytest.approx(area)


def test_rig_boundaries_are_where_their_names_say():
    mesh = meshes.rig_mesh(RIG, 1.0, elements_per_half_width=8)
    boxes = {
        "clamped_end": [-30, -4.5, -30, 0],
        "loaded_end": [50, -4.5, 50, 0],
        "mid_plane": [-30, -4.5, 50, -4.5],
        "pad_top": [-6, 15, 6, 15],
        "pad_sides": [-6, 1.819, 6, 15],
        "specimen_contact": [-1.25, 0, 1.25, 0],
        "pad_contact": [-1.25, 0, 1.25, 0],
    }
    for name, box in boxes.items():
        points = mesh.points[mesh.boundaries[name].ravel()]
        assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx(box), name
    start, end, middle = mesh.points[mesh.boundaries["specimen_contact"], 0].T
    assert start - end == pytest.approx(1 / 8)
    assert middle == pytest.approx((start + end) / 2)


def test_refining_the_contact_refines_the_far_field_too():
    coarse, fine = (meshes.rig_mesh(RIG, 1.0, elements_per_half_width=n) for n in (8, 32))
    assert areas(fine, "specimen").max() < areas(coarse, "specimen").max() / 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: meshes.grid("a", [0, 1, 1], [0, 1]),
        lambda: meshes.grid("a", [0, math.nan], [0, 1]),
        lambda: meshes.grid("a", [0, 1], [0, 1], order=3),
        lambda: meshes.graded_line({0: math.inf, 1: math.inf}, 0.3),
        lambda: meshes.combine(*[meshes.grid("a", [0, 1], [0, 1])] * 2),
        lambda: meshes.RigGeometry(80, 9, 90, 12, 15, 2),
        lambda: meshes.RigGeometry(80, -9, 40, 12, 15, 2),
        lambda: meshes.rig_mesh(RIG, -1),
    ],
)
def test_impossible_geometry_is_refused(make):
    with pytest.raises(ValueError, match=r"must|needs|Rename"):
        make()
