"""Finds the edges that a *SURFACE names."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from meshes.cells import edge_codes
from meshes.mesh import IntArray
from meshes.reading.abaqus_keywords import Line
from meshes.reading.abaqus_tables import Elements

_FACES = {"S1": 0, "S2": 1, "S3": 2, "S4": 3}


class Faces:
    """The faces of all the elements, counted through one block after another.

    Face S1 runs from the first corner to the second, and so on round the element.
    """

    def __init__(self, blocks: Sequence[Elements]) -> None:
        ends, counts = [], []
        for block in blocks:
            corners = 2 if block.dimension == 1 else 3 if block.nodes.shape[1] in (3, 6) else 4
            ends.append(block.nodes[:, np.array([(0, 1), (1, 2), (2, 3), (3, 4)]) % corners])
            counts.append(np.full(len(block.nodes), corners if block.dimension == 2 else 0))
        self._ends, self._counts = np.concatenate(ends), np.concatenate(counts)

    def lines(self, elements: IntArray) -> IntArray:
        """The ends of line elements."""
        return self._ends[elements, 0]

    def edges(self, elements: IntArray, face: str, line: Line) -> IntArray:
        """With no face, those on the outside of the mesh. A line element is its own edge."""
        plane = self._counts[elements] > 0
        lines, cells = self.lines(elements[~plane]), elements[plane]
        if not face:
            return np.vstack([lines, self._ends[cells][self._free[cells]]])
        if (self._counts[cells] <= _FACES.get(face, 4)).any():
            raise line.error(f"an element has no face {face}. Give S1 to S3, or S4 if it has four.")
        return np.vstack([lines, self._ends[cells, _FACES.get(face, 0)]])

    @cached_property
    def _free(self) -> NDArray[np.bool_]:
        free = np.arange(4) < self._counts[:, None]
        codes = edge_codes(np.sort(self._ends[free], axis=1))
        _, which, uses = np.unique(codes, return_inverse=True, return_counts=True)
        free[free.copy()] = uses[which] == 1
        return free
