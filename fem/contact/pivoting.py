"""Decides how many pairs may change their state at once, in a search for the right states.

Changing every pair that is in the wrong state is fast, but can go round in circles. So if a few
tries have not made the wrong pairs fewer than ever, only the first of them is changed, until they
are. With friction even that is not sure to end, so each search also has a limit on its tries.

Sources: Murty (1974), "Note on a Bard-type scheme for solving the complementarity problem"; Judice
and Pires (1994), "A block principal pivoting algorithm for large-scale strictly monotone linear
complementarity problems".
"""

import sys
from typing import NamedTuple


class Search(NamedTuple):
    """The fewest pairs that any try has found wrong, and how many tries have been made since."""

    fewest: int
    tries_without_progress: int


NEW_SEARCH = Search(sys.maxsize, 0)  # whose first try counts as progress


def after_try(search: Search, wrong: int) -> Search:
    """Note a try that found this many pairs wrong."""
    if wrong < search.fewest:
        return Search(wrong, 0)
    return Search(search.fewest, search.tries_without_progress + 1)
