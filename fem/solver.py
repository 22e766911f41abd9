"""Takes a model through load histories."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray
from fem.contact.active_set import OPEN, STUCK, ActiveSet, ContactState
from fem.contact.condensation import Condensation, Deformation
from fem.contact.history import InterfaceHistory
from fem.contact.pairing import pair
from fem.contact.stepping import Path, Stepper
from fem.errors import ModelError
from fem.fields import BodyFields
from fem.model import Model
from fem.solution import Solution

STEP_TOLERANCE = 3e-3
SETTLE_TOLERANCE = 1e-4


class Solver:
    """Factorises a model once, then follows any number of load histories on it.

    A history maps names of the model's loads to their factors at each step. A single number
    stands for every step, and a load that is not named keeps the value it had. Loads change
    linearly between steps, and the solver splits each step further until doing so changes the
    contact forces by less than `step_tolerance` (L2, relative). With `math.inf` it splits none.
    """

    def __init__(self, model: Model, *, step_tolerance: float = STEP_TOLERANCE) -> None:
        self.model, self._step_tolerance = model, step_tolerance
        self._pairings = [pair(model, interface) for interface in model.interfaces]
        self._condensation = condensation = Condensation(model, self._pairings)
        self.unknowns = condensation.unknowns
        self._fields = {
            body.region: BodyFields(model, body, self._pairings) for body in model.bodies
        }
        gaps = [pairing.gap for pairing in self._pairings]
        friction = np.repeat([each.friction for each in model.interfaces], [len(g) for g in gaps])
        self._contact = ActiveSet(
            condensation.matrix, condensation.loading, np.concatenate([[], *gaps]), friction
        )

    def follow(self, loads: Mapping[str, ArrayLike], *, start: Solution | None = None) -> Solution:
        """Go through the steps once, from the end of `start` or from no load."""
        before = self._start(start)
        stepper = Stepper(self._contact, self._factors(loads, before), self._step_tolerance)
        return self._solution(stepper.follow(before, lambda _: None))

    def repeat(
        self,
        loads: Mapping[str, ArrayLike],
        *,
        start: Solution | None = None,
        settle_tolerance: float = SETTLE_TOLERANCE,
        most_cycles: int = 200,
        progress: Callable[[int, int], None] | None = None,
    ) -> Solution:
        """Repeat a cycle until its tractions settle, and return the last.

        The cycle must end with the loads it begins with. It has settled when it also ends with the
        contact forces it began with, within `settle_tolerance`. Check `Solution.settled`.
        `progress` is called with the cycle (from 1) and the step (from 0) after each step.
        """
        before = self._start(start)
        factors = self._factors(loads, before)
        if np.any(np.abs(factors[-1] - factors[0]) > 1e-9 * np.abs(factors).max(axis=0)):
            raise ModelError("A cycle must end with the loads it begins with.")
        if most_cycles < 1:
            raise ModelError("most_cycles must be at least 1.")
        factors[-1] = factors[0]
        stepper = Stepper(self._contact, factors, self._step_tolerance)
        report = progress or (lambda _cycle, _step: None)
        for cycle in range(1, most_cycles + 1):
            path = stepper.follow(before, partial(report, cycle))
            before, drift = path.last, stepper.difference(path.unknowns[0], path.unknowns[-1])
            if drift <= settle_tolerance:
                break
        settled = drift <= settle_tolerance
        return replace(self._solution(path), cycles=cycle, settled=settled, drift=drift)

    def _start(self, start: Solution | None) -> ContactState:
        if start is None:
            return self._contact.unloaded()
        if start.model is not self.model:
            raise ModelError("The solution to start from belongs to another model.")
        return start._last

    def _factors(self, loads: Mapping[str, ArrayLike], before: ContactState) -> FloatArray:
        """The table of load factors, shape (steps, loads)."""
        names = list(self.model.loads)
        columns = {name: np.atleast_1d(np.asarray(loads[name], dtype=float)) for name in loads}
        steps = max((len(column) for column in columns.values()), default=1)
        factors = np.tile(before.factors, (steps, 1))
        for name, column in columns.items():
            if name not in names:
                raise ModelError(f"No load is called {name!r}. Use {', '.join(names)}.")
            if not column.size or column.shape not in ((1,), (steps,)):
                raise ModelError(f"Give {name!r} one number, or one for each step.")
            if not np.isfinite(column).all():
                raise ModelError(f"The factors of {name!r} must be finite.")
            factors[:, names.index(name)] = column
        return factors

    def _solution(self, path: Path) -> Solution:
        histories, start = [], 0
        normal, tangential = np.split(path.unknowns[:, : 2 * self._contact.pairs], 2, axis=1)
        for pairing in self._pairings:
            own = slice(start, start + len(pairing.gap))
            start = own.stop
            histories.append(
                InterfaceHistory(
                    points=self.model.mesh.points[pairing.nodes[0]],
                    length=pairing.length,
                    pressure=normal[:, own] / pairing.length,
                    shear=-tangential[:, own] / pairing.length,
                    gap=path.gap[:, own],
                    slip=path.slip[:, own],
                    closed=path.state[:, own] != OPEN,
                    stuck=path.state[:, own] == STUCK,
                    mismatch=pairing.mismatch,
                )
            )
        return Solution(
            self.model,
            dict(zip(self.model.loads, path.factors.T, strict=True)),
            tuple(histories),
            _deformation=Deformation(self._condensation, np.hstack([path.unknowns, path.factors])),
            _fields=self._fields,
            _last=path.last,
        )
