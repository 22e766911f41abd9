"""The case, material and result files that a release wrote still open whole."""

import shutil

import pytest

import fretting
from tests.release.comparing import differences, lost_keys_and_lives
from tests.release.jobs import portable, run
from tests.release.releases import FIRST, pinned_releases, read_json
from tests.release.stored import curve_ranges, figures_in, loaded_tables


def each_folder(pattern):
    found = [
        pytest.param(path, id=f"{release.name}-{path.name}")
        for release in pinned_releases()
        for path in sorted(release.glob(pattern))
    ]
    return pytest.mark.parametrize("folder", found)


@each_folder("files/results/*")
def test_a_result_opens_with_its_document_and_the_figures_of_its_summary(folder):
    result = fretting.load_result(folder)
    assert (
        differences(portable(read_json(folder / "result.json")), portable(result.to_dict())) == []
    )
    released_summary = read_json(folder / "expected.json")["summary"]
    assert figures_in(released_summary) - figures_in(result.summary()) == set()


@each_folder("files/results/*")
def test_a_result_alone_draws_every_curve_that_it_drew(folder, tmp_path):
    """It is opened away from its case, its material and its mesh. A figure may gain curves."""
    for name in ("result.json", "figures.npz"):
        shutil.copy(folder / name, tmp_path)
    result = fretting.load_result(tmp_path)
    lost = []
    for name, released_curves in read_json(folder / "expected.json")["figures"].items():
        present_curves = curve_ranges(result, name)
        for released in released_curves:
            if all(differences(released, present) for present in present_curves):
                lost.append(f"{name} has lost the curve that spans {released}.")
    assert lost == []


@each_folder("files/results/*")
def test_a_case_runs_to_the_result_beside_it(folder):
    released = portable(read_json(folder / "result.json"))
    if released["version"] == FIRST:
        assert differences(released, portable(run(folder / "case.toml").to_dict())) == []
    else:
        present = portable(fretting.run(folder / "case.toml").to_dict())
        assert lost_keys_and_lives(released, present) == []


@each_folder("files/results/half-plane")
def test_the_case_within_a_result_is_solved_and_saved_again(folder, tmp_path):
    """An opened result has no solution for the fields, so this is how it is saved again."""
    fretting.run(fretting.load_result(folder).case, out=tmp_path)
    saved = read_json(folder / "expected.json")["saved"]
    assert [name for name in saved if not (tmp_path / name).is_file()] == []
    reopened = fretting.load_result(tmp_path)
    assert differences(read_json(folder / "result.json"), portable(reopened.to_dict())) == []


@each_folder("files/inputs")
def test_every_case_and_material_is_read_as_it_was(folder):
    released = read_json(folder / "expected.json")
    present = {name: loaded_tables(folder / name) for name in released}
    assert differences(released, present) == []
