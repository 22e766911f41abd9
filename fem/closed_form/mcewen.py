"""McEwen's stresses in a half-plane under elliptical tractions."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import FloatArray
from fem.errors import OutsideTheoryError


def mcewen_stress(
    x: ArrayLike,
    y: ArrayLike,
    *,
    half_width: ArrayLike,
    poissons_ratio: float,
    pressure: ArrayLike = 0.0,
    shear: ArrayLike = 0.0,
) -> FloatArray:
    """Stress (xx, yy, zz, xy) in the half-plane y <= 0, on a last axis. Arguments broadcast.

    The tractions are `pressure` and `shear` times sqrt(1 - (x / half_width)^2), with the shear
    toward -x. With z = x + i depth, the solution is written in n + i m = sqrt(z^2 - a^2).

    >>> mcewen_stress(0, 0, half_width=1, poissons_ratio=0.3, pressure=100) + 0
    array([-100., -100.,  -60.,    0.])
    """
    along, depth = np.asarray(x, dtype=float), np.abs(np.asarray(y, dtype=float))
    if not (np.isfinite(along).all() and np.isfinite(depth).all() and np.all(np.less_equal(y, 0))):
        raise OutsideTheoryError("Points must be finite and lie in the half-plane y <= 0.")
    if not np.all(np.greater(half_width, 0) & np.isfinite(half_width)):
        raise OutsideTheoryError("The half-width must be positive and finite.")
    if not (
        -1 < poissons_ratio <= 0.5 and np.isfinite(pressure).all() and np.isfinite(shear).all()
    ):
        raise OutsideTheoryError("Give finite tractions, and a Poisson's ratio up to 0.5.")
    along, depth = along / half_width, depth / half_width
    root = np.sqrt(along - 1 + 1j * depth) * np.sqrt(along + 1 + 1j * depth)
    n, m = root.real, root.imag
    size = np.maximum(m**2 + n**2, 1e-300)  # zero at the two edges, where the terms vanish too

    spread = (depth**2 + n**2) / size
    xx_pressed, yy_pressed = 2 * depth - m * (1 + spread), -m * (1 - spread)
    xy_pressed = n * (m**2 - depth**2) / size
    xx_dragged = 2 * along - 2 * n - xy_pressed

    xx = np.multiply(pressure, xx_pressed) + np.multiply(shear, xx_dragged)
    yy = np.multiply(pressure, yy_pressed) + np.multiply(shear, xy_pressed)
    xy = np.multiply(pressure, xy_pressed) + np.multiply(shear, xx_pressed)
    return np.stack([xx, yy, poissons_ratio * (xx + yy), xy], axis=-1)
