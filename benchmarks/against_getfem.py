"""Times `fretting run sheffield-ca --json` against GetFEM on the same mesh, as whole processes.

Needs Linux and Debian's python3-getfem. Exits 1 if the answers differ or a target is missed.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

CASE = "sheffield-ca"
TIMES_FASTER, MEGABYTES, MEGAPASCALS = 40, 300, 2.5
PRESSING_STEPS, CYCLES, STEPS_PER_CYCLE = 8, 3, 16


def measure(command: list[str], given: str = "") -> tuple[float, float, Any]:
    """The seconds, peak megabytes and JSON output of a process."""
    with tempfile.TemporaryFile("w+") as stdin, tempfile.TemporaryFile("w+") as stderr:
        stdin.write(given)
        stdin.seek(0)
        start = time.perf_counter()
        with subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, stderr=stderr) as child:
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            stderr.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{stderr.read()}")
    return seconds, usage.ru_maxrss * 1024 / 1e6, json.loads(output)


def describe_rig() -> dict[str, Any]:
    """The case and the mesh that fretting chooses for it, as getfem_rig.py reads them."""
    import numpy as np

    import fretting

    result = fretting.run(CASE)
    case, solution = result.case, result.solution
    mesh, rig = solution.model.mesh, {}
    for body in solution.model.bodies:
        x, y = mesh.points[mesh.regions[body.region][:, :4].ravel()].T
        moduli = [body.material.lame_modulus, body.material.shear_modulus]
        rig[body.region] = {
            "x": np.unique(x).tolist(),
            "y": np.unique(y).tolist(),
            "moduli": moduli,
        }
    normal_force, bulk_stress = (
        solution.loads[key].max() for key in ("normal_force", "bulk_stress")
    )
    cycles = np.arange(1, CYCLES * STEPS_PER_CYCLE + 1) / STEPS_PER_CYCLE
    pressing = np.arange(1, PRESSING_STEPS + 1) / PRESSING_STEPS
    return rig | {
        "protrusion": case.pad.protrusion,
        "radius": case.pad.radius,
        "friction": case.contact.friction,
        "zone": solution.interfaces[0].points[-1, 0],
        "probe": [case.probe[0].x, case.probe[0].y],
        "steps": [(share * normal_force, 0) for share in pressing]
        + [(normal_force, bulk_stress * np.sin(2 * np.pi * at)) for at in cycles],
    }


def largest_difference(ours: dict[str, Any], peer: dict[str, Any]) -> float:
    """Over the probe's stress components and the steps of the last cycle, in MPa."""
    rows = list(
        zip(*(ours["probes"][0][f"s{axes}_MPa"] for axes in ("xx", "yy", "xy")), strict=True)
    )
    time = ours["history"]["time"]
    shared = [rows[time.index(step / STEPS_PER_CYCLE)] for step in range(STEPS_PER_CYCLE + 1)]
    pairs = zip(shared, peer["stress"][-STEPS_PER_CYCLE - 1 :], strict=True)
    return max(abs(a - b) for one, other in pairs for a, b in zip(one, other, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--getfem-python", default="/usr/bin/python3")
    parser.add_argument("--describe", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    # A child's peak memory starts from its parent's, so the solving is kept out of this process.
    if options.describe:
        print(json.dumps(describe_rig()))
        return
    rig = json.dumps(measure([sys.executable, __file__, "--describe"])[2])

    command = [sys.executable, "-m", "fretting", "run", CASE, "--json"]
    runs = [measure(command) for _ in range(4)]
    peer_script = str(Path(__file__).with_name("getfem_rig.py"))
    peer_seconds, peer_megabytes, peer = measure([options.getfem_python, peer_script], rig)
    runs += [measure(command) for _ in range(3)]

    seconds, megabytes = statistics.median(run[0] for run in runs), max(run[1] for run in runs)
    ratio, difference = peer_seconds / seconds, largest_difference(runs[0][2], peer)
    print(f"fretting  {seconds:6.2f} s  {megabytes:4.0f} MB  (target: under {MEGABYTES} MB)")
    print(f"GetFEM    {peer_seconds:6.2f} s  {peer_megabytes:4.0f} MB")
    print(f"{ratio:.0f} times faster (target: {TIMES_FASTER})")
    print(f"Probe stresses differ by at most {difference:.2f} MPa (target: {MEGAPASCALS})")
    sys.exit(
        0 if ratio >= TIMES_FASTER and megabytes < MEGABYTES and difference < MEGAPASCALS else 1
    )


if __name__ == "__main__":
    main()
