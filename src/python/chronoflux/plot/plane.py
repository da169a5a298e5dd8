"""Pictures of a solution in two dimensions: colour maps, schlieren, slices and the animation."""

from __future__ import annotations

from math import ceil, sqrt
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..record import Record
from ..variables import Array, State, to_primitive
from .animation import write_animation
from .style import BLUE, GREY, new_figure, style_axes, variable_label

# A longer domain is stretched, or its picture would be a line.
_MOST_ELONGATION = 6.0


def _frame(result: Record, index: int) -> State:
    return to_primitive(result.equation(), {name: frames[index] for name, frames in result.variables.items()})


def _final(result: Record) -> State:
    return to_primitive(result.equation(), result.final)


def _label(result: Record, name: str) -> str:
    return variable_label(result.case["equation"]["name"], name)


def _extent(result: Record) -> tuple[float, float, float, float]:
    domain = result.case["domain"]
    return (*domain["x"], *domain["y"])


def _height_over_width(result: Record) -> float:
    left, right, bottom, top = _extent(result)
    return float(np.clip((top - bottom) / (right - left), 1 / _MOST_ELONGATION, _MOST_ELONGATION))


def _panels(result: Record, count: int, inches: float = 3.4) -> tuple[Figure, list[Axes]]:
    """Wide domains stand above each other, and tall ones side by side."""
    shape = _height_over_width(result)
    columns = 1 if shape < 0.5 else (2 if count == 4 and shape < 2 else min(count, 4))
    rows = ceil(count / columns)
    width, height = inches / sqrt(shape), inches * sqrt(shape)
    figure = new_figure(max(6.4, columns * (width + 1.6)), rows * (height + 0.9) + 0.5)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _show(result: Record, axes: Axes, values: Array, title: str, colours: str, low: float, high: float) -> AxesImage:
    image = axes.imshow(values, colours, origin="lower", extent=_extent(result), aspect="auto", vmin=low, vmax=high)
    axes.set(xlabel="$x$", ylabel="$y$", title=title, box_aspect=_height_over_width(result))
    return image


def _colour_map(result: Record, axes: Axes, name: str, values: Array, low: float, high: float) -> AxesImage:
    """A velocity is white at rest. Rounding is not blown up into a pattern."""
    size = max(abs(low), abs(high))
    if name in ("u", "v") and len(result.variables) > 1:
        left, right, _, _ = _extent(result)
        size = max(size, 1e-9 * (right - left) / (result.case["time"]["end"] or 1))
        low, high, colours = -size, size, "RdBu_r"
    else:
        spare = max(0.0, 1e-9 * size - (high - low))
        low, high, colours = low - spare, high + spare, "viridis"
    image = _show(result, axes, values, _label(result, name), colours, low, high)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04 * sqrt(_height_over_width(result)), 1)))
    return image


def maps(result: Record) -> Figure:
    """Each primitive variable at the end."""
    state = _final(result)
    figure, panels = _panels(result, len(state))
    for axes, (name, values) in zip(panels, state.items()):
        _colour_map(result, axes, name, values, values.min(), values.max())
    return figure


def schlieren(result: Record) -> Figure:
    """The first variable's gradient at the end, darker where it is steeper, as an optical schlieren shows it."""
    name, values = next(iter(result.final.items()))
    slopes = [
        np.gradient(values, centres, axis=axis) for axis, centres in enumerate((result.y, result.x)) if centres.size > 1
    ]
    steepness = np.hypot.reduce([np.zeros_like(values), *slopes])
    left, right, bottom, top = _extent(result)
    steepest = max(steepness.max(), 1e-9 * np.abs(values).max() / max(right - left, top - bottom)) or 1
    figure, (axes,) = _panels(result, 1, inches=5.5)
    contrast = 15  # So that weak waves show beside shocks.
    shade = np.exp(-contrast * steepness / steepest)
    _show(result, axes, shade, f"Schlieren of {_label(result, name)}", "gray", 0, 1)
    return figure


def slices(result: Record) -> Figure:
    """Each primitive variable along the two lines of cells nearest the middle, at the start and at the end."""
    first, last = _frame(result, 0), _final(result)
    figure = new_figure(max(6.4, 3.6 * len(last)), 6.4)
    panels = figure.subplots(2, len(last), squeeze=False)
    line, column = result.y.size // 2, result.x.size // 2
    cuts = [
        ("x", result.x, line, f"$y$ = {result.y[line]:.4g}"),
        ("y", result.y, column, f"$x$ = {result.x[column]:.4g}"),
    ]
    for across, (axis, centres, index, place) in enumerate(cuts):
        for axes, name in zip(panels[across], last):
            start, end = (state[name].take(index, axis=across) for state in (first, last))
            style_axes(axes)
            axes.plot(centres, start, color=GREY, linestyle=":", label=f"$t$ = {result.t[0]:g}")
            axes.plot(centres, end, color=BLUE, linewidth=2, label=f"$t$ = {result.case['time']['end']:g}")
            axes.set(xlabel=f"${axis}$, at {place}", ylabel=_label(result, name), xlim=result.case["domain"][axis])
    panels[0, 0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False, borderaxespad=0.1)
    return figure


def animate(result: Record, title: str, file: Path) -> Figure:
    """Writes the first variable's map, frame after frame, as a GIF."""
    name, frames = next(iter(result.variables.items()))
    figure, (axes,) = _panels(result, 1, inches=4.5)
    heading = figure.suptitle(title)
    image = _colour_map(result, axes, name, frames[0], frames.min(), frames.max())
    write_animation(figure, file, result.t, heading, lambda index: image.set_data(frames[index]))
    return figure
