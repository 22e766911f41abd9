"""Chooses the regions among a file's element sets, and makes the `Mesh`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from meshes.building import from_cells
from meshes.mesh import IntArray, Mesh, MeshError
from meshes.reading.contents import Contents, plane_points, union

_NAME_THEM = "Give each body a name: a Physical Surface in gmsh, or an *ELSET in Abaqus."


def to_mesh(contents: Contents, regions: Sequence[str] | None) -> Mesh:
    """The mesh whose regions are the named element sets, under the caller's spelling."""
    if not contents.blocks:
        raise MeshError(
            f"has no triangles or quadrilaterals. Mesh it in 2D, and save them. {_NAME_THEM}"
        )
    points = plane_points(contents)
    sets = {
        name: union(contents.element_sets[name])
        for name in sorted(contents.element_sets, key=lambda name: name in contents.minor)
    }
    if not sets:
        raise MeshError(
            f"has no named regions. {_NAME_THEM} In gmsh's format 2.2, also turn off Mesh.SaveAll."
        )
    if regions is None:
        chosen = {name: sets[name] for name in _cover(contents, sets)}
    else:
        names = [regions] if isinstance(regions, str) else regions
        for name, count in Counter(names).items():
            if count > 1:
                raise MeshError(f"the region {name!r} is named twice. Name it once.")
        chosen = {name: sets[_find(name, contents, sets)] for name in names}
    _check_each_once(chosen, sets, contents.cell_count)

    short_names = _short_names([*contents.boundaries, *contents.node_sets], contents.short_names)
    boundaries, node_sets = (
        {name: np.concatenate(pieces) for name, pieces in group.items()}
        for group in (contents.boundaries, contents.node_sets)
    )
    cells = {name: _cells(contents.blocks, numbers) for name, numbers in chosen.items()}
    mesh = from_cells(points, cells, boundaries, node_sets)
    boundaries, node_sets = (
        {**group, **{short: group[full] for full, short in short_names.items() if full in group}}
        for group in (mesh.boundaries, mesh.node_sets)
    )
    return Mesh(mesh.points, mesh.regions, boundaries, node_sets)


def _cells(blocks: Sequence[IntArray], numbers: IntArray) -> list[IntArray]:
    """The cells with these sorted numbers, block by block."""
    starts = np.cumsum([0, *map(len, blocks)])
    pieces = np.split(numbers, np.searchsorted(numbers, starts[1:-1]))
    return [
        block[piece - start] for block, piece, start in zip(blocks, pieces, starts, strict=False)
    ]


def _short_names(names: Iterable[str], short_of: Mapping[str, str]) -> dict[str, str]:
    """The short names that can mean only one thing."""
    short = {name: short_of.get(name, name) for name in names}
    uses = Counter(name.casefold() for name in short.values())
    return {full: name for full, name in short.items() if uses[name.casefold()] == 1}


def _find(wanted: str, contents: Contents, sets: Mapping[str, IntArray]) -> str:
    """Full names come before short ones, and the exact spelling before another letter case."""
    for spelling in ({}, contents.short_names):
        for fold in (str, str.casefold):
            found = [name for name in sets if fold(spelling.get(name, name)) == fold(wanted)]
            if len(found) == 1:
                return found[0]
            if found:
                raise MeshError(f"the region {wanted!r} could be {_listed(found)}. Name one.")
    raise MeshError(f"has no region {wanted!r}. Name one of its element sets: {_listed(sets)}.")


def _cover(contents: Contents, sets: Mapping[str, IntArray]) -> list[str]:
    """Sets that hold each cell once. One that holds them all is the last resort."""
    total = contents.cell_count
    trials = [[name for name in names if name in sets] for names in contents.likely_bodies]
    for names in ([name for name in sets if name not in contents.minor], list(sets)):
        largest_first = sorted(names, key=lambda name: -len(sets[name]))
        partial = [name for name in largest_first if len(sets[name]) < total]
        trials += [partial, partial[::-1], largest_first]
    for trial in trials:
        taken, chosen = np.zeros(total, dtype=bool), set()
        for name in trial:
            if not taken[sets[name]].any():
                taken[sets[name]] = True
                chosen.add(name)
        if taken.all():
            break
    return [name for name in sets if name in chosen]


def _check_each_once(
    chosen: Mapping[str, IntArray], sets: Mapping[str, IntArray], total: int
) -> None:
    owners = np.full(total, -1)
    for index, (name, cells) in enumerate(chosen.items()):
        if (other := owners[cells].max()) >= 0:
            raise MeshError(
                f"the regions {list(chosen)[other]!r} and {name!r} share "
                f"{np.sum(owners[cells] == other):,} of their elements. Name sets that do not "
                f"overlap, among {_listed(sets)}."
            )
        owners[cells] = index
    if (left := owners < 0).any():
        holders = [name for name, cells in sets.items() if left[cells].any()]
        mend = f"They are in {_listed(holders)}. Add a region for them" if holders else ""
        raise MeshError(
            f"the regions {_listed(chosen)} leave out {left.sum():,} of its {total:,} elements. "
            f"{mend or 'They are in no set. Name them'}, or remove them from the mesh."
        )


def _listed(names: Iterable[str]) -> str:
    quoted = [repr(name) for name in names]
    more = f" and {len(quoted) - 40:,} more" if len(quoted) > 40 else ""
    return (", ".join(quoted[:40]) or "(none)") + more
