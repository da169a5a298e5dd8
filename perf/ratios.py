#!/usr/bin/env python3
"""Prints the ratios of docs/performance.md. Name sections to run only those.

It needs the benchmarks in build/ and, for `vectors`, in build-scalar/. Run it on an idle machine.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product

from running import (
    PAPER_METHOD,
    PROGRAM,
    ROOT,
    Json,
    as_options,
    bench,
    call,
    run,
    solve_seconds,
    spread,
    stepping_rate,
    stepping_report,
)

EQUATIONS = ("burgers", "euler")
SEQUENTIAL = ("solver.method=sequential", "output.frames=0")


def report(label: str, above: Callable[[], float], below: Callable[[], float]) -> None:
    print(f"{label}: {spread(lambda: above() / below())}", flush=True)


def vectors() -> None:
    for equation in EQUATIONS:
        rate = partial(stepping_rate, equation, 1024)
        report(f"vectorised over scalar speed, {equation}", rate, partial(rate, tree="build-scalar"))


def sizes() -> None:
    # Equally long runs in random order, so that noise weighs on all sizes alike.
    options = ["--benchmark_min_time=0.1", "--benchmark_repetitions=5", "--benchmark_enable_random_interleaving=true"]
    for equation in EQUATIONS:
        rows = stepping_report(f"size/{equation}/.*/cells:(64|256|1024|16384|262144|1048576)/", options)
        medians = [row for row in rows if row.get("aggregate_name") == "median"]
        costs = {int(re.findall(r"cells:(\d+)", row["name"])[0]): 1e9 / row["cell_steps"] for row in medians}
        listing = ", ".join(f"{cells}: {cost:.1f}" for cells, cost in sorted(costs.items()))
        print(f"ns a cell-step, {equation}: {listing}; worst over best {max(costs.values()) / min(costs.values()):.2f}")


def cycles() -> None:
    surveys = [bench("cycles") for _ in range(5)]
    for rows in zip(*surveys):
        ratios = sorted(row["seconds"] / row["sequential_seconds"] for row in rows)
        print(
            f"V-cycle in sequential runs, {rows[0]['equation']}: {ratios[2]:.2f} ({ratios[0]:.2f} to {ratios[4]:.2f})"
        )


def threads() -> None:
    for equation in EQUATIONS:
        stepping = [(f"stepping {cells:,} cells", cells, 1) for cells in (512, 1024, 65536)]
        for label, cells, chunks in [("relaxation", 512, 64), *stepping]:
            rate = partial(stepping_rate, equation, cells, chunks)
            report(f"two threads over one, {label}, {equation}", partial(rate, threads=2), rate)


def precision() -> None:
    for equation in EQUATIONS:
        rate = partial(stepping_rate, equation, 1024)
        report(f"single over double precision, {equation}", partial(rate, single=True), rate)


def ranks() -> None:
    seconds = partial(solve_seconds, *PAPER_METHOD)
    report("two ranks over one, the paper's method", seconds, partial(seconds, ranks=2))


def coarse_step() -> None:
    def cost(case: str, end: float) -> float:
        grid = ("domain.cells=2048", f"time.end={end}", "output.frames=0")
        solver = ("solver.method=mgrit", "solver.coarse_operator=characteristic", "solver.levels=2")
        # The second iteration, whose memory has been touched, takes two coarse steps for each chunk but the first.
        one, two = (
            run(*grid, *solver, "solver.tolerance=1e-300", f"solver.max_iterations={k}", case=case) for k in (1, 2)
        )
        seconds = two["seconds"]["coarse_solve"] - one["seconds"]["coarse_solve"]
        fine_step = solve_seconds(*grid, SEQUENTIAL[0], case=case) / one["steps"]
        return float(seconds / (2 * (one["levels"][1]["steps"] - 1)) / fine_step)

    for equation, case, end in (("burgers", "smooth_burgers", 2), ("euler", "default", 0.5)):
        print(f"characteristic coarse step in fine steps, {equation}: {spread(partial(cost, case, end))}", flush=True)


def work() -> None:
    """A run's time over sequential stepping's, divided by its work ratio."""
    schemes = [
        {"reconstruction": order, "flux": flux, "integrator": integrator}
        for order, flux, integrator in (
            ("weno1", "roe", "euler"),
            ("weno1", "rusanov", "ssprk3"),
            ("weno3", "hll", "ssprk3"),
            ("weno5", "roe", "ssprk3"),
            ("weno5", "rusanov", "ssprk3"),
            ("weno7", "lax_friedrichs", "ssprk3"),
            ("weno1", "classic_lax_friedrichs", "euler"),
        )
    ]
    for case, scheme in product(("smooth_burgers", "default"), schemes):
        classic = scheme["flux"].startswith("classic")
        for operator in ("characteristic", *(("matched0", "matched1") if classic else ("rediscretize", "space_time"))):
            time = {"end": 1, "steps": 1200} if operator == "characteristic" else {"end": 0.05, "steps": 600}
            problem = (f"scheme={json.dumps(scheme)}", f"time={json.dumps(time)}", "domain.cells=512", SEQUENTIAL[1])
            solver = {"method": "mgrit", "coarse_operator": operator, "max_iterations": 3, "tolerance": 1e-300}
            runs = [
                [run(*problem, setting, case=case) for setting in (f"solver={json.dumps(solver)}", SEQUENTIAL[0])]
                for _ in range(3)
            ]
            # The set-up is the same for both, and would hide the difference in such short runs.
            iterated, stepped = (min(each["seconds"]["solve"] for each in side) for side in zip(*runs))
            counted = runs[0][0]["work_ratio"]
            label = f"{case}, {' + '.join(scheme.values())}, {operator}"
            print(f"time over counted work, {label}: {iterated / stepped / counted:.2f} ({counted:.1f})", flush=True)


def ensembles() -> None:
    """Whole runs of 1,000 members of 256 cells with 10 frames, over the stepper's best rate, on two threads."""
    initial = {"burgers": {"u": "a*sin(2*pi*x)"}, "euler": {"rho": 1, "rho_u": 0, "E": "1 + a/2*sin(2*pi*x)"}}

    def solve(equation: str, time: Json, members: int = 1000) -> Json:
        ensemble = {"members": members, "parameters": {"a": {"uniform": [0.5, 1]}}}
        case = {"equation": {"name": equation}, "initial": initial[equation], "time": time, "ensemble": ensemble}
        settings = (f"{key}={json.dumps(value)}" for key, value in case.items())
        return run(*settings, "domain.cells=256", "output.frames=10", "solver={}", threads=2)

    def rate(equation: str, time: Json) -> float:
        summary = solve(equation, time)
        return float(256 * summary["steps"] / summary["seconds"]["total"])

    def best_rate(equation: str) -> float:
        rows = stepping_report(
            f"size/{equation}/weno5/roe/cells:512/chunks:(8|64)/", ["--benchmark_min_time=0.2"], threads=2
        )
        return max(float(row["cell_steps"]) for row in rows)

    times: list[Json] = [{"end": 2}, {"end": 2, "steps": 800}]
    for equation, time in [*product(EQUATIONS, times), ("burgers", {"end": 20})]:
        label = f"an ensemble's over the stepper's rate, {equation}, {json.dumps(time)}"
        before, found, after = best_rate(equation), rate(equation, time), best_rate(equation)
        print(f"{label}: {2 * found / (before + after):.2f}", flush=True)
    short, long = (solve("burgers", {"end": 2}, members)["seconds"]["total"] for members in (1000, 10000))
    print(f"time for ten times the members: {long / short:.1f}")


def features() -> None:
    def seconds(*settings: str) -> float:
        return min(solve_seconds(*SEQUENTIAL, "domain.cells=1024", "time.end=0.04", *settings) for _ in range(8))

    report("time with positivity over without, euler", seconds, partial(seconds, "scheme.positivity=false"))
    report("time with walls over periodic, euler", partial(seconds, "domain.boundary=wall"), seconds)


def peak_mebibytes(*settings: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(PROGRAM), "run", str(ROOT / "configs/default.json"), "-qo", folder, *as_options(settings)]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            return os.wait4(process.pid, 0)[2].ru_maxrss / 1024


def smooth_gas(cells: int | list[int], steps: int) -> tuple[str, ...]:
    """Settings for Euler with WENO5, Roe's flux and SSPRK3, on a line or a plane."""
    initial = {"rho": "1 + 0.2*sin(2*pi*x)", "u": "0.3*cos(2*pi*x)", "p": 1}
    if isinstance(cells, list):
        initial |= {"u": "0.3*sin(2*pi*y)", "v": "0.2*cos(2*pi*x)"}
    time = {"end": 2e-5 * steps, "steps": steps}
    case = {"domain.cells": cells, "initial": initial, "time": time, "scheme.flux": "roe"}
    return (*SEQUENTIAL, *(f"{key}={json.dumps(value)}" for key, value in case.items()))


def plane() -> None:
    def cost(side: int | None, threads: int = 1, ranks: int = 1) -> float:
        """Seconds a cell-step, on a square or on a line of 1,024 cells."""
        cells = side**2 if side else 1024
        steps = max(6, 8_000_000 // cells)
        summary = run(*smooth_gas([side, side] if side else cells, steps), threads=threads, ranks=ranks)
        return float(summary["seconds"]["solve"] / (cells * steps))

    line, middle = partial(cost, None), partial(cost, 512)
    for side in (64, 512):
        report(f"a cell-step of {side}² over one of a line", partial(cost, side), line)
    costs = {side: min(cost(side) for _ in range(3 if side < 1024 else 2)) for side in (64, 128, 256, 512, 1024, 2048)}
    listing = ", ".join(f"{side}²: {1e9 * each:.0f}" for side, each in costs.items())
    print(f"ns a cell-step: {listing}; worst over best {max(costs.values()) / min(costs.values()):.2f}")
    report("two threads over one, 512²", middle, partial(middle, threads=2))
    report("two ranks over one, 512²", middle, partial(middle, ranks=2))
    small, large = (peak_mebibytes(*smooth_gas([side, side], 2)) for side in (512, 1536))
    print(f"copies of the state: {(large - small) * 2**20 / (4 * 8 * (1536**2 - 512**2)):.1f}")


def memory() -> None:
    once = ("solver.max_iterations=1", "solver.fallback=true")
    for label, settings in {
        "the default case": (),
        "stepping a million cells": (*SEQUENTIAL, "domain.cells=1e6", "time.end=1e-5"),
        "the paper's method": PAPER_METHOD,
        "the same, compared": (*PAPER_METHOD, "solver.compare_sequential=true"),
        "characteristic, 2,048 cells": ("domain.cells=2048", *once),
    }.items():
        plan = call([PROGRAM, "check", ROOT / "configs/default.json", *as_options(settings)])
        size, unit = re.findall(r"([\d.]+) ([MG])iB", plan[plan.lower().index("memory") :])[0]
        predicted = float(size) * (1024 if unit == "G" else 1)
        print(f"predicted over measured memory, {label}: {predicted:.0f} / {peak_mebibytes(*settings):.0f} MiB")
    # A wave of density keeps its shape, so that every window needs the same iterations.
    wave = ('initial={"rho": "1 + 0.5*sin(2*pi*x)", "u": 1, "p": 0.1}', "domain.cells=128")
    fixed = (*wave, "solver.coarse_operator=rediscretize", "solver.window=1024", "solver.tolerance=1e-5")
    short, long = ((*fixed, f"time.end={0.25 * scale}", f"time.steps={2048 * scale}") for scale in (1, 10))
    report("time for ten times the steps, in windows", partial(solve_seconds, *long), partial(solve_seconds, *short))
    print(f"memory for ten times the steps: {peak_mebibytes(*long) / peak_mebibytes(*short):.2f}")


ON_A_LINE = (vectors, sizes, cycles, threads, precision, ranks, coarse_step, work, ensembles, features, memory)
SECTIONS = {each.__name__: each for each in (*ON_A_LINE, plane)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(SECTIONS):
        raise SystemExit(f"{__doc__}\nThe sections are {', '.join(SECTIONS)}.")
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
