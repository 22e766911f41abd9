"""The stress-strain law, against the textbook cases of Hooke's law."""

import numpy as np
import pytest

import fem

STEEL = fem.Elastic(200000, 0.3)


@pytest.mark.parametrize(
    ("stress", "strain"),
    [
        pytest.param([200, 0, 0, 0], [1e-3, -3e-4, -3e-4, 0], id="tension: s / E and -v s / E"),
        pytest.param([0, 0, 200, 0], [-3e-4, -3e-4, 1e-3, 0], id="tension along z"),
        pytest.param([0, 0, 0, 100], [0, 0, 0, 6.5e-4], id="shear: (1 + v) t / E"),
        pytest.param([-50, -50, -50, 0], [-1e-4, -1e-4, -1e-4, 0], id="pressure: (2 v - 1) p / E"),
    ],
)
def test_strain_is_that_of_hookes_law(stress, strain):
    assert STEEL.strain(stress) == pytest.approx(strain)


def test_every_form_of_the_law_describes_the_same_plane_strain():
    """Stress from a strain must lead back to that strain, with none along z."""
    xx, yy, xy = np.random.default_rng(0).normal(0, 1e-3, (3, 5, 2))
    sxx, syy, sxy = np.tensordot(STEEL.in_plane_stiffness, [xx, yy, 2 * xy], axes=1)
    stress = np.stack([sxx, syy, STEEL.out_of_plane_stress(sxx, syy), sxy], axis=-1)
    assert STEEL.strain(stress) == pytest.approx(np.stack([xx, yy, 0 * xx, xy], axis=-1))
    assert STEEL._stress_along_surface(xx, syy) == pytest.approx(sxx)


@pytest.mark.parametrize("stress", [1.0, [1, 2, 3], np.zeros((4, 6))])
def test_strain_refuses_other_components(stress):
    with pytest.raises(fem.ModelError, match="xx, yy, zz and xy"):
        STEEL.strain(stress)
