"""The import order of docs/architecture.md. An import within a function counts like any other."""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOR_APPLICATIONS = {"click", "pydantic", "matplotlib", "tomllib"}

# Each file or folder of a package may import only from those before it.
ORDER = {
    "meshes": "mesh cells lines grading gmsh_loading grid building notches refining rig reading "
    "writing remeshing __init__",
    "fem": "arrays errors materials hardening model elasticity contact closed_form fields "
    "yielding inelastic solution wear zones finishing solver fracture richardson hysteresis "
    "__init__",
    "fatigue": "history assessment spans swells counting damage timed_cycles critical_distance "
    "planes mwcm fatigue_limit criteria cracks fields calibration spread __init__",
    "fretting": "version errors progress files bundled cases setups results analysis plots report "
    "commands __init__ terminal command_line __main__",
}


def file_of(name):
    """Give the parts of the file that a dotted name is, or None if it is no module of ours."""
    parts = tuple(name.split("."))
    return next((file for file in (parts, (*parts, "__init__")) if file in NAMES), None)


def names_imported_by(path):
    """Yield each dotted name that a file imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which this test cannot follow."
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


NAMES = {
    path.relative_to(ROOT).with_suffix("").parts: set(names_imported_by(path))
    for package in ORDER
    for path in (ROOT / package).rglob("*.py")
}
# Each import of one of our files by another. A name that is no module comes from its parent.
IMPORTS = [
    (importer, imported)
    for importer, names in NAMES.items()
    for name in names
    if (imported := file_of(name) or file_of(name.rpartition(".")[0])) and imported != importer
]


def circle_among(imports):
    """Find a circle among the entries of any one folder, where a subfolder counts as one entry."""
    graph = defaultdict(set)
    for importer, imported in imports:
        pairs = enumerate(zip(importer, imported, strict=False), start=1)
        depth = next(number for number, (ours, theirs) in pairs if ours != theirs)
        graph[importer[:depth]].add(imported[:depth])
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return ["/".join(entry) for entry in error.args[1]]
    return None


@pytest.mark.parametrize(
    ("package", "allowed"), [("meshes", set()), ("fem", {"meshes"}), ("fatigue", set())]
)
def test_libraries_import_only_what_lies_below_them(package, allowed):
    own = [names for file, names in NAMES.items() if file[0] == package]
    imported = {name.split(".")[0] for names in own for name in names}
    assert imported & ORDER.keys() == allowed | {package}
    assert not imported & FOR_APPLICATIONS


@pytest.mark.parametrize("package", ORDER)
def test_each_package_keeps_its_order(package):
    order = ORDER[package].split()
    assert {file[1] for file in NAMES if file[0] == package} == set(order)
    backward = [
        ("/".join(importer), "/".join(imported))
        for importer, imported in IMPORTS
        if importer[0] == imported[0] == package
        and order.index(imported[1]) > order.index(importer[1])
    ]
    assert not backward


def test_no_files_or_folders_import_each_other_in_a_circle():
    assert circle_among(IMPORTS) is None


@pytest.mark.parametrize(
    ("importer", "imported"),
    [
        ("fem.contact.equations", "fem.contact.events"),  # a circle of files
        ("fretting.results.text", "fretting.results.sweep.scoring"),  # of a file and a folder
        ("fretting.commands.run.result", "fretting.commands.sweep.grid"),  # of folders alone
    ],
)
def test_a_circle_would_be_seen(importer, imported):
    assert circle_among([*IMPORTS, (file_of(importer), file_of(imported))])


def test_only_the_set_ups_know_which_kind_a_case_is():
    """The drawing of the rig is the one figure that belongs to a single kind."""
    of_one_kind = re.compile(r"fretting\.(cases\.(case|model_case)|setups\.(rig|own_model))\.")
    knowing = {
        "/".join(file)
        for file, names in NAMES.items()
        if file[1] not in ("cases", "setups", "__init__") and any(map(of_one_kind.match, names))
    }
    assert knowing == {"fretting/plots/drawing"}


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"\]\(\.\./([^)]+)\)|`((?:meshes|fem|fatigue|fretting|tests)/[^`]+)`", page)
    assert len(paths) > 12
    assert not [link or name for link, name in paths if not (ROOT / (link or name)).exists()]


def test_the_architecture_page_names_functions_that_are_in_their_files():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    steps = re.findall(r"^\| \d+ \| \[.+?\]\(\.\./(.+?)\), `(.+?)`", page, re.MULTILINE)
    assert len(steps) > 10
    for file, name in steps:
        source = (ROOT / file).read_text(encoding="utf-8")
        for part in name.split("."):
            assert re.search(rf"(def|class) {part}\b", source), f"{file} has no {name}."
