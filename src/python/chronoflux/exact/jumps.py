"""Piecewise constant data: one Riemann problem per jump, until their waves meet."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ..variables import Array, Json, State, to_conserved, to_primitive
from .grid import Grid
from .riemann import Fan, mirrored, riemann_fan

_MOST_JUMPS = 8
_SAMPLES_PER_CELL = 16
_ROUND_OFF = 1e-12


def _plateaus(grid: Grid, cells: Array) -> tuple[list[int], list[float]] | None:
    """A cell of each constant stretch, and the positions of the jumps between them."""
    noise = _ROUND_OFF * np.abs(cells).max(axis=1, keepdims=True)
    changes = (np.flatnonzero((np.abs(np.diff(cells)) > noise).any(axis=0)) + 1).tolist()
    if len(changes) > 2 * _MOST_JUMPS:
        return None
    runs = [(first, end) for first, end in pairwise([0, *changes, grid.cells]) if end - first > 1]
    if not runs or runs[0][0] != 0 or runs[-1][1] != grid.cells:
        return None
    positions = []
    for (_, end), (first, _) in pairwise(runs):
        left, right = cells[:, end - 1], cells[:, first]
        if first - end > 1 or (np.abs(left - right) <= noise[:, 0]).all():
            return None
        share = 0.0
        if first > end:  # The jump lies inside this cell, whose average tells where.
            share = float((cells[:, end] - right) @ (left - right) / ((left - right) @ (left - right)))
            misfit = np.abs(share * left + (1 - share) * right - cells[:, end])
            if not 0 <= share <= 1 or (misfit > 1e3 * noise[:, 0]).any():
                return None
        positions.append(grid.left + (end + share) * grid.length / grid.cells)
    return [first for first, _ in runs], positions


def _fans(equation: Json, grid: Grid, states: list[Array], positions: list[float]) -> list[tuple[float, Fan]]:
    """The fans from left to right, those that the boundaries cause included."""
    jumps = [(position, *pair) for position, pair in zip(positions, pairwise(states))]
    first, last = states[0], states[-1]
    if grid.periodic:
        if (first != last).any():
            jumps.append((grid.right, last, first))
        jumps = [(x + shift * grid.length, a, b) for shift in (-1, 0, 1) for x, a, b in jumps]
    if grid.boundaries[0] in ("wall", "inflow"):
        jumps.insert(0, (grid.left, mirrored(first) if grid.boundaries[0] == "wall" else first, first))
    if grid.boundaries[1] in ("wall", "inflow"):
        jumps.append((grid.right, last, mirrored(last) if grid.boundaries[1] == "wall" else last))

    def barrier(state: Array) -> Fan:
        return Fan(0, 0, lambda speed: np.repeat(state[:, None], speed.size, axis=1))

    fans = [(x, barrier(a) if (a == b).all() else riemann_fan(equation, a, b)) for x, a, b in jumps]
    return [(x, fan) for x, fan in fans if fan]


def solve_jumps(equation: Json, grid: Grid, initial: State, time: float, refine: int) -> State | None:
    known = ("advection", "buckley_leverett", "burgers", "euler", "shallow_water")
    plateaus = _plateaus(grid, np.array(list(initial.values()))) if equation["name"] in known else None
    if plateaus is None:
        return None
    cells, positions = plateaus
    primitive = to_primitive(equation, {name: values[cells] for name, values in initial.items()})
    fans = _fans(equation, grid, list(np.array(list(primitive.values())).T), positions)
    if time == 0 or not fans:
        return {name: np.repeat(values, refine) for name, values in initial.items()}
    for (x, fan), (next_x, next_fan) in pairwise(fans):
        if x + fan.fastest * time > next_x + next_fan.slowest * time:
            return None
    if grid.periodic and max(max(-fan.slowest, fan.fastest) for _, fan in fans) * time > grid.length:
        return None

    samples = max(1, _SAMPLES_PER_CELL // refine)
    points = grid.centres(refine * samples)
    pieces = np.split(points, np.searchsorted(points, [x + fan.fastest * time for x, fan in fans[:-1]]))
    sampled = np.hstack([fan.sample((piece - x) / time) for (x, fan), piece in zip(fans, pieces)])
    conserved = to_conserved(equation, dict(zip(primitive, sampled)))
    return {name: values.reshape(-1, samples).mean(axis=1) for name, values in conserved.items()}
