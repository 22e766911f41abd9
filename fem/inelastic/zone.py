"""The cells of a body that have come near to yield, and the plastic strain at their Gauss points.

Plastic flow keeps the volume. A cell that had to keep it at every Gauss point would lock, and would
carry loads past collapse on a pressure that zigzags from point to point. The usual cure asks that
only of the volume's projection on a constant (in a linear cell) or on a plane (in a quadratic one).
That would change the stiffness, which is already factorised. So here it is one more inelastic
strain:

    in a cell that has yielded, the mean stress may stray from its projection by only so much,
    and a dilatation that has no projection takes up the rest

That is a yield condition of its own, so it dissipates energy, and never acts in an elastic body.

Source: Nagtegaal, Parks and Rice (1974), "On numerically accurate finite element solutions in the
fully plastic range", for locking and the projection. Its form as a yield condition is our own.
"""

from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import BoolArray, Displacements, FloatArray, IntArray
from fem.contact.bodies import LinearBodies
from fem.elasticity.invariants import von_mises
from fem.errors import ModelError
from fem.inelastic.gauss_points import GaussPoints
from fem.materials import IDENTITY, deviator, equivalent_strain
from fem.model import Body, Model

_MOST_STRAY = 0.15  # the root mean square of that straying, in yield stresses


@dataclass(frozen=True, eq=False)
class Zone:
    """Some cells of a body. The arrays have a row for each of their Gauss points.

    Attributes:
        cells: Their numbers in the body's region, rising.
        parts: Those of the factorisation that lie between them and the interfaces.
        residual: The residual stress, in equilibrium.
        head_start: The plastic strain of making that stress, where it is past the yield stress.
        straying: For each cell, the matrix that takes away the projection of its points' values.
    """

    cells: IntArray
    points: GaussPoints
    parts: list[int]
    residual: FloatArray
    head_start: FloatArray
    straying: FloatArray


@dataclass(frozen=True, eq=False)
class ZoneState:
    """A zone at one point of a load path. The arrays have a row for each Gauss point.

    Attributes:
        strain: The inelastic strain that loads the body: the plastic strain and the dilatation.
        plastic: The plastic strain by the flow rule. It is that in `strain`, to the tolerance.
        dilatation: The change of volume that keeps the cell from locking.
        memory: What the flow rule remembers.
        flow: The accumulated equivalent plastic strain.
    """

    zone: Zone
    strain: FloatArray
    plastic: FloatArray
    dilatation: FloatArray
    memory: FloatArray
    flow: FloatArray


class YieldingBody:
    """The law of one body, and the growth of its zone.

    Attributes:
        points: The Gauss points of the whole body.
        yield_strain: The deviatoric strain at which it first yields: yield stress / (3 mu).
    """

    def __init__(self, model: Model, body: Body, bodies: LinearBodies) -> None:
        assert body.plasticity is not None
        self.region = body.region
        self.material = body.material
        self.plasticity = body.plasticity
        self.yield_strain = body.plasticity.yield_stress / (3 * body.material.shear_modulus)
        self._rule = body.plasticity._flow_rule(body.material.shear_modulus)
        self._bodies = bodies
        self._nodes = model.mesh.points
        self._cells = model.mesh.regions[body.region]
        self.points = GaussPoints(self._nodes, self._cells)
        self._per_cell = self.points.volumes.shape[1]
        self._residual = np.zeros((len(self.points.places), 4))

    def take_residual_stress(self, initial: FloatArray, relaxing: Displacements) -> None:
        """Add up the residual stress at the points, from its initial part and the deformation."""
        self._residual = initial + self._elastic_stress(relaxing)[0]
        highest = self.plasticity.curve[-1][1]
        if (mises := von_mises(self._residual).max()) > 1.05 * highest:
            raise ModelError(
                f"The residual stress of {self.region!r} reaches {mises:.0f} MPa (von Mises), but "
                f"its plasticity curve ends at {highest:g} MPa. Extend the curve, or lower that "
                "stress."
            )

    def unloaded(self) -> ZoneState | None:
        """Give the state before any load. Its zone is where the residual stress is past yield."""
        past_yield = von_mises(self._residual) > self.plasticity.yield_stress
        cells = np.flatnonzero(past_yield.reshape(-1, self._per_cell).any(axis=1))
        return self.grown(None, cells) if len(cells) else None

    def nearness(self, state: ZoneState | None, displacements: Displacements) -> FloatArray:
        """Give each cell's von Mises stress over the yield stress, shape (states, cells).

        It is zero in the zone, whose stress is not elastic.
        """
        mises = von_mises(self._residual + self._elastic_stress(displacements))
        highest = mises.reshape(len(mises), -1, self._per_cell).max(axis=2)
        if state:
            highest[:, state.zone.cells] = 0
        return highest / self.plasticity.yield_stress

    def grown(self, state: ZoneState | None, cells: IntArray) -> ZoneState:
        """Add cells that have never yielded to the zone."""
        zone = self._zone(np.union1d(state.zone.cells, cells) if state else cells)
        count = len(zone.residual)
        strain_of_peening = self._strain_at(zone.residual) + zone.head_start
        _, memory = self._rule.returned(strain_of_peening, np.zeros((count, self._rule.width)))
        larger = ZoneState(
            zone,
            strain=np.zeros((count, 4)),
            plastic=np.zeros((count, 4)),
            dilatation=np.zeros(count),
            memory=memory,
            flow=np.zeros(count),
        )
        if state:
            rows = _rows_in(zone, state.zone)
            for name in ("strain", "plastic", "dilatation", "memory", "flow"):
                getattr(larger, name)[rows] = getattr(state, name)
        return larger

    def stress(self, zone: Zone, displacements: Displacements, inelastic: FloatArray) -> FloatArray:
        """Give the stress at a zone's points, with shape (states, points, 4)."""
        strain = zone.points.strain(displacements(zone.points.nodes))
        return zone.residual + self.material.stress(strain, inelastic)

    def stepped(self, before: ZoneState, stress: FloatArray, guess: FloatArray) -> ZoneState:
        """Apply the law to the strain that a `guess` of the inelastic strain gives with its stress.

        In plane stress that includes the strain along z, so the law needs no other form there.
        """
        zone = before.zone
        strain = self._strain_at(stress) + deviator(guess) + zone.head_start
        plastic, memory = self._rule.returned(strain, before.memory)
        plastic -= zone.head_start
        dilatation = self._dilatation(before, stress, guess)
        return replace(
            before,
            strain=plastic + dilatation[:, None] * IDENTITY / 3,
            plastic=plastic,
            dilatation=dilatation,
            memory=memory,
            flow=before.flow + equivalent_strain(plastic - before.plastic),
        )

    def hardens_no_further(self, state: ZoneState) -> BoolArray:
        """Say which points have yielded as far as the highest stress of the curve."""
        strains, stresses = np.transpose(self.plasticity.curve)
        is_isotropic = self.plasticity.hardening == "isotropic"
        reached = state.flow if is_isotropic else equivalent_strain(state.plastic)
        return reached > strains[stresses.argmax()]

    def forces(self, zone: Zone, inelastic: FloatArray) -> FloatArray:
        """Give the nodal forces (nodes, 2, states) of inelastic strains (states, points, 4)."""
        strain = self.material.in_plane_strain(inelastic)
        return zone.points.forces(strain @ self.material.in_plane_stiffness)

    def _dilatation(self, before: ZoneState, stress: FloatArray, guess: FloatArray) -> FloatArray:
        """Return the straying of the mean stress to its limit, as at the top of this file."""
        material = self.material
        if not material.restraint:  # a thin plate changes its thickness instead, and cannot lock
            return before.dilatation
        bulk_modulus = material.lame_modulus + 2 / 3 * material.shear_modulus
        zone = before.zone
        volumes = zone.points.volumes
        mean_stress = (stress - zone.residual) @ IDENTITY / 3
        trial = mean_stress + bulk_modulus * (guess @ IDENTITY - before.dilatation)
        stray = (zone.straying @ trial.reshape(*volumes.shape, 1))[..., 0]
        size = np.sqrt(np.vecdot(stray**2, volumes) / volumes.sum(axis=1))
        limit = _MOST_STRAY * self.plasticity.yield_stress
        has_yielded = (before.flow.reshape(volumes.shape) > 1e-6 * self.yield_strain).any(axis=1)
        excess = has_yielded * (1 - limit / np.maximum(size, limit))
        return before.dilatation + np.ravel(excess[:, None] * stray) / bulk_modulus

    def _elastic_stress(self, displacements: Displacements) -> FloatArray:
        strain = self.points.strain(displacements(self.points.nodes))
        return self.material.stress(strain, np.zeros(4))

    def _strain_at(self, stress: FloatArray) -> FloatArray:
        """Give the elastic deviatoric strain under a stress."""
        return deviator(stress) / (2 * self.material.shear_modulus)

    def _zone(self, cells: IntArray) -> Zone:
        points = GaussPoints(self._nodes, self._cells[cells])
        residual = self._residual.reshape(-1, self._per_cell, 4)[cells].reshape(-1, 4)

        # Peening is taken to have followed the curve up to that stress, along a straight path.
        strains, stresses = np.transpose(self.plasticity.curve)
        elastic = self._strain_at(residual)
        made = np.interp(von_mises(residual), stresses, strains)
        made[von_mises(residual) <= stresses[0]] = 0
        share = made / np.maximum(equivalent_strain(elastic), self.yield_strain)
        parts = self._bodies.parts_behind(points.nodes)
        return Zone(cells, points, parts, residual, share[:, None] * elastic, _straying(points))


Zones = dict[YieldingBody, ZoneState]  # of the bodies that have one


def strain_on(zone: Zone, state: ZoneState | None) -> FloatArray:
    """Give a state's inelastic strain at the points of a zone that may have grown since."""
    return values_on(zone, state, "strain")


def values_on(zone: Zone, state: ZoneState | None, name: str) -> FloatArray:
    """Give any array of a state in that way. It is zero in the cells that have joined since."""
    if state and state.zone is zone:
        return getattr(state, name)
    values = np.zeros(len(zone.residual) if name == "flow" else (len(zone.residual), 4))
    if state:
        values[_rows_in(zone, state.zone)] = getattr(state, name)
    return values


def _rows_in(zone: Zone, earlier: Zone) -> IntArray:
    """Give the rows that the points of an earlier zone have in a later one."""
    per_cell = zone.points.volumes.shape[1]
    first = per_cell * np.searchsorted(zone.cells, earlier.cells)
    return np.ravel(first[:, None] + np.arange(per_cell))


def _straying(points: GaussPoints) -> FloatArray:
    """Give I - P (P^T V P)^-1 P^T V for each cell, where P holds 1, or else 1, x and y."""
    cells, count = points.volumes.shape
    places = points.places.reshape(cells, count, 2)
    terms = np.ones((cells, count, 1))
    if count > 4:
        terms = np.concatenate([terms, places - places.mean(axis=1, keepdims=True)], axis=2)
    weighted = (terms * points.volumes[..., None]).mT
    return np.eye(count) - terms @ np.linalg.solve(weighted @ terms, weighted)
