"""Runs a validation suite."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from fretting.errors import InputError, shown, suggestion
from fretting.files.output import OutputFolder
from fretting.suites.calibration import validate_calibration
from fretting.suites.common import Validation
from fretting.suites.nowell import validate_nowell
from fretting.suites.sheffield import validate_sheffield
from fretting.suites.theory import validate_theory

SUITES = {
    "theory": validate_theory,
    "sheffield": validate_sheffield,
    "nowell": validate_nowell,
    "calibration": validate_calibration,
}


def validate(
    suite: str,
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Validation:
    """Compare with theory or with published tests.

    Args:
        suite: "theory", "sheffield", "nowell" or "calibration".
        out: A folder for the page, the table and the plot.
        progress: Called often with a line that says what is being done.
    """
    if suite not in SUITES:
        raise InputError(f"No suite is called {shown(suite)}. {suggestion(suite, SUITES)}")
    files = [f"validation-{suite}.{kind}" for kind in ("json", "csv", "png", "html")]
    folder = None if out is None else OutputFolder(out, files)
    validation = SUITES[suite](progress or (lambda _: None))
    if folder:
        from fretting import plots  # matplotlib is slow to import
        from fretting.report.pages import study_page

        table = [_flat(test) for test in validation.tests]
        figure = plots.validation(validation)
        page = study_page(
            "Validation",
            validation._headline,
            warnings=validation.warnings,
            blocks=validation._blocks,
            figures={"": figure},
            appendix=validation._each_test,
        )
        contents = validation.to_dict(), table, figure, page
        folder.write(dict(zip(files, contents, strict=True)))
    return validation


def _flat(test: Mapping[str, Any]) -> dict[str, Any]:
    """A test's record with one value in each cell."""
    row: dict[str, Any] = {}
    for key, value in test.items():
        if isinstance(value, Mapping):
            row |= {f"{key}.{inner}": each for inner, each in value.items()}
        else:
            row[key] = " ".join(value) if isinstance(value, list) else value
    return row
