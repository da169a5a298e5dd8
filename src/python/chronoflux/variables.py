"""Conserved and primitive variables of the built-in equations."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
State = dict[str, Array]
Json = dict[str, Any]

# Below this share of the largest depth or density, momentum over mass is round-off noise.
_DRY = 1e-8


def _velocity(momentum: Array, mass: Array) -> Array:
    velocity = np.where(np.isnan(mass), mass, 0.0)
    # Each member of an ensemble has its own scale.
    largest = np.fmax.reduce(mass, axis=(-2, -1) if mass.ndim > 2 else None, keepdims=True, initial=0.0)
    np.divide(momentum, mass, out=velocity, where=mass > _DRY * largest)
    return velocity


def to_primitive(equation: Mapping[str, Any], state: State) -> State:
    """Other laws than shallow water and Euler have one set of variables."""
    if equation["name"] == "shallow_water":
        return {"h": state["h"], "u": _velocity(state["hu"], state["h"])}
    if equation["name"] == "euler":
        velocity = _velocity(state["rho_u"], state["rho"])
        pressure = (equation["gamma"] - 1) * (state["E"] - state["rho_u"] * velocity / 2)
        return {"rho": state["rho"], "u": velocity, "p": pressure}
    return state


def to_conserved(equation: Mapping[str, Any], state: State) -> State:
    if equation["name"] == "shallow_water":
        return {"h": state["h"], "hu": state["h"] * state["u"]}
    if equation["name"] == "euler":
        momentum = state["rho"] * state["u"]
        energy = state["p"] / (equation["gamma"] - 1) + momentum * state["u"] / 2
        return {"rho": state["rho"], "rho_u": momentum, "E": energy}
    return state
