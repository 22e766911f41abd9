"""Reads a saved result. Nothing in the files is unpickled or run."""

import hashlib
import io
import json
import math
import os
import zipfile
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any, get_args

import numpy as np

from fatigue.fields.indicators import Indicators
from fem.arrays import FloatArray
from fretting.cases.reading import checked_case
from fretting.cases.schema import check_format
from fretting.errors import InputError, shown
from fretting.files.text import read_text
from fretting.results.findings import Endurance, Life, Location
from fretting.results.format import FORMAT
from fretting.results.records import Record
from fretting.results.run.contact import Contact
from fretting.results.run.details import Details
from fretting.results.run.document import (
    CONTACT_KEYS,
    HISTORY_KEYS,
    INDICATOR_KEYS,
    PLANE_KEYS,
    PROBE_KEYS,
    SITE_KEYS,
    STAGE_KEYS,
    STICK_KEYS,
)
from fretting.results.run.later_life import Crack, Wear, from_document
from fretting.results.run.plasticity import read_plasticity
from fretting.results.run.result import History, LazyDetails, ProbeHistory, RunData
from fretting.results.run.uncertainty import read_uncertainty
from fretting.setups.solved import TheoryDistance

RESULT = "result.json"
DETAILS = "figures.npz"
_MEGABYTES = 500


def read_result(path: str | os.PathLike[str]) -> RunData:
    """Read a result from its folder, or from its result.json."""
    file = Path(path) / RESULT if os.path.isdir(path) else Path(path)
    try:
        document = json.loads(read_text(file, _MEGABYTES), parse_constant=_refuse)
        if not isinstance(document, dict):
            raise TypeError("it holds no table of keys")
        check_format(document, str(file))
        return _result(document, file)
    except InputError:
        raise
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        fault = f"the key {error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(
            f"{file}: is not a result as fretting run writes it ({fault}). Run the case again."
        ) from None


def details_file(details: Details, document: dict[str, Any]) -> bytes:
    """The content of figures.npz, marked as belonging to this document."""
    arrays = {field.name: getattr(details, field.name) for field in fields(details)}
    content = io.BytesIO()
    np.savez_compressed(content, format=FORMAT, belongs_to=_fingerprint(document), **arrays)
    return content.getvalue()


def _result(document: dict[str, Any], file: Path) -> RunData:
    plasticity = read_plasticity(state) if (state := document.get("plasticity")) else None
    # A life of null is unbounded, unless there was no elastic run to give one.
    if_null = math.inf if plasticity and plasticity.has_elastic_lives else None
    site = partial(_site, elastic_if_null=if_null)
    lives = tuple(_life(each, if_null) for each in document["lives"])
    limit = None if document["fatigue_limit"] is None else _verdict(document["fatigue_limit"])
    if document["life"] != next(iter(document["lives"]), None):
        _life(document["life"])
        raise ValueError("its life is not the first of its lives")
    theory = {
        key: None if value is None else float(value)
        for key, value in document["theory"].items()
        if key != "note"
    }
    history = {name: _list(document["history"][key]) for key, name in HISTORY_KEYS.items()}
    loads = {str(key): _list(values) for key, values in document["history"]["loads"].items()}
    bulk = None if "model" in document["case"] else _list(document["history"]["bulk_stress_MPa"])
    lists = [*history.values(), *loads.values(), *([] if bulk is None else [bulk])]
    if len({len(values) for values in lists}) != 1:
        raise ValueError("the lists of its history differ in length")

    if len({theory[key] is None for key in theory if key != "shear_error"}) > 1:
        raise ValueError("its distance from theory is incomplete")

    case = checked_case(document["case"], f"{file}: case", file.parent)
    case._origin = str(file)
    return RunData(
        case=case,
        contact=_contact(document["contact"]),
        contacts=tuple(map(_contact, document["contacts"])),
        sites=tuple(map(site, document["sites"])),
        worst_site=site(document["worst_site"]) if document.get("worst_site") else None,
        lives=lives,
        fatigue_limit=limit,
        wear=from_document(Wear, document["wear"]),
        crack=from_document(Crack, document["crack"]),
        uncertainty=read_uncertainty(spread) if (spread := document.get("uncertainty")) else None,
        plasticity=plasticity,
        skipped={str(name): str(reason) for name, reason in document["skipped"].items()},
        indicators=_indicators(document["indicators"]),
        theory=TheoryDistance(str(document["theory"]["note"]), **theory),
        probes=tuple(map(_probe, document["probes"])),
        warnings=tuple(map(str, document["warnings"])),
        assumptions=tuple(map(str, document["assumptions"])),
        history=History(
            **history, bulk_stress=bulk, loads=loads, settled=bool(document["history"]["settled"])
        ),
        version=str(document["version"]),
        _workings=None,
        _details=LazyDetails(
            partial(_read_details, file.with_name(DETAILS), _fingerprint(document))
        ),
    )


def _contact(given: dict[str, Any]) -> Contact:
    figures: dict[str, Any] = {name: float(given[key]) for key, name in CONTACT_KEYS.items()}
    # Version 0.1.0 did not give the stick zone.
    figures |= {
        name: float(given[key]) for key, name in STICK_KEYS.items() if given.get(key) is not None
    }
    if given.get("stick_edges_mm") is not None:
        figures["stick_edges"] = tuple((float(x), float(y)) for x, y in given["stick_edges_mm"])
    return Contact(
        **figures,
        regime=str(given["regime"]),
        regions=tuple(map(str, given["regions"])),
        edges=tuple((float(x), float(y)) for x, y in given["edges_mm"]),
    )


def _site(given: dict[str, Any], elastic_if_null: float | None) -> Life | Endurance:
    return _verdict(given) if "su_index" in given else _life(given, elastic_if_null)


def _verdict(given: dict[str, Any]) -> Endurance:
    elastic = None if given.get("elastic_su_index") is None else float(given["elastic_su_index"])
    return Endurance(float(given["su_index"]), elastic_su_index=elastic, **_point(given))


def _life(given: dict[str, Any], elastic_if_null: float | None = None) -> Life:
    cycles, blocks, at_survival, share = (
        None if given[key] is None else float(given[key])
        for key in ("cycles", "blocks", "cycles_at_survival", "major_damage_share")
    )
    if any(life is not None and life <= 0 for life in (cycles, blocks)):
        raise ValueError("its life is not positive")
    counted = int(given["cycles_per_block"])
    figures = _point(given)
    for key, name in STAGE_KEYS.items():  # an older result has neither these nor a record
        figures[name] = None if given.get(key) is None else float(given[key])
    elastic = given.get("elastic_cycles")
    figures["elastic_cycles"] = elastic_if_null if elastic is None else float(elastic)
    if record := given.get("record"):
        worst = record["worst_ratio"] and float(record["worst_ratio"])
        figures["record"] = Record(int(record["tests"]), int(record["within_2x"]), worst)
    return Life(cycles or math.inf, blocks or math.inf, counted, at_survival, share, **figures)


def _point(given: dict[str, Any]) -> dict[str, Any]:
    figures: dict[str, Any] = {
        key: str(given[key]) for key in ("criterion", "parameter_unit", "region")
    }
    figures["contact"] = int(given["contact"])
    figures["location"] = given.get("location")  # an older result does not say
    if figures["location"] not in (None, *get_args(Location)):
        raise ValueError("a site has an unknown location")
    figures["estimated"] = tuple(map(str, given["estimated"]))
    keys = SITE_KEYS
    if given["plane_normal"] is not None:
        keys = SITE_KEYS | PLANE_KEYS
        figures["normal"] = tuple(map(float, given["plane_normal"]))
    return figures | {name: float(given[key]) for key, name in keys.items()}


def _indicators(given: dict[str, Any]) -> Indicators:
    optional = ("houghton_3", "d_fret")
    arrays = {
        name: np.array([float(value) for value in given[key]])
        for key, name in INDICATOR_KEYS.items()
        if given[key] is not None or name not in optional
    }
    if len({len(values) for values in arrays.values()}) != 1:
        raise ValueError("the lists of its indicators differ in length")
    cycles = given["d_fret_cycles"]
    return Indicators(**arrays, d_fret_cycles=None if cycles is None else float(cycles))


def _probe(given: dict[str, Any]) -> ProbeHistory:
    columns = np.column_stack([_list(given[key]) for key in PROBE_KEYS if given[key] is not None])
    place = float(given["x_mm"]), float(given["y_mm"]), str(given["region"])
    return ProbeHistory(
        *place, columns[:, [0, 1, 2, 3]], columns[:, 4:] if columns.shape[1] > 4 else None
    )


def _list(values: Any) -> FloatArray:
    array = np.array([float(value) for value in values])
    if not len(array):
        raise ValueError("one of its lists is empty")
    return array


def _read_details(file: Path, fingerprint: str) -> Details:
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MEGABYTES * 10**6:
                raise ValueError(f"it is larger than the limit of {_MEGABYTES} MB")
        with np.load(file, allow_pickle=False) as arrays:
            if arrays["format"] != FORMAT or str(arrays["belongs_to"]) != fingerprint:
                raise ValueError(f"it does not belong to the {RESULT} beside it")
            later = "body_", "stage_"  # version 0.1.0 had no maps of bodies, and no total life
            names = [field.name for field in fields(Details)]
            saved = [name for name in names if name in arrays or not name.startswith(later)]
            return Details(**{name: arrays[name] for name in saved})
    except Exception as error:  # a damaged archive fails in many ways, and the mend is the same
        reason = error.strerror if isinstance(error, OSError) else str(error)[:200]
        raise InputError(
            f"{file}: the figures need this file, which cannot be used ({reason}). Keep the files "
            "of a result together, or run the case again."
        ) from None


def _fingerprint(document: dict[str, Any]) -> str:
    """Of the case and its figures. A new title, or saving the file again, does not change it."""
    parts = [document[key] for key in ("contact", "lives", "fatigue_limit", "history")]
    parts.append({**document["case"], "title": ""})
    same_numbers = json.loads(json.dumps(parts), parse_int=float)
    return hashlib.sha256(json.dumps(same_numbers, sort_keys=True).encode()).hexdigest()


def _refuse(constant: str) -> None:
    raise ValueError(f"it holds {shown(constant)}")
