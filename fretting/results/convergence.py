"""What a convergence study found, as data, text and a table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fem.arrays import FloatArray
from fem.richardson import Estimate
from fretting.cases.reading import AnyCase
from fretting.results.format import FORMAT
from fretting.results.quantities import QUANTITIES, Quantity
from fretting.results.text import Code, Notes, Passage, Table, as_text, for_notebook

BY_KEY = {quantity.key: quantity for quantity in QUANTITIES}
# The clause or the sentence in which a run's warning advises a study such as this one.
_ADVICE = re.compile(r"[.,:] [^.,:]*`fretting converge`[^.]*")


@dataclass(frozen=True, eq=False)
class Level:
    """One mesh of a study.

    Attributes:
        refinement: Of a model's mesh. None for a rig.
        element_size: At the edges of the contact, or without one at the site, in mm.
        values: Each quantity by its JSON key.
        pressure: At the nodes `x` and the step of the largest tangential force, as is `shear`.
    """

    elements_per_half_width: int
    refinement: int | None
    order: int
    steps_per_cycle: int
    element_size: float
    seconds: float
    values: Mapping[str, float | None]
    criterion: str = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    x: FloatArray = field(repr=False)
    pressure: FloatArray = field(repr=False)
    shear: FloatArray = field(repr=False)

    @property
    def setting(self) -> tuple[str, int]:
        """The key under `mesh` that gives this level, and its value."""
        if self.refinement:
            return "refinement", self.refinement
        return "elements_per_half_width", self.elements_per_half_width

    @property
    def _label(self) -> str:
        """What tells this level from the others."""
        return str(self.setting[1])

    def to_dict(self) -> dict[str, Any]:
        """The level's settings and values."""
        return {
            "elements_per_half_width": self.elements_per_half_width,
            "refinement": self.refinement,
            "element_order": self.order,
            "steps_per_cycle": self.steps_per_cycle,
            "element_size_mm": self.element_size,
            "seconds": self.seconds,
            **self.values,
        }


@dataclass(frozen=True, eq=False)
class Convergence:
    """What `converge` found.

    Attributes:
        levels: From the coarsest to the finest.
        estimates: For each quantity that the case has, by its JSON key.
        judged_by: The quantities that must meet the tolerance: the life, if there is one.
        recommended: The cheapest level that meets it, if any is known to.
        comparison: The same study with the other element order, if it was asked for.
    """

    case: AnyCase = field(repr=False)
    levels: tuple[Level, ...]
    estimates: Mapping[str, Estimate]
    tolerance: float
    judged_by: tuple[str, ...]
    recommended: Level | None
    comparison: "Convergence | None" = None
    # Why the stress behind a quantity has no bound on its error, by the quantity's key.
    _reasons: Mapping[str, str] = field(default_factory=dict, repr=False, kw_only=True)

    @property
    def elements(self) -> str:
        """The kind of element, "linear" or "quadratic"."""
        return "linear" if self.levels[0].order == 1 else "quadratic"

    @property
    def mesh_measure(self) -> str:
        """What tells the levels apart, in words."""
        return "refinement" if self.levels[0].refinement else "elements per half-width"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the finest run, and the study's own."""
        warnings = [_ADVICE.sub("", warning) for warning in self.levels[-1].warnings]
        warnings += [
            f"The {BY_KEY[key].label} is not converging. It may be singular, and has no bound."
            for key, found in self.estimates.items()
            if found.behaviour == "not converging" and key not in self._reasons
        ]
        for reason in dict.fromkeys(self._reasons.values()):
            labels = [BY_KEY[key].label for key, own in self._reasons.items() if own == reason]
            warnings.append(f"No bound on the error of the {' or the '.join(labels)}. {reason}")
        if self.recommended is None:
            warnings.append(self._shortfall())
        if self.case.uncertainty is not None:
            warnings.append("The uncertainty table is not used: this is the mesh's error alone.")
        return tuple(warnings)

    def _shortfall(self) -> str:
        has_own_mend = self._reasons.keys() & self.judged_by
        mend = "" if has_own_mend else " Try a higher --finest."
        return f"No mesh is known to be within {100 * self.tolerance:g} %.{mend}"

    def to_dict(self) -> dict[str, Any]:
        """The document that `fretting converge --json` prints."""
        document: dict[str, Any] = {
            "format": FORMAT,
            "title": self.case.title,
            "warnings": list(self.warnings),
            "levels": [level.to_dict() for level in self.levels],
        }
        for name, attribute in (
            ("behaviour", "behaviour"),
            ("observed_order", "order"),
            ("extrapolated", "extrapolated"),
            ("relative_error", "relative_error"),
        ):
            document[name] = {
                key: getattr(self.estimates.get(key), attribute, None) for key in BY_KEY
            }
        return document | {
            "notes": list(self._notes()),
            "tolerance": self.tolerance,
            "judged_by": list(self.judged_by),
            "recommended": self.recommended and self.recommended.to_dict(),
            "comparison": self.comparison and self.comparison.to_dict(),
        }

    def table(self) -> list[dict[str, Any]]:
        """A record for each level, then one for each kind of estimate."""
        document = self.to_dict()
        rows = [{"row": "level", **level} for level in document["levels"]]
        for name in ("extrapolated", "relative_error", "observed_order", "behaviour"):
            rows.append({"row": name, "element_order": self.levels[0].order, **document[name]})
        return rows + (self.comparison.table() if self.comparison else [])

    def summary(self) -> str:
        """The text that `fretting converge` prints."""
        return as_text([self.case.title or self.case.origin, *self._passages()])

    def _repr_html_(self) -> str:
        return for_notebook(self.case.title or self.case.origin, self._passages(), self.warnings)

    def _passages(self) -> list[Passage]:
        meshes = [level.setting[1] for level in self.levels]
        name = self.mesh_measure
        rows: list[list[object]] = [
            [name, *meshes, "order", "extrapolated", f"error at {meshes[-1]}"],
            ["steps per cycle", *(level.steps_per_cycle for level in self.levels), "", "", ""],
            ["seconds", *(f"{level.seconds:.1f}" for level in self.levels), "", "", ""],
        ]
        rows += [_row(BY_KEY[key], found) for key, found in self.estimates.items()]
        passages: list[Passage] = [
            Table(f"With {self.elements} elements", rows),
            Notes("", list(self._notes())),
            self._advice(),
        ]
        return passages + (self.comparison._passages() if self.comparison else [])

    def _notes(self) -> Iterator[str]:
        if "cycles" in self.estimates and self.levels[-1].criterion != "mwcm":
            yield f"The life is that by {self.levels[-1].criterion}, the first criterion."
        scattered = [k for k, found in self.estimates.items() if found.behaviour == "not monotonic"]
        if scattered:
            yield (
                f"Not converging monotonically: {', '.join(BY_KEY[k].label for k in scattered)}. "
                "These are not extrapolated, and any error given is a cautious bound from the "
                "scatter between meshes."
            )
        for key in self.estimates:
            if BY_KEY[key].caution:
                yield f"{BY_KEY[key].label.capitalize()}: {BY_KEY[key].caution}"

    @property
    def _goal(self) -> str:
        judged = " and ".join(BY_KEY[key].label for key in self.judged_by)
        return f"within {100 * self.tolerance:g} % in {judged}"

    def _advice(self) -> Passage:
        goal = self._goal
        level = self.recommended
        if level is None:
            return f"No mesh of this study is known to be {goal}."
        mesh = "{} = {}, order = {}".format(*level.setting, level.order)
        solver = f"steps_per_cycle = {level.steps_per_cycle}"
        return Code(
            f"The cheapest mesh {goal}", [f"mesh = {{ {mesh} }}", f"solver = {{ {solver} }}"]
        )


def heading_of(quantity: Quantity) -> str:
    """Name a quantity with its unit."""
    return f"{quantity.label}, {quantity.unit}".rstrip(", ")


def figure_text(value: float) -> str:
    """Write a value with enough digits to tell meshes apart."""
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:#.5g}"


def share_text(share: float) -> str:
    """Write a relative error."""
    return f"{100 * share:.2g} %" if share < 0.995 else "over 100 %"


def error_text(quantity: Quantity, found: Estimate) -> str:
    """Write the error of an estimate, as a share if it has one."""
    if found.relative_error is not None:
        return share_text(found.relative_error)
    return "no bound" if found.error is None else f"{found.error:.2g} {quantity.unit}"


def _row(quantity: Quantity, found: Estimate) -> list[object]:
    extrapolated = found.extrapolated if found.behaviour == "monotonic" else None
    return [
        heading_of(quantity),
        *map(figure_text, found.values),
        "-" if found.order is None else f"{found.order:.1f}",
        "-" if extrapolated is None else figure_text(extrapolated),
        error_text(quantity, found),
    ]
