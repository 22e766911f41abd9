"""Expected values follow from the unit squares that the tests draw."""

import numpy as np
import pytest

from meshes import MeshError, from_cells
from meshes.cells import is_triangle

# 3 4 5
# 0 1 2
POINTS = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)]
LEFT, RIGHT = (0, 1, 4, 3), (1, 2, 5, 4)
BODY = {"body": [[LEFT, RIGHT]]}
EIGHT = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]


def areas(mesh, region):
    """By the shoelace formula, so positive for anticlockwise cells."""
    x, y = mesh.points[mesh.regions[region][:, :4]].T
    return (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum(axis=0) / 2


def test_each_array_is_turned_anticlockwise_and_triangles_join_quadrilaterals():
    mesh = from_cells(POINTS, {"body": [[LEFT[::-1]], [(1, 2, 5), (1, 5, 4)]]})
    assert areas(mesh, "body").tolist() == [1, 0.5, 0.5]
    assert is_triangle(mesh.regions["body"]).tolist() == [False, True, True]


@pytest.mark.parametrize("cell", [(0, 0, 1, 3), (0, 1, 1, 3), (0, 1, 3, 3), (0, 1, 3, 0)])
def test_any_shrunk_side_makes_a_triangle(cell):
    mesh = from_cells(POINTS, {"body": [[cell]]})
    assert is_triangle(mesh.regions["body"]).all() and areas(mesh, "body") == 0.5


def test_a_new_centre_joins_the_sets_that_hold_its_cell():
    sets = {"all": range(8), "corners": [0, 1], "side": [0, 1, 4]}
    mesh = from_cells(EIGHT, {"body": [[range(8)]]}, node_sets=sets)
    assert mesh.points[8].tolist() == [1, 1]
    assert {name: nodes.tolist() for name, nodes in mesh.node_sets.items()} == {
        "all": list(range(9)),
        "corners": [0, 1],
    }
    assert mesh.boundaries["side"].tolist() == [[0, 1, 4]]


def test_boundaries_run_with_the_material_on_their_left():
    mesh = from_cells(POINTS, BODY, {"top": [(3, 4), (5, 4), (4, 3)], "inside": [(1, 4)]})
    assert mesh.boundaries["top"].tolist() == [[4, 3], [5, 4]]
    assert mesh.node_sets["inside"].tolist() == [1, 4]


def test_unused_nodes_and_empty_names_are_dropped():
    mesh = from_cells(POINTS, {"body": [[RIGHT], []]}, {"none": [], "off": [(0, 3)]}, {"no": []})
    assert mesh.points.tolist() == [[1, 0], [2, 0], [1, 1], [2, 1]]
    assert not mesh.boundaries and not mesh.node_sets


def test_a_boundary_wins_its_name_from_a_node_set():
    mesh = from_cells(POINTS, BODY, {"name": [(1, 4)]}, {"name": [0, 1]})
    assert not mesh.boundaries and mesh.node_sets["name"].tolist() == [1, 4]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (({},), "no regions"),
        (({"body": []},), "needs cells"),
        (({"body": [[(0, 1, 9)]]},), "does not have"),
        (({"body": [[LEFT, RIGHT[::-1]]]},), r"1 inverted or flat element, near \(1.5, 0.5\)"),
        (({"body": [[(0, 1, 2)]]},), "flat"),
        (({"body": [[(0, 1, 3, 4)]]},), "inverted"),
        (({"a": [[LEFT]], "b": [[LEFT]]},), "'a' and 'b' .* overlap"),
        (({"body": [[LEFT], [range(6)]]},), "linear and quadratic"),
        (({"body": [[LEFT]]}, {"base": [(0, 1), (1, 2)]}), r"'base' leaves .* \(1.5, 0\)"),
    ],
)
def test_what_would_give_wrong_answers_is_refused(arguments, words):
    with pytest.raises(MeshError, match=words):
        from_cells(POINTS, *arguments)


def test_joined_bodies_need_one_order():
    with pytest.raises(MeshError, match="no middle node"):
        from_cells([*EIGHT, (3, 1)], {"a": [[range(8)]], "b": [[(1, 8, 2)]]})
