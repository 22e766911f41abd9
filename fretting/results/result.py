"""The result of a run."""

from dataclasses import dataclass, field
from typing import Any

from fem.arrays import FloatArray
from fretting.cases.case import Case
from fretting.results.contact import Contact
from fretting.results.endurance import Endurance
from fretting.results.life import Life
from fretting.results.theory import TheoryDistance
from fretting.rig.solved import RigSolution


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


@dataclass(frozen=True, eq=False)
class Result:
    """What `run` found.

    Attributes:
        life: None unless the criterion gives a life and the specimen's material has its data.
        fatigue_limit: Likewise, the verdict of the fatigue-limit criterion.
        theory: The distance from half-plane theory.
        time: Of each step of the reported cycle or block, whose last step repeats its first. In
            cycles, or in the units of a measured history.
        solution: Tractions, and stress and displacement anywhere, at those steps. Its forces are
            per mm of the specimen's width.
    """

    case: Case = field(repr=False)
    contact: Contact
    life: Life | None
    fatigue_limit: Endurance | None
    theory: TheoryDistance = field(repr=False)
    probes: tuple[ProbeHistory, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    time: FloatArray = field(repr=False)
    solution: RigSolution = field(repr=False)

    def summary(self) -> str:
        """The text that `fretting run` prints."""
        from fretting.results.summary import summary

        return summary(self)

    def to_dict(self) -> dict[str, Any]:
        """The document that `fretting run --json` prints."""
        from fretting.results.document import document

        return document(self)
