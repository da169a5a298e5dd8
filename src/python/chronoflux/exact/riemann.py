"""Self-similar solutions of Riemann problems, in primitive variables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

import numpy as np

from ..variables import Array, Json
from .hull import lower_hull

_HULL_POINTS = 20001


@dataclass(frozen=True)
class Fan:
    """The waves from one jump. `sample` maps speeds x/t to states shaped (variable, speed)."""

    slowest: float
    fastest: float
    sample: Callable[[Array], Array]


def mirrored(state: Array) -> Array:
    """Velocity is the second primitive variable of both systems."""
    image = state.copy()
    image[1] = -image[1]
    return image


def _scalar_fan(flux: Callable[[Array], Array], left: float, right: float) -> Fan:
    sign = 1.0 if left < right else -1.0
    values = np.linspace(left, right, _HULL_POINTS, dtype=np.float64)
    corners, speeds = lower_hull(sign * values, sign * flux(values))
    return Fan(speeds[0], speeds[-1], lambda speed: values[None, corners[np.searchsorted(speeds, speed)]])


class _Side:
    """The left-going wave from a state to a star pressure. The right-going wave is its mirror image.

    Rarefactions of shallow water are those of a gas with gamma = 2 and pressure g h^2 / 2.
    """

    def __init__(self, equation: Json, state: Array) -> None:
        self.is_water = equation["name"] == "shallow_water"
        self.gamma: float = 2.0 if self.is_water else equation["gamma"]
        self.state = state
        self.density, self.velocity = float(state[0]), float(state[1])
        self.pressure: float = equation["g"] * self.density**2 / 2 if self.is_water else float(state[2])
        self.empty = self.density <= 0 or self.pressure <= 0
        self.sound = 0.0 if self.empty else sqrt(self.gamma * self.pressure / self.density)

    def star_density(self, pressure: float) -> float:
        ratio = pressure / self.pressure
        if self.is_water or ratio <= 1:
            return float(self.density * ratio ** (1 / self.gamma))
        limit = (self.gamma - 1) / (self.gamma + 1)
        return self.density * (ratio + limit) / (limit * ratio + 1)

    def star_sound(self, pressure: float) -> float:
        return float(self.sound * (pressure / self.pressure) ** ((self.gamma - 1) / (2 * self.gamma)))

    def star_velocity(self, pressure: float) -> float:
        if pressure <= self.pressure:
            return self.velocity + 2 * (self.sound - self.star_sound(pressure)) / (self.gamma - 1)
        compression = max(0.0, 1 / self.density - 1 / self.star_density(pressure))
        return self.velocity - sqrt((pressure - self.pressure) * compression)

    def edges(self, pressure: float) -> tuple[float, float]:
        """The speeds of the wave's head and tail."""
        velocity = self.star_velocity(pressure)
        if pressure <= self.pressure * (1 + 1e-8):
            return self.velocity - self.sound, velocity - self.star_sound(pressure)
        density = self.star_density(pressure)
        shock = (density * velocity - self.density * self.velocity) / (density - self.density)
        return shock, shock

    def sample(self, pressure: float, speed: Array) -> Array:
        head, tail = self.edges(pressure)
        star = np.array([self.star_density(pressure), self.star_velocity(pressure), pressure])
        states = np.where(speed < head, self.state[:, None], star[: self.state.size, None])
        inside = (head <= speed) & (speed < tail)
        gamma = self.gamma
        sound = np.maximum(2 * self.sound + (gamma - 1) * (self.velocity - speed[inside]), 0) / (gamma + 1)
        ratio = (sound / self.sound) ** (2 / (gamma - 1))
        fan = np.array([self.density * ratio, speed[inside] + sound, self.pressure * ratio**gamma])
        states[:, inside] = fan[: self.state.size]
        return states


def _star_pressure(left: _Side, right: _Side) -> float:
    def gap(pressure: float) -> float:
        return left.star_velocity(pressure) + right.star_velocity(pressure)

    if left.empty or right.empty or gap(0) <= 0:
        return 0.0
    low, high = 0.0, max(left.pressure, right.pressure)
    while gap(high) > 0:
        high *= 2
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if gap(middle) > 0 else (low, middle)
    return high


def _system_fan(equation: Json, left_state: Array, right_state: Array) -> Fan:
    left, right = _Side(equation, left_state), _Side(equation, mirrored(right_state))
    pressure = _star_pressure(left, right)
    if left.empty:
        contact = -right.star_velocity(pressure)
    else:
        contact = left.star_velocity(pressure)

    def sample(speed: Array) -> Array:
        vacuum = np.zeros((left_state.size, speed.size))
        on_left = vacuum if left.empty else left.sample(pressure, speed)
        on_right = vacuum if right.empty else mirrored(right.sample(pressure, -speed))
        return np.where(speed < contact, on_left, on_right)

    slowest = contact if left.empty else left.edges(pressure)[0]
    return Fan(slowest, contact if right.empty else -right.edges(pressure)[0], sample)


def riemann_fan(equation: Json, left: Array, right: Array) -> Fan | None:
    """None for an equation without a solver here. The states differ."""
    if equation["name"] in ("euler", "shallow_water"):
        return _system_fan(equation, left, right)
    fluxes: dict[str, Callable[[Array], Array]] = {
        "advection": lambda u: equation["speed"] * u,
        "burgers": lambda u: u * u / 2,
        "buckley_leverett": lambda u: u * u / (u * u + equation["mobility_ratio"] * (1 - u) ** 2),
    }
    flux = fluxes.get(equation["name"])
    return _scalar_fan(flux, left[0], right[0]) if flux else None
