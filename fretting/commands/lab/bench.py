"""Answers the requests of the lab's page: settings in, and a result to draw out.

The static site runs this file in the browser, so it must not need matplotlib or SciPy.
"""

import base64
import json
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

import fem
from fem.zones.zone import Zone
from fretting.analysis.details import MapGrid, contact_details
from fretting.cases.reading import AnyCase, checked_case
from fretting.cases.variants import Variants
from fretting.cases.writing import case_tables
from fretting.commands.lab.controls import Controls
from fretting.commands.run.command import run
from fretting.commands.run.solved_case import solving
from fretting.errors import InputError
from fretting.report.player import player_data
from fretting.results.findings_text import record_rows
from fretting.results.run.details import Details, steps_round_peak
from fretting.results.run.result import LazyDetails, RunData, details_of, headline_of, workings_of
from fretting.results.run.summary import contact_rows, headline_in_words
from fretting.setups.solved import Solved

ACTIONS = ("solve", "case")

_MAP_GRID = MapGrid(41, 16, precision=0.02)  # so coarse that it takes less time than the solve
_MOST_FRAMES = 130
_MOST_CELLS = 60_000  # more are not drawn
_REACHES_SHOWN = 3.2  # across the picture of the mesh at the contact


class RefusedRequest(InputError):
    """A request that the page's controls could not have made, or a setting beyond their limits."""


class Bench:
    """One case, and the variants of it that the controls allow. It keeps nothing of a request."""

    def __init__(self, case: AnyCase) -> None:
        self.case = case
        self.controls = Controls(case)
        self._variants = Variants(case)

    def reply(self, action: str, request: str | bytes) -> str:
        """Give the JSON text of an answer, or of the message that says why there is none."""
        try:
            return json.dumps(self.answer(action, request), allow_nan=False)
        except RefusedRequest as refusal:
            return json.dumps({"error": str(refusal)})

    def answer(self, action: str, request: str | bytes) -> dict[str, Any]:
        """Carry out one of the `ACTIONS` with the settings in a JSON object.

        A case that cannot be solved is answered with the message that `run` would give.
        """
        changes = self._changes_in(request)
        answer: dict[str, Any] = {}
        try:
            case = self._variants.case(changes)
            if action == "case":
                return {"text": _case_text(case, changes)}
            answer["values"] = self.controls.values(case)
            return answer | _solved(case)
        except (InputError, fem.SolveError) as error:
            return answer | {"error": str(error)}

    def _changes_in(self, request: str | bytes) -> dict[str, Any]:
        try:
            settings = json.loads(request)
        except (ValueError, RecursionError):
            settings = None
        if not isinstance(settings, dict):
            raise RefusedRequest("The request is not a JSON object of keys and their values.")
        try:
            return self.controls.changes(settings)
        except InputError as error:
            raise RefusedRequest(str(error)) from None


def bench_in_browser(text: str) -> Bench:
    """Make the bench of the case.json of a static site."""
    document = json.loads(text)
    return Bench(checked_case(document["tables"], document["origin"], Path()))


def _case_text(case: AnyCase, changes: Mapping[str, Any]) -> str:
    """Write a case file that stands alone. A changed case is no longer the test that it names."""
    tables = case_tables(case)
    if changes and case.title:
        tables["title"] = f"Changed in the lab from: {case.title}"
    return tomli_w.dumps(tables)


def _solved(case: AnyCase) -> dict[str, Any]:
    """Run a case, and give all that the page shows of it."""
    started = time.perf_counter()
    result = run(case.without_uncertainty())
    seconds = time.perf_counter() - started

    headline, site, cycles = headline_in_words(result)
    life = result.life if result.life and result.life.cycles == cycles else None
    facts = contact_rows(result.contact) if result.contacts else []
    answer = {
        "cycles": cycles,
        "seconds": seconds,
        "headline": headline,
        "site": site,
        "facts": [*(record_rows(life.record) if life else []), *facts],
        "warnings": result.warnings,
        "theory": "",
    }
    with solving(case):
        return answer | _pictures(result)


def _pictures(result: RunData) -> dict[str, Any]:
    """Give the data of the charts and of the mesh, if there is a contact to show."""
    workings = workings_of(result)
    if workings.zone is None:
        return {"theory": "The model has no contact to draw."}
    lazy = LazyDetails(partial(_details, result, workings.solved, workings.zone))
    result = replace(result, _details=lazy)
    charts = player_data(result)
    details = details_of(result)
    theory = ""
    if not details.theory_pressure.size:
        theory = f"The theory is left out. {result.theory.note}"
    elif result.theory.pressure_error is None and not details.theory_shear.size:
        charts["captions"]["theory-key"] = "closed form without friction"
        theory = f"The closed form is only a guide here. {result.theory.note}"
    elif not details.theory_shear.size:
        theory = f"Only the pressure has a closed form here. {result.theory.note}"
    return {"charts": charts, "theory": theory, "mesh": _mesh(workings.solved, workings.zone)}


def _details(result: RunData, solved: Solved, zone: Zone) -> Details:
    """Work out the few of a report's arrays that its moving charts need."""
    frames = steps_round_peak(solved.solution, _MOST_FRAMES)
    point = headline_of(result)
    depth = point.depth if point and point.can_crack else 0
    arrays = contact_details(solved, zone, frames, depth, _MAP_GRID)
    return Details(**arrays, **solved.closed_forms(frames, even_if_coupled=True))


def _mesh(solved: Solved, zone: Zone) -> dict[str, Any] | None:
    """Give the corners of the cells, and the centre and size of two windows on them."""
    if solved.case.solver.method != "finite-element":
        return None
    mesh = solved.drawn_mesh(zone.x, zone.x)
    corners = np.vstack([cells[:, :4] for cells in mesh.regions.values()])
    if len(corners) > _MOST_CELLS:
        return None
    centre = zone.placed([0, 0])[0]
    low = mesh.points.min(axis=0)
    high = mesh.points.max(axis=0)
    return {
        "cells": base64.b64encode(mesh.points[corners].astype("<f4").tobytes()).decode(),
        "bodies": [len(cells) for cells in mesh.regions.values()],
        "windows": [
            [*centre, _REACHES_SHOWN * zone.reach, 0],
            [*(low + high) / 2, *1.05 * (high - low)],
        ],
    }
