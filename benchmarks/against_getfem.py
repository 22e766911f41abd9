"""Times `fretting run sheffield-ca --json` against GetFEM on the same mesh, as whole processes.

Needs Linux and Debian's python3-getfem. Exits 1 if the answers differ or a target is missed.
"""

import argparse
import statistics
import sys
from typing import Any

import numpy as np
from peers import getfem
from peers.process import measure
from peers.reference import CASE

TIMES_FASTER, MEGABYTES, MEGAPASCALS = 40, 300, 2.5


def largest_difference(ours: dict[str, Any], peer: np.ndarray) -> float:
    """Over the probe's stress components and the peer's steps in the last cycle, in MPa."""
    times = np.linspace(0, 1, len(peer) + 1)[1:]
    shared = [
        np.interp(times, ours["history"]["time"], ours["probes"][0][f"s{axes}_MPa"])
        for axes in ("xx", "yy", "xy")
    ]
    return np.abs(np.transpose(shared) - peer).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--getfem-python", default=getfem.PYTHON)
    options = parser.parse_args()

    command = [sys.executable, "-m", "fretting", "run", CASE, "--json"]
    runs = [measure(command) for _ in range(4)]
    peer = getfem.solve_reference(options.getfem_python)
    runs += [measure(command) for _ in range(3)]

    seconds = statistics.median(run.seconds for run in runs)
    megabytes = max(run.megabytes for run in runs)
    ratio, difference = peer.seconds / seconds, largest_difference(runs[0].output, peer.output[0])
    print(f"fretting  {seconds:6.2f} s  {megabytes:4.0f} MB  (target: under {MEGABYTES} MB)")
    print(f"GetFEM    {peer.seconds:6.2f} s  {peer.megabytes:4.0f} MB")
    print(f"{ratio:.0f} times faster (target: {TIMES_FASTER})")
    print(f"Probe stresses differ by at most {difference:.2f} MPa (target: {MEGAPASCALS})")
    sys.exit(
        0 if ratio >= TIMES_FASTER and megabytes < MEGABYTES and difference < MEGAPASCALS else 1
    )


if __name__ == "__main__":
    main()
