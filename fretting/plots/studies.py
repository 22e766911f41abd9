"""Figures of a convergence study."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fretting.plots.adaptive import against_unknowns
from fretting.plots.style import COLOURS, MARKERS, panels
from fretting.results.adaptive import AdaptiveConvergence
from fretting.results.convergence import Convergence
from fretting.results.quantities import QUANTITIES

_DARK_FIRST = COLOURS[::-1]  # so that these curves are not taken for those of the errors
_MOST_CURVES = 6  # an adaptive study can have many more meshes


def convergence(study: Convergence) -> Figure:
    """The error of each quantity against the element size, and then the life itself.

    Each kind of element that was studied has its own panel of errors. Without a life, the last
    panel shows what the meshes were judged by. An adaptive study is shown against its unknowns.
    """
    if isinstance(study, AdaptiveConvergence):
        return against_unknowns(study)
    studies = [study, study.comparison] if study.comparison else [study]
    figure, (*row, last) = panels(len(studies) + 1, width=5.0, height=5.0)
    for axes, each in zip(row, studies, strict=True):
        _errors(axes, each)
    for axes in row[1:]:
        limits = (*row[0].get_ylim(), *axes.get_ylim())
        axes.sharey(row[0])
        axes.set_ylim(min(limits), max(limits))
    _results(last, studies)
    figure.legend(
        *row[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    figure.set_label("convergence")  # names its file
    return figure


def _results(axes: Axes, studies: Sequence[Convergence]) -> None:
    """Plot the first judged quantity, and any in the same unit, with the finest's stated error."""
    first, *others = (each for each in QUANTITIES if each.key in studies[0].judged_by)
    shown = [first, *(each for each in others if each.unit == first.unit)]
    curves = [(study, each) for study in studies for each in shown if each.key in study.estimates]
    for (study, quantity), colour, marker in zip(curves, cycle(_DARK_FIRST), cycle(MARKERS)):
        found = study.estimates[quantity.key]
        sizes = [level.element_size for level in study.levels]
        label = f"{quantity.label}, {study.elements}" if len(studies) > 1 else quantity.label
        label += ": no bound" if found.error is None else ""
        axes.plot(sizes, found.values, marker=marker, color=colour, label=label)
        if found.error is not None:
            axes.errorbar(sizes[-1], found.values[-1], found.error, color=colour, capsize=4)
    axes.set_xscale("log")
    _name_sizes(axes, studies[0])
    axes.set_ylabel(f"{first.label[0].upper()}{first.label[1:]}, {first.unit}".rstrip(", "))
    axes.set_title(f"The {first.label} on each mesh")
    if len(shown) > 1:
        axes.set_yscale("log")
    else:
        axes.yaxis.set_major_formatter("{x:,.8g}")
    axes.legend(edgecolor="0.8")


def _name_sizes(axes: Axes, study: Convergence) -> None:
    """Mark each mesh of a study along x, by its element size and its setting."""
    axes.set_xlabel(f"Element size, mm ({study.mesh_measure})")
    labels = [f"{level.element_size:.2g}\n({level.setting[1]})" for level in study.levels]
    axes.set_xticks([level.element_size for level in study.levels], labels)
    axes.set_xticks([], minor=True)


def _errors(axes: Axes, study: Convergence) -> None:
    sizes = np.array([level.element_size for level in study.levels])
    present = [quantity for quantity in QUANTITIES if quantity.key in study.estimates]
    for quantity, colour, marker in zip(present, cycle(COLOURS), cycle((*MARKERS, "*"))):
        found = study.estimates[quantity.key]
        if not found.extrapolated or not found.relative_error:
            continue
        errors = 100 * np.abs(np.divide(found.values[:-1], found.extrapolated) - 1)
        shown = errors > 1e-7
        axes.plot(
            sizes[:-1][shown], errors[shown], marker=marker, color=colour, label=quantity.label
        )
        axes.plot(
            sizes[-1],
            100 * found.relative_error,
            marker=marker,
            color=colour,
            markerfacecolor="white",
        )
    axes.plot([], [], "o", color="0.4", markerfacecolor="white", label="stated error, finest")
    axes.axhline(100 * study.tolerance, color="0.4", linestyle="--", linewidth=1, label="tolerance")
    axes.set(xscale="log", yscale="log", title=f"{study.elements.capitalize()} elements")
    axes.set_ylabel("Distance from the best estimate, %")
    _name_sizes(axes, study)
    axes.yaxis.set_major_formatter("{x:g}")


def mesh_tractions(study: Convergence) -> Figure:
    """The pressure and shear on every mesh, at the step of the largest tangential force."""
    figure, (pressure, shear) = panels(2)
    levels = study.levels[-_MOST_CURVES:]
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(levels)))
    for level, colour in zip(levels, colours, strict=True):
        for axes, traction in ((pressure, level.pressure), (shear, level.shear)):
            axes.plot(level.x, traction, color=colour, linewidth=1.1, label=level._label)
    pressure.set(xlabel="x, mm", ylabel="Pressure, MPa")
    shear.set(xlabel="x, mm", ylabel="Shear toward -x, MPa")
    pressure.legend(
        title=study.mesh_measure.capitalize().replace("per ", "per\n"),
        frameon=False,
        loc="best",
    )
    figure.suptitle("Tractions at the largest tangential force")
    return figure
