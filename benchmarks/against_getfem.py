"""Holds fretting's speed against the time that GetFEM takes for `sheffield-ca` on the same mesh.

Needs Linux and Debian's python3-getfem. Exits 1 if the answers differ or a target is missed.
"""

import argparse
import statistics
import sys
import time
from typing import Any

import numpy as np
from peers import getfem
from peers.process import measure
from peers.reference import CASE
from scaling import history_files, run_files

import fretting

MEGAPASCALS, REVERSALS = 2.5, 100_000
COMMAND = [sys.executable, "-m", "fretting"]


def largest_difference(ours: dict[str, Any], peer: np.ndarray) -> float:
    """Over the probe's stress components and the peer's steps in the last cycle, in MPa."""
    times = np.linspace(0, 1, len(peer) + 1)[1:]
    shared = [
        np.interp(times, ours["history"]["time"], ours["probes"][0][f"s{axes}_MPa"])
        for axes in ("xx", "yy", "xy")
    ]
    return np.abs(np.transpose(shared) - peer).max()


def further_load_cases(seed: int) -> list[float]:
    """The seconds from the case to its document, for loads that this process has not met."""
    fretting.run(CASE)
    seconds = []
    for amplitude in np.random.RandomState(seed).uniform(3000, 7000, 21):
        start = time.perf_counter()
        fretting.run(
            fretting.load_case(CASE, {"loading.axial_force.amplitude": amplitude})
        ).to_dict()
        seconds.append(time.perf_counter() - start)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--getfem-python", default=getfem.PYTHON)
    options = parser.parse_args()

    runs = [measure([*COMMAND, "run", CASE, "--json"]) for _ in range(6)]
    further = further_load_cases(0)
    suites = [measure([*COMMAND, "validate", "sheffield", "--json"]) for _ in range(2)]
    peer = getfem.solve_reference(options.getfem_python)
    runs += [measure([*COMMAND, "run", CASE, "--json"]) for _ in range(5)]
    further += further_load_cases(1)
    suites.append(measure([*COMMAND, "validate", "sheffield", "--json"]))
    history = run_files(history_files(REVERSALS))

    # What was timed, its seconds and megabytes, and the targets for its speed and memory.
    rows = [
        ("The case, whole process", [run[:2] for run in runs], 150, 300),
        ("A further load case", [(seconds, 0) for seconds in further], 2000, None),
        ("The 80 Sheffield tests", [run[:2] for run in suites], 8, None),
        (f"{REVERSALS:,} reversals", [history[:2]], 0.5, 1000),
    ]
    difference = largest_difference(runs[0].output, peer.output[0])
    met = [difference < MEGAPASCALS]
    print(f"{'':24}{'Seconds':>9}{'MB':>6}{'Times faster':>14}{'Target':>8}")
    print(f"{'GetFEM':24}{peer.seconds:9.3f}{peer.megabytes:6.0f}")
    for name, tries, target, most_megabytes in rows:
        seconds, megabytes = statistics.median(s for s, _ in tries), max(m for _, m in tries)
        ratio = peer.seconds / seconds
        met.append(ratio >= target and megabytes < (most_megabytes or np.inf))
        memory = f"{megabytes:.0f}" if most_megabytes else ""
        print(
            f"{name:24}{seconds:9.3f}{memory:>6}{ratio:14.1f}{target:8}", "MISSED" * (not met[-1])
        )
    print(f"Probe stresses differ by at most {difference:.2f} MPa (target: {MEGAPASCALS})")
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
