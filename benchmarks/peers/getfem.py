"""Runs the reference case in GetFEM, with 9-node elements and multipliers, on one thread."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import fretting
from peers.process import ONE_THREAD, Measurement, measure
from peers.reference import WHOLE_CYCLES, Schedule, peak_loads, solved

PYTHON = "/usr/bin/python3"  # Debian's python3-getfem is installed for this one
_SCRIPT = Path(__file__).parents[1] / "getfem_rig.py"


def reference_seconds(python: str = PYTHON) -> float:
    """GetFEM's whole process on our default mesh, in 8 pressing steps and 3 cycles of 16."""
    return solve_reference(python).seconds


def solve_reference(python: str = PYTHON) -> Measurement:
    """That same run, with the stress at the case's probes."""
    result = solved()
    probes = [(probe.x, probe.y) for probe in result.case.probe]
    return solve(result, WHOLE_CYCLES, probes, python)


def solve(
    result: fretting.Result, schedule: Schedule, points: ArrayLike, python: str = PYTHON
) -> Measurement:
    """Solve on the mesh of a result.

    The output is xx, yy and xy at the end of each step of the last cycle, shape (points, steps, 3).
    """
    rig = _describe(result, schedule) | {"points": np.asarray(points).tolist()}
    run = measure([python, str(_SCRIPT)], json.dumps(rig), ONE_THREAD)
    return run._replace(output=np.swapaxes(run.output["stress"], 0, 1))


def _describe(result: fretting.Result, schedule: Schedule) -> dict[str, Any]:
    """The case, its mesh and its load steps, as getfem_rig.py reads them."""
    case, model, rig = result.case, result.solution.model, {}
    for body in model.bodies:
        x, y = model.mesh.points[model.mesh.regions[body.region][:, :4].ravel()].T
        rig[body.region] = {
            "x": np.unique(x).tolist(),
            "y": np.unique(y).tolist(),
            "moduli": [body.material.lame_modulus, body.material.shear_modulus],
        }
    normal_force, bulk_stress = peak_loads(result)
    pressing = np.linspace(0, normal_force, schedule.pressing_steps + 1)[1:]
    return rig | {
        "protrusion": case.pad.protrusion,
        "radius": case.pad.radius,
        "friction": case.contact.friction,
        "zone": result.solution.interfaces[0].points[-1, 0],
        "steps": [(force, 0) for force in pressing]
        + [(normal_force, bulk_stress * share) for share in schedule.sine],
        "reported_steps": schedule.steps_per_cycle,
    }
