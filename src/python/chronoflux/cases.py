"""Hands a dictionary or a path to the program's own case reader."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from . import _core
from .errors import InputError
from .variables import Array

_BED = "equation.bed"


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"{value!r} is not a number, text, list or dictionary")


def _to_json(value: object) -> str:
    try:
        return json.dumps(value, default=_plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"case: {error}") from None


def _real_array(key: str, data: object) -> Array:
    try:
        return np.asarray(data).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"case: {key}: the values must be real numbers") from None


def _evaluate(name: str, function: Callable[..., Any], *axes: Array) -> Array:
    x = axes[0]
    try:
        returned = function(*(axis.copy() for axis in axes))
    except (TypeError, ValueError):  # Written for one point, with `if` or the math module.
        returned = [function(*point) for point in zip(*(axis.tolist() for axis in axes))]
    values = _real_array(f"initial.{name}", returned)
    if values.shape not in ((), x.shape):
        raise InputError(f"case: initial.{name}: the function returned shape {values.shape} for {x.size} points")
    return np.broadcast_to(values, x.shape)


def _set_aside(key: str, value: Any, data: dict[str, Any]) -> Any:
    """Moves arrays and functions into `data`, leaving formulas in their place.

    JSON cannot hold a function, and a large array is slow as text.
    """
    section, _, name = key.lower().partition(".")
    if isinstance(value, Mapping) and key.lower() in ("", "initial", "equation"):
        return {part: _set_aside(f"{key}.{part}".lstrip("."), item, data) for part, item in value.items()}
    if key.lower() == _BED:
        data.pop(_BED, None)
    elif key.lower() == f"{_BED}.file":
        data.pop(_BED, None)
        return value
    elif section == "initial" and name not in ("", "file"):
        data.pop(key.lower(), None)
    else:
        return value
    if (callable(value) and section == "initial") or isinstance(value, list | tuple) or np.ndim(value) > 0:
        data[key.lower()] = value
        return 1
    return value


def read(case: Mapping[str, Any] | str | os.PathLike[str], overrides: Mapping[str, Any]) -> _core.Case:
    data: dict[str, Any] = {}
    text = _to_json(_set_aside("", case, data)) if isinstance(case, Mapping) else ""
    settings = []
    for key, value in overrides.items():
        data = {held: item for held, item in data.items() if not held.startswith(f"{key.lower()}.")}
        settings.append(f"{key}={_to_json(_set_aside(key, value, data))}")
    if isinstance(case, Mapping):
        parsed = _core.parse_case(text, settings)
    else:
        parsed = _core.read_case(os.fsencode(case), settings)

    if _BED in data and parsed.has_bed:
        parsed.set_bed(_real_array(_BED, data[_BED]))
    functions: dict[str, Callable[..., Array]] = {}
    for name in parsed.formulas:
        given = data.get(f"initial.{name.lower()}")
        if callable(given):
            functions[name] = partial(_evaluate, name, given)
        elif given is not None:
            values = _real_array(f"initial.{name}", given)
            if values.ndim > 2 and not parsed.is_plane:
                raise InputError(
                    f"case: initial.{name}: the array has shape {values.shape}; give (cell) or (member, cell)"
                )
            parsed.set_values(name, values)
    if functions:
        parsed.average_functions(functions)
    return parsed
