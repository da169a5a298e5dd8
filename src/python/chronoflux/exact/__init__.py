"""Exact solutions, recognised from a case and its initial cell averages."""

from __future__ import annotations

from ..variables import Json, State
from .grid import Grid
from .jumps import solve_jumps
from .transport import solve_transport

__all__ = ["exact_solution"]


def _has_fluxes_alone(case: Json) -> bool:
    terms = ("bed", "manning", "darcy_weisbach", "viscosity", "gravity", "source")
    domain = case["domain"]
    ends = domain["boundary"].values() if isinstance(domain["boundary"], dict) else ()
    return (
        not any(case["equation"].get(term) for term in terms)
        and domain.get("geometry", "planar") == "planar"
        and all(isinstance(end, str) for end in ends)
    )


def exact_solution(case: Json, initial: State, time: float, refine: int = 1) -> State | None:
    """Averages of the conserved variables over cells divided by `refine`; None where none are known."""
    if time < 0 or refine < 1:
        raise ValueError("time must be at least 0, and refine at least 1")
    if not _has_fluxes_alone(case):
        return None
    equation, grid = case["equation"], Grid.of(case)
    return solve_jumps(equation, grid, initial, time, refine) or solve_transport(equation, grid, initial, time, refine)
