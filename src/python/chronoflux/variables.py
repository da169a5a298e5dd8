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


def level_shape(case: Mapping[str, Any]) -> tuple[int, ...]:
    """Of one variable at one time: (cell) or (y, x)."""
    cells = case["domain"]["cells"]
    return tuple(reversed(cells)) if isinstance(cells, list) else (cells,)


def _velocity(momentum: Array, mass: Array, is_plane: bool) -> Array:
    velocity = np.where(np.isnan(mass), mass, 0.0)
    # Each member of an ensemble has its own scale.
    has_members = mass.ndim > 2 and not is_plane
    largest = np.fmax.reduce(mass, axis=(-2, -1) if has_members else None, keepdims=True, initial=0.0)
    np.divide(momentum, mass, out=velocity, where=mass > _DRY * largest)
    return velocity


def to_primitive(equation: Mapping[str, Any], state: State) -> State:
    """Other laws than shallow water and Euler have one set of variables."""
    if equation["name"] not in ("shallow_water", "euler"):
        return state
    mass, prefix = ("rho", "rho_") if equation["name"] == "euler" else ("h", "h")
    momenta = {name: state[prefix + name] for name in ("u", "v") if prefix + name in state}
    velocities = {name: _velocity(momentum, state[mass], len(momenta) == 2) for name, momentum in momenta.items()}
    primitive = {mass: state[mass]} | velocities
    if equation["name"] == "euler":
        kinetic = sum(momenta[name] * velocity for name, velocity in velocities.items()) / 2
        primitive["p"] = (equation["gamma"] - 1) * (state["E"] - kinetic)
    return primitive


def to_conserved(equation: Mapping[str, Any], state: State) -> State:
    """In one dimension."""
    if equation["name"] == "shallow_water":
        return {"h": state["h"], "hu": state["h"] * state["u"]}
    if equation["name"] == "euler":
        momentum = state["rho"] * state["u"]
        energy = state["p"] / (equation["gamma"] - 1) + momentum * state["u"] / 2
        return {"rho": state["rho"], "rho_u": momentum, "E": energy}
    return state
