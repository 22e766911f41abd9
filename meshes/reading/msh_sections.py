"""Takes numbers from the sections of a gmsh file, alike whether it is text or binary."""

import re
from collections.abc import Iterator

import numpy as np

from meshes.mesh import FloatArray, IntArray, MeshError
from meshes.reading.files import decode

_HEADER = re.compile(rb"\$MeshFormat\s+([\d.]+)[ \t]+([01])[ \t]+([48])[ \t\r]*\n")
_START = re.compile(rb"\$(\w+)[ \t\r]*\n")


class Section:
    """Reading past its end raises a `ValueError`."""

    def __init__(self, name: str, body: bytes, byte_order: str, size_bytes: int) -> None:
        self.name, self.body, self.binary = name, body, bool(byte_order)
        self._types = {"int": "i4", "size": f"u{size_bytes}", "real": "f8"}
        self._byte_order, self._at = byte_order, 0
        self._values: FloatArray | None = None

    def reals(self, count: int) -> FloatArray:
        """The next coordinates."""
        return self._take("real", count).astype(float)

    def integers(self, count: int, kind: str = "int") -> IntArray:
        """The next integers, or all that are left if `count` is -1. The kind is int or size."""
        values = self._take(kind, count)
        if not self.binary and not ((np.abs(values) < 2**53) & (values == values.round())).all():
            raise ValueError("not a whole number")
        return values.astype(np.intp)

    def count(self) -> int:
        """The next number, which says how many things follow."""
        if not 0 <= (count := int(self.integers(1, "size")[0])) <= len(self.body):
            raise ValueError("not a count")
        return count

    def count_line(self) -> int:
        """Format 2.2 begins a section with a count, which is text even in a binary file."""
        line, _, self.body = self.body.lstrip().partition(b"\n")
        return int(line)

    def records(self, count: int) -> tuple[IntArray, FloatArray]:
        """The labels and coordinates of nodes, as format 2.2 holds them."""
        if self.binary:
            layout = [("label", self._byte_order + "i4"), ("place", self._byte_order + "f8", 3)]
            rows = np.frombuffer(self.body, layout, count)
            return rows["label"].astype(np.intp), rows["place"].astype(float)
        table = self.reals(-1).reshape(count, 4)
        return table[:, 0].astype(np.intp), table[:, 1:]

    def check_finished(self) -> None:
        """Numbers left over show that a count was wrong."""
        if len(self.integers(-1)):
            raise ValueError("numbers are left over")

    def _take(self, kind: str, count: int) -> FloatArray:
        if self.binary:
            layout = np.dtype(self._byte_order + self._types[kind])
            count = (len(self.body) - self._at) // layout.itemsize if count == -1 else count
            values = np.frombuffer(self.body, layout, count, self._at)
            self._at += values.nbytes
            return values
        if self._values is None:
            self._values = np.array(self.body.split(), dtype=float)
        values = self._values[self._at : None if count == -1 else self._at + count]
        if count not in (-1, len(values)):
            raise ValueError("too few numbers")
        self._at += len(values)
        return values


def sections_of(content: bytes) -> tuple[str, Iterator[Section]]:
    """The version of the format, and the sections."""
    header = _HEADER.search(content, 0, 10**5)
    if not header or header[2] == b"0":
        content = decode(content).encode()
        header = _HEADER.search(content, 0, 10**5)
    if not header:
        raise MeshError("is not a gmsh mesh: it has no $MeshFormat. Save it from gmsh as a .msh.")
    byte_order = ""
    if header[2] == b"1":  # the integer 1 follows, to show the order of its bytes
        byte_order = "<" if content.startswith(b"\1", header.end()) else ">"
    return header[1].decode(), _split(content, byte_order, int(header[3]))


def _split(content: bytes, byte_order: str, size_bytes: int) -> Iterator[Section]:
    at = 0
    while start := _START.search(content, at):
        name, closing = start[1].decode(), b"$End" + start[1]
        if (end := content.find(closing, start.end())) < 0:
            raise MeshError(f"is cut short in its ${name}. Save the mesh again.")
        yield Section(name, content[start.end() : end], byte_order, size_bytes)
        at = end + len(closing)
