"""`converge --adaptive`. Lives are held to Lame's ring, and pressures to Hertz's contact."""

import json
import math
import sys

import numpy as np
import pytest

import fretting
import meshes
from fretting.commands.converge import adaptive, ladders
from fretting.commands.converge.levels import Doubts
from meshes import gmsh_loading
from meshes.writing import msh_text
from tests.fretting.test_turning_crack import plate as turning_plate
from tests.meshing import block

AT_THE_SURFACE = {"criterion": "mwcm", "averaging": "surface"}


@pytest.fixture
def gmsh():
    try:
        gmsh_loading.load_gmsh()
    except meshes.MesherError as error:
        pytest.skip(str(error))


def case_on(folder, mesh, model, **tables):
    (folder / "a.msh").write_text(msh_text(mesh), "utf-8")
    tables |= {"model": {"mesh": folder / "a.msh", **model}, "solver": {"steps_per_cycle": 8}}
    return fretting.load_case(tables)


def plate(folder, mesh, stress, load=None, **more):
    """Hold the two lines of symmetry of a quarter, and pull its far side."""
    model = {
        "body": [{"region": "a", "material": "CI40054"}],
        "support": [{"boundary": "a_top", "ux": 0}, {"boundary": "a_bottom", "uy": 0}],
        "load": [load or {"boundary": "a_right", "pressure": {"amplitude": stress}}],
    }
    return case_on(folder, mesh, model | more, fatigue=AT_THE_SURFACE)


def ring(outer=10, scale=1):
    def place(radius, angle):
        return scale * radius * np.cos(angle), scale * radius * np.sin(angle)

    return block("a", [1, 3, outer], np.linspace(0, np.pi / 2, 6), (4,), place)


def test_a_faceted_ring_gets_lames_life_as_does_the_saved_case(gmsh, tmp_path, monkeypatch):
    monkeypatch.setattr(ladders, "_MOST_TRIES", 2)  # its site wanders round the bore
    monkeypatch.setattr(adaptive, "_UNIFORM_PARTS", (1,))
    case = plate(tmp_path, ring(scale=1e-3), 55, length_unit="m")
    study = fretting.converge(case, adaptive=True, tolerance=0.1, out=tmp_path / "out")

    # Lame: the hoop stress at the bore is 2 p b^2 / (b^2 - a^2). A plain bar can be given that.
    bar = meshes.grid("a", [0, 1], [0, 1])
    support = [{"boundary": "a_left", "ux": 0}, {"boundary": "a_bottom", "uy": 0}]
    exact = fretting.run(plate(tmp_path, bar, 110 / 0.99, support=support)).life.cycles
    document = json.loads((tmp_path / "out" / "convergence.json").read_text())
    last = document["levels"][-1]
    assert document["stopped_by"] == "tolerance" and document["recommended"] == last
    assert abs(last["cycles"] / exact - 1) <= document["relative_error"]["cycles"] <= 0.1
    assert abs(document["uniform"][0]["cycles"] / exact - 1) > 0.5
    assert last["steps_per_cycle"] > 8 and "elements are linear" in study.summary()

    moved = (tmp_path / "out").rename(tmp_path / "moved")
    assert fretting.run(moved / "adapted.toml").life.cycles == pytest.approx(last["cycles"])


@pytest.mark.parametrize(("kind", "section"), [("CPS", None), ("CPE", "plane-stress")])
def test_the_warning_about_a_decks_elements_is_kept(gmsh, tmp_path, monkeypatch, kind, section):
    monkeypatch.setattr(adaptive, "MOST_ROUNDS", 1)
    monkeypatch.setattr(adaptive, "_UNIFORM_PARTS", (1,))
    tables = turning_plate(tmp_path)
    deck = tables["model"]["mesh"]
    deck.write_text(deck.read_text().replace("CPE", kind))
    model = tables["model"] | {"body": [{"region": "plate", "material": "CI40054"}]}
    case = fretting.load_case({"model": model}, {"model.section": section})
    warnings = fretting.converge(case, adaptive=True).warnings
    assert sum(f"({kind})" in warning for warning in warnings) == 1


def test_a_contact_within_one_element_is_found_and_a_limit_is_named(gmsh, tmp_path, monkeypatch):
    def rounded(x, y):
        return x, (20 - np.sqrt(400 - x**2)) * (1 - y / 5) + y

    mesh = meshes.combine(block("a", [0, 5], [-5, 0]), block("b", [0, 5], [0, 5], place=rounded))
    model = {
        "body": [{"region": name, "material": "steel"} for name in "ab"],
        "support": [{"boundary": f"{name}_left", "ux": 0} for name in "ab"]
        + [{"boundary": "a_bottom", "uy": 0}],
        "load": [{"boundary": "b_top", "force_y": -10}],
        "interface": [{"surfaces": ["a_top", "b_bottom"], "friction": 0}],
    }
    monkeypatch.setattr(ladders, "MOST_UNKNOWNS", 5000)
    monkeypatch.setattr(adaptive, "_uniform_levels", lambda *_: ())
    study = fretting.converge(case_on(tmp_path, mesh, model), adaptive=True, tolerance=1e-6)
    half_width = math.sqrt(4 * 20 * 20 * 2 * (1 - 0.3**2) / (math.pi * 200_000))
    peak = study.levels[-1].values["peak_pressure_MPa"]
    assert peak == pytest.approx(2 * 20 / (math.pi * half_width), rel=0.01)
    assert study.stop.name == "unknowns" and study.recommended is None
    assert "over 5,000 unknowns" in study.warnings[-1]


def test_a_sharp_notch_without_averaging_gets_no_bound(gmsh, tmp_path, monkeypatch):
    """Williams: the stress at a re-entrant corner is singular."""
    mesh = block("a", [0, 1, 2], [0, 1], place=lambda x, y: (x, y * (1 + 0.7 * abs(x - 1))))
    support = [{"boundary": "a_left", "ux": 0}, {"boundary": "a_bottom", "uy": 0}]
    monkeypatch.setattr(adaptive, "_uniform_levels", lambda *_: ())
    monkeypatch.setattr(adaptive, "MOST_ROUNDS", 6)
    monkeypatch.setattr(ladders.ModelLadder, "window", 3)
    monkeypatch.setattr(ladders, "_MOST_TRIES", 2)
    study = fretting.converge(plate(tmp_path, mesh, 30, support=support), adaptive=True)
    assert study.stop.name == "no bound"
    assert study.to_dict()["relative_error"]["cycles"] is None
    assert any("it is singular" in warning for warning in study.warnings)


def test_a_rig_refines_its_own_mesh_and_meshes_that_agree_by_luck_do_not_stop_it(monkeypatch):
    case = fretting.load_case("sheffield-ca", {"mesh.elements_per_half_width": 8})
    level, result = adaptive._solve(case, lambda _: None, 1)
    lives = iter([130, 120, 110, 100, 100, 100.1, 100, 100.1, 100])

    def solve(case, *_):
        return adaptive.replace(level, values=level.values | {"cycles": next(lives)}), result

    monkeypatch.setattr(adaptive, "_solve", solve)
    monkeypatch.setattr(Doubts, "of", lambda _: Doubts(level.values | {"cycles": 100}, {}))
    study = fretting.converge(case, adaptive=True)
    assert [each.values["cycles"] for each in study.levels][3:] == [100, 100, 100.1, 100, 100.1]
    assert study._last_case.mesh.elements_per_half_width == 91
    assert "A rig fits its own mesh" in study.summary()


def test_what_cannot_be_adapted_is_refused(tmp_path, monkeypatch):
    mesh = meshes.grid("a", [0, 1, 2], [0, 1, 2])
    line = np.flatnonzero(mesh.points[:, 0] == 1)
    marked = meshes.Mesh(mesh.points, mesh.regions, mesh.boundaries, {"line": line})
    case = plate(tmp_path, marked, 1, {"boundary": "line", "force_x": {"amplitude": 9}})
    with pytest.raises(fretting.InputError, match="'line' take equal shares"):
        fretting.converge(case, adaptive=True)
    with pytest.raises(fretting.InputError, match="--finest does not apply"):
        fretting.converge(case, adaptive=True, finest=4)
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(fretting.InputError, match=r"gmsh cannot be loaded.*pip install gmsh"):
        fretting.converge(plate(tmp_path, ring(), 100), adaptive=True)
