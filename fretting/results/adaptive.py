"""What an adaptive convergence study found, as data, text and a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fretting.cases.reading import AnyCase
from fretting.results.convergence import (
    BY_KEY,
    Convergence,
    Level,
    error_text,
    figure_text,
    heading_of,
    share_text,
)
from fretting.results.text import Code, Notes, Passage, Table
from meshes import Mesh
from meshes.cells import order_of


class Stop(NamedTuple):
    """Why a study ended: a name for programs, and a clause for people."""

    name: str
    clause: str


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptiveLevel(Level):
    """One mesh of an adaptive study, or of the uniform series beside it.

    Attributes:
        site: The x and y at which its life or its verdict was found.
        is_fit: Whether it was fine where its own result needs. Only such meshes judge the error.
        stated_error: The largest relative error that the study would have given, had it ended here.
    """

    unknowns: int
    contact_pairs: int
    mesh: Mesh | None = field(repr=False)
    site: tuple[float, float] | None
    is_fit: bool = False
    stated_error: float | None = None

    @property
    def _label(self) -> str:
        """What tells this level from the others."""
        return f"{self.unknowns:,}"

    def to_dict(self) -> dict[str, Any]:
        """The level's settings and values."""
        return super().to_dict() | {
            "unknowns": self.unknowns,
            "contact_pairs": self.contact_pairs,
            "fitted": self.is_fit,
            "stated_error": self.stated_error,
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptiveConvergence(Convergence):
    """What `converge` found with `adaptive`. The `estimates` come from the last few fitted levels.

    Attributes:
        uniform: A model's own mesh, and a few uniform refinements of it.
    """

    levels: tuple[AdaptiveLevel, ...] = field(kw_only=False)
    stop: Stop
    uniform: tuple[AdaptiveLevel, ...] = ()
    _last_case: AnyCase = field(repr=False)  # as it was solved, so a model's file is gone
    _source: Mesh | None = field(default=None, repr=False)  # that a model's outline was taken from
    _of_file: tuple[str, ...] = field(default=(), repr=False)  # the warnings about that file

    @property
    def mesh_measure(self) -> str:
        """What tells the levels apart, in words."""
        return "unknowns"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the last run and of the study, and what reading the model's own file gave."""
        return (*self._of_file, *super().warnings)

    def to_dict(self) -> dict[str, Any]:
        """The document that `fretting converge --adaptive --json` prints."""
        uniform = [level.to_dict() for level in self.uniform]
        return super().to_dict() | {"stopped_by": self.stop.name, "uniform": uniform}

    def table(self) -> list[dict[str, Any]]:
        """The records of a plain study, and then one for each uniform level."""
        return super().table() + [{"row": "uniform", **level.to_dict()} for level in self.uniform]

    def _shortfall(self) -> str:
        return f"No mesh is known to be within {100 * self.tolerance:g} %: {self.stop.clause}."

    def _passages(self) -> list[Passage]:
        rows = self._rows(self.levels, "mesh", range(1, len(self.levels) + 1))
        for row, cell in zip(rows, ["stated error", *map(_stated, self.levels)], strict=True):
            row.append(cell)
        passages: list[Passage] = [Table("Adaptive meshes", rows)]
        if self.uniform:
            parts = [level.refinement for level in self.uniform]
            heading = "The model's own mesh, refined uniformly"
            passages.append(Table(heading, self._rows(self.uniform, "refinement", parts)))
        if self.estimates:
            results: list[list[object]] = [["", "value", "error"]]
            for key, found in self.estimates.items():
                quantity = BY_KEY[key]
                value = figure_text(found.values[-1])
                results.append([heading_of(quantity), value, error_text(quantity, found)])
            passages.append(Table("On the last mesh", results))
        return [*passages, Notes("", list(self._notes())), self._advice()]

    def _rows(
        self, levels: Sequence[AdaptiveLevel], heading: str, names: Sequence[object]
    ) -> list[list[object]]:
        judged = [heading_of(BY_KEY[key]) for key in self.judged_by]
        rows: list[list[object]] = [
            [heading, "unknowns", "contact pairs", "steps per cycle", "seconds", *judged]
        ]
        for name, level in zip(names, levels, strict=True):
            values = [level.values[key] for key in self.judged_by]
            costs = [
                level._label,
                level.contact_pairs,
                level.steps_per_cycle,
                f"{level.seconds:.1f}",
            ]
            figures = ["-" if value is None else figure_text(value) for value in values]
            rows.append([name, *costs, *figures])
        return rows

    def _notes(self) -> Iterator[str]:
        if self._source is None:
            yield "A rig fits its own mesh to the contact, so that mesh was refined throughout."
        elif any(order_of(cells) == 1 for cells in self._source.regions.values()):
            yield (
                "The file's elements are linear, so curves were drawn through its nodes, and the "
                "error does not cover that guess. A turn of 25 degrees or more was kept as a "
                "corner, so check the pictures of the mesh. The new elements are quadratic."
            )
        else:
            yield (
                "Lines, circles and the curves of a .geo script are followed exactly. The error "
                "does not cover any other curve that the file's elements describe coarsely."
            )
        if not all(level.is_fit for level in self.levels):
            yield "A trial only finds where to refine, and has no part in the error."
        yield from super()._notes()

    def _advice(self) -> Passage:
        settings = super()._advice()
        if isinstance(settings, Code) and self._source is None:
            return Code(f"The last mesh is {self._goal}", settings.lines)
        if self.recommended is None:
            return f"No mesh is known to be {self._goal}. The study ended as {self.stop.clause}."
        return (
            f"The last mesh is {self._goal}, with {self.levels[-1]._label} unknowns. With --out, "
            "adapted.toml is the case on that mesh."
        )


def _stated(level: AdaptiveLevel) -> str:
    if not level.is_fit:
        return "trial"
    return "-" if level.stated_error is None else share_text(level.stated_error)
