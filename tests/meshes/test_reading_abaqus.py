"""Expected values follow from the decks, which are of unit squares."""

import numpy as np
import pytest

from meshes import MeshError, read_mesh
from tests.meshes.test_building import areas

NODES = "10, 0., 0.\n20, 1., 0.\n30, 2., 0.\n40, 0., 1.\n50, 1., 1.\n60, 2., 1.\n"
FLAT = f"""*NODE, NSET=Nall
{NODES}*ELEMENT, TYPE=CPE4R, ELSET=Eall
1, 10, 20, 50, 40
*ELEMENT, TYPE=CPE3, ELSET=Eall
2, 20, 30, 60
3, 20, 60, 50
*ELSET, ELSET=Left
1
*ELSET, ELSET=Träger, GENERATE
2, 3
*SURFACE, NAME=Top
Left, S3
3, S2
*NSET, NSET=Pin
30
"""
ASSEMBLY = f"""*Heading
 Two blocks
*Part, name=Block
*Node
{NODES}*Element, type=CPE4
1, 10, 20, 50, 40
2, 20, 30, 60, 50
*Elset, elset=All, generate
1, 2, 1
*Nset, nset=Base
10, 20, 30
*Solid Section, elset=All, material=Steel
,
*End Part
*Part, name=Own
*End Part
*Assembly, name=Assembly
*Instance, name="Pad, upper", part=Block
 5., 0., 0.
 5., 1., 0., 5., 1., 1., 90.
*End Instance
*Instance, name=Bar-1, part=Block
*Nset, nset=Corner
60,
*Elset, elset=Bar
All
*End Instance
*Node
10, 99., 99., 0.
*Nset, nset=Reference
10,
*Elset, elset=_Face_S3, internal, instance=Bar-1
1,
*Surface, type=ELEMENT, name=Face
_Face_S3, S3
Bar-1.2, S3
*Nset, nset=Pins
Bar-1.10, Bar-1.Corner
*End Assembly
*Step
*Node Output
U
*End Step
"""


@pytest.fixture
def read(tmp_path):
    def read(text, regions=None, encoding="utf-8"):
        (tmp_path / "deck.inp").write_bytes(text.encode(encoding))
        return read_mesh(tmp_path / "deck.inp", regions)

    return read


def places(mesh, name):
    return mesh.points[{**mesh.boundaries, **mesh.node_sets}[name]].tolist()


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (str, "utf-8"),
        (str, "utf-8-sig"),
        (str, "utf-16-be"),
        (lambda text: text.replace("\n", "\r\n"), "utf-16"),
        (lambda text: text.replace("\n", ",\n** a comment\n\n"), "cp1252"),
        (lambda text: text.replace("ELSET", "Elset").replace("Left, S3", "LEFT ,s3"), "utf-8"),
        (lambda text: text.replace("1.", "0.1D+01").replace(" 0.,", ","), "utf-8"),
        (lambda text: text.replace("1, 10, 20,", "1, 10,\n20,").replace("R, E", "R,\nE"), "utf-8"),
    ],
)
def test_a_flat_deck_however_it_is_written(read, change, encoding):
    mesh = read(change(FLAT), encoding=encoding)
    assert {name: areas(mesh, name).tolist() for name in mesh.regions} == {
        "Left": [1],
        "Träger": [0.5, 0.5],
    }
    assert places(mesh, "Top") == [[[1, 1], [0, 1]], [[2, 1], [1, 1]]]
    assert places(mesh, "Pin") == [[2, 0]]


def test_regions_keep_the_callers_spelling_and_order(read):
    assert list(read(FLAT, ["TRÄGER", "left"]).regions) == ["TRÄGER", "left"]
    assert len(read(FLAT, ["EALL"]).regions["EALL"]) == 3


@pytest.mark.parametrize(
    ("regions", "words"),
    [
        (["pad"], "no region 'pad'.*'Eall', 'Left', 'Träger'"),
        (["Left"], "leave out 2 of its 3 elements. They are in 'Eall', 'Träger'"),
        (["Left", "Eall"], "'Left' and 'Eall' share 1 "),
        (["Left", "Left"], "named twice"),
    ],
)
def test_regions_must_hold_each_element_once(read, regions, words):
    with pytest.raises(MeshError, match=words):
        read(FLAT, regions)


def test_an_instance_is_translated_and_then_turned(read):
    mesh = read(ASSEMBLY)
    assert list(mesh.regions) == ["Pad, upper", "Bar-1"] and len(mesh.points) == 12
    # The base moves to x = 5 to 7, and a quarter turn about (5, 1) stands it at x = 6.
    assert np.allclose(places(mesh, "Pad, upper.Base"), [[[6, 1], [6, 2]], [[6, 2], [6, 3]]])
    assert places(mesh, "Face") == [[[1, 1], [0, 1]], [[2, 1], [1, 1]]]
    assert places(mesh, "Pins") == [[0, 0], [2, 1]]
    assert places(mesh, "Corner") == places(mesh, "Bar-1.Corner") == [[2, 1]]
    assert "Base" not in mesh.boundaries


def test_a_parts_set_needs_its_instance_only_if_two_have_it(read):
    assert list(read(ASSEMBLY, ["bar", "pad, upper.all"]).regions) == ["bar", "pad, upper.all"]
    with pytest.raises(MeshError, match=r"could be 'Pad, upper\.All', 'Bar-1\.All'"):
        read(ASSEMBLY, ["All"])


def test_free_faces_node_surfaces_lines_and_the_nodes_of_elements(read):
    mesh = read(
        FLAT + "*SURFACE, NAME=Free\nLeft\n*SURFACE, NAME=End, TYPE=NODE\nPin, 1.\n60\n"
        "*ELEMENT, TYPE=T2D2, ELSET=Base\n7, 20, 10\n*NSET, NSET=Of, ELSET=Träger\n"
        "*ELEMENT, TYPE=SPRING1, ELSET=Springs\n8, 10\n*NSET, NSET=Far, GENERATE\n10, 999999999, 50"
    )
    assert places(mesh, "Free") == [[[0, 0], [1, 0]], [[1, 1], [0, 1]], [[0, 1], [0, 0]]]
    assert places(mesh, "End") == [[[2, 0], [2, 1]]]
    assert places(mesh, "Base") == [[[0, 0], [1, 0]]]
    assert places(mesh, "Far") == [[0, 0], [2, 1]]
    assert np.unique(mesh.boundaries["Of"]).tolist() == [1, 2, 4, 5]


@pytest.mark.parametrize(
    ("system", "pin"),
    [("", (2, 0)), ("3, 4", (5, 4)), ("3, 4, 0, 3, 9, 0", (3, 6)), ("0,0,0,-1,0,0\n0,1", (-2, 0))],
)
def test_nodes_in_a_local_system(read, system, pin):
    assert np.allclose(places(read(f"*SYSTEM\n{system}\n{FLAT}"), "Pin"), [pin])


def test_included_files(read, tmp_path):
    (tmp_path / "parts").mkdir()
    (nodes := tmp_path / "parts" / "Nodes.txt").write_text(NODES)
    for line in (", INPUT=parts/Nodes.txt\n", '\n*Include, input="parts\\Nodes.txt"\n'):
        deck = FLAT.replace("\n" + NODES, line)
        assert places(read(deck), "Pin") == [[2, 0]]
    nodes.write_text("\n*INCLUDE, INPUT=../deck.inp")
    with pytest.raises(MeshError, match=r"line 2 of parts.Nodes\.txt: .* includes itself"):
        read(deck)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CPE4R", "CAX4", "line 8: CAX4 is axisymmetric"),
        ("CPE4R", "C3D4", "line 8: .* volume"),
        ("CPE4R", "R2D2", "line 8: R2D2 elements are not read"),
        ("CPE4R", "CPE8", "line 9: .* 8 nodes"),
        ("TYPE=CPE4R,", "", "line 8: .* no TYPE"),
        ("50, 40", "50, 41", "line 9: there is no node 41"),
        ("3, 20, 60, 50", "3, 20, 50, 60", "inverted"),
        ("3, 20, 60, 50", "2, 20, 60, 50", "line 12: element 2 is defined twice"),
        ("60, 2., 1.", "60, nan, 1.", "line 7: .* must be numbers"),
        ("60, 2., 1.", "60, 2,0, 1,0", "line 7: .* not a node"),
        ("60, 2., 1.", "60, 2., 1., 1.", "z runs from 0 to 1"),
        ("3, S2", "3, S4", "line 19: .* no face S4"),
        ("Left, S3", "Lft, S3", "line 18: there is no element set 'Lft'"),
        ("2, 3\n", "3, 2\n", "line 16: GENERATE"),
        ("NSET=Nall", "SYSTEM=C", "line 1: only SYSTEM=R"),
        ("*NSET", "*NGEN", r"line 20: \*NGEN changes the mesh"),
        ("*NSET", "*Part, name=Cut\n*NSET", r"line 20: .* no \*END PART"),
        ("*NSET", "*INCLUDE, INPUT=absent.inp\n*NSET", "line 20: absent.inp cannot be read"),
        ("*NSET", "*INCLUDE, INPUT=.\n*NSET", "line 20: . is a folder"),
        ("*NSET", "*INCLUDE, INPUT=C:\\a.inp\n*NSET", "line 20: .* absolute"),
    ],
)
def test_errors_name_the_file_and_the_line(read, old, new, words):
    with pytest.raises(MeshError, match=r"deck\.inp: .*" + words):
        read(FLAT.replace(old, new))
