"""Pictures of the solution: profiles, the x-t diagram and the animation."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..exact.grid import Grid
from ..record import Record
from ..variables import Array, State, to_primitive
from .animation import shown_frames, write_animation
from .style import BLUE, GREY, ORANGE, new_figure, style_axes, variable_label

_CURVE_POINTS = 4000
_MOST_MARKERS = 128
_MOST_PIXELS = 1200


def _primitive(result: Record, state: State) -> State:
    return to_primitive(result.equation(), state)


def _frame(result: Record, index: int) -> State:
    return _primitive(result, {name: frames[index] for name, frames in result.variables.items()})


def _label(result: Record, name: str) -> str:
    return variable_label(result.case["equation"]["name"], name)


def _exact_curves(result: Record, time: float) -> tuple[Array, State | None]:
    refine = ceil(_CURVE_POINTS / result.x.size)
    exact = result.exact(time, refine=refine)
    return Grid.of(result.case).centres(refine), _primitive(result, exact) if exact else None


def _set_up(result: Record, axes: Axes, name: str) -> None:
    style_axes(axes)
    axes.set(xlabel="$x$", ylabel=_label(result, name), xlim=result.case["domain"]["x"])


def profiles(result: Record, panels: Sequence[Axes]) -> None:
    """One panel per primitive variable, with the initial, final and exact states."""
    end = result.case["time"]["end"]
    fine_x, exact = _exact_curves(result, end)
    first = _frame(result, 0)
    marker = "o" if result.x.size <= _MOST_MARKERS else ""
    for axes, (name, values) in zip(panels, _primitive(result, result.final).items()):
        _set_up(result, axes, name)
        axes.plot(result.x, first[name], color=GREY, linestyle=":", label=f"$t$ = {result.t[0]:g}")
        axes.plot(result.x, values, color=BLUE, linewidth=2, marker=marker, ms=3, label=f"$t$ = {end:g}")
        if exact:
            axes.plot(fine_x, exact[name], color=ORANGE, linestyle="--", linewidth=1.2, label="exact")
    panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=3, frameon=False, borderaxespad=0.1)


def xt_diagram(result: Record, axes: Axes) -> None:
    """The first variable over space and time."""
    name, values = next(iter(result.variables.items()))
    rows, columns = (slice(None, None, ceil(size / _MOST_PIXELS)) for size in values.shape)
    mesh = axes.pcolormesh(
        result.x[columns], result.t[rows], values[rows, columns], shading="nearest", cmap="viridis", rasterized=True
    )
    axes.set(
        xlabel="$x$", ylabel="$t$", xlim=result.case["domain"]["x"], title=f"Space and time: {_label(result, name)}"
    )
    if result.t.size > 1:
        axes.set_ylim(result.t[0], result.t[-1])
    axes.figure.colorbar(mesh, ax=axes)


def animate(result: Record, title: str, file: Path) -> Figure:
    """Writes the profiles, frame after frame, as a GIF."""
    states = {index: _frame(result, index) for index in shown_frames(result.t)}
    figure = new_figure(max(6, 3.6 * len(states[0])), 3.4)
    heading = figure.suptitle(title)
    lines = {}
    for axes, name in zip(figure.subplots(1, len(states[0]), squeeze=False)[0], states[0]):
        _set_up(result, axes, name)
        extremes = [pick(state[name]) for state in states.values() for pick in (np.min, np.max)]
        axes.update_datalim([(result.x[0], value) for value in extremes])
        (lines[name],) = axes.plot(result.x, states[0][name], color=BLUE, linewidth=2)

    def show(index: int) -> None:
        for name, line in lines.items():
            line.set_ydata(states[index][name])

    write_animation(figure, file, result.t, heading, show)
    return figure
