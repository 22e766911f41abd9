"""Runs a validation suite."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from fretting.commands.validate.lives import validate_lives
from fretting.commands.validate.methods import validate_methods
from fretting.commands.validate.nowell import validate_nowell
from fretting.commands.validate.sheffield import validate_sheffield
from fretting.commands.validate.szolwinski import validate_szolwinski
from fretting.commands.validate.theory import validate_theory
from fretting.commands.workers.dispatch import Workers
from fretting.errors import InputError, shown, suggestion
from fretting.files.output import OutputFolder
from fretting.results.validation import Validation, account_of

SUITES: dict[str, Callable[[Callable[[str], None], Workers], Validation]] = {
    "theory": lambda progress, _: validate_theory(progress),
    "sheffield": lambda progress, workers: validate_sheffield(progress, workers=workers),
    "nowell": lambda progress, workers: validate_nowell(progress, workers=workers),
    "szolwinski": lambda progress, workers: validate_szolwinski(progress, workers=workers),
    "calibration": lambda progress, _: _validate_calibration(progress),
    "lives": lambda progress, workers: validate_lives(progress, workers=workers),
    "methods": lambda progress, workers: validate_methods(progress, workers=workers),
}


def validate(
    suite: str,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Validation:
    """Compare with theory or with published tests.

    Args:
        suite: "lives", "methods", "theory", "sheffield", "nowell", "szolwinski" or "calibration".
        jobs: The number of worker processes for the published tests, as in `sweep`.
        scheduler: In place of jobs, the address of a Dask scheduler.
        out: A folder for the page, the table and the plot.
        progress: Called often with a line that says what is being done.
    """
    if suite not in SUITES:
        raise InputError(f"No suite is called {shown(suite)}. {suggestion(suite, SUITES)}")
    workers = Workers(jobs, scheduler)
    stem = f"validation-{suite}"
    files = [f"{stem}.{kind}" for kind in ("json", "csv", "png", "html")]
    folder = None if out is None else OutputFolder(out, files)
    validation = SUITES[suite](progress or _say_nothing, workers)
    if folder:
        _save(validation, folder, stem)
    return validation


def _validate_calibration(progress: Callable[[str], None]) -> Validation:
    from fretting.commands.validate.calibration import validate_calibration  # SciPy is slow to load

    return validate_calibration(progress)


def _say_nothing(activity: str) -> None:
    """Take the place of `progress`, if the caller gave none."""


def _save(validation: Validation, folder: OutputFolder, stem: str) -> None:
    """Write the JSON document, the table of tests, the plot and the page."""
    import fretting.plots  # matplotlib is slow to import
    from fretting.report.pages import study_page

    figure = fretting.plots.validation(validation)
    account = account_of(validation)
    page = study_page(
        "Validation",
        account.headline,
        warnings=validation.warnings,
        passages=account.passages,
        figures={"": figure},
        appendix=account.appendix,
    )
    rows = [_flat(test) for test in validation.tests]
    columns = dict.fromkeys(key for row in rows for key in row)  # not every test has them all
    folder.write(
        {
            f"{stem}.json": validation.to_dict(),
            f"{stem}.csv": [columns | row for row in rows],
            f"{stem}.png": figure,
            f"{stem}.html": page,
        }
    )


def _flat(test: Mapping[str, Any]) -> dict[str, Any]:
    """A test's record with one value in each cell. Nested keys are joined by dots."""
    row: dict[str, Any] = {}
    for key, value in test.items():
        if isinstance(value, Mapping):
            for inner_key, cell in _flat(value).items():
                row[f"{key}.{inner_key}"] = cell
        elif isinstance(value, list):
            row[key] = " ".join(value)
        else:
            row[key] = value
    return row
