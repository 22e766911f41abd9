"""Stress at the nodes of a contact surface, from the tractions that act there.

In axes along the surface (t) and normal to it (n), two of the three components are the tractions
themselves. The material's law gives the third from the stretch of the surface:

    stress_nn = -pressure        stress_nt = shear        stretch = t . du/d(length)

Then the stress is turned into the axes x and y:

    stress = stress_tt t t + stress_nn n n + stress_nt (n t + t n)

That is more accurate than extrapolating from inside the body. It follows from Hooke's law alone.
"""

import numpy as np

from fem.arrays import BoolArray, Displacements, FloatArray, IntArray, turned_left
from fem.contact.pairing import Pairing
from fem.elasticity.shapes import EDGE_SLOPES, edge_tangents
from fem.materials import Elastic
from meshes.lines import nearest_on, outward

_OVERHANG = 0.05  # of the spacing of the pairs: how far past the last one the tractions are known


def surface_stress(
    points: FloatArray,
    edges: IntArray,
    material: Elastic,
    displacements: Displacements,
    tractions: FloatArray,
) -> FloatArray:
    """Give the stress at the nodes of some edges, with shape (nodes, 3, states): xx, yy, xy.

    The nodes are in rising order. `tractions` holds the pressure and the shear at them, with shape
    (2, nodes, states).
    """
    pressure, shear = tractions
    normal, stretch = _normal_and_stretch(points, edges, displacements)
    along = material._stress_along_surface(stretch, normal_stress=-pressure)
    in_surface_axes = np.stack([along, -pressure, shear], axis=1)

    nx, ny = normal.T
    tx, ty = turned_left(normal).T
    rotation = np.array(
        [
            [tx * tx, nx * nx, 2 * nx * tx],
            [ty * ty, ny * ny, 2 * ny * ty],
            [tx * ty, nx * ny, nx * ty + tx * ny],
        ]
    )
    return np.moveaxis(rotation, -1, 0) @ in_surface_axes


def _normal_and_stretch(
    points: FloatArray, edges: IntArray, displacements: Displacements
) -> tuple[FloatArray, FloatArray]:
    """Give each node's normal (nodes, 2) and stretch (nodes, states), as means over its edges."""
    nodes, rows, edges_at_node = np.unique(edges, return_inverse=True, return_counts=True)
    rows = rows.reshape(edges.shape)

    # Along an edge's coordinate s, the stretch is dx/ds . du/ds / |dx/ds|^2.
    dx_ds = edge_tangents(points, edges)
    du_ds = np.einsum("ab,ebis->eais", EDGE_SLOPES[edges.shape[1]], displacements(edges))
    divisor = edges_at_node[rows] * np.sum(dx_ds**2, axis=2)
    shares_of_mean = np.einsum("eai,eais->eas", dx_ds / divisor[..., None], du_ds)
    stretch = np.zeros((len(nodes), du_ds.shape[-1]))
    np.add.at(stretch, rows, shares_of_mean)

    normal = np.zeros((len(nodes), 2))
    np.add.at(normal, rows, outward(dx_ds))
    return normal / np.linalg.norm(normal, axis=1, keepdims=True), stretch


def tractions_at(
    points: FloatArray, pairing: Pairing, side: int, tractions: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """Interpolate tractions (2, pairs, states) to points of the first (0) or second (1) surface.

    The results are the tractions, with shape (2, points, states), and whether each point lies
    between two pairs, so that its tractions are known.
    """
    joined_to_next = np.flatnonzero(np.diff(pairing.piece) == 0)
    if not len(joined_to_next):
        return np.zeros((2, len(points), tractions.shape[2])), np.zeros(len(points), dtype=bool)
    places = pairing.points[side]
    line, share = nearest_on(places[joined_to_next], places[joined_to_next + 1], points)
    pair = joined_to_next[line]
    before = tractions[:, pair]
    after = tractions[:, pair + 1]
    interpolated = before + share.clip(0, 1)[:, None] * (after - before)
    is_between = np.abs(share - 0.5) < 0.5 + _OVERHANG
    return interpolated, is_between
