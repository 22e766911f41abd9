"""The exact search for histories without xz or yz shear.

With u = (sxx - syy) / 2, v = sxy and h = (sxx + syy) / 2 - szz, the best plane is in one of two
families:

    upright, its normal at an angle t in the x-y plane     shear = v cos 2t - u sin 2t
    at 45 degrees to z, above the direction t              shear = (h + u cos 2t + v sin 2t) / 2
"""

import numpy as np

from fatigue.history import BoolArray, FloatArray
from fatigue.planes.ties import TIE

_UVH = np.array([[0.5, -0.5, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0.5, 0.5, -1, 0, 0, 0]])


def search_plane_states(covariance: FloatArray) -> tuple[FloatArray, BoolArray]:
    """The best plane of each covariance, shape (points, 2, 3), and whether others tie with it."""
    uvh = _UVH @ covariance @ _UVH.T
    upright, upright_variance, upright_ties = _upright(uvh)
    # An inclined plane carries half of h and half of some upright shear, so h must vary more.
    rivals = np.flatnonzero(uvh[:, 2, 2] >= (1 - 10 * TIE) * upright_variance)
    inclined, inclined_variance = np.zeros_like(upright), np.zeros_like(upright_variance)
    inclined_ties = np.zeros_like(upright_ties)
    if len(rivals):
        inclined[rivals], inclined_variance[rivals], inclined_ties[rivals] = _inclined(uvh[rivals])
    lead = upright_variance - inclined_variance
    use_upright = lead >= -TIE * inclined_variance
    families_tie = np.abs(lead) <= TIE * inclined_variance
    return (
        np.where(use_upright[:, None, None], upright, inclined),
        families_tie | np.where(use_upright, upright_ties, inclined_ties),
    )


def _upright(uvh: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The larger eigenvalue of the 2 x 2 covariance of u and v."""
    uu, vv, uv = uvh[:, 0, 0], uvh[:, 1, 1], uvh[:, 0, 1]
    radius = np.hypot((vv - uu) / 2, uv)
    variance = (uu + vv) / 2 + radius
    angle = np.arctan2(-uv, (vv - uu) / 2) / 4
    plane = np.stack([_in_plane(angle), _in_plane(angle + np.pi / 2)], axis=1)
    return plane, variance, 2 * radius <= TIE * variance


def _inclined(uvh: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Newton's method on the doubled angle. The variance has at most two peaks round the circle."""
    uu, vv, uv, uh, vh, hh = (
        uvh[:, i, j, None] / 4 for i, j in ((0, 0), (1, 1), (0, 1), (0, 2), (1, 2), (2, 2))
    )
    angle = np.tile(0.1 + np.arange(8) * np.pi / 4, (len(uvh), 1))
    for _ in range(40):
        turn = np.exp(1j * angle)
        once, twice = 2 * (uh - 1j * vh) * turn, ((uu - vv) / 2 - 1j * uv) * turn**2
        variance = hh + (uu + vv) / 2 + once.real + twice.real
        slope, curvature = -once.imag - 2 * twice.imag, -once.real - 4 * twice.real
        step = np.clip(slope / (np.abs(curvature) + 1e-12), -0.4, 0.4)
        angle += step
        if np.abs(step).max() < 1e-9:
            break

    best = np.arange(len(uvh)), variance.argmax(axis=1)
    tied = variance >= (1 - TIE) * variance[best][:, None]
    elsewhere = np.abs(turn - turn[best][:, None]) > 1e-3
    along, up = _in_plane(angle[best] / 2), np.array([0.0, 0.0, 1.0])
    plane = np.stack([along + up, along - up], axis=1) / np.sqrt(2)
    return plane, variance[best], np.any(tied & elsewhere, axis=1)


def _in_plane(angle: FloatArray) -> FloatArray:
    return np.stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)], axis=-1)
