"""Whole runs against other solvers.

The lives come from a separately written finite-element script with its own fatigue code. The
stresses and forces come from GetFEM 5.4.2, which benchmarks/getfem_rig.py runs again.
"""

import numpy as np
import pytest

import fretting

IRON_PADS = {"pad.material": "CI40054", "contact.friction": 0.4}
WEAKER_IRON = {"specimen.material": "CI40060", "pad.radius": 75, "pad.protrusion": 1.759}

# Example, changes; cycles, depth, shear amplitude, rho; regime
SHEFFIELD = {
    "CA-A03": (
        "sheffield-ca",
        {
            "pad.radius": 20,
            "pad.protrusion": 1.079,
            "loading.axial_force": {"max": 9500, "ratio": 0.1},
        },
        (384_000, 0.355, 54.7, 1.28),
        "partial slip",
    ),
    "CA-A19": ("sheffield-ca", {}, (177_000, 0.367, 60.5, 1.16), "partial slip"),
    "CA-B02": (
        "sheffield-ca",
        WEAKER_IRON
        | IRON_PADS
        | {"loading.normal_force": 5000, "loading.axial_force.amplitude": 7000},
        (72_400, 0.584, 52.7, 1.44),
        "gross slip",
    ),
    "CA-E04": (
        "sheffield-ca",
        WEAKER_IRON
        | {"loading.normal_force": {"mean": 5000, "amplitude": 500}}
        | {"loading.axial_force.amplitude": 4500},
        (340_000, 0.556, 42.1, 1.00),
        "partial slip",
    ),
    "VA-G04": ("sheffield-va", {}, (366_000, 0.555, 37.8, 1.38), "gross slip"),
}


@pytest.mark.parametrize("test", SHEFFIELD)
def test_sheffield_lives(test):
    example, changes, (cycles, *state), regime = SHEFFIELD[test]
    result = fretting.run(fretting.load_case(example, changes))
    life = result.life
    assert life.cycles == pytest.approx(cycles, rel=0.05)
    assert [life.depth, life.shear_amplitude, life.rho] == pytest.approx(state, rel=0.015)
    assert life.site_x == pytest.approx(result.contact.half_width, rel=0.01)
    assert life.cycles / life.blocks == pytest.approx(40 if test.startswith("VA") else 1)
    assert result.contact.regime == regime


def test_probe_stresses_and_tangential_force_match_getfem():
    document = fretting.run("sheffield-ca").to_dict()
    bulk, probe = document["history"]["bulk_stress_MPa"], document["probes"][0]
    peaks = [np.argmax(bulk), np.argmin(bulk)]
    getfem = {"sxx_MPa": [53.4, -176.4], "syy_MPa": [-68.0, -121.3], "sxy_MPa": [37.5, 120.4]}
    for key, expected in getfem.items():
        assert np.take(probe[key], peaks) == pytest.approx(expected, abs=1)
    forces = np.take(document["history"]["tangential_force_N"], peaks)
    assert forces == pytest.approx([2103, -1931], rel=0.01)


@pytest.mark.parametrize("example", ["sheffield-ca", "sheffield-va", "out-of-phase"])
def test_default_mesh_and_steps_are_within_3_percent_of_finer_ones(example):
    changes = {"specimen.material": "CI40054"} if example == "out-of-phase" else {}
    steps = 32 if example == "sheffield-va" else 128
    finer = {
        "mesh.elements_per_half_width": 32,
        "solver": {"steps_per_cycle": steps},
    }
    default, fine = (
        fretting.run(fretting.load_case(example, changes | settings)) for settings in ({}, finer)
    )
    assert default.solution.settled
    assert default.life.cycles == pytest.approx(fine.life.cycles, rel=0.03)
