"""What all figures share. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from __future__ import annotations

import os
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..input_error import InputError

BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
GREY = "#999999"
FORMATS = ("png", "svg", "pdf")

_LABELS = {
    "euler": {"rho": r"density $\rho$", "u": "velocity $u$", "v": "velocity $v$", "p": "pressure $p$"},
    "shallow_water": {"h": "depth $h$", "u": "velocity $u$", "v": "velocity $v$"},
    "buckley_leverett": {"u": "saturation $u$"},
    "burgers": {"u": "$u$"},
    "advection": {"u": "$u$"},
}


def variable_label(equation: str, name: str) -> str:
    return _LABELS.get(equation, {}).get(name, name)


def new_figure(width: float, height: float) -> Figure:
    """A figure that pyplot does not know of, so that it needs no display and no closing."""
    figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def style_axes(axes: Axes) -> None:
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_axisbelow(True)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def style_iteration_axes(axes: Axes) -> None:
    style_axes(axes)
    axes.set_yscale("log")
    axes.set_xlabel("iteration")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def checked_path(file: str | os.PathLike[str], formats: tuple[str, ...]) -> Path:
    path = Path(file)
    if path.suffix[1:].lower() not in formats:
        raise InputError(f"{path}: the name must end in {' or '.join('.' + name for name in formats)}")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def save(figure: Figure, file: str | os.PathLike[str]) -> None:
    figure.savefig(checked_path(file, FORMATS))
