"""The options of a random sweep, the sweep itself, and its verdict."""

import argparse
import time
from collections import Counter
from typing import Any

import fretting
from fretting.terminal import Progress

Row = dict[str, Any]


def sweep_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--scheduler")
    parser.add_argument("--out", help="Write the sweep's files here, and resume from here.")
    return parser


def failed_rows(case: dict[str, Any], rows: list[Row], options: argparse.Namespace) -> list[Row]:
    """Sweep the rows, print what became of those that ran, and give the records of the others."""
    start = time.perf_counter()
    with Progress() as progress:
        sweep = fretting.sweep(
            case,
            rows,
            jobs=options.jobs,
            scheduler=options.scheduler,
            out=options.out,
            progress=progress.show,
        )
    seconds = time.perf_counter() - start
    solved = [row for row in sweep.table if "error" not in row]
    unsettled = [row["id"] for row in solved if not row["history.settled"]]
    regimes = Counter(row["contact.regime"] for row in solved)
    print(f"{case['title']}: {len(rows):,} from seed {options.seed}, in {seconds:.0f} s")
    print("Regimes:", ", ".join(f"{times:,} {name}" for name, times in regimes.most_common()))
    print(f"Not settled: {len(unsettled):,}", *unsettled)
    return [row for row in sweep.table if "error" in row]


def verdict(failed: list[Row]) -> int:
    """List the failures, and give the exit code."""
    print(f"Failed: {len(failed):,}")
    for row in failed:
        print(f"  {row['id']}: {row['error']}")
    return 1 if failed else 0
