from itertools import groupby

import numpy as np
import pytest

import fatigue
from fatigue import counting, swells


def counted(series):
    cycles = fatigue.rainflow(series)
    return sorted(zip(cycles.ranges.tolist(), cycles.means.tolist(), strict=True))


def test_repeating_block_of_astm_e1049():
    assert counted([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == [(3, -0.5), (4, 1), (7, 0.5), (9, 0.5)]


def test_end_points_count_and_plateaus_collapse():
    assert counted([0, 4]) == counted([0, 0, 1, 1, 4, 4, 2]) == [(4, 2)]
    assert counted([1, -1, 1, -1, 1, -1]) == [(2, 0)] * 3


@pytest.mark.parametrize("series", [[], [3], [3, 3, 3]])
def test_a_constant_series_has_no_cycles(series):
    assert counted(series) == []


@pytest.mark.parametrize("seed", range(10))
def test_cycles_cover_the_whole_path_wherever_the_block_starts(seed):
    series = np.random.default_rng(seed).integers(-5, 6, 60)
    cycles = counted(series)
    assert 2 * sum(size for size, _ in cycles) == np.abs(series - np.roll(series, 1)).sum()
    assert counted(np.roll(series, 17)) == counted(series[::-1]) == cycles
    assert counted(np.tile(series, 2)) == sorted(cycles * 2)


def test_gaps_in_a_series_are_refused():
    with pytest.raises(ValueError, match="finite"):
        fatigue.rainflow([1, np.nan, 2])


def counted_by_the_standard(series):
    """ASTM E1049 section 5.4.5, for repeating histories, point by point and without NumPy."""
    values = series.tolist()
    top = values.index(max(values))
    values = [value for value, _ in groupby(values[top:] + values[: top + 1])]
    triples = zip(values, values[1:], values[2:], strict=False)
    turns = [value for before, value, after in triples if (value > before) == (value > after)]
    cycles, stack = [], []
    for reversal in [values[0], *turns, values[-1]]:
        stack.append(reversal)
        while len(stack) >= 3 and abs(stack[-1] - stack[-2]) >= abs(stack[-2] - stack[-3]):
            cycles.append((abs(stack[-2] - stack[-3]), (stack[-2] + stack[-3]) / 2))
            del stack[-3:-1]
    return sorted(cycles)


# Each takes a random generator and the numbers of the points. Whole numbers make exact ties.
SERIES = {
    "white noise": lambda random, at: random.normal(size=len(at)),
    "three levels": lambda random, at: random.integers(0, 3, len(at)),
    "ten levels": lambda random, at: random.integers(0, 10, len(at)),
    "random walk": lambda random, at: random.integers(-2, 3, len(at)).cumsum(),
    "plateaus": lambda random, at: random.integers(0, 6, len(at))[at // 7],
    "long rests": lambda random, at: random.normal(size=len(at)) * (at // 900 % 2),
    "equal amplitudes": lambda random, at: (-1) ** at,
    "blocks of amplitudes": lambda random, at: (-1) ** at * random.integers(1, 5, len(at))[at // 9],
    "growing": lambda random, at: (-1) ** at * at,
    "decaying": lambda random, at: (-1) ** at * at[::-1],
    "beats": lambda random, at: np.round(
        99 * np.sin(at) + 90 * np.sin(random.uniform(1, 1.2) * at)
    ),
    "growing, then fading": lambda random, at: (-1) ** at * np.minimum(at, at[::-1] // 2),
    "sawtooth of amplitudes": lambda random, at: (-1) ** at * (at % random.integers(5, 900)),
    "swells about a drifting mean": lambda random, at: np.round(
        (-1) ** at * 200 * (1.1 + np.sin(at / random.uniform(5, 99))) + 50 * np.sin(at / 170)
    ),
    "noisy ramp": lambda random, at: at + random.integers(-3, 4, len(at)),
}


@pytest.mark.parametrize("kind", SERIES)
@pytest.mark.parametrize("points_at_once", [10, 500, 10_000])
def test_thinning_finds_the_cycles_of_the_standard(kind, points_at_once, monkeypatch):
    monkeypatch.setattr(counting, "_POINTS_AT_ONCE", points_at_once)
    monkeypatch.setattr(counting, "_FEWEST_CYCLES_IN_A_PASS", 1)
    for seed in range(8):
        random = np.random.default_rng(seed)
        series = SERIES[kind](random, np.arange(random.integers(20, 4000)))
        assert counted(series) == counted_by_the_standard(series)


@pytest.mark.parametrize("kind", SERIES)
def test_counting_by_runs_finds_the_cycles_of_the_standard(kind, monkeypatch):
    monkeypatch.setattr(counting, "_SHORTEST_SWELL", 1)
    monkeypatch.setattr(swells, "_GROWING_AT_ONCE", 37)
    for seed in range(8):
        random = np.random.default_rng(seed)
        series = SERIES[kind](random, np.arange(random.integers(20, 500)))
        assert counted(series) == counted_by_the_standard(series)


@pytest.mark.parametrize("kind", ["white noise", "ten levels", "beats"])
def test_a_series_of_several_pieces_has_the_cycles_of_the_standard(kind):
    series = SERIES[kind](np.random.default_rng(0), np.arange(2 * counting._POINTS_AT_ONCE + 5))
    assert counted(series) == counted_by_the_standard(series)


def test_the_gate_leaves_out_cycles_below_a_share_of_the_largest():
    """The block of ASTM E1049, whose ranges are 3, 4, 7 and 9."""
    cycles = fatigue.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], gate=0.5)
    assert sorted(zip(cycles.ranges, cycles.means, strict=True)) == [(7, 0.5), (9, 0.5)]


def test_the_loops_of_a_series_span_its_rainflow_cycles():
    for seed in range(20):
        series = np.random.default_rng(seed).integers(-9, 9, 60).astype(float)
        series[0] = series[-1] = 9
        spans = [np.ptp(series[start : end + 1]) for start, end in counting.loops(series)]
        assert sorted(spans) == sorted(fatigue.rainflow(series).ranges)
