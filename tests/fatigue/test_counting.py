import numpy as np
import pytest

import fatigue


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
