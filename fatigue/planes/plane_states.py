"""The exact search for histories without xz or yz shear.

With u = (sxx - syy) / 2, v = sxy and h = (sxx + syy) / 2 - szz, the best plane is in one of two
families:

    upright, its normal at an angle t in the x-y plane     shear = v cos 2t - u sin 2t
    at 45 degrees to z, above the direction t              shear = (h + u cos 2t + v sin 2t) / 2

So the variance of either shear follows from the 3 x 3 covariance of u, v and h. Below, uv is the
covariance of u and v, and so on. The reduction is this package's own.
"""

import numpy as np

from fatigue.history import BoolArray, FloatArray

_UVH = np.array(
    [
        [0.5, -0.5, 0, 0, 0, 0],  # u, from xx, yy, zz, xy, xz, yz
        [0, 0, 0, 1, 0, 0],  # v
        [0.5, 0.5, -1, 0, 0, 0],  # h
    ]
)

_NORMAL_AND_DIRECTION = np.array([0, np.pi / 2])  # their angles, from that of an upright plane

# Newton's method on the inclined family. Angles are in radians.
_START_ANGLES = 0.1 + np.arange(8) * np.pi / 4  # off the axes, where the slope is often zero
_MOST_ITERATIONS = 40
_LONGEST_STEP = 0.4
_SETTLED_STEP = 1e-9
_LEAST_CURVATURE = 1e-12  # keeps a step finite where the variance is level
_SAME_ANGLE = 1e-3


def search_plane_states(covariance: FloatArray, tie: float) -> tuple[FloatArray, BoolArray]:
    """Find the plane of the largest variance of shear, from covariances of shape (points, 6, 6).

    Variances that differ by less than the share `tie` count as equal.

    Returns:
        The planes, shape (points, 2, 3), and whether any but its twin ties with each, shape
        (points,).
    """
    uvh = _UVH @ covariance @ _UVH.T
    planes, variance, others_tie = _upright(uvh, tie)

    # An inclined plane carries half of h and half of some upright shear, so h must vary more.
    (rivals,) = np.nonzero(uvh[:, 2, 2] >= (1 - 10 * tie) * variance)
    if len(rivals):
        inclined, inclined_variance, inclined_ties = _inclined(uvh[rivals], tie)
        lead = variance[rivals] - inclined_variance
        is_better = lead < -tie * inclined_variance
        planes[rivals[is_better]] = inclined[is_better]
        others_tie[rivals[is_better]] = inclined_ties[is_better]
        others_tie[rivals] |= np.abs(lead) <= tie * inclined_variance
    return planes, others_tie


def _upright(uvh: FloatArray, tie: float) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The best upright plane of each point, its variance, and whether other upright planes tie.

        variance = (uu + vv) / 2 + (vv - uu) / 2 cos 4t - uv sin 4t

    This is a Mohr's circle in the angle 4t, so its top is the centre plus the radius.
    """
    uu = uvh[:, 0, 0]
    vv = uvh[:, 1, 1]
    uv = uvh[:, 0, 1]
    radius = np.hypot((vv - uu) / 2, uv)
    variance = (uu + vv) / 2 + radius
    angle = np.arctan2(-uv, (vv - uu) / 2) / 4
    plane = _in_plane(angle[:, None] + _NORMAL_AND_DIRECTION)
    all_angles_tie = 2 * radius <= tie * variance
    return plane, variance, all_angles_tie


def _inclined(uvh: FloatArray, tie: float) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The best inclined plane of each point, its variance, and whether other inclined planes tie.

    In the doubled angle a = 2t, the variance is a constant and two harmonics:

        4 variance = hh + (uu + vv) / 2
                     + 2 uh cos a + 2 vh sin a
                     + (uu - vv) / 2 cos 2a + uv sin 2a

    It has at most two peaks round the circle, which Newton's method finds from eight starts.
    """
    quarter = uvh[..., None] / 4  # the last axis is for the starts
    uu, uv, uh = quarter[:, 0, 0], quarter[:, 0, 1], quarter[:, 0, 2]
    vv, vh = quarter[:, 1, 1], quarter[:, 1, 2]
    hh = quarter[:, 2, 2]

    angle = np.tile(_START_ANGLES, (len(uvh), 1))
    for _ in range(_MOST_ITERATIONS):
        # Each harmonic is the real part of a complex number. Its imaginary part gives the slope.
        turn = np.exp(1j * angle)
        first = 2 * (uh - 1j * vh) * turn
        second = ((uu - vv) / 2 - 1j * uv) * turn**2
        variance = hh + (uu + vv) / 2 + first.real + second.real
        slope = -first.imag - 2 * second.imag
        curvature = -first.real - 4 * second.real
        # Dividing by the size of the curvature makes every step go uphill.
        step = slope / (np.abs(curvature) + _LEAST_CURVATURE)
        step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        angle += step
        if np.abs(step).max() < _SETTLED_STEP:
            break

    best = (np.arange(len(uvh)), variance.argmax(axis=1))  # each point's best start
    tied = variance >= (1 - tie) * variance[best][:, None]
    elsewhere = np.abs(turn - turn[best][:, None]) > _SAME_ANGLE
    along = _in_plane(angle[best] / 2)
    up = np.array([0.0, 0.0, 1.0])
    plane = np.stack([along + up, along - up], axis=1) / np.sqrt(2)
    return plane, variance[best], np.any(tied & elsewhere, axis=1)


def _in_plane(angle: FloatArray) -> FloatArray:
    """The unit vector in the x-y plane at each angle from x, with a last axis of three."""
    vector = np.zeros((*angle.shape, 3))
    vector[..., 0] = np.cos(angle)
    vector[..., 1] = np.sin(angle)
    return vector
