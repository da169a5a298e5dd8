"""Reads a results folder."""

from __future__ import annotations

import csv
import json
import math
import os
from pathlib import Path

import numpy as np

from .ensemble import Ensemble, MemberRow
from .errors import InputError
from .result import ErrorMap, Result
from .variables import Json, State, level_shape

_NEWEST_FORMAT = 3


def _check_format(version: int) -> None:
    if version > _NEWEST_FORMAT:
        raise ValueError(f"it has format {version}, which needs a newer chronoflux")


def _read_datasets(file: Path, names: list[str], *, mapped: bool = False) -> State:
    import h5py  # Slow to import, and `solve` can do without.

    with h5py.File(file, "r") as data:
        _check_format(int(data.attrs["format"]))
        return {
            # One that has been compressed since has no offset.
            name: np.memmap(file, each.dtype, "r", each.id.get_offset(), each.shape)
            if mapped and each.id.get_offset() is not None
            else each[...]
            for name, each in ((name, data[name]) for name in names)
        }


def _read_members(file: Path) -> list[MemberRow]:
    with file.open(encoding="utf-8", errors="replace", newline="") as text:
        rows = list(csv.reader(text))[1:]
    return [([*map(float, values)], status, int(steps), message) for _, *values, status, steps, message in rows]


def load(folder: str | os.PathLike[str]) -> Result:
    """Reads what `chronoflux run` or `solve(..., folder=...)` stored. Raises InputError if it cannot."""
    folder = Path(folder)
    file = folder / "summary.json"
    if not file.is_file():
        raise InputError(f"{folder}: not a results folder, since it holds no summary.json")
    try:
        summary: Json = json.loads(file.read_text(encoding="utf-8"))
        _check_format(summary["format"])
        names, shape = summary["variables"], level_shape(summary["case"])
        if "members" in summary:
            file = folder / "members.csv"
            members = _read_members(file)
            if len(members) != summary["members"]:
                raise ValueError(f"it should have {summary['members']} members")
            file = folder / "solution.h5"
            data = _read_datasets(file, ["t", *names, *(f"final.{name}" for name in names)], mapped=True)
            variables, ends = ({name: data[prefix + name] for name in names} for prefix in ("", "final."))
            return Ensemble(summary, np.array(data["t"]), variables, ends, None, folder, members)
        times = np.empty(0)
        frames: State = {name: np.empty((0, *shape)) for name in names}
        final: State = {}
        if summary["status"] in ("completed", "converged"):
            file = folder / "final.csv"
            columns = np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2, unpack=True)
            if columns.shape != (len(shape) + len(names), math.prod(shape)):
                raise ValueError(f"it should have {math.prod(shape)} rows of {len(shape) + len(names)} numbers")
            final = dict(zip(names, columns[len(shape) :].reshape(-1, *shape)))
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
