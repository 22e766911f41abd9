"""Reads the mesh and the names of an Abaqus or CalculiX deck, and nothing else of its model."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from meshes.mesh import FloatArray, IntArray, MeshError
from meshes.reading.abaqus_keywords import Keyword, Line, keywords_of
from meshes.reading.abaqus_placing import place_in_system, place_instance
from meshes.reading.abaqus_sets import NamedSets, Scope
from meshes.reading.abaqus_surfaces import Faces
from meshes.reading.abaqus_tables import LABEL_LIMIT, Elements, element_table, node_table
from meshes.reading.contents import Contents, Labels

# These make or move nodes or elements, so the mesh would be wrong without them.
_REFUSED = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "IMPERFECTION"}
_REFUSED |= {"SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION"}
_MOST_NODES = 20 * 10**6  # instances can multiply a small file


def read_abaqus(path: Path) -> Contents:
    """Each instance reads its part's keywords afresh, under its own name."""
    model, parts = _Model(), {}
    keywords = iter(keywords_of(path))
    for keyword in keywords:
        if keyword.name == "PART":
            parts[keyword.required("NAME").upper()] = _until_end(keyword, keywords)
        elif keyword.name == "INSTANCE":
            if (part := keyword.required("PART")).upper() not in parts:
                raise keyword.line.error(f"there is no part {part!r}. Define it before this line.")
            model.read_instance(keyword, parts[part.upper()] + _until_end(keyword, keywords))
        else:
            model.read(keyword, Scope())
    if model.open_assembly:
        raise model.open_assembly.error("*ASSEMBLY has no end. Is the file cut short?")
    if parts and not model.instances:
        raise MeshError("has parts but no *INSTANCE of them. Add them to an assembly.")
    if not model.blocks:
        raise MeshError("has no *ELEMENT with data. Mesh the model, and export it again.")
    return model.contents()


def _until_end(opening: Keyword, keywords: Iterator[Keyword]) -> list[Keyword]:
    inside: list[Keyword] = []
    for keyword in keywords:
        if keyword.name == "END" + opening.name:
            return inside
        if keyword.name in ("PART", "INSTANCE"):
            break
        inside.append(keyword)
    raise opening.line.error(
        f"*{opening.name} has no *END {opening.name}. Add it, or export the file again."
    )


class _Model:
    def __init__(self) -> None:
        self.instances: dict[str, Scope] = {}
        self.nodes = NamedSets("node", self.instances)
        self.elements = NamedSets("element", self.instances)
        self.points: list[FloatArray] = []
        self.node_lines: list[Line] = []
        self.blocks: list[Elements] = []
        self.surfaces: list[tuple[str, Keyword, Scope]] = []
        self.sections: list[str] = []
        self.short_names: dict[str, str] = {}
        self.minor: set[str] = set()
        self.system: Keyword | None = None
        self.open_assembly: Line | None = None

    def read_instance(self, instance: Keyword, keywords: list[Keyword]) -> None:
        scope = Scope(instance.required("NAME"), (len(self.instances) + 1) * LABEL_LIMIT)
        if self.instances.setdefault(scope.name.upper(), scope) is not scope:
            raise instance.line.error(f"two instances are called {scope.name!r}. Rename one.")
        first, outer_system, self.system = len(self.points), self.system, None
        for keyword in keywords:
            self.read(keyword, scope)
        self.points[first:] = [place_instance(points, instance) for points in self.points[first:]]
        self.system = outer_system
        if len(self.node_lines) > _MOST_NODES:
            raise instance.line.error(f"there are over {_MOST_NODES:,} nodes. Use a coarser mesh.")

    def read(self, keyword: Keyword, scope: Scope) -> None:
        options = keyword.options
        match keyword.name:
            case "NODE":
                labels, points = node_table(keyword)
                self.nodes.defined.append(labels := labels + scope.offset)
                self.points.append(place_in_system(points, self.system))
                self.node_lines += keyword.data
                if "NSET" in options:
                    self.nodes.add(self._name(keyword, "NSET", scope), labels)
            case "ELEMENT":
                labels = np.empty(0, dtype=np.intp)
                if (block := element_table(keyword)) and block.lines:
                    self.elements.defined.append(labels := block.labels + scope.offset)
                    self.blocks.append(
                        block._replace(labels=labels, nodes=block.nodes + scope.offset)
                    )
                if "ELSET" in options:
                    self.elements.add(self._name(keyword, "ELSET", scope), labels)
            case "NSET":
                self.nodes.add(self._name(keyword, "NSET", scope), self._node_set(keyword, scope))
            case "ELSET":
                labels = self.elements.listed(keyword, scope)
                self.elements.add(self._name(keyword, "ELSET", scope), labels)
            case "SURFACE" if not options.keys() & {"COMBINE", "CROP"}:
                self.surfaces.append((self._name(keyword, "NAME", scope), keyword, scope))
            case "SOLIDSECTION":
                self.sections.append(scope.full(options.get("ELSET", "")).upper())
            case "SYSTEM":
                self.system = keyword
            case "ASSEMBLY" | "ENDASSEMBLY":
                self.open_assembly = keyword.line if keyword.name == "ASSEMBLY" else None
            case name if name in _REFUSED:
                raise keyword.line.error(
                    f"{keyword.line.fields()[0]} changes the mesh, and is not read. Export a deck "
                    "that lists every node and element."
                )
            case name if re.match(r"(NODE|ELEMENT|NSET|ELSET)(;|\w*=)", name):
                raise keyword.line.error("a keyword and its options need commas. Add them.")

    def _name(self, keyword: Keyword, option: str, scope: Scope) -> str:
        full = scope.full(name := keyword.required(option))
        if scope.name:
            self.short_names[full] = name
        # gmsh writes a set for each of its surfaces, besides the physical groups.
        if option == "ELSET" and ("INTERNAL" in keyword.options or re.match(r"Surface\d+$", name)):
            self.minor.add(full)
        return full

    def _node_set(self, keyword: Keyword, scope: Scope) -> IntArray:
        pieces = [self.nodes.listed(keyword, scope)]
        if name := keyword.options.get("ELSET"):
            scope = self.instances.get(keyword.options.get("INSTANCE", "").upper(), scope)
            labels = self.elements.members(name, scope, keyword.line)
            pieces += [block.nodes[np.isin(block.labels, labels)].ravel() for block in self.blocks]
        return np.concatenate(pieces)

    def contents(self) -> Contents:
        if not self.node_lines:
            raise MeshError("has no *NODE with data. Export it again.")
        # The plane cells go first, so that an element's place is its number in the contents.
        self.blocks.sort(key=lambda block: -block.dimension)
        labels = np.concatenate([block.labels for block in self.blocks])
        nodes = _index(np.concatenate(self.nodes.defined), self.node_lines, "node")
        elements = _index(labels, [*chain(*(block.lines for block in self.blocks))], "element")
        blocks = [_with_places(block, nodes) for block in self.blocks]
        contents = Contents(np.vstack(self.points), short_names=self.short_names, minor=self.minor)
        for block in blocks:
            contents.add(block.dimension, block.nodes, {})

        faces, count = Faces(blocks), contents.cell_count
        for name in self.elements.spellings.values():
            found = _found(elements, self.elements.labels(name))
            if len(cells := found[found < count]):
                contents.element_sets[name] = [cells]
            if len(lines := found[found >= count]):
                contents.boundaries[name] = [faces.lines(lines)]
        for name in self.nodes.spellings.values():
            contents.node_sets[name] = [_found(nodes, self.nodes.labels(name))]
        self._add_surfaces(contents, faces, nodes, elements)

        for key, scope in self.instances.items():
            cells = np.flatnonzero(labels[:count] // LABEL_LIMIT * LABEL_LIMIT == scope.offset)
            if len(cells) and self.elements.spellings.get(key) not in contents.element_sets:
                contents.element_sets[scope.name] = [cells]
        sections = [self.elements.spellings.get(key, "") for key in self.sections]
        instances = [scope.name for scope in self.instances.values()]
        # Where an instance is of one material, its own name is the plainer.
        contents.likely_bodies = [sections, instances]
        if len(sections) <= len(instances):
            contents.likely_bodies.reverse()
        return contents

    def _add_surfaces(self, contents: Contents, faces: Faces, nodes: Labels, cells: Labels) -> None:
        surfaces: dict[tuple[str, str], list[IntArray]] = {}
        spellings: dict[str, str] = {}
        for name, keyword, scope in self.surfaces:
            kind = keyword.options.get("TYPE", "ELEMENT").upper()
            if kind not in ("ELEMENT", "NODE"):  # an analytical surface has no nodes
                continue
            sets, index = (self.nodes, nodes) if kind == "NODE" else (self.elements, cells)
            for line in keyword.data:
                member, face = [*line.fields(), ""][:2]
                if member or kind == "NODE":
                    found = _found(index, sets.members(member, scope, line))
                else:
                    found = np.arange(contents.cell_count)
                    if scope.name:
                        raise line.error("the surface names no elements. Name their set.")
                if not len(found) and member.isdecimal():
                    raise line.error(f"there is no {sets.kind} {member}. Define it, or remove it.")
                piece = found if kind == "NODE" else faces.edges(found, face.upper(), line)
                key = kind, spellings.setdefault(name.upper(), name)
                surfaces.setdefault(key, []).append(piece)
        for (kind, name), pieces in surfaces.items():
            (contents.node_sets if kind == "NODE" else contents.boundaries)[name] = pieces


def _index(labels: IntArray, lines: list[Line], kind: str) -> Labels:
    index = Labels(labels)
    for at in index.repeated()[:1]:
        raise lines[at].error(f"{kind} {labels[at] % LABEL_LIMIT} is defined twice. Renumber one.")
    return index


def _with_places(block: Elements, nodes: Labels) -> Elements:
    places = nodes.find(block.nodes)
    for row, column in np.argwhere(places < 0)[:1]:
        label = block.nodes[row, column] % LABEL_LIMIT
        raise block.lines[row].error(f"there is no node {label}. Define it under *NODE.")
    return block._replace(nodes=places)


def _found(index: Labels, labels: IntArray) -> IntArray:
    """A set may list numbers that nothing has, as GENERATE does across gaps."""
    places = index.find(labels)
    return places[places >= 0]
