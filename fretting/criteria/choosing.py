"""Turns the names of criteria into rules, and says what a material lacks for the others."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import fatigue
from fretting.cases.fatigue_settings import (
    ALL,
    FATIGUE_LIMIT,
    MAXIMISED,
    MWCM,
    FatigueSettings,
    criterion_names,
)
from fretting.cases.limits import choose_limit
from fretting.cases.material import Material, StrainLife
from fretting.cases.schema import validated
from fretting.criteria.rules import LibraryRule, LimitRule, Rule, WohlerRule
from fretting.errors import InputError, shown

Wanted = str | type[fatigue.Criterion]

# The key in a material of each of `fatigue.Properties` that is not simply called so.
_KEYS = {
    "axial_limit": "fatigue_limit.reversed_amplitude",
    "torsion_limit": "fatigue_limit.torsion_amplitude",
}
_FROM_CURVES = "from the S-N curve in mwcm, with no plastic strain"


@dataclass(frozen=True)
class Choice:
    """The rules to apply, in order, and why each of the others cannot be."""

    rules: tuple[Rule, ...]
    skipped: Mapping[str, str] = field(default_factory=dict)


def with_criteria(
    settings: FatigueSettings, given: Wanted | Sequence[Wanted] | None
) -> tuple[FatigueSettings, list[type[fatigue.Criterion]]]:
    """The settings with a `criterion` argument's names in place, and the user's own classes."""
    if given is None:
        return settings, []
    names, own = [], []
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, str):
            names.append(each)
        elif (
            isinstance(each, type) and issubclass(each, fatigue.Criterion) and hasattr(each, "name")
        ):
            own.append(each)
        else:
            raise InputError(
                f"criterion holds {shown(each)}. Give names, or subclasses of fatigue.Criterion "
                "that each have a name."
            )
    if taken := [each.name for each in own if each.name in criterion_names()]:
        raise InputError(f"A criterion is already called {shown(taken[0])}. Rename yours.")
    keys = settings.model_dump(exclude_unset=True, exclude={"criterion"})
    keys |= {"criterion": names} if names or not own else {}
    return validated(FatigueSettings, keys, "The options", Path()), own


def choose(
    material: Material,
    settings: FatigueSettings,
    *,
    variable: bool,
    origin: str,
    own: Sequence[type[fatigue.Criterion]] = (),
) -> Choice:
    """The user's `own` criteria, and then those of the settings.

    A criterion that was named and cannot be applied is an error. But without the data of the two
    Woehler criteria, the contact results still stand alone.
    """
    names = settings.criterion or (() if own else (default_criterion(material),))
    every = (MWCM, *fatigue.CRITERIA, FATIGUE_LIMIT) if ALL in names else ()
    rules, skipped = {}, {}
    in_order: list[Wanted] = [*own, *(name for name in names if name != ALL), *every]
    for wanted in in_order:
        name = wanted if isinstance(wanted, str) else wanted.name
        if name in rules or name in skipped:
            continue
        try:
            rules[name] = _rule(wanted, material, settings, variable)
        except fatigue.MissingConstantError as lack:
            skipped[name] = _in_keys(str(lack), material)
            if name not in (MWCM, FATIGUE_LIMIT) and (wanted in own or name in names):
                raise InputError(
                    f"{origin}: the criterion '{name}' {skipped[name]}. Mend that, or choose "
                    "another: the criterion 'all' runs every one that can be."
                ) from None
    return Choice(tuple(rules.values()), skipped)


def default_criterion(material: Material) -> str:
    """The first that a material has data for, of MWCM, the fatigue limit and SWT."""
    if material.mwcm or material.fatigue_limit:
        return MWCM if material.mwcm else FATIGUE_LIMIT
    return "swt" if material.has_strain_life else MWCM


def properties_of(material: Material) -> tuple[fatigue.Properties, dict[str, str]]:
    """A material as the criteria take it, and how any of that was estimated."""
    limit, mwcm, estimates = material.fatigue_limit, material.mwcm, {}
    limits = (limit.reversed_amplitude, limit.torsion_amplitude) if limit else (None, None)
    curves = [_curves(material.strain_life), _curves(material.shear_strain_life)]
    if mwcm:
        lines = (mwcm.axial_strength, mwcm.axial_slope), (mwcm.torsion_strength, mwcm.torsion_slope)
        for index, key in enumerate(("strain_life", "shear_strain_life")):
            if curves[index] is None:
                strength, slope = lines[index]
                coefficient = strength * math.pow(2 * mwcm.reference_cycles, 1 / slope)
                curves[index], estimates[key] = (
                    fatigue.StrainLife(coefficient, -1 / slope),
                    _FROM_CURVES,
                )
        if not limit:
            limits = mwcm.axial_strength, mwcm.torsion_strength
            estimates |= dict.fromkeys(_KEYS, "as the strength in mwcm at its reference life")
    properties = fatigue.Properties(
        youngs_modulus=material.youngs_modulus,
        poissons_ratio=material.poissons_ratio,
        yield_strength=material.yield_strength,
        tensile_strength=material.tensile_strength,
        axial_limit=limits[0],
        torsion_limit=limits[1],
        strain_life=curves[0],
        shear_strain_life=curves[1],
        **(material.criteria.model_dump() if material.criteria else {}),
    )
    return properties, estimates


def _curves(table: StrainLife | None) -> fatigue.StrainLife | None:
    if table is None or table.strength_exponent is None:
        return None
    return fatigue.StrainLife(**table.model_dump(exclude_none=True))


def _rule(wanted: Wanted, material: Material, settings: FatigueSettings, variable: bool) -> Rule:
    counting, (properties, estimates) = settings.damage_rule(variable), properties_of(material)
    if wanted == MWCM:
        if material.mwcm is None:
            raise fatigue.MissingConstantError("needs mwcm")
        return WohlerRule(MWCM, "MPa", counting, material.mwcm.curves())
    if wanted == FATIGUE_LIMIT:
        if (chosen := choose_limit(material, settings.mean_stress)) is None:
            raise fatigue.MissingConstantError("needs fatigue_limit")
        return LimitRule(FATIGUE_LIMIT, "", None, chosen, properties)

    name = wanted if isinstance(wanted, str) else wanted.name
    kind = fatigue.CRITERIA[name.removesuffix(MAXIMISED)] if isinstance(wanted, str) else wanted
    if variable and not kind.counts_cycles:
        raise fatigue.MissingConstantError("has no form for variable amplitude")
    if name != kind.name and issubclass(kind, fatigue.PlaneCriterion):
        criterion: fatigue.Criterion = kind(properties, maximise=True)
    else:
        criterion = kind(properties)
    used = {key: how for key, how in estimates.items() if key in criterion.supply.used}
    used = {_key(key): how for key, how in (used | criterion.supply.estimates).items()}
    return LibraryRule(name, kind.unit, counting, criterion, estimates=used)


def _key(name: str) -> str:
    return _KEYS.get(name, name if name in Material.model_fields else f"criteria.{name}")


def _in_keys(lack: str, material: Material) -> str:
    """What a criterion lacks, with a constant called by its key."""
    verb, name = lack.split(" ", 1)
    if verb != "needs" or " " in name:
        return lack
    key = _key(name) + (
        ".strength_exponent" if name == "strain_life" and material.strain_life else ""
    )
    return f"needs {key} in the material"
