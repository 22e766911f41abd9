"""The result of a solve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray, Sparse, Steps
from fem.contact.active_set import ContactState
from fem.contact.condensation import Deformation
from fem.contact.history import InterfaceHistory
from fem.errors import ModelError
from fem.fields import BodyFields
from fem.model import Model

_Quantity = Callable[[BodyFields, Sparse, Deformation, Steps], FloatArray]


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The states of a model at each step of a load path. `Solver` makes these.

    Only the contact forces and load factors are stored. Stress and displacement are worked out for
    the places and `steps` asked for, by default at every step. Where two bodies meet, `region`
    says which is meant; by default it is the first in the model's list.

    Attributes:
        loads: The factor of each load at each step.
        interfaces: The history of each of the model's interfaces.
        cycles: How many times the path was followed. This is the last.
        settled: False if repeating stopped while the tractions were still changing.
        drift: The change of the contact forces over the last cycle, relative to their size (L2).
    """

    model: Model
    loads: Mapping[str, FloatArray]
    interfaces: tuple[InterfaceHistory, ...]
    _deformation: Deformation = field(kw_only=True)
    _fields: Mapping[str, BodyFields] = field(kw_only=True)
    _last: ContactState = field(kw_only=True)
    cycles: int = 1
    settled: bool = True
    drift: float = 0.0

    @property
    def steps(self) -> int:
        """The number of states."""
        return len(self._deformation.coordinates)

    def stress(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Stress at points (x, y) in MPa, shape (points, steps, 4): xx, yy, zz, xy."""
        return self._read(BodyFields.stress, 4, _points(points), region, steps)

    def displacement(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Displacement at points (x, y) in mm, shape (points, steps, 2)."""
        return self._read(BodyFields.displacement, 2, _points(points), region, steps)

    def nodal_stress(
        self, nodes: ArrayLike | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Stress at the given nodes, or at all, shape (nodes, steps, 4)."""
        return self._read(BodyFields.stress, 4, self._nodes(nodes), None, steps)

    def nodal_displacement(
        self, nodes: ArrayLike | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Displacement at the given nodes, or at all, shape (nodes, steps, 2)."""
        return self._read(BodyFields.displacement, 2, self._nodes(nodes), None, steps)

    def _nodes(self, nodes: ArrayLike | None) -> np.ndarray:
        every = np.arange(len(self.model.mesh.points))
        return every if nodes is None else every[np.ravel(nodes)]

    def _read(
        self,
        quantity: _Quantity,
        components: int,
        places: np.ndarray,
        region: str | None,
        steps: ArrayLike | None,
    ) -> FloatArray:
        """Read each place, a node number or a row of x and y, from the first body that holds it."""
        chosen: Steps = slice(None) if steps is None else np.ravel(steps)
        find = BodyFields.node_reader if places.ndim == 1 else BodyFields.point_reader
        values = np.empty((len(places), len(np.arange(self.steps)[chosen]), components))
        missing = np.arange(len(places))
        for body in self.model.bodies if region is None else [self.model.body(region)]:
            if len(missing):
                fields = self._fields[body.region]
                inside, reader = find(fields, places[missing])
                if inside.any():
                    values[missing[inside]] = quantity(fields, reader, self._deformation, chosen)
                missing = missing[~inside]
        if len(missing):
            where = "any body" if region is None else repr(region)
            raise ModelError(f"{places[missing[0]].tolist()} is not in {where}.")
        return values


def _points(points: ArrayLike) -> FloatArray:
    array = np.atleast_2d(np.asarray(points, dtype=float))
    if array.ndim != 2 or array.shape[1] != 2:
        raise ModelError(f"Give points as rows of x and y, not with shape {array.shape}.")
    return array
