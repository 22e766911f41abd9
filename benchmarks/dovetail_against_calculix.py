"""The bundled dovetail in fretting and in CalculiX, on the same mesh and on one thread each.

Needs Linux and Debian's calculix-ccx. Exits 1 if the extremes of the stress at the critical depth
differ by more than 3 % of its peak, or if fretting is less than 20 times faster.

CalculiX lets the contact edge move along with the slip, and a small-slip model does not. Under an
edge the stress is steep, so the difference at a point is printed twice: as it is, and against the
nearest of our values within the slip there. The second must be within 3 % too.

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
    return start + toward_middle * np.linspace(-0.3, 4, 431)[:, None] * along


def compare(result: fretting.Result, region: str, places: np.ndarray, other: np.ndarray) -> float:
    """Print a body's row, and give the largest difference that is judged, over the peak."""
    (pull,), (interface,) = result.history.loads.values(), result.solution.interfaces
    steps = [pull.argmin(), pull.argmax()]
    nearest = np.linalg.norm(places[:, None] - interface.points, axis=2).argmin(axis=1)
    along = (places[1] - places[0]) / np.linalg.norm(places[1] - places[0])
    slip = np.abs(interface.slip[steps]).max(axis=0)[nearest, None] * along
    near = np.array(
        [result.solution.stress(places + way * slip, region, steps=steps) for way in (-1, 0, 1)]
    )[..., [0, 1, 3]]
    own, peak = near[1], np.abs(near[1]).max()
    extremes = max(np.abs(pick(own, 0) - pick(other, 0)).max() for pick in (np.min, np.max)) / peak
    within_slip = np.abs(other - other.clip(near.min(axis=0), near.max(axis=0))).max() / peak
    print(
        f"| {region} | {peak:.1f} | {np.abs(other).max():.1f} | {extremes:.1%} "
        f"| {np.abs(own - other).max() / peak:.1%} | {within_slip:.1%} |"
    )
    return max(extremes, within_slip)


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

    print("| Body | Peak, MPa | CalculiX | Extremes | At a point | Within the slip |")
    print("|---|---|---|---|---|---|")
    worst = max(compare(result, name, points[name], theirs.output[name]) for name in points)
    ratio = theirs.seconds / ours
    print(f"fretting {ours:.2f} s, CalculiX {theirs.seconds:.1f} s: {ratio:.0f} times faster")
    sys.exit(0 if worst <= MOST_DIFFERENCE and ratio >= LEAST_RATIO else 1)


if __name__ == "__main__":
    main()
