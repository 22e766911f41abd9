"""What `assess` found, as data and text."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fretting.results.blocks import Block, Notes, as_text, facts, for_notebook
from fretting.results.document import FORMAT
from fretting.results.life import plane_angles
from fretting.results.summary import rounded


@dataclass(frozen=True)
class AssessedPoint:
    """The point that governs. A life has `cycles` and `blocks`, and a verdict has `su_index`.

    Attributes:
        depth: None if one point was assessed as it is.
        normal: Of the critical plane, in the file's axes.
    """

    depth: float | None
    shear_amplitude: float
    rho: float
    rho_used: float
    normal: tuple[float, ...]
    cycles: float = math.inf
    blocks: float = math.inf
    cycles_per_block: int = 1
    cycles_at_survival: float | None = None
    su_index: float | None = None


@dataclass(frozen=True, eq=False)
class Assessed:
    """What `assess` found: a `life`, or under the fatigue-limit criterion a `fatigue_limit`."""

    title: str
    life: AssessedPoint | None
    fatigue_limit: AssessedPoint | None
    loading: str
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The document that `fretting assess --json` prints."""
        life, limit = self.life, self.fatigue_limit
        document: dict[str, Any] = {
            "format": FORMAT,
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "loading": self.loading,
            "life": None,
            "fatigue_limit": None,
        }
        if life:
            bounded = math.isfinite(life.cycles)
            document["life"] = {
                "cycles": life.cycles if bounded else None,
                "blocks": life.blocks if bounded else None,
                "cycles_at_survival": life.cycles_at_survival,
                "cycles_per_block": life.cycles_per_block,
                **_point(life),
            }
        if limit and limit.su_index is not None:
            verdict = {"su_index": limit.su_index, "endures": limit.su_index <= 0}
            document["fatigue_limit"] = verdict | _point(limit)
        return document

    def summary(self) -> str:
        """The text that `fretting assess` prints."""
        return as_text([self.title, *self._blocks()])

    def _repr_html_(self) -> str:
        return for_notebook(self.title, self._blocks(), self.warnings)

    def _blocks(self) -> list[Block]:
        point = self.life or self.fatigue_limit
        assert point is not None  # one criterion was applied
        if point.su_index is not None:
            rows = [("verdict", "fails" if point.su_index > 0 else "endures")]
            rows.append(("SU index", f"{point.su_index:+.3f}"))
        elif math.isinf(point.cycles):
            rows = [("unbounded", "the shear stress varies too little to do damage")]
        else:
            rows = [("estimate", f"{rounded(point.cycles, 3)} cycles")]
            if point.cycles_per_block > 1:
                rows.append(("blocks", f"{rounded(point.blocks, 3)} of {point.cycles_per_block:,}"))
            if point.cycles_at_survival is not None:
                rows.append(("at that survival", f"{rounded(point.cycles_at_survival, 3)} cycles"))
        if point.depth is not None:
            rows.append(("critical depth", f"{point.depth:.3g} mm"))
        held = f", held at {point.rho_used:.2f}" if point.rho != point.rho_used else ""
        rows += [
            ("plane's normal", ", ".join(f"{part:z.3f}" for part in point.normal)),
            ("shear amplitude", f"{point.shear_amplitude:.1f} MPa"),
            ("rho", f"{point.rho:z.2f}{held}"),
        ]
        return [
            facts("Life" if self.life else "Fatigue limit", rows),
            Notes("Assumptions", self.assumptions),
        ]


def _point(point: AssessedPoint) -> dict[str, Any]:
    angle, tilt = plane_angles(np.array(point.normal), outward=1)
    return {
        "site_x_mm": None,
        "depth_mm": point.depth,
        "shear_amplitude_MPa": point.shear_amplitude,
        "rho": point.rho,
        "rho_used": point.rho_used,
        "plane_angle_deg": angle,
        "plane_tilt_deg": tilt,
        "plane_normal": list(point.normal),
    }
