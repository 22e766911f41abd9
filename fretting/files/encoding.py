"""Turns documents, tables and figures into the bytes of their files."""

import codecs
import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

# A spreadsheet would run a cell that begins with one of these, even after spaces.
_FORMULA_STARTS = ("=", "+", "-", "@")

_LONG_LIST = 10_000  # entries


def encoded_pieces(name: str, content: Any) -> Iterator[bytes]:
    """Bytes, text, or what the name says: a .json document, .csv records or a .png figure.

    The first of the records names the columns. A document may come as an iterator over its text.
    """
    if isinstance(content, bytes):
        yield content
    elif isinstance(content, str):
        yield content.encode(errors="replace")
    elif name.endswith(".json"):
        is_text = isinstance(content, Iterator)
        yield from map(str.encode, content if is_text else chain(json_in_pieces(content), "\n"))
    elif name.endswith(".csv"):
        pieces = [text.encode(errors="replace") for text in _csv_pieces(content)]
        if not all(map(bytes.isascii, pieces)):
            yield codecs.BOM_UTF8  # without which Excel does not read a file as UTF-8
        yield from pieces
    else:
        image = io.BytesIO()
        content.savefig(image, format="png", dpi=150)
        yield image.getvalue()


def encode(name: str, content: Any) -> bytes:
    """The `encoded_pieces` of a content, joined."""
    return b"".join(encoded_pieces(name, content))


def json_text(document: Mapping[str, Any]) -> str:
    """A document as strict JSON, which has no NaN and no infinity."""
    return "".join(json_in_pieces(document))


def json_in_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """The text of `json.dumps(value, indent=2)`, in pieces, so that it is never held whole.

    Indenting makes the standard encoder slow, so the numbers of a long list go through without it.
    """
    inner = indent + "  "
    if not _holds_long_list(value):
        whole = io.StringIO()
        json.dump(value, whole, indent=2, allow_nan=False)  # takes far less memory than dumps
        yield whole.getvalue().replace("\n", f"\n{indent}")
    elif isinstance(value, dict):
        for number, (key, entry) in enumerate(value.items()):
            yield f"{',' if number else '{'}\n{inner}{json.dumps(str(key))}: "
            yield from json_in_pieces(entry, inner)
        yield f"\n{indent}}}"
    elif set(map(type, value)) == {float}:
        for start in range(0, len(value), _LONG_LIST):
            numbers = value[start : start + _LONG_LIST]
            text = json.dumps(numbers, separators=(f",\n{inner}", ": "), allow_nan=False)
            yield f"{',' if start else '['}\n{inner}{text[1:-1]}"
        yield f"\n{indent}]"
    else:
        for number, entry in enumerate(value):
            yield f"{',' if number else '['}\n{inner}"
            yield from json_in_pieces(entry, inner)
        yield f"\n{indent}]"


def _holds_long_list(value: Any) -> bool:
    """Whether a value is a long list of numbers, or has one within it."""
    if isinstance(value, dict):
        return any(map(_holds_long_list, value.values()))
    if not (isinstance(value, list) and value):
        return False
    if isinstance(value[0], float):
        return len(value) > _LONG_LIST
    return any(map(_holds_long_list, value))


def _csv_pieces(records: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    text = io.StringIO()
    writer = csv.writer(text)
    columns: list[str] = []
    for count, record in enumerate(records, start=1):
        if not columns:
            columns = list(record)
            writer.writerow(map(_cell, columns))
        writer.writerow([_cell(record.get(column)) for column in columns])
        if count % _LONG_LIST == 0:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _cell(value: Any) -> Any:
    """A value as a CSV cell: on one line, and never a formula."""
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"  # adding zero turns -0 into 0
    if not isinstance(value, str):
        return value
    one_line = " ".join(value.splitlines()).replace("\t", " ")
    # Where cells are split at semicolons or tabs, what follows one also begins a cell.
    return ";".join(_as_plain_text(piece) for piece in one_line.split(";"))


def _as_plain_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    is_formula = text.lstrip(' "').startswith(_FORMULA_STARTS)
    return f"'{text}" if is_formula else text
