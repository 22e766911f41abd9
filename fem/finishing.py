"""Turns a path that has been followed into a `Solution`."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fem.arrays import IntArray
from fem.contact.bodies import LinearBodies
from fem.contact.equations import OPEN, STUCK, ContactEquations
from fem.contact.events import Path
from fem.contact.history import InterfaceHistory, ends_touching
from fem.contact.records import copy_of, stretches
from fem.errors import OverrunWarning
from fem.fields import BodyTools, Fields
from fem.model import Model
from fem.solution import Solution, Term
from fem.yielding import Yielding

if TYPE_CHECKING:
    from fem.inelastic.bodies import InelasticBodies
    from fem.inelastic.settling import CycleChange
    from fem.inelastic.zone import Zones

# One field per coordinate serves every history on a model. If together they hold more numbers than
# this, a short history has one field per step instead.
_MOST_SHARED_VALUES = 4_000_000
_MOST_SHARED_UNDER_WEAR = 150_000_000  # since many histories are to come


class Followed(NamedTuple):
    """The interfaces along a path, and the plastic zones after each of its steps."""

    path: Path
    zones: list["Zones"]


class Finisher:
    """Holds what all the solutions of one factorisation share, whatever their friction."""

    def __init__(
        self, model: Model, bodies: LinearBodies, inelastic: "InelasticBodies | None", warns: bool
    ) -> None:
        self._bodies = bodies
        self._inelastic = inelastic
        self._tools = {body.region: BodyTools(model.mesh, body) for body in model.bodies}
        self._shared_fields = Fields(bodies)
        self._warns = warns
        self._overruns: dict[bytes, list[str]] = {}  # by the ends of the surfaces that touch

    def solution(
        self,
        model: Model,
        equations: ContactEquations,
        followed: Followed,
        changes: list["CycleChange"] | None = None,
        *,
        under_wear: bool = False,
    ) -> Solution:
        """Make a solution of a path, whose scaled contact forces become tractions in place.

        The `model` has the friction of the `equations`. A repeated cycle has its `changes`.
        """
        most_shared_values = _MOST_SHARED_UNDER_WEAR if under_wear else _MOST_SHARED_VALUES
        path, zones = followed
        coordinates = path.coordinates
        for stretch in stretches(coordinates):
            self._bodies.to_tractions(coordinates[stretch], equations.compliance)
        factors = copy_of(coordinates[:, len(equations.matrix) :]).T.copy()

        yielding = self._yielding(zones, changes)
        yielded = yielding.nodes(model) if yielding and yielding.zones else None

        # Usually each coordinate has a unit field, and a step's coordinates are their amounts. If
        # those fields would be too large, each step is one field, whose amount is 1 at that step.
        # So it is too in bodies that have yielded, whose fields serve no other history.
        steps, unit_fields = coordinates.shape
        shared_values = unit_fields * model.mesh.points.size
        can_share = shared_values <= most_shared_values and yielded is None
        if not can_share and steps < unit_fields:
            elastic = Term(Fields(self._bodies, coordinates, yielded=yielded), np.eye(steps))
        elif yielded is not None:
            elastic = Term(Fields(self._bodies, yielded=yielded), coordinates)
        else:
            elastic = Term(self._shared_fields, coordinates)
        solution = Solution(
            model,
            dict(zip(model.loads, factors, strict=True)),
            tuple(self._histories(equations, path)),
            yielding=yielding,
            _elastic=elastic,
            _inelastic=self._inelastic_term(zones, yielded),
            _bodies=self._tools,
            _last=path.last,
            _last_zones=zones[-1],
        )
        if self._warns:
            self._warn_of_overruns(solution)
        return solution

    def _inelastic_term(self, zones: list["Zones"], yielded: IntArray | None) -> Term | None:
        """Give the fields of any plastic strain and residual stress, which have no coordinates."""
        found = self._inelastic.fields(zones) if self._inelastic else None
        if found is None:
            return None
        inelastic, amounts = found
        states = np.zeros((amounts.shape[1], self._bodies.coordinates))
        return Term(Fields(self._bodies, states, inelastic, yielded), amounts)

    def _yielding(
        self, zones: list["Zones"], changes: list["CycleChange"] | None
    ) -> Yielding | None:
        if not (self._inelastic and self._inelastic.yielding):
            return None
        from fem.inelastic.settling import yielding_over

        return yielding_over(zones, changes)

    def _warn_of_overruns(self, solution: Solution) -> None:
        touching = np.concatenate([[], *map(ends_touching, solution.interfaces)])
        if not touching.any():
            return
        key = touching.tobytes()
        if key not in self._overruns:
            from fem.zones.finding import zones_of  # most solves are spared the import

            _, self._overruns[key] = zones_of(solution, solution)
        for message in self._overruns[key]:
            warnings.warn(message, OverrunWarning, stacklevel=4)

    def _histories(self, equations: ContactEquations, path: Path) -> Iterator[InterfaceHistory]:
        """Share out a path, whose coordinates begin with tractions, among the interfaces."""
        pressure = path.coordinates[:, equations.normal]
        shear = path.coordinates[:, equations.tangential]
        for pairing, own in zip(self._bodies.pairings, self._bodies.pair_slices, strict=True):
            yield InterfaceHistory(
                points=pairing.points[0],
                length=pairing.length,
                pressure=pressure[:, own],
                shear=shear[:, own],
                gap=path.gap[:, own],
                slip=path.slip[:, own],
                closed=path.state[:, own] != OPEN,
                stuck=path.state[:, own] == STUCK,
                mismatch=pairing.mismatch,
                opposite=pairing.points[1],
                piece=pairing.piece,
            )
