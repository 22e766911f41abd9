"""Takes the steps of a long path in machine code. It needs Numba, from the extra `fast`.

The rules are those of `walking.py`, whose own functions are compiled. Only its four operations on
whole vectors are written again here, as loops that do the same arithmetic. So the answer is
the same to the last bit, or to round-off where NumPy sums the rates of several loads otherwise.

The compiled code solves no equations. It looks each state up in a hash table of the rates that are
known so far. If a step meets a new state or needs a jump, it is undone and left to Python, whose
rates then join the table. A long history comes back to the same few states, so that is rare.

Source: Knuth (1998), The Art of Computer Programming, volume 3, for hashing with linear probing.
"""

import inspect
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload

from fem.arrays import BoolArray, FloatArray, IntArray, StateArray
from fem.contact import equations, pivoting, rates, walking
from fem.contact.rates import Rates
from fem.contact.walking import Walk, through_events

_OPTIONS: dict[str, Any] = {"error_model": "numpy"}  # checks for zero would slow the divisions
_EMPTY = -1  # the row in a slot that holds no state
_SLOTS_FOR_A_ROW = 4


class _Known(NamedTuple):
    """What `Rates.of` gave for some states, each in a row.

    The hash of a state is its sum with some random `weights`, and leads to its slot.
    """

    weights: IntArray
    row_in_slot: IntArray
    states: StateArray
    rates: FloatArray
    may_be_loose: BoolArray


class CompiledSteps:
    """Takes those steps of a walk whose states have all been met before."""

    def __init__(self, of_model: Rates) -> None:
        self._of = of_model.of
        self._codes: set[bytes] = set()
        rows = of_model.most_remembered
        loads = of_model.equations.loading.shape[1]
        self._known = _Known(
            weights=np.random.default_rng(0).integers(2**40, size=of_model.equations.pairs),
            row_in_slot=np.full(_SLOTS_FOR_A_ROW * rows, _EMPTY),
            states=np.empty((rows, of_model.equations.pairs), np.int8),
            rates=np.empty((rows, loads, of_model.length)),
            may_be_loose=np.empty(rows, dtype=bool),
        )

    def rates_of(self, code: bytes) -> tuple[FloatArray, bool]:
        """Give what `Rates.of` gives, and put it in the table. A full table is emptied first."""
        found = self._of(code)
        known = self._known
        if code not in self._codes:
            if len(self._codes) == len(known.states):
                self._codes.clear()
                known.row_in_slot[:] = _EMPTY
            row = len(self._codes)
            self._codes.add(code)
            known.states[row] = np.frombuffer(code, np.int8)
            known.rates[row], known.may_be_loose[row] = found
            known.row_in_slot[_compiled_slot_of(known, known.states[row])] = row
        return found

    def take(self, walk: Walk, changes: FloatArray, record: FloatArray, states: StateArray) -> int:
        """Take steps and fill in their rows, until one cannot be taken. Give how many were."""
        return _compiled_steps(walk, self._known, changes, record, states)


def _steps_for(checksum: int) -> Callable[..., int]:
    """Give the function that takes the steps, for a checksum of the other files that it compiles.

    Numba renews its cache when this file or a closure changes, but does not watch those files.
    """

    def take_steps(
        walk: Walk, known: Any, changes: FloatArray, record: FloatArray, states: StateArray
    ) -> int:
        _ = checksum
        for step in range(len(changes)):
            _copy(walk.moving, record[step])  # so that the step can be undone
            _copy(walk.state, states[step])
            if changes[step].any() and through_events(walk, known, changes[step], 1.0) > 0:
                _copy(record[step], walk.moving)
                _copy(states[step], walk.state)
                return step
            _copy(walk.moving, record[step])
            _copy(walk.state, states[step])
        return len(changes)

    return take_steps


def _copy(source: Any, target: Any) -> None:
    """Do `target[:] = source`, which would take seconds to compile."""
    for entry in range(len(source)):
        target[entry] = source[entry]


def _slot_of(known: _Known, state: StateArray) -> int:
    """Find the slot that holds a state, or else the empty one where it belongs."""
    hashed = 0
    for pair in range(len(state)):
        hashed += known.weights[pair] * state[pair]
    slot = hashed % len(known.row_in_slot)
    while known.row_in_slot[slot] != _EMPTY:
        if _are_equal(known.states[known.row_in_slot[slot]], state):
            break
        slot = (slot + 1) % len(known.row_in_slot)
    return slot


def _are_equal(first: StateArray, second: StateArray) -> bool:
    equal = True
    for pair in range(len(first)):
        equal &= first[pair] == second[pair]
    return equal


def _find_rate(walk: Walk, known: _Known, change: FloatArray) -> tuple[bool, bool]:
    row = known.row_in_slot[_slot_of(known, walk.state)]
    if row == _EMPTY:
        return False, False
    rate = walk.rate
    for entry in range(len(rate)):
        rate[entry] = 0.0
    for load in range(len(change)):
        factor = change[load]
        if factor != 0:
            for entry in range(len(rate)):
                rate[entry] += factor * known.rates[row, load, entry]
    return True, known.may_be_loose[row]


def _first_to_run_out(walk: Walk) -> tuple[int, float]:
    pace = walk.pace
    for entry in range(len(pace)):
        pace[entry] = walk.rate[entry] / max(walk.vector[entry], walk.floor[entry])

    # Read as an unsigned integer, the most negative float is the largest. The processor can compare
    # many integers at once, which makes this search seven times as fast as `argmin`.
    bits = pace.view(np.uint64)
    largest = bits[0]
    for entry in range(len(bits)):
        largest = max(largest, bits[entry])
    first = len(bits)
    for entry in range(len(bits)):
        first = min(first, entry if bits[entry] == largest else len(bits))
    return first, pace[first]


def _advance(walk: Walk, share: float) -> None:
    for entry in range(len(walk.moving)):
        walk.moving[entry] += share * walk.moving_rate[entry]


def _falling_from_zero(walk: Walk, remaining: float) -> IntArray:
    entries = np.empty(len(walk.pace), np.intp)
    count = 0
    for entry in range(len(walk.pace)):
        if walk.pace[entry] < -1 / remaining and walk.vector[entry] <= walk.round_off:
            entries[count] = entry
            count += 1
    return entries[:count]


def _register() -> None:
    """Tell Numba what to compile for each function that the steps call."""
    loops: dict[Any, Any] = {
        walking.find_rate: _find_rate,
        walking.first_to_run_out: _first_to_run_out,
        walking.advance: _advance,
        walking.falling_from_zero: _falling_from_zero,
    }
    # Only these make or keep an array. Counting references in the rest would add a third.
    own_arrays = (through_events, walking.falling_from_zero, walking._mend_states)
    rules = [each for _, each in inspect.getmembers(walking, inspect.isfunction)]
    for function in [*rules, _copy, _slot_of, _are_equal]:
        body = loops.get(function, function)
        options = _OPTIONS | {"_nrt": function in own_arrays}
        overload(function, jit_options=options, strict=False)(lambda *_, body=body: body)


def _compiled(function: Callable[..., int]) -> Callable[..., int]:
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither this folder nor the user's cache can be written to
        return numba.njit(function, **_OPTIONS)


_register()
_files = [Path(inspect.getfile(each)) for each in (equations, pivoting, rates, walking)]
_checksum = zlib.crc32(b"".join(file.read_bytes() for file in _files))
_compiled_steps = _compiled(_steps_for(_checksum))
_compiled_slot_of = _compiled(_slot_of)
