"""Reads a results folder."""

from __future__ import annotations

import json
import os
from pathlib import Path

import numpy as np

from .errors import InputError
from .result import ErrorMap, Result
from .variables import Json, State

_NEWEST_FORMAT = 1


def _check_format(version: int) -> None:
    if version > _NEWEST_FORMAT:
        raise ValueError(f"it has format {version}, which needs a newer chronoflux")


def _read_datasets(file: Path, names: list[str]) -> State:
    import h5py  # Slow to import, and `solve` can do without.

    with h5py.File(file, "r") as data:
        _check_format(int(data.attrs["format"]))
        return {name: data[name][...] for name in names}


def load(folder: str | os.PathLike[str]) -> Result:
    """Reads what `chronoflux run` or `solve(..., folder=...)` stored. Raises InputError if it cannot."""
    folder = Path(folder)
    file = folder / "summary.json"
    if not file.is_file():
        raise InputError(f"{folder}: not a results folder, since it holds no summary.json")
    try:
        summary: Json = json.loads(file.read_text(encoding="utf-8"))
        _check_format(summary["format"])
        names, cells = summary["variables"], summary["case"]["domain"]["cells"]
        times = np.empty(0)
        frames: State = {name: np.empty((0, cells)) for name in names}
        final: State = {}
        if summary["status"] in ("completed", "converged"):
            file = folder / "final.csv"
            columns = np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2, unpack=True)
            if columns.shape != (1 + len(names), cells):
                raise ValueError(f"it should have {cells} rows of {1 + len(names)} numbers")
            final = dict(zip(names, columns[1:]))
            file = folder / "solution.h5"
            frames = _read_datasets(file, ["t", *names])
            times = frames.pop("t")
        file = folder / "error_map.h5"
        error_map = ErrorMap(**_read_datasets(file, ["x", "t", "error"])) if file.exists() else None
    except KeyError as error:
        raise InputError(f"{file}: cannot be read: it lacks {error}") from error
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{file}: cannot be read: {error}") from error
    return Result(summary, times, frames, final, error_map, folder)
