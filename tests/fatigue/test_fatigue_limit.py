"""The fatigue limit against its own calibration and Martins et al. (2006), and its plane."""

import numpy as np
import pytest

import fatigue
from tests.fatigue.test_critical_plane import TIES, rotated, tensors

LIMIT = fatigue.FatigueLimit(124, 90)


def axial(low, high):
    return [[low, 0, 0, 0], [high, 0, 0, 0]]


def test_the_index_is_zero_at_both_calibration_limits():
    for limit in (LIMIT, fatigue.FatigueLimit(124, 60), fatigue.FatigueLimit(124, 124)):
        found = limit.assess([axial(-124, 124), axial(0, 2 * limit.repeated_amplitude)])
        assert found.index == pytest.approx([0, 0], abs=1e-9)


def test_estimates_of_the_limit_at_ratio_0_are_those_printed():
    """The paper prints 130.7 for the third, with two digits swapped."""
    limits = [fatigue.FatigueLimit.by_swt(124)]
    limits += [fatigue.FatigueLimit.by_strength(124, strength) for strength in (500, 635, 1015)]
    assert [each.repeated_amplitude for each in limits] == pytest.approx(
        [87.7, 99.4, 103.7, 110.5], abs=0.05
    )


def test_steady_tension_with_little_or_no_amplitude_endures():
    assert LIMIT.assess(axial(300, 300)).index == -1
    assert -1 < LIMIT.assess(axial(300, 301)).index < -0.9


@pytest.mark.parametrize("steps", [2, 9, 400])
def test_the_largest_range_is_half_the_widest_tresca_difference(steps):
    stress = np.random.default_rng(steps).normal(size=(steps, 6))
    differences = tensors(stress[:, None] - stress)
    tresca = np.ptp(np.linalg.eigvalsh(differences), axis=-1).max()
    for history in (stress, rotated(stress, 1)):
        assert np.ptp(fatigue.maximum_range_plane(history).shear_stress) == pytest.approx(
            tresca / 2
        )


@pytest.mark.parametrize("name", TIES)
def test_ties_in_range_go_to_the_largest_normal_stress(name):
    stress, shear_amplitude, normal_stress = TIES[name]
    plane = fatigue.maximum_range_plane(stress)
    assert np.ptp(plane.shear_stress) / 2 == pytest.approx(shear_amplitude, rel=1e-4)
    assert plane.normal_stress.max() == pytest.approx(normal_stress, rel=2e-3)
