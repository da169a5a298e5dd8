"""Turns a figure into a GIF."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..variables import Array

_MOST_FRAMES = 60


def shown_frames(times: Array) -> list[int]:
    return [round(place) for place in np.linspace(0, times.size - 1, min(times.size, _MOST_FRAMES))]


def write_animation(figure: Figure, file: Path, times: Array, heading: Text, show: Callable[[int], object]) -> None:
    """`show` draws the frame with that index."""
    title = heading.get_text()
    figure.canvas.draw()
    figure.set_layout_engine("none")  # The panels must stand still.
    writer = PillowWriter(fps=15)
    with writer.saving(figure, file, dpi=80):
        for index in shown_frames(times):
            heading.set_text(f"{title}, $t$ = {times[index]:#.3g}")
            show(index)
            writer.grab_frame()
