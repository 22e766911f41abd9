"""The closed forms against quadrature of Flamant's line load, and against their own laws."""

import numpy as np
import pytest

import fem

ALLOY, STEEL = fem.Elastic(74000, 0.33), fem.Elastic(200000, 0.3)
HERTZ = fem.Hertz(radius=100, normal_force=250, flat=ALLOY, cylinder=ALLOY)
A, LIMIT = HERTZ.half_width, 0.75 * 250

# Midpoints in the angle, which suit an integrand that ends like a square root.
ANGLES = (np.arange(4000) + 0.5) * np.pi / 4000
X, DX = A * np.cos(ANGLES), A * np.sin(ANGLES) * np.pi / 4000


def flamant(x, y, pressure, shear):
    """xx, yy, xy at a point of y < 0: each line force makes a purely radial stress."""
    dx = x - X
    radial = -2 / np.pi * (-shear * dx - pressure * y) / (dx**2 + y**2) ** 2 * DX
    return [radial @ dx**2, radial.sum(axis=-1) * y**2, radial @ dx * y]


def loaded(levels, force=0.6 * LIMIT, bulk=80):
    return fem.CattaneoMindlin(
        HERTZ, 0.75, tangential_force=force * np.array(levels), bulk_stress=bulk * np.array(levels)
    )


def test_hertz_matches_the_nafems_roller():
    roller = fem.Hertz(
        radius=50,
        normal_force=35000,
        flat=fem.Elastic(70000, 0.3),
        cylinder=fem.Elastic(210000, 0.3),
    )
    assert (roller.half_width, roller.peak_pressure) == pytest.approx((6.215, 3585), rel=2e-4)
    assert HERTZ.pressure(X) @ DX == pytest.approx(250)


def test_the_greatest_shear_is_three_tenths_of_p0_at_0_786_a():
    depth = np.linspace(0.5, 1, 501)
    xx, yy, *_ = fem.mcewen_stress(0, -depth, half_width=1, poissons_ratio=0.3, pressure=1).T
    assert (np.max(xx - yy) / 2, depth[np.argmax(xx - yy)]) == pytest.approx(
        (0.3003, 0.786), abs=1e-4
    )


def test_a_sliding_contact_has_a_tension_of_2_f_p0_at_its_trailing_edge():
    stress = fem.mcewen_stress([-2, 2], 0, half_width=2, poissons_ratio=0.3, pressure=100, shear=40)
    assert stress == pytest.approx(np.array([[-80, 0, -24, 0], [80, 0, 24, 0]]))


@pytest.mark.parametrize("seed", range(4))
def test_stress_is_the_integral_of_the_tractions_through_any_history(seed):
    random = np.random.default_rng(seed)
    levels = random.uniform(-1, 1, 12)
    contact = loaded(levels)
    shear, pressure = contact.shear(X), HERTZ.pressure(X)
    assert shear @ DX == pytest.approx(0.6 * LIMIT * levels, abs=1e-2)
    assert np.all(np.abs(shear) <= 0.75 * pressure + 1e-9)
    for x, y in zip(random.uniform(-2, 2, 5), random.uniform(-1, -0.05, 5), strict=True):
        xx, yy, xy = flamant(x, y, pressure, shear)
        expected = np.column_stack([xx + 80 * levels, yy, 0.33 * (xx + yy + 80 * levels), xy])
        assert contact.stress([x, y])[0] == pytest.approx(expected, abs=0.02)
        # In the mirror, the cylinder is a flat that is dragged the other way.
        xx, yy, xy = flamant(x, y, pressure, -shear)
        in_cylinder = contact.stress([x, -y], in_cylinder=True)[0][:, [0, 1, 3]]
        assert in_cylinder == pytest.approx(np.column_stack([xx, yy, -xy]), abs=0.02)


def test_slip_happens_only_outside_the_stick_zone_and_along_the_shear():
    contact = loaded(np.interp(np.arange(81) / 16, np.arange(6), [0, 1, -0.5, 0.25, -1, 1]))
    slid, shear = np.diff(contact.slip(X), axis=0), contact.shear(X)[1:]
    left, right = contact.stick_zone[1:].T[:, :, None]
    inside = (left < X) & (right > X)
    assert np.abs(slid[inside]).max() < 1e-15
    limit = np.broadcast_to(0.75 * HERTZ.pressure(X), shear.shape)
    assert (np.sign(slid) * limit)[~inside] == pytest.approx(shear[~inside], abs=1e-6)


def test_the_stick_zone_shifts_away_from_the_hot_spot():
    shift = 80 / (4 * 0.75 * HERTZ.peak_pressure)
    assert loaded([1]).stick_zone[0] / A == pytest.approx(-shift + np.sqrt(0.4) * np.array([-1, 1]))


def test_a_closed_loop_is_forgotten():
    assert loaded([1, -0.4, 0.5, 0.1, -0.8]).shear(X)[-1] == pytest.approx(
        loaded([1, -0.8]).shear(X)[-1]
    )
    assert loaded([0.5, -1]).shear(X)[-1] == pytest.approx(-loaded([1]).shear(X)[-1])


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: loaded([1], force=LIMIT), "gross slip"),
        (lambda: loaded([1], bulk=300), "stick zone would reach"),
        (lambda: loaded([1], force=0), "not in proportion"),
        (lambda: loaded([np.nan]), "finite"),
        (
            lambda: fem.CattaneoMindlin(HERTZ, 1, tangential_force=[9, 0], bulk_stress=[0, 1]),
            "proportion",
        ),
        (
            lambda: fem.CattaneoMindlin(HERTZ, 1, tangential_force=[9, 0], bulk_stress=[0, 1, 2]),
            "each step",
        ),
        (lambda: loaded([1]).stress([0, 0.1]), "y <= 0"),
        (
            lambda: fem.Hertz(radius=1, normal_force=1e4, flat=ALLOY, cylinder=ALLOY),
            "of the radius",
        ),
        (lambda: fem.Hertz(radius=1, normal_force=0, flat=ALLOY, cylinder=ALLOY), "positive"),
        (
            lambda: fem.CattaneoMindlin(
                fem.Hertz(radius=9, normal_force=9, flat=ALLOY, cylinder=STEEL), 0.5
            ),
            "differ",
        ),
    ],
)
def test_each_refuses_outside_its_range(attempt, message):
    with pytest.raises(fem.OutsideTheoryError, match=message):
        attempt()
