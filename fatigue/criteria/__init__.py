"""The field's usual criteria. To add one, write its module and list it here."""

from collections.abc import Mapping
from types import MappingProxyType

from fatigue.criteria.base import Criterion
from fatigue.criteria.brown_miller import BrownMiller
from fatigue.criteria.continuum_damage import NonproportionalDamage, ProportionalDamage
from fatigue.criteria.crossland import Crossland
from fatigue.criteria.fatemi_socie import FatemiSocie
from fatigue.criteria.findley import Findley
from fatigue.criteria.liu import LiuShear, LiuTension
from fatigue.criteria.mcdiarmid import McDiarmid
from fatigue.criteria.smith_watson_topper import SmithWatsonTopper

_ALL: list[type[Criterion]] = [
    Findley,
    McDiarmid,
    BrownMiller,
    FatemiSocie,
    SmithWatsonTopper,
    LiuTension,
    LiuShear,
    Crossland,
    ProportionalDamage,
    NonproportionalDamage,
]
CRITERIA: Mapping[str, type[Criterion]] = MappingProxyType({each.name: each for each in _ALL})
