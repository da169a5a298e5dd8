"""What is known of a run: all of a result that the plots read."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .exact import exact_solution
from .variables import Array, Json, State, level_shape, to_primitive

_HISTORY = np.dtype([("iteration", np.int64), ("residual", np.float64), ("error", np.float64)])


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """Each iterate's distance from sequential stepping, on a sample of space and time."""

    x: Array
    t: Array
    error: Array
    """Shaped (iterate, t, x); NaN where not measured."""


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """The data of a `Result`."""

    summary: Json
    """The contents of summary.json."""
    t: Array
    """The time of each frame."""
    variables: State
    """Cell averages of each conserved variable, shaped (frame, cell) or (frame, y, x)."""
    final: State
    """The conserved variables at the end time."""
    error_map: ErrorMap | None = None
    folder: Path | None = None

    @property
    def case(self) -> Json:
        """The case with its defaults filled in, which `solve` takes as it is."""
        return dict(self.summary["case"])

    @property
    def status(self) -> str:
        return str(self.summary["status"])

    @property
    def iterations(self) -> int:
        return int(self.summary["iterations"])

    @property
    def is_plane(self) -> bool:
        return "y" in self.case["domain"]

    def _centres(self, axis: str, cells: int) -> Array:
        low, high = self.case["domain"][axis]
        centres: Array = low + (np.arange(cells) + 0.5) * ((high - low) / cells)
        return centres

    @property
    def x(self) -> Array:
        """The cell centres along x."""
        return self._centres("x", level_shape(self.case)[-1])

    @property
    def y(self) -> Array:
        """The cell centres along y; empty in one dimension."""
        return self._centres("y", level_shape(self.case)[0]) if self.is_plane else np.empty(0)

    def cells_text(self) -> str:
        return " x ".join(f"{count:,}" for count in reversed(level_shape(self.case))) + " cells"

    @property
    def history(self) -> NDArray[np.void]:
        """Fields `iteration`, `residual` and `error`; NaN stands for not finite or not measured."""
        rows = [
            tuple(np.nan if row[name] is None else row[name] for name in ("iteration", "residual", "error"))
            for row in self.summary["history"]
        ]
        return np.array(rows, dtype=_HISTORY)

    def equation(self) -> Json:
        """The case's equation, with numbers for the constants that it gives as formulas."""
        return dict(self.case["equation"] | self.summary.get("constants", {}))

    def __getitem__(self, name: str) -> Array:
        """A conserved or primitive variable, shaped (frame, cell) or (frame, y, x)."""
        if name in self.variables:
            return self.variables[name]
        primitive = to_primitive(self.equation(), self.variables)
        if name not in primitive:
            raise KeyError(f"no variable '{name}'; this run has {', '.join(self.variables | primitive)}")
        return primitive[name]

    def exact(self, time: float | None = None, *, refine: int = 1) -> State | None:
        """Exact cell averages of the conserved variables, or None where they are not known.

        `time` is the end time unless given. `refine` divides each cell into that many.
        """
        if self.is_plane or self.t.size == 0 or self.t[0] != 0:
            return None
        initial = {name: frames[0] for name, frames in self.variables.items()}
        case = self.case | {"equation": self.equation()}
        return exact_solution(case, initial, self.case["time"]["end"] if time is None else time, refine)

    def __repr__(self) -> str:
        size = f"{self.cells_text()}, {self.summary['steps']} steps, {self.t.size} frames"
        return f"<chronoflux.Result: {self.case['equation']['name']}, {size}, {self.status}>"
