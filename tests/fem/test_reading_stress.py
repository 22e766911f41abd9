"""The quick ways to read a solution, against the plain ones."""

import numpy as np
import pytest

import fem
import meshes
from fem.elasticity.locating import OUTSIDE, Locator
from fem.elasticity.shapes import shape_of
from tests.fem.test_fast_paths import random_path
from tests.fem.test_friction_properties import rig

X = [-3, -1, -0.5, 0, 0.01, 4]
Y = [-2, -0.3, -0.001, 0]


def block(order=2):
    mesh = meshes.grid("block", X, Y, order=order)
    return mesh.points, mesh.regions["block"]


@pytest.mark.parametrize("order", [1, 2])
def test_a_grid_finds_the_places_that_newtons_method_finds(order):
    points, cells = block(order)
    cells = np.random.default_rng(order).permutation(cells)
    anywhere = np.random.default_rng(0).uniform([-3.5, -2.5], [4.5, 0.5], (500, 2))
    just_outside = [(-2, 1e-5), (4.001, -1), (-2, 0.01), (4.01, -1), (np.nan, -1), (0, np.inf)]
    targets = np.vstack([anywhere, points, just_outside])
    quick = Locator(points, cells)
    assert quick._grid is not None

    def places(locate):
        cell, reference = locate(targets)
        inside = cell != OUTSIDE
        weights = shape_of(cells).values(reference[inside])
        return inside, np.einsum("pn,pni->pi", weights, points[cells[cell[inside]]])

    inside, found = places(quick.locate)
    expected_inside, expected = places(quick._search)
    assert inside[-6:].tolist() == [True, True, False, False, False, False]
    assert inside.tolist() == expected_inside.tolist()
    assert found == pytest.approx(expected, abs=1e-10)


def test_only_a_full_grid_of_upright_rectangles_is_taken_for_one():
    points, cells = block()
    bent = points.copy()
    bent[cells[4, 8]] += 1e-5
    turned_cells = cells[:, [1, 2, 3, 0, 5, 6, 7, 4, 8]]
    one_twice = np.vstack([cells[:7], cells[8:], cells[:1]])
    for other in (bent, cells), (points, turned_cells), (points, cells[1:]), (points, one_twice):
        assert Locator(*other)._grid is None


def test_a_few_steps_have_the_stress_that_they_have_in_a_long_history():
    """Few steps are superposed at the nodes, and many at the points."""
    solver = fem.Solver(rig("force", 0.6))
    solution = solver.follow(random_path("force", 0.6, steps=200))
    points = [(0.3, -0.2), (-0.7, -0.05), (1.1, 0)]
    steps = [3, 77, 199]
    whole = solution.stress(points)[:, steps]
    assert solution.stress(points, steps=steps) == pytest.approx(whole, abs=1e-9)
