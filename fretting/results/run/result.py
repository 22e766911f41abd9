"""The figures of a run, as plain data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import fatigue
from fatigue.cracks.total_life import Stages
from fatigue.fields.indicators import Indicators
from fatigue.fields.view import SurfaceView
from fem.arrays import FloatArray
from fem.zones.zone import Zone
from fretting.cases.reading import AnyCase
from fretting.errors import InputError
from fretting.results.findings import Endurance, Life, headline
from fretting.results.run.contact import Contact
from fretting.results.run.later_life import Crack, Wear
from fretting.setups.solved import AnySolution, Solved, TheoryDistance

if TYPE_CHECKING:
    from fretting.results.run.details import Details


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The loads at each step of the reported cycle or block, whose last step repeats its first.

    Attributes:
        time: In cycles, or in the units of a measured history.
        normal_force: On the result's `contact`, in N, as is the tangential force.
        bulk_stress: Of a rig, in MPa. A model has None, and its `loads` by key instead.
        settled: Whether the tractions had stopped changing from one pass to the next.
    """

    time: FloatArray
    normal_force: FloatArray
    tangential_force: FloatArray
    bulk_stress: FloatArray | None
    loads: Mapping[str, FloatArray]
    settled: bool


@dataclass(frozen=True, eq=False)
class ProbeHistory:
    """One point over the reported cycle.

    Attributes:
        stress: In MPa, shape (steps, 4): xx, yy, zz, xy.
        displacement: In mm, shape (steps, 2). None for half-planes.
    """

    x: float
    y: float
    region: str
    stress: FloatArray = field(repr=False)
    displacement: FloatArray | None = field(repr=False)


@dataclass(frozen=True)
class Uncertainty:
    """How the uncertain inputs and the material's scatter spread a life.

    Attributes:
        cycles_5: With `cycles_50` and `cycles_95`, the percentiles among the samples that are not
            refused. One that falls among the unbounded lives is infinite.
        shares: Of the variance of log life among the finite lives, by key.
        distributions: Of the same keys, in words.
        figure: The JSON key of the life that is meant.
        unbounded_share: Of all the samples, as is `refused_share`.
        runs: How many samples were solved. A surrogate gave the rest.
        check_error: Its relative error in life on runs that it was not built on (rms).
    """

    cycles_5: float
    cycles_50: float
    cycles_95: float
    shares: dict[str, float]
    distributions: dict[str, str]
    figure: str
    unbounded_share: float
    refused_share: float
    runs: int
    check_error: float
    check_passed: bool


@dataclass(frozen=True)
class YieldedBody:
    """The plastic zone of one body. Its strains are von Mises' equivalent plastic strains.

    Attributes:
        area: Of the elements that have ever yielded, in mm^2.
        largest_strain: In the reported cycle. It lies at `x` and `y`, in mm.
        strain_range: The largest range in that cycle, or block.
        ratchet_per_cycle: The largest change from its first step to its last.
    """

    region: str
    area: float
    largest_strain: float
    x: float
    y: float
    strain_range: float
    ratchet_per_cycle: float


@dataclass(frozen=True)
class PlasticState:
    """What the bodies with a `plasticity` table did.

    Attributes:
        state: "elastic" if none has yielded, and "yielded" under static loads. Under cyclic ones it
            is "shakedown", "cyclic plasticity" or "ratcheting".
        settled: Whether the last of the `cycles_followed` repeated the one before it.
        cycles_followed: Passes of the loads, which are blocks under variable amplitude.
        has_elastic_lives: False if the same case could not be run without plasticity.
        bodies: Those that have yielded.
    """

    state: str
    settled: bool
    cycles_followed: int
    has_elastic_lives: bool
    bodies: tuple[YieldedBody, ...]


@dataclass(frozen=True, eq=False)
class Workings:
    """What a result has until it is saved, for the files that need more than its figures.

    Attributes:
        zone: That of the result's `contact`.
        criteria: Those of each assessed body, by their names.
        focus: The surface above the site that the result leads with, and the site's x along it.
        stages: Those of that site, if its life is a total life.
    """

    solved: Solved
    zone: Zone | None
    criteria: Mapping[str, Mapping[str, fatigue.Criterion]]
    focus: tuple[SurfaceView, float] | None
    stages: Stages | None


class LazyDetails:
    """Details that are worked out, or read from a file, when a figure first needs them."""

    def __init__(self, make: Callable[[], "Details"]) -> None:
        self._make = make

    @cached_property
    def arrays(self) -> "Details":
        """The details themselves."""
        return self._make()


@dataclass(frozen=True, eq=False)
class RunData:
    """What a run found. `fretting.Result` describes the attributes, and adds ways to show them."""

    case: AnyCase = field(repr=False)
    contact: Contact
    contacts: tuple[Contact, ...] = field(repr=False)
    lives: tuple[Life, ...]
    fatigue_limit: Endurance | None
    worst_site: Life | Endurance | None = field(default=None, kw_only=True, repr=False)
    wear: Wear | None = field(default=None, kw_only=True)
    crack: Crack | None = field(default=None, kw_only=True)
    uncertainty: Uncertainty | None = field(default=None, kw_only=True, repr=False)
    plasticity: PlasticState | None = field(default=None, kw_only=True, repr=False)
    sites: tuple[Life | Endurance, ...] = field(repr=False)
    skipped: Mapping[str, str] = field(repr=False)
    indicators: Indicators = field(repr=False)
    theory: TheoryDistance = field(repr=False)
    probes: tuple[ProbeHistory, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    history: History = field(repr=False)
    version: str = field(repr=False)
    _workings: Workings | None = field(repr=False)
    _details: LazyDetails = field(repr=False)

    @property
    def life(self) -> Life | None:
        """Give the first of the lives. It is None if no material has data for one."""
        return next(iter(self.lives), None)

    @property
    def solution(self) -> AnySolution:
        """Give the tractions, and the stress and displacement anywhere. Forces are per mm."""
        return workings_of(self).solved.solution


def headline_of(result: RunData) -> Life | Endurance | None:
    """Give the life or the verdict that a result leads with: that of the body that fails first."""
    return headline(result.lives, result.fatigue_limit, result.worst_site)


def details_of(result: RunData) -> "Details":
    """Give the arrays that a result's figures are drawn from."""
    return result._details.arrays


def workings_of(result: RunData) -> Workings:
    """Give the solved case behind a result, unless that was read from files."""
    if result._workings is None:
        raise InputError(
            f"{result.case.origin}: a saved result does not hold the whole solution. Solve it "
            "again with fretting.run(result.case)."
        )
    return result._workings
