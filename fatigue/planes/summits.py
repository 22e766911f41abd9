"""The variance of shear near a frame, and a proof that a summit is the highest of all.

A frame is three orthonormal rows: the plane's normal n, the shear direction q, and b = n x q. The
shear on any other plane is X : stress / 2, where X has the eigenvalues 1, 0 and -1. In the frame,

        | p + c    a      u  |
    X = |   a    p - c    v  |      p = r / sqrt 3      a^2 + c^2 + u^2 + v^2 + r^2 = 1
        |   u      v    -2 p |

So with x = (a, c, u, v, r) that shear has the variance x' G x, where G is the covariance of five
stresses. The frame's own shear is x = (1, 0, 0, 0, 0).

The eigenvalues of a 2 x 2 part of X interlace with those of X, so its determinant is never
positive. For the part along b and along the direction at any angle t from n, this says that

    g(x) = 2 p (p + a sin 2t + c cos 2t) + (u cos t + v sin t)^2 >= 0

Hence no plane has more variance than x' G x + m g(x), for any multiplier m >= 0. If that quadratic
form is itself largest at the frame, then so is the variance. This is Lagrange's bound, as in
Boyd and Vandenberghe (2004), Convex Optimization, chapter 5. Its use here is the package's own.
"""

import numpy as np

from fatigue.history import BoolArray, FloatArray, resolver

_ROOT_3 = np.sqrt(3)
_A, _C, _U, _V, _R = np.eye(5)

# The five stresses, from the components nn, qq, bb, nq, nb and qb.
_FIVE_STRESSES = np.array(
    [
        [0, 0, 0, 1, 0, 0],
        [1 / 2, -1 / 2, 0, 0, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
        np.array([1, 1, -2, 0, 0, 0]) / (2 * _ROOT_3),
    ]
)
_FIRST_AXES = np.array([0, 1, 2, 0, 0, 1])
_SECOND_AXES = np.array([0, 1, 2, 1, 2, 2])

# The derivatives of x with respect to turns about n, q and b.
_FIRST_DERIVATIVES = np.array([_U, -_V, -2 * _C])
_SECOND_DERIVATIVES = np.array(
    [
        [-_A, _ROOT_3 * _R, 1.5 * _V],
        [_ROOT_3 * _R, -_A, 1.5 * _U],
        [1.5 * _V, 1.5 * _U, -4 * _A],
    ]
)

_LEVEL = 1e-9  # a slope below this, relative to the variance, is that of a summit
_TRIED_COSINES = np.linspace(-0.4, 0.4, 9)  # m cos 2t, relative to the variance


def covariance_in(frames: FloatArray, covariance: FloatArray) -> FloatArray:
    """G (frames, 5, 5), from the covariance (frames, 6, 6) of the stress."""
    five = _FIVE_STRESSES @ resolver(frames[:, _FIRST_AXES], frames[:, _SECOND_AXES])
    return five @ covariance @ five.transpose(0, 2, 1).copy()  # a copy multiplies faster


def derivatives(local: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The gradient (frames, 3) and Hessian (frames, 3, 3) of half the variance, from G.

    With x_i and x_ij the derivatives of x with respect to turns about n, q and b:

        gradient_i = x_i' G x        hessian_ij = x_i' G x_j + x_ij' G x
    """
    g_times_x = local[:, 0]
    gradient = g_times_x @ _FIRST_DERIVATIVES.T
    from_first = _FIRST_DERIVATIVES @ local @ _FIRST_DERIVATIVES.T
    from_second = g_times_x @ _SECOND_DERIVATIVES.reshape(9, 5).T
    return gradient, from_first + from_second.reshape(-1, 3, 3)


def is_proven_highest(local: FloatArray, margin: float) -> BoolArray:
    """Say, from G, at which frames the bound shows that every plane has

        variance <= the frame's variance * (1 - margin * (1 - a^2))

    Only the frame's own plane and its twin have a^2 = 1. The bound may fail at a highest summit,
    but it never holds at another.
    """
    relative = local / local[:, :1, :1]
    is_level = np.abs(relative[:, 0, 1:4]).max(axis=1) < _LEVEL

    # This m sin 2t cancels the term in a r, so that a drops out. Any m cos 2t will then do.
    sine = -_ROOT_3 * relative[:, 0, 4, None]
    cosine = _TRIED_COSINES
    multiplier = np.hypot(sine, cosine)

    # The room that is left under the bound is a quadratic form in c, u, v and r.
    room = (1 - margin) * np.eye(4) - relative[:, 1:, 1:]
    room = room.transpose(1, 2, 0)[..., None].repeat(len(cosine), axis=-1)
    c, u, v, r = range(4)
    room[r, r] -= 2 * multiplier / 3
    room[r, c] -= cosine / _ROOT_3
    room[u, u] -= (multiplier + cosine) / 2
    room[v, v] -= (multiplier - cosine) / 2
    room[v, u] -= sine / 2
    return is_level & _is_positive_definite(room).any(axis=1)


def _is_positive_definite(matrices: FloatArray) -> BoolArray:
    """Eliminate, and see if all pivots are positive. Only the lower triangles (n, n, ...) count."""
    is_positive = np.ones(matrices.shape[2:], dtype=bool)
    while len(matrices):
        pivot = matrices[0, 0]
        is_positive &= pivot > 0
        column = matrices[1:, 0]
        matrices = matrices[1:, 1:] - column[:, None] * (column / np.where(is_positive, pivot, 1))
    return is_positive
