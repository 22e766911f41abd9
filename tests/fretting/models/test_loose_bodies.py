"""Bodies that only contact holds, against symmetry, Coulomb's limit and the balance of moments."""

from dataclasses import replace

import numpy as np
import pytest

import fretting
import meshes
from tests.fretting.models.blocks import run, write_deck
from tests.meshing import block

IRON = "CI40054"


def pin_in_hole(folder, load, clearance=0.02):
    """A hollow pin in a clamped ring, on meshes that do not match."""
    points, cells, circles = [], {}, {}
    for name, radii, count, turn in (("pin", (2, 4, 5), 50, 0.3), ("lug", (5, 5.5, 7, 12), 64, 0)):
        angles = turn + np.arange(count) * 2 * np.pi / count
        nodes = len(points) + np.arange(len(radii) * count).reshape(-1, count)
        points += [(r * np.cos(angle), r * np.sin(angle)) for r in radii for angle in angles]
        ahead = np.roll(nodes, -1, axis=1)
        cells[name] = np.stack([nodes[:-1], nodes[1:], ahead[1:], ahead[:-1]], -1).reshape(-1, 4)
        for side, row in (("inside", 0), ("outside", -1)):
            circles[f"{name}_{side}"] = np.column_stack([nodes[row], ahead[row]])
    mesh = meshes.Mesh(np.array(points), cells, circles)
    model = {
        "mesh": write_deck(folder / "pin.inp", mesh),
        "body": [{"region": "pin", "material": "steel"}, {"region": "lug", "material": IRON}],
        "support": [{"boundary": "lug_outside", "ux": 0, "uy": 0}],
        "load": [{"boundary": "pin_inside", "force_x": load}],
        "interface": [
            {"surfaces": ["lug_inside", "pin_outside"], "friction": 0.5, "clearance": clearance}
        ],
    }
    return {"model": model, "mesh": {"order": 2}, "solver": {"steps_per_cycle": 8}}


def on_base(folder, heights, loads, friction=0.6):
    """A block 8 wide and 4 high, whose face has these heights, on a base of its material."""
    x, depths = np.linspace(-4, 4, 81), np.linspace(0, 1, 7) ** 2
    top = block("block", x, 4 * depths, (8,))
    across, up = top.points.T
    top = replace(top, points=np.column_stack([across, up + heights(across) * (1 - up / 4)]))
    mesh = meshes.combine(block("base", 1.25 * x, -5 * depths[::-1], (8,)), top)
    model = {
        "mesh": write_deck(folder / "block.inp", mesh),
        "body": [{"region": name, "material": IRON} for name in mesh.regions],
        "support": [{"boundary": "base_bottom", "uy": 0}, {"boundary": "base_left", "ux": 0}],
        "load": loads,
        "interface": [{"surfaces": ["block_bottom", "base_top"], "friction": friction}],
    }
    return {"model": model, "solver": {"steps_per_cycle": 8}}


@pytest.mark.parametrize("mean", [0, 300])
def test_a_pin_crosses_its_clearance_as_if_on_a_vanishing_spring(tmp_path, mean):
    tables = pin_in_hole(tmp_path, {"mean": mean, "amplitude": 1000})
    spring = {"boundary": "pin_inside", "stiffness_x": 1, "stiffness_y": 1}
    free, held = run(tables), run(tables, {"model.spring": [spring]})
    assert free.life.cycles == pytest.approx(held.life.cycles, rel=0.01)
    assert free.contact.slip_amplitude < 0.005 and len(free.contact.edges) == 2


def test_a_roller_that_is_unloaded_stays_where_it_is(tmp_path):
    def pressed(least):
        load = {"boundary": "block_top", "pressure": {"max": 80, "ratio": least}}
        return run(on_base(tmp_path, lambda x: x**2 / 100, [load]))

    wholly, nearly = pressed(0), pressed(1e-3)
    assert wholly.contact.slip_amplitude < 1e-5 and wholly.contact.dissipated_energy < 1e-4
    assert wholly.life.cycles == pytest.approx(nearly.life.cycles, rel=0.02)


def test_edges_that_move_are_searched_unless_the_case_asks_for_them(tmp_path):
    tables = pin_in_hole(tmp_path, {"max": 1000, "ratio": 0.1})
    usual, searched, edges = (
        run(tables, {"fatigue.site": site}) for site in (None, "hot-spot", "edges")
    )
    assert usual.life.cycles == searched.life.cycles < edges.life.cycles / 2
    assert "a hot spot" in usual.summary() and "under half their life" in str(edges.warnings)
    assert fretting.run(usual.to_dict()["case"]).life.cycles == usual.life.cycles


def test_a_press_fit_has_no_edges(tmp_path):
    result = run(pin_in_hole(tmp_path, {"amplitude": 300}, clearance=-0.01))
    assert result.contact.edges == () and "a hot spot" in result.summary()
    result.save(tmp_path / "report")


def test_a_body_that_would_roll_draws_a_warning(tmp_path):
    # The moments balance when the pressure has moved by 4 mm x 60 / 300 each way.
    load = {"boundary": "block_top", "force_y": -300, "force_x": {"amplitude": 60}}
    warnings = run(on_base(tmp_path, lambda x: x**2 / 100, [load])).warnings
    assert any("centre of pressure travels 1.6 mm" in warning for warning in warnings)


def test_two_patches_that_slide_opposite_ways_are_in_gross_slip(tmp_path):
    loads = [
        {"boundary": "block_top", "force_y": -600},
        {"boundary": "base_right", "pressure": {"amplitude": 100}},
    ]
    contact = run(on_base(tmp_path, lambda x: (np.abs(x) - 2) ** 2 / 40, loads, 0.05)).contact
    assert contact.regime == "gross slip" and len(contact.edges) == 4


def test_surfaces_that_only_touch_are_no_contact(tmp_path):
    load = {"boundary": "base_right", "pressure": {"amplitude": 100}}
    with pytest.raises(fretting.InputError, match="never meet"):
        run(on_base(tmp_path, lambda x: x**2 / 100, [load]))
