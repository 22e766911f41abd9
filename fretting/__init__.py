"""From the loads of a fretting test to its fatigue life.

>>> run("sheffield-ca").contact.regime
'partial slip'
"""

import importlib
from types import ModuleType

from fem import SolveError
from fretting.assessing.command import assess
from fretting.assessing.result import Assessed
from fretting.bundled import example
from fretting.calibration.command import calibrate
from fretting.calibration.result import Calibration
from fretting.cases.case import Case
from fretting.cases.material import Material, load_material
from fretting.cases.reading import load_case
from fretting.errors import InputError
from fretting.pipeline import run
from fretting.report.reading import load_result
from fretting.results.result import Result
from fretting.studies.convergence import converge
from fretting.studies.convergence_result import Convergence
from fretting.studies.validation import validate
from fretting.suites.common import Validation

__all__ = [
    "Assessed",
    "Calibration",
    "Case",
    "Convergence",
    "InputError",
    "Material",
    "Result",
    "SolveError",
    "Validation",
    "assess",
    "calibrate",
    "converge",
    "example",
    "load_case",
    "load_material",
    "load_result",
    "run",
    "validate",
]


def __getattr__(name: str) -> ModuleType:
    """Import `fretting.plots` when it is first used, because matplotlib is slow to load."""
    if name == "plots":
        return importlib.import_module("fretting.plots")
    raise AttributeError(f"module 'fretting' has no attribute {name!r}")
