"""Reads text and TOML files as editors save them."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fretting.errors import InputError

MOST_ROWS = 200_000  # of a table
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]

# What a file is that begins with these bytes, and how to get text from it.
_BINARY_KINDS = {
    b"\xd0\xcf\x11\xe0": (
        "is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or "
        "as CSV."
    ),
    b"PK\x03\x04": (
        "is not a text file, but a zip archive or a spreadsheet that is not named .xlsx. Unpack an "
        "archive, and save a spreadsheet as .xlsx or as CSV."
    ),
    b"\x1f\x8b": "is compressed with gzip. Unpack it.",
    b"%PDF": "is a PDF document. Export the numbers from the program that made it.",
}

# Western text has few accented letters in a row. Three suggest another code page, or damaged UTF-8.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]")


def read_text(path: Path, megabytes: int, *, words_matter: bool = False) -> str:
    """A file's text with plain spaces and line ends. Larger files than `megabytes` are refused.

    What is not Unicode is read as Windows-1252. That never changes a number, but it garbles other
    alphabets, so those are refused if `words_matter`.
    """
    content = _read_bytes(path, megabytes)
    for encoding in _likely_encodings(content):
        is_last_resort = encoding == "cp1252"
        try:
            text = content.decode(encoding, errors="replace" if is_last_resort else "strict")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if is_last_resort and words_matter:
                _check_western(path, content)
            text = text.lstrip("\ufeff").replace("\N{NO-BREAK SPACE}", " ")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    fault = kind_of_binary(content) or "is damaged text. Save it again, in UTF-8."
    raise InputError(f"{path}: {fault}")


def kind_of_binary(content: bytes) -> str | None:
    """What a file that is not text seems to be, and the mend. None if it looks like text."""
    for start, fault in _BINARY_KINDS.items():
        if content.startswith(start):
            return fault
    if b"\0" in content and "utf-8" in _likely_encodings(content):
        return "is not a text file, but binary. Export it as text from the program that wrote it."
    return None


def _read_bytes(path: Path, megabytes: int) -> bytes:
    most_bytes = megabytes * 10**6
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if len(content) > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {megabytes} MB. Shorten it.")
    return content


def _check_western(path: Path, content: bytes) -> None:
    """Refuse bytes that Windows-1252 would garble."""
    if found := _NOT_WESTERN.search(content):
        line = content.count(b"\n", 0, found.start()) + 1
        raise InputError(f"{path}: line {line} is in an unknown encoding. Save it in UTF-8.")


def _likely_encodings(content: bytes) -> list[str]:
    """The encodings to try, in order."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return [encoding]
    # UTF-16 without a mark shows itself by the zero byte in each Latin character.
    start = content[:200]
    if _mostly_zeros(start[1::2]):
        return ["utf-16-le"]
    if _mostly_zeros(start[0::2]):
        return ["utf-16-be"]
    return ["utf-8", "cp1252"]


def _mostly_zeros(content: bytes) -> bool:
    return content.count(0) > 0.8 * len(content)


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's tables."""
    text = read_text(path, megabytes=1, words_matter=True)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        # The error reads "reason (at line 3, column 7)", or "reason (at end of document)".
        lines = text.rstrip("\n").split("\n")
        reason, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", place)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        raise InputError(
            f"{path}: line {number} is not valid TOML ({reason}): {lines[number - 1][:80]!r}. "
            "Write each key once, as key = value. Put text and numbers with units in straight "
            "quotes, use a decimal point and forward slashes, and close every bracket."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: holds a value too long or too deeply nested to read. Simplify it."
        ) from None


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text with their ends, one at a time, so that a long one is not copied."""
    return (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))
