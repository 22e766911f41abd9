"""Compares programs at equal accuracy, from runs on finer and finer meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fretting.plots.style import COLOURS, MARKERS, legend_below, panel


@dataclass(frozen=True)
class Run:
    """One program on one mesh. `error` is that of the life, as a signed share of the converged."""

    elements: int
    seconds: float
    megabytes: float
    error: float


def credited_errors(runs: Sequence[Run]) -> list[float]:
    """For each run from coarse to fine, the largest error on its mesh or any finer one.

    The error swings as the contact's edge falls differently between the nodes, so a coarse mesh can
    be right by luck.
    """
    return [max(abs(run.error) for run in runs[first:]) for first in range(len(runs))]


def fastest_within(runs: Sequence[Run], tolerance: float) -> Run | None:
    """The fastest run that is credited with this accuracy.

    No finer mesh vouches for the finest, which is given the benefit of the doubt.
    """
    pairs = zip(runs, credited_errors(runs), strict=True)
    enough = [run for run, error in pairs if error <= tolerance]
    return min(enough, key=lambda run: run.seconds, default=None)


def save_plot(series: Mapping[str, Sequence[Run]], path: Path) -> None:
    """Time against error on logarithmic axes."""
    figure, axes = panel("Error of the life, %", "Time, s", width=6.6, height=5.0)
    for (name, runs), colour, marker in zip(series.items(), COLOURS, MARKERS, strict=False):
        seconds = [run.seconds for run in runs]
        credited = [100 * error for error in credited_errors(runs)]
        own = [100 * abs(run.error) for run in runs]
        axes.loglog(own, seconds, marker, color=colour, markerfacecolor="none", alpha=0.5)
        axes.loglog(credited, seconds, color=colour, marker=marker, label=name)
        for end in (0, -1) if runs else ():
            point = (credited[end], seconds[end])
            place = {"xytext": (6, 2), "textcoords": "offset points"}
            axes.annotate(runs[end].elements, point, color=colour, fontsize=7, **place)
    axes.set_xlim(left=max(0.05, axes.get_xlim()[0]))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.set_title(
        "Filled: the worst error on that mesh or a finer one. Open: its own.\n"
        "Numbers are the elements per half-width of the coarsest and the finest mesh.",
        fontsize=9,
    )
    legend_below(figure, columns=3).savefig(path, dpi=130)
