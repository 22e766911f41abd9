"""Makes a `Mesh` from cells of any kind, and refuses one that would give wrong answers."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meshes.cells import as_quadrilaterals, centres_of, edge_codes, sides_of
from meshes.mesh import FloatArray, IntArray, Mesh, MeshError

_TURNED_OVER = [1, 0, 3, 2, 4, 7, 6, 5, 8]
_PLACES = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)])


def from_cells(
    points: ArrayLike,
    regions: Mapping[str, Sequence[ArrayLike]],
    boundaries: Mapping[str, ArrayLike] | None = None,
    node_sets: Mapping[str, ArrayLike] | None = None,
) -> Mesh:
    """Check and arrange a mesh. Nodes that no cell uses are dropped, and the rest keep their order.

    Args:
        points: Rows of x and y.
        regions: For each, arrays of cells with 3, 4, 6, 8 or 9 nodes in gmsh's order. An array may
            run clockwise, if all of it does. Quadratic cells without a centre node are given one.
        boundaries: Rows that begin with the two ends of a cell's side, in either order. One that
            runs inside a body, or over both linear and quadratic cells, is kept as a node set.
            One that is on no cell is dropped. One that is partly so is refused.
        node_sets: Nodes. A set that is just the nodes of some outer sides is kept as a boundary.
            A set with all of a cell's nodes gains its new centre. It yields to a boundary's name.

    >>> mesh = from_cells([(0, 0), (1, 0), (0, 1)], {"body": [[(0, 2, 1)]]}, {"base": [(1, 0)]})
    >>> mesh.regions["body"].tolist(), mesh.boundaries["base"].tolist()
    ([[2, 0, 1, 1]], [[0, 1]])
    """
    places = np.asarray(points, dtype=float)
    if places.ndim != 2 or places.shape[1] != 2 or not np.isfinite(places).all():
        raise MeshError("Every node needs a finite x and y.")
    given, cells_of = len(places), {}
    for name, blocks in regions.items():
        arrays = [_nodes(block, given, name) for block in blocks if np.size(block)]
        places, cells_of[name] = _region(places, name, arrays)
    if not cells_of:
        raise MeshError("The mesh has no regions. Name the cells of each body.")
    _check_joins(places, cells_of)

    used = np.zeros(len(places), dtype=bool)
    for cells in cells_of.values():
        used[cells] = True
    by_order = [
        np.vstack(alike)
        for width in (4, 9)
        if (alike := [cells for cells in cells_of.values() if cells.shape[1] == width])
    ]
    sides = [sides_of(cells) for cells in by_order]
    outlines = [_unshared(edges) for edges in sides]
    sets, edges_of = {}, {}
    for name, listed in (node_sets or {}).items():
        member = _marked(_nodes(listed, given, name), len(places)) & used
        for cells in by_order:
            centres = cells[member[cells[:, :8]].all(axis=1), 8:]
            member[centres[centres >= given]] = True
        sets[name] = np.flatnonzero(member)
        edges = _only([edges[member[edges].all(axis=1)] for edges in outlines])
        if edges is not None and _marked(edges, len(places)).sum() == len(sets[name]):
            edges_of[name] = edges
    for name, rows in (boundaries or {}).items():
        ends = np.atleast_2d(_nodes(rows, given, name))[:, :2]
        if ends.size and ends.shape[1:] != (2,):
            raise MeshError(f"The boundary {name!r} needs rows of two or three nodes.")
        if not ends.size or not len(nodes := _nodes_along(places, name, ends, sides)):
            continue
        sets[name] = nodes
        edges_of.pop(name, None)
        edges = _only([_among(edges, ends, len(places)) for edges in outlines])
        if edges is not None and edges.size == len(nodes):
            edges_of[name] = edges

    number = np.cumsum(used) - 1
    others = {name: nodes[used[nodes]] for name, nodes in sets.items() if name not in edges_of}
    return Mesh(
        places[used],
        {name: number[cells] for name, cells in cells_of.items()},
        {name: number[edges] for name, edges in edges_of.items()},
        {
            name: np.flatnonzero(_marked(number[nodes], len(places)))
            for name, nodes in others.items()
            if len(nodes)
        },
    )


def _nodes(given: ArrayLike, count: int, name: str) -> IntArray:
    nodes = np.asarray(given, dtype=np.intp)
    if nodes.size and not (nodes.min() >= 0 and nodes.max() < count):
        raise MeshError(f"{name!r} uses a node that the mesh does not have. Export it again.")
    return nodes


def _marked(nodes: IntArray, count: int) -> NDArray[np.bool_]:
    marks = np.zeros(count, dtype=bool)
    marks[nodes] = True
    return marks


def _unshared(sides: IntArray) -> IntArray:
    """No side is there twice, as `_check_joins` has shown, and knowing so saves much time."""
    return sides[~np.isin(edge_codes(sides), edge_codes(sides[:, 1::-1]), assume_unique=True)]


def _among(edges: IntArray, ends: IntArray, count: int) -> IntArray:
    """The edges that join one of the pairs of ends, in either order."""
    near = edges[_marked(ends, count)[edges[:, 0]]]
    return near[np.isin(edge_codes(near), edge_codes(np.vstack([ends, ends[:, ::-1]])))]


def _nodes_along(
    points: FloatArray, name: str, ends: IntArray, sides: Sequence[IntArray]
) -> IntArray:
    """The nodes of every side on a boundary, once for each side."""
    found = [_among(edges, ends, len(points)) for edges in sides]
    on_cells = edge_codes(np.sort(np.vstack([edges[:, :2] for edges in found]), axis=1))
    stray = ~np.isin(edge_codes(np.sort(ends, axis=1)), on_cells) & (ends[:, 0] != ends[:, 1])
    if len(on_cells) and stray.any():
        raise MeshError(
            f"The boundary {name!r} leaves the sides of the elements near "
            f"{_near(points, ends[stray][0])}. Mesh the body there, or shorten the boundary."
        )
    return np.concatenate([edges.ravel() for edges in found])


def _only(arrays: Sequence[IntArray]) -> IntArray | None:
    filled = [array for array in arrays if len(array)]
    return filled[0] if len(filled) == 1 else None


def _region(
    points: FloatArray, name: str, blocks: Sequence[IntArray]
) -> tuple[FloatArray, IntArray]:
    """The points with any new centres, and the cells in one layout."""
    widths = {block.shape[-1] if block.ndim == 2 else 0 for block in blocks}
    if not widths or not widths <= {3, 4, 6, 8, 9}:
        raise MeshError(f"The region {name!r} needs cells of 3, 4, 6, 8 or 9 nodes.")
    if min(widths) <= 4 < max(widths):
        raise MeshError(
            f"The region {name!r} has both linear and quadratic elements, whose sides do not fit "
            "together. Give each body one order."
        )
    arranged = []
    for cells in map(as_quadrilaterals, blocks):
        cells = _shrunk_side_third(cells)
        if cells.shape[1] == 8:
            centres = len(points) + np.arange(len(cells))
            points = np.vstack([points, centres_of(points, cells)])
            cells = np.column_stack([cells, centres])
        areas = _local_areas(points, cells)
        if np.sum(areas.mean(axis=1) < 0) > len(cells) / 2:
            cells, areas = cells[:, _TURNED_OVER[: cells.shape[1]]], -areas
        size = np.sum(np.ptp(points[cells], axis=1) ** 2, axis=1)
        if (bad := areas.min(axis=1) <= 1e-10 * size).any():
            raise MeshError(
                f"The region {name!r} has {bad.sum():,} inverted or flat element"
                f"{'s, the first' if bad.sum() > 1 else ','} near {_near(points, cells[bad][0])}. "
                "Its nodes must run round it the same way as its neighbours'. Mesh that part again."
            )
        arranged.append(cells)
    return points, np.vstack(arranged)


def _shrunk_side_third(cells: IntArray) -> IntArray:
    """Some programs write a triangle as a quadrilateral with any one of its sides shrunk."""
    shrunk = cells[:, :4] == np.roll(cells[:, :4], -1, axis=1)
    turned = (
        np.arange(4) + np.where(shrunk.any(axis=1), shrunk.argmax(axis=1) - 2, 0)[:, None]
    ) % 4
    columns = np.hstack([turned, turned + 4, np.full((len(cells), 1), 8)])
    return np.take_along_axis(cells, columns[:, : cells.shape[1]], axis=1)


def _local_areas(points: FloatArray, cells: IntArray) -> FloatArray:
    """The Jacobian's determinant at the Gauss points of each cell."""
    order = 1 if cells.shape[1] == 4 else 2
    at = np.polynomial.legendre.leggauss(order + 1)[0]
    if order == 1:
        values, slopes = np.array([1 - at, 0 * at, 1 + at]) / 2, np.outer([-0.5, 0, 0.5], at**0)
    else:
        values = np.array([at * (at - 1) / 2, 1 - at**2, at * (at + 1) / 2])
        slopes = np.array([at - 0.5, -2 * at, at + 0.5])
    first, second = _PLACES[: cells.shape[1]].T
    x, y = (points[cells] - points[cells[:, :1]]).transpose(2, 0, 1)
    along, across = (
        (one[first, :, None] * other[second, None]).reshape(len(first), -1)
        for one, other in ((slopes, values), (values, slopes))
    )
    return (x @ along) * (y @ across) - (x @ across) * (y @ along)


def _check_joins(points: FloatArray, regions: Mapping[str, IntArray]) -> None:
    """Two cells that meet run along their common side in opposite directions."""
    sides = [sides_of(cells) for cells in regions.values()]
    owners = np.repeat(list(regions), [len(each) for each in sides])
    ends = np.vstack([each[:, :2] for each in sides])
    middles = np.concatenate([each[:, 2:].max(axis=1, initial=-1) for each in sides])
    codes = edge_codes(ends)
    order = codes.argsort()

    def refuse(first: int, second: int, fault: str) -> None:
        names = " and ".join(repr(str(name)) for name in dict.fromkeys(owners[[first, second]]))
        raise MeshError(f"Elements of {names} near {_near(points, ends[first])} {fault}")

    for at in np.flatnonzero(np.diff(codes[order]) == 0)[:1]:
        refuse(order[at], order[at + 1], "overlap: one is inverted, or is there twice. Keep one.")
    reverse = edge_codes(ends[:, ::-1])
    facing = order[np.searchsorted(codes[order], reverse).clip(max=len(order) - 1)]
    for at in np.flatnonzero((codes[facing] == reverse) & (middles[facing] != middles))[:1]:
        refuse(at, facing[at], "share corners but no middle node. Give joined bodies one order.")


def _near(points: FloatArray, nodes: IntArray) -> str:
    return "({:z.6g}, {:z.6g})".format(*points[nodes].mean(axis=0))
