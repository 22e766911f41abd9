"""Short names for all that a result depends on: the program and the case."""

import hashlib
from functools import cache
from pathlib import Path

import fatigue
import fem
import fretting
import meshes
from fretting.cases.case import Case
from fretting.cases.loads import Measured
from fretting.version import VERSION


@cache
def program_fingerprint() -> str:
    """The version and a checksum of the source, since an edited clone keeps its version."""
    digest = hashlib.sha256()
    for package in (meshes, fem, fatigue, fretting):
        paths = Path(package.__path__[0]).rglob("[a-z_]*.py")
        for path in sorted(paths, key=Path.as_posix):
            if ".ipynb_checkpoints" not in path.parts:
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION}+{digest.hexdigest()[:12]}"


def case_fingerprint(case: Case) -> str:
    """Changes with the program and with any value, those from materials and histories too."""
    loads = case.loading.loads()
    tables = case.model_dump(exclude_unset=True, exclude={"loading": set(loads)})
    digest = hashlib.sha256(ascii((program_fingerprint(), tables, loads)).encode())
    for load in loads.values():
        if isinstance(load, Measured):
            for values in (load.values, load.time):
                digest.update(
                    b"|" + (b"" if values is None else hashlib.sha256(values.tobytes()).digest())
                )
    return digest.hexdigest()
