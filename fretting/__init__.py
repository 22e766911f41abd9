"""From the loads of a fretting test to its fatigue life.

>>> run("sheffield-ca").contact.regime
'partial slip'
"""

from fem import SolveError
from fretting.bundled import example
from fretting.cases.case import Case
from fretting.cases.material import Material, load_material
from fretting.cases.reading import load_case
from fretting.errors import InputError
from fretting.pipeline import run
from fretting.results.result import Result

__all__ = [
    "Case",
    "InputError",
    "Material",
    "Result",
    "SolveError",
    "example",
    "load_case",
    "load_material",
    "run",
]
