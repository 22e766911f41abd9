"""Figures of an adaptive convergence study."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from fretting.plots.style import BLUE, COLOURS, LIMIT_LINE, ORANGE, legend_below, panels
from fretting.results.adaptive import AdaptiveConvergence, AdaptiveLevel
from fretting.results.convergence import BY_KEY, heading_of
from meshes import Mesh
from meshes.cells import sides_of

_ELEMENTS_IN_A_CLOSE_UP = 40  # from its middle to its side, if all were as small as at the site


def against_unknowns(study: AdaptiveConvergence) -> Figure:
    """The judged result of each mesh, and its distance from the last, beside uniform refinement."""
    quantity = BY_KEY[study.judged_by[0]]
    last = study.levels[-1].values[quantity.key]
    figure, (results, errors) = panels(2, height=4.4)
    fitted = [level for level in study.levels if level.is_fit]
    trials = [level for level in study.levels if not level.is_fit]
    for label, levels, style in (
        ("adaptive", fitted, {"marker": "o", "color": BLUE}),
        ("trial", trials, {"marker": "o", "color": BLUE, "linestyle": "", "fillstyle": "none"}),
        ("uniform", study.uniform, {"marker": "s", "color": ORANGE}),
    ):
        if not levels:
            continue
        unknowns = [level.unknowns for level in levels]
        values = np.array([level.values[quantity.key] for level in levels], dtype=float)
        results.plot(unknowns, values, label=label, **style)  # type: ignore[arg-type]
        if last:
            distances = 100 * np.abs(values / last - 1)
            distances[distances < 1e-7] = np.nan
            errors.plot(unknowns, distances, **style)  # type: ignore[arg-type]

    if stated := [(each.unknowns, 100 * each.stated_error) for each in fitted if each.stated_error]:
        errors.plot(*zip(*stated, strict=True), "k^:", label="stated error")
    errors.axhline(100 * study.tolerance, label="tolerance", **LIMIT_LINE)
    heading = heading_of(quantity)
    results.set(xscale="log", xlabel="Unknowns", ylabel=heading[0].upper() + heading[1:])
    results.set_title(f"The {quantity.label} on each mesh")
    low, high = results.dataLim.intervaly
    if 0 < 10 * low < high:
        results.set_yscale("log")
    else:
        results.yaxis.set_major_formatter("{x:,.8g}")
    errors.sharex(results)
    results.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    results.xaxis.set_major_formatter("{x:,.0f}")
    results.xaxis.set_minor_formatter(NullFormatter())
    errors.set(yscale="log", xlabel="Unknowns", ylabel="Distance from the last mesh, %")
    errors.set_title("The error")
    errors.yaxis.set_major_formatter("{x:g}")
    figure.set_label("convergence")  # names its file
    return legend_below(figure, columns=5)


def meshes(study: AdaptiveConvergence) -> Figure:
    """The first mesh, the last, and the last again round its site."""
    first = study.levels[0]
    last = study.levels[-1]
    figure, (before, after, close) = panels(3, width=4.2, height=4.6)
    for axes, level, title in ((before, first, "First"), (after, last, "Last")):
        _draw(axes, level)
        axes.set_title(f"{title}, {level._label} unknowns")

    assert last.mesh
    centres, sizes = _cells(last.mesh)
    middle = centres[sizes.argmin()] if last.site is None else np.array(last.site)
    size = sizes[np.linalg.norm(centres - middle, axis=1).argmin()]
    reach = min(_ELEMENTS_IN_A_CLOSE_UP * size, np.ptp(last.mesh.points, axis=0).max() / 8)
    _draw(close, last, (middle - reach, middle + reach))
    close.set_title("Last, close up")
    figure.set_label("meshes")
    return figure


def _cells(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Give the centre and the size of each cell."""
    corners = np.vstack([mesh.points[cells[:, :4]] for cells in mesh.regions.values()])
    return corners.mean(axis=1), np.ptp(corners, axis=1).max(axis=1)


def _draw(
    axes: Axes, level: AdaptiveLevel, box: tuple[np.ndarray, np.ndarray] | None = None
) -> None:
    """Draw each body in its own colour. The lines are a picture, to keep the page small."""
    mesh = level.mesh
    assert mesh
    for number, cells in enumerate(mesh.regions.values()):
        sides = sides_of(cells)
        lines = mesh.points[np.column_stack([sides[:, :1], sides[:, 2:], sides[:, 1:2]])]
        if box:
            lines = lines[((lines.max(axis=1) > box[0]) & (lines.min(axis=1) < box[1])).all(axis=1)]
        colour = COLOURS[number % len(COLOURS)]
        axes.add_collection(
            LineCollection(list(lines), colors=colour, linewidths=0.3, rasterized=True)
        )
    if level.site:
        axes.plot(*level.site, "ko", fillstyle="none", markersize=10)
    if box:
        x_limits, y_limits = np.transpose(box)
        axes.set(xlim=x_limits, ylim=y_limits)
    else:
        axes.autoscale_view()
    axes.set(aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.grid(False)
