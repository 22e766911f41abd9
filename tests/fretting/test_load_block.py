"""Expected loads are the formulas of docs/case-files.md."""

import numpy as np
import pytest

import fatigue
import fretting
from fretting.cases.block import load_block
from tests.fretting.cases import edited, quick


@pytest.mark.parametrize("phase", [0, 37, -90, 180, 725.5])
def test_a_wave_is_a_sine_with_a_step_on_each_reversal(phase):
    drive = {"mean": 100, "amplitude": 900, "phase": phase}
    block = load_block(quick({"loading.tangential_force": drive, "solver.steps_per_cycle": 7}))
    force = block.loads["tangential_force"]
    assert force == pytest.approx(100 + 900 * np.sin(2 * np.pi * block.time - np.radians(phase)))
    assert (force.min(), force.max()) == pytest.approx((-800, 1000))
    assert np.ptp(block.loads["axial_force"]) == pytest.approx(10000)
    assert block.weights.sum() == pytest.approx(1) and not block.variable


@pytest.mark.parametrize(
    ("load", "cycles"),
    [
        ({"max": 8000, "ratio": 0}, [(4000, 2000), (4000, 2000), (8000, 4000)]),
        ({"mean": 4000, "amplitude": 4000}, [(4000, 4000), (4000, 4000), (8000, 4000)]),
    ],
)
def test_levels_scale_the_maximum_or_the_amplitude_as_written(load, cycles):
    spectrum = {"levels": [1, 0.5], "cycles": [1, 2]}
    block = load_block(quick({"loading.axial_force": load, "loading.spectrum": spectrum}))
    counted = fatigue.rainflow(block.loads["axial_force"])
    assert np.array(sorted(zip(counted.ranges, counted.means, strict=True))) == pytest.approx(
        np.array(cycles)
    )
    assert np.all(block.loads["normal_force"] == 5500)


def test_loads_share_each_level_whatever_their_phase():
    def force(phase):
        drive = {"loading.tangential_force": {"amplitude": 6000, "phase": phase}}
        block = load_block(quick(drive, "sheffield-va"))
        return block.loads["tangential_force"], block.loads["axial_force"]

    for phase, sign in ((-0.1, 1), (0.1, 1), (359.9, 1), (180, -1), (-179.9, -1)):
        tangential, axial = force(phase)
        assert tangential == pytest.approx(sign * axial, abs=11)


def test_the_order_is_as_listed_or_fixed_by_the_seed():
    def peaks(**changes):
        case = quick(
            {f"loading.spectrum.{key}": value for key, value in changes.items()}, "sheffield-va"
        )
        return (load_block(case).loads["axial_force"][4::16] / 6000).round(9).tolist()

    listed = np.repeat([1.0, 0.9, 0.8, 0.7, 0.6, 0.5], [5, 5, 5, 10, 10, 5]).tolist()
    assert peaks(order="listed") == listed == sorted(peaks(), reverse=True)
    assert peaks() == peaks() != peaks(seed=1)


def measured(folder, content, column="force"):
    (folder / "history.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    load = f'{{ file = "history.csv", column = "{column}" }}'
    return fretting.load_case(edited(folder, "{ amplitude = 5000 }", load))


CLEAN = "time,force\n0,0\n0.5,4500.5\n2,-3000\n3,0\n"


def test_a_measured_block_keeps_its_rows_and_times(tmp_path):
    block = load_block(measured(tmp_path, CLEAN))
    force = block.loads["axial_force"]
    assert force == pytest.approx(np.interp(block.time, [0, 0.5, 2, 3], [0, 4500.5, -3000, 0]))
    assert (force.min(), force.max(), block.time[-1]) == (-3000, 4500.5, 3)
    assert block.cycles == 1 and not block.variable


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , ").upper() + "\n,\n",
        ("Pr\u00fcfung 7\n\n" + CLEAN).encode("cp1252"),
        "Rig 2, run 7\n" + CLEAN,
        "Force\n" + CLEAN,
        "# " + CLEAN,
        'time,force\n0,0\n0.5,"4,500.5"\n2,"-3,000"\n3,0\n',
        "time;force\n0;0\n0,5;4.500,5\n2;\u22123.000\n3;0\n",
        "Time (s),Force (kN),Note\n0,0\n0.5,4.5005,peak\n2,-3\n3,0\n",
        "time,force\ns,kN\n0,0\n0.5,4.5005\n2,-3\n3,0\n",
        "t,force\nch1,ch2\ns,kN\n0,0\n0.5,4.5005\n2,-3\n3,0\n",
        "s,kN\nRunning Time,force\n0,0\n0.5,4.5005\n2,-3\n3,0\n",
        "Time [s] Force [kN]\n0 0\n0.5 4.5005\n2 -3\n3 0",
    ],
)
def test_a_history_reads_the_same_however_it_was_saved(tmp_path, content):
    load = measured(tmp_path, content).loading.axial_force
    assert load.values == pytest.approx([0, 4500.5, -3000, 0])
    assert load.time == pytest.approx([0, 0.5, 2, 3])


@pytest.mark.parametrize(
    "heading", ["Q_kN", "force kN", "Force / kN", "Force (kN) ch1", "Load(Axial) (kN)"]
)
def test_a_unit_anywhere_in_the_heading_is_honoured(tmp_path, heading):
    load = measured(tmp_path, f"time_s,{heading}\n0,1.5\n4,-2\n", heading).loading.axial_force
    assert load.values.tolist() == [1500, -2000] and load.time.tolist() == [0, 4]


def test_a_single_column_with_decimal_commas(tmp_path):
    assert measured(tmp_path, "force\n1,5\n-2,25\n").loading.axial_force.values.tolist() == [
        1.5,
        -2.25,
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("force", "forse"), "Did you mean forse"),
        (CLEAN.replace("-3000", ""), "line 4, column 'force', is empty"),
        (CLEAN.replace("-3000", "NaN"), "line 4, column 'force', holds 'NaN'"),
        (CLEAN.replace("-3000", "-3,000"), "line 4 has 3 cells"),
        (CLEAN.replace("\n2,", "\n0.2,"), "time does not rise at line 4"),
        (CLEAN.replace("force", "force (MPa)"), "not a unit of force"),
        ("time;force\n0;1,500\n1;-1,500\n", "decimals or thousands"),
        ("time\tforce\n0\t1.500\n1\t-1.500\n", "decimals or thousands"),
        ("force,force\n1,2\n3,4\n", "2 columns"),
        ("time force\n     kN\n0 1\n1 2\n", "line 2 has 1 cells"),
        ("force (N)\nkN\n1\n2\n", "two units"),
        ("time,force\n12:00:01,1\n12:00:02,2\n", "clock times"),
        ("force\n1\n", "at least two rows"),
        ("1\n2\n", "no column of numbers"),
        ("", "no column of numbers"),
        (b"PK\x03\x04\0\0\x81\x8d", "not a text file"),
        pytest.param("force\n" + "1\n-1\n" * 600_001, "1,200,000 unbroken rows", id="rows"),
        pytest.param("force\n" + "1\n-1\n" * 560_000, "limit is 1,200,000", id="steps"),
    ],
)
def test_a_bad_history_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(fretting.InputError, match=message):
        load_block(measured(tmp_path, content))
