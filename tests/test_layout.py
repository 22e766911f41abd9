"""The import directions of docs/architecture.md."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = {"meshes", "fem", "fatigue", "fretting"}
FOR_APPLICATIONS = {"click", "pydantic", "matplotlib", "tomllib"}


def imported_by(package):
    names = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.add(node.module.split(".")[0])
    return names


@pytest.mark.parametrize(
    ("package", "allowed"), [("meshes", set()), ("fem", {"meshes"}), ("fatigue", set())]
)
def test_libraries_import_only_what_lies_below_them(package, allowed):
    names = imported_by(package)
    assert names & PACKAGES == allowed | {package}
    assert not names & FOR_APPLICATIONS
