"""Turns the loads of a case into one repeating block of load steps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

import fatigue
from fatigue.planes.replay import cycles_in, replay_weights
from fem.arrays import FloatArray, IntArray
from fretting.cases.common import BaseCase
from fretting.cases.loads import MOST_STEPS, Measured, Wave
from fretting.cases.waves import first_reversal, schedule_of
from fretting.errors import InputError

_BLOCK_KEYS = ("spectrum", "minor_cycles")

# Steps per cycle. Loads in phase move along a straight line, which the solver follows exactly, so
# steps only sample the stress. Out of phase they also have to trace a curve.
_STEPS_IN_PHASE = 16
_STEPS_OUT_OF_PHASE = 64

# Between the corners of the load path, steps only sample the stress. A long block needs no more
# samples than a shorter one.
_SAMPLES = 90_000

_SAME_TIME = 1e-9  # in cycles
_ROUND_OFF = 1e-9  # as a share of a load's range, or of a step


@dataclass(frozen=True, eq=False)
class Block:
    """One pass of the loads, which ends as it begins. A static case has a single step.

    Attributes:
        time: Of each step, in cycles, or in the units of a measured history.
        weights: The share of the time that each step stands for. If the pace does not count, that
            is its share of the largest cycle, replayed as a sine.
        loads: The values at each step, by key of the table of loads.
        cycles: The number of load cycles in the block.
        variable: Whether it is assessed as variable amplitude.
        steps_per_cycle: As given, or as chosen.
        curved: Whether the steps cut the corners of a curved path: loads that are out of phase.
        blunt: Whether stress peaks between steps, and the limit left no room for more.
        paced: Whether the pace counts. It does in one cycle of waves, or with the weighting "time".
    """

    time: FloatArray
    weights: FloatArray
    loads: Mapping[str, FloatArray]
    cycles: int
    variable: bool
    steps_per_cycle: int = _STEPS_IN_PHASE
    curved: bool = False
    blunt: bool = False
    paced: bool = True

    def mean(self, key: str) -> float:
        """The middle of a load's range, or its time average if the pace counts.

        A constant comes back exactly, and so does zero.
        """
        values = self.loads[key]
        if self.paced:
            mean = float(values[0] + self.weights @ (values - values[0]))
        else:
            mean = float(values.min() + values.max()) / 2
        return mean if abs(mean) > 1e-12 * np.ptp(values) else 0.0


def load_block(case: BaseCase) -> Block:
    """The block of a case, with a step on every reversal of every load."""
    loads = case.load_table.loads()
    waves = {key: load for key, load in loads.items() if isinstance(load, Wave)}
    measured = {key: load for key, load in loads.items() if isinstance(load, Measured)}
    if fault := _conflict(case, waves, measured):
        raise InputError(f"{case.origin}: {case.load_table.name}.{fault}")
    if measured:
        block = _measured_block(case, measured, waves)
        return block if case.fatigue.by_time or not block.cycles else _without_pace(block)
    if any(wave.amplitude for wave in waves.values()):
        block = _wave_block(case, waves)
        return block if case.fatigue.by_time or not block.variable else _without_pace(block)
    constants = {key: np.array([wave.mean]) for key, wave in waves.items()}
    return Block(time=np.zeros(1), weights=np.ones(1), loads=constants, cycles=0, variable=False)


def _without_pace(block: Block) -> Block:
    """The block with weights that depend on the path of its loads, and not on its times."""
    path = _scaled(np.column_stack(list(block.loads.values())))
    return replace(block, weights=replay_weights(path), paced=False)


def _scaled(rows: FloatArray) -> FloatArray:
    """Loads of shape (rows, loads), each as a share of its own range."""
    ranges = np.ptp(rows, axis=0)
    return rows / np.where(ranges > 0, ranges, 1)


def _conflict(
    case: BaseCase, waves: Mapping[str, Wave], measured: Mapping[str, Measured]
) -> str | None:
    """Why the loads cannot make one block, beginning with the key at fault. None if they can."""
    table = case.load_table
    cyclic = [case.written_key(key) for key, wave in waves.items() if wave.amplitude]
    minor = [case.written_key(key) for key, wave in waves.items() if wave.minor_amplitude]
    periodic = cyclic + minor + [key for key in _BLOCK_KEYS if getattr(table, key)]
    if measured and periodic:
        from_file = case.written_key(next(iter(measured)))
        return (
            f"{from_file} comes from a file, so {table.name}.{periodic[0]} has no "
            "period to follow. Give every varying load as a column of the file."
        )
    if table.spectrum and not cyclic:
        return (
            "spectrum has no cyclic load to scale. Give a load an amplitude, or remove the "
            "spectrum."
        )
    if minor and not table.minor_cycles:
        return (
            f"{minor[0]} has a minor_amplitude. Give {table.name}.minor_cycles, the number of them "
            "in each major cycle."
        )
    if table.minor_cycles and not (minor and cyclic):
        return (
            "minor_cycles needs a load with a minor_amplitude, and one with an amplitude for the "
            "major cycle. Add them, or remove it."
        )
    if table.minor_cycles and table.spectrum:
        return (
            f"minor_cycles and {table.name}.spectrum are both given. Keep one, or write the block "
            "as a measured history."
        )
    return None


def with_steps_at(case: BaseCase, block: Block, times: FloatArray) -> Block:
    """The block with more steps. They take no share of the time, so time averages stay even."""
    time, source = np.unique(np.append(block.time, times), return_index=True)
    weights = np.append(block.weights, np.zeros_like(times))[source]
    loads = {key: np.interp(time, block.time, values) for key, values in block.loads.items()}
    # A measured history is straight between its steps, but a wave is not.
    schedule = schedule_of(case.load_table)
    for key, load in case.load_table.loads().items():
        if isinstance(load, Wave):
            loads[key] = schedule.values(load, time)
    finer = replace(block, time=time, weights=weights, loads=loads)
    return finer if block.paced else _without_pace(finer)


def _weights(time: FloatArray, to_start: FloatArray | float = 0.5) -> FloatArray:
    """The share of the time that each step stands for.

    Each interval gives the share `to_start` to its first step, and the rest to its last. Equal
    shares are the trapezium rule.
    """
    if len(time) == 1:
        return np.ones(1)
    intervals = np.diff(time) / (time[-1] - time[0])
    from_next_interval = np.append(intervals * to_start, 0)
    from_last_interval = np.append(0, intervals * (1 - to_start))
    return from_next_interval + from_last_interval


def _sampling_pays(case: BaseCase, steps: float, corners: int) -> bool:
    """Whether scattered samples would be fewer than even steps, and the case leaves the choice."""
    return case.solver.steps_per_cycle is None and steps > corners + _SAMPLES


def _sampled(
    case: BaseCase, corners: FloatArray, rows: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The times and weights of the corners, which carry none, and of samples between them.

    `rows` holds the loads at the corners. Each equal slice of their path has one sample, or with
    the weighting "time" each equal slice of the time. Its place in the slice moves on by the golden
    ratio, so that the samples keep in step with no cycle.
    """
    slices = np.arange(_SAMPLES)
    place_in_slice = ((slices + 1) * (math.sqrt(5) - 1) / 2) % 1
    shares = (slices + place_in_slice) / _SAMPLES
    if case.fatigue.by_time:
        samples = corners[0] + shares * (corners[-1] - corners[0])
    else:
        travelled = np.append(0, np.cumsum(_half_cycles(rows)))
        samples = np.interp(shares * travelled[-1], travelled, corners)
    time, source = np.unique(np.append(samples, corners), return_index=True)
    is_sample = source < _SAMPLES
    return time, np.where(is_sample, 1 / _SAMPLES, 0.0)


def _wave_block(case: BaseCase, waves: Mapping[str, Wave]) -> Block:
    """The block of waves: one cycle, a spectrum, or a major cycle with minor ones in a hold."""
    table = case.load_table
    variable = bool(table.spectrum or table.minor_cycles)
    reversals = [first_reversal(wave)[0] for wave in waves.values() if wave.amplitude]
    in_phase = bool(np.ptp(reversals) < _SAME_TIME)
    steps = case.solver.steps_per_cycle or _default_steps(in_phase, variable)
    instants = _instants_of_cycle(steps, reversals)

    if table.minor_cycles:
        cycles = 1 + table.minor_cycles
        time = _with_hold(case, instants, table.minor_cycles)
        weights = _weights(time)
    else:
        cycles = sum(table.spectrum.cycles) if table.spectrum else 1
        mend = "Divide the counts by a common factor, since the block repeats"
        if in_phase and _sampling_pays(case, cycles * len(instants), corners=2 * cycles):
            _check_steps(case, 2 * cycles + _SAMPLES, "spectrum.cycles", mend)
            turns = reversals[0] + np.arange(2 * cycles) / 2
            corners = np.concatenate([[0], turns, [cycles]])
            schedule = schedule_of(table)
            rows = np.column_stack([schedule.values(wave, corners) for wave in waves.values()])
            time, weights = _sampled(case, corners, rows)
        else:
            _check_steps(case, cycles * len(instants), "spectrum.cycles", mend)
            time = np.append(np.arange(cycles)[:, None] + instants, cycles)
            weights = _weights(time)

    schedule = schedule_of(table)  # only once the count of cycles is known to be within the limit
    loads = {key: schedule.values(wave, time) for key, wave in waves.items()}
    return Block(time, weights, loads, cycles, variable, steps, curved=not in_phase)


def _default_steps(in_phase: bool, variable: bool) -> int:
    """The steps in each cycle, if the case gives no number."""
    if not in_phase:
        return _STEPS_OUT_OF_PHASE
    if variable:
        return _STEPS_IN_PHASE
    return 2 * _STEPS_IN_PHASE  # one cycle is cheap, and plots better so


def _instants_of_cycle(steps: int, first_reversals: list[float]) -> FloatArray:
    """Even steps and both reversals of every load, as rising times from 0 to below 1."""
    even = np.arange(steps) / steps
    second_reversals = np.add(first_reversals, 0.5)
    instants = np.concatenate([even, first_reversals, second_reversals])
    instants = np.sort(instants[instants < 1 - _SAME_TIME])
    is_new = np.diff(instants, prepend=-1) > _SAME_TIME
    return instants[is_new]


def _with_hold(case: BaseCase, instants: FloatArray, minor_cycles: int) -> FloatArray:
    """The times of a major cycle's instants, with the steps of the minor cycles put in its hold."""
    # A multiple of four steps lands on the peak and the valley of each minor cycle.
    steps = 4 * math.ceil((case.solver.steps_per_cycle or _STEPS_IN_PHASE) / 4)
    _check_steps(case, len(instants) + minor_cycles * steps, "minor_cycles", "Use fewer")
    hold = schedule_of(case.load_table).hold
    held = np.ravel(hold + np.arange(minor_cycles)[:, None] + np.arange(steps) / steps)
    before = instants < hold - _SAME_TIME
    end = 1 + minor_cycles
    return np.concatenate([instants[before], held, instants[~before] + minor_cycles, [end]])


def _measured_block(
    case: BaseCase, measured: Mapping[str, Measured], constants: Mapping[str, Wave]
) -> Block:
    """The block of measured histories. Straight lines join the rows, and long ones are divided."""
    rows = np.column_stack([load.values for load in measured.values()])
    ranges = np.ptp(rows, axis=0)
    time, rows = _closed(_shared_time(case, measured), rows, ranges)

    steps_per_cycle = case.solver.steps_per_cycle or _STEPS_IN_PHASE
    pieces = _pieces(rows, steps_per_cycle)
    sampling = _sampling_pays(case, pieces.sum(), corners=len(pieces))
    count = len(pieces) + _SAMPLES if sampling else pieces.sum()
    _check_steps(case, count, case.written_key(next(iter(measured))), "Shorten the history")
    steps, weights = _sampled(case, time, rows) if sampling else _divided(time, pieces)

    loads = {key: np.full(len(steps), wave.mean) for key, wave in constants.items()}
    cycles = 0  # of the load that has the most
    for key, column in zip(measured, rows.T, strict=True):
        loads[key] = np.interp(steps, time, column)
        counted = fatigue.rainflow(column, gate=case.fatigue.gate)
        cycles = max(cycles, len(counted.ranges))
    if cycles == 1 and not case.fatigue.by_time:  # several loads may take turns
        cycles = cycles_in(_scaled(rows), max(case.fatigue.gate, _ROUND_OFF))
    return Block(
        steps, weights, loads, cycles, variable=cycles > 1, steps_per_cycle=steps_per_cycle
    )


def _closed(
    time: FloatArray, rows: FloatArray, ranges: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Make a history (rows, loads) end exactly as it begins. A constant one keeps a single row."""
    if not ranges.any():
        return time[:1], rows[:1]
    ends_elsewhere = np.any(np.abs(rows[-1] - rows[0]) > _ROUND_OFF * ranges)
    if ends_elsewhere:
        usual_interval = np.median(np.diff(time))
        return np.append(time, time[-1] + usual_interval), np.vstack([rows, rows[:1]])
    return time, np.vstack([rows[:-1], rows[:1]])


def _half_cycles(rows: FloatArray) -> FloatArray:
    """How far the loads go between rows. One that crosses its whole range makes half a cycle."""
    return np.abs(np.diff(_scaled(rows), axis=0)).max(axis=1)


def _pieces(rows: FloatArray, steps_per_cycle: int) -> IntArray:
    """Into how many steps each interval between rows is cut: one, or else an even number."""
    wanted = _half_cycles(rows) * steps_per_cycle / 2 - _ROUND_OFF
    return np.where(wanted <= 1, 1, 2 * np.ceil(wanted / 2)).astype(int)


def _divided(time: FloatArray, pieces: IntArray) -> tuple[FloatArray, FloatArray]:
    """The times and weights of intervals that are each left whole or cut into pairs of pieces.

    Simpson's rule on each pair gives the variance of a straight line exactly. Its weights of 1, 4
    and 1 mean that each piece gives two thirds of its time to the middle of the pair.
    """
    first_steps = np.append(0, np.cumsum(pieces))  # the step at which each interval begins
    steps = np.arange(first_steps[-1] + 1)
    divided = np.interp(steps, first_steps, time)

    interval = np.repeat(np.arange(len(pieces)), pieces)  # that each piece belongs to
    is_second_of_pair = (steps[:-1] - first_steps[interval]) % 2 == 1
    by_simpson = np.where(is_second_of_pair, 2 / 3, 1 / 3)
    to_start = np.where(pieces[interval] == 1, 1 / 2, by_simpson)
    return divided, _weights(divided, to_start)


def _shared_time(case: BaseCase, measured: Mapping[str, Measured]) -> FloatArray:
    """The time of each row, which all the histories must share. Rows without one count from 0."""
    (first_key, first), *others = measured.items()
    time = first.time
    for key, load in others:
        if time is None:
            time = load.time
        matches = len(load.values) == len(first.values)
        if matches and load.time is not None and time is not None:
            matches = np.allclose(load.time, time)
        if not matches:
            name = case.load_table.name
            keys = " and ".join(f"{name}.{case.written_key(each)}" for each in (first_key, key))
            raise InputError(
                f"{case.origin}: {keys} are not given at the same "
                "times. Make them columns of one file."
            )
    return np.arange(len(first.values), dtype=float) if time is None else time


def _check_steps(case: BaseCase, steps: float, key: str, mend: str) -> None:
    """Refuse a block of too many steps, naming the key that caused it and the mend."""
    if steps > MOST_STEPS:
        other = ", or leave solver.steps_per_cycle out" if case.solver.steps_per_cycle else ""
        raise InputError(
            f"{case.origin}: {case.load_table.name}.{key} needs {steps:,.0f} load steps per block, "
            f"and the limit is {MOST_STEPS:,}. {mend}{other}."
        )
