"""Advection and Burgers' equation from any initial data, through the integral of the solution over x."""

from __future__ import annotations

from math import ceil

import numpy as np

from ..variables import Array, Json, State
from .grid import Grid
from .hull import lower_hull

_FINE_CELLS = 16384
_MOST_POINTS = 2_000_000


def _extended(grid: Grid, values: Array, margin: int) -> Array:
    return np.pad(values, margin, mode="wrap") if grid.periodic else np.pad(values, margin, mode="edge")


def _refined(grid: Grid, averages: Array, factor: int) -> Array:
    """Averages over smaller cells: spectral where the data are smooth and periodic, else limited slopes."""
    spectrum = np.fft.rfft(averages)
    if grid.periodic and np.abs(spectrum[grid.cells // 3 :]).max() < 1e-7 * np.abs(spectrum[1:]).max(initial=0):
        waves = np.arange(spectrum.size) / grid.cells
        spectrum *= np.sinc(waves / factor) / np.sinc(waves) * np.exp(1j * np.pi * waves * (1 / factor - 1))
        return np.asarray(np.fft.irfft(spectrum, grid.cells * factor) * factor)
    steps = np.diff(_extended(grid, averages, 1))
    behind, ahead = steps[:-1], steps[1:]
    steepest = 2 * np.minimum(np.abs(behind), np.abs(ahead)) * (behind * ahead > 0)
    slopes = np.clip((behind + ahead) / 2, -steepest, steepest)
    return np.asarray(averages[:, None] + slopes[:, None] * ((np.arange(factor) + 0.5) / factor - 0.5)).ravel()


def _hopf_lax(nodes: Array, values: Array, integral: Array, x: Array, time: float) -> Array:
    """The least value over y of integral(y) + (x - y)^2 / 2t. It holds through shocks."""
    corners, slopes = lower_hull(nodes, time * integral + nodes**2 / 2)
    nearest = corners[np.searchsorted(slopes, x)]
    candidates = []
    for cell in (np.maximum(nearest - 1, 0), np.minimum(nearest, values.size - 1)):
        foot = np.clip(x - time * values[cell], nodes[cell], nodes[cell + 1])
        candidates.append(integral[cell] + (foot - nodes[cell]) * values[cell] + (x - foot) ** 2 / (2 * time))
    return np.asarray(np.minimum(candidates[0], candidates[1]))


def solve_transport(equation: Json, grid: Grid, initial: State, time: float, refine: int) -> State | None:
    if equation["name"] not in ("advection", "burgers"):
        return None
    is_burgers = equation["name"] == "burgers"
    factor = ceil(_FINE_CELLS / grid.cells)
    values = _refined(grid, initial["u"], factor)
    width = grid.length / values.size

    reach = (np.abs(values).max() if is_burgers else abs(equation["speed"])) * time
    margin = ceil(reach / width) + 1
    faces = grid.faces(refine) - grid.left
    if values.size + 2 * margin > _MOST_POINTS:
        return None
    values = _extended(grid, values, margin)
    nodes = (np.arange(values.size + 1, dtype=np.float64) - margin) * width
    integral = np.concatenate([[0], np.cumsum(values)]) * width
    if is_burgers and time > 0:
        moved = _hopf_lax(nodes, values, integral, faces, time)
    else:
        moved = np.interp(faces - equation.get("speed", 0) * time, nodes, integral)
    return {"u": np.diff(moved) / np.diff(faces)}
