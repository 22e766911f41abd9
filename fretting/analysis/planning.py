"""Checks a run before anything is solved, so that a mistake costs no waiting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fretting.analysis.choosing import Choice, Wanted, choose, with_criteria
from fretting.cases.block import Block, load_block
from fretting.cases.fatigue_settings import MOST_STEPS_SEARCHED, TOTAL_LIFE
from fretting.cases.loads import MOST_STEPS
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.setups.choosing import setup_of
from fretting.setups.elements import MOST_STEPS_YIELDING
from fretting.setups.setup import plasticity_keys

_MOST_PROBE_STEPS = MOST_STEPS  # so that the longest block can have a probe
_MOST_STEPS_RESOLVED = 2000  # of a block that is solved again and again, as it wears or cracks


@dataclass(frozen=True, eq=False)
class RunPlan:
    """A case with its load steps, and the criteria of each body that is assessed."""

    case: AnyCase
    block: Block
    choices: Mapping[str, Choice]


def plan_run(case: AnyCase, criterion: Wanted | Sequence[Wanted] | None = None) -> RunPlan:
    """Choose the steps and the criteria, and refuse what would fail or take hours later."""
    settings, own = with_criteria(case.fatigue, criterion)
    case = case.model_copy(update={"fatigue": settings})
    block = checked_block(case)
    choices = {}
    for region in case.assessed:
        material = case.materials[region]
        origin = setup_of(case).origin_of(region)
        choice = choose(
            material,
            settings,
            variable=block.variable,
            steps=len(block.time),
            origin=origin,
            own=own,
            strip=setup_of(case).strip(gripped=True),
            wears=bool(case.wear),
        )
        sampling = settings.sampling(material)
        if not sampling and list(choice.criteria) != [TOTAL_LIFE]:
            raise InputError(
                f"{origin}: {case.material_key(region)}.critical_distance is missing, and only "
                "'total-life' can do without it. Add it, or give fatigue.distance."
            )
        averages_many_points = sampling and sampling.averaging not in ("surface", "point")
        is_costly = averages_many_points or choice.searches_all_planes
        if is_costly and len(block.time) > MOST_STEPS_SEARCHED:
            raise InputError(
                f"{case.origin}: the loads have {len(block.time):,} steps. Past "
                f"{MOST_STEPS_SEARCHED:,}, fatigue.criterion must be 'mwcm' or 'fatigue-limit', "
                "and fatigue.averaging 'point' or 'surface'. Shorten the history, or change those."
            )
        choices[region] = choice
    has_total_life = any(TOTAL_LIFE in choice.criteria for choice in choices.values())
    if case.crack and not case.crack.initial_depth and not has_total_life:
        raise InputError(
            f"{case.origin}: crack.initial_depth is missing. Add it, or choose the criterion "
            "'total-life', which finds its own."
        )
    return RunPlan(case, block, choices)


def checked_block(case: AnyCase) -> Block:
    """Make the load steps, unless the set-up could not carry them or the output would be vast."""
    block = load_block(case)
    setup_of(case).check_loads(block)
    if keys := plasticity_keys(case):
        _check_plasticity(case, block, keys[0])
    if case.wear:
        _check_later_life(case, block, "wear", _MOST_STEPS_RESOLVED)
    if case.crack:
        most = _MOST_STEPS_RESOLVED if case.crack.turns else MOST_STEPS_SEARCHED
        _check_later_life(case, block, "crack", most)
    if len(case.probe) * len(block.time) > _MOST_PROBE_STEPS:
        raise InputError(
            f"{case.origin}: probe asks for {len(case.probe)} points over {len(block.time):,} "
            f"steps, and the limit is {_MOST_PROBE_STEPS:,} points times steps. Use fewer probes."
        )
    return block


def _check_plasticity(case: AnyCase, block: Block, key: str) -> None:
    if case.wear:
        raise InputError(
            f"{case.origin}: wear cannot be followed with {key}, since its jumps of many cycles "
            "would skip the plastic strain. Remove one of the two tables."
        )
    if len(block.time) > MOST_STEPS_YIELDING:
        raise InputError(
            f"{case.origin}: the loads have {len(block.time):,} steps, and the limit with {key} "
            f"is {MOST_STEPS_YIELDING:,}. Shorten them, lower solver.steps_per_cycle, or remove "
            "that table."
        )


def _check_later_life(case: AnyCase, block: Block, table: str, most_steps: int) -> None:
    if not block.cycles:
        raise InputError(f"{case.origin}: {table} needs a cyclic load. Add one, or remove it.")
    if len(block.time) > most_steps:
        raise InputError(
            f"{case.origin}: the loads have {len(block.time):,} steps, and the limit with a "
            f"{table} table is {most_steps:,}. Shorten them, or lower solver.steps_per_cycle."
        )
