"""Pictures of an ensemble: its mean, a band of quantiles, and a few members."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..ensemble import Ensemble
from ..variables import to_primitive
from .style import BLUE, ORANGE, SKY, new_figure, style_axes, variable_label

_BAND = (0.05, 0.95)
_SHOWN_MEMBERS = 4


def spread(ensemble: Ensemble) -> Figure:
    """One panel per primitive variable, at the end time, of the members that finished."""
    law = ensemble.case["equation"]["name"]
    kept = np.setdiff1d(np.arange(len(ensemble)), list(ensemble.failures))
    equation = {
        name: value[kept, None, None] if isinstance(value, np.ndarray) else value
        for name, value in ensemble.equation().items()
    }
    state = to_primitive(equation, {name: values[kept][:, None] for name, values in ensemble.final.items()})
    figure = new_figure(max(6.4, 4.0 * len(state)), 3.9)
    panels = figure.subplots(1, len(state), squeeze=False)[0]
    shown = np.unique(np.linspace(0, kept.size - 1, _SHOWN_MEMBERS).round().astype(int))
    for axes, (name, frames) in zip(panels, state.items()):
        values = frames[:, 0]
        style_axes(axes)
        axes.set(xlabel="$x$", ylabel=variable_label(law, name), xlim=ensemble.case["domain"]["x"])
        low, high = np.quantile(values, _BAND, axis=0)
        axes.fill_between(ensemble.x, low, high, color=SKY, alpha=0.4, lw=0, label=f"{_BAND[0]:.0%} to {_BAND[1]:.0%}")
        axes.plot(ensemble.x, values[shown].T, color=ORANGE, linewidth=0.8)[0].set_label(f"{shown.size} members")
        axes.plot(ensemble.x, values.mean(axis=0), color=BLUE, linewidth=2, label="mean")
    panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=3, frameon=False, borderaxespad=0.1)
    return figure
