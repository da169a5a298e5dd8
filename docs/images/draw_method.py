"""Draws the diagrams of method.md and characteristic.md into this folder. It needs the package on PYTHONPATH."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chronoflux.plot.style import BLUE, GREY, VERMILION, new_figure

Point = tuple[float, float]


def arrow(axes: Axes, start: Point, end: Point, colour: str, bend: float = 0, gap: float = 6) -> None:
    style = {
        "arrowstyle": "-|>",
        "color": colour,
        "connectionstyle": f"arc3,rad={bend}",
        "shrinkA": gap,
        "shrinkB": gap,
    }
    axes.annotate("", end, start, arrowprops=style)


def points() -> Figure:
    figure = new_figure(9, 3.3)
    axes = figure.add_subplot()
    steps, chunk = 12, 4
    for height, label in ((2, "F-relaxation:\nall chunks at once"), (1, "C-relaxation:\nall chunks at once")):
        axes.text(-0.6, height, label, ha="right", va="center")
        for node in range(steps + 1):
            is_coarse = node % chunk == 0
            axes.plot(node, height, "s" if is_coarse else "o", color=VERMILION if is_coarse else BLUE, markersize=8)
            axes.text(node, height - 0.27, "C" if is_coarse else "F", ha="center")
            if node > 0 and is_coarse == (height == 1):
                arrow(axes, (node - 1, height), (node, height), "black", -0.4)
    axes.text(-0.6, 0, "Coarse level:\none step after another", ha="right", va="center")
    for node in range(0, steps + 1, chunk):
        axes.plot(node, 0, "s", color=VERMILION, markersize=8)
        axes.text(node, -0.3, f"$t_{{{node}}}$", ha="center")
        if node > 0:
            arrow(axes, (node - chunk, 0), (node, 0), "black", -0.15)
    axes.annotate("", (0, 2.4), (chunk, 2.4), arrowprops={"arrowstyle": "|-|,widthA=0.3,widthB=0.3", "color": GREY})
    axes.text(chunk / 2, 2.48, f"a chunk, with $m$ = {chunk}", ha="center")
    axes.set(xlim=(-3.6, steps + 0.4), ylim=(-0.4, 2.7))
    axes.set_axis_off()
    return figure


def cycles() -> Figure:
    figure = new_figure(9, 2.6)
    coarsest = 3
    v_cycle = [*range(coarsest), *range(coarsest, -1, -1)]
    f_cycle = list(range(coarsest + 1))
    for top in range(coarsest - 1, -1, -1):
        f_cycle += [*range(top, coarsest), *range(coarsest, top - 1, -1)]
    panels = figure.subplots(1, 2, sharey=True, width_ratios=[len(v_cycle), len(f_cycle)])
    for axes, title, levels in zip(panels, ("V-cycle", "F-cycle"), (v_cycle, f_cycle)):
        axes.plot(levels, color=GREY, zorder=0)
        axes.scatter(range(len(levels)), levels, c=[VERMILION if level == coarsest else BLUE for level in levels])
        axes.set(title=title, xticks=[], ylim=(coarsest + 0.3, -0.3))
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0)
    panels[0].set_yticks(
        range(coarsest + 1), ["level 0, the finest", "level 1", "level 2", "level 3, stepped in order"]
    )
    return figure


def characteristics() -> Figure:
    figure = new_figure(9, 3.4)
    axes = figure.add_subplot()
    faces, face = np.arange(41), 24
    for time in (0, 1):
        axes.plot(faces, np.full(faces.shape, time), "|-", color=GREY, markersize=6)
    times = np.linspace(0, 1, 50)
    for reach, bend, colour, speed in ((-17.4, -4.0, BLUE, "$u + c$"), (10.3, 3.0, VERMILION, "$u - c$")):
        path = face + reach * (1 - times) + bend * times * (1 - times)
        axes.plot(path, times, color=colour)
        axes.plot(path[6:-1:6], times[6:-1:6], ".", color=colour)
        taps = np.floor(path[0]) + np.arange(-3, 5)
        axes.plot(taps, 0 * taps, "o", color=colour, markersize=5)
        axes.text(path[0], -0.13, "the foot, and its 8 taps", color=colour, ha="center")
        side = "left" if reach > 0 else "right"
        axes.text(path[25] + np.sign(reach) * 1.2, 0.52, f"wave of speed {speed}", color=colour, ha=side)
    axes.plot(face, 1, "s", color="black")
    axes.text(face, 1.07, "$E$ at a face is the sum of what each wave brings", ha="center")
    axes.text(18.5, 0.3, "dots: states kept\nduring relaxation", color="#555555")
    axes.set_yticks([0, 1], ["C-point $n$", "C-point $n + 1$,\n$m$ steps later"])
    axes.set(xticks=[], xlabel="cell faces, along $x$", ylim=(-0.2, 1.2))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return figure


if __name__ == "__main__":
    for name, draw in (("points", points), ("cycles", cycles), ("characteristics", characteristics)):
        draw().savefig(Path(__file__).with_name(f"method-{name}.png"))
