"""Thick similar bodies against the closed forms, which test_closed_forms.py checks."""

from dataclasses import replace

import numpy as np
import pytest

import fem
import meshes

# A half-width of 1 mm, with Q / P = 0.45 and a bulk stress of 0.59 p0.
MATERIAL, FRICTION, PEAK = fem.Elastic(74000, 0.33), 0.75, 150.0
RADIUS, NORMAL = MATERIAL.plane_strain_modulus / (4 * PEAK), np.pi * PEAK / 2
HERTZ = fem.Hertz(radius=RADIUS, normal_force=NORMAL, flat=MATERIAL, cylinder=MATERIAL)
LEVELS = np.array([1, 0.75, 0.5, 0.25, 0, -0.25, -0.5, -0.75, -1])


def thick_bodies(elements, order=2, holder=None):
    geometry = meshes.RigGeometry(400, 400, 200, 400, 200, 100)
    return fem.Model(
        meshes.rig_mesh(geometry, 1, elements_per_half_width=elements, order=order),
        [fem.Body("specimen", MATERIAL), fem.Body("pad", MATERIAL)],
        [
            fem.Support("clamped_end", "x"),
            fem.Support("mid_plane", "y"),
            fem.Platen("pad_top", "y"),
            *([] if holder else [fem.Platen("pad_sides", "x")]),
        ],
        {
            "normal": fem.Force("pad_top", y=-1),
            "drag": holder or fem.Force("pad_sides", x=-1),
            "bulk": fem.Traction("loaded_end", x=1),
        },
        [
            fem.Interface(
                ("specimen_contact", "pad_contact"), FRICTION, lambda x, _: x**2 / 2 / RADIUS
            )
        ],
    )


def distance(history, found, expected, scale):
    return np.sqrt((found - expected) ** 2 @ history.length / (scale**2 @ history.length))


@pytest.fixture(scope="module")
def solver():
    return fem.Solver(thick_bodies(32))


@pytest.fixture(scope="module")
def pressed(solver):
    return solver.follow({"normal": NORMAL})


def test_hertz_half_width_peak_and_pressure(pressed):
    history = pressed.interfaces[0]
    hertz = HERTZ.pressure(history.points[:, 0])
    assert history.edges()[:, 0] == pytest.approx([-1, 1], rel=0.002)
    assert history.pressure.max() == pytest.approx(PEAK, rel=0.002)
    assert distance(history, history.pressure[-1], hertz, hertz) < 0.005


@pytest.mark.parametrize("share", [0.55, 0.7, 0.83, 0.97, 1.2])
def test_hertz_half_width_wherever_the_edge_falls_between_nodes(solver, share):
    edges = solver.follow({"normal": share * NORMAL}).interfaces[0].edges()[:, 0]
    assert np.ptp(edges) / 2 == pytest.approx(np.sqrt(share), rel=0.002)


def test_mindlin_with_bulk_stress_at_the_peak_and_through_unloading(solver, pressed):
    loads = {"drag": 0.45 * NORMAL * LEVELS, "bulk": 0.59 * PEAK * LEVELS}
    history = solver.follow(loads, start=pressed).interfaces[0]
    x = history.points[:, 0]
    mindlin = fem.CattaneoMindlin(
        HERTZ, FRICTION, tangential_force=loads["drag"], bulk_stress=loads["bulk"]
    )
    assert (
        distance(history, history.shear, mindlin.shear(x), FRICTION * HERTZ.pressure(x)).max()
        < 0.01
    )
    assert x[history.stuck[0]][[0, -1]] == pytest.approx(mindlin.stick_zone[0], abs=1 / 32)


def test_subsurface_stress_under_a_sliding_cylinder_is_mcewens():
    solver = fem.Solver(thick_bodies(32, holder=fem.Displacement("pad_sides", "x", -1)))
    sliding = solver.follow({"drag": 0.2}, start=solver.follow({"normal": NORMAL}))
    x, depth = (axis.ravel() for axis in np.meshgrid([-1.1, -1, -0.4, 0.3, 1], [0.1, 0.37, 0.8]))
    x, depth = np.append(x, [-0.51, 0.2, 0.7, 1.2]), np.append(depth, [0, 0, 0, 0])
    stress = sliding.stress(np.column_stack([x, -depth]))[:, -1] / PEAK
    mcewen = fem.mcewen_stress(
        x, -depth, half_width=1, poissons_ratio=0.33, pressure=1, shear=FRICTION
    )
    assert stress == pytest.approx(mcewen, abs=0.015)
    # The pad carries the same tractions from its own side.
    in_pad = sliding.stress([0.2, 0], "pad")[0, -1] / PEAK
    assert in_pad[[1, 3]] == pytest.approx(stress[-3, [1, 3]])


def test_edges_of_a_sliding_cylinder_of_another_material():
    """Its pressure is (right - x)^m (x - left)^(1 - m), with tan(pi m) = 1 / (f beta)."""
    flat, cylinder = fem.Elastic(50000, 0.2), fem.Elastic(500000, 0.3)
    model = thick_bodies(24, holder=fem.Displacement("pad_sides", "x", -1))
    model = replace(model, bodies=[fem.Body("specimen", flat), fem.Body("pad", cylinder)])
    history = fem.Solver(model).follow({"normal": NORMAL, "drag": 0.3}).interfaces[0]
    beta = (0.6 * 2.4 / 5e4 - 0.4 * 2.6 / 5e5) / 2 / (0.8 * 2.4 / 5e4 + 0.7 * 2.6 / 5e5)
    power, compliance = np.arctan(1 / (FRICTION * beta)) / np.pi, 0.96 / 5e4 + 0.91 / 5e5
    half_width = np.sqrt(NORMAL * RADIUS * compliance / (np.pi * power * (1 - power)))
    assert history.mismatch == pytest.approx(beta)
    assert np.ptp(history.edges()[:, 0]) / 2 == pytest.approx(half_width, rel=0.002)


def test_linear_elements_converge_on_hertz():
    errors = []
    for elements in (8, 32):
        history = fem.Solver(thick_bodies(elements, 1)).follow({"normal": NORMAL}).interfaces[0]
        hertz = HERTZ.pressure(history.points[:, 0])
        errors.append(distance(history, history.pressure[-1], hertz, hertz))
    assert errors[1] < min(errors[0] / 2, 0.015)
