"""Runs V-cycles on a chronoflux case (JSON text, the only argument) with PyMGRIT, and prints a JSON report.

PyMGRIT brings no stepper, so it gets a compiled one: SharpClaw's.
"""

from __future__ import annotations

import json
import logging
import sys
import time
from typing import Any

import numpy as np
from pymgrit.core.application import Application
from pymgrit.core.mgrit import Mgrit
from pymgrit.heat.heat_1d import VectorHeat1D as ArrayVector
from sharpclaw_run import SharpClaw

vars(np).setdefault("in1d", np.isin)  # PyMGRIT still uses the name that NumPy 2.4 removed.


def wrap(values: Any) -> Any:
    vector = ArrayVector(values.size)
    vector.set_values(values)
    return vector


class Level(Application):  # type: ignore[misc]
    def __init__(self, sharpclaw: SharpClaw, end: float, steps: int) -> None:
        super().__init__(t_start=0, t_stop=end, nt=steps + 1)
        self.sharpclaw = sharpclaw
        self.vector_template = ArrayVector(sharpclaw.cells)
        self.vector_t_start = wrap(sharpclaw.initial[0])
        self.stepper_seconds = 0.0

    def step(self, u_start: Any, t_start: float, t_stop: float) -> Any:
        start = time.perf_counter()
        result = wrap(self.sharpclaw.step(u_start.get_values()[None, :], t_stop - t_start)[0])
        self.stepper_seconds += time.perf_counter() - start
        return result


def main() -> None:
    case = json.loads(sys.argv[1])
    solver, steps = case["solver"], case["time"]["steps"]
    sharpclaw = SharpClaw(case)
    spans = [solver["coarsening"] ** level for level in range(solver["levels"])]
    levels = [Level(sharpclaw, case["time"]["end"], steps // span) for span in spans]
    mgrit = Mgrit(
        problem=levels,
        cf_iter=0,
        nested_iteration=False,
        max_iter=solver["max_iterations"],
        tol=0,
        logging_lvl=logging.WARNING,
    )
    mgrit.u[0] = [levels[0].vector_t_start.clone() for _ in mgrit.u[0]]
    start = time.perf_counter()
    norms = mgrit.solve()["conv"]
    total = time.perf_counter() - start
    seconds = {
        "PyMGRIT around SharpClaw's stepper": total,
        "PyMGRIT, outside the stepper alone": total - sum(level.stepper_seconds for level in levels),
    }
    scale = np.sqrt(steps // spans[1]) * np.linalg.norm(sharpclaw.initial)
    print(json.dumps({"seconds": seconds, "residuals": (norms / scale).tolist()}))


if __name__ == "__main__":
    main()
