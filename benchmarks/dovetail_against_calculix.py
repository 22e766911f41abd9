"""The bundled dovetail in fretting and in CalculiX, on the same mesh and on one thread each.

Needs Linux and Debian's calculix-ccx. Exits 1 if the stress at the critical depth differs by more
than 3 % of its peak, or if fretting is less than 20 times faster.

CalculiX gets the mesh from meshio, and not from our reader. It only solves, while our time is that
of the whole of `fretting run dovetail --json`. Its steps and penalties are in `peers/dovetail.py`.
"""

import argparse
import statistics
import sys

import numpy as np
from peers import dovetail
from peers.process import measure

import fretting

MOST_DIFFERENCE, LEAST_RATIO = 0.03, 20


def points_under_flanks(result: fretting.Result, region: str) -> np.ndarray:
    """A line at the critical depth along a body's straight flank, through its worst place."""
    site = next(site for site in result.sites if site.region == region)
    along = np.array([1, -1]) / np.sqrt(2)
    inward = np.array([-1, -1] if region == "blade" else [1, 1]) / np.sqrt(2)
    start = np.array([site.site_x, site.site_y]) + site.depth * inward
    toward_middle = np.sign((np.mean(result.contact.edges, axis=0) - start) @ along)
    return start + toward_middle * np.linspace(-0.3, 4, 87)[:, None] * along


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=dovetail.Schedule.cycles)
    parser.add_argument("--steps", type=int, default=dovetail.Schedule.steps, help="per stroke")
    options = parser.parse_args()
    schedule = dovetail.Schedule(options.cycles, options.steps)

    result = fretting.run("dovetail")
    runs = [measure([sys.executable, "-m", "fretting", "run", "dovetail", "--json"]) for _ in "abc"]
    ours = statistics.median(run.seconds for run in runs)
    points = {region: points_under_flanks(result, region) for region in ("blade", "disc")}
    theirs = dovetail.solve(result.case, schedule, points)

    (pull,) = result.history.loads.values()
    worst = 0.0
    print("| Body | Peak stress, MPa | CalculiX | Largest difference |\n|---|---|---|---|")
    for region, places in points.items():
        own = result.solution.stress(places, region, steps=[pull.argmin(), pull.argmax()])
        own, other = own[..., [0, 1, 3]], theirs.output[region]
        peak, their_peak = np.abs(own).max(), np.abs(other).max()
        worst = max(worst, difference := np.abs(own - other).max() / peak)
        print(f"| {region} | {peak:.1f} | {their_peak:.1f} | {difference:.2%} |")
    ratio = theirs.seconds / ours
    print(f"fretting {ours:.2f} s, CalculiX {theirs.seconds:.1f} s: {ratio:.0f} times faster")
    sys.exit(0 if worst <= MOST_DIFFERENCE and ratio >= LEAST_RATIO else 1)


if __name__ == "__main__":
    main()
