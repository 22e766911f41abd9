"""Follows docs/walkthrough-joint.md. The expected figures are those that the page prints."""

import re
from pathlib import Path

import pytest

import fretting
from meshes.gmsh_loading import start_gmsh

PAGE = Path(__file__).parents[2] / "docs" / "walkthrough-joint.md"


def test_the_joint_has_the_life_and_the_mesh_error_that_the_page_quotes(tmp_path):
    gmsh = pytest.importorskip("gmsh")
    page = PAGE.read_text(encoding="utf-8")
    blocks = re.findall(r"```(?:cpp|toml|text)\n(.*?)```", page, flags=re.DOTALL)
    script, case, warnings, table, recommended = blocks
    (tmp_path / "lug.geo").write_text(script, encoding="utf-8")
    (tmp_path / "lug.toml").write_text(case, encoding="utf-8")
    start_gmsh(gmsh)
    try:
        gmsh.open(str(tmp_path / "lug.geo"))
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "lug.msh"))
    finally:
        gmsh.finalize()

    study = fretting.converge(tmp_path / "lug.toml", tolerance=0.05)

    # The margins allow for another version of gmsh.
    document = study.to_dict()
    printed = [float(life.replace(",", "")) for life in re.findall(r"\d+,\d+", table)[:4]]
    assert [level["cycles"] for level in document["levels"]] == pytest.approx(printed, rel=0.02)
    quoted = re.search(r"life is ([\d,]+) cycles, with a mesh error bound of ([\d.]+) %", page)
    life, per_cent = (float(number.replace(",", "")) for number in quoted.groups())
    assert document["levels"][-1]["cycles"] == pytest.approx(life, rel=0.01)
    assert 100 * document["relative_error"]["cycles"] == pytest.approx(per_cent, abs=0.5)
    for line in recommended.splitlines():
        assert line in study.summary()
    first_run = study.levels[0].warnings
    for shown, given in zip(warnings.splitlines(), first_run, strict=True):
        assert given.split()[:4] == shown.split()[:4]
