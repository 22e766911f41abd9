"""Cracks that turn, from a case to its result."""

import math
import sys

import numpy as np
import pytest

import fem
import fem.contact.events
import fretting
import meshes.gmsh_loading
from fretting.setups.elements import SolvedByElements
from tests.meshing import needs_gmsh

DECK = """*NODE
1, -20, -10
2, 20, -10
3, 20, 0
4, -20, 0
*ELEMENT, TYPE=CPE4, ELSET=plate
1, 1, 2, 3, 4
*NSET, NSET=left
1, 4
*NSET, NSET=right
2, 3
*NSET, NSET=corner
1
"""
PARIS = {"coefficient": 1e-12, "exponent": 3, "length_unit": "mm"}
COARSE_RIG = {"mesh.elements_per_half_width": 4, "solver.steps_per_cycle": 8}


def plate(folder, **crack):
    (folder / "plate.inp").write_text(DECK)
    material = {"youngs_modulus": 70_000, "poissons_ratio": 0.3, "paris": PARIS}
    model = {
        "mesh": folder / "plate.inp",
        "body": [{"region": "plate", "material": material}],
        "support": [{"boundary": "left", "ux": 0}, {"boundary": "corner", "uy": 0}],
        "load": [{"boundary": "right", "traction_x": {"max": 100, "ratio": -1}}],
    }
    given = {"path": "turning", "mouth": [0, 0], "initial_depth": 0.1, "final_depth": 0.4}
    return {
        "model": model,
        "mesh": {"refinement": 4, "order": 2},
        "solver": {"steps_per_cycle": 4},
        "crack": given | crack,
    }


def headings(crack):
    return np.degrees(np.arctan2(np.diff(crack.path_x), -np.diff(crack.path_y)))


@needs_gmsh
def test_a_slanted_crack_turns_square_to_a_remote_tension(tmp_path):
    """It then has the life of Paris' integral, with K = 1.13 S sqrt(pi a) by the handbook."""
    result = fretting.run(plate(tmp_path, initial_angle=40, advances=5))
    crack = result.crack
    assert headings(crack)[0] == pytest.approx(40) and abs(headings(crack)[-1]) < 1
    assert (crack.path_x[0], crack.path_y[0], crack.path_y[-1]) == pytest.approx((0, 0, -0.4))
    cycles = 2 * (0.1**-0.5 - 0.4**-0.5) / (1e-12 * (113 * math.sqrt(math.pi)) ** 3)
    assert crack.straight_propagation_cycles == pytest.approx(cycles, rel=0.02)
    assert crack.propagation_cycles == pytest.approx(cycles, rel=0.06)
    assert result.to_dict()["crack"]["path_x_mm"] == crack.path_x.tolist()
    assert "a straight crack" in result.summary()


@needs_gmsh
@pytest.mark.site
def test_halving_the_advance_hardly_changes_the_life_in_a_rig(tmp_path):
    turning = {"crack.path": "turning", "crack.initial_angle": -35, "crack.final_depth": 1}
    turning |= {"mesh.elements_per_half_width": 12, "loading.bulk_stress.amplitude": 100}
    usual = fretting.run(fretting.load_case("crack", turning), out=tmp_path)
    halved = fretting.run(fretting.load_case("crack", turning | {"crack.advances": 40}))
    assert halved.crack.propagation_cycles == pytest.approx(
        usual.crack.propagation_cycles, rel=0.03
    )
    assert fretting.load_result(tmp_path).to_dict() == usual.to_dict()
    assert 'id="crack_path"' in (tmp_path / "report.html").read_text(encoding="utf-8")


@needs_gmsh
@pytest.mark.parametrize("side", [1, -1])
def test_a_negative_angle_runs_under_the_contact_at_either_edge(side):
    """Far from the contact's edge the crack in the mesh has the weight function's intensity."""
    crack = {
        "path": "turning",
        "mouth": [1.6 * side, 0],
        "initial_depth": 0.05,
        "initial_angle": -20,
    }
    result = fretting.run(
        fretting.load_case(
            "crack", COARSE_RIG | {"crack": crack | {"final_depth": 0.06, "advances": 2}}
        )
    )
    assert headings(result.crack)[0] == pytest.approx(-20 * side)
    opening = result.crack.opening_range[0]
    assert opening == pytest.approx(result.crack.straight_opening_range[0], rel=0.06)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"crack.initial_angle": 10}, "is for a crack that turns"),
        ({"crack.path": "turning", "crack.initial_angle": 89}, "at most 70"),
        ({"crack.path": "turning", "crack.initial_depth": None}, "crack.path needs it"),
        ({"crack.path": "turning", "solver.method": "half-plane"}, "needs finite elements"),
        ({"crack.mouth": [0, -1]}, r"nearest place on one is \[0, 0\]"),
    ],
)
def test_a_crack_that_cannot_be_grown_is_refused(changes, words):
    with pytest.raises(fretting.InputError, match=words):
        fretting.run(fretting.load_case("crack", COARSE_RIG | changes))


def test_without_gmsh_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(fretting.InputError, match=r"crack\.path .*pip install gmsh"):
        fretting.run(plate(tmp_path))


@needs_gmsh
def test_meshing_that_takes_too_long_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(meshes.gmsh_loading, "MOST_SECONDS", 0.001)
    with pytest.raises(fretting.InputError, match=r"at advance 0, .*stopped after 0\.001 s"):
        fretting.run(plate(tmp_path))


@needs_gmsh
def test_a_first_crack_that_leaves_the_body_is_refused(tmp_path):
    with pytest.raises(fretting.InputError, match=r"first crack, .* meets a surface"):
        fretting.run(plate(tmp_path, mouth=[19.95, 0], initial_angle=60))


@needs_gmsh
@pytest.mark.parametrize(
    ("fault", "raised"), [(fem.SolveError, fem.SolveError), (fem.ModelError, fretting.InputError)]
)
def test_a_solve_that_fails_names_its_advance(tmp_path, monkeypatch, fault, raised):
    def fail(*_):
        raise fault("No equilibrium.")

    monkeypatch.setattr(SolvedByElements, "solve_like", fail)
    with pytest.raises(raised, match=r"^case: .* solved at advance 0, 0\.1 mm deep\. No equil"):
        fretting.run(plate(tmp_path))


@needs_gmsh
def test_a_run_warns_if_only_the_straight_crack_grows():
    """Under the middle of the pad the crack stays shut, and friction holds its faces."""
    crack = {"crack.path": "turning", "crack.mouth": [0, 0], "crack.final_depth": 0.2}
    result = fretting.run(fretting.load_case("crack", COARSE_RIG | crack))
    assert any("but the turning crack arrests" in warning for warning in result.warnings)


@needs_gmsh
def test_the_lips_of_a_crack_do_not_wedge_under_the_pad(monkeypatch):
    """If they did, the solver would crawl on by finite steps for minutes."""
    finite_step = fem.contact.events.finite_step

    def only_to_land(equations, before, factors):
        assert not before.factors.any(), "a finite step under load"
        return finite_step(equations, before, factors)

    monkeypatch.setattr(fem.contact.events, "finite_step", only_to_land)
    crack = {"path": "turning", "initial_depth": 0.05, "final_depth": 0.051, "initial_angle": 70}
    fine = {"mesh.elements_per_half_width": 8}
    result = fretting.run(
        fretting.load_case(
            "crack",
            COARSE_RIG
            | fine
            | {
                "crack": crack | {"mouth": [0.9727, 0], "advances": 2},
                "specimen.material.paris.threshold": 20,
            },
        )
    )
    assert result.crack.opening_range[0] > 0


def test_a_crack_that_runs_along_the_load_is_warned_of(tmp_path):
    case = plate(tmp_path, path="straight", mouth=[20, -5])
    case["model"]["load"][0]["traction_y"] = {"amplitude": 1e-4}  # so that it is not quite shut
    assert any("hardly opens" in warning for warning in fretting.run(case).warnings)


@pytest.mark.parametrize("mouth", [[0, 0], [20, -5]], ids=["pressed shut", "along the load"])
def test_a_straight_crack_does_not_grow_on_round_off(tmp_path, mouth):
    """The stress on its line is only compression, or nothing, so K is exactly zero."""
    case = plate(tmp_path, path="straight", mouth=mouth)
    case["model"]["load"][0]["traction_x"] = {"mean": -50, "amplitude": 50}
    result = fretting.run(case)
    assert result.crack.propagation_cycles is None and "does not grow" in result.summary()
    assert any("never opens" in warning for warning in result.warnings)


@needs_gmsh
def test_a_crack_that_is_only_ever_pressed_does_not_grow_even_without_a_threshold(tmp_path):
    case = plate(tmp_path, sides=1)
    case["model"]["load"][0]["traction_x"] = {"mean": -50, "amplitude": 50}
    result = fretting.run(case)
    assert result.crack.arrest_depth == 0.1 and len(result.crack.path_x) == 2
    assert any("Only the straight crack takes crack.sides" in each for each in result.warnings)
