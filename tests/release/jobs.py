"""Each job calls one function of `fretting`. Its outcome is what a user would see of that."""

import contextlib
import copy
import csv
import inspect
import json
import re
import tempfile
import tomllib
from functools import cache, partial
from pathlib import Path

import numpy as np

import fretting
from tests.release import cases
from tests.release.inputs import write_inputs


def tables_of(source, changes):
    """A case with its changes, as the tables that a user would write in a file."""
    if isinstance(source, str):
        source = tomllib.loads(fretting.example(source))
    tables = {"format": 1} | copy.deepcopy(source)
    for key, value in changes.items():
        *path, last = re.findall(r"\w+", key)
        table = tables
        for part in path:
            table = table[int(part) - 1] if part.isdecimal() else table.setdefault(part, {})
        if value is None:
            del table[last]
        else:
            table[last] = copy.deepcopy(value)
    return tables


# Version 0.1.0 weighted a history by time, and had no option for it.
BY_TIME = {"weighting": "time"}
if "weighting" not in inspect.signature(fretting.assess).parameters:
    BY_TIME = {}


def former_defaults(source, changes=None):
    """A case with the settings that were the defaults of version 0.1.0, and are so no longer."""
    case = fretting.load_case(source, changes)
    former = {}
    if case.fatigue.site is None:
        former["fatigue.site"] = "edges"
    materials = [case.materials[region] for region in case.assessed]
    gave_a_verdict = all(each.fatigue_limit and not each.mwcm for each in materials)
    if gave_a_verdict and not case.fatigue.criterion:
        former["fatigue.criterion"] = "fatigue-limit"
    table = case.load_table
    is_measured = any(hasattr(load, "source") for load in table.loads().values())
    if BY_TIME and (table.spectrum or table.minor_cycles or is_measured):
        former["fatigue.weighting"] = "time"
    is_assessed = any(each.has_fatigue_data for each in materials)
    return fretting.load_case(source, (changes or {}) | former) if is_assessed else case


def run(source, changes=None):
    return fretting.run(former_defaults(source, changes))


def run_as_given(source, changes=None):
    return fretting.run(fretting.load_case(source, changes))


def fit(source, changes, table, **options):
    return fretting.fit(fretting.load_case(source, changes), table, jobs=1, **options)


def converge(source, changes, **options):
    return fretting.converge(former_defaults(source, changes), **options)


def sweep(source, changes, table=None, **options):
    return fretting.sweep(former_defaults(source, changes), table, jobs=1, **options)


def calibrate(table, **options):
    return fretting.calibrate(table, **options)


def assess(file, **options):
    return fretting.assess(file, **BY_TIME, **options)


def validate(suite):
    return fretting.validate(suite, jobs=1)


def saved_files(source, changes):
    """The names of the files that a run saves, with its tables and the arrays of its figures."""
    folder = Path("saved")
    run(source, changes).save(folder)
    files = {path.relative_to(folder).as_posix(): {} for path in sorted(folder.rglob("*.*"))}
    for name in ("tractions.csv", "focus-path.csv"):
        with (folder / name).open(encoding="utf-8-sig", newline="") as file:
            columns = zip(*csv.reader(file), strict=True)
            files[name] = {heading: list(map(_cell, cells)) for heading, *cells in columns}
    with np.load(folder / "figures.npz", allow_pickle=False) as stored:
        arrays = dict(stored)
    del arrays["belongs_to"]  # It is a checksum, which changes with the last digit of a figure.
    # The stress map is stored as two factors, whose signs are arbitrary.
    stress_map = np.tensordot(arrays.pop("map_amounts"), arrays.pop("map_modes"), axes=1)
    arrays["stress_map_MPa"] = stress_map[..., ::8, ::8]
    files["figures.npz"] = {name: array.ravel().tolist() for name, array in arrays.items()}
    return files


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text


def runs(group, table):
    """A job for each case of a table."""
    return {f"{group}/{name}": partial(run, *case) for name, case in table.items()}


EXAMPLES = {f"examples/{name}": partial(run, name) for name in cases.EXAMPLES}
# Version 0.1.0 had this mesh by default, and warned that it was too coarse.
EXAMPLES["examples/szolwinski"] = partial(run, "szolwinski", {"mesh.elements_per_half_width": 48})
SMALL_VARIANTS = runs("small", cases.SMALL_VARIANTS)
STORED = runs("stored", cases.STORED)
ELASTIC_CONSTANTS = {"youngs_modulus": "100 GPa", "poissons_ratio": 0.26}
STUDIES = {
    "studies/converge": partial(converge, *cases.rig(cases.COARSE), finest=16),
    "studies/sweep": partial(sweep, *cases.rig(cases.COARSE), "tests.csv"),
    "studies/calibrate": partial(
        calibrate, "coupons.csv", notch_stress="notch-stress.csv", **ELASTIC_CONSTANTS
    ),
    "studies/assess": partial(
        assess, "path.csv", material="alloy.toml", criterion="mwcm,swt,fatigue-limit"
    ),
}

# The figures of these are stored with version 0.1.0, and the tests compare them.
PINNED = EXAMPLES | SMALL_VARIANTS | STUDIES

# Later releases store the figures of these, which keep the defaults of their day.
LATER = {f"defaults/{name}": partial(run_as_given, name) for name in ("sheffield-ca", "dovetail")}
LATER |= {f"defaults/{name}": partial(run_as_given, name) for name in ("classroom", "lug")}
LATER |= {
    f"defaults/{name}": partial(run_as_given, *case) for name, case in cases.LATER_STORED.items()
}
LATER["studies/fit"] = partial(
    fit, *cases.rig(cases.COARSE, cases.EDGES), "lives.csv", vary={"contact.friction": (0.3, 0.9)}
)


@contextlib.contextmanager
def among_inputs():
    """Work in a new folder that holds the input files, so that messages name no other path."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs(folder)
        yield Path(folder)


@cache
def returned_by(name):
    """What a job returns. It is run once, however many tests ask."""
    with among_inputs():
        return (PINNED | STORED | LATER)[name]()


def outcome_of(returned):
    """The JSON document and the printed summary of anything that a command returns."""
    if isinstance(returned, dict):
        return {"files": returned}
    summary = re.sub(r"(?m)^ *seconds .*$", "seconds", returned.summary())
    return {"document": portable(returned.to_dict()), "summary": summary}


def portable(document):
    """A document as JSON gives it back, with only the name of any mesh file and not its folder."""
    return json.loads(json.dumps(document, allow_nan=False), object_hook=_without_folder)


def _without_folder(table):
    if isinstance(table.get("mesh"), str):
        table["mesh"] = Path(table["mesh"]).name
    return table
