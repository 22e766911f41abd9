"""Takes a model through load histories."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray
from fem.contact.active_set import finite_step
from fem.contact.bodies import LinearBodies
from fem.contact.condensation import condense
from fem.contact.equations import ContactEquations, ContactState
from fem.contact.events import Path, follow
from fem.contact.holding import Holding
from fem.contact.pairing import pair
from fem.contact.rates import Rates
from fem.contact.records import stretches
from fem.elasticity.assembly import Assembly
from fem.elasticity.constraints import constraints_of
from fem.errors import ModelError, UnheldError
from fem.finishing import Finisher, Followed
from fem.model import Model
from fem.solution import Solution, end_of, zones_at_end
from fem.wear import PRESSURE_CHANGE, Wearing, Worn, steady_cycle

if TYPE_CHECKING:
    from fem.inelastic.settling import CycleChange
    from fem.inelastic.zone import Zones

SETTLE_TOLERANCE = 1e-4
MOST_PAIRS = 2000

_ROUND_OFF = 1e-9  # of a load's largest factor


class Solver:
    """Factorises a model once, then follows any number of load histories on it.

    The bodies are linear, so they are condensed to a small dense system on their interfaces:

        openings and slips = compliance @ contact forces + the effect of rigid motions and loads

    That system is followed under Coulomb's friction, from each event of stick or slip to the next.
    The files of `fem.contact` give each step with its source.

    A history maps names of the model's loads to their factors at each step. A single number
    stands for every step, and a load that is not named keeps the value it had. Loads change
    linearly between steps, and that path is followed exactly, however long the steps are.

    A plastic strain or a residual stress is one more load on the same factorisation, as the files
    of `fem.inelastic` explain. While a body yields, the path is followed in steps of at most a
    tenth of each load's range.

    Args:
        model: What to solve.
        assembly: What works out the cells' stiffness. "numpy" gives the same as "scikit-fem" to
            round-off, and imports neither it nor SciPy, which matters in a short run.
        warn: Whether to give an `OverrunWarning` when a contact reaches the end of its surfaces
            and both bodies go on. Beyond that end they would pass through each other.

    Attributes:
        model: The model.
        unknowns: The number of independent displacements in it.

    A block is pressed on a base with 100 N/mm, and then dragged until it slides:

    >>> import fem, meshes
    >>> steel = fem.Elastic(200000, 0.3)
    >>> base = meshes.grid("base", [0, 1, 2, 3, 4], [-1, 0])
    >>> block = meshes.grid("block", [0, 1, 2, 3, 4], [0, 1])
    >>> model = fem.Model(
    ...     meshes.combine(base, block),
    ...     bodies=[fem.Body("base", steel), fem.Body("block", steel)],
    ...     supports=[fem.Support("base_bottom", "x"), fem.Support("base_bottom", "y")],
    ...     loads={
    ...         "press": fem.Force("block_top", y=-1),
    ...         "drag": fem.Displacement("block_top", "x", -1),
    ...     },
    ...     interfaces=[fem.Interface(("base_top", "block_bottom"), friction=0.4)],
    ... )
    >>> solution = fem.Solver(model).follow({"press": 100, "drag": [0, 0.01]})
    >>> solution.interfaces[0].tangential_force.round() + 0
    array([ 0., 40.])
    """

    def __init__(
        self, model: Model, *, assembly: Assembly = "scikit-fem", warn: bool = True
    ) -> None:
        constraints = constraints_of(model)
        pairings = [pair(model, each, constraints.unknown_of) for each in model.interfaces]
        pairs = sum(len(pairing.gap) for pairing in pairings)
        if pairs > MOST_PAIRS:
            raise ModelError(
                f"The interfaces have {pairs:,} contact nodes, and the limit is {MOST_PAIRS:,}. "
                "Name only the parts of the surfaces that can touch, or coarsen them."
            )
        self.unknowns = constraints.ground
        self._bodies = LinearBodies(model, constraints, pairings, assembly)
        gap = np.concatenate([[], *(pairing.gap for pairing in pairings)])
        self._equations = ContactEquations(*condense(self._bodies), gap, np.zeros(pairs))
        self._inelastic = None
        if model.is_inelastic:
            from fem.inelastic.bodies import InelasticBodies  # it needs SciPy and scikit-fem

            self._inelastic = InelasticBodies(model, self._bodies)
        self._finisher = Finisher(model, self._bodies, self._inelastic, warn)
        self._take_friction_of(model)

    def with_friction(self, friction: float | Sequence[float]) -> "Solver":
        """Give a solver with another coefficient, for all interfaces or for each.

        It shares the factorisation.
        """
        count = len(self.model.interfaces)
        if np.shape(friction) not in ((), (count,)):
            raise ModelError("Give one friction coefficient, or one for each interface.")
        frictions = np.broadcast_to(friction, count).tolist()
        interfaces = [
            replace(interface, friction=own)
            for interface, own in zip(self.model.interfaces, frictions, strict=True)
        ]
        other = copy.copy(self)
        other._take_friction_of(replace(self.model, interfaces=interfaces))
        return other

    def follow(self, loads: Mapping[str, ArrayLike], *, start: Solution | None = None) -> Solution:
        """Go through the steps once, from the end of `start` or from no load."""
        before, zones = self._start(start)
        factors = self._factors(loads, before)
        followed = self._path(self._rates.for_next_path(), before, zones, factors)
        return self._finisher.solution(self.model, self._equations, followed)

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
        contact forces it began with, in the L2 norm:

            |last forces - first forces| <= settle_tolerance * the largest |normal forces|

        In bodies that yield, the stress and the size of the loop must repeat too, and the plastic
        strain must either repeat or grow steadily. The tolerance is then 50 times as large.

        Check `Solution.settled`. `progress` is called with the cycle (from 1) and the step (from 0)
        after each step.
        """
        before, zones = self._start(start)
        if most_cycles < 1:
            raise ModelError("most_cycles must be at least 1.")
        report = progress or _report_nothing
        factors = self._cycle(loads, before)
        rates = self._rates.for_next_path()
        cycle = 0
        changes: list[CycleChange] = []
        may_skip = bool(self._inelastic and self._inelastic.yielding)
        while True:
            cycle += 1
            followed = self._path(rates, before, zones, factors, partial(report, cycle))
            drift = _drift(followed.path)
            settled = drift <= settle_tolerance
            if self._inelastic and followed.zones[0] is not followed.zones[-1]:
                from fem.inelastic.settling import change_over, has_settled

                changes.append(change_over(self._inelastic, self._equations, *followed))
                settled = has_settled(changes, drift, settle_tolerance)
                drift = max(drift, changes[-1].stress)
            if settled or cycle >= most_cycles:
                solution = self._finisher.solution(self.model, self._equations, followed, changes)
                return replace(solution, cycles=cycle, settled=settled, drift=drift)
            before = followed.path.last
            has_shaken_down = followed.zones[0] is followed.zones[-1]
            zones = followed.zones[-1]
            del followed  # two long ones may not fit in memory
            if has_shaken_down and may_skip:
                may_skip = False
                before, skipped = self._elastically(
                    rates, before, zones, factors, settle_tolerance, most_cycles - cycle - 1
                )
                cycle += skipped

    def wear(
        self,
        loads: Mapping[str, ArrayLike],
        *,
        start: Solution,
        coefficient: float | Sequence[float],
        cycles: float,
        pressure_change: float = PRESSURE_CHANGE,
    ) -> Iterator[Worn]:
        """Wear the interfaces by Archard's law, and give the cycle after each jump of many cycles.

            gap opened in a cycle = coefficient * pressure * distance slid

        `fem.wear` gives the method and its sources.

        Args:
            loads: One cycle, as for `repeat`.
            start: That cycle, settled. It is given first.
            coefficient: The gap that opens per unit pressure and sliding distance, in 1/MPa, for
                all interfaces or for each.
            cycles: Where to stop.
            pressure_change: The share of the pressure that one jump may move (L1).
        """
        interfaces = len(self.model.interfaces)
        coefficients = np.broadcast_to(np.asarray(coefficient, dtype=float), interfaces)
        if not (np.all((coefficients >= 0) & (coefficients < np.inf)) and 0 < cycles < np.inf):
            raise ModelError("Wear needs a coefficient that is not negative, and some cycles.")
        if not 0 < pressure_change <= 0.5:
            raise ModelError("pressure_change must be more than 0, and at most 0.5.")
        if any(body.plasticity for body in self.model.bodies):
            raise ModelError("Wear cannot be followed in bodies that yield. Remove the plasticity.")
        factors = self._cycle(loads, self._start(start)[0])
        rates = self._rates.for_next_path()

        def follow_from(before: ContactState, steps: FloatArray) -> Path:
            return self._path(rates, before, {}, steps).path

        def cycle_after(worn: ContactState) -> Solution:
            try:
                in_equilibrium = finite_step(self._equations, worn, worn.factors)
            except UnheldError as failure:
                raise self._holding.explained(failure) from None
            path = steady_cycle(follow_from, in_equilibrium, factors)
            followed = Followed(path, [{}] * len(factors))
            return self._finisher.solution(self.model, self._equations, followed, under_wear=True)

        matrix, _ = condense(self._bodies)  # it is large, so only its scaled form was kept
        wearing = Wearing(matrix, coefficients, cycle_after, pressure_change)
        return wearing.jumps(start, cycles)

    def __getstate__(self) -> dict[str, object]:
        """Leave the remembered rates out of a pickle."""
        return {name: value for name, value in vars(self).items() if name != "_rates"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._rates = Rates(self._equations)

    def _take_friction_of(self, model: Model) -> None:
        """Set up all that depends on the friction, which the factorisation does not."""
        self.model = model
        pairings = self._bodies.pairings
        coefficients = [interface.friction for interface in model.interfaces]
        friction = np.repeat(coefficients, [len(pairing.gap) for pairing in pairings])
        self._equations = self._equations.with_friction(friction)
        self._rates = Rates(self._equations)
        modes = self._bodies.modes[self._bodies.constraints.unknown_of]
        self._holding = Holding(model, modes, self._equations)

    def _start(self, start: Solution | None) -> tuple[ContactState, "Zones"]:
        """Give the state that a history begins from."""
        if start is None and self._inelastic:
            return self._inelastic.unloaded(self._equations)
        if start is None:
            return self._equations.unloaded(), {}
        if start.model is not self.model:
            raise ModelError("The solution to start from belongs to another model.")
        return end_of(start), zones_at_end(start)

    def _factors(self, loads: Mapping[str, ArrayLike], before: ContactState) -> FloatArray:
        """Give the table of a history's load factors, with shape (steps, loads)."""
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

    def _cycle(self, loads: Mapping[str, ArrayLike], before: ContactState) -> FloatArray:
        """Give the load factors of a history that must end exactly where it begins."""
        factors = self._factors(loads, before)
        misfit = np.abs(factors[-1] - factors[0])
        if np.any(misfit > _ROUND_OFF * np.abs(factors).max(axis=0)):
            raise ModelError("A cycle must end with the loads it begins with.")
        factors[-1] = factors[0]
        return factors

    def _elastically(
        self,
        rates: Rates,
        start: ContactState,
        zones: "Zones",
        factors: FloatArray,
        tolerance: float,
        most_cycles: int,
    ) -> tuple[ContactState, int]:
        """Let the friction settle in bodies that have shaken down, with no check for yield.

        It gives the state before the cycle that settles, and how many cycles lie before that one.
        If the bodies would yield in that cycle, it gives the start again, so that all are checked.
        """
        state = start
        cycles = 0
        try:
            while cycles < most_cycles:
                path = follow(rates, state, factors, _report_nothing)
                if _drift(path) <= tolerance:
                    break
                state = path.last
                cycles += 1
        except UnheldError:
            return start, 0
        yields = cycles and self._path(rates, state, zones, factors).zones[-1] is not zones
        return (start, 0) if yields else (state, cycles)

    def _path(
        self,
        rates: Rates,
        start: ContactState,
        zones: "Zones",
        factors: FloatArray,
        after_step: Callable[[int], None] | None = None,
    ) -> Followed:
        """Follow the load factors, and put any failure in the model's terms."""
        self._holding.check(factors)
        report = after_step or _report_nothing
        try:
            if self._inelastic is None:
                return Followed(follow(rates, start, factors, report), [zones] * len(factors))
            from fem.inelastic.stepping import follow_inelastic

            return Followed(
                *follow_inelastic(self._inelastic, rates, start, zones, factors, report)
            )
        except UnheldError as failure:
            raise self._holding.explained(failure) from None


def _drift(path: Path) -> float:
    """Give the L2 distance between the first and last contact forces, relative to the largest."""
    pairs = path.gap.shape[1]
    forces = path.coordinates[:, : 2 * pairs]
    normal = forces[:, :pairs]
    squares = [np.vecdot(normal[steps], normal[steps]).max() for steps in stretches(normal)]
    largest = np.sqrt(max(squares))
    return float(np.linalg.norm(forces[-1] - forces[0]) / (largest or 1.0))


def _report_nothing(*_: int) -> None:
    """Stand in for a report of progress."""
