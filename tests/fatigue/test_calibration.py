"""Fits against the curves that made the data, and constants against the equations they solve."""

import numpy as np
import pytest

import fatigue

TRUE = fatigue.SnCurve(strength=100, slope=8)


def test_exact_tests_give_back_their_curve():
    cycles = np.array([1e4, 5e4, 3e5, 2e6])
    curve = fatigue.fit_curve([*TRUE.amplitude(cycles), 10], [*cycles, 1e7], [0, 0, 0, 0, 1])
    assert (curve.strength, curve.slope, curve.scatter_ratio()) == pytest.approx((100, 8, 1))


def test_maximum_likelihood_removes_the_bias_of_dropping_run_outs():
    amplitudes = np.tile([95, 105, 125, 160], 1000)
    lives = 1e6 * (100 / amplitudes) ** 8 * 10 ** np.random.default_rng(0).normal(0, 0.3, 4000)
    tests = amplitudes, np.minimum(lives, 1.5e6), lives > 1.5e6
    likely = fatigue.fit_curve(*tests, use_runouts=True)
    assert (likely.strength, likely.slope, likely.scatter.deviation) == pytest.approx(
        (100, 8, 0.3), rel=0.02
    )
    assert fatigue.fit_curve(*tests).slope < 7.4


@pytest.mark.parametrize(
    ("failures", "survival", "factor"), [(5, 0.9, 3.407), (10, 0.99, 3.981), (20, 0.95, 2.396)]
)
def test_tolerance_factors_are_the_tabulated_ones_for_95_percent_confidence(
    failures, survival, factor
):
    assert -np.log10(fatigue.Scatter(1, failures).life_factor(survival)) == pytest.approx(
        factor, abs=1e-3
    )


@pytest.mark.parametrize("ratio", [-0.5, 0, 0.1])
def test_the_mean_stress_sensitivity_makes_the_curves_pass_through_its_test(ratio):
    m = fatigue.mean_stress_sensitivity(200, 120, 190, ratio)
    curves = fatigue.ModifiedWohlerCurves(
        axial_strength=200,
        axial_slope=8,
        torsion_strength=120,
        torsion_slope=9,
        mean_stress_sensitivity=m,
        reference_cycles=1e6,
    )
    highest = 2 * 190 / (1 - ratio)
    assert curves.assess([[highest, 0, 0, 0], [ratio * highest, 0, 0, 0]]).cycles == pytest.approx(
        1e6
    )


def test_a_crack_like_field_gives_its_power_law():
    """With a stress of 2 / sqrt(depth) times the nominal, L = 8 (notched / plain)^2."""
    depths, notched = np.geomspace(1e-3, 10, 4000), fatigue.SnCurve(40, 5)
    law = fatigue.distance_from_notch(TRUE, notched, depths, 2 / np.sqrt(depths))
    exponent = 2 * (1 / 8 - 1 / 5)
    assert (law.exponent, law.coefficient) == pytest.approx(
        (exponent, 8 * 0.16 * 1e6**-exponent), rel=1e-4
    )


def test_the_threshold_of_al_4_cu_gives_a_tenth_of_a_millimetre():
    """Martins et al. (2006) have L = 0.1 mm for a limit of 124 MPa, which is 4.4 MPa sqrt(m)."""
    assert fatigue.distance_from_threshold(4.4, 124).coefficient == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fatigue.fit_curve([1, 2, 3], [9, 5, 1], [1, 0, 0]), "at least 3 failures"),
        (lambda: fatigue.fit_curve([5, 5, 5], [9, 5, 1]), "one stress level"),
        (lambda: fatigue.fit_curve([1, 2, 3], [1, 5, 9]), "curve rises"),
        (lambda: fatigue.fit_curve([1, 2, 3], [9, 5, 0]), "positive"),
        (
            lambda: fatigue.distance_from_notch(TRUE, fatigue.SnCurve(20, 8), [0, 1], [3, 1]),
            "no depth matches",
        ),
        (lambda: fatigue.mean_stress_sensitivity(200, 90, 150, 0), "under half"),
    ],
)
def test_data_that_gives_no_answer_is_refused(attempt, message):
    with pytest.raises(fatigue.CalibrationError, match=message):
        attempt()
