"""Stress and displacement anywhere, as linear maps of the coordinates of a state."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from fem.arrays import BoolArray, FloatArray, IntArray, Sparse, Steps
from fem.contact.condensation import Deformation
from fem.contact.pairing import Pairing
from fem.contact.surface_stress import SurfaceStress, surface_stress
from fem.elasticity.locating import Locator
from fem.elasticity.recovery import PatchRecovery, patch_recovery
from fem.elasticity.shapes import shape_of
from fem.model import Body, Model


class BodyFields:
    """The fields of one body. A `reader` is a matrix of weights from nodes to the places wanted."""

    def __init__(self, model: Model, body: Body, pairings: Sequence[Pairing]) -> None:
        self._model, self._material, self._pairings = model, body.material, pairings
        self._points, self._cells = model.mesh.points, model.mesh.regions[body.region]

    def point_reader(self, targets: FloatArray) -> tuple[BoolArray, Sparse]:
        """Which targets lie in the body, and the reader of those that do."""
        cell, reference = self._locator.locate(targets)
        inside = cell >= 0
        weights, _ = shape_of(self._cells).evaluate(reference[inside])
        return inside, self._reader(self._cells[cell[inside]], weights)

    def node_reader(self, nodes: IntArray) -> tuple[BoolArray, Sparse]:
        """Which nodes belong to the body, and the reader of those that do."""
        inside = np.isin(nodes, self._cells)
        return inside, self._reader(nodes[inside, None], np.ones((inside.sum(), 1)))

    def displacement(self, reader: Sparse, deformation: Deformation, steps: Steps) -> FloatArray:
        """Shape (places, states, 2)."""
        measure = sparse.csr_array(sparse.kron(reader, sparse.eye_array(2), format="csr"))
        return (
            deformation.measure(measure, steps).reshape(reader.shape[0], 2, -1).transpose(0, 2, 1)
        )

    def stress(self, reader: Sparse, deformation: Deformation, steps: Steps) -> FloatArray:
        """Shape (places, states, 4): xx, yy, zz, xy."""
        inner = np.ones(len(self._points))
        for surface, _ in self._surfaces:
            inner[surface.nodes] = 0
        blend = reader @ sparse.diags_array(inner) @ self._recovery.blend
        measures = [blend @ sampled for sampled in self._recovery.sampled]

        coordinates = deformation.coordinates[steps]
        in_plane = np.zeros((3, reader.shape[0], len(coordinates)))
        uses = np.zeros(len(self._points))  # two surfaces can end at the same node
        for surface, _ in self._surfaces:
            uses[surface.nodes] += 1
        for surface, forces in self._surfaces:
            weights = reader[:, surface.nodes] @ sparse.diags_array(1 / uses[surface.nodes])
            if weights.nnz:
                for component in range(3):
                    measures[component] += weights @ surface.from_motion[component]
                    from_forces = weights @ surface.from_forces[component]
                    in_plane[component] += from_forces @ coordinates[:, forces].T

        measure = sparse.csr_array(sparse.vstack(measures))
        in_plane += deformation.measure(measure, steps).reshape(in_plane.shape)
        xx, yy, xy = in_plane
        return np.stack([xx, yy, self._material.poissons_ratio * (xx + yy), xy], axis=-1)

    def _reader(self, nodes: IntArray, weights: FloatArray) -> Sparse:
        starts = np.arange(0, weights.size + 1, weights.shape[1])
        return sparse.csr_array(
            (weights.ravel(), nodes.ravel(), starts), shape=(len(nodes), len(self._points))
        )

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self._points, self._cells)

    @cached_property
    def _recovery(self) -> PatchRecovery:
        return patch_recovery(self._points, self._cells, self._material)

    @cached_property
    def _surfaces(self) -> list[tuple[SurfaceStress, IntArray]]:
        """The body's contact surfaces, each with the coordinates that are its contact forces."""
        total = sum(len(pairing.gap) for pairing in self._pairings)
        surfaces, start = [], 0
        for pairing in self._pairings:
            own = start + np.arange(len(pairing.gap))
            start += len(own)
            for side in (0, 1):
                if np.isin(pairing.nodes[side], self._cells).all():
                    stress = surface_stress(self._model, pairing, side, self._material)
                    surfaces.append((stress, np.concatenate([own, total + own])))
        return surfaces
