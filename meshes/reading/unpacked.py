"""Refuses a mesh that is too large once it is unpacked, since meshio would unpack any amount."""

from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

from meshes.reading.files import check_unpacked, read_bytes
from meshes.reading.vtk_packing import PackedArrays


def check_vtu(path: Path) -> None:
    """Add up the sizes that the compressed arrays state, and then see that they are true."""
    file = PackedArrays(read_bytes(path), ElementTree.fromstring)
    if not file.root.get("compressor"):
        return
    arrays = [
        each for each in file.root.iter("DataArray") if each.get("format", "ascii") != "ascii"
    ]
    check_unpacked(sum(file.stated_size(file.stored(array)) for array in arrays))
    for array in arrays:
        file.unpacked(file.stored(array))


def check_xdmf(path: Path) -> None:
    """Add up the sizes of the arrays that it keeps in other files."""
    import h5py

    size = 0
    for item in ElementTree.parse(path).iter("DataItem"):
        place = (item.text or "").strip()
        with suppress(OSError, KeyError, ValueError):  # meshio reports any that it needs and lacks
            if item.get("Format") == "Binary":
                size += Path(place).stat().st_size
            elif item.get("Format") == "HDF":
                name, key = place.split(":")
                with h5py.File(path.resolve().parent / name, "r") as file:
                    size += getattr(file[key], "nbytes", 0)
    check_unpacked(size)
