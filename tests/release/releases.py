"""Finds the pins of each release, and runs this folder's code with the packages of a release."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
PINS = HERE / "pins"
FIRST = "0.1.0"


def pinned_releases():
    """The folder of each release that has been pinned."""
    return sorted(folder for folder in PINS.iterdir() if folder.is_dir())


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_json(path, document, levels):
    """Write a document with a line for each key of its first few levels, to keep it small."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_json_text(document, levels, "") + "\n", encoding="utf-8", newline="\n")


def _json_text(value, levels, margin):
    if not (levels and value and isinstance(value, dict)):
        return json.dumps(value, separators=(",", ":"))
    lines = [
        f"{margin} {json.dumps(key)}: {_json_text(entry, levels - 1, margin + ' ')}"
        for key, entry in value.items()
    ]
    return "{\n" + ",\n".join(lines) + f"\n{margin}}}"


@contextlib.contextmanager
def python_of(release):
    """Give a function that runs one of this folder's modules with the packages of a release.

    The release is its source tree, or the Python that it is installed in. The modules run from a
    copy in an empty folder, where the packages of this working tree cannot be found by mistake.
    """
    release = Path(release).absolute()
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONPATH", None)
    if (release / "fretting" / "__init__.py").is_file():
        python = sys.executable
        environment["PYTHONPATH"] = str(release)
    elif release.is_file():
        python = str(release)
    else:
        raise SystemExit(f"{release} is neither a source tree of fretting nor a Python.")

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "tests" / "release"
        shutil.copytree(HERE, copy, ignore=shutil.ignore_patterns("pins", "__pycache__"))
        (copy.parent / "__init__.py").touch()

        def run_module(module, *arguments):
            command = [python, "-m", f"tests.release.{module}", *map(str, arguments)]
            return subprocess.run(command, cwd=folder, env=environment, check=False).returncode

        yield run_module
