"""Reads gmsh's formats 2.2 and 4.1.

meshio is not used, as it fails on Mesh.SaveAll and loses physical groups that share an entity or
a name. Nor is gmsh, which would run a script that had been given this extension.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from meshes.mesh import FloatArray, IntArray, MeshError
from meshes.reading.contents import IS_3D, OTHER_ORDER, Contents, Labels, rows_by_value
from meshes.reading.files import decode, read_bytes
from meshes.reading.msh_sections import Section, sections_of

# The dimension and the number of nodes, by gmsh's number for a kind of element.
_KINDS = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 3: (2, 4), 9: (2, 6), 16: (2, 8), 10: (2, 9)}
_VOLUMES = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19}

_Key = tuple[int, int]  # a dimension and a tag, as each dimension counts its tags afresh


class _Block(NamedTuple):
    """The elements of one kind on one entity, and the rows that each physical group holds."""

    dimension: int
    nodes: IntArray
    rows_of: dict[int, IntArray]


def read_msh(path: Path) -> Contents:
    """Physical surfaces become element sets, curves boundaries, and points node sets."""
    version, sections = sections_of(read_bytes(path))
    old = version.startswith("2")
    if not old and version != "4.1":
        raise MeshError(f"is in gmsh's format {version}. Save it in 4.1 or 2.2.")
    names: dict[_Key, str] = {}
    groups: dict[_Key, list[int]] = {}
    nodes: list[tuple[IntArray, FloatArray]] = []
    blocks: list[_Block] = []
    for section in sections:
        try:
            with np.errstate(invalid="ignore"):
                match section.name:
                    case "PhysicalNames":
                        names |= _names(section)
                    case "Entities":
                        groups |= _groups_of_entities(section)
                    case "Nodes":
                        nodes += [section.records(section.count_line())] if old else _nodes(section)
                    case "Elements":
                        blocks += _old_elements(section) if old else _elements(section, groups)
                    case "PartitionedEntities" | "ParametricNodes":
                        raise MeshError(f"has ${section.name}. Save the mesh without them.")
        except MeshError:
            raise
        except (ValueError, IndexError, OverflowError):
            raise MeshError(f"its ${section.name} is damaged. Save the mesh again.") from None
    if not nodes:
        raise MeshError("has no nodes. Mesh it in 2D before you save it.")

    labels = Labels(np.concatenate([labels for labels, _ in nodes]))
    if len(labels.repeated()):
        raise MeshError("gives two nodes the same number. Save the mesh again.")
    contents = Contents(np.vstack([places for _, places in nodes]))
    for dimension, cells, rows_of in blocks:
        named = {names.get((dimension, tag)) or str(tag): rows for tag, rows in rows_of.items()}
        contents.add(dimension, labels.find(cells), named)
    return contents


def _kind(number: int) -> tuple[int, int]:
    if number in _VOLUMES:
        raise MeshError(f"has volume elements. {IS_3D}")
    if number not in _KINDS:
        raise MeshError(f"has elements of gmsh's type {number}, which is not read. {OTHER_ORDER}")
    return _KINDS[number]


def _names(section: Section) -> dict[_Key, str]:
    lines = [line.strip() for line in decode(section.body).split("\n") if line.strip()]
    found = [re.fullmatch(r'(\d)\s+(-?\d+)\s+"(.*)"', line) for line in lines[1:]]
    if not all(found):
        raise ValueError("not a name")
    return {(int(each[1]), abs(int(each[2]))): each[3] for each in found if each}


def _groups_of_entities(section: Section) -> dict[_Key, list[int]]:
    groups = {}
    for dimension, count in enumerate([section.count() for _ in range(4)]):
        for _ in range(count):
            tag = int(section.integers(1)[0])
            section.reals(6 if dimension else 3)  # its bounding box
            groups[dimension, tag] = np.abs(section.integers(section.count())).tolist()
            if dimension:
                section.integers(section.count())  # the entities that bound it
    return groups


def _nodes(section: Section) -> Iterator[tuple[IntArray, FloatArray]]:
    for _ in range(section.integers(4, "size")[0]):
        dimension, _, parametric = section.integers(3).tolist()
        count, width = section.count(), 3 + (dimension if parametric else 0)
        labels = section.integers(count, "size")
        yield labels, section.reals(count * width).reshape(count, width)[:, :3]
    section.check_finished()


def _elements(section: Section, groups: dict[_Key, list[int]]) -> Iterator[_Block]:
    for _ in range(section.integers(4, "size")[0]):
        _, entity, kind = section.integers(3).tolist()
        (dimension, width), count = _kind(kind), section.count()
        table = section.integers(count * (1 + width), "size").reshape(count, 1 + width)
        tags = groups.get((dimension, entity), [])
        yield _Block(dimension, table[:, 1:], dict.fromkeys(tags, np.arange(count)))
    section.check_finished()


def _old_elements(section: Section) -> Iterator[_Block]:
    """In format 2.2 an element's first two tags are its physical group and its entity."""
    count, values = section.count_line(), section.integers(-1)
    for (kind, tag_count), starts in _starts(values.tolist(), count, section.binary).items():
        dimension, width = _kind(kind)
        table = values[np.array(starts)[:, None] + np.arange(tag_count + width)]
        tags = np.pad(table[:, :tag_count], ((0, 0), (0, 2)))
        for rows in rows_by_value(tags[:, 1]).values():
            cells, rows_of = table[rows, tag_count:], rows_by_value(np.abs(tags[rows, 0]))
            if len(rows_of) > 1:  # an element is written again for each of its groups
                _, first, same = np.unique(
                    np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True
                )
                cells = cells[np.sort(first)]
                place = np.argsort(np.argsort(first))[same.ravel()]
                rows_of = {tag: place[own] for tag, own in rows_of.items()}
            rows_of.pop(0, None)
            yield _Block(dimension, cells, rows_of)


def _starts(values: list[int], count: int, binary: bool) -> dict[tuple[int, int], list[int]]:
    """Where the tags of each element begin, by its kind and its number of tags."""
    starts: dict[tuple[int, int], list[int]] = {}
    at = 0
    while at < len(values):
        if binary:
            kind, run, tag_count = values[at : at + 3]
        else:
            run, (_, kind, tag_count) = 1, values[at : at + 3]
        length = binary + tag_count + _kind(kind)[1]  # in binary, the label comes after the three
        end = at + 3 + run * length
        if tag_count < 0 or run < 0 or end > len(values):
            raise ValueError("not an element")
        starts.setdefault((kind, tag_count), []).extend(range(at + 3 + binary, end, length))
        at, count = end, count - run
    if count:
        raise ValueError("the count is wrong")
    return starts
