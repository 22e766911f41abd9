"""Stress histories: their layout, and stress resolved on a plane."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

# The two axes of each component: xx, yy, zz, xy, xz, yz. A plane state stops after xy.
_FIRST, _SECOND = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
_HALF_ON_DIAGONAL = np.array([0.5, 0.5, 0.5, 1, 1, 1])


def six_components(stress: ArrayLike) -> FloatArray:
    """Check histories of shape (..., steps, 4 or 6), and give them all six components."""
    array = np.asarray(stress, dtype=float)
    if array.ndim < 2 or array.shape[-1] not in (4, 6) or array.shape[-2] == 0:
        raise ValueError(
            "A stress history needs a row per step, with columns xx, yy, zz, xy and optionally "
            f"xz, yz. This one has shape {array.shape}."
        )
    if not np.isfinite(array).all():
        raise ValueError("The stress history holds a value that is not a finite number.")
    if array.shape[-1] == 6:
        return array
    return np.concatenate([array, np.zeros((*array.shape[:-1], 2))], axis=-1)


def time_shares(weights: ArrayLike | None, steps: int) -> FloatArray:
    """The share of the time that each step stands for. Equal shares by default."""
    array = np.ones(steps) if weights is None else np.asarray(weights, dtype=float)
    if array.shape != (steps,) or not (array.min() >= 0 and 0 < array.sum() < np.inf):
        raise ValueError(f"Give {steps} weights, one per step, none negative and not all zero.")
    return array / array.sum()


def varies(shear_amplitude: FloatArray, stress: FloatArray) -> BoolArray:
    """Whether an amplitude is more than round-off beside the history it came from."""
    return shear_amplitude > 1e-10 * np.abs(stress).max(axis=(-2, -1))


def runs_toward(side: int, normal: FloatArray) -> BoolArray:
    """Whether a plane runs down (-y) toward the end of x that has the side's sign, if any."""
    return side * normal[..., 0] * normal[..., 1] >= 0


def resolver(normal: FloatArray, direction: FloatArray) -> FloatArray:
    """The six numbers d for which d . stress is the traction on `normal` along `direction`."""
    product = normal[..., _FIRST] * direction[..., _SECOND]
    return (product + normal[..., _SECOND] * direction[..., _FIRST]) * _HALF_ON_DIAGONAL


def resolve(stress: FloatArray, normal: FloatArray, direction: FloatArray) -> FloatArray:
    """The history of the traction on a plane along a direction, shape (..., steps)."""
    return (stress @ resolver(normal, direction)[..., None])[..., 0]


def hydrostatic(stress: FloatArray) -> FloatArray:
    """The mean of the three normal stresses."""
    return stress[..., :3].mean(axis=-1)


def deviatoric_path(stress: FloatArray) -> FloatArray:
    """Six components as vectors whose length is sqrt(J2), the root of the second invariant."""
    normal = (stress[..., :3] - hydrostatic(stress)[..., None]) / np.sqrt(2)
    return np.concatenate([normal, stress[..., 3:]], axis=-1)
