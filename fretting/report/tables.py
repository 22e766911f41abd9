"""The CSV tables of a run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fretting.results.details import focus_depths
from fretting.results.document import single_figures
from fretting.results.result import Result

_MOST_PATH_ROWS = 1_000_000


def summary_table(document: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Every single figure of the JSON document, by its dotted key."""
    yield {"key": "title", "value": document["title"]}
    for key, value in single_figures(
        document, ("life", "fatigue_limit", "contact", "theory")
    ).items():
        yield {"key": key, "value": value}
    for warning in document["warnings"]:
        yield {"key": "warning", "value": warning}


def traction_table(result: Result) -> Iterator[dict[str, Any]]:
    """A row for each node of the interface at each step."""
    details = result._details()
    states = np.where(details.stuck, "stick", np.where(details.closed, "slip", "open"))
    for frame, step in enumerate(details.frames.tolist()):
        for node, x in enumerate(details.x):
            yield {
                "step": step,
                "time": result.history.time[step],
                "x_mm": x,
                "pressure_MPa": details.pressure[frame, node],
                "shear_MPa": details.shear[frame, node],
                "slip_mm": details.slip[frame, node],
                "state": str(states[frame, node]),
            }


def focus_path_table(result: Result) -> Iterator[dict[str, Any]]:
    """The stress history at depths under the worse contact edge, or without one, the edge at +x."""
    time, point = result.history.time, result.life or result.fatigue_limit
    x = point.site_x if point else result._details().edges[1]
    middle = (
        point.depth
        if point and point.depth
        else min(result.contact.half_width, result.case.specimen.thickness / 2) / 2
    )
    count = int(np.clip(_MOST_PATH_ROWS // (2 * len(time)), 2, 20))
    for depth in focus_depths(result.case, middle, count):
        history = result.solution.stress([x, -depth], "specimen")[0]
        for instant, stress in zip(time.tolist(), history.tolist(), strict=True):
            yield {"depth": depth, "time": instant} | dict(
                zip(("sxx", "syy", "szz", "sxy"), stress, strict=True)
            )
