"""Turns the loads of a case into one repeating block of load steps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

import fatigue
from fem.arrays import FloatArray, IntArray
from fretting.cases.common import BaseCase
from fretting.cases.loads import Measured, Wave
from fretting.cases.waves import first_reversal, schedule_of
from fretting.errors import InputError

MOST_STEPS = 200_000
_BLOCK_KEYS = ("spectrum", "minor_cycles")

# Steps per cycle. Loads in phase move along a straight line, which the solver follows exactly, so
# steps only sample the stress. Out of phase they also have to trace a curve.
_STEPS_IN_PHASE, _STEPS_OUT_OF_PHASE = 16, 64

# Between the corners of the load path, steps serve only to find time averages. A long block needs
# no more samples for that than a shorter one.
_SAMPLES = 90_000


@dataclass(frozen=True, eq=False)
class Block:
    """One pass of the loads, which ends as it begins. A static case has a single step.

    Attributes:
        time: Of each step, in cycles, or in the units of a measured history.
        weights: The share of the time that each step stands for.
        loads: The values at each step, by key of the table of loads.
        cycles: The number of load cycles in the block.
        variable: Whether it is assessed as variable amplitude.
        steps_per_cycle: As given, or as chosen.
        curved: Whether the steps cut the corners of a curved path: loads that are out of phase.
        blunt: Whether stress peaks between steps, and the limit left no room for more.
    """

    time: FloatArray
    weights: FloatArray
    loads: Mapping[str, FloatArray]
    cycles: int
    variable: bool
    steps_per_cycle: int = _STEPS_IN_PHASE
    curved: bool = False
    blunt: bool = False

    def mean(self, key: str) -> float:
        """The time average of a load. A constant comes back exactly, and so does zero."""
        values = self.loads[key]
        mean = float(values[0] + self.weights @ (values - values[0]))
        return mean if abs(mean) > 1e-12 * np.ptp(values) else 0.0


def load_block(case: BaseCase) -> Block:
    """The block of a case, with a step on every reversal of every load."""
    table, name = case.load_table, case.load_table.name
    waves = {key: load for key, load in table.loads().items() if isinstance(load, Wave)}
    cyclic = [key for key, wave in waves.items() if wave.amplitude]
    minor = [key for key, wave in waves.items() if wave.minor_amplitude]
    measured = {key: load for key, load in table.loads().items() if isinstance(load, Measured)}
    periodic = [*cyclic, *minor, *(key for key in _BLOCK_KEYS if getattr(table, key))]
    faults = {
        f"{next(iter(measured), '')} comes from a file, so {name}.{next(iter(periodic), '')} has "
        "no period to follow. Give every varying load as a column of the file.": measured
        and periodic,
        "spectrum has no cyclic load to scale. Give a load an amplitude, or remove the "
        "spectrum.": table.spectrum and not cyclic,
        f"{next(iter(minor), '')} has a minor_amplitude. Give {name}.minor_cycles, the number of "
        "them in each major cycle.": minor and not table.minor_cycles,
        "minor_cycles needs a load with a minor_amplitude, and one with an amplitude for the major "
        "cycle. Add them, or remove it.": table.minor_cycles and not (minor and cyclic),
        f"minor_cycles and {name}.spectrum are both given. Keep one, or write the block as a "
        "measured history.": table.minor_cycles and table.spectrum,
    }
    for fault in (text for text, applies in faults.items() if applies):
        raise InputError(f"{case.origin}: {name}.{fault}")
    if measured:
        return _measured_block(case, measured, waves)
    if cyclic:
        return _wave_block(case, waves)
    return Block(
        np.zeros(1), np.ones(1), {key: np.array([w.mean]) for key, w in waves.items()}, 0, False
    )


def with_steps_at(case: BaseCase, block: Block, times: FloatArray) -> Block:
    """The block with more steps. They carry no weight, so that time averages stay even."""
    time, source = np.unique(np.append(block.time, times), return_index=True)
    loads = {key: np.interp(time, block.time, values) for key, values in block.loads.items()}
    for key, load in case.load_table.loads().items():
        if isinstance(load, Wave):
            loads[key] = schedule_of(case.load_table).values(load, time)
    return replace(
        block, time=time, weights=np.append(block.weights, 0 * times)[source], loads=loads
    )


def _weights(time: FloatArray, to_start: FloatArray | float = 0.5) -> FloatArray:
    """Share each interval between its two ends. Equal shares are the trapezium rule."""
    if len(time) == 1:
        return np.ones(1)
    intervals = np.diff(time) / (time[-1] - time[0])
    return np.append(intervals * to_start, 0) + np.append(0, intervals * (1 - to_start))


def _sampling_pays(case: BaseCase, steps: float, corners: int) -> bool:
    return case.solver.steps_per_cycle is None and steps > corners + _SAMPLES


def _sampled(corners: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The times and weights of the corners, which carry none, and of samples between them.

    Each equal slice of the time has one sample. Its place in the slice moves on by the golden
    ratio, so that the samples keep in step with no cycle.
    """
    slices = np.arange(_SAMPLES)
    shares = (slices + (slices + 1) * (math.sqrt(5) - 1) / 2 % 1) / _SAMPLES
    samples = corners[0] + shares * (corners[-1] - corners[0])
    time, source = np.unique(np.append(samples, corners), return_index=True)
    return time, (source < _SAMPLES) / _SAMPLES


def _wave_block(case: BaseCase, waves: Mapping[str, Wave]) -> Block:
    spectrum = case.load_table.spectrum
    per_minor = case.solver.steps_per_cycle or _STEPS_IN_PHASE
    peaks = [first_reversal(wave)[0] for wave in waves.values() if wave.amplitude]
    in_phase = np.ptp(peaks) < 1e-9
    steps = case.solver.steps_per_cycle or (_STEPS_IN_PHASE if in_phase else _STEPS_OUT_OF_PHASE)
    if (
        case.solver.steps_per_cycle is None
        and in_phase
        and not (spectrum or case.load_table.minor_cycles)
    ):
        steps *= 2  # one cycle is cheap, and plots better so
    instants = np.concatenate([np.arange(steps) / steps, peaks, np.add(peaks, 0.5)])
    instants = np.sort(instants[instants < 1 - 1e-9])
    instants = instants[np.diff(instants, prepend=-1) > 1e-9]

    schedule, mend = None, "Divide the counts by a common factor, since the block repeats"
    cycles = sum(spectrum.cycles) if spectrum else 1
    if minor_cycles := case.load_table.minor_cycles:
        minor = np.arange(4 * math.ceil(per_minor / 4)) / (4 * math.ceil(per_minor / 4))
        _check_steps(case, len(instants) + minor_cycles * len(minor), "minor_cycles", "Use fewer")
        schedule, cycles = schedule_of(case.load_table), 1 + minor_cycles
        held = np.ravel(schedule.hold + np.arange(minor_cycles)[:, None] + minor)
        before = instants < schedule.hold - 1e-9
        time = np.concatenate([instants[before], held, instants[~before] + minor_cycles, [cycles]])
        weights = _weights(time)
    elif in_phase and _sampling_pays(case, cycles * len(instants), 2 * cycles):
        _check_steps(case, 2 * cycles + _SAMPLES, "spectrum.cycles", mend)
        turns = peaks[0] + np.arange(2 * cycles) / 2
        time, weights = _sampled(np.concatenate([[0], turns, [cycles]]))
    else:
        _check_steps(case, cycles * len(instants), "spectrum.cycles", mend)
        time = np.append(np.arange(cycles)[:, None] + instants, cycles)
        weights = _weights(time)
    schedule = schedule or schedule_of(case.load_table)
    loads = {key: schedule.values(wave, time) for key, wave in waves.items()}
    variable = bool(spectrum or minor_cycles)
    return Block(time, weights, loads, cycles, variable, steps, curved=not in_phase)


def _measured_block(
    case: BaseCase, measured: Mapping[str, Measured], constants: Mapping[str, Wave]
) -> Block:
    """Join the rows by straight lines, and divide the long ones."""
    time = _shared_time(case, measured)
    rows = np.column_stack([load.values for load in measured.values()])
    ranges = np.ptp(rows, axis=0)
    if not ranges.any():
        time, rows = time[:1], rows[:1]
    elif np.any(np.abs(rows[-1] - rows[0]) > 1e-9 * ranges):
        time = np.append(time, time[-1] + np.median(np.diff(time)))
        rows = np.vstack([rows, rows[:1]])
    rows[-1] = rows[0]

    travel = np.max(np.abs(np.diff(rows, axis=0)) / np.where(ranges > 0, ranges, 1), axis=1)
    per_cycle = case.solver.steps_per_cycle or _STEPS_IN_PHASE
    share = travel * per_cycle / 2 - 1e-9
    pieces = np.where(share <= 1, 1, 2 * np.ceil(share / 2)).astype(int)
    sampling = _sampling_pays(case, pieces.sum(), len(pieces))
    count = len(pieces) + _SAMPLES if sampling else pieces.sum()
    _check_steps(case, count, next(iter(measured)), "Shorten the history")
    steps, weights = _sampled(time) if sampling else _divided(time, pieces)

    loads = {key: np.full(len(steps), wave.mean) for key, wave in constants.items()}
    for key, column in zip(measured, rows.T, strict=True):
        loads[key] = np.interp(steps, time, column)
    cycles = max(len(fatigue.rainflow(column, gate=case.fatigue.gate).ranges) for column in rows.T)
    return Block(steps, weights, loads, cycles, cycles > 1, per_cycle)


def _divided(time: FloatArray, pieces: IntArray) -> tuple[FloatArray, FloatArray]:
    """The times and weights of intervals that are each left whole or cut into pairs of pieces.

    Simpson's rule on each pair gives the variance of a straight line exactly.
    """
    starts = np.append(0, np.cumsum(pieces))
    steps, interval = np.arange(starts[-1] + 1), np.repeat(np.arange(len(pieces)), pieces)
    to_start = np.where(pieces[interval] == 1, 1 / 2, (1 + (steps[:-1] - starts[interval]) % 2) / 3)
    divided = np.interp(steps, starts, time)
    return divided, _weights(divided, to_start)


def _shared_time(case: BaseCase, measured: Mapping[str, Measured]) -> FloatArray:
    (first_key, first), *others = measured.items()
    time = first.time
    for key, load in others:
        time = load.time if time is None else time
        if len(load.values) != len(first.values) or (
            load.time is not None and time is not None and not np.allclose(load.time, time)
        ):
            name = case.load_table.name
            raise InputError(
                f"{case.origin}: {name}.{first_key} and {name}.{key} are not given at the same "
                "times. Make them columns of one file."
            )
    return np.arange(len(first.values), dtype=float) if time is None else time


def _check_steps(case: BaseCase, steps: float, key: str, mend: str) -> None:
    if steps > MOST_STEPS:
        other = ", or leave solver.steps_per_cycle out" if case.solver.steps_per_cycle else ""
        raise InputError(
            f"{case.origin}: {case.load_table.name}.{key} needs {steps:,.0f} load steps per block, "
            f"and the limit is {MOST_STEPS:,}. {mend}{other}."
        )
