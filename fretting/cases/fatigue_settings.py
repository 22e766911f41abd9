"""The keys of a case's fatigue table."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

import fatigue
from fatigue.averaging import REACH, Averaging, samples_of
from fretting.cases.limits import MeanStressRule
from fretting.cases.material import Material
from fretting.cases.schema import Number, Section, Size
from fretting.errors import shown, suggestion

NOISE_GATE = 0.05  # cycles under this share of the largest may be noise

ALL, MWCM, FATIGUE_LIMIT = "all", "mwcm", "fatigue-limit"
MAXIMISED = "-max"  # ends the name of a criterion on the plane of its largest parameter

_Probability = Annotated[Number, Field(ge=0.5, le=0.99999)]


def criterion_names() -> list[str]:
    """Every name that `criterion` takes."""
    on_two_planes = [
        name + MAXIMISED
        for name, kind in fatigue.CRITERIA.items()
        if issubclass(kind, fatigue.PlaneCriterion) and kind.has_textbook_plane()
    ]
    return [ALL, MWCM, FATIGUE_LIMIT, *fatigue.CRITERIA, *on_two_planes]


def _names(given: Any) -> tuple[str, ...]:
    """From a name, names with commas between, or a list. Capitals and hyphens do not matter."""
    texts = given if isinstance(given, list | tuple) else [given]
    if any(isinstance(text, type) for text in texts):
        raise ValueError("holds a class. A case takes names: pass your own as run(criterion=...).")
    if not texts or not all(isinstance(text, str) for text in texts):
        raise ValueError('must hold one or more names in quotes, such as ["swt", "findley"].')
    known, names = {_bare(name): name for name in criterion_names()}, []
    for name in ",".join(texts).split(","):
        if _bare(name) not in known:
            mend = suggestion(name.strip(), known.values())
            raise ValueError(f"has {shown(name.strip())}, which is not a criterion. {mend}")
        names.append(known[_bare(name)])
    return tuple(dict.fromkeys(names))


def _bare(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


@dataclass(frozen=True)
class Sampling:
    """How stress is averaged. `reach.depth` is how far that goes, and at the surface it is None."""

    averaging: Averaging
    reach: fatigue.CriticalDistance | None

    def centre_depth(self, reach: float) -> float:
        """The mean depth of the stress that is averaged."""
        return reach * samples_of(self.averaging)[0].centre_depth


class FatigueSettings(Section):
    """How fatigue is assessed. The damage, knee and gate act on blocks of cycles only."""

    criterion: Annotated[tuple[str, ...], BeforeValidator(_names)] | None = None
    site: Literal["edges", "hot-spot"] = "edges"
    averaging: Averaging | None = None
    distance: Size | None = None
    mean_stress: MeanStressRule | None = None
    critical_damage: Annotated[Number, Field(gt=0)] = 1.0
    knee_cycles: Annotated[Number, Field(ge=1)] = 1e7
    gate: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    survival: _Probability | None = None
    confidence: _Probability = 0.95

    def sampling(self, material: Material) -> Sampling | None:
        """None if it needs a distance that neither these settings nor the material gives.

        Curves calibrated for the point method would be far too pessimistic at the surface, so they
        are never taken there unasked.
        """
        law, needs_depth = material.critical_distance, material.mwcm or material.fatigue_limit
        averaging = self.averaging or (
            "point" if self.distance or law or needs_depth else "surface"
        )
        if averaging == "surface":
            return Sampling(averaging, None)
        if self.distance:
            return Sampling(averaging, fatigue.CriticalDistance(2 * self.distance))
        if law is None:
            return None
        coefficient = 2 * REACH[averaging] * law.coefficient
        return Sampling(averaging, fatigue.CriticalDistance(coefficient, law.exponent))

    def damage_rule(self, variable: bool) -> fatigue.VariableAmplitude | None:
        """How a block's cycles add up, or None under constant amplitude."""
        if not variable:
            return None
        return fatigue.VariableAmplitude(self.critical_damage, self.knee_cycles, self.gate)

    def cycles_at_survival(self, cycles: float, material: Material) -> float | None:
        """The life that the share `survival` outlast, if it is asked for and has an end."""
        if not (self.survival and material.scatter and math.isfinite(cycles)):
            return None
        return cycles * material.scatter.life_factor(self.survival, self.confidence)
