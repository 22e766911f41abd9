"""Reads the MED format of Salome, Code_Aster and gmsh.

meshio is not used, as it fails on nine-node cells and on families that are in no group.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np

from meshes.mesh import IntArray, MeshError
from meshes.reading.contents import IS_3D, OTHER_ORDER, Contents, entity_name, rows_by_value
from meshes.reading.files import check_unpacked, decode

# The dimension and the number of nodes of each kind of cell. The nodes are in gmsh's order.
_KINDS = {
    "PO1": (0, 1),
    "SE2": (1, 2),
    "SE3": (1, 3),
    "TR3": (2, 3),
    "TR6": (2, 6),
    "QU4": (2, 4),
    "QU8": (2, 8),
    "QU9": (2, 9),
}
_VOLUME = re.compile(r"TE4|T10|HE8|H2[07]|PY5|P1[358]|PE6|O12|POE")

# gmsh makes a family of each entity, and calls a physical group without a name by its number.
_ENTITY = re.compile(r"F_(?P<dimension>[012])D_(?P<tag>\d+)")
_NUMBERED_GROUP = re.compile(r"G_(?P<dimension>[012])D_(?P<sign>-?)(?P<tag>\d+)")

_Families = dict[int, list[str]]  # the groups of each family, by its number


def read_med(path: Path) -> Contents:
    """Read a file. Groups of faces become element sets, of edges boundaries, of nodes node sets."""
    import h5py  # slow to import

    try:
        with h5py.File(path, "r") as file, np.errstate(invalid="ignore"):
            return _contents(file)
    except (MeshError, MemoryError):
        raise
    except Exception:  # a damaged file fails in many ways, and the mend is the same
        raise MeshError("is not a MED file, or is damaged. Export the mesh again.") from None


def _contents(file: Any) -> Contents:
    mesh_name = _only(file["ENS_MAA"], "meshes")
    mesh = file["ENS_MAA"][mesh_name]
    step = mesh if "NOE" in mesh else mesh[_only(mesh, "time steps of its mesh")]
    _check_size(step)
    families = step["FAS"] if "FAS" in step else file.get(f"FAS/{mesh_name}", {})
    _check_size(families)

    # Every table is stored column after column.
    points = np.asarray(step["NOE/COO"], dtype=float).reshape(int(mesh.attrs["ESP"]), -1).T
    contents = Contents(points)
    groups_of = _groups_of_families(families.get("ELEME", {}))
    for kind, group in step.get("MAI", {}).items():
        if _VOLUME.fullmatch(kind):
            raise MeshError(f"has volume elements. {IS_3D}")
        if kind not in _KINDS:
            raise MeshError(f"has cells of the kind {kind}. {OTHER_ORDER}")
        dimension, node_count = _KINDS[kind]
        cells = np.asarray(group["NOD"], dtype=np.intp).reshape(node_count, -1).T - 1
        for family, rows in _rows_by_family(group, len(cells)).items():
            rows_of = dict.fromkeys(groups_of.get(family, []), np.arange(len(rows)))
            contents.add(dimension, cells[rows], rows_of)

    groups_of = _groups_of_families(families.get("NOEUD", {}))
    for family, nodes in _rows_by_family(step["NOE"], len(points)).items():
        for name in groups_of.get(family, []):
            contents.node_sets.setdefault(name, []).append(nodes)
    _join_signed_groups(contents)
    return contents


def _only(group: Any, plural: str) -> str:
    """Return the name of the one member of a group."""
    if len(group) != 1:
        raise MeshError(f"holds {len(group)} {plural}. Export one alone.")
    return str(next(iter(group)))


def _check_size(group: Any) -> None:
    """Refuse arrays that are too large once they are unpacked, without unpacking them."""
    sizes: list[int] = []
    if group:
        group.visititems(lambda _, member: sizes.append(getattr(member, "nbytes", 0)))
    check_unpacked(sum(sizes))


def _rows_by_family(group: Any, count: int) -> dict[int, IntArray]:
    """Return the cells or the nodes of each family. Those of the family 0 are in no group."""
    numbers = np.asarray(group.get("FAM", np.zeros(count)), dtype=np.intp)
    return rows_by_value(numbers.reshape(count))


def _groups_of_families(families: Any) -> _Families:
    """Return the groups of each family. If there are none at all, gmsh's entities stand in."""
    has_groups = any("GRO" in family for family in families.values())
    groups_of = {}
    for name, family in families.items():
        groups = []
        if "GRO" in family:
            letters = np.asarray(family["GRO/NOM"][()]).tobytes()
            width = len(letters) // int(family["GRO"].attrs["NBR"])
            padded = (letters[at : at + width] for at in range(0, len(letters), width))
            groups = [decode(each.partition(b"\0")[0] + b" ").strip() for each in padded]
        elif not has_groups and (entity := _ENTITY.fullmatch(name)):
            groups = [entity_name(int(entity["dimension"]), int(entity["tag"]))]
        groups_of[int(family.attrs["NUM"])] = groups
    return groups_of


def _join_signed_groups(contents: Contents) -> None:
    """Let each of gmsh's groups without a name go by its number, whatever the sign.

    gmsh puts an entity that a group lists with a minus sign into a group of its own.
    """
    strays = [name for name in contents.boundaries if _is_stray(name, contents)]
    for sets in (contents.node_sets, contents.boundaries, contents.element_sets):
        for name in list(sets):
            if not (group := _NUMBERED_GROUP.fullmatch(name)):
                continue
            unsigned = name.replace("-", "")
            if group["sign"]:
                sets.setdefault(unsigned, []).extend(sets[name])
                contents.minor.add(name)
            contents.short_names[unsigned] = entity_name(int(group["dimension"]), int(group["tag"]))
    for stray in strays:
        _doubt_named_boundaries(contents, stray)


def _is_stray(name: str, contents: Contents) -> bool:
    """Whether a boundary holds reversed curves that belong to no group without a name."""
    group = _NUMBERED_GROUP.fullmatch(name)
    return bool(group and group["sign"] and name.replace("-", "") not in contents.boundaries)


def _doubt_named_boundaries(contents: Contents, stray: str) -> None:
    """Remark on each boundary that may have lost these curves, and leave out those they touch.

    The file does not say which name had the curves' number.
    """
    remark = (
        f"gmsh lists some curves of its physical group {stray.rpartition('-')[2]} with a minus "
        "sign, and a .med file saves those without the group's name. A named boundary may "
        "therefore be incomplete. Remove the minus signs, or save the mesh as .msh."
    )
    stray_nodes = np.concatenate(contents.boundaries[stray])
    for name, pieces in list(contents.boundaries.items()):
        if not _NUMBERED_GROUP.fullmatch(name):
            contents.remarks[name] = remark
            if np.isin(np.concatenate(pieces), stray_nodes).any():
                del contents.boundaries[name]
