"""The cost of every criterion with the hot-spot search, against a plain run, as whole processes.

Needs Linux. Exits 1 if it is more than three times.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from peers.process import measure

import fretting

MOST, PAIRS = 3, 7
EVERY = '\n[fatigue]\ncriterion = "all"\nsite = "hot-spot"\n'


def main() -> None:
    ratios = []
    print(f"{'':14}{'Criteria':>9}{'Plain, s':>10}{'All, s':>8}{'Ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for example in ("sheffield-ca", "szolwinski"):
            text = fretting.example(example).split("[fatigue]")[0]
            paths = [Path(folder, name) for name in ("plain.toml", "all.toml")]
            for path, ending in zip(paths, ("", EVERY), strict=True):
                path.write_text(text + ending, encoding="utf-8")
            commands = [[sys.executable, "-m", "fretting", "run", str(p), "--json"] for p in paths]
            runs = [[measure(command) for command in commands] for _ in range(PAIRS)]
            plain, every = (
                statistics.median(run.seconds for run in kind) for kind in zip(*runs, strict=True)
            )
            ratios.append(every / plain)
            count = len(runs[0][1].output["lives"]) + 1  # and the fatigue limit
            print(f"{example:14}{count:9}{plain:10.2f}{every:8.2f}{ratios[-1]:7.1f}")
    sys.exit(0 if max(ratios) <= MOST else 1)


if __name__ == "__main__":
    main()
