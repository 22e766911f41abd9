"""The benchmarks are too slow to run here, but must still fit the code."""

import importlib
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "benchmarks"
NEED_PEERS = {"getfem_rig", "rainflow"}


@pytest.mark.parametrize("name", sorted({path.stem for path in FOLDER.glob("*.py")} - NEED_PEERS))
def test_a_benchmark_imports(name, monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    assert callable(importlib.import_module(name).main)
