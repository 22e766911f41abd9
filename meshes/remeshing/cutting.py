"""Puts a crack in a shape, and parts its two faces once that has been meshed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from meshes.lines import SAMPLES, nearest_along
from meshes.mesh import FloatArray, IntArray, MeshError
from meshes.remeshing.curves import Arc, Part
from meshes.remeshing.shape import OUTSIDE, Piece, Shape

# The boundaries on the left and on the right of a crack, as seen from its mouth.
FACES = ("left face of the crack", "right face of the crack")

_AT_VERTEX = 0.02  # a mouth within this share of the crack's first leg from a vertex is moved there


@dataclass(frozen=True, eq=False)
class Crack:
    """A line of straight legs (points, 2), from its mouth on the outside of a region to its tip."""

    region: str
    path: FloatArray


def with_crack(shape: Shape, crack: Crack) -> Shape:
    """Add the crack as lines within a face."""
    on_outside = [
        piece
        for piece in shape.pieces
        if piece.right == OUTSIDE and shape.faces[piece.left].region == crack.region
    ]
    piece, share, distance = _nearest(on_outside, crack.path[0])
    first_leg = np.linalg.norm(crack.path[1] - crack.path[0])
    if distance > first_leg / 2:
        x, y = crack.path[0]
        raise MeshError(
            f"The crack's mouth ({x:g}, {y:g}) is not on the outside of {crack.region!r}."
        )

    vertices = dict(shape.vertices)
    pieces = list(shape.pieces)
    place = piece.curve(np.array([share]))[0]
    mouth = min(piece.start, piece.end, key=lambda each: np.linalg.norm(vertices[each] - place))
    if np.linalg.norm(vertices[mouth] - place) > _AT_VERTEX * first_leg:
        mouth = max(vertices) + 1
        vertices[mouth] = place
        pieces.remove(piece)
        pieces.append(replace(piece, curve=Part(piece.curve, 0, share), end=mouth))
        pieces.append(replace(piece, curve=Part(piece.curve, share, 1), start=mouth))

    numbers = [mouth, *(max(vertices) + 1 + np.arange(len(crack.path) - 1)).tolist()]
    vertices |= dict(zip(numbers[1:], crack.path[1:], strict=True))
    for start, end in pairwise(numbers):
        leg = Arc(vertices[start], vertices[end])
        pieces.append(Piece(leg, start, end, piece.left, piece.left, frozenset(FACES[:1])))
    return replace(shape, vertices=vertices, pieces=pieces)


def clearance(shape: Shape, point: FloatArray) -> float:
    """Give the distance from a point to the nearest curve of a shape."""
    return _nearest(shape.pieces, point)[2]


def parted(points: FloatArray, triangles: IntArray, line: IntArray) -> tuple[IntArray, IntArray]:
    """Give the triangles on the right of a line of nodes their own copy of each but the last.

    The copies follow the other nodes. The results are the new triangles, and for every node the one
    that it is a copy of, or else itself.
    """
    if len(set(line.tolist())) < len(line):
        raise MeshError("The crack crosses itself.")
    triangles = triangles.copy()
    for number, (node, ahead) in enumerate(pairwise(line.tolist())):
        cell, corner = np.nonzero(triangles == node)
        following = triangles[cell, (corner + 1) % 3]
        preceding = triangles[cell, (corner + 2) % 3]
        # Go clockwise round the node, from the line ahead to the line behind or to the outside.
        behind = line[number - 1] if number else None
        edge = ahead
        while edge != behind and (found := np.flatnonzero(preceding == edge)).size:
            triangles[cell[found], corner[found]] = len(points) + number
            edge = following[found[0]]
            if edge >= len(points):  # the copy of the node behind
                break
    return triangles, np.append(np.arange(len(points)), line[:-1])


def _nearest(pieces: Sequence[Piece], point: FloatArray) -> tuple[Piece, float, float]:
    """Give the piece that comes nearest to a point, the share along it, and the distance."""
    nearest = pieces[0], 0.0, np.inf
    shares = np.linspace(0, 1, SAMPLES)
    for piece in pieces:
        share, distance = nearest_along(piece.curve, shares, point, within=nearest[2])
        if distance < nearest[2]:
            nearest = piece, share, distance
    return nearest
