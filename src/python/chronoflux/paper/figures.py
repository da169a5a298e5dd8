"""One figure per study."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..plot.style import BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION, new_figure, style_iteration_axes
from .table import Run, select

_FLOOR, _CEILING = 1e-16, 1e1
_COLOURS = (BLUE, GREEN, ORANGE, VERMILION, PURPLE)
_MARKERS = "os^Dv"
_FLUXES = {"lax_friedrichs": "Lax-Friedrichs", "roe": "Roe"}


def _grid(rows: int, columns: int, top: float = _CEILING) -> tuple[Figure, Iterator[Axes]]:
    figure = new_figure(max(4.5 * columns, 6), 2.9 * rows + 0.9)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    for axes in panels.flat:
        style_iteration_axes(axes)
        axes.set(ylim=(_FLOOR, top), ylabel="error against stepping")
        axes.label_outer()
    return figure, iter(panels.flat)


def _curve(axes: Axes, run: Run, label: str, colour: str, style: str = "-", marker: str = "") -> None:
    """A cross marks the last iterate of a run that blew up."""
    errors = np.clip(run.errors, _FLOOR / 10, _CEILING * 1e20)
    if run.columns["status"] == "diverged":
        shown = np.flatnonzero(errors <= _CEILING)
        if shown.size:
            axes.plot(shown[-1], errors[shown[-1]], "x", color=colour, markersize=9, markeredgewidth=2)
        else:
            place = (0.03, 0.04 + 0.08 * len(axes.texts))
            axes.annotate(f"{label}: the initial guess blows up", place, xycoords="axes fraction")
    axes.plot(errors, color=colour, linestyle=style, marker=marker, markersize=3.5, label=label)


def _shared_legend(figure: Figure, columns: int, ordered: bool = False) -> None:
    """Below the panels. matplotlib 3.6 leaves no room for a figure's legend, so the layout is given some."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        entries |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels())}
    if ordered:
        entries = {label: entries[label] for label in sorted(entries)}
    share = (0.22 * -(-len(entries) // columns) + 0.15) / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    figure.legend(list(entries.values()), list(entries), loc="lower center", ncol=columns, frameon=False)


def _by_cfl(axes: Axes, runs: list[Run], column: str, ladder: list[float]) -> None:
    """A CFL number keeps its colour from panel to panel."""
    for run in sorted(runs, key=lambda run: float(run.columns[column])):
        cfl = float(run.columns[column])
        rung = int(np.abs(np.log(np.array(ladder) / cfl)).argmin())
        colour, marker = (*_COLOURS, "black")[rung], (_MARKERS + "*")[rung]
        _curve(axes, run, f"$c$ = {ladder[rung]:g}", colour, "--" if ladder[rung] == 0.95 else "-", marker)


def matching(runs: list[Run]) -> Figure:
    figure, panels = _grid(2, 2)
    operators = {"matched0": GREEN, "matched1": BLUE}
    grids = {"128": ":", "256": "-.", "512": "--", "1024": "-"}
    for axes, (problem, cycle) in zip(panels, product(("stationary", "moving"), "VF")):
        axes.set_title(f"{problem.capitalize()} shock, {cycle}-cycle")
        for (cells, style), (operator, colour) in product(grids.items(), operators.items()):
            wanted = {"problem": problem, "solver.cycle": cycle, "solver.coarse_operator": operator, "grid": cells}
            marker = "o" if operator == "matched0" else ""
            _curve(axes, select(runs, wanted)[0], f"{operator}, {cells} cells", colour, style, marker)
    _shared_legend(figure, 4)
    return figure


def restriction(runs: list[Run]) -> Figure:
    figure, (axes,) = _grid(1, 1)
    for relaxation, style in (("F", "-"), ("FCF", "--")):
        for name, colour, marker in (("injection", GREEN, "o"), ("propagated", BLUE, "s")):
            run = select(runs, {"solver.relaxation": relaxation, "solver.restriction": name})[0]
            _curve(axes, run, f"{name}, {relaxation}-relaxation", colour, style, marker)
    axes.set_title("Stationary shock, matched0, V-cycle")
    _shared_legend(figure, 2)
    return figure


def cfl(runs: list[Run]) -> Figure:
    figure, panels = _grid(2, 2)
    titles = {
        "matched1": "matched1, forward Euler",
        "weno1_ssprk3": "WENO1, SSPRK3",
        "weno5_euler": "WENO5, forward Euler",
        "weno5_ssprk3": "WENO5, SSPRK3",
    }
    for axes, (label, title) in zip(panels, titles.items()):
        axes.set_title(title)
        _by_cfl(axes, select(runs, {"label": label}), "coarsest_cfl", [0.24, 0.48, 0.95, 1.9, 3.8, 7.6])
    _shared_legend(figure, 6, ordered=True)
    figure.suptitle("$c$ is the CFL number of the coarsest level")
    return figure


def cfl_2d(runs: list[Run]) -> Figure:
    figure, panels = _grid(1, 2)
    for axes, order in zip(panels, (1, 5)):
        axes.set_title(f"WENO{order}, SSPRK3")
        _by_cfl(axes, select(runs, {"label": f"weno{order}_ssprk3"}), "coarsest_cfl", [0.24, 0.48, 0.95, 1.9])
    _shared_legend(figure, 4, ordered=True)
    figure.suptitle("Two dimensions: $c$ is the CFL number of the coarsest level")
    return figure


def high_order(runs: list[Run]) -> Figure:
    figure, panels = _grid(3, 2, top=1e-3)
    problems = {"burgers": "Burgers", "shallow_water": "Shallow water", "euler": "Euler"}
    for axes, (problem, flux) in zip(panels, product(problems, _FLUXES)):
        axes.set_title(f"{problems[problem]}, {_FLUXES[flux]}")
        for order, colour, marker in zip((1, 3, 5, 7), _COLOURS, _MARKERS):
            wanted = {"problem": problem, "scheme.flux": flux, "scheme.reconstruction": f"weno{order}"}
            _curve(axes, select(runs, wanted)[0], f"WENO{order}", colour, marker=marker)
    _shared_legend(figure, 4)
    return figure


def mixed_order(runs: list[Run]) -> Figure:
    figure, panels = _grid(1, 2)
    curves = {
        "s_up": ("WENO 1, 3, 5", GREEN, "-", "o"),
        "sd_up": ("and Runge-Kutta 1, 2, 3", GREEN, "--", "o"),
        "s_down": ("WENO 5, 3, 1", BLUE, "-", "s"),
        "sd_down": ("and Runge-Kutta 3, 2, 1", BLUE, "--", "s"),
        "rediscretize": ("WENO5 on every level", GREY, "-", ""),
    }
    for axes, (flux, title) in zip(panels, _FLUXES.items()):
        axes.set_title(f"Burgers, {title}")
        for label, look in curves.items():
            _curve(axes, select(runs, {"scheme.flux": flux, "label": label})[0], *look)
    _shared_legend(figure, 3)
    return figure


def characteristic(runs: list[Run]) -> Figure:
    figure, panels = _grid(1, 2)
    titles = {"rediscretize": "Rediscretisation, 5 levels", "characteristic": "Characteristic operator"}
    for axes, (operator, title) in zip(panels, titles.items()):
        axes.set_title(title)
        _by_cfl(axes, select(runs, {"solver.coarse_operator": operator}), "peak_cfl", [0.06, 0.12, 0.24, 0.48, 0.8])
    _shared_legend(figure, 5, ordered=True)
    figure.suptitle("$c$ is the CFL number of the fine level")
    return figure


FIGURES: dict[str, Callable[[list[Run]], Figure]] = {
    draw.__name__: draw for draw in (matching, restriction, cfl, high_order, mixed_order, characteristic, cfl_2d)
}
