"""Compiled steps and tables on disk, against plain steps in memory. The thresholds are shrunk."""

import errno
import mmap
import sys
import tempfile

import numpy as np
import pytest

import fem
from fem.contact import events, rates, records
from tests.fem.test_fast_paths import random_path
from tests.fem.test_friction_properties import HOLDERS, rig

TABLES = ("pressure", "shear", "gap", "slip", "closed", "stuck")


def tables_of(solution):
    return [getattr(solution.interfaces[0], name) for name in TABLES]


def are_the_same(first, second):
    return all(map(np.array_equal, tables_of(first), tables_of(second)))


def one_load(steps):
    return {"normal": 500, "bulk": np.random.default_rng(0).uniform(-300, 300, steps)}


@pytest.fixture
def compiled(monkeypatch):
    """Follow some loads by the compiled steps, and say what share of the steps they took."""
    pytest.importorskip("numba")

    def follow(model, loads):
        left_to_python = []
        go = events._Walker._go
        with monkeypatch.context() as patch:
            patch.setattr(events, "_STEPS_WORTH_COMPILING", 0)
            patch.setattr(events._Walker, "_go", lambda *given: left_to_python.append(go(*given)))
            solution = fem.Solver(model).follow(loads)
        return solution, 1 - len(left_to_python) / solution.steps

    return follow


@pytest.mark.parametrize("bytes_remembered", [100e6, 200e3], ids=["roomy", "emptied often"])
def test_compiled_steps_under_one_load_give_the_same_bits(compiled, monkeypatch, bytes_remembered):
    monkeypatch.setattr(rates, "_BYTES_REMEMBERED", bytes_remembered)
    monkeypatch.setattr(records, "_BYTES_OF_A_STRETCH", 30_000)
    model, loads = rig("still", 0.5), one_load(200)
    found, share = compiled(model, loads)
    assert are_the_same(found, fem.Solver(model).follow(loads))
    assert share > 0.1


@pytest.mark.parametrize(
    ("holder", "friction"), [*((holder, 0.6) for holder in HOLDERS), ("displacement", 0)]
)
def test_compiled_steps_follow_several_loads_and_a_pad_that_lifts(compiled, holder, friction):
    once = random_path(holder, friction, steps=10)
    once["normal"][5] = 0
    once.get("drive", np.zeros(10))[5] = 0
    model, loads = rig(holder, friction), {name: np.tile(row, 4) for name, row in once.items()}
    found, share = compiled(model, loads)
    expected = fem.Solver(model).follow(loads)
    assert np.abs(found.nodal_stress() - expected.nodal_stress()).max() < 1e-6
    assert share > 0.3


def test_compiled_steps_leave_a_failure_to_the_plain_ones(compiled):
    with pytest.raises(fem.SolveError, match="cannot hold the body"):
        compiled(rig("force", 0.3), {"normal": 500, "drive": [0, 100, 0, 100, 0, 200]})


def test_code_that_cannot_be_cached_is_still_compiled():
    pytest.importorskip("numba")
    from fem.contact.compiled import _compiled

    without_a_file = eval("lambda: 3")
    assert _compiled(without_a_file)() == 3


def test_a_long_path_needs_no_numba(monkeypatch):
    solver = fem.Solver(rig("still", 0.5))
    expected = solver.follow(one_load(5))
    monkeypatch.setattr(events, "_STEPS_WORTH_COMPILING", 0)
    monkeypatch.setitem(sys.modules, "numba", None)
    assert are_the_same(solver.follow(one_load(5)), expected)


@pytest.mark.parametrize("can_allocate", [True, False])
def test_tables_on_disk_hold_the_same_and_leave_no_file(monkeypatch, tmp_path, can_allocate):
    solver = fem.Solver(rig("still", 0.5))
    in_memory = solver.follow(one_load(30))
    monkeypatch.setattr(records, "_MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr(records, "_BYTES_OF_A_STRETCH", 3000)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    if not can_allocate:
        monkeypatch.delattr("os.posix_fallocate", raising=False)
    on_disk = solver.follow(one_load(30))

    history = on_disk.interfaces[0]
    assert isinstance(history.slip.base.base, mmap.mmap) and not any(tmp_path.iterdir())
    assert are_the_same(on_disk, in_memory)
    assert np.abs(on_disk.nodal_stress() - in_memory.nodal_stress()).max() < 1e-9
    assert history.normal_force == pytest.approx(history.pressure @ history.length)
    slip = np.ma.array(history.slip, mask=~history.closed)
    assert np.array_equal(history.slip_amplitude, slip.ptp(axis=0).filled(0) / 2)


def test_a_full_disk_is_named(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(records, "_MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr("os.posix_fallocate", full, raising=False)
    with pytest.raises(fem.SolveError, match=r"No space left on device.*TMPDIR"):
        fem.Solver(rig("still", 0.5)).follow(one_load(3))
