"""The cost of a million cycles of wear, in plain runs of the same case, and the error of its jumps.

Needs Linux. Exits 1 if wear costs more than 20 plain runs, as whole processes, or if jumps of half
the length change a life by 3 %. Where no crack starts, the damage stands in for the life.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import tomli_w
from peers.process import measure

import fretting
from fretting.cases.writing import case_tables

MOST_RUNS, MOST_CHANGE = 20, 0.03
SLIDING = {"loading.pad_displacement": {"amplitude": 0.03}}
CASES = {
    "wear": ("wear", {}, 3e-8),
    "wear, at 0.011 mm": ("wear", {"loading.pad_displacement.amplitude": 0.011}, 3e-8),
    "sheffield-ca": ("sheffield-ca", {}, 3e-8),
    "sheffield-ca, at 0.03 mm": ("sheffield-ca", SLIDING, 1e-8),
    "the same, a tenth of the wear": ("sheffield-ca", SLIDING, 1e-9),
}


def run(example: str, changes: dict, repeats: int) -> tuple[float, dict]:
    """The median seconds of `fretting run --json`, and its document."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.toml"
        path.write_text(tomli_w.dumps(case_tables(fretting.load_case(example, changes))))
        command = [sys.executable, "-m", "fretting", "run", str(path), "--json"]
        runs = [measure(command) for _ in range(repeats)]
    return statistics.median(each.seconds for each in runs), runs[0].output


def main() -> None:
    fine = True
    print("| Case | Regime | Jumps | Seconds | In plain runs | With jumps of half the length |")
    print("|---|---|---|---|---|---|")
    for name, (example, changes, coefficient) in CASES.items():
        wear = {"coefficient": coefficient, "cycles": 1e6}
        plain, _ = run(example, changes | {"wear": None}, 5)
        seconds, usual = run(example, changes | {"wear": wear}, 3)
        _, halved = run(example, changes | {"wear": wear | {"jump_factor": 0.5}}, 1)
        key = "life_cycles" if usual["wear"]["life_cycles"] else "damage"
        change = halved["wear"][key] / usual["wear"][key] - 1
        print(
            f"| {name} | {usual['contact']['regime']} | {len(usual['wear']['history_cycles']) - 1} "
            f"| {seconds:.1f} | {seconds / plain:.1f} | {key.split('_')[0]} {change:+.1%} |"
        )
        fine &= seconds <= MOST_RUNS * plain and abs(change) < MOST_CHANGE
    sys.exit(0 if fine else 1)


if __name__ == "__main__":
    main()
