"""The plane-strain stiffness of each cell."""

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.shapes import gauss_rule, shape_of, slopes_in
from fem.model import Elastic


def cell_freedoms(cells: IntArray) -> IntArray:
    """Each cell's degrees of freedom. Node i has 2 i (x) and 2 i + 1 (y)."""
    return (2 * cells[..., None] + np.arange(2)).reshape(len(cells), 2 * cells.shape[1])


def cell_stiffness(points: FloatArray, cells: IntArray, material: Elastic) -> FloatArray:
    """Integrate lambda div(u) div(v) + 2 mu strain(u) : strain(v), by Gauss's rule.

    Gives a matrix for each cell, over its `cell_freedoms`.
    """
    shape = shape_of(cells)
    reference, weights = gauss_rule(shape.order + 1)
    slopes, determinant = slopes_in(points[cells], shape.evaluate(reference)[1])
    slopes = slopes.reshape(len(cells), len(weights), -1)
    weighted = slopes * (weights * np.abs(determinant))[..., None]

    # The integral of each product of two slopes, one along x or y and the other along x or y.
    products = weighted.transpose(0, 2, 1) @ slopes
    xx, xy, yx, yy = (products[:, row::2, column::2] for row, column in np.ndindex(2, 2))
    lame, shear = material.lame_modulus, material.shear_modulus
    stiffness = np.empty_like(products)
    stiffness[:, 0::2, 0::2] = (lame + 2 * shear) * xx + shear * yy
    stiffness[:, 0::2, 1::2] = lame * xy + shear * yx
    stiffness[:, 1::2, 0::2] = lame * yx + shear * xy
    stiffness[:, 1::2, 1::2] = (lame + 2 * shear) * yy + shear * xx
    return stiffness
