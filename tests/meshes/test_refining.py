"""Refined meshes against the areas and outlines that they must keep."""

import numpy as np
import pytest

import meshes
from meshes.cells import is_triangle, outline_of
from meshes.lines import chains_of, smooth_curve
from tests.meshing import KINDS, block


def sector(kinds):
    """A quarter of a ring, of radii 1 and 2."""
    angles = np.linspace(0, np.pi / 2, 7)
    return block("ring", [1, 1.5, 2], angles, kinds, lambda r, a: (r * np.cos(a), r * np.sin(a)))


@pytest.mark.parametrize("kinds", KINDS)
@pytest.mark.parametrize("order", [None, 1, 2])
def test_refining_keeps_the_kinds_the_names_and_a_round_outline(kinds, order):
    coarse = sector(kinds)
    fine = meshes.refine(coarse, 3, order=order)
    before, after = coarse.regions["ring"], fine.regions["ring"]
    assert (len(after), is_triangle(after).sum()) == (
        9 * len(before),
        9 * is_triangle(before).sum(),
    )
    assert after.shape[1] == {None: before.shape[1], 1: 4, 2: 9}[order]
    assert len(outline_of(after)) == sum(map(len, fine.boundaries.values())) == 3 * 16
    radii = np.linalg.norm(fine.points[fine.boundaries["ring_right"]], axis=2)
    assert radii == pytest.approx(2, abs=1e-4)  # the facets of the linear meshes are 0.017 off


def test_a_node_set_keeps_its_points_and_fills_its_lines():
    mesh = block("bar", [0, 1, 2], [0, 1, 2], (8,))
    x, y = mesh.points.T
    sets = {"corner": np.flatnonzero((x == 0) & (y == 0)), "inner": np.flatnonzero(x == 1)}
    fine = meshes.refine(meshes.Mesh(mesh.points, mesh.regions, {}, sets), 2)
    assert fine.points[fine.node_sets["corner"]].tolist() == [[0, 0]]
    assert fine.node_sets["inner"].tolist() == np.flatnonzero(fine.points[:, 0] == 1).tolist()


def test_a_flat_that_runs_into_an_arc_stays_flat():
    angles = np.linspace(0, 0.4, 5)
    points = np.array(
        [(-3, 0), (-2, 0), (-1, 0), *zip(np.sin(angles), 1 - np.cos(angles), strict=True)]
    )
    edges = np.column_stack([np.arange(7), np.arange(1, 8)])
    middles = smooth_curve(points, edges)[:, 2]
    assert not middles[:3, 1].any()
    assert np.linalg.norm(middles[4:] - [0, 1], axis=1) == pytest.approx(1, abs=1e-5)


def test_lines_and_loops_are_found_in_any_order():
    edges = np.array([(5, 6), (1, 2), (7, 5), (0, 1), (6, 7)])
    assert [chain.tolist() for chain in chains_of(edges)] == [[3, 1], [0, 4, 2]]
