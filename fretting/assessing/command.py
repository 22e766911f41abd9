"""Estimates the life of a stress history in a file."""

import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import fatigue
from fretting.assessing.criteria import life_of, verdict_of
from fretting.assessing.histories import Histories
from fretting.assessing.result import Assessed, AssessedPoint
from fretting.assessing.sources import Place, read_histories
from fretting.cases.case import NOISE_GATE, FatigueSettings
from fretting.cases.limits import choose_limit
from fretting.cases.material import Material, load_material
from fretting.cases.schema import validated
from fretting.errors import InputError, KeyProblem, shown
from fretting.files.units import LENGTH, LIKE_PASCALS, STRESS


def assess(
    file: str | os.PathLike[str],
    *,
    material: Material | str | os.PathLike[str],
    loading: str | None = None,
    node: int | None = None,
    start: Sequence[float] | None = None,
    direction: Sequence[float] | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    stress_unit: str = "MPa",
    length_unit: str = "mm",
    criterion: str | None = None,
    mean_stress: str | None = None,
    critical_damage: float | None = None,
    gate: float | None = None,
    survival: float | None = None,
    confidence: float | None = None,
) -> Assessed:
    """Assess the history at one point, or along a focus path by the point method.

    The arguments are the options of `fretting assess`, which docs/assess.md describes.
    """
    path = Path(file)
    material = material if isinstance(material, Material) else load_material(material)
    given = {
        **{"criterion": criterion, "mean_stress": mean_stress, "critical_damage": critical_damage},
        **{"gate": gate, "survival": survival, "confidence": confidence},
    }
    options = {key: value for key, value in given.items() if value is not None}
    settings = validated(FatigueSettings, options, "The options", Path())
    _check(material, settings, loading, stress_unit, length_unit)

    law = material.critical_distance
    reach = 1.01 * float(law.distance().depth([1, 1e12]).max()) if law else 1.0
    histories = read_histories(path, Place(node, start, direction, reach, stress_unit, length_unit))
    histories = histories.between(str(path), from_time, to_time)
    if not np.abs(histories.stress).max() < 1e15:
        raise InputError(f"{path}: holds a stress past 1e15 MPa. Check the file and --stress-unit.")
    if histories.depths is not None and law is None:
        raise InputError(
            f"{path}: is a focus path, so the material needs a critical_distance. Add it."
        )

    typical = histories.at(float(law.distance().depth(1e6)) if law else 0)
    shear = fatigue.maximum_variance_plane(typical, histories.weights()).shear_stress
    large = len(fatigue.rainflow(shear, gate=max(NOISE_GATE, settings.gate)).ranges)
    variable = loading == "variable" if loading else large > 1
    point = _apply(path, histories, material, settings, variable)

    is_life = point.su_index is None
    warnings = [*histories.warnings, *_cautions(histories, material, point)]
    if from_time is None and _seems_to_start_unloaded(histories):
        warnings.append(
            "The history does not end as it begins, and all of it is taken to repeat. If it begins "
            "with the first loading, leave that out with --from-time."
        )
    if is_life and variable and not settings.gate and point.cycles_per_block > 1.1 * large + 1:
        warnings.append(
            f"Many of the cycles are under {NOISE_GATE:.0%} of the largest. If they are "
            "noise, they "
            f"inflate the life in cycles: give --gate {NOISE_GATE}."
        )
    if is_life and not variable and large > 1:
        warnings.append(f"The history has {large} cycles, and only its extremes are used.")
    if is_life and variable and not loading and settings.knee_cycles < point.cycles < math.inf:
        warnings.append(
            "As variable amplitude, the curve flattens beyond its knee, which lengthens this life. "
            "If the cycles are all alike, give --loading constant."
        )
    used = {"critical_damage": is_life and variable, "mean_stress": not is_life}
    used |= {"survival": is_life, "confidence": is_life and survival is not None}
    warnings += [
        f"--{key.replace('_', '-')} has no effect here."
        for key in used
        if key in options and not used[key]
    ]
    kind = "variable" if variable else "constant"
    notes = _assumptions(histories, material, settings, kind, is_life)
    life, limit = (point, None) if is_life else (None, point)
    return Assessed(path.name, life, limit, kind, tuple(warnings), tuple(notes))


def _check(
    material: Material,
    settings: FatigueSettings,
    loading: str | None,
    stress_unit: str,
    length_unit: str,
) -> None:
    if loading not in (None, "constant", "variable"):
        raise InputError(f"--loading is {shown(loading)}. Choose constant or variable.")
    for option, unit, dimension in (
        ("--stress-unit", stress_unit, STRESS),
        ("--length-unit", length_unit, LENGTH),
    ):
        if not dimension.knows(unit):
            raise InputError(
                f"{option} is {shown(unit)}. Use one of: {', '.join(dimension.units)}."
            )
    if not (material.mwcm or (material.fatigue_limit and settings.criterion != "mwcm")):
        raise InputError(
            "--material has no mwcm table. Choose one with fatigue data, or calibrate it."
        )
    if settings.survival and not material.scatter:
        raise InputError(
            "--survival needs a scatter table in the material. `fretting calibrate` writes one."
        )


def _apply(
    path: Path, histories: Histories, material: Material, settings: FatigueSettings, variable: bool
) -> AssessedPoint:
    try:
        if material.mwcm and settings.criterion != "fatigue-limit":
            return life_of(histories, material, material.mwcm, settings, variable)
        chosen = choose_limit(material, settings.mean_stress)
        assert chosen is not None  # _check has seen fatigue data
        return verdict_of(histories, material, chosen)
    except KeyProblem as problem:
        raise InputError(
            f"--mean-stress {str(problem).replace('specimen.material', 'the material')}"
        ) from None
    except fatigue.ShortPathError as reason:
        pascals = np.abs(histories.stress).max() > LIKE_PASCALS
        mend = (
            "The stresses look like pascals: give --stress-unit Pa."
            if pascals
            else "Give more depths, or check --length-unit."
        )
        raise InputError(f"{path}: {reason} {mend}") from None


def _cautions(histories: Histories, material: Material, point: AssessedPoint) -> Iterator[str]:
    largest = float(np.abs(histories.stress).max())
    if largest > LIKE_PASCALS:
        yield (
            f"Stress reaches {largest:.3g} MPa, which looks like pascals. If so, give "
            "--stress-unit Pa."
        )
    elif material.tensile_strength and histories.stress[..., :3].max() > material.tensile_strength:
        yield f"Tension passes the tensile strength of {material.tensile_strength:g} MPa."
    present = np.abs(histories.stress).max(axis=(0, 1)) > 0
    if not histories.warnings and present.sum() > 1 and not present[2] and histories.from_solver:
        yield "szz is zero throughout. That is right for plane stress, but not for plane strain."
    if point.rho != point.rho_used:
        yield f"rho is {point.rho:.3g}, and is held at its limit of {point.rho_used:.3g}."
    if material.mwcm and math.isfinite(point.cycles):
        shortest, longest = material.mwcm.calibrated_cycles
        if not shortest <= point.cycles <= longest:
            yield (
                f"The life is outside the calibrated range of the S-N curves, {shortest:,.0f} to "
                f"{longest:,.0f} cycles. It is an extrapolation."
            )
    if histories.depths is not None and point.depth and len(histories.depths) > 1:
        spacing = np.interp(point.depth, histories.depths, np.gradient(histories.depths))
        if spacing > 0.25 * point.depth:
            yield (
                "The depths are far apart at the critical one, and stress is taken as linear "
                "between them."
            )


def _seems_to_start_unloaded(histories: Histories) -> bool:
    """Whether the way back from the last step to the first is a jump that the loads never made."""
    stress = histories.stress
    jump, steps = np.abs(stress[:, -1] - stress[:, 0]).max(), np.abs(np.diff(stress, axis=1)).max()
    return bool(not histories.closes and (histories.from_solver or jump > 2 * steps))


def _assumptions(
    histories: Histories, material: Material, settings: FatigueSettings, kind: str, is_life: bool
) -> Iterator[str]:
    yield from histories.notes
    span = (
        ""
        if histories.time is None
        else f", from time {histories.time[0]:g} to {histories.time[-1]:g}"
    )
    yield f"{histories.stress.shape[1]:,} steps that repeat{span}, as {kind} amplitude"
    yield f"Material: {material.name or 'unnamed'}" + (
        f" ({material.source})" if material.source else ""
    )
    yield (
        "Modified Woehler curves"
        if is_life
        else "The fatigue limit, on the plane of the largest shear range"
    )
    yield (
        "One point, with no critical distance" if histories.depths is None else "The point method"
    )
    if settings.survival and is_life:
        yield f"{100 * settings.survival:g} % survival, {100 * settings.confidence:g} % confidence"
