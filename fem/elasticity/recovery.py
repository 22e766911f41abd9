"""Recovers smooth nodal stress from displacements, by superconvergent patch recovery.

A cell's stress is most accurate at its reduced Gauss points, and least accurate at its nodes. The
cells round a corner node make up its patch. A polynomial p(x) . a is fitted to the stress at the
patch's Gauss points x_g by least squares:

    (sum of p(x_g) p(x_g)^T) a = sum of p(x_g) stress(x_g)

A corner node takes the value of its own polynomial. Any other node takes a blend of the polynomials
of the corners beside it. A corner on the outside has too few cells, and borrows an inner patch.

Source: Zienkiewicz and Zhu (1992), "The superconvergent patch recovery and a posteriori error
estimates. Part 1: The recovery technique". The degrees of the polynomials are our own choice.
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray, distinct, distinct_and_rows
from fem.elasticity.shapes import LINEAR, QUADRATIC, gauss_rule, shape_of, slopes_in
from fem.materials import Elastic
from meshes.cells import is_triangle

_CORNERS = 4  # of a cell, which lists them first
_FULL_DEGREE = {1: 1, 2: 3}  # of the fitted polynomial, by the cells' order
_MOST_MAGNIFIED = 60  # the sum of the sizes of a fit's weights. In a regular mesh it is under ten


class SampledStrain(NamedTuple):
    """The inelastic strain in some cells of a region, whose numbers rise. It is zero in the rest.

    The values are at the cells' reduced Gauss points, with shape (cells, points, 4, states).
    """

    cells: IntArray
    values: FloatArray

    def of(self, cells: IntArray) -> FloatArray:
        """Give the values of any cells."""
        row = np.searchsorted(self.cells, cells).clip(max=len(self.cells) - 1)
        return self.values[row] * (self.cells[row] == cells)[:, None, None, None]


def at_samples(values: FloatArray) -> FloatArray:
    """Interpolate values (cells, points, ...) from the full Gauss points to the reduced ones."""
    shape = LINEAR if values.shape[1] == len(LINEAR.nodes) else QUADRATIC
    at_full = shape.values(gauss_rule(shape.order + 1)[0])
    at_reduced = shape.values(gauss_rule(shape.order)[0])
    return np.einsum("sp,cp...->cs...", at_reduced @ np.linalg.inv(at_full), values)


class PatchRecovery:
    """The recovery of one region. It works only on the cells round the nodes that are asked for."""

    def __init__(self, points: FloatArray, cells: IntArray, material: Elastic) -> None:
        self._points = points
        self._cells = cells
        self._material = material
        self._triangles = is_triangle(cells)
        self._shape = shape_of(cells)
        gauss_points, _ = gauss_rule(self._shape.order)
        self._values, self._gradients = self._shape.evaluate(gauss_points)

        # The share that each node of a cell (row) takes of each corner's polynomial (column).
        self._blend = LINEAR.values(self._shape.nodes)

        # One place at which each node appears in `cells.ravel()`.
        self._appearance = np.zeros(len(points), dtype=np.intp)
        self._appearance[cells.ravel()] = np.arange(cells.size)

        self._centres = _patch_centres(points, cells[:, :_CORNERS])
        self._patch_sizes, self._patch_cells = _cells_round_corners(cells, len(points))
        self._patch_starts = np.cumsum(self._patch_sizes) - self._patch_sizes

    def stress(
        self, nodes: IntArray, displacements: Displacements, inelastic: SampledStrain | None = None
    ) -> FloatArray:
        """Give the stress at nodes, with shape (nodes, 3, states): xx, yy, xy.

        Any `inelastic` strain is recovered with it, and its four components follow those three.
        """
        states = displacements(nodes[:0]).shape[2]
        components = 7 if inelastic else 3
        stress = np.zeros((len(nodes), components * states))
        rows, centres, shares = self._terms(nodes)

        # Patches of the same number of cells are fitted together.
        sizes = self._patch_sizes[centres]
        for size in distinct(sizes).tolist():
            terms = np.flatnonzero(sizes == size)
            fitted, patch_of_term = distinct_and_rows(centres[terms])
            members = self._patch_cells[self._patch_starts[fitted, None] + np.arange(size)]
            used, members = distinct_and_rows(members)  # each cell is worked out once
            places, samples = self._sample(used, displacements, inelastic)

            targets = self._points[nodes[rows[terms]]]
            places = places[members].reshape(len(fitted), -1, 2)
            weights = _steady_fit(places, patch_of_term, targets, _degree(self._shape.order, size))
            weights *= shares[terms, None]
            _add_terms(stress, rows[terms], weights, patch_of_term, members, samples)
        return stress.reshape(len(nodes), components, states)

    def _terms(self, nodes: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """List the blends' terms: the place in `nodes`, the centre of a patch, and its share."""
        cell, local = np.divmod(self._appearance[nodes], self._cells.shape[1])
        rows, corner = np.nonzero(self._blend[local] > 0)
        corner_nodes = self._cells[cell[rows], corner]
        return rows, self._centres[corner_nodes], self._blend[local[rows], corner]

    def _sample(
        self, used: IntArray, displacements: Displacements, inelastic: SampledStrain | None
    ) -> tuple[FloatArray, FloatArray]:
        """Give the Gauss points of some cells, and the stress there.

        The shapes are (cells, points, 2) and (cells, points, components times states).
        """
        cells = self._cells[used]
        nodes = self._points[cells]
        freedoms = 2 * cells.shape[1]

        # The stress is D B u, at all of a cell's Gauss points in one product.
        slopes, _ = slopes_in(nodes, self._gradients)
        per_motion = self._material.in_plane_stiffness @ _strain_matrix(slopes)
        motions = displacements(cells).reshape(len(cells), freedoms, -1)
        stress = per_motion.reshape(len(cells), -1, freedoms) @ motions
        if inelastic:
            strain = inelastic.of(used)
            stress_free = self._material.in_plane_strain(strain.mT).mT
            relief = self._material.in_plane_stiffness @ stress_free
            stress = np.concatenate([stress.reshape(relief.shape) - relief, strain], axis=2)

        places = self._values @ nodes
        if self._shape.order == 1:  # a triangle's one stress is truest at its centroid
            triangles = self._triangles[used]
            places[triangles, 0] = nodes[triangles, :3].mean(axis=1)
        return places, stress.reshape(len(cells), len(self._values), -1)


def _add_terms(
    stress: FloatArray,
    rows: IntArray,
    weights: FloatArray,
    patches: IntArray,
    members: IntArray,
    samples: FloatArray,
) -> None:
    """Add to a row of the stress, for each term, the weighted samples of the cells of its patch."""
    by_patch = np.argsort(patches, kind="stable").tolist()
    for patch, terms in groupby(by_patch, key=patches.item):
        own = samples.take(members[patch], axis=0).reshape(weights.shape[1], -1)
        for term in terms:
            at_node = stress[rows.item(term)]
            at_node += weights[term].dot(own)


def _strain_matrix(slopes: FloatArray) -> FloatArray:
    """Give the matrix B that takes a cell's displacements to its strains xx, yy and 2 xy.

    The shape functions' `slopes` have shape (..., nodes, 2), and B has shape (..., 3, 2 nodes).
    """
    d_dx = slopes[..., 0]
    d_dy = slopes[..., 1]
    ux = slice(0, None, 2)
    uy = slice(1, None, 2)
    matrix = np.zeros((*slopes.shape[:-2], 3, 2 * slopes.shape[-2]))
    matrix[..., 0, ux] = d_dx
    matrix[..., 1, uy] = d_dy
    matrix[..., 2, ux] = d_dy
    matrix[..., 2, uy] = d_dx
    return matrix


def _degree(order: int, cells: int) -> int:
    """Give the degree that a patch's samples can bear. Fewer than four cells hold too few."""
    if cells >= 4:
        return _FULL_DEGREE[order]
    if cells == 3:
        return order
    return order - 1


def _cells_round_corners(cells: IntArray, nodes: int) -> tuple[IntArray, IntArray]:
    """Give how many cells have each node as a corner, and all those cells in the nodes' order."""
    counted = np.ones((len(cells), _CORNERS), dtype=bool)
    counted[is_triangle(cells), -1] = False  # a triangle names its third corner twice
    cell, corner = np.nonzero(counted)
    node = cells[cell, corner]
    return np.bincount(node, minlength=nodes), cell[node.argsort(kind="stable")]


def _patch_centres(points: FloatArray, corners: IntArray) -> IntArray:
    """For each corner node, give the one whose patch it uses: itself, or the nearest inner one."""
    outer = np.zeros(len(points), dtype=bool)
    outer[_outer_corners(corners, len(points))] = True

    # Of all pairs of corners of the same cell, keep those of an outer and an inner one.
    node = np.repeat(corners, _CORNERS, axis=1).ravel()
    neighbour = np.tile(corners, _CORNERS).ravel()
    can_borrow = outer[node] & ~outer[neighbour]
    node = node[can_borrow]
    neighbour = neighbour[can_borrow]

    nearest_first = np.argsort(np.linalg.norm(points[node] - points[neighbour], axis=1))
    borrowers, nearest = np.unique(node[nearest_first], return_index=True)
    centres = np.arange(len(points))
    centres[borrowers] = neighbour[nearest_first][nearest]
    return centres


def _outer_corners(corners: IntArray, nodes: int) -> IntArray:
    """Give the ends of the sides that belong to only one cell."""
    following = np.roll(corners, -1, axis=1)
    has_length = corners != following
    low = np.minimum(corners, following)[has_length]
    high = np.maximum(corners, following)[has_length]
    numbers = low.astype(np.int64) * nodes + high  # too large for a browser's 32-bit np.intp
    sides, uses = np.unique(numbers, return_counts=True)
    return np.concatenate(np.divmod(sides[uses == 1], nodes)).astype(np.intp)


def _steady_fit(
    places: FloatArray, patch: IntArray, targets: FloatArray, degree: int
) -> FloatArray:
    """Do as `_fit` does, but with a lower degree at a target where that would magnify errors.

    A large cell on the outside may borrow the patch of small cells, and lie far beyond it.
    """
    weights = _fit(places, patch, targets, degree)
    is_wild = np.abs(weights).sum(axis=1) > _MOST_MAGNIFIED
    if is_wild.any():
        weights[is_wild] = _steady_fit(places, patch[is_wild], targets[is_wild], degree - 1)
    return weights


def _fit(places: FloatArray, patch: IntArray, targets: FloatArray, degree: int) -> FloatArray:
    """Give the weights that turn a patch's samples into their least-squares fit at a target.

    The samples are at `places` (patches, samples, 2), and `patch` says which of them serves each of
    the `targets` (targets, 2). The weights have shape (targets, samples).
    """
    samples = places.shape[1]
    if degree == 0:
        return np.full((len(targets), samples), 1 / samples)

    # In coordinates that make the cloud of samples round, slender cells stay well conditioned.
    middle = places.mean(axis=1, keepdims=True)
    to_round = np.linalg.inv(np.linalg.qr(places - middle, mode="r"))
    at_samples = _monomials((places - middle) @ to_round, degree)
    at_targets = _monomials((targets[:, None] - middle[patch]) @ to_round[patch], degree)

    coefficients = np.linalg.inv(at_samples.mT @ at_samples) @ at_samples.mT
    return (at_targets @ coefficients[patch])[:, 0]


def _monomials(places: FloatArray, degree: int) -> FloatArray:
    """Give every x^i y^j with i + j up to the degree, in place of the last axis of x and y."""
    x = places[..., 0]
    y = places[..., 1]
    of_degree = [np.ones_like(x)]
    terms = of_degree.copy()
    for _ in range(degree):
        of_degree = [x * of_degree[0], *(y * each for each in of_degree)]
        terms += of_degree
    return np.moveaxis(np.array(terms), 0, -1)
