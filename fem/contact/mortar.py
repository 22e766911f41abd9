"""The mortar method: how two surfaces move past each other, when their nodes need not match.

One surface carries the tractions, as a Lagrange multiplier at each of its nodes. That node's
relative motion is a weighted mean over its edges:

    jump_i = integral of psi_i (u_other - u_own) / integral of psi_i

The weights psi are Wohlmuth's dual functions, each orthogonal to the shape functions of the other
nodes. So u_own comes down to the node's own motion, and if the nodes do match, u_other comes down
to that of the node opposite. The weights add up to one, so a uniform traction crosses exactly.
"""

from dataclasses import dataclass

import numpy as np

from fem.arrays import BoolArray, FloatArray, IntArray
from fem.contact.facing import Segments, across
from fem.elasticity.shapes import EDGE_NODES, edge_values, line_rule
from meshes.lines import chains_of, nodes_along, on_curve, outward

# An edge that looks past the end of the other surface for more than a tenth of its length has no
# multipliers. What it does see goes to the node that it shares with a whole edge.
_WHOLE = 0.9


@dataclass(frozen=True, eq=False)
class Coupling:
    """The nodes that carry multipliers, in the order in which their surface runs.

    Attributes:
        piece: The unbroken line that each is on, from 0.
        normal: Out of their own surface.
        gap: Clearance along it.
        opposite: The nearest node of the other surface.
        links: Rows of a multiplier and a node, and `weights` the integral of psi times that node's
            shape function, negative on the own surface. A row may come more than once.
        length: The integral of each psi.
    """

    nodes: IntArray
    piece: IntArray
    normal: FloatArray
    gap: FloatArray
    opposite: IntArray
    links: IntArray
    weights: FloatArray
    length: FloatArray


def whole_edges(segments: Segments, count: int) -> BoolArray:
    """Which of a surface's edges look at the other all along."""
    return np.bincount(segments.edge, np.diff(segments.span)[:, 0], count) >= _WHOLE


def couple(
    edges: tuple[IntArray, IntArray], curves: tuple[FloatArray, FloatArray], segments: Segments
) -> Coupling:
    """Put multipliers on the first of two surfaces, which the segments are parts of."""
    whole = whole_edges(segments, len(edges[0]))
    lines = [nodes_along(edges[0][whole][chain]) for chain in chains_of(edges[0][whole])]
    lines = [line[: len(line) - (line[0] == line[-1])] for line in lines]
    nodes = np.concatenate(lines)
    multiplier = np.full(edges[0].max() + 1, -1)
    multiplier[nodes] = np.arange(len(nodes))

    own, other = edges[0][segments.edge], edges[1][segments.facing]
    own_curve, other_curve = curves[0][segments.edge], curves[1][segments.facing]
    places, shares = line_rule(3)
    width = np.diff(segments.span)
    places = segments.span[:, :1] + width * places
    lengths = width * shares * np.linalg.norm(on_curve(own_curve, places)[1], axis=2)
    values = edge_values(own.shape[1], places)
    seen = edge_values(other.shape[1], across(own_curve, other_curve, places)[0])

    weights = _dual_functions(values, lengths, segments, whole, multiplier[own] >= 0)
    integrals = np.einsum("sp,spi,spj->sij", lengths, weights, np.dstack([-values, seen]))
    rows, columns = np.broadcast_arrays(
        multiplier[own][..., None], np.hstack([own, other])[:, None]
    )
    links, integrals = np.column_stack([rows[rows >= 0], columns[rows >= 0]]), integrals[rows >= 0]
    parts = np.einsum("sp,spi->si", lengths, weights)
    length = np.bincount(multiplier[own].ravel() + 1, parts.ravel())[1:]

    # Each node takes its gap from the segment that it lies in, or lies nearest to.
    at_nodes = np.broadcast_to(EDGE_NODES[: own.shape[1]], own.shape)
    beyond = np.maximum(segments.span[:, :1] - at_nodes, at_nodes - segments.span[:, 1:]).clip(0)
    order = np.lexsort([(beyond + ~whole[segments.edge, None]).ravel(), multiplier[own].ravel()])
    best = order[np.searchsorted(multiplier[own].ravel()[order], np.arange(len(nodes)))]
    share, gap = (each.ravel()[best] for each in across(own_curve, other_curve, at_nodes))
    nearest = np.abs(share[:, None] - EDGE_NODES[: other.shape[1]]).argmin(axis=1)

    normal = np.zeros((len(nodes), 2))
    tangents = on_curve(curves[0][whole], at_nodes[:1])[1]
    np.add.at(normal, multiplier[edges[0][whole]], outward(tangents))
    normal[np.abs(normal) < 1e-12] = 0
    return Coupling(
        nodes=nodes,
        piece=np.repeat(np.arange(len(lines)), [len(line) for line in lines]),
        normal=normal / np.linalg.norm(normal, axis=1, keepdims=True),
        gap=gap,
        opposite=other[best // own.shape[1], nearest],
        links=links,
        weights=integrals,
        length=length.astype(float),
    )


def _dual_functions(
    values: FloatArray,
    lengths: FloatArray,
    segments: Segments,
    whole: BoolArray,
    carries: BoolArray,
) -> FloatArray:
    """The weight of each node of its edge at each segment's Gauss points, shaped like `values`."""
    size = values.shape[2]
    mass = np.zeros((len(whole), size, size))
    np.add.at(mass, segments.edge, np.einsum("sp,spi,spj->sij", lengths, values, values))
    mass[~whole] = np.eye(size)
    weights = values @ (np.linalg.inv(mass) * mass.sum(axis=1)[:, None])[segments.edge]

    distance = np.abs(segments.span.mean(axis=1)[:, None] - EDGE_NODES[:size]) + 2 * ~carries
    partial = ~whole[segments.edge]
    weights[partial] = (np.eye(size)[distance.argmin(axis=1)] * carries)[partial, None]
    return weights
