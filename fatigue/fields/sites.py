"""Applies a criterion to the stress averaged round each of some sites, and finds the worst."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fatigue.assessment import Assessment
from fatigue.cracks.total_life import Stages, TotalLife
from fatigue.criteria.base import Criterion
from fatigue.criteria.on_planes import PlaneCriterion, survey
from fatigue.critical_distance import CriticalDistance, CriticalPoint, ShortPathError, point_method
from fatigue.fields.averaging import Samples, Sampling, samples_of
from fatigue.fields.crack_lines import total_life_at
from fatigue.fields.field import Surface
from fatigue.fields.maps import MOST_DAMAGE
from fatigue.fields.view import StressAndStrain, SurfaceView
from fatigue.history import FloatArray

_STATES_AT_ONCE = 500_000  # points times steps, which bounds the memory of a long history
_TIE = 1e-6  # sites whose severities are this close, relatively, are equally bad
LONGEST_LIFE = 1e30  # a longer one is unbounded

# A site gets a full search of its planes if a survey puts its life within this factor of the worst.
_CLOSE = 2
_CLOSE_IN_A_BLOCK = 30  # since a survey sees only the largest cycle

_Assess = Callable[[StressAndStrain, int], Assessment]  # from histories and a side


@dataclass(frozen=True)
class Site:
    """A place where a crack may start, in the axes of a surface.

    Attributes:
        outward: The way along x, +1 or -1, that leads out of the contact.
    """

    x: float
    depth: float = 0.0
    outward: int = 1


@dataclass(frozen=True, eq=False)
class Finding:
    """What a criterion found at a site.

    Attributes:
        samples: Those that the stress was averaged over.
        point: The life, with the reach as its `depth`.
        severity: How bad the site is, by `Criterion._severity_of`.
        stages: Those of a total life. They were joined at the `depth` of the point.
    """

    site: Site
    samples: Samples
    point: CriticalPoint
    severity: float
    stages: Stages | None = None

    @property
    def blocks(self) -> float:
        """Give the life in repeats of the loads, which does not depend on how cycles count."""
        return self.point.cycles / float(self.point.assessment.cycles_per_block)

    @property
    def stress_depth(self) -> float:
        """Give the mean depth of the stress that the criterion saw."""
        return max(self.site.depth, self.point.depth * self.samples.centre_depth)


def edge_sites(surface: Surface) -> list[Site]:
    """Give the edges of the contact as sites. Each patch has a left edge, then a right one."""
    return [Site(x, outward=1 if number % 2 else -1) for number, x in enumerate(surface.edges)]


def room_at(view: SurfaceView, sampling: Sampling, site: Site) -> float:
    """Find how far the averaging can reach from the surface above a site."""
    depth = view.depth_under(site.x)
    if sampling.averaging in ("area", "quadrant"):
        left, right = view.surface.extent
        return min(depth, site.x - left, right - site.x)
    return depth


def is_cramped(view: SurfaceView, sampling: Sampling, site: Site, room: float) -> bool:
    """Say whether a site is at a body's own corner, where the normal leaves the body at once."""
    if view.surface.placing is None:  # a surface on y = 0 has its whole depth under every site
        return False
    needed = sampling.reach_at()
    near_an_end = any(abs(site.x - end) < needed for end in view.surface.extent)
    return near_an_end and room < needed


def worst_of(
    criterion: Criterion,
    view: SurfaceView,
    sampling: Sampling,
    sites: Sequence[Site],
    room: float,
    progress: Callable[[Site], None] = lambda _: None,
) -> Finding:
    """Find the life at each of some sites, and give the worst. Of sites that tie, it is the last.

    The reach depends on the life, so at each site the life N is the root of

        life(stress averaged over reach(N)) = N

    Args:
        room: How far the averaging can reach from the surface, in mm.
        progress: Called often with the site that is being assessed.

    Raises:
        ShortPathError: The reach that would govern is more than the room.
    """
    if isinstance(criterion, TotalLife):  # it has its own averaging
        return _worst([_with_growth(criterion, view, site, progress) for site in sites])
    if not criterion.gives_life:  # a verdict stands for one life, and so has one reach
        sampling = sampling.fixed_at(criterion.material.limit_cycles)
    search = _Search(view, sampling.reach, room, progress)
    places = [(site, samples) for site in sites for samples in sampling.samples]

    found = []
    for site, samples, guess in _worth_assessing(criterion, search, places):
        point = search.critical_point(partial(view.assess, criterion), site, samples, guess)
        severity = criterion._severity_of(replace(point.assessment, cycles=np.array(point.cycles)))
        found.append(Finding(site, samples, point, float(severity)))
    return _worst(found)


def _worst(findings: Sequence[Finding]) -> Finding:
    worst = findings[0]
    for each in findings[1:]:
        if each.severity >= (1 - _TIE) * worst.severity:
            worst = each
    return worst


def _with_growth(
    criterion: TotalLife, view: SurfaceView, site: Site, progress: Callable[[Site], None]
) -> Finding:
    """Find the total life of a crack from a site."""
    progress(site)
    stages, best, assessment = total_life_at(criterion, view, site.x)
    blocks = max(float(stages.total[0, best]), 1 / MOST_DAMAGE)
    cycles = blocks * float(assessment.cycles_per_block) if blocks < LONGEST_LIFE else math.inf
    point = CriticalPoint(cycles, float(stages.starts[best]), assessment)
    severity = 1 / blocks if cycles < math.inf else 0.0
    return Finding(site, samples_of("line")[0], point, severity, stages)


@dataclass(frozen=True, eq=False)
class _Search:
    """The search for the reach that governs, which is the same at every site of a surface."""

    view: SurfaceView
    reach_law: CriticalDistance | None
    room: float
    progress: Callable[[Site], None]

    def critical_point(
        self, assess: _Assess, site: Site, samples: Samples, guess: float | None = None
    ) -> CriticalPoint:
        """Find the life at a site. A `guess` at it saves most of the assessments."""
        over_reaches = partial(self._over_reaches, assess, site, samples)
        shallowest = self.view.surface.shallowest
        deepest = self.room
        if site.depth and samples.centre_depth < 1:  # the samples reach on past a buried site
            deepest = min(deepest, (self.room - site.depth) / (1 - samples.centre_depth))
        law = self.reach_law
        if law and law.exponent:
            return point_method(
                over_reaches,
                law,
                deepest=deepest,
                shallowest=shallowest,
                near=guess,
                variable=self.view.variable,
            )

        reach = float(law.depth(1)) if law else 0.0  # the same at every life
        if not shallowest - 1e-9 <= reach <= deepest + 1e-9:
            raise ShortPathError(
                f"The critical depth of {reach:.4g} mm is off the focus path, which runs from "
                f"{shallowest:.4g} to {deepest:.4g} mm."
            )
        found = over_reaches(np.array([reach]))[0]
        cycles = float(found.cycles) if found.cycles < LONGEST_LIFE else math.inf
        return CriticalPoint(cycles, reach, found)

    def _over_reaches(
        self, assess: _Assess, site: Site, samples: Samples, reaches: FloatArray
    ) -> Assessment:
        """Assess the stress averaged over each of some reaches."""
        batch = max(1, _STATES_AT_ONCE // (len(self.view.weights) * len(samples.weights)))
        parts = []
        for start in range(0, len(reaches), batch):
            self.progress(site)
            some = reaches[start : start + batch]
            # The samples are moved down until they centre on a buried site.
            sunk = np.maximum(site.depth - some * samples.centre_depth, 0)
            origins = np.column_stack([np.full(len(some), site.x), -sunk])
            parts.append(assess(self.view.averaged(samples, origins, some), samples.side))
        return Assessment.joined(parts)


def _worth_assessing(
    criterion: Criterion, search: _Search, places: list[tuple[Site, Samples]]
) -> list[tuple[Site, Samples, float | None]]:
    """Keep the places that could be the worst, each with a guess at its life if there is one.

    A search over all planes is costly. So a survey of a few fixed planes goes before it.
    """
    is_one_assessment = len(places) == 1 and not search.reach_law
    is_quick = criterion.suits_long_histories
    if is_one_assessment or is_quick or not isinstance(criterion, PlaneCriterion):
        return [(site, samples, None) for site, samples in places]

    def roughly(histories: StressAndStrain, side: int) -> Assessment:
        return survey([criterion], histories.stress, side, histories.strain)[0]

    lives = [search.critical_point(roughly, site, samples).cycles for site, samples in places]
    longest = min(lives) * (_CLOSE_IN_A_BLOCK if search.view.variable else _CLOSE)
    return [(*place, life) for place, life in zip(places, lives, strict=True) if life <= longest]
