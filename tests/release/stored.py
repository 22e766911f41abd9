"""Has a release write the files that later versions must open, and says what is seen of them."""

import contextlib
import re
import shutil
import tempfile
import tomllib
from pathlib import Path

import numpy as np
import tomli_w

import fretting
from tests.release import cases, jobs
from tests.release.inputs import input_files
from tests.release.releases import write_json

# A stress map is most of a saved result's size. This result keeps its own, so that its files are
# exactly as they were written. The others keep one row and one column in every eight.
UNTOUCHED = "rig"
MAP_STRIDE = 8

NOT_OF_A_RUN = {"convergence", "mesh_tractions", "validation", "sn_curves", "notch_stress"}
NOT_OF_A_RUN |= {"strain_life", "growth_rates", "stress_history", "damage_on_mesh"}
NOT_OF_A_RUN |= {"fitted_loop", "fitted_tests", "friction_over_test"}
NOT_OF_A_RUN |= {"fretting_map", "estimated_against_measured", "against_key", "life_against_slip"}


def store_files(folder):
    shutil.rmtree(folder, ignore_errors=True)
    for name, case in (cases.STORED | cases.LATER_STORED).items():
        _store_result(folder / "results" / name, jobs.tables_of(*case), thin=name != UNTOUCHED)
    _store_inputs(folder / "inputs")


def _write_case(folder, name, tables):
    """Write a case file, and the input files that it names."""
    folder.mkdir(parents=True, exist_ok=True)
    text = tomli_w.dumps(tables)
    files = {file: content for file, content in input_files().items() if f'"{file}"' in text}
    for file, content in (files | {name: text}).items():
        (folder / file).write_text(content, encoding="utf-8", newline="\n")


def _store_result(folder, tables, thin):
    _write_case(folder, "case.toml", tables)
    with contextlib.chdir(folder), tempfile.TemporaryDirectory() as scratch:
        case = fretting.load_case("case.toml")
        if "model" in tables:  # A result would otherwise hold this machine's path to the mesh.
            model = case.model.model_copy(update={"mesh": tables["model"]["mesh"]})
            case = case.model_copy(update={"model": model})
        fretting.run(case, out=scratch)
        for name in ("result.json", "figures.npz"):
            shutil.copy(Path(scratch) / name, name)
        if thin:
            _thin_stress_map("figures.npz")

        result = fretting.load_result(".")
        expected = {
            "summary": result.summary(),
            "saved": sorted(path.name for path in Path(scratch).glob("[!.]*.*")),
            "figures": {name: curve_ranges(result, name) for name in _possible_figures(result)},
        }
    write_json(folder / "expected.json", expected, levels=2)


def _thin_stress_map(file):
    with np.load(file, allow_pickle=False) as stored:
        arrays = dict(stored)
    arrays["map_x"] = arrays["map_x"][::MAP_STRIDE]
    arrays["map_y"] = arrays["map_y"][::MAP_STRIDE]
    arrays["map_modes"] = arrays["map_modes"][..., ::MAP_STRIDE, ::MAP_STRIDE]
    np.savez_compressed(file, **arrays)


def _possible_figures(result):
    names = []
    for name in sorted(set(fretting.plots.__all__) - NOT_OF_A_RUN):
        with contextlib.suppress(fretting.InputError):  # The result lacks what this one shows.
            getattr(fretting.plots, name)(result)
            names.append(name)
    return names


def curve_ranges(result, name):
    """Draw one figure, and give the least and the greatest value of each of its curves."""
    figure = getattr(fretting.plots, name)(result)
    ranges = []
    for axes in figure.axes:
        for line in axes.lines:
            values = np.asarray(line.get_ydata(orig=False), dtype=float)
            values = values[np.isfinite(values)]
            # Guide lines and markers have fewer points, and a level curve may be all round-off.
            if len(values) > 2 and np.ptp(values) > 1e-6:
                ranges.append([float(values.min()), float(values.max())])
    return ranges


def figures_in(summary):
    """The numbers in a summary. Its words may change."""
    return set(re.findall(r"\d+(?:[.,]\d+)*", summary))


def _store_inputs(folder):
    """Store the examples as they are saved, a calibrated material, and cases with other keys."""
    folder.mkdir(parents=True)
    with jobs.among_inputs():
        for name in cases.EXAMPLES + cases.LATER_EXAMPLES:
            fretting.example(name, out=".")
            shutil.copy(f"{name}.toml", folder)  # A mesh is not read until its case is run.
        jobs.calibrate(
            "coupons.csv", notch_stress="notch-stress.csv", out="fit", **jobs.ELASTIC_CONSTANTS
        )
        shutil.copy("fit/material.toml", folder)
    for name, case in cases.ONLY_READ.items():
        _write_case(folder, f"{name}.toml", jobs.tables_of(*case))
    expected = {path.name: loaded_tables(path) for path in sorted(folder.glob("*.toml"))}
    write_json(folder / "expected.json", expected, levels=2)


def loaded_tables(path):
    """All that is read from a case or a material file, with the defaults."""
    is_material = "youngs_modulus" in tomllib.loads(path.read_text(encoding="utf-8"))
    loaded = fretting.load_material(path) if is_material else fretting.load_case(path)
    return jobs.portable(loaded.model_dump(mode="json"))
