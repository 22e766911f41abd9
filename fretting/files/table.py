"""Reads columns of numbers from a text table as a spreadsheet or a test machine saves it."""

import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from fem.arrays import FloatArray
from fretting.errors import InputError, shown, suggestion
from fretting.files.numbers import decimal_mark, looks_numeric, to_number
from fretting.files.text import read_text
from fretting.files.units import Dimension

MOST_ROWS = 200_000
_MEGABYTES = 50
_HEADER_WITHIN = 100  # rows
_UNIT_IN_HEADER = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_SPACED_CELL = re.compile(r'"[^"]*"|\S+(?: [(\[]\S*[)\]])?')

_Row = tuple[int, list[str]]  # with its line number


@dataclass(frozen=True)
class Table:
    """Rows of text under named columns. Names are in lower case and without their units."""

    path: Path
    names: list[str]
    units: list[str]
    rows: list[_Row]
    decimal: str | None

    def column(self, name: str, dimension: Dimension | None) -> FloatArray:
        """The numbers of a column in standard units. Without a dimension, its unit is ignored."""
        key = _split_header(name)[0]
        if self.names.count(key) > 1:
            raise InputError(f"{self.path}: two columns are called {shown(name)}. Rename one.")
        index, factor = self.names.index(key), 1.0
        if dimension and self.units[index]:
            try:
                factor = dimension.factor(self.units[index])
            except ValueError as error:
                raise InputError(f"{self.path}: column {shown(name)} {error}") from None
        return factor * np.array([self._number(row, index) for row in self.rows])

    def _number(self, row: _Row, index: int) -> float:
        line, cells = row
        cell = cells[index] if index < len(cells) else ""
        place = f"{self.path}: line {line}, column {shown(self.names[index])},"
        if self.decimal is None and ("," in cell or "." in cell):
            raise InputError(
                f"{place} holds {shown(cell)}, where the mark could be for decimals or thousands. "
                "Save the table with decimal points, commas between cells and no thousands marks."
            )
        number = to_number(cell, self.decimal or ".")
        if not (math.isfinite(number) and abs(number) < 1e15):
            content = f"holds {shown(cell)}" if cell else "is empty"
            raise InputError(f"{place} {content}. Give a finite number, or delete the row.")
        return number


def read_table(path: Path, column: str) -> Table:
    """Read the table whose header row names `column`. Title rows above it are passed over."""
    text = read_text(path, _MEGABYTES)
    try:
        delimiter, position = _find_header(path, text, column)
        rows = list(islice(_rows(text, delimiter), position, position + MOST_ROWS + 3))
    except csv.Error:
        raise InputError(f"{path}: has a quote that is never closed. Close or remove it.") from None
    (_, header), *rows = rows
    names, units = map(list, zip(*map(_split_header, header), strict=True))

    if rows and _is_units_row(rows[0][1]):
        for index, unit in enumerate(rows.pop(0)[1][: len(units)]):
            units[index] = units[index] or unit.strip("()[]- ")
    if len(rows) > MOST_ROWS:
        raise InputError(
            f"{path}: has more than the limit of {MOST_ROWS:,} rows. Keep the peaks and valleys."
        )
    for line, cells in rows:
        if len(cells) > len(names) or (delimiter == " " and len(cells) < len(names)):
            raise InputError(
                f"{path}: line {line} has {len(cells)} cells under {len(names)} column names. "
                "Give each column a name and each row a cell for it."
            )
    decimal = decimal_mark((cell for _, cells in rows for cell in cells), delimiter)
    return Table(path, names, units, rows, decimal)


def _find_header(path: Path, text: str, column: str) -> tuple[str, int]:
    """The delimiter, and the last row before the numbers that names the column."""
    wanted, seen = _split_header(column)[0], list[str]()
    for alone in (False, True):
        for delimiter in "\t;, ":
            rows = [cells for _, cells in islice(_rows(text, delimiter), _HEADER_WITHIN)]
            for position, (cells, below) in enumerate(pairwise(rows)):
                if any(map(looks_numeric, cells)) and not any(map(str.isalpha, "".join(cells))):
                    break
                numbers = [row for row in rows[position + 1 : position + 3] if _has_number(row)]
                names = [_split_header(cell)[0] for cell in cells]
                if not numbers or (wanted in map(str.lower, below)) or _has_number(cells):
                    continue
                if wanted in names and (alone or (len(cells) > 1 and len(numbers[0]) > 1)):
                    return delimiter, position
                if len(cells) > len(seen) and len(cells) == len(numbers[0]):
                    seen = names
    mend = suggestion(wanted, seen[:30]) if seen else "Put the name in a row above the numbers."
    raise InputError(f"{path}: has no column of numbers called {shown(column)}. {mend}")


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    """The rows that hold something, without their empty last cells."""
    numbered: Iterator[_Row]
    if delimiter == " ":
        lines = enumerate(io.StringIO(text), start=1)
        numbered = ((number, _SPACED_CELL.findall(line.lstrip("# "))) for number, line in lines)
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        numbered = ((reader.line_num, cells) for cells in reader)
    for number, cells in numbered:
        cells = [cell.strip().strip('"') for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _split_header(cell: str) -> tuple[str, str]:
    """The name and the unit in a header such as "Force (kN)"."""
    cell = " ".join(cell[:200].lstrip("#").split())
    match = _UNIT_IN_HEADER.fullmatch(cell)
    return (match[1].lower(), match[2].strip()) if match else (cell.lower(), "")


def _has_number(cells: list[str]) -> bool:
    return any(map(looks_numeric, cells))


def _is_units_row(cells: list[str]) -> bool:
    return not _has_number(cells) and not any(cell.lower() in ("nan", "inf") for cell in cells)
