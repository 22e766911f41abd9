"""Reads columns of numbers from a table as a spreadsheet or a test machine saves it."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from fem.arrays import FloatArray
from fretting.errors import InputError, shown, suggestion
from fretting.files.header_row import best_header
from fretting.files.headers import Header, is_unit
from fretting.files.numbers import decimal_mark, looks_numeric
from fretting.files.table import Row, Table
from fretting.files.text import MOST_ROWS, lines_of, read_text
from fretting.files.workbook import sheets_as_text

_MEGABYTES = 200
_LONG = 20_000  # rows
_HEADER_WITHIN = 100  # rows
_SPACED_CELL = re.compile(r'"[^"]*"|[(\[]\S*|\S+(?: [(\[]\S*[)\]])?')


@dataclass(frozen=True)
class Wanted:
    """A column that marks the header row: what to call it in a message, and how to know it.

    Unless the table is `numeric`, any cell may be text, and the caller judges the headings.
    """

    name: str
    matches: Callable[[Header], bool]
    numeric: bool = True


def read_table(path: Path, column: str | Wanted, most_rows: int = MOST_ROWS) -> Table:
    """Read the table whose header row has `column`. Title rows above it are passed over.

    Beyond `MOST_ROWS`, a table must hold plain numbers only.
    """
    name = column if isinstance(column, str) else column.name
    wanted = (
        Wanted(name, lambda header: header.answers_to(name)) if isinstance(column, str) else column
    )
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    if is_workbook:
        text = _sheet(path, wanted)
    else:
        text = read_text(path, _MEGABYTES, words_matter=not wanted.numeric)
    long = most_rows > MOST_ROWS and text.count("\n") > _LONG and not is_workbook
    try:
        delimiter, header_at, numbers_at = _find_header(path, text, wanted)
        rows = list(islice(_rows(text, delimiter), numbers_at + _LONG // 10))
        block = _plain_numbers(text, delimiter, rows[numbers_at:], most_rows) if long else None
        if block is None:
            rows = list(islice(_rows(text, delimiter), numbers_at + MOST_ROWS + 1))
    except csv.Error:
        raise InputError(f"{path}: has a quote that is never closed. Close or remove it.") from None
    if len(rows) - numbers_at > MOST_ROWS:
        mend = f", or hold it to {most_rows:,} unbroken rows of plain numbers" if long else ""
        mend = f"Keep the peaks and valleys{mend}." if wanted.numeric else "Split it."
        raise InputError(f"{path}: has more than the limit of {MOST_ROWS:,} rows. {mend}")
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
    title = " ".join(cell for _, cells in rows[: header_at - len(above)] for cell in cells)
    rows = rows[numbers_at:]
    if block is not None and block.shape[1] != len(names):
        raise InputError(f"{path}: has a column without numbers. Remove its heading.")
    cells_of = (cell for _, cells in rows for cell in cells)
    delimiter = " " if is_workbook else delimiter
    return Table(path, headers, rows, decimal_mark(cells_of, delimiter), block, title, delimiter)


def _plain_numbers(
    text: str, delimiter: str, first: list[Row], most_rows: int
) -> FloatArray | None:
    """A long table read in one go, or None if it needs the care of reading cell by cell."""
    decimal = decimal_mark((cell for _, cells in first for cell in cells), delimiter)
    start = sum(map(len, islice(lines_of(text), first[0][0] - 1)))
    if decimal is None or (decimal == "," and (delimiter == "," or text.find(".", start) >= 0)):
        return None
    lines = islice(lines_of(text), first[0][0] - 1, first[0][0] + most_rows)
    try:
        block = np.loadtxt(
            (line.replace(",", ".") for line in lines) if decimal == "," else lines,
            delimiter=None if delimiter == " " else delimiter,
            comments=None,
            ndmin=2,
        )
    except ValueError:
        return None
    unbroken = len(block) == text.count("\n", start, len(text.rstrip())) + 1
    return block if unbroken and len(block) <= most_rows and np.abs(block).max() < 1e15 else None


def _sheet(path: Path, column: Wanted) -> str:
    """The one sheet of a workbook that has the column."""
    sheets = sheets_as_text(path, _MEGABYTES, MOST_ROWS + 2 * _HEADER_WITHIN)
    holding = []
    for name, text in sheets.items():
        with suppress(InputError):
            delimiter, at, _ = _find_header(path, text, column)
            _, cells = next(islice(_rows(text, delimiter), at, None))
            if any(column.matches(Header.of(cell)) for cell in cells):
                holding.append(name)
    if len(holding) > 1:
        raise InputError(
            f"{path}: the sheets {shown(holding[0])} and {shown(holding[1])} both have a column "
            f"{'' if column.numeric else 'such as '}{column.name!r}. "
            "Save the one that is meant in a file of its own."
        )
    return sheets[holding[0]] if holding else next(iter(sheets.values()), "")


def _find_header(path: Path, text: str, column: Wanted) -> tuple[str, int, int]:
    """The delimiter, the last row to name the column before the numbers, and their first row."""
    if not column.numeric:
        tops = {mark: islice(_rows(text, mark), _HEADER_WITHIN) for mark in "\t;, "}
        readings = {mark: [cells for _, cells in top] for mark, top in tops.items()}
        if not all(readings.values()):
            raise InputError(f"{path}: is empty. Put the headings in a row above the values.")
        return best_header(readings, column.matches)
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
                    named = any(column.matches(Header.of(cell)) for cell in rows[at])
                    if named and (alone or min(len(rows[at]), len(cells)) > 1):
                        return delimiter, at, first
                    if len(seen) <= len(rows[at]) == len(cells):
                        seen = rows[at]
    mend = (
        suggestion(column.name, seen[:30]) if seen else "Put the name in a row above the numbers."
    )
    raise InputError(f"{path}: has no column of numbers called {column.name!r}. {mend}")


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold something, without their empty last cells."""
    numbered: Iterator[Row]
    if delimiter == " ":
        lines = enumerate(lines_of(text), start=1)
        numbered = ((number, _SPACED_CELL.findall(line.lstrip("# "))) for number, line in lines)
    else:
        reader = csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True)
        numbered = ((reader.line_num, cells) for cells in reader)
    for number, cells in numbered:
        cells = [cell.strip().strip('"') for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("```"):  # the fence of a pasted table
            yield number, cells


def _has_number(cells: list[str]) -> bool:
    return any(looks_numeric(cell) or cell.lower() in ("nan", "inf") for cell in cells)


def _is_units_above(cells: list[str]) -> bool:
    """Tells a row of units from a title, which is wordier."""
    bare = [cell.strip("()[] ") for cell in cells]
    return any(map(is_unit, bare)) and not any(" " in cell for cell in bare)
