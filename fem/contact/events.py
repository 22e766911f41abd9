"""Follows a load path exactly, from one contact event to the next.

`walking.py` takes each step. Where its rates have no answer, a short step by `active_set.py` takes
over. On a long path `compiled.py` takes most of the steps, if Numba is installed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import FloatArray, StateArray
from fem.contact.active_set import finite_step
from fem.contact.equations import OPEN, ContactState
from fem.contact.rates import Rates
from fem.contact.records import new_table, stretches
from fem.contact.walking import through_events, walk_from
from fem.errors import UnheldError

if TYPE_CHECKING:
    from fem.contact.compiled import CompiledSteps

_JUMPS = (1e-3, 1e-4, 1e-2, 1e-1, 1.0)  # as shares of a step, in the order they are tried
_STEPS_WORTH_COMPILING = 25_000  # a shorter path would not repay the loading of Numba


@dataclass(frozen=True, eq=False)
class Path:
    """The interfaces at the end of each step of a load path.

    Attributes:
        coordinates: The unknowns and then the load factors, with shape (steps, unknowns + loads).
        gap: The clearance of each pair, with shape (steps, pairs) like the next two.
        slip: The slip of each pair.
        state: The state of each pair.
        last: All that is needed to go on from the last step.
    """

    coordinates: FloatArray
    gap: FloatArray
    slip: FloatArray
    state: StateArray
    last: ContactState


def follow(
    rates: Rates, start: ContactState, factors: FloatArray, after_step: Callable[[int], None]
) -> Path:
    """Go from `start` through each row of load factors (steps, loads), in straight lines."""
    walker = _walker_at(start, rates, factors)
    changes = np.diff(factors, axis=0, prepend=start.factors[None])
    equations = rates.equations
    pairs = equations.pairs
    unknowns = len(equations.matrix)
    slip = new_table(len(factors), pairs)
    gap = new_table(len(factors), pairs)
    state = new_table(len(factors), pairs, np.int8)
    coordinates = new_table(len(factors), unknowns + factors.shape[1])

    for steps in stretches(coordinates, slip, gap, state):
        # A row of the record holds the vector from its SLIP block on.
        record = np.empty((len(factors[steps]), 2 * pairs + unknowns))
        for step in walker.through(factors[steps], changes[steps], record, state[steps]):
            after_step(steps.start + step)

        # Clear the round-off from what must be zero.
        is_open = state[steps] == OPEN
        forces = record[:, 2 * pairs :]
        rates.to_forces(forces)
        np.copyto(forces[:, equations.normal], 0.0, where=is_open)
        np.copyto(forces[:, equations.tangential], 0.0, where=is_open)
        slip[steps] = record[:, :pairs]
        gap[steps] = np.where(is_open, record[:, pairs : 2 * pairs], 0.0)
        coordinates[steps, :unknowns] = forces
        coordinates[steps, unknowns:] = factors[steps]
    return Path(coordinates, gap, slip, state, last=walker.state(factors[-1]))


def path_through(states: Sequence[ContactState]) -> Path:
    """Make a path of the states at the ends of its steps."""
    state = np.array([each.state for each in states])
    is_open = state == OPEN
    coordinates = np.array([each.coordinates for each in states])
    coordinates[:, : 2 * state.shape[1]][np.tile(is_open, 2)] = 0
    gap = np.where(is_open, [each.gap for each in states], 0.0)
    return Path(coordinates, gap, np.array([each.slip for each in states]), state, states[-1])


def _walker_at(start: ContactState, rates: Rates, factors: FloatArray) -> "_Walker":
    """Set out from a state, with a level of round-off that suits the loads to come."""
    motion_of_loads = np.abs(rates.equations.loading) @ np.abs(factors).max(axis=0)
    overlap = -start.gap.min(initial=0)
    size = max(start.size, motion_of_loads.max(initial=0), overlap)
    is_long = len(factors) >= _STEPS_WORTH_COMPILING and rates.length > 0
    walker = _Walker(rates, start, float(size), _compiled_steps(rates) if is_long else None)

    is_press_fit = overlap > 0 and start.size == 0
    if is_press_fit:  # the bodies push each other apart before any load
        walker.jump(start.factors, change=np.zeros_like(start.factors), remaining=1.0)
    return walker


def _compiled_steps(rates: Rates) -> "CompiledSteps | None":
    try:
        import numba
    except ImportError:  # it is not installed, or does not suit this NumPy
        return None
    if numba.config.DISABLE_JIT:
        return None
    from fem.contact.compiled import CompiledSteps

    return CompiledSteps(rates)


class _Walker:
    """Takes the steps of a path, each by the quickest means that can.

    In its methods, `change` is that of the load factors over the whole step, and `remaining` is the
    share of the step that is still to go.
    """

    def __init__(
        self, rates: Rates, start: ContactState, size: float, compiled: "CompiledSteps | None"
    ) -> None:
        self._rates = rates
        self._start = start
        self._compiled = compiled
        self._rates_of = compiled.rates_of if compiled else rates.of
        self._walk = walk_from(rates.vector(start), start.state, rates.equations.friction, size)

    def state(self, factors: FloatArray) -> ContactState:
        """Give the interface as it is now, which is at these load factors."""
        walk = self._walk
        return self._rates.state(walk.vector, factors, walk.state, walk.size, self._start)

    def through(
        self, targets: FloatArray, changes: FloatArray, record: FloatArray, states: StateArray
    ) -> Iterator[int]:
        """Take some steps, and give the number of each once its rows have been filled in."""
        walk = self._walk
        loads_change = np.count_nonzero(changes, axis=1).tolist()
        step = 0
        while step < len(targets):
            if self._compiled:
                taken = self._compiled.take(walk, changes[step:], record[step:], states[step:])
                yield from range(step, step + taken)
                step += taken
                if step == len(targets):
                    break
            if loads_change[step]:
                self._go(targets[step], changes[step])
            record[step] = walk.moving
            states[step] = walk.state
            yield step
            step += 1

    def _go(self, target: FloatArray, change: FloatArray) -> None:
        """Take one step, which ends at the load factors `target`."""
        if not self._rates.length:  # the model has neither a contact nor a rigid mode
            return
        remaining = 1.0
        while remaining > 0:
            remaining = through_events(self._walk, self._rates_of, change, remaining)
            if remaining > 0:
                remaining = self.jump(target, change, remaining)

    def jump(self, target: FloatArray, change: FloatArray, remaining: float) -> float:
        """Take a short finite step, and give the share of the step that then remains.

        The rate equations are singular while a body can still move freely. They also have no
        answer where high friction makes the contact snap to another state.
        """
        before = self.state(target - remaining * change)
        failures = []
        for share in _JUMPS:
            left = max(remaining - share, 0.0)
            try:
                after = finite_step(self._rates.equations, before, target - left * change)
            except UnheldError as failure:
                failures.append(failure)
            else:
                self._walk.vector[:] = self._rates.vector(after)
                self._walk.state[:] = after.state
                return left
        # A failure that knows which way a body ran makes the best message.
        raise max(failures, key=lambda failure: len(failure.drift))
