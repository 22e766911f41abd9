import json
import subprocess
import sys
from importlib.util import find_spec

import pytest
import skfem

import fatigue
import fretting
import meshes
from fem.contact import active_set, events
from tests.fretting.cases import command, edited, quick
from tests.fretting.models.blocks import block_on_base


def test_json_is_one_strict_document_with_the_promised_keys(tmp_path):
    process = subprocess.run(
        [sys.executable, "-m", "fretting", "run", edited(tmp_path), "--json"],
        capture_output=True,
        text=True,
        check=True,
    )
    document = json.loads(process.stdout, parse_constant=pytest.fail)
    assert document["format"] == 1 and document["warnings"][0] in process.stderr
    promised = {
        "contact": "half_width_mm peak_pressure_MPa tangential_force_amplitude_N "
        "slip_amplitude_mm regime",
        "life": "cycles blocks site_x_mm depth_mm shear_amplitude_MPa rho plane_angle_deg",
    }
    for section, keys in promised.items():
        assert document[section].keys() >= set(keys.split())
    probe = document["probes"][0]
    assert (probe["x_mm"], probe["y_mm"]) == (0.986, -0.37)
    for key in ("sxx_MPa", "syy_MPa", "szz_MPa", "sxy_MPa", "ux_mm", "uy_mm"):
        assert len(probe[key]) == len(document["history"]["time"])
    assert [path.name for path in tmp_path.iterdir()] == ["rig.toml"]


def test_summary_says_what_a_person_asks_first(tmp_path):
    outcome = command("run", edited(tmp_path, "Sheffield", r"\u001b[2JSheffield"))
    assert outcome.exit_code == 0 and outcome.stdout.startswith(" [2JSheffield")
    for words in ("cycles", "partial slip", "half-width", "site", "depth", "plane", "Assumptions"):
        assert words in outcome.stdout
    assert "Warning" in outcome.stderr and "Warning" not in outcome.stdout


def test_bad_input_exits_2_with_nothing_on_stdout(tmp_path):
    outcome = command("run", edited(tmp_path, "radius", "radios"), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "pad.radios is not a key. Did you mean radius?" in outcome.stderr


def test_a_failed_solve_exits_1(monkeypatch):
    monkeypatch.setattr(events, "through_events", lambda walk, rates, change, remaining: remaining)
    monkeypatch.setattr(active_set, "IMBALANCE", -1)
    outcome = command("run", "sheffield-ca", "--json")
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert outcome.stderr.splitlines()[-1].startswith("sheffield-ca: No equilibrium was found")


def test_examples_are_listed_printed_and_saved_but_never_overwritten(tmp_path):
    listed = json.loads(command("example", "--json").stdout)["examples"]
    assert {each["name"] for each in listed} == {
        *("classroom", "nowell", "sheffield-ca", "sheffield-va", "szolwinski"),
        *("lug", "peened", "yielding"),
        *("bridge", "crack", "dovetail", "out-of-phase", "spline", "wear"),
    }
    assert "sheffield-va" in command("example").stdout
    assert command("example", "sheffield-va").stdout == fretting.example("sheffield-va")
    assert command("example", "shefield-va").exit_code == 2

    saved = tmp_path / "new" / "sheffield-va.toml"
    assert command("example", "sheffield-va", "--out", saved.parent).exit_code == 0
    assert fretting.load_case(saved).loading == fretting.load_case("sheffield-va").loading
    saved.write_text("mine")
    assert command("example", "sheffield-va", "--out", saved.parent).exit_code == 2
    assert command("example", "sheffield-va", "--out", saved).exit_code == 2
    assert saved.read_text() == "mine"


def modules_loaded_by(*arguments):
    script = (
        "import sys; from fretting.command_line import main; "
        "main(sys.argv[1:], standalone_mode=False); print(*sys.modules, file=sys.stderr)"
    )
    process = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True
    )
    return set(process.stderr.splitlines()[-1].split())


def test_a_command_loads_only_what_it_needs():
    loaded = modules_loaded_by("run", "sheffield-ca", "--json")
    commands = {name.split(".")[2] for name in loaded if name.startswith("fretting.commands.")}
    assert commands == {"run"}
    spared = {"loky", "distributed", "scipy", "skfem", "matplotlib", "numpy.ma"}
    spared |= {"meshes.reading", "fatigue.calibration", "fretting.files.table"}
    spared |= {"fretting.report", "fretting.plots"}
    assert all(find_spec(name) for name in spared)
    assert not loaded & spared
    assert not modules_loaded_by("--help") & {"numpy", "pydantic"}


def test_a_model_is_assembled_through_scikit_fem(tmp_path, monkeypatch):
    bases = []
    build = skfem.CellBasis
    monkeypatch.setattr(skfem, "CellBasis", lambda *a, **k: bases.append(1) or build(*a, **k))
    fretting.run(quick())
    assert not bases
    fretting.run(block_on_base(tmp_path, cells=(20, 9)))
    assert len(bases) >= 2  # one for each body


def test_every_public_name_is_listed_and_found():
    assert set(fretting.__all__) <= set(dir(fretting))
    assert [getattr(fretting, name).__name__ for name in fretting.__all__] == fretting.__all__
    assert not hasattr(fretting, "sweeps")
    for package in (meshes, fatigue):
        assert all(getattr(package, name) and name in dir(package) for name in package.__all__)
