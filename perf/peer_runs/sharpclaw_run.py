"""Steps a chronoflux case (JSON text, the only argument) with SharpClaw, and prints a JSON report."""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import numpy as np
from clawpack import pyclaw, riemann
from clawpack.pyclaw.sharpclaw import euler_sharpclaw1, euler_tfluct1

GHOSTS = 3


def cell_averages(case: dict[str, Any]) -> Any:
    """Indexed by variable, x and, on a plane, y."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    counts = np.atleast_1d(case["domain"]["cells"])
    points = np.meshgrid(*((np.arange(n)[:, None] + (nodes + 1) / 2).ravel() / n for n in counts), indexing="ij")
    names = {**dict(zip("xy", points)), "sin": np.sin, "pi": np.pi}
    q = np.array([eval(str(text), names) + 0 * points[0] for text in case["initial"].values()])
    for axis, n in enumerate(counts, start=1):
        by_cell = q.reshape(*q.shape[:axis], n, len(nodes), *q.shape[axis + 1 :])
        q = np.moveaxis(by_cell, axis + 1, -1) @ weights / 2
    return q


class SharpClaw:
    """SharpClaw's Fortran right-hand side, called directly: PyClaw's Python layer is left out."""

    def __init__(self, case: dict[str, Any]) -> None:
        is_euler = case["equation"]["name"] == "euler"
        self.solver = pyclaw.SharpClawSolver1D(riemann.euler_with_efix_1D if is_euler else riemann.burgers_1D)
        # Of SharpClaw's two component-wise WENO5 routines, 3 is the faster.
        self.solver.lim_type = 2 if is_euler else 3
        self.solver.all_bcs = pyclaw.BC.periodic
        self.cells = case["domain"]["cells"]
        domain = pyclaw.Domain([0.0], [1.0], [self.cells])
        state = pyclaw.State(domain, self.solver.num_eqn)
        state.q[:] = cell_averages(case)
        state.problem_data["efix"] = True
        self.in_cell_solver = self.solver.tfluct
        if is_euler:  # As in Clawpack's own examples: one flux difference replaces a Riemann solve.
            state.problem_data["gamma"] = case["equation"]["gamma"]
            self.solver.char_decomp = 2
            self.solver.fmod = euler_sharpclaw1
            self.solver.tfluct_solver = True
            self.solver.tfluct = euler_tfluct1
            self.in_cell_solver = euler_tfluct1.tfluct1._cpointer
        self.solver.setup(pyclaw.Solution(state, domain))
        self.riemann_solver = self.solver.rp.rp1._cpointer
        self.initial = state.q.copy(order="F")
        self.kernel_seconds = 0.0

    def increment(self, q: Any, dt: float) -> Any:
        padded, aux, cells = self.solver.qbc, self.solver.auxbc, self.cells
        padded[:, GHOSTS:-GHOSTS] = q
        padded[:, :GHOSTS] = q[:, -GHOSTS:]
        padded[:, -GHOSTS:] = q[:, :GHOSTS]
        flux1, solvers = self.solver.fmod.flux1, (self.riemann_solver, self.in_cell_solver)
        start = time.perf_counter()
        change, _ = flux1(padded, aux, dt, 0.0, 1, cells, GHOSTS, cells, *solvers)
        self.kernel_seconds += time.perf_counter() - start
        return change[:, GHOSTS:-GHOSTS]

    def step(self, q: Any, dt: float) -> Any:
        stage = q + self.increment(q, dt)
        stage = 0.75 * q + 0.25 * (stage + self.increment(stage, dt))
        return (q + 2 * (stage + self.increment(stage, dt))) / 3


class PlaneSharpClaw(SharpClaw):
    """Euler on the unit square, with WENO5 in the conserved variables."""

    def __init__(self, case: dict[str, Any]) -> None:
        self.solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
        self.solver.lim_type = 3
        self.solver.all_bcs = pyclaw.BC.periodic
        self.cells = case["domain"]["cells"]
        domain = pyclaw.Domain([0.0, 0.0], [1.0, 1.0], self.cells)
        state = pyclaw.State(domain, self.solver.num_eqn)
        state.q[:] = cell_averages(case)
        state.problem_data["gamma"] = case["equation"]["gamma"]
        self.solver.setup(pyclaw.Solution(state, domain))
        self.initial = state.q.copy(order="F")
        self.kernel_seconds = 0.0

    def increment(self, q: Any, dt: float) -> Any:
        solver = self.solver
        padded = np.asfortranarray(np.pad(q, ((0, 0), (GHOSTS, GHOSTS), (GHOSTS, GHOSTS)), mode="wrap"))
        sizes, solvers = (GHOSTS, max(self.cells), *self.cells), (solver.rp.rpn2._cpointer, solver.tfluct)
        start = time.perf_counter()
        change, _ = solver.fmod.flux2(padded, solver.auxbc, dt, 0.0, *sizes, *solvers)
        self.kernel_seconds += time.perf_counter() - start
        return change[:, GHOSTS:-GHOSTS, GHOSTS:-GHOSTS]


def main() -> None:
    case = json.loads(sys.argv[1])
    sharpclaw = PlaneSharpClaw(case) if isinstance(case["domain"]["cells"], list) else SharpClaw(case)
    steps = case["time"]["steps"]
    q = sharpclaw.initial
    start = time.perf_counter()
    for _ in range(steps):
        q = sharpclaw.step(q, case["time"]["end"] / steps)
    seconds = {
        "SharpClaw, its Fortran kernels alone": sharpclaw.kernel_seconds,
        "SharpClaw, with SSPRK3 in NumPy": time.perf_counter() - start,
    }
    print(json.dumps({"seconds": seconds, "state": np.swapaxes(q, 1, -1).ravel().tolist()}))


if __name__ == "__main__":
    main()
