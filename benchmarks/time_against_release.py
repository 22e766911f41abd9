"""The time and memory of runs, as ratios to those of a release.

    python benchmarks/time_against_release.py RELEASE_PYTHON [--pairs N] [JOB ...]

Run it with a Python in which this version is installed, and name that of the release. The two take
turns, so that they share any disturbance, and the median ratio of the pairs is printed. Each job is
a whole process, but for a further load case, which is the median of 100 within one. All the jobs
take about ten minutes.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from peers.process import ONE_THREAD, Measurement, measure_text
from peers.reference import CASE
from scaling import history_files, mesh_files

FURTHER_CASES = f"""
import statistics, time, fretting
seconds = []
for amplitude in range(3000, 7000, 40):
    start = time.perf_counter()
    case = fretting.load_case({CASE!r}, {{"loading.axial_force.amplitude": amplitude}})
    fretting.run(case).to_dict()
    seconds.append(time.perf_counter() - start)
print(statistics.median(seconds))
"""


class Job(NamedTuple):
    """The arguments of a Python, the share of the pairs that it gets, and the files it reads."""

    arguments: list[str]
    share: float
    files: dict[str, str] | None = None
    prints_its_time: bool = False


def command(*arguments: str) -> list[str]:
    return ["-m", "fretting", *arguments, "--json"]


JOBS = {
    "plain": Job(command("run", CASE), 1),
    "further-case": Job(["-c", FURTHER_CASES], 0.1, prints_its_time=True),
    "sheffield": Job(command("validate", "sheffield"), 0.05),
    "dovetail": Job(command("run", "dovetail"), 0.1),
    "wear": Job(command("run", "wear"), 0.1),
    "128-elements": Job(command("run", "case.toml"), 0.05, mesh_files(128)),
    "256-elements": Job(command("run", "case.toml"), 0.02, mesh_files(256)),
    "100000-reversals": Job(command("run", "case.toml"), 0.02, history_files(100_000)),
}


def measured(python: str, job: Job) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:  # where no checkout can be imported by mistake
        for name, text in (job.files or {}).items():
            Path(folder, name).write_text(text)
        environment = ONE_THREAD | {"PYTHONPATH": ""}
        run = measure_text([python, *job.arguments], environment=environment, folder=Path(folder))
    return run._replace(seconds=float(run.output)) if job.prints_its_time else run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="The Python that the release is installed in.")
    parser.add_argument("jobs", nargs="*", help=f"By default, all of: {', '.join(JOBS)}.")
    parser.add_argument("--pairs", type=int, default=60, help="Of plain runs.")
    options = parser.parse_intermixed_args()
    if unknown := set(options.jobs) - JOBS.keys():
        parser.error(f"There is no job called {unknown.pop()}.")
    release = str(Path(options.release).absolute())

    print(f"{'':18}{'pairs':>6}{'seconds':>9}{'MB':>7}{'time ratio':>12}{'memory ratio':>14}")
    for name in options.jobs or JOBS:
        pairs = []
        for number in range(max(1, round(JOBS[name].share * options.pairs))):
            turn = -1 if number % 2 else 1  # each goes first in half of the pairs
            pythons = [sys.executable, release][::turn]
            pairs.append([measured(python, JOBS[name]) for python in pythons][::turn])
        seconds = statistics.median(ours.seconds for ours, _ in pairs)
        megabytes = statistics.median(ours.megabytes for ours, _ in pairs)
        time = statistics.median(ours.seconds / theirs.seconds for ours, theirs in pairs)
        memory = statistics.median(ours.megabytes / theirs.megabytes for ours, theirs in pairs)
        figures = f"{seconds:9.3f}{megabytes:7.0f}{time:12.2f}{memory:14.2f}"
        print(f"{name:18}{len(pairs):6}{figures}", flush=True)


if __name__ == "__main__":
    main()
