"""What a drawing of a model needs, in few enough numbers to be saved."""

from typing import Any

import numpy as np

import fem
from meshes.cells import outline_of

_MOST_CELLS, _MOST_MARKS = 60_000, 400


def sketch_of(model: fem.Model) -> dict[str, Any]:
    """The arrays of `Details` that begin with `sketch`."""
    points, regions = model.mesh.points, list(model.mesh.regions.values())
    corners = np.vstack([cells[:, :4] for cells in regions])
    outlines = [outline_of(cells)[:, :2] for cells in regions]
    acted_on = [each.boundary for each in (*model.supports, *model.loads.values())]
    marks = {name: points[model.nodes(name)] for name in acted_on}
    marks = {name: each[:: len(each) // _MOST_MARKS + 1] for name, each in marks.items()}
    return {
        "sketch_cells": points[corners[: len(corners) * (len(corners) <= _MOST_CELLS)]].astype(
            "f4"
        ),
        "sketch_outline": points[np.vstack(outlines)],
        "sketch_bodies": np.repeat(np.arange(len(regions)), [len(each) for each in outlines]),
        "sketch_marks": np.vstack([np.zeros((0, 2)), *marks.values()]),
        "sketch_names": np.repeat(
            np.array(list(marks), str), [len(each) for each in marks.values()]
        ),
    }
