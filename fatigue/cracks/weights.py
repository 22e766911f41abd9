"""Weight functions of an edge crack of depth a, in a long strip of thickness W with free ends.

    K = integral of stress(x) h(x) dx over the crack, with r = 1 - x / a

    h = sqrt(2 / (pi a r)) (1 + sum of c_j r^j / (1 - a / W)^g)

The form is that of Fett and Munz. The terms c_j are from this package's own finite elements:
`benchmarks/weight_functions.py` prints them.
"""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.history import FloatArray

DEEPEST = 0.8  # a / W
SHARES = np.linspace(0, DEEPEST, 9)  # a / W for each row of terms
GROWTH = {1: 1.5, 2: 0.5}  # g, by mode
_TERMS = {
    1: [
        (0.5719, 0.1890, 0.2743, -0.1985),
        (0.6839, 0.1574, 0.2199, -0.1525),
        (0.9728, 0.1904, 0.1337, -0.0921),
        (1.2911, 0.3024, 0.0669, -0.0568),
        (1.5757, 0.5288, -0.0204, -0.0266),
        (1.7934, 0.9046, -0.1826, 0.0271),
        (1.9259, 1.4395, -0.4299, 0.1056),
        (1.9493, 2.2136, -0.8928, 0.2741),
        (1.8309, 3.3549, -1.7711, 0.6303),
    ],
    2: [
        (0.5719, 0.1890, 0.2743, -0.1985),
        (0.5447, 0.1778, 0.2608, -0.1884),
        (0.5337, 0.1553, 0.2454, -0.1747),
        (0.5621, 0.1100, 0.2264, -0.1550),
        (0.6463, 0.0385, 0.1983, -0.1265),
        (0.7972, -0.0652, 0.1638, -0.0905),
        (1.0283, -0.2258, 0.1466, -0.0556),
        (1.3706, -0.5304, 0.2377, -0.0540),
        (1.9152, -1.2947, 0.8244, -0.2480),
    ],
}


def stress_intensity(
    depths: ArrayLike, stress: ArrayLike, cracks: ArrayLike, *, thickness: float, mode: int = 1
) -> FloatArray:
    """K of an edge crack in MPa sqrt(mm), from the stress on its line in the uncracked strip.

    Args:
        depths: Rising from zero, in mm, at least as far as the deepest crack.
        stress: At those, along the first axis. It is normal to the line for mode 1, or shear for 2.
        cracks: The depths of crack. They take the place of that axis.
        thickness: Of the strip. No crack may pass 0.8 of it.
        mode: 1 or 2.

    >>> stress_intensity([0, 1], [100, 100], [1 / np.pi], thickness=1000).round()  # 1.12 x 100
    array([112.])
    """
    depths, cracks = np.asarray(depths, dtype=float), np.atleast_1d(np.asarray(cracks, dtype=float))
    stress = np.asarray(stress, dtype=float)
    if mode not in _TERMS:
        raise ValueError("The mode must be 1 or 2.")
    if depths.ndim != 1 or len(depths) < 2 or depths[0] or not np.all(np.diff(depths) > 0):
        raise ValueError("The depths must rise from zero.")
    if stress.shape[:1] != depths.shape or not np.isfinite(stress).all():
        raise ValueError("Give a finite stress for each depth.")
    deepest = min(depths[-1], DEEPEST * thickness)
    if not (np.all((cracks > 0) & (cracks <= deepest * (1 + 1e-9))) and cracks.ndim == 1):
        raise ValueError(f"A crack must lie within the depths, and {DEEPEST} of the thickness.")
    return np.tensordot(_weights(depths, cracks, thickness, mode), stress, axes=1)


def _weights(depths: FloatArray, cracks: FloatArray, thickness: float, mode: int) -> FloatArray:
    """The matrix that takes stress at rising depths to K for each crack, in MPa sqrt(mm).

    Stress is taken as linear between the depths.
    """
    shares, terms = cracks / thickness, np.array(_TERMS[mode])
    fit = np.polynomial.polynomial.polyfit(SHARES, terms, 6)
    terms = np.polynomial.polynomial.polyval(shares, fit) / (1 - shares) ** GROWTH[mode]
    # With x = a sin^2, the points crowd to the mouth and the tip, and the integrand is smooth.
    angles, parts = np.polynomial.legendre.leggauss(48)
    angles, parts = np.pi / 4 * (angles + 1), np.pi / 4 * parts
    series = 1 + terms.T @ np.cos(angles) ** (2 * np.arange(1, len(terms) + 1)[:, None])
    amounts = np.sqrt(8 * cracks / np.pi)[:, None] * series * np.sin(angles) * parts

    places = np.interp(np.outer(cracks, np.sin(angles) ** 2), depths, np.arange(len(depths)))
    below = np.minimum(places.astype(np.intp), len(depths) - 2)
    matrix, rows = np.zeros((len(cracks), len(depths))), np.arange(len(cracks))[:, None]
    np.add.at(matrix, (rows, below), amounts * (below + 1 - places))
    np.add.at(matrix, (rows, below + 1), amounts * (places - below))
    return matrix
