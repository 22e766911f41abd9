"""Reads columns of numbers from a table as a spreadsheet or a test machine saves it."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from fem.arrays import FloatArray
from fretting.errors import InputError, shown
from fretting.files.headers import Header
from fretting.files.layout import HEADER_WITHIN, Layout, find_layout
from fretting.files.layout import Wanted as Wanted
from fretting.files.missing import NOT_CALCULATED, why_missing
from fretting.files.numbers import decimal_mark
from fretting.files.repeats import values_of
from fretting.files.rows import cells_of, first_rows
from fretting.files.table import Row, Table
from fretting.files.text import MOST_ROWS, lines_of, read_text
from fretting.files.units import LARGEST
from fretting.files.workbook import Sheet, read_sheets

_MEGABYTES = 200
_LONG = 20_000  # a table with more lines than this is read in one go, if it can be
_SAMPLE_ROWS = 2_000  # of a long table, which are read as text to find its decimal mark


def read_table(path: Path, column: str | Wanted, most_rows: int = MOST_ROWS) -> Table:
    """Read the table whose header row has `column`. Title rows above it are passed over.

    Beyond `MOST_ROWS`, a table must hold plain numbers only.
    """
    wanted = _named(column) if isinstance(column, str) else column
    try:
        return _read(path, wanted, most_rows)
    except csv.Error:
        raise InputError(f"{path}: has a quote that is never closed. Close or remove it.") from None


def read_columns(path: Path, *names: str, most_rows: int = MOST_ROWS) -> tuple[Table, list[int]]:
    """Read a table that needs all these columns, and find them. The first marks its header."""
    table = read_table(path, replace(_named(names[0]), others=names[1:]), most_rows)
    table.require(names)
    return table, [table.find(name) for name in names]


def _named(name: str) -> Wanted:
    """The column of numbers that answers to a name."""
    return Wanted(name, lambda header: header.answers_to(name))


def _read(path: Path, wanted: Wanted, most_rows: int) -> Table:
    sheet = _sheet(path, wanted) if path.suffix.lower() in (".xlsx", ".xlsm") else None
    text = sheet.text if sheet else read_text(path, _MEGABYTES, words_matter=not wanted.numeric)
    long = most_rows > MOST_ROWS and text.count("\n") > _LONG and not sheet
    layout = find_layout(path, text, wanted)
    rows = first_rows(text, layout.delimiter, layout.values_at + _SAMPLE_ROWS)
    block = None
    if long:
        block = _plain_numbers(text, layout.delimiter, rows[layout.values_at :], most_rows)
    if block is None:
        rows = first_rows(text, layout.delimiter, layout.values_at + MOST_ROWS + 1)

    if len(rows) - layout.values_at > MOST_ROWS or (sheet and sheet.is_cut):
        if not wanted.numeric:
            mend = "Split it."
        elif long:
            mend = (
                f"Keep the peaks and valleys, or hold it to {most_rows:,} unbroken rows of plain "
                "numbers."
            )
        else:
            mend = "Keep the peaks and valleys."
        raise InputError(f"{path}: has more than the limit of {MOST_ROWS:,} rows. {mend}")

    for line, cells in rows[len(layout.title) : layout.values_at]:
        if NOT_CALCULATED in cells:
            raise InputError(f"{path}: line {line} {why_missing(NOT_CALCULATED)}")
    # A workbook's tabs are our own, and say nothing about its decimal mark.
    delimiter = " " if sheet else layout.delimiter
    title = " ".join(cells_of(layout.title))
    table = Table(path, _headers(layout), [], None, block, title, delimiter)
    values = values_of(path, rows, layout, is_timed=table.time_column() is not None)
    if sheet:
        values = sheet.with_merges_marked(values, len(layout.names))
    _check_widths(path, layout, values)
    if block is not None and block.shape[1] != len(layout.names):
        raise InputError(f"{path}: has a column without numbers. Remove its heading.")
    if wanted.numeric and not values:
        raise InputError(f"{path}: has no rows of numbers. Put them under the headings.")
    return replace(table, rows=values, decimal=decimal_mark(cells_of(values), delimiter))


def _headers(layout: Layout) -> list[Header]:
    """Each heading, with any unit above or below it."""
    headers = []
    for index, name in enumerate(layout.names):
        beside = [cells[index] for _, cells in layout.units if index < len(cells)]
        headers.append(Header.of(name, tuple(beside)))
    return headers


def _check_widths(path: Path, layout: Layout, values: list[Row]) -> None:
    """Refuse a row whose cells cannot be set under the headings."""
    width = len(layout.names)
    for line, cells in layout.units + values:
        # Between spaces an empty cell leaves no trace, so a short row cannot be placed.
        is_spaced = layout.delimiter == " "
        if len(cells) > width or (is_spaced and len(cells) < width):
            mend = "Give each column a name and each row a cell for it."
            if is_spaced:
                mend += " If a name holds a space, put two spaces between the names."
            raise InputError(
                f"{path}: line {line} has {len(cells)} cells under {width} column names. {mend}"
            )


def _plain_numbers(
    text: str, delimiter: str, sample: list[Row], most_rows: int
) -> FloatArray | None:
    """A long table read in one go, or None if it needs the care of reading cell by cell.

    `sample` holds its first rows of numbers.
    """
    decimal = decimal_mark(cells_of(sample), delimiter)
    lines_before = sample[0][0] - 1
    start = sum(len(line) for line in islice(lines_of(text), lines_before))  # in characters
    has_points = text.find(".", start) >= 0
    if decimal is None and has_points:  # whole numbers need no mark
        return None
    lines: Iterator[str] = islice(lines_of(text), lines_before, lines_before + most_rows + 1)
    if decimal == ",":
        if delimiter == "," or has_points:
            return None
        lines = (line.replace(",", ".") for line in lines)
    try:
        separator = None if delimiter == " " else delimiter
        block = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    line_count = text.count("\n", start, len(text.rstrip())) + 1
    unbroken = len(block) == line_count
    if unbroken and len(block) <= most_rows and np.abs(block).max() < LARGEST:
        return block
    return None


def _sheet(path: Path, column: Wanted) -> Sheet:
    """The one sheet of a workbook that has the column, or else the first."""
    sheets = read_sheets(path, _MEGABYTES, MOST_ROWS + 2 * HEADER_WITHIN)
    holding = []
    for name, sheet in sheets.items():
        with suppress(InputError):
            if column.count_in(find_layout(path, sheet.text, column).names):
                holding.append(name)
    if len(holding) > 1:
        called = repr(column.name) if column.numeric else f"such as {column.name!r}"
        raise InputError(
            f"{path}: the sheets {shown(holding[0])} and {shown(holding[1])} both have a column "
            f"{called}. Save the one that is meant in a file of its own."
        )
    if holding:
        return sheets[holding[0]]
    return next(iter(sheets.values()), Sheet("", {}))
