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


def _real_array(name: str, data: object) -> Array:
    try:
        return np.asarray(data).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"case: initial.{name}: the values must be real numbers") from None


def _evaluate(name: str, function: Callable[[Any], Any], x: Array) -> Array:
    try:
        returned = function(x.copy())
    except (TypeError, ValueError):  # Written for one number, with `if` or the math module.
        returned = [function(point) for point in x.tolist()]
    values = _real_array(name, returned)
    if values.shape not in ((), x.shape):
        raise InputError(f"case: initial.{name}: the function returned shape {values.shape} for {x.size} points")
    return np.broadcast_to(values, x.shape)


def _set_aside(key: str, value: Any, data: dict[str, Any]) -> Any:
    """Moves arrays and functions into `data`, leaving formulas in their place.

    JSON cannot hold a function, and a large array is slow as text.
    """
    section, _, name = key.lower().partition(".")
    if isinstance(value, Mapping) and key.lower() in ("", "initial"):
        return {part: _set_aside(f"{key}.{part}".lstrip("."), item, data) for part, item in value.items()}
    if section != "initial" or name in ("", "file"):
        return value
    data.pop(name, None)
    if callable(value) or isinstance(value, list | tuple) or np.ndim(value) > 0:
        data[name] = value
        return 1
    return value


def read(case: Mapping[str, Any] | str | os.PathLike[str], overrides: Mapping[str, Any]) -> _core.Case:
    data: dict[str, Any] = {}
    text = _to_json(_set_aside("", case, data)) if isinstance(case, Mapping) else ""
    settings = []
    for key, value in overrides.items():
        if key.lower() == "initial":
            data.clear()
        settings.append(f"{key}={_to_json(_set_aside(key, value, data))}")
    if isinstance(case, Mapping):
        parsed = _core.parse_case(text, settings)
    else:
        parsed = _core.read_case(os.fsencode(case), settings)

    functions: dict[str, Callable[[Array], Array]] = {}
    for name in parsed.formulas:
        given = data.get(name.lower())
        if callable(given):
            functions[name] = partial(_evaluate, name, given)
        elif given is not None:
            values = _real_array(name, given)
            if values.ndim > 2:
                raise InputError(
                    f"case: initial.{name}: the array has shape {values.shape}; give (cell) or (member, cell)"
                )
            parsed.set_values(name, values)
    if functions:
        parsed.average_functions(functions)
    return parsed
