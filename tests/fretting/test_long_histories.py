"""Blocks too long to divide evenly. The limits are shrunk, so that short blocks stand for them."""

import json
import pickle

import numpy as np
import pytest

import fretting
from fatigue.fields import sites
from fem.contact import records
from fretting.cases import block as blocks
from fretting.cases.block import load_block
from fretting.files import encoding
from tests.fretting.cases import quick

BY_TIME = {"fatigue.weighting": "time"}


def reversals(count, largest=6000):
    values = largest * (-1.0) ** np.arange(count) * np.random.default_rng(0).uniform(size=count)
    return {"loading.axial_force": {"values": values}}


def spectrum(cycles):
    return {"loading.spectrum": {"levels": [1, 0.5], "cycles": [cycles // 2] * 2}}


def variance(block):
    return block.weights @ (block.loads["axial_force"] - block.mean("axial_force")) ** 2


def test_a_triangle_wave_has_the_variance_of_a_uniform_distribution():
    block = load_block(quick({"loading.axial_force": {"values": [-300, 900]}} | BY_TIME))
    assert (block.mean("axial_force"), variance(block)) == pytest.approx((300, 1200**2 / 12))


def test_a_hundred_thousand_reversals_keep_every_peak_and_their_time_averages():
    case = quick(reversals(100_000) | BY_TIME)
    block, start = load_block(case), case.loading.axial_force.values
    end = np.roll(start, -1)
    assert len(block.time) <= blocks.MOST_STEPS and block.cycles == 50_000
    assert np.isin(start, block.loads["axial_force"]).all()
    exact = np.mean(start**2 + start * end + end**2) / 3 - start.mean() ** 2  # of straight lines
    assert variance(block) == pytest.approx(exact, rel=0.005)


def test_a_long_spectrum_keeps_every_peak_and_the_variance_of_its_sines():
    block = load_block(quick(spectrum(50_000) | {"loading.spectrum.order": "listed"} | BY_TIME))
    force = block.loads["axial_force"]
    assert len(force) <= blocks.MOST_STEPS and force[0] == pytest.approx(force[-1])
    assert np.sum(force == 5000) >= 25_000 <= np.sum(force == -2500)
    assert variance(block) == pytest.approx((5000**2 + 2500**2) / 4, rel=0.005)


@pytest.mark.parametrize("loads", [reversals(300), spectrum(100), spectrum(100) | BY_TIME])
def test_samples_and_batches_give_the_life_of_even_steps(loads, monkeypatch):
    even = fretting.run(quick(loads))
    monkeypatch.setattr(blocks, "_SAMPLES", 800)
    monkeypatch.setattr(sites, "_STATES_AT_ONCE", 5000)
    sampled = fretting.run(quick(loads))
    assert sampled.solution.steps < even.solution.steps
    assert sampled.life.cycles == pytest.approx(even.life.cycles, rel=0.01)


def test_a_run_warns_if_there_is_no_room_for_steps_round_the_peaks(monkeypatch):
    case = quick({"loading.pad_displacement": {"amplitude": 0.02, "phase": 50}})
    assert not any("too long" in warning for warning in fretting.run(case).warnings)
    monkeypatch.setattr("fretting.setups.solved._MOST_STEPS_SHARPENED", 0)
    assert any("too long to add more" in warning for warning in fretting.run(case).warnings)


def test_a_block_on_disk_gives_the_figures_of_one_in_memory(monkeypatch):
    in_memory = fretting.run(quick(reversals(40)))
    monkeypatch.setattr(records, "_MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr(records, "_BYTES_OF_A_STRETCH", 10_000)
    on_disk = fretting.run(quick(reversals(40)))
    assert on_disk.summary() == in_memory.summary()
    for name in ("ruiz_1", "dissipated_energy"):
        expected = getattr(in_memory.indicators, name)
        assert getattr(on_disk.indicators, name) == pytest.approx(expected, rel=1e-12)
    copy = pickle.loads(pickle.dumps(on_disk.solution))
    assert copy.stress([0, -0.1]) == pytest.approx(in_memory.solution.stress([0, -0.1]))


def test_long_lists_are_written_as_the_standard_encoder_would(monkeypatch):
    monkeypatch.setattr(encoding, "_LONG_LIST", 2)
    numbers = [0.1, -2.0, 3e-20, 4.5, 1e22]
    within_a_list = [[1, "x\n"], {"e": None, "f": numbers[:4]}, 2.0, []]
    document = {"a": {"b": numbers, "c": {}, "d": within_a_list}, "g": [*numbers, None]}
    assert encoding.json_text(document) == json.dumps(document, indent=2)
    with pytest.raises(ValueError, match="not JSON compliant"):
        encoding.json_text({"a": [*numbers, np.inf]})


def test_a_table_in_pieces_is_the_table_in_one(monkeypatch):
    rows = [{"name": name, "x": 0.5} for name in ("long name", "b", "c", "d", "é")]
    whole = encoding.encode("table.csv", rows)
    monkeypatch.setattr(encoding, "_LONG_LIST", 2)
    assert encoding.encode("table.csv", rows) == whole
    assert whole.decode("utf-8-sig").splitlines()[-1] == "é,0.5" and whole.startswith(b"\xef")
