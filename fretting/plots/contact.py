"""Figures of the contact. Where they take a step, the default is that of the largest load."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

import fem
from fem.arrays import FloatArray
from fretting.cases.loads import Measured
from fretting.criteria.points import Endurance, Life
from fretting.errors import InputError, shown, suggestion
from fretting.plots.style import BLUE, GREEN, LIMIT_LINE, ORANGE, legend_below, panel
from fretting.results.result import Result
from fretting.rig.solved import loaded_step

COMPONENTS = {"sxx": "RdBu_r", "syy": "RdBu_r", "sxy": "RdBu_r", "von Mises": "viridis"}
_STICK, _SLIP = "#cfe6f5", "#fdf0cf"


def tractions(result: Result, step: int | None = None) -> Figure:
    """Pressure and shear, with the friction limit, stick and slip zones, and any closed form."""
    details, frame = result._details(), _frame(result, step)
    figure, axes = panel("x, mm", "Traction, MPa")
    x, pressure = details.x, details.pressure[frame]
    axes.plot(x, pressure, color=BLUE, label="pressure")
    axes.plot(x, details.shear[frame], color=ORANGE, label="shear toward \N{MINUS SIGN}x")
    limit = result.case.contact.friction * pressure
    axes.plot(x, np.column_stack([limit, -limit]), label=["friction limit", "_"], **LIMIT_LINE)
    if details.theory_pressure.size:
        axes.plot(x, details.theory_pressure, ":", color="black", label="closed form")
    if details.theory_shear.size:
        axes.plot(x, details.theory_shear[frame], ":", color="black")

    borders = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    stuck, closed = details.stuck[frame], details.closed[frame]
    for zone, colour, name in ((stuck, _STICK, "stick"), (closed & ~stuck, _SLIP, "slip")):
        ends = borders[np.diff(zone, prepend=False, append=False)].reshape(-1, 2)
        for number, (start, end) in enumerate(ends):
            axes.axvspan(
                start, end, color=colour, linewidth=0, zorder=0, label="_" if number else name
            )
    axes.grid(False)
    axes.set_xlim(x[0], x[-1])
    return legend_below(figure, columns=3)


def stress_map(result: Result, step: int | None = None, component: str = "sxx") -> Figure:
    """One of "sxx", "syy", "sxy" and "von Mises" in the specimen, with the critical point."""
    if component not in COMPONENTS:
        raise InputError(
            f"No component is called {shown(component)}. {suggestion(component, COMPONENTS)}"
        )
    details, limits = result._details(), component_range(result, component)
    figure, axes = panel("x, mm", "Depth, mm", height=2.9)
    values = np.clip(_component(result, _frame(result, step), component), *limits)
    filled = axes.contourf(
        details.map_x, -details.map_y, values, np.linspace(*limits, 26), cmap=COMPONENTS[component]
    )
    figure.colorbar(filled, label=f"{component}, MPa", ticks=MaxNLocator(6))
    if (point := result.life or result.fatigue_limit) and point.can_crack:
        axes.plot(
            point.site_x, marked_depth(result, point), "o", color="black", markerfacecolor="white"
        )
    axes.invert_yaxis()
    axes.grid(False)
    return figure


def marked_depth(result: Result, point: Life | Endurance) -> float:
    """The mean depth of the stress that governs."""
    return max(point.site_depth, result.case.sampling.centre_depth(point.depth))


def loads(result: Result) -> Figure:
    """The tangential force with its friction limit, and the bulk stress, against time."""
    history = result.history
    figure, axes = panel(time_axis(result), "Tangential force, N")
    limit = result.case.contact.friction * history.normal_force
    width = 1.5 if len(history.time) < 200 else 0.6
    axes.plot(
        history.time, history.tangential_force, color=ORANGE, lw=width, label="tangential force"
    )
    axes.plot(
        history.time, np.column_stack([limit, -limit]), label=["friction limit", "_"], **LIMIT_LINE
    )
    right = axes.twinx()
    right.plot(history.time, history.bulk_stress, color=GREEN, lw=width, label="bulk stress")
    largest = 1.1 * max(np.abs(history.bulk_stress).max(), 1)
    right.set(ylabel="Bulk stress, MPa", ylim=(-largest, largest))
    right.spines["top"].set_visible(False)
    return legend_below(figure, columns=3)


def fretting_loop(result: Result) -> Figure:
    """The tangential force against the pad's travel, with the energy that friction dissipates."""
    travel, label = loop_axis(result)
    figure, axes = panel(label, "Tangential force, N")
    axes.plot(
        travel, result.history.tangential_force, color=ORANGE, lw=1.5 if len(travel) < 200 else 0.5
    )
    energy = result.contact.dissipated_energy
    axes.set_title(
        f"Friction dissipates {energy:.3g} mJ in each pass of the loads", fontsize="medium"
    )
    return figure


def loop_axis(result: Result) -> tuple[FloatArray, str]:
    """What the loop is drawn against, about its middle, and the label for it."""
    travel = result._details().travel
    name = (
        "Mean slip"
        if result.case.solver.method == "half-plane"
        else "Travel of holder past specimen"
    )
    return 1000 * (travel - (travel.max() + travel.min()) / 2), f"{name}, \N{MICRO SIGN}m"


def time_axis(result: Result) -> str:
    """The label of a time axis."""
    measured = [load for load in result.case.loading.loads().values() if isinstance(load, Measured)]
    if not measured:
        return "Time, cycles"
    timed = any(load.time is not None for load in measured)
    return "Time, in the history's units" if timed else "Time, rows of the history"


def peak_frame(result: Result) -> int:
    """The frame in which the tangential force and the bulk stress are largest together."""
    history, frames = result.history, result._details().frames
    force = history.tangential_force / history.normal_force.max()
    bulk = history.bulk_stress / max(np.abs(history.bulk_stress).max(), 1e-9)
    load = (force + 0.05 * bulk)[frames]
    return loaded_step(load)


def component_range(result: Result, name: str) -> tuple[float, float]:
    """One colour scale for all steps. It is symmetric about zero if the stress has a sign."""
    frames = range(len(result._details().frames))
    largest = max(float(np.abs(_component(result, frame, name)).max()) for frame in frames) or 1.0
    return (0 if name == "von Mises" else -largest), largest


def _component(result: Result, frame: int, name: str) -> FloatArray:
    xx, yy, xy = result._details().stress_map(frame)
    if name != "von Mises":
        return {"sxx": xx, "syy": yy, "sxy": xy}[name]
    zz = result.case.specimen.material.poissons_ratio * (xx + yy)
    return fem.von_mises(np.stack([xx, yy, zz, xy], axis=-1))


def _frame(result: Result, step: int | None) -> int:
    if step is None:
        return peak_frame(result)
    frames = result._details().frames.tolist()
    wanted = step + len(result.history.time) if step < 0 else step
    if wanted not in frames:
        raise InputError(
            f"Step {step} cannot be drawn. Choose one from {frames[0]} to {frames[-1]}."
        )
    return frames.index(wanted)
