"""From the loads of a fretting test to its fatigue life.

>>> import fretting
>>> fretting.run("sheffield-ca").contact.regime
'partial slip'
"""

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "Assessed",
    "Calibration",
    "Case",
    "Convergence",
    "InputError",
    "Material",
    "ModelCase",
    "Result",
    "SolveError",
    "Sweep",
    "Validation",
    "assess",
    "calibrate",
    "converge",
    "example",
    "load_case",
    "load_material",
    "load_result",
    "run",
    "sweep",
    "validate",
]

# Each name is imported when it is first used, so that a command loads only what it needs.
_HOMES = {
    "SolveError": "fem",
    "assess": "fretting.assessing.command",
    "Assessed": "fretting.assessing.result",
    "example": "fretting.bundled",
    "calibrate": "fretting.calibration.command",
    "Calibration": "fretting.calibration.result",
    "Case": "fretting.cases.case",
    "ModelCase": "fretting.cases.model_case",
    "Material": "fretting.cases.material",
    "load_material": "fretting.cases.material",
    "load_case": "fretting.cases.reading",
    "InputError": "fretting.errors",
    "run": "fretting.pipeline",
    "load_result": "fretting.report.reading",
    "Result": "fretting.results.result",
    "converge": "fretting.studies.convergence",
    "Convergence": "fretting.studies.convergence_result",
    "validate": "fretting.studies.validation",
    "Validation": "fretting.suites.common",
    "sweep": "fretting.sweeping.command",
    "Sweep": "fretting.sweeping.result",
}

if TYPE_CHECKING:
    from fem import SolveError
    from fretting import plots as plots
    from fretting.assessing.command import assess
    from fretting.assessing.result import Assessed
    from fretting.bundled import example
    from fretting.calibration.command import calibrate
    from fretting.calibration.result import Calibration
    from fretting.cases.case import Case
    from fretting.cases.material import Material, load_material
    from fretting.cases.model_case import ModelCase
    from fretting.cases.reading import load_case
    from fretting.errors import InputError
    from fretting.pipeline import run
    from fretting.report.reading import load_result
    from fretting.results.result import Result
    from fretting.studies.convergence import converge
    from fretting.studies.convergence_result import Convergence
    from fretting.studies.validation import validate
    from fretting.suites.common import Validation
    from fretting.sweeping.command import sweep
    from fretting.sweeping.result import Sweep
else:

    def __getattr__(name: str) -> object:
        if name == "plots":
            return importlib.import_module("fretting.plots")
        if name not in _HOMES:
            raise AttributeError(f"module 'fretting' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "plots"})
