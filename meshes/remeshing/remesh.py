"""Meshes a shape with six-node triangles of given sizes, with or without a crack.

The nodes along each curve are placed here, so they lie on it exactly, and the two faces of a crack
match. gmsh only fills the polygons that they make.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from meshes.building import from_cells
from meshes.cells import edge_codes
from meshes.lines import chains_of, turns
from meshes.mesh import FloatArray, IntArray, Mesh, MesherError, MeshError
from meshes.remeshing.curves import Curve
from meshes.remeshing.cutting import FACES, Crack, parted, with_crack
from meshes.remeshing.mesher import Mesher, Polygons
from meshes.remeshing.shape import Shape
from meshes.remeshing.sizes import Sizes

_MOST_TURN = math.radians(20)  # along one side of an element
_SAMPLES = 32  # along a curve, to find its length and its curvature
_MOST_ON_CURVE = 200_000  # samples
_CLEAR_OF_A_BULGE = 8  # the least distance from a curved edge to another of its face, in its rises
_MOST_HALVINGS = 6


def remesh(mesher: Mesher, shape: Shape, sizes: Sizes, crack: Crack | None = None) -> Mesh:
    """Make a mesh with all of the shape's names. A crack adds the two boundaries `FACES`.

    Elements are smaller than asked where a curve is tight or short, or bounds a thin wall.

    Raises:
        MesherError: gmsh failed or ran out of time.
    """
    if crack:
        shape = with_crack(shape, crack)
    outline, sizes = _outline_of(shape, sizes)
    polygons = outline.polygons(sizes)
    points, triangles, face_of = mesher.fill(polygons)
    areas = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) / 2
    _check_filled(polygons, np.abs(areas), face_of, shape)
    is_clockwise = areas < 0
    triangles[is_clockwise] = triangles[is_clockwise, ::-1]

    original = np.arange(len(points))
    if crack:
        triangles, original = parted(points, triangles, outline.line_named(FACES[0]))
    try:
        mesh = _quadratic(outline, points[original], triangles, face_of, original)
    except MeshError as error:
        raise MesherError(f"The new mesh is not sound. {error}") from None
    return replace(mesh, plane_stress=shape.plane_stress, plane_strain=shape.plane_strain)


def _outline_of(shape: Shape, sizes: Sizes) -> tuple["_Outline", Sizes]:
    """Place the nodes along the curves, so that no curved edge bulges far across a thin wall."""
    sizes = _fitted(sizes, shape)
    outline = _Outline(shape, sizes)
    for _ in range(_MOST_HALVINGS):
        places, lengths = outline.bulging()
        if not len(places):
            break
        sizes = sizes.with_sources(places, lengths / 2)
        outline = _Outline(shape, sizes)
    return outline, sizes


def _fitted(sizes: Sizes, shape: Shape) -> Sizes:
    """Add sources, so that no element is much longer than its curve or turns far along it."""
    places = []
    wanted = []
    for piece in shape.pieces:
        points = piece.curve(np.linspace(0, 1, _SAMPLES + 1))
        chords = np.diff(points, axis=0)
        lengths = np.linalg.norm(chords, axis=1)
        turning = np.abs(turns(chords[:-1], chords[1:])) / lengths[1:]
        places.append(points[1:-1])
        wanted.append(np.minimum(lengths.sum(), _MOST_TURN / np.maximum(turning, 1e-300)))
    all_places = np.vstack(places)
    all_wanted = np.concatenate(wanted)
    matters = all_wanted < sizes(all_places)
    return sizes.with_sources(all_places[matters], all_wanted[matters])


def _spaced(curve: Curve, sizes: Sizes) -> FloatArray:
    """Give the shares along a curve at which elements end, so that each has its size or less."""
    shares = np.linspace(0, 1, _SAMPLES + 1)
    while len(shares) < _MOST_ON_CURVE:
        middles = (shares[1:] + shares[:-1]) / 2
        elements = np.linalg.norm(np.diff(curve(shares), axis=0), axis=1) / sizes(curve(middles))
        if elements.max() <= 0.25:
            counted = np.append(0, np.cumsum(elements))
            count = max(1, math.ceil(counted[-1] - 0.1))
            return np.interp(np.linspace(0, counted[-1], count + 1), counted, shares)
        shares = np.sort(np.append(shares, middles[elements > 0.25]))
    raise MesherError("The mesh would have too many elements along its outline. Ask for fewer.")


class _Outline:
    """The nodes and the edges along every piece of a shape.

    Attributes:
        number_of: The node of each vertex.
        edges: Rows of two nodes, in the direction of their pieces.
        middles: The point of the curve half way along each edge.
        piece_of: The piece of each edge.
    """

    def __init__(self, shape: Shape, sizes: Sizes) -> None:
        self.shape = shape
        self.number_of = {vertex: number for number, vertex in enumerate(shape.vertices)}
        points = [np.array(list(shape.vertices.values()))]
        count = len(shape.vertices)
        edges = []
        middles = []
        for piece in shape.pieces:
            shares = _spaced(piece.curve, sizes)
            points.append(piece.curve(shares[1:-1]))
            middles.append(piece.curve((shares[1:] + shares[:-1]) / 2))
            inner = count + np.arange(len(shares) - 2)
            count += len(inner)
            nodes = [self.number_of[piece.start], *inner, self.number_of[piece.end]]
            edges.append(np.column_stack([nodes[:-1], nodes[1:]]))
        self.points = np.vstack(points)
        self.edges = np.vstack(edges)
        self.middles = np.vstack(middles)
        self.piece_of = np.repeat(np.arange(len(edges)), [len(each) for each in edges])

    def line_named(self, boundary: str) -> IntArray:
        """Give the nodes along a boundary that is one unbroken line."""
        is_on = np.array([boundary in piece.boundaries for piece in self.shape.pieces])
        edges = self.edges[is_on[self.piece_of]]
        (chain,) = chains_of(edges)
        return np.append(edges[chain, 0], edges[chain[-1], 1])

    def bulging(self) -> tuple[FloatArray, FloatArray]:
        """Give the middle and the length of each curved edge that is too near another edge."""
        starts, ends = self.points[self.edges.T]
        lengths = np.linalg.norm(ends - starts, axis=1)
        rises = np.linalg.norm(self.middles - (starts + ends) / 2, axis=1)
        faces = np.array([(piece.left, piece.right) for piece in self.shape.pieces])[self.piece_of]
        is_bulging = np.zeros(len(lengths), dtype=bool)
        for face in range(len(self.shape.faces)):
            own = np.flatnonzero((faces == face).any(axis=1))
            nearby = KDTree(self.middles[own]).query_ball_point(self.middles[own], lengths[own])
            for edge, rows in zip(own, nearby, strict=True):
                if rises[edge] < 1e-4 * lengths[edge]:
                    continue
                others = own[rows]
                others = others[~np.isin(self.edges[others], self.edges[edge]).any(axis=1)]
                chords = ends[others] - starts[others]
                offsets = self.middles[edge] - starts[others]
                shares = (np.sum(offsets * chords, axis=1) / lengths[others] ** 2).clip(0, 1)
                distances = np.linalg.norm(offsets - shares[:, None] * chords, axis=1)
                is_bulging[edge] |= (distances < _CLEAR_OF_A_BULGE * rises[edge]).any()
        return self.middles[is_bulging], lengths[is_bulging]

    def polygons(self, sizes: Sizes) -> Polygons:
        """Put the edges round each face in loops."""
        left = np.array([piece.left for piece in self.shape.pieces])[self.piece_of]
        right = np.array([piece.right for piece in self.shape.pieces])[self.piece_of]
        loops = []
        loop_faces = []
        for face in range(len(self.shape.faces)):
            forward = np.flatnonzero((left == face) & (right != face))
            backward = np.flatnonzero((right == face) & (left != face))
            edges = np.vstack([self.edges[forward], self.edges[backward, ::-1]])
            signed = np.append(forward + 1, -(backward + 1))
            chains = [loop for chain in chains_of(edges) for loop in _simple_loops(edges, chain)]
            chains.sort(key=lambda chain: -self._area(edges[chain]))
            loops += [signed[chain] for chain in chains]
            loop_faces += [face] * len(chains)
        lone = [(self.number_of[vertex], face) for vertex, face in self.shape.lone_vertices.items()]
        within = np.flatnonzero(left == right)
        return Polygons(
            self.points,
            self.edges,
            np.concatenate(loops),
            np.array([len(loop) for loop in loops]),
            np.array(loop_faces),
            np.array(lone, dtype=np.intp).reshape(-1, 2),
            np.column_stack([within, left[within]]),
            *sizes.background(self.points.min(axis=0), self.points.max(axis=0)),
        )

    def _area(self, loop: IntArray) -> float:
        """Give the area within a loop of edges. It is negative round a hole."""
        return float(_swept(self.points[loop]).sum())


def _swept(ends: FloatArray) -> FloatArray:
    """Give the signed area between the origin and each edge, from ends of shape (edges, 2, 2)."""
    x0, y0 = ends[:, 0].T
    x1, y1 = ends[:, 1].T
    return (x0 * y1 - x1 * y0) / 2


def _simple_loops(edges: IntArray, chain: IntArray) -> Iterator[IntArray]:
    """Cut a loop wherever it touches itself, as it does where a hole meets the outside."""
    path: list[int] = []
    place_of: dict[int, int] = {}  # in the path, of the edge that leaves each node
    for edge in chain.tolist():
        start, end = edges[edge].tolist()
        place_of[start] = len(path)
        path.append(edge)
        if end in place_of:
            loop = path[place_of[end] :]
            del path[place_of[end] :]
            for node in edges[loop, 0].tolist():
                del place_of[node]
            yield np.array(loop)


def _check_filled(polygons: Polygons, areas: FloatArray, face_of: IntArray, shape: Shape) -> None:
    """Compare the triangles' areas with the polygons', since gmsh can skip a face silently."""
    corners = polygons.points - polygons.points.mean(axis=0)
    edges = polygons.edges[np.abs(polygons.loop_edges) - 1]
    swept = np.sign(polygons.loop_edges) * _swept(corners[edges])
    wanted = np.bincount(np.repeat(polygons.loop_faces, polygons.loop_sizes), swept)
    is_wrong = ~np.isclose(np.bincount(face_of, areas, len(wanted)), wanted, rtol=1e-6, atol=0)
    if is_wrong.any():
        raise MesherError(
            f"gmsh did not fill the region {shape.faces[is_wrong.argmax()].region!r}. Check that "
            "its outline does not cross itself."
        )


def _quadratic(
    outline: _Outline,
    points: FloatArray,
    triangles: IntArray,
    face_of: IntArray,
    original: IntArray,
) -> Mesh:
    """Give each side its middle node, and each name its edges or nodes.

    `original` is the node that each was parted from, which says which edge a side lies on.
    """
    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)
    _, first, middle_of = np.unique(
        edge_codes(np.sort(sides, axis=1)), return_index=True, return_inverse=True
    )
    middles = points[sides[first]].mean(axis=1)
    sides = np.column_stack([sides, len(points) + middle_of])

    shape = outline.shape
    boundaries = defaultdict(list)
    node_sets = defaultdict(list)
    edge_of = {code: edge for edge, code in enumerate(edge_codes(outline.edges).tolist())}
    for runs_forward, ends in ((True, sides[:, :2]), (False, sides[:, 1::-1])):
        codes = edge_codes(original[ends])
        for side in np.flatnonzero(np.isin(codes, list(edge_of))).tolist():
            edge = edge_of[int(codes[side])]
            piece = shape.pieces[outline.piece_of[edge]]
            middles[middle_of[side]] = outline.middles[edge]
            for name in piece.node_sets:
                node_sets[name].append(sides[side])
            if runs_forward:
                for name in piece.boundaries:
                    boundaries[name].append(sides[side])
            elif FACES[0] in piece.boundaries:
                boundaries[FACES[1]].append(sides[side])

    cells = np.column_stack([triangles, sides[:, 2].reshape(-1, 3)])
    regions = defaultdict(list)
    for number, face in enumerate(shape.faces):
        regions[face.region].append(cells[face_of == number])
        for name in face.node_sets:
            node_sets[name].append(cells[face_of == number].ravel())
    for name, vertices in shape.named_vertices.items():
        node_sets[name].append([outline.number_of[vertex] for vertex in vertices])
    return from_cells(
        np.vstack([points, middles]),
        regions,
        {name: np.array(edges) for name, edges in boundaries.items()},
        {name: np.unique(np.concatenate(nodes)) for name, nodes in node_sets.items()},
    )
