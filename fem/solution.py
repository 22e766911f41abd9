"""The result of a solve, from which stress and displacement can be read anywhere."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import BoolArray, FloatArray, IntArray, Steps, distinct_and_rows
from fem.contact.equations import ContactState
from fem.contact.history import InterfaceHistory
from fem.contact.records import stretches
from fem.elasticity.locating import OUTSIDE
from fem.elasticity.shapes import shape_of
from fem.errors import ModelError
from fem.fields import BodyTools, Fields
from fem.materials import deviator
from fem.model import Model
from fem.yielding import Yielding

if TYPE_CHECKING:
    from fem.inelastic.zone import Zones

# Places that are read together share their nodes, so a short history is read in larger batches.
_STATES_AT_ONCE = 50_000  # places times steps
_FEWEST_AT_ONCE = 100
_MOST_AT_ONCE = 600

_Quantity = Literal["stress", "strain", "plastic strain", "displacement"]
_Places = IntArray | FloatArray  # node numbers, or rows of x and y


class Term(NamedTuple):
    """Some fields, and their amounts at each step, with shape (steps, fields)."""

    fields: Fields
    amounts: FloatArray


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The states of a model at each step of a load path. `Solver` makes these.

    Only the interfaces and load factors are stored. Stress and displacement are worked out for
    the places and `steps` asked for, by default at every step. Between nodes they are interpolated
    by the cell's shape functions. Where two bodies meet, `region` says which is meant; by default
    it is the first in the model's list.

    A solution can be pickled if the model's `gap` functions can. The pickle leaves out the
    factorisation, so the first stress or displacement that is read afterwards factorises again.

    Attributes:
        loads: The factor of each load, with shape (steps,).
        interfaces: The history of each of the model's interfaces.
        cycles: How many times the path was followed. This is the last.
        settled: False if repeating stopped while the tractions were still changing.
        drift: The change of the contact forces over the last cycle, relative to their size (L2).
            In bodies that yield, it is that of the stress over the yield stress if that is larger.
        yielding: What the plastic strain did. It is None if no body has `plasticity`.

    A bar under tension has the stress zz = v xx of plane strain:

    >>> import fem, meshes
    >>> model = fem.Model(
    ...     meshes.grid("bar", [0, 2, 4], [0, 1]),
    ...     [fem.Body("bar", fem.Elastic(200000, 0.3))],
    ...     [fem.Support("bar_left", "x"), fem.Support("bar_bottom", "y")],
    ...     {"pull": fem.Traction("bar_right", x=1)},
    ... )
    >>> solution = fem.Solver(model).follow({"pull": [50, 100]})
    >>> solution.stress([(1.5, 0.5)]).round() + 0
    array([[[ 50.,   0.,  15.,   0.],
            [100.,   0.,  30.,   0.]]])
    """

    model: Model
    loads: Mapping[str, FloatArray]
    interfaces: tuple[InterfaceHistory, ...]
    _elastic: Term = field(kw_only=True)
    _inelastic: Term | None = field(kw_only=True)
    _bodies: Mapping[str, BodyTools] = field(kw_only=True)
    _last: ContactState = field(kw_only=True)
    _last_zones: "Zones" = field(kw_only=True)
    cycles: int = 1
    settled: bool = True
    drift: float = 0.0
    yielding: Yielding | None = field(default=None, kw_only=True)

    @property
    def steps(self) -> int:
        """The solution holds this many states."""
        return len(self._elastic.amounts)

    def stress(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the stress at points (x, y) in MPa, shape (points, steps, 4): xx, yy, zz, xy."""
        return self._read("stress", _points(points), region, steps)

    def strain(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the elastic and plastic strain together, likewise. Its xy is the tensor's."""
        return self._read("strain", _points(points), region, steps)

    def plastic_strain(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the plastic strain alone, likewise."""
        return self._read("plastic strain", _points(points), region, steps)

    def displacement(
        self, points: ArrayLike, region: str | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the displacement at points (x, y) in mm, with shape (points, steps, 2)."""
        return self._read("displacement", _points(points), region, steps)

    def nodal_stress(
        self, nodes: ArrayLike | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the stress at the given nodes, or at all, with shape (nodes, steps, 4)."""
        return self._read("stress", self._nodes(nodes), None, steps)

    def nodal_plastic_strain(
        self, nodes: ArrayLike | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the plastic strain at the given nodes, or at all, with shape (nodes, steps, 4)."""
        return self._read("plastic strain", self._nodes(nodes), None, steps)

    def nodal_displacement(
        self, nodes: ArrayLike | None = None, *, steps: ArrayLike | None = None
    ) -> FloatArray:
        """Give the displacement at the given nodes, or at all, with shape (nodes, steps, 2)."""
        return self._read("displacement", self._nodes(nodes), None, steps)

    def contains(self, points: ArrayLike, region: str) -> BoolArray:
        """Say whether each point (x, y) lies in a region or on its surface."""
        body = self.model.body(region)
        cell, _ = self._bodies[body.region].locator.locate(_points(points))
        return cell != OUTSIDE

    def _nodes(self, nodes: ArrayLike | None) -> IntArray:
        every = np.arange(len(self.model.mesh.points))
        return every if nodes is None else every[np.ravel(nodes)]

    def _read(
        self, quantity: _Quantity, places: _Places, region: str | None, steps: ArrayLike | None
    ) -> FloatArray:
        """Read each place from the first body that holds it: (places, steps, components)."""
        chosen: Steps = slice(None) if steps is None else np.ravel(steps)
        terms = [
            Term(each.fields, each.amounts[chosen])
            for each in (self._elastic, self._inelastic)
            if each
        ]
        bodies = self.model.bodies if region is None else [self.model.body(region)]
        components = 2 if quantity == "displacement" else 4
        count = len(terms[0].amounts)
        values = np.empty((len(places), count, components))
        at_once = min(max(_STATES_AT_ONCE // (count or 1), _FEWEST_AT_ONCE), _MOST_AT_ONCE)
        missing = np.arange(len(places))
        for body in bodies:
            if not len(missing):
                break
            tools = self._bodies[body.region]
            inside, nodes, weights = _find(tools, places[missing])
            rows = missing[inside]
            missing = missing[~inside]
            for start in range(0, len(rows), at_once):
                batch = slice(start, start + at_once)
                blend = _Blend(nodes[batch], None if weights is None else weights[batch])
                values[rows[batch]] = _quantity_at(blend, quantity, tools, terms)
        if len(missing):
            where = "any body" if region is None else repr(region)
            raise ModelError(f"{places[missing[0]].tolist()} is not in {where}.")
        return values


def end_of(solution: Solution) -> ContactState:
    """Give the state of the interfaces after the last step, from which a solver can go on."""
    return solution._last


def zones_at_end(solution: Solution) -> "Zones":
    """Give the state of the plastic zones there."""
    return solution._last_zones


def initial_stress_in(solution: Solution, region: str, places: FloatArray) -> FloatArray:
    """Give the part of a body's residual stress that makes no strain, with shape (places, 4)."""
    added = solution._inelastic.fields.inelastic if solution._inelastic else None
    if added is None or region not in added.initial_stress:
        return np.zeros((len(places), 4))
    return added.initial_stress[region](places)


class _Blend(NamedTuple):
    """Some places, each as the nodes of its cell and their weights, or else as one node."""

    nodes: IntArray
    weights: FloatArray | None

    def of(self, at_nodes: Callable[[IntArray], FloatArray]) -> FloatArray:
        """Give the values at the places, from a function that gives them at nodes."""
        if self.weights is None:
            return at_nodes(self.nodes)
        used, rows = distinct_and_rows(self.nodes)  # nearby points share most nodes
        values = at_nodes(used)
        at_own_nodes = values.reshape(len(used), -1).take(rows, axis=0)
        return (self.weights[:, None] @ at_own_nodes).reshape(len(self.nodes), *values.shape[1:])

    def at_steps(
        self, per_field: Callable[[IntArray], FloatArray], amounts: FloatArray
    ) -> FloatArray:
        """Give values (places, components, steps), from a function that gives each field's.

        Blending and superposing can come in either order, so the fewer columns are blended.
        """
        steps, fields = amounts.shape
        if steps < fields:
            return self.of(lambda nodes: _superposed(per_field(nodes), amounts))
        return _superposed(self.of(per_field), amounts)


def _quantity_at(
    blend: _Blend, quantity: _Quantity, body: BodyTools, terms: list[Term]
) -> FloatArray:
    """Add up the terms at some places of a body, with shape (places, steps, components)."""
    if quantity == "displacement":
        parts = [blend.at_steps(fields.displacement, amounts) for fields, amounts in terms]
        return sum(parts[1:], start=parts[0]).mT

    in_plane, *others = (
        blend.at_steps(partial(fields.stress, body), amounts) for fields, amounts in terms
    )
    inelastic = np.zeros((1, 1, 4))
    for each in others:
        in_plane += each[:, :3]
        if each.shape[1] > 3:
            inelastic = each[:, 3:].mT
    if quantity == "plastic strain":
        return deviator(inelastic)

    xx, yy, xy = in_plane.swapaxes(0, 1)
    zz = body.material.out_of_plane_stress(xx, yy, inelastic[..., 2])
    stress = np.array([xx, yy, zz, xy]).transpose(1, 2, 0)
    added = terms[-1].fields.inelastic
    if added and body.region in added.initial_stress:
        places = blend.of(lambda nodes: body.points[nodes])
        stress += added.initial_stress[body.region](places)[:, None]
    return stress if quantity == "stress" else body.material.strain(stress) + inelastic


def _superposed(per_field: FloatArray, amounts: FloatArray) -> FloatArray:
    """Add up values (places, components, fields) in the amounts (steps, fields) of each step."""
    places, components, fields = per_field.shape
    per_field = per_field.reshape(places * components, fields)
    per_step = np.empty((places * components, len(amounts)))
    for steps in stretches(amounts):
        np.matmul(per_field, amounts[steps].T, out=per_step[:, steps])
    return per_step.reshape(places, components, len(amounts))


def _find(body: BodyTools, places: _Places) -> tuple[BoolArray, IntArray, FloatArray | None]:
    """Say which places lie in a body, and give the nodes and weights of a `_Blend` of those."""
    if places.ndim == 1:
        numbers = np.asarray(places, dtype=np.intp)
        inside = body.holds[numbers]
        return inside, numbers[inside], None

    cell, reference = body.locator.locate(np.asarray(places, dtype=float))
    inside = cell != OUTSIDE
    weights = shape_of(body.cells).values(reference[inside])
    return inside, body.cells[cell[inside]], weights


def _points(points: ArrayLike) -> FloatArray:
    array = np.atleast_2d(np.asarray(points, dtype=float))
    if array.ndim != 2 or array.shape[1] != 2:
        raise ModelError(f"Give points as rows of x and y, not with shape {array.shape}.")
    return array
