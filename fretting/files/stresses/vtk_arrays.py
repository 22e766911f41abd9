"""Reads the arrays of VTK's XML files as numbers, within the limits on their size."""

from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from fem.arrays import FloatArray
from fretting.files.stresses.opening import check_array_size, opened, parsed_xml
from fretting.files.stresses.snapshots import numbers_in
from meshes.reading.vtk_packing import PackedArrays, own_text

_MEGABYTES = 1000
_MOST_PADDING = 64  # bytes that a writer may add after an array


class VtkFile(PackedArrays):
    """The XML of a file as `root`, and the means to read its arrays."""

    def __init__(self, path: Path) -> None:
        with opened(path, _MEGABYTES) as file:
            super().__init__(file.read(), partial(parsed_xml, path))
        self.path = path

    def values(self, array: Element, count: int) -> FloatArray:
        """The numbers of a DataArray element, of which there must be `count`."""
        check_array_size(self.path, 8 * count)
        if not count:
            return np.zeros(0)
        if array.get("format", "ascii") == "ascii":
            values = numbers_in(own_text(array))
        else:
            kind = self.kind(array)
            content = self._bytes(array, count * kind.itemsize)
            with np.errstate(invalid="ignore"):
                values = np.frombuffer(content, kind).astype(float)
        if len(values) != count:
            name = array.get("Name", "Points")
            raise ValueError(f"{name[:40]!r} has {len(values)} numbers, and needs {count}")
        return values

    def _bytes(self, array: Element, size: int) -> memoryview:
        """The bytes of an array, which must state that it has about `size` of them."""
        stored = self.stored(array)
        stated = self.stated_size(stored)
        if self.root.get("compressor"):
            check_array_size(self.path, stated)
        if not size <= stated < size + _MOST_PADDING:
            raise ValueError(f"an array has {stated} bytes, and needs {size}")
        return self.unpacked(stored)[:size]
