"""Applies the chosen criteria to a solved rig."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import fatigue
from fem.arrays import FloatArray
from fretting.cases.block import Block
from fretting.cases.case import Case
from fretting.criteria.choosing import Choice
from fretting.criteria.hot_spots import edge_sites, hot_spots
from fretting.criteria.points import Endurance, Life, described
from fretting.criteria.rules import Rule
from fretting.criteria.sampling import Site, Stresses, worst_site
from fretting.errors import InputError
from fretting.rig.solved import SolvedRig


@dataclass(frozen=True)
class Findings:
    """What each rule of a choice found."""

    choice: Choice
    points: tuple[Life | Endurance, ...]

    @property
    def lives(self) -> tuple[Life, ...]:
        """In the order asked for."""
        return tuple(point for point in self.points if isinstance(point, Life))

    @property
    def limit(self) -> Endurance | None:
        """If the fatigue limit was among the criteria."""
        return next((point for point in self.points if isinstance(point, Endurance)), None)

    @property
    def leading(self) -> Life | Endurance | None:
        """The first life, or else the verdict."""
        return next(iter(self.lives), self.limit)

    def rule_of(self, point: Life | Endurance) -> Rule:
        """The rule that found one of the points."""
        return next(rule for rule in self.choice.rules if rule.name == point.criterion)


def sites_for(case: Case, rig: SolvedRig, choice: Choice) -> list[list[Site]]:
    """The sites at which each rule is to be tried."""
    if case.fatigue.site == "hot-spot" and choice.rules:
        return hot_spots(case, rig, choice.rules)
    return [edge_sites(rig)] * len(choice.rules)


def apply_rules(
    case: Case,
    block: Block,
    rig: SolvedRig,
    choice: Choice,
    sites: Sequence[Sequence[Site]],
    progress: Callable[[str], None],
) -> Findings:
    """Find each rule's worst site."""
    sampling, sizes, found = case.sampling, case.geometry, []
    deepest = sizes.specimen_thickness / 2
    if sites and sampling.averaging in ("area", "quadrant"):
        nearest_end = min(sizes.pad_position, sizes.specimen_length - sizes.pad_position)
        deepest = min(deepest, nearest_end - max(abs(site.x) for each in sites for site in each))
    for rule, own in zip(choice.rules, sites, strict=True):

        def stress_at(points: FloatArray, name: str = rule.name) -> FloatArray:
            progress(f"Applying {name} under x = {points[0, 0]:.3g} mm")
            return rig.solution.stress(points, "specimen")

        try:
            worst = worst_site(rule, sampling, Stresses(stress_at, block.weights, deepest), own)
        except fatigue.ShortPathError as error:
            raise InputError(
                f"{case.origin}: specimen.thickness is too small for the {sampling.averaging} "
                f"method, which must stay above the mid-plane and within the ends. {error} Use a "
                "thicker specimen, or check the loads and the material's critical_distance."
            ) from None
        found.append(described(rule, worst, case.fatigue, case.specimen.material))
    return Findings(choice, tuple(found))
