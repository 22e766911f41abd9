"""Materials: their keys, their files and the bundled library."""

import math
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

import fatigue
import fem
from fatigue.fields.indicators import FrettingDamage
from fem.arrays import FloatArray
from fretting.bundled import bundled_files
from fretting.cases.distance import DistanceLaw, ThresholdDistance
from fretting.cases.inelastic import Plasticity
from fretting.cases.schema import (
    Length,
    Number,
    Section,
    Size,
    Strength,
    Whole,
    check_format,
    validated,
)
from fretting.errors import InputError, KeyProblem, shown, suggestion
from fretting.files.crack_units import read_intensity
from fretting.files.text import read_toml
from fretting.files.units import LENGTH

_Slope = Annotated[Number, Field(ge=1, le=1000)]
_Cycles = Annotated[Number, Field(ge=1)]
_Exponent = Annotated[Number, Field(ge=-2, lt=0)]
_Tiny = Annotated[Number, Field(ge=1e-150, le=1)]


class Mwcm(Section):
    """The two fully reversed S-N curves behind the Modified Woehler Curve Method."""

    reference_cycles: _Cycles
    axial_strength: Strength
    axial_slope: _Slope
    torsion_strength: Strength
    torsion_slope: _Slope
    mean_stress_sensitivity: Annotated[Number, Field(ge=0, le=1)]
    calibrated_cycles: Annotated[tuple[_Cycles, ...], Field(max_length=2)] = (1e3, 2e6)

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if (
            len(self.calibrated_cycles) != 2
            or not self.calibrated_cycles[0] < self.calibrated_cycles[1]
        ):
            raise KeyProblem("calibrated_cycles", "must be [shortest life, longest life].")
        return self

    def curves(self) -> fatigue.ModifiedWohlerCurves:
        """These constants as the fatigue library takes them."""
        return fatigue.ModifiedWohlerCurves(**self.model_dump(exclude={"calibrated_cycles"}))


class FatigueLimits(Section):
    """Fatigue limits at load ratios -1 and 0 and in torsion, and the life they stand for."""

    reversed_amplitude: Strength
    repeated_amplitude: Strength | None = None
    torsion_amplitude: Strength | None = None
    cycles: _Cycles = 1e7

    @model_validator(mode="after")
    def _mean_stress_harms(self) -> Self:
        if (self.repeated_amplitude or 0) > self.reversed_amplitude:
            raise KeyProblem(
                "repeated_amplitude",
                "is above reversed_amplitude. Give the amplitude at load ratio 0, not the maximum.",
            )
        return self


class LifeScatter(Section):
    """The standard deviation of log10 life in the coupon tests, and how many failures gave it."""

    log_life_deviation: Annotated[Number, Field(ge=0, le=5)]
    failures: Annotated[Whole, Field(ge=2, le=1e6)]

    def life_factor(self, survival: float, confidence: float) -> float:
        """The share of the median life that `survival` of the specimens outlast."""
        scatter = fatigue.Scatter(self.log_life_deviation, self.failures)
        return scatter.life_factor(survival, confidence)


class StrainLife(Section):
    """Constants of the strain-life curve. The coefficient alone serves a rule for mean stress."""

    strength_coefficient: Strength
    strength_exponent: _Exponent | None = None
    ductility_coefficient: Annotated[Number, Field(ge=0, le=100)] | None = None
    ductility_exponent: _Exponent | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        keys = ["strength_exponent", "ductility_coefficient", "ductility_exponent"]
        missing = [key for key in keys if getattr(self, key) is None]
        if missing and missing not in (keys, keys[1:]):
            raise KeyProblem(missing[0], "is missing, and the plastic term needs it. Add it.")
        return self


class CriterionConstants(Section):
    """Constants that belong to one criterion."""

    brown_miller_weight: Annotated[Number, Field(ge=0, le=100)] | None = None
    fatemi_socie_weight: Annotated[Number, Field(ge=0, le=100)] | None = None
    proportional_damage_coefficient: _Tiny | None = None
    proportional_damage_exponent: Annotated[Number, Field(ge=0, le=30)] | None = None
    nonproportional_damage_coefficient: _Tiny | None = None


class FrettingFactor(Section):
    """The constants of Houghton's factor D_fret on the SWT parameter."""

    coefficient: Number
    exponent: Annotated[Number, Field(gt=0, le=100)]
    threshold: Annotated[Number, Field(gt=0)]

    def law(self) -> FrettingDamage:
        """These constants as the fatigue library takes them."""
        return FrettingDamage(self.coefficient, self.exponent, self.threshold)

    def factor(self, work: FloatArray) -> FloatArray:
        """Give D_fret for the work of friction, in MPa mm."""
        return self.law().factor(work)


def _in_the_unit_of_the_law(value: object, info: ValidationInfo) -> float:
    """A stress intensity in MPa sqrt(length_unit). A missing length_unit has its own error."""
    return read_intensity(value, f"MPa sqrt({info.data.get('length_unit', 'm')})")


_Intensity = Annotated[float, BeforeValidator(_in_the_unit_of_the_law)]


class Paris(Section):
    """The law of crack growth. `length_unit` is that of da/dN and of a bare stress intensity."""

    coefficient: Annotated[Number, Field(ge=1e-100, le=1)]
    exponent: Annotated[Number, Field(gt=0, le=30)]
    length_unit: Literal["m", "mm"]
    threshold: Annotated[_Intensity, Field(ge=0)] = 0.0
    walker_exponent: Annotated[Number, Field(ge=0, le=1)] = 1.0
    short_crack_length: Annotated[Length, Field(ge=0)] = 0.0
    toughness: Annotated[_Intensity, Field(gt=0)] | None = None
    form: Literal["paris", "forman"] = "paris"
    closure: bool = False
    short_cracks: Literal["el-haddad", "two-lines"] | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.form == "forman" and not self.toughness:
            raise KeyProblem("toughness", "is missing, and Forman's law needs it. Add it.")
        if self.toughness and self.toughness <= self.threshold:
            raise KeyProblem("toughness", "is not above the threshold. Check their units.")
        if self.walker_exponent < 1 and (self.form == "forman" or self.closure):
            other = "closure" if self.closure else "Forman's law"
            raise KeyProblem(
                "walker_exponent", f"would count the load ratio again, beside {other}. Remove it."
            )
        return self

    def law(self) -> "fatigue.ParisLaw":
        """These constants in mm, as the fatigue library takes them."""
        unit = LENGTH.factor(self.length_unit)
        is_forman = self.form == "forman"
        power_of_intensity = self.exponent - 1 if is_forman else self.exponent
        return fatigue.ParisLaw(
            coefficient=self.coefficient * unit ** (1 - power_of_intensity / 2),
            exponent=self.exponent,
            threshold=self.threshold * unit**0.5,
            walker_exponent=self.walker_exponent,
            short_crack_length=self.short_crack_length,
            toughness=(self.toughness or math.inf) * unit**0.5,
            forman=is_forman,
            closure=self.closure,
            short_cracks=self.short_cracks or "el-haddad",
        )


class Material(Section):
    """A material's constants, in MPa and mm. Only the two elastic ones are required."""

    # Every case has one. Its schema is built first, so that a case's can take it as it is.
    model_config = ConfigDict(defer_build=False)

    format: Literal[1] = 1
    name: str = ""
    source: str = ""
    youngs_modulus: Annotated[Strength, Field(ge=1e-3)]
    poissons_ratio: Annotated[Number, Field(gt=-1, le=0.499)]
    yield_strength: Strength | None = None
    tensile_strength: Strength | None = None
    fracture_stress: Strength | None = None
    plasticity: Plasticity | None = None
    mwcm: Mwcm | None = None
    fatigue_limit: FatigueLimits | None = None
    strain_life: StrainLife | None = None
    shear_strain_life: StrainLife | None = None
    criteria: CriterionConstants | None = None
    d_fret: FrettingFactor | None = None
    scatter: LifeScatter | None = None
    critical_distance: DistanceLaw | None = None
    initiation_depth: Size | None = None
    paris: Paris | None = None
    borrowed: dict[str, str] | None = None

    @model_validator(mode="after")
    def _strengths_in_megapascals(self) -> Self:
        strengths = {
            "yield_strength": self.yield_strength,
            "tensile_strength": self.tensile_strength,
            "fracture_stress": self.fracture_stress,
        }
        if self.mwcm:
            strengths["mwcm.axial_strength"] = self.mwcm.axial_strength
            strengths["mwcm.torsion_strength"] = self.mwcm.torsion_strength
        if self.fatigue_limit:
            strengths["fatigue_limit.reversed_amplitude"] = self.fatigue_limit.reversed_amplitude
            strengths["fatigue_limit.torsion_amplitude"] = self.fatigue_limit.torsion_amplitude
        for key in ("strain_life", "shear_strain_life"):
            if curve := getattr(self, key):
                strengths[f"{key}.strength_coefficient"] = curve.strength_coefficient
        for key, strength in strengths.items():
            if strength and strength > self.youngs_modulus / 5:
                raise KeyProblem(
                    key,
                    f"is {strength:g} MPa, beside a youngs_modulus of {self.youngs_modulus:g} MPa. "
                    'Give both in MPa, or write the unit, as in "200 GPa".',
                )
        if self.plasticity:
            self.plasticity.check_beside(self.youngs_modulus)
        return self

    @model_validator(mode="after")
    def _curves_have_slopes(self) -> Self:
        if self.shear_strain_life and not self.shear_strain_life.strength_exponent:
            raise KeyProblem("shear_strain_life.strength_exponent", "is missing. Add it.")
        return self

    @model_validator(mode="after")
    def _threshold_gives_a_distance(self) -> Self:
        if self.critical_distance and self.critical_distance.threshold_range:
            derived = threshold_distance(self)
            if derived is None:
                raise KeyProblem(
                    "critical_distance.threshold_range",
                    "needs a fatigue limit to give a distance. Add "
                    "fatigue_limit.reversed_amplitude.",
                )
            if not derived.is_credible:
                raise KeyProblem(derived.key, derived.doubt())
        return self

    @model_validator(mode="after")
    def _borrowed_keys_are_there(self) -> Self:
        for key in self.borrowed or ():
            value: object = self
            for name in key.split("."):
                value = dict(value).get(name) if isinstance(value, Section) else None
            if value is None:
                raise KeyProblem(
                    "borrowed",
                    f"names {shown(key)}, which the material does not have. Name one of its tables "
                    'or keys, such as paris or "paris.toughness".',
                )
        return self

    @property
    def has_strain_life(self) -> bool:
        """Whether there is a whole curve, and not just its coefficient."""
        return bool(self.strain_life and self.strain_life.strength_exponent)

    @property
    def has_fatigue_data(self) -> bool:
        """Whether some criterion could be applied."""
        tables = self.mwcm, self.fatigue_limit, self.shear_strain_life, self.criteria
        return self.has_strain_life or any(tables)

    def elastic(self) -> fem.Elastic:
        """The elastic constants as the solver takes them."""
        return fem.Elastic(self.youngs_modulus, self.poissons_ratio)

    def distance_law(self) -> fatigue.CriticalDistance | None:
        """The critical distance, as given or else from a threshold. None if there is neither.

        >>> round(load_material("Al-4%Cu").distance_law().coefficient, 2)
        0.1
        """
        if derived := threshold_distance(self):
            return fatigue.CriticalDistance(derived.length) if derived.is_credible else None
        return self.critical_distance.distance() if self.critical_distance else None


def threshold_distance(material: Material) -> ThresholdDistance | None:
    """The distance that a threshold and a fatigue limit give, unless the material states a law."""
    if material.fatigue_limit:
        limit = material.fatigue_limit.reversed_amplitude
    elif material.mwcm:
        limit = material.mwcm.axial_strength
    else:
        return None
    if table := material.critical_distance:
        return ThresholdDistance.of(table, limit) if table.threshold_range else None
    if material.paris and material.paris.threshold:
        threshold = material.paris.threshold * LENGTH.factor(material.paris.length_unit) ** 0.5
        return ThresholdDistance("paris.threshold", threshold, limit)
    return None


def load_material(source: str | os.PathLike[str]) -> Material:
    """Read a material from the library by name, or from a file.

    >>> load_material("steel").youngs_modulus
    200000.0
    """
    return _load(os.fspath(source), Path())


def _load(name: str, folder: Path) -> Material:
    library = bundled_files("materials")
    if bundled := {key.lower(): file for key, file in library.items()}.get(name.lower()):
        return _from_library(bundled)
    if not os.path.isfile(folder / name):
        raise InputError(
            f"{shown(name)} is not in the material library, and is not a file in "
            f"{folder.resolve()}. {suggestion(name, library)}"
        )
    return _read(folder / name)


@cache
def _from_library(path: Path) -> Material:
    """Read a library's file once. It cannot change, and nor can a material."""
    return _read(path)


def _read(path: Path) -> Material:
    table = read_toml(path)
    check_format(table, str(path))
    return validated(Material, table, str(path), path.parent)


def _named_or_in_place(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str | os.PathLike):
        return _load(os.fspath(value), info.context["folder"] if info.context else Path())
    if not isinstance(value, Mapping | Material):
        raise ValueError(f"is {shown(value)}. Give a library name, a file name or a table.")
    return value


MaterialChoice = Annotated[Material, BeforeValidator(_named_or_in_place)]
