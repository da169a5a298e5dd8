"""Pictures of a result. They need no display, and not the compiled module."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..ensemble import Ensemble
from ..input_error import InputError
from ..record import Record
from . import iteration, plane, solution
from .spread import spread
from .style import checked_path, new_figure, save

__all__ = ["KINDS", "draw", "obstacle"]

KINDS = ("overview", "profiles", "xt", "convergence", "errors", "phases", "animation", "maps", "schlieren", "slices")

_EQUATIONS = {"buckley_leverett": "Buckley-Leverett", "shallow_water": "Shallow water"}
_PANELS: dict[str, Callable[[Record, Axes], None]] = {
    "xt": solution.xt_diagram,
    "convergence": iteration.convergence,
    "phases": iteration.phases,
}
_OF_PLANES: dict[str, Callable[[Record], Figure]] = {
    "maps": plane.maps,
    "schlieren": plane.schlieren,
    "slices": plane.slices,
}


def obstacle(result: Record, kind: str) -> str | None:
    """Why this kind of picture cannot be drawn from this result; None if it can."""
    if kind not in KINDS:
        return f"there is no plot '{kind}'; the kinds are {', '.join(KINDS)}"
    if kind in _OF_PLANES and not result.is_plane:
        return f"'{kind}' shows two dimensions, and this run has one"
    if kind in ("profiles", "xt") and result.is_plane:
        return f"'{kind}' shows one dimension; for two, there are {', '.join(_OF_PLANES)}"
    if isinstance(result, Ensemble):
        if kind not in ("overview", "profiles", "phases"):
            return f"'{kind}' shows a single run; in Python, draw it with result.member(0).plot('{kind}')"
        if len(result.failures) == len(result):
            return "no member of this ensemble has finished"
    if kind in ("profiles", "xt", "animation", *_OF_PLANES) and result.t.size == 0:
        return f"'{kind}' needs frames, and this result has none (its status is {result.status})"
    if kind == "convergence" and result.history.size == 0:
        return "'convergence' needs MGRIT iterates, and this run has none"
    if kind == "errors" and (result.error_map is None or result.error_map.error.size == 0):
        return "'errors' needs an MGRIT run with solver.compare_sequential set to true"
    return None


def _equation(result: Record) -> str:
    name = str(result.case["equation"]["name"])
    return _EQUATIONS.get(name, name.capitalize())


def _problem(result: Record) -> str:
    return f"{_equation(result)}, {result.cells_text()}, {result.summary['steps']:,} steps"


def _title(result: Record, inches: float) -> str:
    if isinstance(result, Ensemble):
        failed = f", without {len(result.failures):,} that failed" if result.failures else ""
        return f"{_equation(result)}: {len(result):,} members at $t$ = {result.case['time']['end']:g}{failed}"
    if result.is_plane and result.status == "completed" and not result.iterations:
        return textwrap.fill(f"{_problem(result)}, $t$ = {result.case['time']['end']:g}", int(10 * inches))
    count = f"{result.iterations} iteration{'' if result.iterations == 1 else 's'}"
    outcome = {
        "completed": "sequential stepping",
        "converged": f"MGRIT converged in {count}",
        "max_iterations": f"MGRIT had not converged after {count}",
    }.get(result.status, result.status)
    if result.summary.get("fallback_windows") and result.final:
        outcome = f"finished by stepping after {count}"
    return textwrap.fill(f"{_problem(result)}: {outcome}", int(10 * inches))


def _compose(result: Record, with_profiles: bool, panels: list[str]) -> Figure:
    """A row of profiles above a row of other panels."""
    rows = [len(result.variables)] * with_profiles + [len(panels)] * bool(panels)
    figure = new_figure(max(6.4, 4.0 * max(rows)), 3.3 * len(rows) + 0.6)
    parts = figure.subfigures(len(rows), 1, squeeze=False)[:, 0]
    if with_profiles:
        solution.profiles(result, list(parts[0].subplots(1, rows[0], squeeze=False)[0]))
    if panels:
        for kind, axes in zip(panels, parts[-1].subplots(1, len(panels), squeeze=False)[0]):
            _PANELS[kind](result, axes)
    return figure


def draw(result: Record, kind: str = "overview", file: str | os.PathLike[str] | None = None) -> Figure:
    """Draws one of KINDS, and saves it to `file` if given: PNG, SVG or PDF, or GIF for the animation."""
    if reason := obstacle(result, kind):
        raise InputError(reason)
    if kind == "animation":
        if file is None:
            raise InputError("'animation' needs a file to write, such as animation.gif")
        return (plane.animate if result.is_plane else solution.animate)(
            result, _problem(result), checked_path(file, ("gif",))
        )
    if kind == "errors" and result.error_map:
        figure = iteration.error_maps(result.error_map)
    elif kind in _OF_PLANES or (kind == "overview" and not obstacle(result, "maps")):
        figure = _OF_PLANES.get(kind, plane.maps)(result)
    elif isinstance(result, Ensemble) and kind != "phases":
        figure = spread(result)
    else:
        wanted = [name for name in ("profiles", *_PANELS) if kind in (name, "overview")]
        possible = [name for name in wanted if not obstacle(result, name)]
        figure = _compose(result, "profiles" in possible, [name for name in possible if name in _PANELS])
    figure.suptitle(_title(result, figure.get_figwidth()))
    if file is not None:
        save(figure, file)
    return figure
