"""The outcome of a run, fresh from the solver or read from a folder."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .record import ErrorMap, Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["ErrorMap", "Result"]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """A run. One that failed has its summary and history, but no frames and no final state."""

    def plot(self, kind: str = "overview", file: str | os.PathLike[str] | None = None) -> Figure:
        """Draws one of `chronoflux.plot.KINDS`, and saves it if `file` is given."""
        from .plot import draw  # matplotlib takes a second to import.

        return draw(self, kind, file)
