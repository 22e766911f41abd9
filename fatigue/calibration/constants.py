"""The mean stress sensitivity and the critical distance, from S-N curves."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fatigue.calibration.curves import CalibrationError, SnCurve
from fatigue.critical_distance import CriticalDistance

_LIVES = np.logspace(3, 6, 31)


def mean_stress_sensitivity(
    axial: float, torsion: float, with_mean: float, load_ratio: float
) -> float:
    """The m that makes the modified Woehler curves pass through a test with a mean stress.

    The three strengths are amplitudes at one life: fully reversed axial and torsion, and axial at
    `load_ratio`. The result is not limited, although only 0 to 1 has a meaning.

    >>> round(mean_stress_sensitivity(96.63, 145.8, 63.11, load_ratio=0.1), 3)
    0.141
    """
    if not -1 < load_ratio < 1:
        raise CalibrationError("It needs a tensile mean stress: a load ratio between -1 and 1.")
    if 2 * torsion <= axial:
        raise CalibrationError(
            "The torsion strength is under half the axial one, as if normal stress did no harm."
        )
    rho = (2 * torsion - with_mean) / (2 * torsion - axial)
    return (rho - 1) * (1 - load_ratio) / (1 + load_ratio)


def distance_from_notch(
    plain: SnCurve, notched: SnCurve, depths: ArrayLike, concentrations: ArrayLike
) -> CriticalDistance:
    """Fit L = A N^B to the depths at which the notch's stress equals the plain strength.

    Lives from 1e3 to 1e6 cycles are used. Both curves are fully reversed.

    Args:
        plain: The plain axial curve.
        notched: The notched curve, in nominal stress.
        depths: From the notch root along its bisector, rising, in mm.
        concentrations: The opening stress at each depth over that same nominal stress.
    """
    depth, stress = np.ravel(depths).astype(float), np.ravel(concentrations).astype(float)
    paired = depth.size == stress.size > 1 and np.isfinite([depth, stress]).all()
    if not (paired and depth[0] >= 0 and np.all(np.diff(depth) > 0)):
        raise CalibrationError("Give two or more rising depths, and a stress at each.")
    needed = plain.amplitude(_LIVES) / notched.amplitude(_LIVES)
    if not stress.min() < needed.min() <= needed.max() < stress[0]:
        raise CalibrationError(
            f"From 1e3 to 1e6 cycles the plain strength is {needed.min():.3g} to "
            f"{needed.max():.3g} times the notched one, but the notch's stress runs from "
            f"{stress[0]:.3g} to {stress.min():.3g} times the nominal, so no depth matches. Check "
            "the notch, and that its curve is in net-section stress."
        )
    after = np.argmax(stress <= needed[:, None], axis=1)  # the crossing nearest the root
    share = (stress[after - 1] - needed) / (stress[after - 1] - stress[after])
    lengths = 2 * (depth[after - 1] + share * (depth[after] - depth[after - 1]))
    exponent, logarithm = np.polyfit(np.log(_LIVES), np.log(lengths), 1)
    if abs(exponent) > 1:
        raise CalibrationError(
            "The critical distance changes too fast with life. Check the slopes."
        )
    return CriticalDistance(math.exp(logarithm), float(exponent))


def distance_from_threshold(threshold_range: float, fatigue_limit: float) -> CriticalDistance:
    """L = (dK_th / (2 s1))^2 / pi, with dK_th in MPa sqrt(m) and the amplitude s1 in MPa.

    Both are for fully reversed loading. The length does not depend on the life.
    """
    if not (1e-3 <= threshold_range <= 1e3 and 0 < fatigue_limit < math.inf):
        raise CalibrationError(
            "Give a threshold of 0.001 to 1000 MPa sqrt(m), and a positive limit."
        )
    return CriticalDistance(1000 * (threshold_range / (2 * fatigue_limit)) ** 2 / math.pi)
