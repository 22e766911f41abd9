"""The benchmarks are too slow to run here, but must still fit the code."""

import importlib
from pathlib import Path

import pytest

import fretting

FOLDER = Path(__file__).parents[1] / "benchmarks"
NEED_PEERS = {"getfem_rig", "rainflow"}


@pytest.mark.parametrize("name", sorted({path.stem for path in FOLDER.glob("*.py")} - NEED_PEERS))
def test_a_benchmark_imports(name, monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    assert callable(importlib.import_module(name).main)


def test_random_dovetails_that_wedge_and_snap_free_are_solved(tmp_path, monkeypatch):
    """Each has an equilibrium throughout. As it unloads, the active set goes round in circles."""
    monkeypatch.syspath_prepend(FOLDER)
    sweep = importlib.import_module("random_models")
    rows = [sweep.random_model(0, number, tmp_path) for number in (40, 190, 298)]
    for record in fretting.sweep(sweep.CASE, rows, jobs=1).table:
        assert record["id"].startswith("dovetail")
        assert "error" not in record
