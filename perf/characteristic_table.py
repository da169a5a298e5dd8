"""Prints the tables of docs/characteristic.md. They hold counts, so any machine gives the same ones."""

from __future__ import annotations

import argparse
import json
import math
import random

from running import Json, run

ACCURACY = 1e-8
# For each equation: its settings, and the steps per cell that reach T = 2 at a CFL number of 0.8.
PROBLEMS: dict[str, tuple[Json, Json, float]] = {
    "Burgers": ({"name": "burgers"}, {"u": "(1 + sin(2*pi*x))/2"}, 2.5),
    "Shallow water": ({"name": "shallow_water"}, {"h": "(1 + 0.5*sin(2*pi*x))/11", "hu": 0}, 3.5),
    "Euler": ({"name": "euler", "gamma": "5/3"}, {"rho": 1, "rho_u": 0, "E": "1 + 0.5*sin(2*pi*x)"}, 3.8125),
}
BURGERS = ('equation={"name": "burgers"}',)
WATER = ('equation={"name": "shallow_water"}',)
MODES = "0.4 + 0.4*sin(2*pi*x) + 0.3*sin(4*pi*x + 1)"
# For each problem: a file of configs/, its cells, and changes to it.
TO_SCHEME_ERROR: dict[str, tuple[str, int, tuple[str, ...]]] = {
    "Burgers, one mode": ("default", 2048, (*BURGERS, f"initial={json.dumps(PROBLEMS['Burgers'][1])}")),
    "Burgers, two modes": ("default", 2048, (*BURGERS, f"initial={json.dumps({'u': MODES})}")),
    "Burgers, stairs": ("default", 2048, (*BURGERS, 'initial={"u": "floor(4*x)/4 + 0.2"}')),
    "Shallow water, a sine": ("default", 1024, (*WATER, f"initial={json.dumps(PROBLEMS['Shallow water'][1])}")),
    "Euler, the paper's": ("default", 1024, ()),
    "A dam break between walls": (
        "default",
        1024,
        (*WATER, 'initial={"h": "x < 0.5 ? 2 : 1", "u": 0}', "domain.boundary=wall", "time.end=0.5"),
    ),
    "Sod": ("sod", 2048, ()),
    "Shu-Osher": ("shu_osher", 1024, ()),
    "Lax": ("lax", 2048, ()),
}
FLOOD = ('initial={"h": 0.8, "hu": 0.88}', "domain.boundary.left.hu=0.88 + sin(t/1000)^2", "time.end=6000")
FORCED: dict[str, tuple[str, int, tuple[str, ...]]] = {
    "Burgers with viscosity": (
        "default",
        512,
        ('equation={"name": "burgers", "viscosity": 0.003}', f"initial={json.dumps({'u': MODES})}"),
    ),
    "A wave maker": ("wave_maker", 512, ("domain.boundary.left.h=10 + 0.3*sin(2*pi*t/100)",)),
    "A flood wave with friction and rain": ("hydrograph", 512, FLOOD),
    "The paper's Euler problem between walls, under gravity": (
        "default",
        512,
        ("equation.gravity=-0.5", "domain.boundary=wall"),
    ),
    "The same in a cylinder, without gravity": (
        "default",
        512,
        ("domain.geometry=cylindrical", "domain.boundary=wall"),
    ),
    "MacDonald's jump, from dry": ("macdonald_jump", 200, ()),
}
# The paper's method gets this many times the steps, on two levels with a factor of 2.
PAPER_REFINEMENT = 4


def solve(name: str, cells: int, *settings: str, initial: Json | None = None) -> Json:
    equation, wave, _ = PROBLEMS[name]
    problem = (f"equation={json.dumps(equation)}", f"initial={json.dumps(initial or wave)}", f"domain.cells={cells}")
    return run(*problem, "solver.compare_sequential=true", *settings)


def to_accuracy(name: str, cells: int, *settings: str) -> Json:
    """A run whose error, and not only its residual, is within ACCURACY."""
    tolerance = ACCURACY
    while True:
        result = solve(name, cells, *settings, f"solver.tolerance={tolerance}")
        last = result["history"][-1]
        if result["status"] != "converged" or last["error"] <= ACCURACY:
            return result
        tolerance = 0.9 * last["residual"] * ACCURACY / last["error"]


def entry(result: Json, useful_steps: int) -> str:
    if result["status"] != "converged":
        return f"{result['status']} after {result['iterations']}"
    excess = result["steps"] / useful_steps
    speedup = result["critical_path_speedup"] / excess
    return f"{result['iterations']} / {speedup:.{1 if speedup >= 1 else 2}f} / {result['work_ratio'] * excess:.1f}"


def error_over_residual(result: Json) -> str:
    last = result["history"][-1]
    return f"{last['error'] / last['residual']:.1f}" if last["error"] and last["residual"] else ""


def grid_table(names: list[str], grids: list[int], paper_cells: int) -> None:
    print("| Equation | Cells | Steps | Characteristic | Error / residual | The paper's method |")
    print("|---|---|---|---|---|---|")
    for name in names:
        for cells in grids:
            steps = round(PROBLEMS[name][2] * cells)
            time = '{{"end": 2, "steps": {}}}'.format
            ours = to_accuracy(name, cells, f"time={time(steps)}", "solver.coarse_operator=characteristic")
            theirs = "not run"
            if cells <= paper_cells:
                method = ("solver.coarse_operator=rediscretize", "solver.levels=2", "solver.coarsening=2")
                theirs = entry(to_accuracy(name, cells, f"time={time(PAPER_REFINEMENT * steps)}", *method), steps)
            columns = (name, f"{cells:,}", f"{steps:,}", entry(ours, steps), error_over_residual(ours), theirs)
            print("| " + " | ".join(columns) + " |", flush=True)


def random_modes(name: str, seed: int) -> Json:
    generator = random.Random(f"{name} {seed}")

    def modes(amplitude: float) -> str:
        draws = [(amplitude * generator.uniform(0.4, 1) / k, k, generator.uniform(0, math.tau)) for k in (1, 2, 3)]
        return " + ".join(f"{size}*sin({2 * k}*pi*x + {phase})" for size, k, phase in draws)

    if name == "Burgers":
        return {"u": f"0.3 + {modes(0.5)}"}
    if name == "Shallow water":
        return {"h": f"(1 + {modes(0.25)})/11", "u": f"0.1 + {modes(0.15)}"}
    return {"rho": f"1 + {modes(0.25)}", "u": f"0.1 + {modes(0.15)}", "p": f"(1 + {modes(0.25)})*2/3"}


def random_table(names: list[str], seeds: int) -> None:
    print("| Equation | Iterations | Error / residual |\n|---|---|---|")
    for name in names:
        method = "solver.coarse_operator=characteristic"
        results = [
            solve(name, 512, method, f"solver.tolerance={ACCURACY}", initial=random_modes(name, seed))
            for seed in range(seeds)
        ]
        counts = ", ".join(str(each["iterations"]) if each["status"] == "converged" else "failed" for each in results)
        print(f"| {name} | {counts} | {', '.join(map(error_over_residual, results))} |", flush=True)


def scheme_error_table() -> None:
    print("| Problem | Cells | With the steps given | With `time.cfl` |\n|---|---|---|---|")
    for label, (case, cells, settings) in TO_SCHEME_ERROR.items():
        common = (*settings, f"domain.cells={cells}", 'solver={"method": "mgrit", "tolerance": "discretization"}')
        ahead = run(*common, case=case)
        given = run(*common, f"time.steps={ahead['steps']}", case=case)
        print(f"| {label} | {cells:,} | {entry(given, given['steps'])} | {entry(ahead, ahead['steps'])} |", flush=True)


def forced_table() -> None:
    print("| Problem | Cells | To the scheme's error | To 1e-8 |\n|---|---|---|---|")
    for label, (case, cells, settings) in FORCED.items():
        entries = []
        for tolerance in ("discretization", ACCURACY):
            solver = {"method": "mgrit", "tolerance": tolerance, "fallback": True}
            result = run(*settings, f"domain.cells={cells}", f"solver={json.dumps(solver)}", case=case)
            counts = entry(result, result["steps"]).replace(" / ", f" of {result['chunks']} / ", 1)
            entries.append("falls back on stepping" if result["fallback_windows"] else counts)
        print(f"| {label} | {cells} | {' | '.join(entries)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--equations", nargs="+", choices=list(PROBLEMS), default=list(PROBLEMS))
    parser.add_argument("--cells", nargs="*", type=int, default=[128, 512, 2048, 8192])
    parser.add_argument("--paper-cells", type=int, default=512, help="the largest grid for the paper's method")
    parser.add_argument("--seeds", type=int, default=6, help="random initial states for each equation")
    options = parser.parse_args()
    scheme_error_table()
    print()
    forced_table()
    if options.cells:
        print()
        grid_table(options.equations, options.cells, options.paper_cells)
    if options.seeds:
        print()
        random_table(options.equations, options.seeds)


if __name__ == "__main__":
    main()
