"""Unpacks the arrays of VTK's XML files, in every encoding that VTK writes.

An array is text, or bytes. The bytes are in base64 within its element, or they are appended to the
file at an offset, raw or in base64. They begin with a header, which is their number. If they are
compressed, the header is the number of blocks, the size of a full block and of the last, and then
each block's compressed size. The source is "VTK File Formats" in VTK's documentation.
"""

import base64
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable
from xml.etree.ElementTree import Element

import numpy as np

_APPENDED = re.compile(rb"<AppendedData([^<>]{0,200})>\s*_")
_TYPES = {"Float32": "f4", "Float64": "f8"} | {
    f"{name}{8 * size}": f"{code}{size}"
    for name, code in (("Int", "i"), ("UInt", "u"))
    for size in (1, 2, 4, 8)
}


class PackedArrays:
    """The XML of a file as `root`, and the bytes of those arrays in it that are not text.

    Args:
        content: All of the file.
        parse: Gives the root of some XML.
    """

    def __init__(self, content: bytes, parse: Callable[[bytes], Element]) -> None:
        self._appended = memoryview(b"")
        self._is_raw = False
        if found := _APPENDED.search(content):  # raw bytes are not XML, so they are cut off first
            end = content.rfind(b"</AppendedData>")
            self._appended = memoryview(content)[found.end() : end if end > 0 else None]
            self._is_raw = b"raw" in found[1]
            content = content[: found.start()] + b"</VTKFile>"
        self.root = parse(content)
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = np.dtype(self._order + _TYPES[self.root.get("header_type", "UInt32")])
        offsets = {int(each.attrib["offset"]) for each in self.root.iterfind(".//*[@offset]")}
        self._offsets = sorted({*offsets, len(self._appended)})

    def kind(self, array: Element) -> np.dtype[np.generic]:
        """The type of an array's numbers."""
        return np.dtype(self._order + _TYPES[array.attrib["type"]])

    def stored(self, array: Element) -> memoryview:
        """An array's header and bytes, perhaps with more after them."""
        if array.get("format") != "appended":
            return _from_base64(own_text(array).encode())
        start = int(array.attrib["offset"])
        if not 0 <= start < len(self._appended):
            raise ValueError("an array lies outside its appended data")
        if self._is_raw:
            return self._appended[start:]
        end = self._offsets[bisect_right(self._offsets, start)]
        return _from_base64(bytes(self._appended[start:end]))

    def stated_size(self, stored: memoryview) -> int:
        """The number of bytes that a header says will follow it, once they are unpacked."""
        if not self.root.get("compressor"):
            return int(np.frombuffer(stored, self._header, 1)[0])
        blocks, full, last = np.frombuffer(stored, self._header, 3).tolist()
        return (blocks - 1) * full + (last or full) if blocks else 0

    def unpacked(self, stored: memoryview) -> memoryview:
        """The bytes that follow a header. No more than their `stated_size` are ever unpacked."""
        word = self._header.itemsize
        stated = self.stated_size(stored)
        compressor = self.root.get("compressor")
        if not compressor:
            return stored[word : word + stated]

        blocks, full = np.frombuffer(stored, self._header, 2).tolist()
        unpack = _UNPACKERS[compressor]
        start = (3 + blocks) * word
        content = bytearray()
        for packed in np.frombuffer(stored, self._header, blocks, 3 * word).tolist():
            wanted = min(full, stated - len(content))
            block = unpack(stored[start : start + packed], wanted + 1)
            if not block or len(block) != wanted:
                raise ValueError("a compressed block is not of the size that it states")
            content += block
            start += packed
        return memoryview(content)


def own_text(array: Element) -> str:
    """An element's text without that of its children, in which VTK keeps the array's range."""
    return " ".join([array.text or "", *(child.tail or "" for child in array)])


def _from_base64(text: bytes) -> memoryview:
    """Decode base64. A header may be encoded apart from its data, with padding between them."""
    runs = b"".join(text.split()).split(b"=")
    decoded = (base64.b64decode(run + b"=" * (-len(run) % 4), validate=True) for run in runs)
    return memoryview(b"".join(decoded))


def _unpack_zlib(packed: memoryview, most: int) -> bytes:
    unpacker = zlib.decompressobj()
    block = unpacker.decompress(packed, most)
    return block if unpacker.eof else b""  # only at its end has its checksum been checked


def _unpack_lzma(packed: memoryview, most: int) -> bytes:
    return lzma.LZMADecompressor(memlimit=200 * 10**6).decompress(packed, most)


def _unpack_lz4(packed: memoryview, most: int) -> bytes:
    """Unpack an LZ4 block: runs of plain bytes, each followed by a copy of some earlier ones."""
    block = bytearray()
    position = 0

    def length(nibble: int) -> int:
        """A length of 15 goes on in the next bytes, for as long as they are 255."""
        nonlocal position
        total = nibble
        goes_on = nibble == 15
        while goes_on:
            total += packed[position]
            goes_on = packed[position] == 255
            position += 1
        return total

    while len(block) < most:
        token = packed[position]
        position += 1
        plain = length(token >> 4)
        block += packed[position : position + plain]
        position += plain
        if position >= len(packed):
            break
        back = packed[position] + 256 * packed[position + 1]
        position += 2
        copied = min(4 + length(token & 15), most)
        if not 0 < back <= len(block):
            raise ValueError("a compressed block is damaged")
        start = len(block) - back
        block += (block[start : start + copied] * (1 + copied // back))[:copied]
    return bytes(block)


_UNPACKERS = {
    "vtkZLibDataCompressor": _unpack_zlib,
    "vtkLZMADataCompressor": _unpack_lzma,
    "vtkLZ4DataCompressor": _unpack_lz4,
}
