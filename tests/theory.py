"""Closed forms for a cylinder on a similar half-plane.

Hertz's pressure, the Cattaneo-Mindlin shear with its stick zone shifted by bulk stress, and
McEwen's subsurface stress. Shear is positive toward -x.
"""

import numpy as np


def ellipse(x, centre, half_width):
    return np.sqrt(np.maximum(half_width**2 - (x - centre) ** 2, 0))


def mindlin(x, force_share, bulk_share):
    """Shear over f p0 at x / a, on first loading to Q / (f P) and bulk / (4 f p0)."""
    return ellipse(x, 0, 1) - ellipse(x, -bulk_share, np.sqrt(1 - force_share))


def mindlin_unloading(x, force_share, bulk_share, level):
    """The same after both loads have fallen from their peak to `level` times it."""
    change = (1 - level) / 2
    return mindlin(x, force_share, bulk_share) - 2 * mindlin(
        x, change * force_share, change * bulk_share
    )


def mcewen(x, depth, drag):
    """xx, yy, xy over p0 at (x, depth) / a, under Hertz pressure and `drag` times it toward +x."""
    root = np.sqrt((1 - x**2 + depth**2) ** 2 + 4 * x**2 * depth**2)
    m = np.sqrt(np.abs(root + 1 - x**2 + depth**2) / 2)
    n = np.sign(x) * np.sqrt(np.abs(root - 1 + x**2 - depth**2) / 2)
    ratio = (depth**2 + n**2) / (m**2 + n**2)
    xx, yy = -(m * (1 + ratio) - 2 * depth), -m * (1 - ratio)
    along_depth = -n * (m**2 - depth**2) / (m**2 + n**2)
    xx_dragged = n * (2 - (depth**2 - m**2) / (m**2 + n**2)) - 2 * x
    return np.stack(
        [xx + drag * xx_dragged, yy + drag * along_depth, -(along_depth + drag * xx)], axis=-1
    )
