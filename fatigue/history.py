"""Stress histories: their layout, and stress resolved on a plane."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

# The two axes of each component: xx, yy, zz, xy, xz, yz. A plane state stops after xy.
_FIRST = np.array([0, 1, 2, 0, 0, 1])
_SECOND = np.array([0, 1, 2, 1, 2, 2])

# The component that each entry of a full tensor is, and the matrix (9, 6) that adds those entries.
_COMPONENT = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])
_SYMMETRIC_PART = np.eye(6)[_COMPONENT.ravel()]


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
    six = np.zeros((*array.shape[:-1], 6))
    six[..., :4] = array
    return six


def strain_beside(stress: FloatArray, strain: ArrayLike | None) -> FloatArray | None:
    """Check the strain that is given with some stress histories, and give it six components."""
    if strain is None:
        return None
    shape = np.shape(strain)
    if shape[:-1] != stress.shape[:-1] or shape[-1] not in (4, 6) or not np.isfinite(strain).all():
        raise ValueError(
            "The strain needs finite numbers, with the same points, steps and columns as the "
            f"stress. It has shape {shape}."
        )
    return six_components(strain)


def elastic_strain(stress: FloatArray, youngs_modulus: float, poissons_ratio: float) -> FloatArray:
    """Find the strain by Hooke's law, for a history that comes without one.

        strain = ((1 + v) stress - v trace(stress) I) / E

    Both have shape (..., 6). A shear strain is the tensor's, which is half the engineering one.
    """
    strain = (1 + poissons_ratio) * stress
    strain[..., :3] -= poissons_ratio * stress[..., :3].sum(axis=-1, keepdims=True)
    return strain / youngs_modulus


def in_surface_axes(tensor: FloatArray, normal: FloatArray) -> FloatArray:
    """Turn stress or strain about z, so that y lies along each point's normal.

    The tensor has shape (points, steps, 4 or 6), and the unit normals (points, 2). With c and s the
    cosine and sine of the turn:

        xx' = c^2 xx + s^2 yy + 2 s c xy        xy' = s c (yy - xx) + (c^2 - s^2) xy
    """
    xx, yy, zz, xy, *out_of_plane = np.moveaxis(tensor, -1, 0)
    sine = -normal[:, :1]
    cosine = normal[:, 1:]
    along = cosine**2 * xx + sine**2 * yy + 2 * sine * cosine * xy
    shear = sine * cosine * (yy - xx) + (cosine**2 - sine**2) * xy
    components = [along, xx + yy - along, zz, shear]
    if out_of_plane:
        xz, yz = out_of_plane
        components += [cosine * xz + sine * yz, cosine * yz - sine * xz]
    return np.stack(components, axis=-1)


def as_matrices(tensor: FloatArray) -> FloatArray:
    """Write tensors of shape (..., 4 or 6) in full, with shape (..., 3, 3)."""
    if tensor.shape[-1] == 4:
        tensor = np.concatenate([tensor, np.zeros((*tensor.shape[:-1], 2))], axis=-1)
    return tensor[..., _COMPONENT]


def in_axes(tensor: FloatArray, axes: FloatArray) -> FloatArray:
    """Give histories (..., steps, 6) in other axes, which are the rows of shape (..., 3, 3).

    tensor'_ij = axis_i . tensor axis_j
    """
    return tensor @ resolver(axes[..., _FIRST, :], axes[..., _SECOND, :]).swapaxes(-1, -2)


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


def plane_angles(normal: FloatArray, outward: int) -> tuple[float, float]:
    """Give a plane's angle from the inward normal -y, and its tilt out of x-y, in degrees.

    The angle is positive if the plane runs `outward`, +1 or -1 along x, as it goes down.
    """
    along, up, across = normal * math.copysign(1, normal[0])
    angle = outward * math.degrees(math.atan2(up, along))
    tilt = math.degrees(math.asin(min(1, abs(across))))
    return angle, tilt


def resolver(normal: FloatArray, direction: FloatArray) -> FloatArray:
    """The six numbers d for which d . stress is the traction on `normal` along `direction`."""
    product = normal[..., :, None] * direction[..., None, :]
    return product.reshape(*product.shape[:-2], 9) @ _SYMMETRIC_PART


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
