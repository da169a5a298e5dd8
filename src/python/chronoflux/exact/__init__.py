"""Exact solutions, recognised from a case and its initial cell averages."""

from __future__ import annotations

from ..variables import Json, State
from .grid import Grid
from .jumps import solve_jumps
from .transport import solve_transport

__all__ = ["exact_solution"]


def exact_solution(case: Json, initial: State, time: float, refine: int = 1) -> State | None:
    """Averages of the conserved variables over cells divided by `refine`; None where none are known."""
    if time < 0 or refine < 1:
        raise ValueError("time must be at least 0, and refine at least 1")
    equation, grid = case["equation"], Grid.of(case)
    if equation.get("bed"):
        return None
    return solve_jumps(equation, grid, initial, time, refine) or solve_transport(equation, grid, initial, time, refine)
