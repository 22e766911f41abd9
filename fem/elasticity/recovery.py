"""Smooth nodal stress from displacements, by Zienkiewicz-Zhu superconvergent patch recovery.

An element's stress is most accurate at its reduced Gauss points and least at its nodes. So a
polynomial is fitted to the Gauss points of the cells around each corner node, and a node takes the
blend of the polynomials of the corners nearest to it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import FloatArray, IntArray, Sparse
from fem.elasticity.shapes import LINEAR, shape_of
from fem.model import Elastic

_DEGREE = {1: 1, 2: 3}  # of the fitted polynomial, by element order


@dataclass(frozen=True, eq=False)
class PatchRecovery:
    """Stress component c at the nodes is `blend @ sampled[c] @ u`, for c in xx, yy, xy."""

    blend: Sparse
    sampled: tuple[Sparse, Sparse, Sparse]


def patch_recovery(points: FloatArray, cells: IntArray, material: Elastic) -> PatchRecovery:
    """Build the recovery of one region. Nodes outside it get zero."""
    shape = shape_of(cells)
    abscissae = (np.polynomial.legendre.leggauss(shape.order)[0] + 1) / 2
    values, gradients = shape.evaluate(np.array([(x, y) for x in abscissae for y in abscissae]))
    nodes = points[cells]
    jacobians = nodes.transpose(0, 2, 1)[:, None] @ gradients
    slopes = gradients @ np.linalg.inv(jacobians)  # (cells, samples, nodes, 2)

    def stress(from_ux: FloatArray, from_uy: FloatArray) -> Sparse:
        entries = np.stack([from_ux, from_uy], axis=-1)
        columns = np.broadcast_to(2 * cells[:, None, :, None] + [0, 1], entries.shape)
        starts = np.arange(0, entries.size + 1, 2 * cells.shape[1])
        return sparse.csr_array(
            (entries.ravel(), columns.ravel(), starts), shape=(len(starts) - 1, points.size)
        )

    lame, shear = material.lame_modulus, material.shear_modulus
    along_x, along_y = slopes[..., 0], slopes[..., 1]
    sampled = (
        stress((lame + 2 * shear) * along_x, lame * along_y),
        stress(lame * along_x, (lame + 2 * shear) * along_y),
        stress(shear * along_y, shear * along_x),
    )
    return PatchRecovery(_blend(points, cells, values @ nodes), sampled)


def _blend(points: FloatArray, cells: IntArray, sample_points: FloatArray) -> Sparse:
    """Weights from the samples, shape (cells, samples, 2), to the nodes."""
    shape = shape_of(cells)
    nodes, first_use = np.unique(cells, return_index=True)
    cell, local = np.divmod(first_use, cells.shape[1])
    hats = LINEAR.evaluate(shape.nodes)[0][local]
    entry, corner = np.nonzero(hats > 1e-12)
    node, hat = nodes[entry], hats[entry, corner]
    centre = _patch_centres(points, cells[:, :4])[cells[cell[entry], corner]]

    owners = np.repeat(np.arange(len(cells)), 4)
    around = sparse.csr_array((np.ones(len(owners)), (cells[:, :4].ravel(), owners)))
    patch_sizes = np.diff(around.indptr)
    per_cell = sample_points.shape[1]
    blend = sparse.csr_array((len(points), len(cells) * per_cell))
    for size in np.unique(patch_sizes[centre]):
        chosen = patch_sizes[centre] == size
        centres, patch = np.unique(centre[chosen], return_inverse=True)
        members = around.indices[around.indptr[centres, None] + np.arange(size)]
        samples = (per_cell * members[..., None] + np.arange(per_cell)).reshape(len(centres), -1)
        # Three cells round a corner, or fewer in a thin strip, hold too few samples for the full
        # degree.
        degree = _DEGREE[shape.order] if size > 3 else shape.order - (size < 3)
        weights = _fit(sample_points.reshape(-1, 2)[samples], patch, points[node[chosen]], degree)
        rows = np.repeat(node[chosen], samples.shape[1])
        blend = blend + sparse.csr_array(
            ((hat[chosen, None] * weights).ravel(), (rows, samples[patch].ravel())), blend.shape
        )
    return blend


def _patch_centres(points: FloatArray, corners: IntArray) -> IntArray:
    """For each corner node, the one whose patch it uses: itself, or the nearest inner corner."""
    ends = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2))
    sides, uses = np.unique(ends[:, 0] * len(points) + ends[:, 1], return_counts=True)
    outer = np.zeros(len(points), dtype=bool)
    outer[np.concatenate(np.divmod(sides[uses == 1], len(points)))] = True

    node, neighbour = np.repeat(corners, 4, axis=1).ravel(), np.tile(corners, 4).ravel()
    borrows = outer[node] & ~outer[neighbour]
    node, neighbour = node[borrows], neighbour[borrows]
    nearest_first = np.argsort(np.linalg.norm(points[node] - points[neighbour], axis=1))
    borrowers, nearest = np.unique(node[nearest_first], return_index=True)
    centres = np.arange(len(points))
    centres[borrowers] = neighbour[nearest_first][nearest]
    return centres


def _fit(samples: FloatArray, patch: IntArray, targets: FloatArray, degree: int) -> FloatArray:
    """Weights that turn a patch's sampled values into their least-squares fit at each target."""
    if degree == 0:
        return np.full((len(targets), samples.shape[1]), 1 / samples.shape[1])
    middle = samples.mean(axis=1, keepdims=True)
    # In coordinates that make the cloud of samples round, slender cells stay well conditioned.
    rounding = np.linalg.inv(np.linalg.qr(samples - middle, mode="r"))

    def monomials(local: FloatArray) -> FloatArray:
        x, y = (np.vander(local[..., axis].ravel(), degree + 1, True) for axis in (0, 1))
        terms = [x[:, i] * y[:, j] for i in range(degree + 1) for j in range(degree + 1 - i)]
        return np.stack(terms, axis=-1).reshape(*local.shape[:-1], -1)

    design = monomials((samples - middle) @ rounding)
    transposed = design.transpose(0, 2, 1)
    coefficients = np.linalg.solve(transposed @ design, transposed)
    at_targets = monomials((targets[:, None] - middle[patch]) @ rounding[patch])
    return (at_targets @ coefficients[patch])[:, 0]
