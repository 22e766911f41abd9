"""Reading cases and materials, and refusing bad ones."""

import pytest

import fretting
from tests.fretting.cases import edited, quick

FORCE = "normal_force = 5500"
AXIAL = "axial_force = { amplitude = 5000 }"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_marks_and_line_ends_change_nothing(tmp_path, encoding, line_end):
    path = edited(tmp_path, "Sheffield", "Pr\u00fcfung")
    clean = fretting.load_case(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert fretting.load_case(path) == clean


@pytest.mark.parametrize(
    ("key", "written", "plain"),
    [
        ("loading.normal_force", "5.5 kN", 5500),
        ("loading.normal_force", "1000lbf", 4448.2216152605),
        ("loading.normal_force", "5.5 KN", 5500),
        ("loading.normal_force", " 5500 ", 5500),
        ("loading.axial_force.phase", "90\u00b0", 90),
        ("pad.radius", "0.1 m", 100),
        ("pad.radius", "2 in", 50.8),
        ("pad.protrusion", "2000\u00a0\u00b5m", 2),
        (
            "pad.material",
            {"youngs_modulus": "74 GPa", "poissons_ratio": 0.3, "yield_strength": "9 N/mm\u00b2"},
            {"youngs_modulus": 74000, "poissons_ratio": 0.3, "yield_strength": 9},
        ),
    ],
)
def test_units(key, written, plain):
    assert quick({key: written}) == quick({key: plain})


def test_a_material_file_is_found_beside_the_case(tmp_path):
    material = tmp_path / "brass.toml"
    material.write_text('format = 1\nyoungs_modulus = "97 GPa"\npoissons_ratio = 0.34\n')
    case = edited(tmp_path, '"steel"', '"brass.toml"')
    assert fretting.load_case(case).pad.material == fretting.load_material(material)
    material.write_text("format = 1\nyoungs_modulus = 97000\npoisson_ratio = 0.34\n")
    with pytest.raises(
        fretting.InputError, match=r"brass.toml: poisson_ratio .* mean poissons_ratio"
    ):
        fretting.load_case(case)
    material.write_text("format = 7")
    with pytest.raises(fretting.InputError, match=r"brass.toml: format is 7"):
        fretting.load_case(case)


@pytest.mark.parametrize("name", ["CI40054", "ci40060", "Steel"])
def test_library_materials_give_their_source(name):
    assert "Kouanga" in fretting.load_material(name).source


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("friction =", "fricton =", "contact.fricton is not a key. Did you mean friction"),
        ("[contact]", "[contacts]", "contacts is not a key. Did you mean contact"),
        ("amplitude", "amplitud", "loading.axial_force.amplitud is not a key"),
        ('"CI40054"', '"CI4054"', "specimen.material: .* Did you mean CI40054"),
        ('"CI40054"', "5", "specimen.material is 5. Give a library name"),
        (
            '"steel"',
            "{ youngs_modulus = 200, poissons_ratio = 0.3, yield_strength = 400 }",
            "yield_strength is 400 MPa, beside",
        ),
        ('"cylinder"', '"sphere"', "pad.shape is 'sphere'. Choose 'cylinder'"),
        (FORCE, 'normal_force = "5.5 mm"', "loading.normal_force has the unit 'mm'.* kN"),
        (FORCE, 'normal_force = "5,500 N"', "loading.normal_force is '5,500 N'"),
        (FORCE, 'normal_force = "5.5 mN"', "has the unit 'mN'"),
        (FORCE, "normal_force = nan", "loading.normal_force is nan. Give a finite number"),
        (FORCE, "normal_force = true", "loading.normal_force is true"),
        (FORCE, "normal_force = 1" + "0" * 400, "loading.normal_force is a number of over"),
        (FORCE, "", "loading.normal_force is missing"),
        (FORCE, "normal_force = -5500", "loading.normal_force reaches -5500 N"),
        (FORCE, "normal_force = 0", "loading.normal_force reaches 0 N"),
        (FORCE, "normal_force = 1e-9", "half-width .* limit on their ratio"),
        (FORCE, "normal_force = 1e6", "spreads to the ends of the pad"),
        ("length = 80", "length = -80", "specimen.length is -80. It must be more than 0"),
        ("length = 80", "length = inf", "specimen.length is inf"),
        ("length = 80", "length = 30", "specimen.pad_position is 40 mm, off the specimen"),
        ("pad_position = 40", "pad_position = 0.5", "spreads to an end of the specimen"),
        ("protrusion = 1.819", "protrusion = 15", "pad.protrusion is 15 mm"),
        ("friction = 0.45", "friction = -0.1", "contact.friction is -0.1. It must be at least 0"),
        ("y = -0.37", "y = -4.6", r"probe\[1\].y is -4.6 mm, outside the specimen"),
        ("x = 0.986\ny = -0.37", "x = 7\ny = 1", r"probe\[1\].x is 7 mm, outside the pad"),
        ("[[probe]]", "[probe]", r"probe is a table. It must be a list"),
        ("format = 1", "format = 2", "format is 2, but this version reads format = 1"),
        ("format = 1", "", "format is missing"),
        ("friction = 0.45", "friction = 0,45", "line 20 is not valid TOML"),
        (AXIAL, "axial_force = { amplitude = -1 }", "axial_force.amplitude is negative"),
        (AXIAL, "axial_force = { max = 1 }", "axial_force.ratio is missing"),
        (AXIAL, "axial_force = { max = 1, ratio = 10 }", "axial_force.ratio makes the minimum"),
        (AXIAL, "axial_force = { max = 1, mean = 0 }", "axial_force has the keys {max, mean}"),
        (AXIAL, 'axial_force = { file = "no.csv", column = "F" }', "no.csv: cannot be read"),
        (AXIAL, AXIAL + "\nbulk_stress = 5", "axial_force and loading.bulk_stress are both"),
        (AXIAL, "tangential_force = 1\npad_displacement = 1", "are both given"),
        (
            AXIAL,
            "tangential_force = { amplitude = 3000 }",
            r"3000 N, but friction holds at most 2475 N \(0.45 x 5500 N\)",
        ),
        (AXIAL, "tangential_force = -2475", "friction holds at most"),
        (
            FORCE,
            "normal_force = { max = 5500, ratio = 0.1 }\ntangential_force = 300",
            "at most 247.5",
        ),
        (AXIAL, "spectrum = { levels = [1], cycles = [1] }", "no cyclic load to scale"),
        (AXIAL, AXIAL + "\nspectrum = { levels = [1], cycles = [1, 2] }", "2 entries for 1 levels"),
        (AXIAL, AXIAL + "\nspectrum = { levels = [1], cycles = [1.5] }", r"cycles\[1\] is 1.5"),
        (AXIAL, AXIAL + "\nspectrum = { levels = [1], cycles = [1e12] }", "limit is 1,200,000"),
        ("[contact]", "[mesh]\nelements_per_half_width = 5000\n[contact]", "at most 256"),
    ],
)
def test_a_bad_case_names_its_file_key_and_mend(tmp_path, old, new, message):
    path = edited(tmp_path, old, new)
    with pytest.raises(fretting.InputError, match=message) as refusal:
        fretting.run(path)
    assert str(refusal.value).startswith(f"{path}: ")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\0\1\2", "not a text file"),
        (b"#" * 1_000_001, "limit of 1 MB"),
        (b"a=" + b"[" * 9000, "nested"),
        (
            '\ntitle = "\u0422\u0435\u0441\u0442"'.encode("cp1251"),
            "line 2 is in an unknown encoding",
        ),
    ],
    ids=["binary", "large", "deep", "code page"],
)
def test_a_file_that_is_no_case_is_refused(tmp_path, content, message):
    (tmp_path / "rig.toml").write_bytes(content)
    with pytest.raises(fretting.InputError, match=message):
        fretting.load_case(tmp_path / "rig.toml")


def test_a_specimen_thinner_than_the_critical_distance_is_refused():
    with pytest.raises(fretting.InputError, match=r"specimen\.thickness is too small"):
        fretting.run(
            quick({"specimen.thickness": 0.4, "loading.axial_force.amplitude": 200, "probe": None})
        )


def test_a_missing_file_never_falls_back_on_the_example_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(fretting.InputError, match=r"no such file.*Did you mean sheffield-ca"):
        fretting.load_case("sheffield-ca.toml")
