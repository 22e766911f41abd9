"""Every criterion on every published failure that it has the constants for.

A run quotes these records from a copy of this suite's table, in `fretting/data`.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from fretting.cases.fatigue_settings import ALL, TOTAL_LIFE
from fretting.cases.reading import AnyCase
from fretting.cases.variants import changed_case
from fretting.commands.run.command import run
from fretting.commands.validate.campaigns import SOURCE, PublishedTest, published_tests
from fretting.commands.workers.dispatch import ALL_CORES, Workers
from fretting.results.findings_text import rounded
from fretting.results.records import Record, method_name
from fretting.results.scores import UNBOUNDED
from fretting.results.text import Passage, Table
from fretting.results.validation import Validation


def lives_by_method(case: AnyCase) -> dict[str, float]:
    """Run a test by default, then by every criterion: as it is, at the surface and at the edges.

    A spectrum has only its default, since the other criteria take minutes to count one.
    """
    cases = [case]
    if not case.load_table.spectrum:
        ways = [{}, {"fatigue.averaging": "surface"}, {"fatigue.site": "edges"}]
        if case.sampling("specimen").averaging == "surface":  # as it is with no critical distance
            del ways[1]
        cases += [changed_case(case, {"fatigue.criterion": ALL, **way}) for way in ways]

    lives: dict[str, float] = {}
    for each in cases:
        averaging = each.sampling("specimen").averaging
        for life in run(each).lives:
            if each is case or life.criterion != TOTAL_LIFE:
                name = method_name(life.criterion, averaging, each.fatigue)
                lives.setdefault(name, float(f"{min(life.cycles, UNBOUNDED):.4g}"))
    return lives


def validate_methods(
    progress: Callable[[str], None],
    chosen: Sequence[PublishedTest] | None = None,
    *,
    workers: Workers = ALL_CORES,
) -> Validation:
    """Find the record of each method."""
    chosen = chosen or [test for test in published_tests() if not test.runout]
    found = workers.documents(lives_by_method, [test.case for test in chosen], progress)
    tests: tuple[dict[str, Any], ...] = tuple(
        {"id": test.id, "campaign": test.campaign, "cycles_measured": test.cycles, "cycles": lives}
        for test, lives in zip(chosen, found, strict=True)
    )
    records = {}
    for method in sorted({method for lives in found for method in lives}):
        scored = [test for test in tests if method in test["cycles"]]
        records[method] = Record.of([t["cycles"][method] / t["cycles_measured"] for t in scored])

    rows: list[list[object]] = [["Method", "Tests", "Within 2x", "At worst"]]
    for method, record in records.items():
        rows.append([method, record.tests, record.within_2x, rounded(record.worst_ratio or 0, 2)])
    passages: list[Passage] = [
        Table("Records", rows),
        "'At worst' is the largest ratio of estimated to measured life.",
        f"Source: {SOURCE}",
    ]
    scores = {"methods": {method: asdict(record) for method, record in records.items()}}
    headline = f"The records of {len(records)} methods, on {len(tests)} published failures"
    return Validation("methods", SOURCE, tests, scores, (), headline, passages)
