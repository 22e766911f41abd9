"""Stress at the nodes of a contact surface, from the tractions that act there.

Two of the three components are the tractions themselves. Hooke's law gives the third from the
stretch of the surface. That is more accurate than extrapolating from inside the body.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import IntArray, Sparse
from fem.contact.pairing import Pairing
from fem.elasticity.shapes import EDGE_SLOPES, edge_tangents
from fem.model import Elastic, Model


@dataclass(frozen=True, eq=False)
class SurfaceStress:
    """Component c (xx, yy, xy) at `nodes` is `from_motion[c] @ u + from_forces[c] @ forces`."""

    nodes: IntArray
    from_motion: list[Sparse]
    from_forces: list[Sparse]


def surface_stress(model: Model, pairing: Pairing, side: int, material: Elastic) -> SurfaceStress:
    """The stress on one side of an interface. The forces are its own: normal, then tangential."""
    nodes, normal, tangent = pairing.nodes[side], pairing.normal, pairing.tangent
    stretch = _stretch(model, model.edges(pairing.interface.surfaces[side]))[nodes]
    squeeze = material.poissons_ratio / (1 - material.poissons_ratio)
    from_motion, from_forces = [], []
    for i, j in ((0, 0), (1, 1), (0, 1)):
        along = tangent[:, i] * tangent[:, j]
        across = normal[:, i] * normal[:, j]
        mixed = normal[:, i] * tangent[:, j] + tangent[:, i] * normal[:, j]
        from_motion.append(sparse.diags_array(material.plane_strain_modulus * along) @ stretch)
        per_force = -np.array([across + squeeze * along, mixed]) / pairing.length
        from_forces.append(
            sparse.diags_array(
                per_force, offsets=[0, len(nodes)], shape=(len(nodes), 2 * len(nodes)), format="csr"
            )
        )
    return SurfaceStress(nodes, from_motion, from_forces)


def _stretch(model: Model, edges: IntArray) -> Sparse:
    """From displacements to the strain along a boundary at each node, averaged over its edges."""
    points = model.mesh.points
    tangents = edge_tangents(points, edges)
    uses = np.bincount(edges.ravel())[edges]
    per_slope = tangents / (uses * np.sum(tangents**2, axis=2))[..., None]
    entries = EDGE_SLOPES[edges.shape[1]][None, :, :, None] * per_slope[:, :, None, :]
    rows = np.broadcast_to(edges[:, :, None, None], entries.shape)
    columns = np.broadcast_to(2 * edges[:, None, :, None] + [0, 1], entries.shape)
    return sparse.csr_array(
        (entries.ravel(), (rows.ravel(), columns.ravel())), shape=(len(points), points.size)
    )
