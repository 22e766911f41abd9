"""Compares a JSON document with the one that a release gave.

A later version may add keys, and give more assumptions and warnings. It may not drop one,
change a text, or move a number by more than `TOLERANCE` of its size.
"""

import math
from dataclasses import dataclass, field

TOLERANCE = 1e-6
LIFE_TOLERANCE = 0.03  # where a search or a mesher has a say

# A number that should be zero holds round-off, which differs from one processor to the next. So no
# number counts as smaller than a slight amount of its quantity. The end of its key names that.
SLIGHT_AMOUNTS = {
    "_MPa": 0.1,
    "_MPa_mm": 1e-4,
    "_MPa2_mm": 1e-2,
    "_MPa_sqrt_mm": 0.1,
    "_N": 1.0,
    "_mm": 1e-5,
    "_mm2": 1e-7,
    "_mJ": 1e-4,
    "_mJ_per_mm2": 1e-4,
    "_deg": 45.0,
    "plane_normal": 1.0,
    "rho": 0.1,
    "rho_used": 0.1,
    # An error is the small difference of two figures, as a share of one of them.
    "error": 1.0,
}
# Nor does an entry of a list count as smaller than this share of the largest entry.
SLIGHT_SHARE_OF_A_LIST = 1e-2

# These keys must stay, but their values say when and by what a case was solved.
FREE_TO_CHANGE = {"version", "seconds"}
MAY_GROW = {"assumptions", "warnings"}
MAY_BE_FILLED = {"paris"}  # the library's alloys have gained it
LATER_CRITERIA = {"total-life"}  # listed after the lives that the release gave


@dataclass
class Comparison:
    """The differences that were found, and the largest relative one among the numbers."""

    differences: list[str] = field(default_factory=list)
    worst: float = 0.0
    worst_place: str = ""
    tolerance: float = TOLERANCE


def compare(released, present, tolerance=TOLERANCE):
    """Compare two documents, or any parts of them."""
    comparison = Comparison(tolerance=tolerance)
    _compare(released, present, "", 0.0, comparison)
    return comparison


def differences(released, present, tolerance=TOLERANCE):
    """A line for each way in which the present document breaks with the released one."""
    return compare(released, present, tolerance).differences


def _compare(released, present, place, floor, comparison):
    if isinstance(released, dict) and isinstance(present, dict):
        _compare_tables(released, present, place, floor, comparison)
    elif isinstance(released, list) and isinstance(present, list):
        _compare_lists(released, present, place, floor, comparison)
    elif _is_number(released) and _is_number(present):
        _compare_numbers(released, present, place, floor, comparison)
    elif isinstance(released, str) and isinstance(present, str):
        _compare_texts(released, present, place, comparison)
    elif type(released) is not type(present) or released != present:
        comparison.differences.append(f"{place} was {released!r:.200}, and is {present!r:.200}.")


def _compare_tables(released, present, place, floor, comparison):
    """A table such as `relative_error` hands its own floor down to all of its keys."""
    for key, value in released.items():
        inner_place = f"{place}.{key}" if place else key
        if key not in present:
            comparison.differences.append(f"{inner_place} is missing.")
        elif key in MAY_GROW and isinstance(value, list):
            lost = [line for line in value if line not in present[key]]
            comparison.differences += [f"{inner_place} no longer says {line!r}." for line in lost]
        elif key == "lives" and isinstance(value, list):
            added = LATER_CRITERIA - {life["criterion"] for life in value}
            former = [life for life in present[key] if life["criterion"] not in added]
            _compare(value, former, inner_place, floor, comparison)
        elif key not in FREE_TO_CHANGE and not (value is None and key in MAY_BE_FILLED):
            _compare(value, present[key], inner_place, floor or _slight_amount(key), comparison)


def _compare_lists(released, present, place, floor, comparison):
    if len(released) != len(present):
        comparison.differences.append(
            f"{place} had {len(released)} entries, and has {len(present)}: {present!r:.300}"
        )
        return
    sizes = [abs(entry) for entry in released if _is_number(entry)]
    floor = max(floor, SLIGHT_SHARE_OF_A_LIST * max(sizes, default=0))
    for index, entry in enumerate(released):
        _compare(entry, present[index], f"{place}[{index}]", floor, comparison)


def _compare_numbers(released, present, place, floor, comparison):
    if released == present:
        return
    relative = abs(present - released) / max(abs(released), abs(present), floor)
    if math.isnan(relative):
        relative = math.inf
    if relative > comparison.worst:
        comparison.worst = relative
        comparison.worst_place = place
    if relative > comparison.tolerance:
        comparison.differences.append(f"{place} was {released!r}, and is {present!r}.")


def _compare_texts(released, present, place, comparison):
    """Name the first line that differs, because a summary is too long to quote."""
    if released == present:
        return
    released_lines = [*released.split("\n"), None]
    present_lines = [*present.split("\n"), None]
    pairs = zip(released_lines, present_lines, strict=False)
    before, now = next(pair for pair in pairs if pair[0] != pair[1])
    comparison.differences.append(f"{place} said {before!r}, and says {now!r}.")


def _slight_amount(key):
    endings = [ending for ending in SLIGHT_AMOUNTS if key.endswith(ending)]
    if not endings:
        return 0.0
    return SLIGHT_AMOUNTS[max(endings, key=len)]


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def keys_of(document, place=""):
    """Every dotted key of a document. `[]` stands for any entry of a list."""
    keys = set()
    if isinstance(document, dict):
        for key, value in document.items():
            inner_place = f"{place}.{key}" if place else key
            keys.add(inner_place)
            keys |= keys_of(value, inner_place)
    elif isinstance(document, list):
        for entry in document:
            keys |= keys_of(entry, f"{place}[]")
    return keys


def lost_keys_and_lives(released, present):
    """A line for each key that is gone, and for each life that has moved by over 3 %.

    Where a search for a site lands depends on round-off, and a mesh on the version of gmsh. So
    the other numbers of a document that rests on either are not compared.
    """
    lost = [f"{key} is missing." for key in sorted(keys_of(released) - keys_of(present))]
    return lost + differences(_lives_in(released), _lives_in(present), LIFE_TOLERANCE)


def _lives_in(document):
    lives = {}
    for key, value in document.items():
        if isinstance(value, dict):
            lives[key] = _lives_in(value)
        elif key == "lives":
            lives[key] = {life["criterion"]: _lives_in(life) for life in value}
        elif key in ("cycles", "propagation_cycles", "cycles_50"):
            lives[key] = value
    return lives
