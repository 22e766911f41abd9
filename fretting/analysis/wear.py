"""Follows a case through wear, and gathers what comes of it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import fatigue
from fatigue.fields.wear import WearingSurface, WornDamage
from fem.wear import sliding_of
from fem.zones.zone import Zone
from fretting.analysis.findings import Findings
from fretting.progress import Progress
from fretting.results.run.later_life import Wear
from fretting.setups.solved import Solved
from fretting.setups.wearing import WearHistory

_PROFILES = np.array([0, 0.01, 0.03, 0.1, 0.3, 1])  # the shares of the cycles that are drawn
_NO_DAMAGE = 1e-25
_SMALL = 0.05  # the worn depth, against half the scar's width and the body under it


class _Damaged(NamedTuple):
    zone: Zone
    criterion: str
    damage: WornDamage


def follow_wear(findings: Findings, progress: Progress) -> tuple[Wear, list[str]]:
    """Give the wear, and the warnings about it. Each body uses its first criterion of life."""
    solved = findings.solved
    worn = solved.worn(progress)
    damaged = []
    for zone in worn.zones:
        choice = findings.choices.get(zone.region)
        if choice and choice.of_life:
            name, criterion = next(iter(choice.of_life.items()))
            if criterion._local is not criterion:  # under wear no crack is grown
                name, criterion = solved.case.fatigue.initiation, criterion._local
            damaged.append(_Damaged(zone, name, _damage(solved, worn, zone, criterion, progress)))

    deepest = max(worn.zones, key=lambda zone: worn.depths(zone).max())
    if damaged:
        worst = min(damaged, key=lambda each: (each.damage.life, -each.damage.history.max()))
        unworn_life = min(each.damage.unworn_life for each in damaged)
        wear = _scar(solved, worn, worst.zone, deepest)
        wear = _with_life(wear, worst, unworn_life, solved.block.cycles)
    else:
        wear = _scar(solved, worn, deepest, deepest)
    return wear, [*_about_life(wear, findings), *_about_scar(wear, solved, worn, deepest)]


def _damage(
    solved: Solved, worn: WearHistory, zone: Zone, criterion: fatigue.Criterion, progress: Progress
) -> WornDamage:
    """Sum the damage in one zone, whose body takes its share of the wear."""
    settings = solved.case.wear
    assert settings is not None
    share = 1 - settings.share if zone.side else settings.share
    states = len(worn.states)
    surface = WearingSurface(
        views=[solved.view(worn.zone_at(zone, state)) for state in range(states)],
        passes=worn.passes,
        worn_depths=share * worn.depths(zone),
        criterion=criterion,
        sampling=solved.case.sampling(zone.region),
        cycles_per_pass=solved.block.cycles,
        progress=lambda state: progress(f"Summing the damage of jump {state} of {states - 1}"),
    )
    return surface.damage()


def _scar(solved: Solved, worn: WearHistory, zone: Zone, deepest: Zone) -> Wear:
    """Describe the wear without a life. Its curves are those of one zone."""
    assert solved.case.wear is not None
    cycles = worn.passes * solved.block.cycles
    drawn = np.unique(np.abs(cycles - cycles[-1] * _PROFILES[:, None]).argmin(axis=1))
    pressures = [sliding_of(worn.zone_at(zone, state).history)[1] for state in drawn]
    return Wear(
        cycles_followed=float(cycles[-1]) if worn.cut_short else solved.case.wear.cycles,
        area=float(worn.areas[-1]),
        scar_depth=float(worn.depths(deepest).max()),
        scar_width=_scar_width(worn, zone),
        region=zone.region,
        contact=zone.contact,
        history_cycles=cycles,
        history_area=worn.areas,
        history_hot_spot=np.zeros(0),
        history_damage=np.zeros(0),
        profile_cycles=cycles[drawn],
        profile_along=zone.x,
        profile_depth=worn.depths(zone)[drawn],
        profile_pressure=np.array(pressures),
    )


def _with_life(wear: Wear, worst: _Damaged, unworn_life: float, cycles_per_pass: int) -> Wear:
    damage = worst.damage
    most_damage = float(damage.history.max())
    x, y = worst.zone.placed([damage.x, 0])[0].tolist()
    return replace(
        wear,
        criterion=worst.criterion,
        life_cycles=damage.life * cycles_per_pass if math.isfinite(damage.life) else None,
        unworn_life_cycles=unworn_life * cycles_per_pass if math.isfinite(unworn_life) else None,
        damage=min(most_damage, 1.0) if most_damage > _NO_DAMAGE else 0.0,
        site_x=x,
        site_y=y + 0.0,
        site_along=damage.x,
        history_hot_spot=damage.hot_spots,
        history_damage=damage.history,
    )


def _scar_width(worn: WearHistory, zone: Zone) -> float:
    scar = zone.x[worn.depths(zone)[-1] > 0]
    return float(np.ptp(scar)) if len(scar) else 0.0


def _about_life(wear: Wear, findings: Findings) -> Iterator[str]:
    if not wear.criterion and any(choice.criteria for choice in findings.choices.values()):
        yield (
            "A fatigue-limit verdict sums no damage, so there is no life with wear. Add a "
            "criterion of life to fatigue.criterion."
        )
    at_surface = wear.unworn_life_cycles or math.inf
    for life in findings.lives:
        if life.criterion != wear.criterion:
            continue
        if life.site_depth and life.cycles < at_surface / 2:
            yield (
                "The worst place is buried, and the life with wear is searched for only along the "
                "surface. So it may be too long."
            )
        elif life.location == "away" and life.cycles < (wear.life_cycles or math.inf):
            yield (
                "The worst place is away from the contacts, and the life with wear is searched for "
                f"only round them. Without wear that place lasts {life.cycles:.3g} cycles."
            )


def _about_scar(wear: Wear, solved: Solved, worn: WearHistory, deepest: Zone) -> Iterator[str]:
    if worn.cut_short:
        yield (
            f"Wear stopped at {wear.cycles_followed:,.0f} cycles, when the scar reached the end of "
            "a surface that can touch. To go further, lengthen the pad, or name more of a model's "
            "outline."
        )
    half_width = max(_scar_width(worn, deepest) / 2, deepest.half_width)
    middle = float(deepest.x[len(deepest.x) // 2])
    depth = solved.view(deepest).depth_under(middle)
    size, name = min((half_width, "the contact's half-width"), (depth, "the depth of the body"))
    if wear.scar_depth > _SMALL * size:
        yield (
            f"The worn depth of {wear.scar_depth:.3g} mm is not small against {name}, "
            f"{size:.3g} mm. The model takes the worn surface as shallow, and the body as whole."
        )
