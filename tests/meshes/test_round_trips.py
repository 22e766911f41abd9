"""gmsh writes rectangles of random sizes. Their areas and sides must come back as they went in."""

import base64
import itertools
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import fretting
from meshes import MeshError, read_mesh
from tests.meshes.test_building import areas
from tests.meshes.test_reading import ORDERS, export, gmsh, span  # noqa: F401

INPUTS = Path(__file__).parent / "inputs"

# Two rectangles side by side, of which the second is recombined. Their tops are curves 3 and 4.
SHAPE = """
Point(1) = {0, 0, 0, h}; Point(2) = {a, 0, 0, h}; Point(3) = {a + b, 0, 0, h};
Point(4) = {0, c, 0, h}; Point(5) = {a, c, 0, h}; Point(6) = {a + b, c, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {6, 5};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Curve Loop(2) = {2, 7, 4, -6};
Plane Surface(1) = {1}; Plane Surface(2) = {2}; Recombine Surface{2};
"""
SIGNED = "Physical Surface(21) = {1, -2}; Physical Curve(11) = {-3, 4};\n"
UNIT_SIZES = "a = 1; b = 1; c = 1; h = 1;"

FORMATS = [
    *((".msh", {"MshFileVersion": v, "Binary": b}) for v in (2.2, 4.1) for b in (0, 1)),
    (".vtk", {"Binary": 0}),
    (".vtk", {"Binary": 1}),
    (".med", {}),
    (".mesh", {}),
    (".inp", {}),
]


@pytest.mark.parametrize(("seed", "choice"), list(enumerate(itertools.product(FORMATS, ORDERS))))
def test_signed_groups_and_entity_numbers(export, seed, choice):  # noqa: F811
    (suffix, options), order = choice
    a, b, c, h = np.random.default_rng(seed).uniform([1, 1, 1, 0.4], [3, 3, 3, 1]).tolist()
    script = f"a = {a}; b = {b}; c = {c}; h = {h};{SHAPE}"

    def check(mesh, expected_areas, tops):
        found = {name: areas(mesh, name).sum() for name in expected_areas}
        assert found == pytest.approx(expected_areas)
        assert {cells.shape[1] for cells in mesh.regions.values()} == {9 if order else 4}
        for name, length in tops.items():
            assert span(mesh, name) == [-length, 0]

    body, top = ("PhysicalSurface21", "PhysicalLine11") if suffix == ".inp" else ("21", "11")
    tags = {"SaveElementTagType": 2} if suffix == ".mesh" else {}
    path = export(f"signed{suffix}", script + SIGNED, **options, **order, **tags)
    check(read_mesh(path, [body]), {body: (a + b) * c}, {top: a + b})

    path = export(f"bare{suffix}", script, SaveElementTagType=1)
    if suffix == ".vtk":  # gmsh writes no numbers into it
        with pytest.raises(MeshError, match=r"save the mesh as \.msh"):
            read_mesh(path)
        return
    surface, line = ("Surface", "Line") if suffix == ".inp" else ("", "")
    mesh = read_mesh(path, [f"{surface}1", f"{surface}2"])
    check(mesh, {f"{surface}1": a * c, f"{surface}2": b * c}, {f"{line}3": a, f"{line}4": b})


def test_what_is_in_no_group_does_not_join_the_group_1(export):  # noqa: F811
    script = UNIT_SIZES + SHAPE + "Physical Surface(2) = {1, 2}; Physical Curve(1) = {3};\n"
    assert span(read_mesh(export("all.vtk", script, SaveAll=1)), "1") == [-1, 0]


def test_a_named_boundary_that_a_med_file_cut_in_two_is_not_offered(export):  # noqa: F811
    groups = SIGNED.replace("(11)", '("top", 11)') + 'Physical Curve("base") = {1, 2};\n'
    mesh = read_mesh(export("named.med", UNIT_SIZES + SHAPE + groups))
    assert "top" not in mesh.boundaries and span(mesh, "base") == [2, 0]
    assert "minus sign" in mesh._remarks["top"]


@pytest.mark.parametrize("suffix", [".med", ".mesh"])
def test_cubic_cells_are_refused(export, suffix):  # noqa: F811
    with pytest.raises(MeshError, match="order 1 or 2"):
        read_mesh(export(f"cubic{suffix}", UNIT_SIZES + SHAPE, ElementOrder=3))


def test_a_med_file_that_unpacks_beyond_the_limit(tmp_path):
    import h5py

    with h5py.File(tmp_path / "large.med", "w") as file:
        file.create_dataset("ENS_MAA/mesh/NOE/COO", (10**10,), float, compression="gzip")
    with pytest.raises(MeshError, match="unpacked, it is larger than the limit of 500 MB"):
        read_mesh(tmp_path / "large.med")


def write_square(path, **options):
    import meshio

    corners = [[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    mesh = meshio.Mesh(corners, [("quad", [[0, 1, 2, 3]])], cell_data={"part": [[1]]})
    meshio.write(path, mesh, **options)
    assert read_mesh(path).points.shape == (4, 2)


def test_an_xdmf_file_that_unpacks_beyond_the_limit(tmp_path):
    import h5py

    write_square(tmp_path / "large.xdmf")
    with h5py.File(tmp_path / "large.h5", "r+") as file:
        for name in ("data0", "data1"):  # each alone is within the limit
            del file[name]
            file.create_dataset(name, (4 * 10**7,), float, compression="gzip")
    with pytest.raises(MeshError, match="unpacked, it is larger than the limit of 500 MB"):
        read_mesh(tmp_path / "large.xdmf")


@pytest.mark.parametrize(
    ("blocks", "stated", "message"),
    [(501, 10**6, "unpacked, it is larger than the limit"), (1, 96, "not of the size")],
)
def test_a_vtu_file_that_unpacks_beyond_the_limit_or_its_header(tmp_path, blocks, stated, message):
    path = tmp_path / "large.vtu"
    write_square(path, compression="zlib", header_type="UInt32")
    block = zlib.compress(bytes(10**6))
    header = np.array([blocks, stated, stated] + [len(block)] * blocks, np.uint32)
    tree = ElementTree.parse(path)
    packed = base64.b64encode(header.tobytes()) + base64.b64encode(block * blocks)
    tree.find(".//Points/DataArray").text = packed.decode()
    tree.write(path)
    with pytest.raises(MeshError, match=message):
        read_mesh(path)


@pytest.mark.parametrize(("name", "cells"), [("q9.med", 54), ("t6.mesh", 108)])
def test_quadratic_files_have_the_cells_that_they_count(name, cells):
    assert np.vstack(list(read_mesh(INPUTS / name).regions.values())).shape == (cells, 9)


def test_a_script_without_groups(gmsh):  # noqa: F811
    mesh = read_mesh(INPUTS / "no_groups.geo", run_geo=True)
    assert areas(mesh, "1").sum() == pytest.approx(6) and span(mesh, "3") == [-3, 0]
    assert mesh.points[mesh.node_sets["Point3"]].tolist() == [[3, 2]]


@pytest.mark.parametrize("first_node", ["1,0,0,0", "1, , ,", "1,,0", "1, 0., 0., 0., 0., 1."])
def test_a_blank_coordinate_is_zero(tmp_path, first_node):
    deck = (INPUTS / "blank_field.inp").read_text().replace("1,0,0,0", first_node, 1)
    (tmp_path / "deck.inp").write_text(deck)
    assert read_mesh(tmp_path / "deck.inp").points.tolist() == [[0, 0], [1, 0], [1, 1], [0, 1]]


def test_a_pressure_acts_on_all_of_a_signed_boundary():
    """The block carries a pressure of 100 +- 10 MPa."""
    assert "-110.0 to -90.0 MPa" in fretting.run(INPUTS / "signed_vtk.toml").summary()


def test_an_analytical_rigid_surface_is_explained():
    with pytest.raises(fretting.InputError, match=r"analytical rigid surface.* Mesh that body"):
        fretting.run(INPUTS / "cae_rigid_pad.toml")
    with pytest.raises(MeshError, match="analytical rigid surface"):
        read_mesh(INPUTS / "cae_rigid_pad.inp", ["Bar-1", "Pad-1"])
