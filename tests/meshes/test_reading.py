"""gmsh writes the files. Expected areas and lengths are those of the rectangles in `SCRIPT`."""

import subprocess
import sys

import meshio
import numpy as np
import pytest

from meshes import MesherError, MeshError, read_mesh
from meshes.gmsh_loading import load_gmsh, start_gmsh
from tests.meshes.test_building import LEFT, POINTS, RIGHT, areas

# Three unit squares in a row at z = 2. The second runs clockwise, and the third is recombined.
SCRIPT = """
For i In {0:3}
  Point(1 + i) = {i, 0, 2, 0.6}; Point(5 + i) = {i, 1, 2, 0.6}; Line(7 + i) = {1 + i, 5 + i};
EndFor
For i In {1:3}
  Line(i) = {i, i + 1}; Line(3 + i) = {4 + i, 5 + i};
EndFor
Curve Loop(1) = {1, 8, -4, -7}; Curve Loop(2) = {8, 5, -9, -2}; Curve Loop(3) = {3, 10, -6, -9};
Plane Surface(1) = {1}; Plane Surface(2) = {2}; Plane Surface(3) = {3}; Recombine Surface{3};
Physical Surface("long bar", 1) = {1, 2}; Physical Surface("end", 2) = {3};
Physical Curve("top", 1) = {4:6}; Physical Curve("end", 2) = {10}; Physical Point("pin", 1) = {1};
"""
OVERLAPS = 'Physical Surface("all", 3) = {1, -2, 3}; Physical Curve(9) = {-4, 7};\n'


@pytest.fixture
def gmsh():
    try:
        gmsh = load_gmsh()
    except MesherError as reason:
        pytest.skip(str(reason))
    start_gmsh(gmsh)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.fixture
def export(gmsh, tmp_path):
    def export(name, script=SCRIPT + OVERLAPS, dimension=2, **options):
        (tmp_path / "script.geo").write_text(script)
        gmsh.open(str(tmp_path / "script.geo"))
        for option, value in options.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.model.mesh.generate(dimension)
        gmsh.write(str(tmp_path / name))
        return tmp_path / name

    return export


def span(mesh, name):
    """The sum of the edges as vectors, which shows both their length and their direction."""
    ends = mesh.points[mesh.boundaries[name]]
    if ends.shape[1] == 3:
        assert np.allclose(ends[:, 2], ends[:, :2].mean(axis=1))
    return pytest.approx((ends[:, 1] - ends[:, 0]).sum(axis=0).tolist())


def check(mesh, bar="long bar", end="end", top="top"):
    assert list(mesh.regions) == [bar, end]
    assert [areas(mesh, name).sum() for name in mesh.regions] == pytest.approx([2, 1])
    assert span(mesh, top) == [-3, 0] and span(mesh, end) == [0, 1]


ORDERS = [{}, {"ElementOrder": 2}, {"ElementOrder": 2, "SecondOrderIncomplete": 1}]


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("order", ORDERS)
def test_gmsh_files_with_overlapping_groups(export, version, binary, order):
    path = export("mesh.msh", MshFileVersion=version, Binary=binary, **order)
    check(mesh := read_mesh(path))
    assert mesh.regions["end"].shape[1] == (9 if order else 4)
    assert span(mesh, "9") == [-1, -1] and mesh.points[mesh.node_sets["pin"]].tolist() == [[0, 0]]
    assert areas(read_mesh(path, ["ALL"]), "ALL").sum() == pytest.approx(3)


def test_everything_saved(export):
    check(read_mesh(export("mesh.msh", SaveAll=1, SaveParametric=1)))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("node_sets", [0, 1])
def test_the_decks_that_gmsh_exports(export, order, node_sets):
    script = SCRIPT.replace('Curve("end"', 'Curve("tip"')
    mesh = read_mesh(export("mesh.inp", script, SaveGroupsOfNodes=node_sets, **order))
    assert {name: areas(mesh, name).sum() for name in mesh.regions} == pytest.approx(
        {"long_bar": 2, "end": 1}
    )
    assert span(mesh, "top") == [-3, 0] and span(mesh, "tip") == [0, 1]


def test_a_deck_from_gmsh_with_one_name_for_a_surface_and_a_curve(export):
    check(read_mesh(export("mesh.inp", SCRIPT), ["long_bar", "end"]), bar="long_bar")


@pytest.mark.parametrize(
    ("script", "options", "words"),
    [
        (SCRIPT, {"ElementOrder": 3}, "order 1 or 2"),
        (SCRIPT, {"MshFileVersion": 4.0}, "Save it in 4.1 or 2.2"),
        (SCRIPT, {"MshFileVersion": 2.2, "SaveAll": 1}, "no named regions.*SaveAll"),
        (SCRIPT, {"dimension": 1}, "no triangles"),
        (SCRIPT.replace('Physical Surface("end", 2) = {3};', ""), {"SaveAll": 1}, "in no set"),
        (SCRIPT.replace("{i, 1, 2,", "{i, 1, 3,"), {}, "z runs from 2 to 3"),
        ('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n', {"dimension": 3}, "volume"),
    ],
    ids=range(7),
)
def test_gmsh_files_that_cannot_be_used(export, script, options, words):
    with pytest.raises(MeshError, match=words):
        read_mesh(export("mesh.msh", script, **options))


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_a_file_cut_short_or_with_a_hole_is_refused(export, version, binary):
    path = export("mesh.msh", MshFileVersion=version, Binary=binary)
    content = path.read_bytes()
    cuts = [content[:length] for length in range(1, len(content) - 2, 97)]
    for damaged in [*cuts, content[:-60] + content[-20:]]:
        path.write_bytes(damaged)
        with pytest.raises(MeshError):
            read_mesh(path)


def test_a_script_runs_only_when_allowed(gmsh, tmp_path):
    trace = tmp_path / "trace.txt"
    script = f'Printf("ran") > "{trace.as_posix()}";{SCRIPT}'.rstrip()  # no last line end
    for name, words in {"a.geo": "--run-geo", "a.msh": "not a gmsh mesh"}.items():
        (tmp_path / name).write_text(script)
        with pytest.raises(MeshError, match=words):
            read_mesh(tmp_path / name)
    assert not trace.exists()
    check(mesh := read_mesh(tmp_path / "a.geo", run_geo=True))
    assert trace.exists() and mesh.regions["end"].shape[1] == 9 and "pin" in mesh.node_sets
    assert gmsh.isInitialized() and not gmsh.model.getEntities()


def test_the_size_factor_multiplies_the_scripts_own(gmsh, tmp_path):
    path = tmp_path / "a.geo"
    path.write_text(SCRIPT + "Mesh.ElementOrder = 1; Mesh.MeshSizeFactor = 0.5; Mesh 2;\n")
    # A unit side in lengths of at most 0.6 * 0.5 * 0.5 has 7 edges, and so 8 nodes if linear.
    mesh = read_mesh(path, run_geo=True, size_factor=0.5)
    assert np.sum(mesh.points[:, 0] == 0) == 8


@pytest.mark.parametrize(
    ("ending", "words"), [("Exit;\n", "Remove any `Exit;`"), ("(;", r"a\.geo., line \d+: syntax")]
)
def test_a_script_that_fails_is_harmless(gmsh, tmp_path, capfd, ending, words):
    (tmp_path / "a.geo").write_text(SCRIPT + ending)
    with pytest.raises(MeshError, match=words):
        read_mesh(tmp_path / "a.geo", run_geo=True)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("suffix", [".vtk", ".mesh"])
def test_other_exports_of_gmsh_keep_the_numbers_of_groups(export, suffix):
    script = SCRIPT.replace("{8, 5, -9, -2}", "{2, 9, -5, -8}")
    check(read_mesh(export("mesh" + suffix, script, SaveElementTagType=2)), "1", "2", "1")


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".xdmf"])
def test_physical_groups_converted_by_meshio(export, suffix):
    script = SCRIPT.partition("Physical Point")[0] + "\n"  # meshio misreads XDMF with vertices
    source = meshio.gmsh.read(path := export("mesh.msh", script, MshFileVersion=2.2))
    source.write(path.with_suffix(suffix))
    check(read_mesh(path.with_suffix(suffix)), "1", "2", "1")


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".med"])
def test_named_sets_written_by_meshio(tmp_path, suffix):
    source = meshio.Mesh(np.array(POINTS, float), [("quad", [LEFT, RIGHT]), ("line", [(3, 4)])])
    if suffix == ".med":
        source.cell_data["cell_tags"] = [np.array([-1, -2]), np.array([-3])]
        source.cell_tags = {-1: ["a", "all"], -2: ["b", "all"], -3: ["top"]}
        source.point_data["point_tags"], source.point_tags = np.arange(6) // 5, {1: ["pin"]}
    else:
        source.cell_sets = {"a": [[0], []], "b": [[1], []], "top": [[], [0]]}
    source.write(tmp_path / f"mesh{suffix}")
    mesh = read_mesh(tmp_path / f"mesh{suffix}")
    assert {name: cells.tolist() for name, cells in mesh.regions.items()} == {
        "a": [list(LEFT)],
        "b": [list(RIGHT)],
    }
    assert span(mesh, "top") == [-1, 0]
    assert suffix != ".med" or mesh.node_sets["pin"].tolist() == [5]


@pytest.mark.parametrize("suffix", [".msh", ".inp", ".vtu", ".vtk", ".xdmf", ".med", ".mesh", ".x"])
def test_what_is_no_mesh_is_refused_quietly(tmp_path, capfd, suffix):
    path = tmp_path / f"mesh{suffix}"
    for content in (b"", b"some words\n", np.random.default_rng(1).bytes(2000)):
        path.write_bytes(content)
        with pytest.raises(MeshError, match=path.name):
            read_mesh(path)
    assert capfd.readouterr() == ("", "")


def test_a_missing_file_a_folder_and_a_huge_file(tmp_path):
    with (tmp_path / "huge.msh").open("wb") as file:
        file.truncate(500 * 10**6 + 1)
    for name, words in {"absent.msh": "Check the path", "": "folder", "huge.msh": "500 MB"}.items():
        with pytest.raises(MeshError, match=words):
            read_mesh(tmp_path / name)


def test_importing_the_package_loads_no_mesher():
    code = "import sys, meshes; sys.exit(bool({'gmsh', 'meshio'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
