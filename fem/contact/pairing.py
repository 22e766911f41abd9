"""Pairs the nodes of two matching surfaces."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import FloatArray, IntArray
from fem.elasticity.assembly import cell_freedoms
from fem.elasticity.shapes import edge_tangents, tributary_lengths
from fem.errors import ModelError
from fem.model import Elastic, Interface, Model


@dataclass(frozen=True, eq=False)
class Pairing:
    """The node pairs of one interface, from left to right when the first body lies below.

    Attributes:
        nodes: The node on the first surface and the one on the second, shape (2, pairs).
        normal: Outward unit normal of the first surface, shape (pairs, 2).
        length: The length of surface that each pair stands for.
        gap: Clearance before any load.
        mismatch: Dundurs' beta of the two bodies.
    """

    interface: Interface
    nodes: IntArray
    normal: FloatArray
    length: FloatArray
    gap: FloatArray
    mismatch: float

    @property
    def tangent(self) -> FloatArray:
        """The normal turned anticlockwise: the direction of positive shear and slip."""
        return self.normal[:, ::-1] * [-1, 1]

    def jump(self, direction: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each pair's four degrees of freedom, and their weights in its relative motion."""
        return cell_freedoms(self.nodes.T), np.hstack([-direction, direction])


def pair(model: Model, interface: Interface) -> Pairing:
    """Match the nodes of an interface's two surfaces."""
    points = model.mesh.points
    first, second = (_chain(model, name) for name in interface.surfaces)
    nodes = first[::-1]  # facing surfaces run in opposite directions
    edges = model.edges(interface.surfaces[0])
    length = tributary_lengths(points, edges)[nodes]
    if (
        len(nodes) != len(second)
        or np.any(nodes == second)
        or np.any(np.linalg.norm(points[nodes] - points[second], axis=1) > 1e-6 * length)
    ):
        raise ModelError(
            "The surfaces {!r} and {!r} must face each other with separate nodes in the same "
            "places. Give any clearance as the interface's gap.".format(*interface.surfaces)
        )

    tangents = np.zeros_like(points)
    np.add.at(tangents, edges, edge_tangents(points, edges))
    tangent = tangents[nodes] / np.linalg.norm(tangents[nodes], axis=1, keepdims=True)
    gap = np.zeros(len(nodes))
    if interface.gap is not None:
        gap += interface.gap(*points[nodes].T)
    if not np.isfinite(gap).all():
        raise ModelError(f"The gap over {interface.surfaces[0]!r} is not finite at every node.")
    one, other = (_material_at(model, side[len(side) // 2]) for side in (nodes, second))
    normal = tangent[:, ::-1] * [1, -1]
    return Pairing(interface, np.stack([nodes, second]), normal, length, gap, one.mismatch(other))


def _material_at(model: Model, node: int) -> Elastic:
    return next(body.material for body in model.bodies if node in model.mesh.regions[body.region])


def _chain(model: Model, boundary: str) -> IntArray:
    """A boundary's nodes in the order in which its edges run."""
    edges = model.edges(boundary).tolist()
    following = {start: [*middle, end] for start, end, *middle in edges}
    chain = sorted(following.keys() - {edge[1] for edge in edges})[:1]
    while chain and chain[-1] in following:
        chain += following.pop(chain[-1])
    if following or not chain:
        raise ModelError(
            f"The contact surface {boundary!r} must be one unbroken line with two ends."
        )
    return np.array(chain)
