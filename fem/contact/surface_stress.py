"""Stress at the nodes of a contact surface, from the tractions that act there.

Two of the three components are the tractions themselves. Hooke's law gives the third from the
stretch of the surface. That is more accurate than extrapolating from inside the body.
"""

import numpy as np

from fem.arrays import Displacements, FloatArray, IntArray
from fem.contact.pairing import Pairing
from fem.elasticity.shapes import EDGE_SLOPES, edge_tangents
from fem.model import Elastic, Model


def surface_stress(
    model: Model,
    pairing: Pairing,
    side: int,
    material: Elastic,
    displacements: Displacements,
    tractions: FloatArray,
) -> FloatArray:
    """The stress on one side of an interface, shape (pairs, 3, states): xx, yy, xy.

    `tractions` are the interface's pressure and shear, shape (2, pairs, states).
    """
    pressure, shear = tractions
    edges = model.edges(pairing.interface.surfaces[side])
    stretch = _stretch(model.mesh.points, edges, pairing.nodes[side], displacements)
    squeeze = material.poissons_ratio / (1 - material.poissons_ratio)
    along = material.plane_strain_modulus * stretch - squeeze * pressure

    first, second = [0, 1, 0], [0, 1, 1]  # the two axes of each component
    normal, tangent = pairing.normal, pairing.tangent
    directions = [
        tangent[:, first] * tangent[:, second],
        normal[:, first] * normal[:, second],
        normal[:, first] * tangent[:, second] + tangent[:, first] * normal[:, second],
    ]
    return np.stack(directions, axis=2) @ np.stack([along, -pressure, shear], axis=1)


def _stretch(
    points: FloatArray, edges: IntArray, nodes: IntArray, displacements: Displacements
) -> FloatArray:
    """The strain along a boundary at each of its nodes, averaged over the node's edges."""
    tangents = edge_tangents(points, edges)
    slopes = np.einsum("ab,ebis->eais", EDGE_SLOPES[edges.shape[1]], displacements(edges))
    divisor = np.bincount(edges.ravel())[edges] * np.sum(tangents**2, axis=2)
    strains = np.einsum("eai,eais->eas", tangents / divisor[..., None], slopes)
    row = np.zeros(len(points), dtype=np.intp)
    row[nodes] = np.arange(len(nodes))
    stretch = np.zeros((len(nodes), strains.shape[2]))
    np.add.at(stretch, row[edges], strains)
    return stretch
