"""The displacement of the linear bodies under contact tractions and loads.

Everything in the bodies is linear in three short vectors, which together are called the coordinates
of a state:

    the contact tractions     all the pressures, and then all the shears
    the rigid amplitudes      of the motions that only contact or a spring resists
    the load factors

Let G take the displacements to the pairs' openings and slips, and let K be the stiffness. With
lambda the contact forces, R the rigid modes and a their amplitudes,

    u = K^-1 (G^T lambda + the loads' forces - the springs' forces on R a) + R a + what is imposed

One unknown is pinned for each rigid mode, so that K has an inverse. The pins end up carrying no
load, because `condensation.py` demands the equilibrium of each mode.

A plastic strain or a residual stress adds nodal forces of its own, which balance each other.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray, distinct
from fem.contact.jumps import Entries, Jumps, entries_of_jumps
from fem.contact.pairing import Pairing
from fem.elasticity.assembly import Assembly, cell_freedoms, freedoms_of, stiffness_by
from fem.elasticity.constraints import Constraints, constraints_of
from fem.elasticity.response import CarriedForces
from fem.elasticity.rigid import pins_for, rigid_modes
from fem.elasticity.substructures import Substructures
from fem.model import Model


class LinearBodies:
    """The bodies of a model, which are factorised when that is first needed.

    A pickle holds only what defines the coordinates. The factorisation is large, and is made again.

    Attributes:
        pairings: The pairs of each interface.
        pairs: Their number, on all interfaces together.
        modes: The rigid modes over the unknowns, with shape (unknowns + 1, modes).
    """

    def __init__(
        self, model: Model, constraints: Constraints, pairings: list[Pairing], assembly: Assembly
    ) -> None:
        self._model = model
        self._assembly = assembly
        self.constraints = constraints
        self.pairings = pairings
        self.pairs = sum(len(pairing.gap) for pairing in pairings)
        self.modes = rigid_modes(model.mesh, constraints)
        self._pins = pins_for(self.modes, constraints)

    def __getstate__(self) -> dict[str, object]:
        defining = ("_model", "_assembly", "pairings", "pairs", "modes", "_pins")
        return {name: vars(self)[name] for name in defining}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.constraints = constraints_of(self._model)

    @property
    def coordinates(self) -> int:
        """A state has this many coordinates."""
        return 2 * self.pairs + self.modes.shape[1] + len(self._model.loads)

    @property
    def pair_slices(self) -> list[slice]:
        """These pick each interface's pairs out of all the pairs."""
        counts = [len(pairing.gap) for pairing in self.pairings]
        return [slice(start, stop) for start, stop in pairwise(accumulate(counts, initial=0))]

    @cached_property
    def force_per_traction(self) -> FloatArray:
        """These lengths, with shape (2 pairs,), turn the tractions into the contact forces.

        A contact force acts on the second surface, but a positive shear drags the first along the
        tangent. So the shears' lengths are negative.
        """
        lengths = np.concatenate([[], *(pairing.length for pairing in self.pairings)])
        return np.concatenate([lengths, -lengths])

    @cached_property
    def load_forces(self) -> FloatArray:
        """These are the loads' nodal forces less K times what they impose: (freedoms, loads)."""
        mesh = self._model.mesh
        imposed = self.constraints.imposed
        is_moved = np.abs(imposed).sum(axis=1) > 0
        reactions = np.zeros_like(imposed)
        for body in self._model.bodies:
            cells = mesh.regions[body.region]
            strained = cells[is_moved[cell_freedoms(cells)].any(axis=1)]
            if len(strained):
                stiffness = stiffness_by(self._assembly)(mesh.points, strained, body.material)
                freedoms = cell_freedoms(strained)
                np.add.at(reactions, freedoms, stiffness @ imposed[freedoms])
        return self.constraints.forces - reactions

    def displacements(
        self,
        coordinates: FloatArray,
        inelastic: CarriedForces | None = None,
        parts: Sequence[int] = (),
    ) -> Displacements:
        """Give the displacements in the states whose coordinates are (states, coordinates).

        Each state may have `inelastic` forces too. Any `parts` are worked out at once.
        """
        tractions, amounts = np.split(coordinates.T, [2 * self.pairs])
        contact_forces = self.force_per_traction[:, None] * tractions
        on_kept = self._jumps_of_kept.spread(contact_forces)
        response = self._substructures.response(on_kept, amounts, inelastic)
        response.fill(parts)

        def at(nodes: IntArray) -> FloatArray:
            freedoms = freedoms_of(nodes)
            displacements = response.of(self._unknown_of[freedoms])
            direct = self._direct_motions(freedoms)
            if direct.any():
                displacements += np.tensordot(direct, amounts, axes=1)
            return displacements

        return at

    def to_tractions(self, coordinates: FloatArray, scale: float) -> None:
        """Turn the contact forces that begin each row, times a scale, into tractions in place."""
        coordinates[:, : 2 * self.pairs] /= scale * self.force_per_traction

    def parts_behind(self, nodes: IntArray) -> list[int]:
        """List the parts of the factorisation that forces on these nodes go through."""
        return self._substructures.eliminations.parts_behind(self._unknown_of[freedoms_of(nodes)])

    def carried(self, nodes: IntArray, forces: FloatArray, parts: Sequence[int]) -> CarriedForces:
        """Carry forces (nodes, 2, states) to the interfaces, through the `parts_behind` them."""
        unknowns = self._unknown_of[freedoms_of(nodes)]
        return self._substructures.eliminations.carried(unknowns, forces, parts)

    def jumps_under(self, inelastic: CarriedForces) -> FloatArray:
        """Give G K^-1 F: the openings and slips that some forces make while nothing touches."""
        return self._jumps_per_force_on_kept @ inelastic.on_kept

    def jumps(self, displacements: Displacements) -> FloatArray:
        """Give G u, with shape (2 pairs, states)."""
        rows, freedoms, weights = self._entries
        nodes, axes = np.divmod(freedoms, 2)
        linked = displacements(nodes)[np.arange(len(nodes)), axes]
        jumps = np.zeros((2 * self.pairs, linked.shape[1]))
        np.add.at(jumps, rows, weights[:, None] * linked)
        return jumps

    def compliance(self) -> FloatArray:
        """Give G K^-1 G^T: the openings and slips under each unit contact force."""
        total = np.zeros((2 * self.pairs, 2 * self.pairs))
        for places, compliance in self._substructures.compliances:
            jumps = self._jumps_over(self._kept[places])
            total += jumps.of(jumps.of(compliance.T).T)
        return total

    @cached_property
    def _jumps_per_force_on_kept(self) -> FloatArray:
        """This is G K^-1 over the kept unknowns, with shape (2 pairs, kept)."""
        return self._jumps_of_kept.of(self._substructures.under(np.eye(len(self._kept))))

    @cached_property
    def _substructures(self) -> Substructures:
        """This is the factorisation of K, with a pattern of forces for each mode and each load."""
        springs = self.constraints.springs
        # A spring bends the body that moves against it, so its mode is not quite rigid.
        of_modes = -springs[:, None] * self.modes
        of_loads = self.constraints.gather(self.load_forces)
        patterns = np.hstack([of_modes, of_loads])
        stiffness = stiffness_by(self._assembly)
        return Substructures(
            self._model, self._unknown_of, springs, patterns, self._kept, stiffness
        )

    @cached_property
    def _unknown_of(self) -> IntArray:
        """Each degree of freedom follows this unknown, once the pins are tied to the ground."""
        pinned = np.isin(self.constraints.unknown_of, self._pins)
        return np.where(pinned, self.constraints.ground, self.constraints.unknown_of)

    def _direct_motions(self, freedoms: IntArray) -> FloatArray:
        """Give R and the imposed displacements, along a new last axis of modes and then loads."""
        rigid = self.modes.take(self.constraints.unknown_of[freedoms], axis=0)
        return np.concatenate([rigid, self.constraints.imposed.take(freedoms, axis=0)], axis=-1)

    @cached_property
    def _entries(self) -> Entries:
        return entries_of_jumps(self.pairings)

    @cached_property
    def _kept(self) -> IntArray:
        """These are the unknowns that move some pair, and so are not eliminated."""
        linked = distinct(self._unknown_of[self._entries.columns])
        return linked[linked != self.constraints.ground]

    @cached_property
    def _jumps_of_kept(self) -> Jumps:
        return self._jumps_over(self._kept)

    def _jumps_over(self, unknowns: IntArray) -> Jumps:
        rows, freedoms, weights = self._entries
        return Jumps(Entries(rows, self._unknown_of[freedoms], weights), self.pairs, unknowns)
