"""Where does the time go, in a plain run, in a further load case and in the 80 Sheffield tests?

    python benchmarks/phases.py [--repeats N]

Each job runs in new processes, on one thread, and the median processor time of each phase is
printed. A further load case is one of 40 on a mesh that is already factorised.
"""

import argparse
import gc
import json
import os
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

CASE = "sheffield-ca"
JOBS = ("A plain run", "A further case", "80 tests")
FURTHER_CASES = 40

spent: Counter[str] = Counter()


@contextmanager
def phase(name: str) -> Iterator[None]:
    """Add the time of a block to a phase, less that of the phases within it."""
    before = time.process_time() - spent.total()
    yield
    spent[name] += time.process_time() - spent.total() - before


def count_as(name: str, owner: Any, attribute: str) -> None:
    function: Callable[..., Any] = getattr(owner, attribute)
    setattr(owner, attribute, wraps(function)(phase(name)(function)))


def imported() -> Any:
    """Import what a run needs, as the command does, and time each of its steps from then on."""
    spent["Starting Python"] = time.process_time()
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"
    gc.set_threshold(200_000)
    with phase("Importing NumPy"):
        import numpy  # noqa: F401
    with phase("Importing pydantic and click"):
        import click  # noqa: F401
        import pydantic

        pydantic.create_model("First", key=(int, pydantic.Field(gt=0)))  # which imports the rest
    with phase("Importing our modules"):
        import fem
        import fretting.command_line
        from fretting.analysis import findings, sites
        from fretting.cases import reading
        from fretting.commands.run import solved_case

    count_as("Checking the case", reading, "checked_case")
    count_as("Factorising", fem.Solver, "__init__")
    count_as("Following the contact", fem.Solver, "follow")
    count_as("Following the contact", fem.Solver, "repeat")
    count_as("The life at the edges", findings, "assess_edges")
    count_as("The search for the worst site", sites.BodyFindings, "with_search")
    count_as("Indicators and warnings", solved_case, "gather")
    return fretting


def do(job: str) -> dict[str, float]:
    """Give the seconds of each phase of a job, in this process."""
    fretting = imported()
    with phase("All else"):
        if job == "80 tests":
            fretting.validate("sheffield", jobs=1)
        else:
            fretting.run(CASE).to_dict()
    if job != "A further case":
        return spent
    spent.clear()
    for number in range(FURTHER_CASES):
        with phase("All else"):
            changes = {"loading.axial_force.amplitude": 3000 + 100 * number}
            fretting.run(fretting.load_case(CASE, changes)).to_dict()
    return {name: seconds / FURTHER_CASES for name, seconds in spent.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--job", choices=JOBS, help="Do only this one, here, and print JSON.")
    options = parser.parse_args()
    if options.job:
        print(json.dumps(do(options.job)))
        return

    from peers.process import ONE_THREAD, measure  # a job must not find these loaded

    columns = []
    for job in JOBS:
        command = [sys.executable, __file__, "--job", job]
        runs = [measure(command, environment=ONE_THREAD).output for _ in range(options.repeats)]
        columns.append({name: statistics.median(run[name] for run in runs) for name in runs[0]})
    print(f"{'':32}", *(f"{job:>16}" for job in JOBS))
    for name in columns[0]:
        print(
            f"{name:32}", *(f"{each.get(name, 0) / sum(each.values()):16.0%}" for each in columns)
        )
    print(f"{'Seconds':32}", *(f"{sum(each.values()):16.3f}" for each in columns))


if __name__ == "__main__":
    main()
