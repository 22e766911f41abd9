"""Reads columns of numbers from a table as a spreadsheet or a test machine saves it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from fem.arrays import FloatArray
from fretting.errors import InputError, shown, suggestion
from fretting.files.headers import Header, is_unit
from fretting.files.numbers import decimal_mark, looks_numeric, to_number
from fretting.files.text import read_text
from fretting.files.units import Dimension
from fretting.files.workbook import sheets_as_text

MOST_ROWS = 200_000
_MEGABYTES = 50
_HEADER_WITHIN = 100  # rows
_SPACED_CELL = re.compile(r'"[^"]*"|\S+(?: [(\[]\S*[)\]])?')

_Row = tuple[int, list[str]]  # with its line number


@dataclass(frozen=True)
class Table:
    """Rows of text under column headers."""

    path: Path
    headers: list[Header]
    rows: list[_Row]
    decimal: str | None

    def has(self, name: str) -> bool:
        """Whether there is a column with a name."""
        return any(header.answers_to(name) for header in self.headers)

    def texts(self, index: int) -> list[str]:
        """The cells of a column, none of which may be empty."""
        for line, cells in self.rows:
            if index >= len(cells) or not cells[index]:
                heading = shown(self.headers[index].text)
                raise InputError(
                    f"{self.path}: line {line}, column {heading}, is empty. Fill it in."
                )
        return [" ".join(cells[index].split()) for _, cells in self.rows]

    def find(self, name: str) -> int:
        """The index of the column with a name."""
        found = [index for index, header in enumerate(self.headers) if header.answers_to(name)]
        found = [i for i in found if self.headers[i].text.lower() == name.lower()] or found
        if not found:
            mend = suggestion(name, [header.text for header in self.headers[:30]])
            raise InputError(f"{self.path}: has no column called {shown(name)}. {mend}")
        if len(found) > 1:
            raise InputError(
                f"{self.path}: {len(found)} columns are called {shown(name)}. Give the whole "
                "heading of one, or rename them."
            )
        return found[0]

    def unit(self, index: int, dimension: Dimension) -> str:
        """A column's unit. If it states none, that is the standard one."""
        try:
            unit = self.headers[index].unit(dimension) or next(iter(dimension.units))
            dimension.factor(unit)
        except ValueError as error:
            heading = shown(self.headers[index].text)
            raise InputError(f"{self.path}: column {heading} {error}") from None
        return unit

    def numbers(self, index: int) -> FloatArray:
        """The numbers of a column, as written."""
        return np.array([self._number(row, index) for row in self.rows])

    def _number(self, row: _Row, index: int) -> float:
        line, cells = row
        cell = cells[index] if index < len(cells) else ""
        number = to_number(cell, self.decimal or ".")
        if self.decimal is None and ("," in cell or "." in cell) and looks_numeric(cell):
            fault = (
                f"holds {shown(cell)}, where the mark could be for decimals or thousands. Save the "
                "table with decimal points, commas between cells and no thousands marks."
            )
        elif abs(number) < 1e15:
            return number
        elif ":" in cell:
            fault = f"holds {shown(cell)}. Convert clock times to seconds, or remove the column."
        else:
            content = f"holds {shown(cell)}" if cell else "is empty"
            fault = f"{content}. Give a finite number, or delete the row."
        raise InputError(
            f"{self.path}: line {line}, column {shown(self.headers[index].text)}, {fault}"
        )


def read_table(path: Path, column: str) -> Table:
    """Read the table whose header row names `column`. Title rows above it are passed over."""
    text = (
        _sheet(path, column)
        if path.suffix.lower() in (".xlsx", ".xlsm")
        else read_text(path, _MEGABYTES)
    )
    try:
        delimiter, header_at, numbers_at = _find_header(path, text, column)
        rows = list(islice(_rows(text, delimiter), numbers_at + MOST_ROWS + 1))
    except csv.Error:
        raise InputError(f"{path}: has a quote that is never closed. Close or remove it.") from None
    if len(rows) - numbers_at > MOST_ROWS:
        raise InputError(
            f"{path}: has more than the limit of {MOST_ROWS:,} rows. Keep the peaks and valleys."
        )
    names = rows[header_at][1]
    above = [row for row in rows[:header_at][-1:] if _is_units_above(row[1])]
    for line, cells in above + rows[header_at + 1 :]:
        if len(cells) > len(names) or (delimiter == " " and len(cells) < len(names)):
            raise InputError(
                f"{path}: line {line} has {len(cells)} cells under {len(names)} column names. "
                "Give each column a name and each row a cell for it."
            )
    beside = [cells for _, cells in above + rows[header_at + 1 : numbers_at]]
    headers = [
        Header.of(name, tuple(cells[index] for cells in beside if index < len(cells)))
        for index, name in enumerate(names)
    ]
    rows = rows[numbers_at:]
    decimal = decimal_mark((cell for _, cells in rows for cell in cells), delimiter)
    return Table(path, headers, rows, decimal)


def _sheet(path: Path, column: str) -> str:
    """The one sheet of a workbook that has the column."""
    sheets = sheets_as_text(path, 4 * _MEGABYTES, MOST_ROWS + 2 * _HEADER_WITHIN)
    holding = []
    for name, text in sheets.items():
        with suppress(InputError):
            _find_header(path, text, column)
            holding.append(name)
    if len(holding) > 1:
        raise InputError(
            f"{path}: the sheets {shown(holding[0])} and {shown(holding[1])} both have a column "
            f"{shown(column)}. Save the one that is meant in a file of its own."
        )
    return sheets[holding[0]] if holding else next(iter(sheets.values()), "")


def _find_header(path: Path, text: str, column: str) -> tuple[str, int, int]:
    """The delimiter, the last row to name the column before the numbers, and their first row."""
    seen: list[str] = []
    for alone in (False, True):
        for delimiter in "\t;, ":
            rows = [cells for _, cells in islice(_rows(text, delimiter), _HEADER_WITHIN)]
            for first, cells in enumerate(rows):
                if not _has_number(cells):
                    continue
                for at in range(first - 1, max(first - 5, -1), -1):
                    if _has_number(rows[at]):
                        break
                    named = any(Header.of(cell).answers_to(column) for cell in rows[at])
                    if named and (alone or min(len(rows[at]), len(cells)) > 1):
                        return delimiter, at, first
                    if len(seen) <= len(rows[at]) == len(cells):
                        seen = rows[at]
    mend = suggestion(column, seen[:30]) if seen else "Put the name in a row above the numbers."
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


def _has_number(cells: list[str]) -> bool:
    return any(looks_numeric(cell) or cell.lower() in ("nan", "inf") for cell in cells)


def _is_units_above(cells: list[str]) -> bool:
    """Tells a row of units from a title, which is wordier."""
    bare = [cell.strip("()[] ") for cell in cells]
    return any(map(is_unit, bare)) and all(len(cell) <= 5 for cell in bare)
