"""Numbers in a table's cells, with either decimal mark and with thousands marks."""

import math
import re
from collections.abc import Iterable

_SPACES = "' \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_WITH_UNIT = re.compile(rf"([-+\N{{MINUS SIGN}}\d.,{_SPACES}]++(?:[eE][+-]?\d+)?+)(.*)")
_TO_PLAIN = {
    ".": str.maketrans("", "", "," + _SPACES),
    ",": str.maketrans(",", ".", "." + _SPACES),
}


def to_number(cell: str, decimal: str) -> float:
    """A cell's value, or NaN if it is not a number with this decimal mark."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if len(cell) > 100 or not _PATTERNS[decimal].fullmatch(cell):
        return math.nan
    return float(cell.translate(_TO_PLAIN[decimal]))


def looks_numeric(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return any(not math.isnan(to_number(cell, decimal)) for decimal in ".,")


def split_unit(cell: str) -> tuple[str, str]:
    """The part of a cell that could be a number, and what follows it."""
    found = _WITH_UNIT.fullmatch(cell[:200])
    return (found[1].rstrip(), found[2]) if found else (cell, "")


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The decimal mark of a table, or None if all its marks could as well group thousands."""
    comma_seen = False
    for cell in cells:
        if "," in cell or "." in cell:
            readings = [mark for mark in ".," if not math.isnan(to_number(cell, mark))]
            if len(readings) == 1:
                return readings[0]
            comma_seen |= bool(readings) and "," in cell
    return "." if delimiter == "," or not (comma_seen or delimiter in ";\t") else None
