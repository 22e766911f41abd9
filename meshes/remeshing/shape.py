"""What is left of a mesh without its elements: faces, the curves round them, and their names."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from meshes.cells import edge_codes, is_triangle, sides_of
from meshes.lines import chains_of, turns
from meshes.mesh import FloatArray, IntArray, Mesh
from meshes.remeshing.curves import Arc, Curve, bent, curves_along

OUTSIDE = -1  # in place of a face's number

_Kind = tuple[int, int, frozenset[str], frozenset[str]]  # of a side: the last four of a `Piece`


class Face(NamedTuple):
    """A connected part of a region. All of its nodes are in the `node_sets`."""

    region: str
    node_sets: frozenset[str]


@dataclass(frozen=True, eq=False)
class Piece:
    """A smooth curve between two vertices. A line within a face has that face on both sides."""

    curve: Curve
    start: int
    end: int
    left: int
    right: int
    boundaries: frozenset[str] = frozenset()
    node_sets: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Shape:
    """The geometry of a model.

    Attributes:
        vertices: The x and y of each, by its number. Bodies that only touch share none.
        named_vertices: The vertices of each node set.
        lone_vertices: The face of each vertex that is on no piece.
        plane_stress, plane_strain: As in the mesh.
    """

    vertices: dict[int, FloatArray]
    pieces: list[Piece]
    faces: list[Face]
    named_vertices: dict[str, list[int]]
    lone_vertices: dict[int, int]
    plane_stress: bool = False
    plane_strain: bool = False


def shape_of(mesh: Mesh) -> Shape:
    """Find the shape of a mesh. Every node set is kept, so leave out those that are not needed.

    Quadratic sides give their curves exactly if those are lines and circles. Straight sides are
    bent to follow their neighbours, which gives the circle of three or more facets exactly.
    """
    sides = _Sides(mesh)
    groups: dict[_Kind, list[int]] = defaultdict(list)
    for row, kind in sides.on_outline():
        groups[kind].append(row)

    # A curve ends where its names or its faces change, and at a node that is named on its own.
    rows = np.concatenate(list(groups.values()))
    in_groups = np.concatenate([np.unique(sides.ends[own]) for own in groups.values()])
    named = {name: sides.lone_nodes(name) for name in mesh.node_sets}
    is_vertex = np.bincount(in_groups, minlength=len(mesh.points)) > 1
    is_vertex |= np.bincount(sides.ends[rows].ravel(), minlength=len(mesh.points)) > 2

    is_named = np.zeros(len(mesh.points), dtype=bool)
    is_named[list(chain.from_iterable(named.values()))] = True

    pieces = []
    for kind, own in groups.items():
        ends, curves = sides.halved_at(np.array(own), is_named)
        for run in chains_of(ends):
            breaks = (is_vertex | is_named)[ends[run[1:], 0]]
            for between in np.split(run, np.flatnonzero(breaks) + 1):
                for part, curve in curves_along(curves[between]):
                    start = int(ends[between[part[0]], 0])
                    end = int(ends[between[part[-1]], 1])
                    pieces.append(Piece(curve, start, end, *kind))

    on_pieces = {vertex for piece in pieces for vertex in (piece.start, piece.end)}
    lone = {
        node: sides.face_of_node[node]
        for nodes in named.values()
        for node in nodes
        if node not in on_pieces
    }
    vertices = {node: mesh.points[node] for node in sorted({*on_pieces, *lone})}
    return Shape(vertices, pieces, sides.faces, named, lone, mesh.plane_stress, mesh.plane_strain)


class _Sides:
    """Every side of every cell, each running with its cell on the left.

    Attributes:
        ends: Their two nodes, with shape (sides, 2).
        curves: Their start, end and middle, with shape (sides, 3, 2).
    """

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        by_region = [sides_of(cells) for cells in mesh.regions.values()]
        self.ends = np.vstack([each[:, :2] for each in by_region])
        self._middles = np.concatenate([each[:, -1] for each in by_region])  # or the end again
        kinds = list(self._kinds_of_cells())
        counts = np.concatenate([4 - is_triangle(cells) for cells in mesh.regions.values()])
        cell_of_side = np.repeat(np.arange(len(kinds)), counts)

        # The side that runs the other way belongs to the neighbouring cell.
        codes = edge_codes(self.ends)
        order = codes.argsort()
        backwards = edge_codes(self.ends[:, ::-1])
        opposite = order[np.searchsorted(codes[order], backwards).clip(max=len(codes) - 1)]
        has_neighbour = codes[opposite] == backwards

        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
        kind_of_side = np.array([numbers[kind] for kind in kinds])[cell_of_side]
        joins = has_neighbour & (kind_of_side == kind_of_side[opposite])
        links = cell_of_side[joins], cell_of_side[opposite[joins]]
        graph = coo_array((np.ones(joins.sum()), links), shape=(len(kinds), len(kinds)))
        _, face_of_cell = connected_components(graph, directed=False)
        self.faces = [kinds[cell] for cell in np.unique(face_of_cell, return_index=True)[1]]
        self._left = face_of_cell[cell_of_side]
        self._right = np.where(has_neighbour, self._left[opposite], OUTSIDE)
        # Of two sides that run opposite ways, one stands for both.
        rises = self.ends[:, 0] < self.ends[:, 1]
        self._is_first_of_two = np.where(self._left == self._right, rises, self._left > self._right)

        self.face_of_node = np.zeros(len(mesh.points), dtype=np.intp)
        first_cell = 0
        for cells in mesh.regions.values():
            self.face_of_node[cells] = face_of_cell[first_cell : first_cell + len(cells), None]
            first_cell += len(cells)
        self.curves = self._curves(by_region)

    def on_outline(self) -> Iterator[tuple[int, _Kind]]:
        """Give each side that a new mesh must follow, with its two faces and its names."""
        codes = edge_codes(self.ends)
        boundaries = {
            name: np.isin(codes, edge_codes(edges)) for name, edges in self._mesh.boundaries.items()
        }
        node_sets = {name: self._within(name) for name in self._mesh.node_sets}
        is_kept = self._left != self._right
        for name, within in node_sets.items():
            fills_face = np.array([name in face.node_sets for face in self.faces])
            is_kept |= within & ~fills_face[self._left]
        for row in np.flatnonzero(is_kept & self._is_first_of_two).tolist():
            names = (
                frozenset(name for name, has in each.items() if has[row])
                for each in (boundaries, node_sets)
            )
            yield row, (int(self._left[row]), int(self._right[row]), next(names), next(names))

    def halved_at(self, rows: IntArray, is_cut: NDArray[np.bool_]) -> tuple[IntArray, FloatArray]:
        """Give the `ends` and the `curves` of some sides, cut in two at certain middle nodes."""
        is_halved = is_cut[self._middles[rows]] & (self._middles[rows] != self.ends[rows, 1])
        ends = [self.ends[rows[~is_halved]]]
        curves = [self.curves[rows[~is_halved]]]
        for row in rows[is_halved]:
            start, end, middle = self.curves[row]
            arc = Arc(start, end, 2 * float(turns(middle - start, end - middle)))
            before, after = arc(np.array([0.25, 0.75]))
            first, last = self.ends[row]
            ends.append(np.array([(first, self._middles[row]), (self._middles[row], last)]))
            curves.append(np.array([(start, middle, before), (middle, end, after)]))
        return np.vstack(ends), np.vstack(curves)

    def lone_nodes(self, name: str) -> list[int]:
        """List the nodes of a set that are neither on a side of it nor in a face of it."""
        is_covered = np.zeros(len(self._mesh.points), dtype=bool)
        within = self._within(name)
        is_covered[self.ends[within]] = True
        is_covered[self._middles[within]] = True
        is_covered |= np.array([name in face.node_sets for face in self.faces])[self.face_of_node]
        nodes = self._mesh.node_sets[name]
        return nodes[~is_covered[nodes]].tolist()

    def _within(self, name: str) -> NDArray[np.bool_]:
        members = np.zeros(len(self._mesh.points), dtype=bool)
        members[self._mesh.node_sets[name]] = True
        return members[self.ends].all(axis=1) & members[self._middles]

    def _kinds_of_cells(self) -> Iterator[Face]:
        for region, cells in self._mesh.regions.items():
            fills = {
                name: np.asarray(np.isin(cells, nodes).all(axis=1))
                for name, nodes in self._mesh.node_sets.items()
            }
            for cell in range(len(cells)):
                yield Face(region, frozenset(name for name, has in fills.items() if has[cell]))

    def _curves(self, by_region: list[IntArray]) -> FloatArray:
        """Give the three points of each side. Only those round a region can need bending."""
        points = self._mesh.points
        found = []
        first = 0
        for sides in by_region:
            own = slice(first, first + len(sides))
            first += len(sides)
            if sides.shape[1] == 3:
                found.append(points[sides])
                continue
            curves = np.concatenate([points[sides], points[sides].mean(axis=1)[:, None]], axis=1)
            is_round = self._left[own] != self._right[own]
            curves[is_round] = bent(points, sides[is_round])
            found.append(curves)
        return np.vstack(found)
