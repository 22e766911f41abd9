"""Opens files within a size limit, and decodes text as editors save it."""

import codecs
import stat
from pathlib import Path

from meshes.mesh import MeshError

MOST_BYTES = 500 * 10**6
TOO_LARGE = f"is larger than the limit of {MOST_BYTES // 10**6} MB. Use a coarser mesh."

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def check_file(path: Path, *, may_be_empty: bool = False) -> None:
    """Refuse what is not an ordinary file of a sensible size, without opening it."""
    try:
        status = path.stat()
    except (OSError, ValueError) as error:
        raise _unreadable(error) from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not an ordinary file"
        raise MeshError(f"is {kind}. Name a mesh file.")
    if status.st_size > MOST_BYTES:
        raise MeshError(TOO_LARGE)
    if not status.st_size and not may_be_empty:
        raise MeshError("is empty. Export the mesh again.")


def check_unpacked(size: int) -> None:
    """Refuse a file whose arrays would unpack to so many bytes, if that is too many."""
    if size > MOST_BYTES:
        raise MeshError(f"unpacked, it {TOO_LARGE}")


def read_bytes(path: Path) -> bytes:
    """Read all of a file that `check_file` has passed."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(error) from None


def decode(content: bytes) -> str:
    """Return text with plain spaces and line ends. What is not Unicode is read as Windows-1252."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding, "replace" if encoding == "cp1252" else "strict")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\ufeff", "")  # byte order marks
            text = text.replace("\N{NO-BREAK SPACE}", " ")
            text = text.rstrip("\x1a")  # DOS ends a file with this
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise MeshError("is not a text file, but binary. Export the mesh again, as text.")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    # UTF-16 without a mark shows itself by the zero byte in each Latin character.
    opening = content[:200]
    for high_bytes, encoding in ((opening[1::2], "utf-16-le"), (opening[0::2], "utf-16-be")):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return [encoding]
    return ["utf-8", "cp1252"]


def _unreadable(error: Exception) -> MeshError:
    return MeshError(f"cannot be read ({getattr(error, 'strerror', error)}). Check the path.")
