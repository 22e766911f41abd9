"""Stress and displacement anywhere, as sums of a few fields."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray
from fem.contact.condensation import Condensation
from fem.contact.pairing import Pairing
from fem.contact.surface_stress import surface_stress, tractions_at
from fem.elasticity.locating import Locator
from fem.elasticity.recovery import PatchRecovery
from fem.model import Body, Model

_VALUES_AT_ONCE = 20_000  # nodes times states, so that the work stays in the processor's cache


class BodyTools:
    """What reading one body takes, whatever its state. Each is built when it is first needed."""

    def __init__(self, model: Model, body: Body) -> None:
        self.points, self.cells = model.mesh.points, model.mesh.regions[body.region]
        self.material = body.material
        self.holds = np.zeros(len(self.points), dtype=bool)
        self.holds[self.cells] = True

    @cached_property
    def locator(self) -> Locator:
        """Finds the cell that holds a point."""
        return Locator(self.points, self.cells)

    @cached_property
    def recovery(self) -> PatchRecovery:
        """Finds the stress at nodes."""
        return PatchRecovery(self.points, self.cells, self.material)


class Fields:
    """The displacement and stress at the nodes, in each of a list of states.

    The states are either the steps of a short history, or one for each coordinate. Then any step of
    any history is a sum of them, and costs only a matrix product.
    """

    def __init__(
        self, pairings: Sequence[Pairing], condensation: Condensation, coordinates: FloatArray
    ) -> None:
        self._pairings = pairings
        self._condensation, self._coordinates = condensation, coordinates
        self._stresses: dict[BodyTools, dict[int, FloatArray]] = {}

    def displacement(self, _body: BodyTools, nodes: IntArray) -> FloatArray:
        """Shape (nodes, 2, states)."""
        return self._displacements(nodes)

    def stress(self, body: BodyTools, nodes: IntArray) -> FloatArray:
        """Shape (nodes, 3, states): xx, yy, xy. A node is worked out once, and remembered."""
        if body not in self._stresses:
            self._stresses[body] = self._on_contact_surfaces(body)
        known, wanted = self._stresses[body], nodes.tolist()
        new = np.array(sorted(set(wanted).difference(known)), dtype=np.intp)
        batch = math.ceil(max(_VALUES_AT_ONCE / len(self._coordinates), 50))
        for start in range(0, len(new), batch):
            some = new[start : start + batch]
            found = body.recovery.stress(some, self._displacements)
            known.update(zip(some.tolist(), found, strict=True))
        return np.array([known[node] for node in wanted])

    @cached_property
    def _displacements(self) -> Displacements:
        return self._condensation.displacements(self._coordinates)

    def _on_contact_surfaces(self, body: BodyTools) -> dict[int, FloatArray]:
        pairs, states = sum(len(each.gap) for each in self._pairings), len(self._coordinates)
        tractions = self._coordinates.T[: 2 * pairs].reshape(2, pairs, states)
        found: dict[int, list[FloatArray]] = {}  # two surfaces can end at the same node
        for pairing in self._pairings:
            own, tractions = np.split(tractions, [len(pairing.gap)], axis=1)
            for side, facing in enumerate(pairing.edges):
                edges = facing[body.holds[facing].all(axis=1)]
                if not len(edges):
                    continue
                nodes = np.flatnonzero(np.bincount(edges.ravel()))
                acting, known = tractions_at(body.points[nodes], pairing, side, own)
                stress = surface_stress(
                    body.points, edges, body.material, self._displacements, acting
                )
                for node, value in zip(nodes[known].tolist(), stress[known], strict=True):
                    found.setdefault(node, []).append(value)
        return {node: sum(each[1:], each[0]) / len(each) for node, each in found.items()}
