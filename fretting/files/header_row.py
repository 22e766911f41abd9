"""Finds the headings of a table whose cells need not be numbers."""

from collections.abc import Callable, Mapping

from fretting.files.headers import Header, is_unit
from fretting.files.units import ANGLE, STIFFNESS


def best_header(
    rows_by_delimiter: Mapping[str, list[list[str]]], known: Callable[[Header], bool]
) -> tuple[str, int, int]:
    """The delimiter and the row that give the most known headings, and the first row of values.

    Between equals, and so if no heading is known, the row is the first of the widest.
    """

    def merit(choice: tuple[str, int]) -> tuple[int, bool, int]:
        cells = rows_by_delimiter[choice[0]][choice[1]]
        count = sum(known(Header.of(cell)) for cell in cells[:256])
        return count, choice[0] != " ", len(cells)

    choices = [(mark, at) for mark, rows in rows_by_delimiter.items() for at in range(len(rows))]
    delimiter, at = max(choices, key=merit)
    rows = rows_by_delimiter[delimiter]
    if len(rows[at]) == 1:
        # In a single column, a comma can only be within a cell.
        delimiter = ";" if any("," in ",".join(cells) for cells in rows[at + 1 :]) else ","
    units_follow = at + 1 < len(rows) and all(map(_could_be_unit, rows[at + 1]))
    return delimiter, at, at + 1 + units_follow


def _could_be_unit(cell: str) -> bool:
    word = cell.strip("()[]- ")
    return (
        word.lower() in ("", "cycles")
        or is_unit(word)
        or ANGLE.knows(word)
        or STIFFNESS.knows(word)
    )
