"""Stress and displacement at the nodes, as sums of a few fields.

The bodies are linear in the coordinates of a state (see `contact/bodies.py`). So, by superposition,

    value at a step = sum over the fields of (the field's amount at that step) * (its value)

There is either one field for a unit of each coordinate, which serves every history on the model,
or one field for each step of a short history. Plastic strain and residual stress add fields of
their own: one for each state that the plastic strain passes through.
"""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray, distinct
from fem.contact.bodies import LinearBodies
from fem.contact.surface_stress import surface_stress, tractions_at
from fem.elasticity.locating import Locator
from fem.elasticity.recovery import PatchRecovery, SampledStrain
from fem.model import Body
from meshes import Mesh

_VALUES_AT_ONCE = 10_000  # nodes times fields, so that the work stays in the processor's cache
_FEWEST_NODES_AT_ONCE = 50
_FIRST_VALUES = 1_000_000  # that there is room to remember, which is enough for a plain run


class BodyTools:
    """What reading one body takes, whatever its state. Each tool is built when it is first needed.

    Attributes:
        holds: Whether each node of the mesh is in this body.
    """

    def __init__(self, mesh: Mesh, body: Body) -> None:
        self._mesh = mesh
        self._body = body
        self.region = body.region
        self.points = mesh.points
        self.cells = mesh.regions[body.region]
        self.material = body.material
        self.holds = np.zeros(len(self.points), dtype=bool)
        self.holds[self.cells] = True

    def __reduce__(self) -> tuple[type["BodyTools"], tuple[Mesh, Body]]:
        """Leave the tools out of a pickle."""
        return BodyTools, (self._mesh, self._body)

    @cached_property
    def locator(self) -> Locator:
        """The locator finds the cell that holds a point."""
        return Locator(self.points, self.cells)

    @cached_property
    def recovery(self) -> PatchRecovery:
        """The recovery finds the stress at nodes."""
        return PatchRecovery(self.points, self.cells, self.material)


class InelasticFields(NamedTuple):
    """What plastic strain and residual stress add to some fields.

    Attributes:
        forces: Those that they put on the `nodes`, with shape (nodes, 2, fields).
        strain: The inelastic strain in each region that has any.
        initial_stress: For each region with a residual stress, the function from places to the
            part of it that makes no strain. That is the same in every field.
    """

    nodes: IntArray
    forces: FloatArray
    strain: Mapping[str, SampledStrain]
    initial_stress: Mapping[str, Callable[[FloatArray], FloatArray]]


class _Remembered:
    """The stress at the nodes that have been asked for. `row_of` is -1 for any other node."""

    def __init__(self, nodes: int, components: int, fields: int) -> None:
        self.row_of = np.full(nodes, -1)
        self.values = np.empty((0, components, fields))
        self._used = 0

    def add(self, nodes: IntArray, values: FloatArray) -> None:
        """Take the stress at more nodes, and double the room when it runs out."""
        rows = self._used + np.arange(len(nodes))
        if self._used + len(nodes) > len(self.values):
            first_room = _FIRST_VALUES // max(values[0].size, 1)
            room = min(max(2 * (self._used + len(nodes)), first_room), len(self.row_of))
            earlier = self.values[: self._used]
            self.values = np.empty((room, *values.shape[1:]))
            self.values[: self._used] = earlier
        self.values[rows] = values
        self.row_of[nodes] = rows
        self._used += len(nodes)


class Fields:
    """The displacement and stress at the nodes, in each of a list of states.

    Args:
        states: Their coordinates, with shape (fields, coordinates). By default there is one state
            for a unit of each coordinate.
        inelastic: What those states have beside their coordinates, if anything.
        yielded: The nodes of the cells that have yielded. There Hooke's law does not give the
            stress along a contact surface, so it is recovered as at any other node.
    """

    def __init__(
        self,
        bodies: LinearBodies,
        states: FloatArray | None = None,
        inelastic: InelasticFields | None = None,
        yielded: IntArray | None = None,
    ) -> None:
        self._yielded = np.zeros(0, dtype=np.intp) if yielded is None else yielded
        self.inelastic = inelastic
        self._bodies = bodies
        self._given_states = states
        self._stresses: dict[BodyTools, _Remembered] = {}

    def __reduce__(self) -> tuple[type["Fields"], tuple[object, ...]]:
        """Leave the remembered displacements and stresses out of a pickle."""
        return Fields, (self._bodies, self._given_states, self.inelastic, self._yielded)

    def displacement(self, nodes: IntArray) -> FloatArray:
        """Give the displacement at nodes, with shape (nodes, 2, fields)."""
        return self._displacements(nodes)

    def stress(self, body: BodyTools, nodes: IntArray) -> FloatArray:
        """Give the stress at a body's nodes, with shape (nodes, 3, fields): xx, yy, xy.

        A node on a contact surface takes it from the tractions, and any other from patch recovery.
        Each node is worked out once, and remembered. In a body with inelastic strain, the four
        components of that follow the three of the stress.
        """
        strain = self.inelastic.strain.get(body.region) if self.inelastic else None
        if body not in self._stresses:
            components = 7 if strain else 3
            self._stresses[body] = _Remembered(len(body.points), components, len(self._states))
            if on_surfaces := self._on_contact_surfaces(body):
                values = np.zeros((len(on_surfaces), components, len(self._states)))
                values[:, :3] = list(on_surfaces.values())
                self._stresses[body].add(np.array(list(on_surfaces)), values)
        known = self._stresses[body]
        rows = known.row_of[nodes]
        if rows.min(initial=0) >= 0:
            return known.values.take(rows, axis=0)

        new = distinct(nodes[rows < 0])
        fields = max(len(self._states), 1)  # a model with no load and no interface has none
        batch = max(math.ceil(_VALUES_AT_ONCE / fields), _FEWEST_NODES_AT_ONCE)
        for start in range(0, len(new), batch):
            some = new[start : start + batch]
            known.add(some, body.recovery.stress(some, self._displacements, strain))
        return known.values.take(known.row_of[nodes], axis=0)

    @cached_property
    def _states(self) -> FloatArray:
        if self._given_states is None:
            return np.eye(self._bodies.coordinates)
        return self._given_states

    @cached_property
    def _displacements(self) -> Displacements:
        if self.inelastic is None:
            return self._bodies.displacements(self._states)
        nodes, forces, _, _ = self.inelastic
        carried = self._bodies.carried(nodes, forces, self._bodies.parts_behind(nodes))
        return self._bodies.displacements(self._states, carried)

    def _on_contact_surfaces(self, body: BodyTools) -> dict[int, FloatArray]:
        """Give the stress (3, fields) at each node of a body whose tractions are known."""
        pairs = self._bodies.pairs
        tractions = self._states.T[: 2 * pairs].reshape(2, pairs, len(self._states))
        found: dict[int, list[FloatArray]] = {}  # two surfaces can end at the same node
        for pairing, own in zip(self._bodies.pairings, self._bodies.pair_slices, strict=True):
            for side, facing in enumerate(pairing.edges):
                edges = facing[body.holds[facing].all(axis=1)]
                if not len(edges):
                    continue
                nodes = distinct(edges)
                acting, known = tractions_at(body.points[nodes], pairing, side, tractions[:, own])
                stress = surface_stress(
                    body.points, edges, body.material, self._displacements, acting
                )
                known &= ~np.isin(nodes, self._yielded)
                for node, value in zip(nodes[known].tolist(), stress[known], strict=True):
                    found.setdefault(node, []).append(value)
        return {node: _mean(values) for node, values in found.items()}


def _mean(values: list[FloatArray]) -> FloatArray:
    first, *others = values
    return sum(others, start=first) / len(values)
