"""Meshes shapes again. The expected areas, lengths and curves are those of plane geometry."""

from dataclasses import replace

import numpy as np
import pytest

import meshes
from meshes import MesherError, gmsh_loading
from meshes.cells import outline_of
from meshes.reading import read_outline
from meshes.remeshing.mesher import Mesher
from meshes.remeshing.remesh import remesh
from meshes.remeshing.shape import shape_of
from meshes.remeshing.sizes import Sizes
from meshes.writing import msh_text
from tests.meshing import KINDS, block


@pytest.fixture(scope="module")
def mesher():
    try:
        gmsh_loading.load_gmsh()
    except MesherError as error:
        pytest.skip(str(error))
    with Mesher() as running:
        yield running


def again(mesher, mesh, size):
    return remesh(mesher, shape_of(mesh), Sizes(np.zeros((1, 2)), np.array([size]), growth=0))


def area(mesh, region):
    """Green's theorem round the outline. A parabola adds 4/3 of its triangle (Archimedes)."""
    start, end, middle = (mesh.points[outline_of(mesh.regions[region]).T] @ [1, 1j]).reshape(3, -1)
    bulges = np.conj(middle - start) * (end - start)
    return np.sum(np.conj(start) * end + 4 / 3 * bulges).imag / 2


def on(mesh, name):
    return mesh.points[np.unique({**mesh.boundaries, **mesh.node_sets}[name])]


def sector(radii, angles, kinds=(9,), stretch=1):
    def place(radius, angle):
        return stretch * radius * np.cos(angle), radius * np.sin(angle)

    return block("ring", radii, angles, kinds, place)


@pytest.mark.parametrize("kinds", KINDS)
def test_names_and_areas_are_kept_and_a_file_gives_them_back(mesher, kinds, tmp_path):
    both = meshes.combine(
        block("a", [0, 1, 3], [0, 1, 2], kinds), block("b", [1, 2], [2, 3], kinds)
    )
    new = again(mesher, both, 0.7)
    assert (area(new, "a"), area(new, "b")) == pytest.approx((6, 1), rel=1e-12)
    assert set(new.boundaries) == set(both.boundaries)
    for name in both.boundaries:
        for pick in (np.min, np.max):
            assert pick(on(new, name), axis=0) == pytest.approx(pick(on(both, name), axis=0))
    assert not np.intersect1d(new.regions["a"], new.regions["b"]).size  # they only touch

    for mesh in (both, new):
        (tmp_path / "a.msh").write_text(msh_text(mesh), "utf-8")
        read = meshes.read_mesh(tmp_path / "a.msh", ["a", "b"])
        assert [len(each) for each in read.regions.values()] == list(
            map(len, mesh.regions.values())
        )
        for name in mesh.boundaries:
            assert sorted(on(read, name).tolist()) == sorted(on(mesh, name).tolist())


@pytest.mark.parametrize("kinds", [(9,), (6,), (4,), (3,)])
def test_arcs_are_exact_from_quadratic_sides_and_from_uneven_facets(mesher, kinds):
    new = again(mesher, sector([2, 3], [0, 0.2, 0.5, 0.6, 0.95, 1.2], kinds), 0.15)
    assert np.hypot(*on(new, "ring_left").T) == pytest.approx(2, rel=1e-12)
    assert np.hypot(*on(new, "ring_right").T) == pytest.approx(3, rel=1e-12)
    assert on(new, "ring_bottom")[:, 1] == pytest.approx(0, abs=1e-12)
    assert area(new, "ring") == pytest.approx(0.6 * (9 - 4), rel=1e-6)


@pytest.mark.parametrize("kinds", [(9,), (4,)])
def test_one_flat_facet_between_two_rounds_stays_flat(mesher, kinds):
    def face(x):
        return 5 - np.sqrt(25 - np.maximum(np.abs(x) - 1, 0) ** 2)

    x = [-3, -2.4, -2, -1.5, -1, 1, 1.5, 2, 2.4, 3]
    pad = block("pad", x, [0, 1], kinds, lambda x, y: (x, face(x) * (1 - y) + 3 * y))
    x, y = on(again(mesher, pad, 0.3), "pad_bottom").T
    assert y == pytest.approx(face(x), abs=1e-12)


def test_rounded_digits_and_very_short_sides_do_not_break_an_arc():
    for angles, digits in ((np.linspace(0, 1, 200), 6), (np.linspace(0, 1e-3, 200), 16)):
        fine = sector([9, 10], angles)
        shape = shape_of(replace(fine, points=fine.points.round(digits)))
        (outer,) = (piece for piece in shape.pieces if "ring_right" in piece.boundaries)
        assert np.hypot(*outer.curve(np.linspace(0, 1, 9)).T) == pytest.approx(10, abs=2e-6)


def test_an_ellipse_is_followed_from_the_mesh_alone(mesher):
    new = again(mesher, sector([1, 2], np.linspace(0, np.pi, 17), stretch=2), 0.2)
    x, y = on(new, "ring_right").T
    assert np.hypot(x / 2, y) == pytest.approx(2, rel=5e-5)  # its own sides stray further
    assert area(new, "ring") == pytest.approx(3 * np.pi, rel=1e-5)


def test_a_script_gives_its_true_curves_and_holes_however_coarse_and_linear_it_is(mesher, tmp_path):
    (tmp_path / "a.geo").write_text("""
        SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 6, 4}; Disk(2) = {1, 0, 0, 2};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Physical Surface("plate") = {3};
        Physical Curve("hole") = Curve In BoundingBox{-2, -3, -1, 4, 3, 1};
        Physical Curve("all") = Curve{:};
        Mesh.MeshSizeMin = 3; Mesh.ElementOrder = 1;
    """)
    new = again(mesher, read_outline(tmp_path / "a.geo", ["plate"], run_geo=True), 0.5)
    assert np.hypot(*(on(new, "hole") - [1, 0]).T) == pytest.approx(2, rel=1e-9)
    rim = np.setdiff1d(new.boundaries["all"], new.boundaries["hole"])
    assert np.hypot(*(new.points[rim] / [6, 4]).T) == pytest.approx(1, rel=1e-6)
    assert area(new, "plate") == pytest.approx(20 * np.pi, rel=1e-5)


@pytest.mark.parametrize("section", ["plane_stress", "plane_strain"])
def test_the_section_that_the_file_names_is_kept(mesher, section):
    mesh = again(mesher, replace(sector([1, 2], [0, 1]), **{section: True}), 1)
    assert getattr(mesh, section) and mesh.plane_stress != mesh.plane_strain


def test_a_thin_curved_wall_gets_sound_elements(mesher):
    wall = sector([10, 10.05], np.linspace(0, 3, 40))
    marked = replace(wall, node_sets={"mark": wall.boundaries["ring_left"][[7], 0]})
    new = remesh(mesher, shape_of(marked), Sizes(np.zeros((1, 2)), np.array([50.0])))
    assert area(new, "ring") == pytest.approx(1.5 * 1.0025, rel=1e-3)


def test_bonded_regions_stay_bonded_and_node_sets_keep_their_places(mesher, tmp_path):
    grid = meshes.grid("all", range(5), range(5))
    x, y = grid.points.T
    cells = grid.regions["all"]
    is_core = (np.abs(grid.points[cells[:, 8]] - 2) < 1).all(axis=1)
    sets = {
        "point": (x == 0.5) & (y == 3.5),
        "on_side": (x == 4) & (y == 1.5),
        "line": (y == 1) & (x <= 1),
        "face": (x >= 3) & (y >= 3),
    }
    regions = {"core": [cells[is_core]], "rim": [cells[~is_core]]}
    nodes = {name: np.flatnonzero(each) for name, each in sets.items()}
    new = again(mesher, meshes.from_cells(grid.points, regions, {}, nodes), 0.3)
    (tmp_path / "a.msh").write_text(msh_text(new), "utf-8")

    for mesh in (new, meshes.read_mesh(tmp_path / "a.msh", list(regions))):
        assert (area(mesh, "core"), area(mesh, "rim")) == pytest.approx((4, 12), rel=1e-12)
        assert np.isin(outline_of(mesh.regions["core"]), mesh.regions["rim"]).all()
        assert on(mesh, "point").tolist() == [[0.5, 3.5]]
        assert on(mesh, "on_side").tolist() == [[4, 1.5]]
        x, y = mesh.points.T
        on_line = np.flatnonzero((np.abs(y - 1) < 1e-12) & (x <= 1))
        assert len(on_line) > 3 and mesh.node_sets["line"].tolist() == on_line.tolist()
        assert mesh.node_sets["face"].tolist() == np.flatnonzero((x >= 3) & (y >= 3)).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_random_sizes_are_met(mesher, seed):
    random = np.random.default_rng(seed)
    places = random.uniform(2.1, 4.9, 4) * np.exp(1j * random.uniform(0.1, 1.9, 4))
    sources = np.column_stack([places.real, places.imag])
    sizes = Sizes(sources, 10 ** random.uniform(-3, -0.5, 4), growth=random.uniform(0.3, 0.6))
    new = remesh(mesher, shape_of(sector([2, 5], [0, 1, 2])), sizes)
    assert area(new, "ring") == pytest.approx(25 - 4, rel=1e-4)
    made = Sizes.of(new)
    ratios = made.sizes / sizes(made.points)
    assert ratios.max() < 2 and np.median(ratios) > 0.7


def test_meshing_is_stopped_when_its_time_is_up(mesher, monkeypatch, tmp_path):
    monkeypatch.setattr(gmsh_loading, "MOST_SECONDS", 0.3)
    (tmp_path / "a.geo").write_text("For i In {1:1e18}\n  Sleep 1;\nEndFor\n")
    with pytest.raises(MesherError, match=r"a\.geo: gmsh was stopped after 0\.3 s"):
        meshes.read_mesh(tmp_path / "a.geo", run_geo=True)
    monkeypatch.setattr(gmsh_loading, "MOST_SECONDS", 0.001)  # less than gmsh takes to start
    with Mesher() as hurried, pytest.raises(MesherError, match="gmsh was stopped after"):
        again(hurried, block("a", [0, 1], [0, 1]), 0.05)
