"""Time and memory of `fretting run --json` against the mesh, and against the length of the history.

Needs Linux, the extra `fast`, 3 GB of temporary disk space and about five minutes. Exits 1 if time
grows faster than the history does, or if the longest history takes 2 GB of memory.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from peers.process import Measurement, measure
from peers.reference import CASE

import fretting

ELEMENTS = (8, 16, 32, 64, 128, 256)
REVERSALS = (10, 100, 1_000, 10_000, 100_000, 1_000_000)
MOST_MEGABYTES = 2000
LARGEST_FORCE = 6000  # a fifth more than the case's own


def run_files(files: dict[str, str], environment: dict[str, str] | None = None) -> Measurement:
    """Run the case.toml among some files, which are given as text by their names."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        command = [sys.executable, "-m", "fretting", "run", f"{folder}/case.toml", "--json"]
        return measure(command, environment=environment)


def mesh_files(elements: int) -> dict[str, str]:
    """The reference case with so many elements per half-width."""
    mesh = f"[mesh]\nelements_per_half_width = {elements}\n"
    return {"case.toml": f"{fretting.example(CASE)}\n{mesh}"}


def history_files(reversals: int) -> dict[str, str]:
    """The reference case under peaks and valleys of seeded random heights."""
    heights = np.random.RandomState(0).uniform(0, LARGEST_FORCE, reversals)
    rows = (f"{force:.1f}" for force in heights * (-1) ** np.arange(reversals))
    load = '{ file = "history.csv", column = "force" }'
    case = fretting.example(CASE).replace("{ amplitude = 5000 }", load)
    return {"case.toml": case, "history.csv": "\n".join(["force", *rows])}


def main() -> None:
    print("Elements per half-width   Seconds     MB       Life")
    for elements in ELEMENTS:
        run = run_files(mesh_files(elements))
        life = run.output["life"]["cycles"]
        print(f"{elements:23} {run.seconds:9.2f} {run.megabytes:6.0f} {life:10,.0f}", flush=True)

    print("\nReversals   Seconds     MB   ms per reversal")
    each = []
    for reversals in REVERSALS:
        run = run_files(history_files(reversals))
        each.append(1e3 * run.seconds / reversals)
        print(
            f"{reversals:9,} {run.seconds:9.2f} {run.megabytes:6.0f} {each[-1]:17.2f}", flush=True
        )
    is_in_proportion = each[-1] < 1.25 * each[-2]
    sys.exit(0 if is_in_proportion and run.megabytes < MOST_MEGABYTES else 1)


if __name__ == "__main__":
    main()
