"""Turns documents, tables and figures into the bytes of their files."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

# A spreadsheet would run a cell that begins with one of these, even after spaces.
_FORMULA_STARTS = ("=", "+", "-", "@")


def encoded_pieces(name: str, content: Any) -> Iterator[bytes]:
    """As `encode`, but a long .json document may come as an iterator over its text."""
    if name.endswith(".json") and isinstance(content, Iterator):
        return (piece.encode() for piece in content)
    return iter([encode(name, content)])


def encode(name: str, content: Any) -> bytes:
    """Bytes, text, or what the name says: a .json document, .csv records or a .png figure.

    The first of the records names the columns.
    """
    if isinstance(content, bytes):
        return content
    if isinstance(content, str):
        return content.encode(errors="replace")
    if name.endswith(".json"):
        return (json_text(content) + "\n").encode()
    if name.endswith(".csv"):
        text = _csv_text(content)
        return text.encode(
            "ascii" if text.isascii() else "utf-8-sig", "replace"
        )  # Excel needs the mark
    image = io.BytesIO()
    content.savefig(image, format="png", dpi=150)
    return image.getvalue()


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON."""
    text = io.StringIO()
    json.dump(document, text, indent=2, allow_nan=False)  # takes far less memory than dumps
    return text.getvalue()


def _csv_text(records: Iterable[Mapping[str, Any]]) -> str:
    text, columns = io.StringIO(), list[str]()
    writer = csv.writer(text)
    for record in records:
        if not columns:
            columns = list(record)
            writer.writerow(columns)
        writer.writerow([_cell(record.get(column)) for column in columns])
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    if not isinstance(value, str):
        return value
    # Where cells are split at semicolons or tabs, what follows one also begins a cell.
    pieces = " ".join(value.splitlines()).replace("\t", " ").split(";")
    return ";".join(
        f"'{each}" if each.lstrip(' "').startswith(_FORMULA_STARTS) else each for each in pieces
    )
