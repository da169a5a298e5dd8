"""Pictures of the solve: convergence, each iterate's error, and where the time went."""

from __future__ import annotations

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..record import ErrorMap, Record
from .style import BLUE, GREY, VERMILION, new_figure, style_axes, style_iteration_axes

_SOLVE_PHASES = ("guess", "relaxation", "restriction", "coarse_solve", "residual", "fallback")
_OTHER_PHASES = {"setup": "set-up", "compare": "sequential check", "output": "output"}
_MOST_ITERATES = 12
_COLUMNS = 4


def convergence(result: Record, axes: Axes) -> None:
    history = result.history
    style_iteration_axes(axes)
    for name, colour, marker in (("residual", BLUE, "o"), ("error", VERMILION, "s")):
        shown = np.where(history[name] > 0, history[name], np.nan)
        if np.isfinite(shown).any():
            # A diverging run reaches values whose logarithmic axis would overflow.
            axes.plot(history["iteration"], np.minimum(shown, 1e100), color=colour, marker=marker, ms=4, label=name)
    tolerance = result.case["solver"]["tolerance"]
    if not isinstance(tolerance, str) and tolerance > 0:
        axes.axhline(tolerance, color=GREY, linestyle="--", linewidth=1, label="tolerance")
    axes.set(ylabel="relative norm", title="Convergence")
    if axes.lines:
        axes.legend()


def phases(result: Record, axes: Axes) -> None:
    seconds = result.summary["seconds"]
    parts = {name.replace("_", " "): seconds[name] for name in _SOLVE_PHASES if seconds.get(name)}
    rest = seconds.get("solve", 0) - sum(parts.values())
    if not parts or rest > 0.01 * seconds["solve"]:
        parts["rest of the solve" if parts else "stepping"] = rest
    others = {label: seconds[name] for name, label in _OTHER_PHASES.items() if seconds.get(name)}
    style_axes(axes)
    axes.grid(False, axis="y")
    for group, colour in ((parts, BLUE), (others, GREY)):
        if group:
            bars = axes.barh(list(group), list(group.values()), color=colour)
            axes.bar_label(bars, fmt="%.2g", padding=3, fontsize="small")
    axes.invert_yaxis()
    axes.margins(x=0.25)
    axes.locator_params(axis="x", nbins=4)
    axes.set(xlabel="seconds", title="Time by phase")


def error_maps(errors: ErrorMap) -> Figure:
    """A panel per iterate, on one colour scale. A long history is sampled evenly."""
    count = min(len(errors.error), _MOST_ITERATES)
    iterates = np.linspace(0, len(errors.error) - 1, count).round().astype(int)
    rows = ceil(count / _COLUMNS)
    columns = ceil(count / rows)
    figure = new_figure(max(2.6 * columns + 1.4, 8), 2.3 * rows + 0.9)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    positive = errors.error[np.isfinite(errors.error) & (errors.error > 0)]
    largest = min(float(positive.max()), 1e100) if positive.size else 1e-16
    smallest = min(largest / 10, max(positive.min(initial=largest), min(largest, 1) * 1e-14))
    scale = LogNorm(smallest, largest)
    for axes, iterate in zip(panels, iterates):
        values = np.clip(errors.error[iterate], smallest, largest)
        mesh = axes.pcolormesh(errors.x, errors.t, values, shading="nearest", norm=scale, cmap="magma", rasterized=True)
        axes.set(title=f"iterate {iterate}", xlabel="$x$", facecolor=GREY)
    for axes in panels[::columns]:
        axes.set_ylabel("$t$")
    for axes in panels[count:]:
        axes.set_axis_off()
    figure.colorbar(mesh, ax=list(panels), label="error against stepping", extend="min")
    return figure
