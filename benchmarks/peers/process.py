"""The time and memory of a whole process. Needs Linux."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_AS_INSTALLED = {"PYTHONDONTWRITEBYTECODE": ""}  # or a checkout would be compiled at every run

# A child's peak memory starts from its parent's, so a small process starts it and takes the time.
_STOPWATCH = """
import os, sys, time
record, *command = sys.argv[1:]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
seconds = time.perf_counter() - start
with open(record, "w") as file:
    print(seconds, usage.ru_maxrss * 1024 / 1e6, file=file)
sys.exit(status != 0)
"""


class ProcessError(RuntimeError):
    """A program did not start, or did not finish its job."""


class Measurement(NamedTuple):
    """Wall time, the peak memory of the largest single process, and what came out."""

    seconds: float
    megabytes: float
    output: Any


def measure(
    command: Sequence[str], given: str = "", environment: Mapping[str, str] | None = None
) -> Measurement:
    """The seconds, peak megabytes and JSON output of a process that reads `given` on stdin."""
    seconds, megabytes, text = measure_text(command, given, environment)
    return Measurement(seconds, megabytes, json.loads(text))


def measure_text(
    command: Sequence[str],
    given: str = "",
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
) -> Measurement:
    """The same for a process that prints any text. `environment` adds to that of this process."""
    with tempfile.NamedTemporaryFile("r") as record:
        child = subprocess.run(
            [sys.executable, "-I", "-S", "-c", _STOPWATCH, record.name, *command],
            input=given,
            capture_output=True,
            text=True,
            cwd=folder,
            env={**os.environ, **_AS_INSTALLED, **(environment or {})},
        )
        if child.returncode:
            said = child.stdout[-1000:] + child.stderr[-2000:]
            raise ProcessError(f"{' '.join(command)} failed:\n{said}")
        seconds, megabytes = map(float, record.read().split())
    return Measurement(seconds, megabytes, child.stdout)
