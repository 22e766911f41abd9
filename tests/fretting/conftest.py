"""Saved runs, which several files of tests read."""

import pytest

import fretting
from tests.fretting.cases import quick

HOSTILE = "=1+1</script><b>\u00e9 $x$ <!-- {{ 1 }}"
SAVED = {
    "partial slip": ("sheffield-ca", {"title": HOSTILE}),
    "spectrum": (
        "sheffield-va",
        {"mesh.elements_per_half_width": 4, "fatigue.critical_damage": 0.5},
    ),
    "contact only": ("out-of-phase", {"mesh.order": 1}),
    "static": ("sheffield-ca", {"loading.axial_force": 2000, "loading.holder_stiffness": 2e5}),
    "half-plane": ("nowell", {"solver.method": "half-plane", "probe": [{"x": 0, "y": 0}]}),
    "criteria": ("szolwinski", {"fatigue.criterion": ["swt", "findley", "crossland"]}),
    "wear": ("wear", {"mesh.elements_per_half_width": 4, "wear.jump_factor": 4}),
    "crack": ("crack", {"mesh.elements_per_half_width": 4}),
    "measured": (
        "sheffield-ca",
        {
            "mesh.elements_per_half_width": 4,
            "loading.axial_force": {
                "values": [0, 5000, -4000, 2000, -1000],
                "time": [0, 1, 3, 4, 7],
            },
            "loading.pad_displacement": 0,
        },
    ),
}


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Gives the result and the folder of one of the cases above. Each is run once."""
    done = {}

    def result_and_folder(name):
        if name not in done:
            example, changes = SAVED[name]
            folder = tmp_path_factory.mktemp("saved")
            done[name] = fretting.run(quick(changes, example), out=folder), folder
        return done[name]

    return result_and_folder
