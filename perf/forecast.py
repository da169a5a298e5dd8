#!/usr/bin/env python3
"""Fits the cost model of docs/clusters.md to one-rank runs, checks it on two ranks, and forecasts more."""

from __future__ import annotations

import statistics
from dataclasses import dataclass
from math import ceil, log2

from running import PAPER_METHOD, Json, bench, run

RANKS = (8, 64, 512, 4096)
REPEATS = 3
CHARACTERISTIC = ("output.frames=0", "solver.coarse_operator=characteristic")
BURGERS = ('equation={"name": "burgers"}', 'initial={"u": "(1 + sin(2*pi*x))/2"}')
METHODS = {
    "the paper's method, Euler, 512 cells": PAPER_METHOD,
    "characteristic, Euler, 1,024 cells": ("domain.cells=1024", "time.steps=4010", *CHARACTERISTIC),
    "characteristic, Burgers, 4,096 cells": (*BURGERS, "domain.cells=4096", *CHARACTERISTIC),
}


@dataclass
class Model:
    summary: Json
    full_work_ratio: float
    latency: float
    bandwidth: float

    def seconds(self, ranks: int) -> float:
        summary = self.summary
        levels = summary["levels"]
        splits_groups = summary["coarse_operator"] == "characteristic"
        working = min(ranks, levels[1]["steps"] + 1 if splits_groups else levels[-1]["steps"])
        groups = min(working, levels[-1]["steps"])
        chain = groups - 1 + 3 * (ceil(working / groups) - 1)
        work = summary["steps"] * self.full_work_ratio
        path = summary["steps"] / summary["critical_path_speedup"]
        step = summary["seconds"]["solve"] / (summary["steps"] * summary["work_ratio"])
        message = self.latency + 8 * levels[0]["cells"] * len(summary["variables"]) / self.bandwidth
        per_iterate = (chain + len(levels)) * message + 8 * ceil(log2(ranks)) * self.latency
        messages = (summary["iterations"] + (4 if splits_groups else 1)) * per_iterate if ranks > 1 else 0
        return float(step * (path + (work - path) / working) + messages)


def full_work_ratio(settings: tuple[str, ...], iterations: int) -> float:
    """As if no chunk were skipped. The last rank skips none, and the others wait for it."""
    kept = [setting for setting in settings if not setting.startswith(("solver.max_iterations", "solver.tolerance"))]
    none, one = (run(*kept, "solver.tolerance=1e-300", f"solver.max_iterations={k}")["work_ratio"] for k in (0, 1))
    return float(none + iterations * (one - none))


def main() -> None:
    link = bench("messages", ranks=2)
    print(f"latency {link['latency_seconds']:.2g} s, bandwidth {link['bytes_per_second']:.2g} bytes per second")
    for label, settings in METHODS.items():
        errors, forecasts = [], []
        for _ in range(REPEATS):
            summary = run(*settings)
            full_work = full_work_ratio(settings, summary["iterations"])
            model = Model(summary, full_work, link["latency_seconds"], link["bytes_per_second"])
            errors.append(model.seconds(2) / run(*settings, ranks=2)["seconds"]["solve"])
            steps = f"time.steps={model.summary['steps']}"
            problem = [setting for setting in settings if not setting.startswith(("solver.", "time.steps"))]
            stepping = run(*problem, steps, "solver.method=sequential")["seconds"]["solve"]
            forecasts.append([stepping / model.seconds(ranks) for ranks in RANKS])
        print(f"{label}: modelled over measured time on two ranks {statistics.median(errors):.2f}")
        for ranks, gains in zip(RANKS, zip(*forecasts)):
            print(f"  forecast speed-up over stepping on one core, {ranks} ranks: {statistics.median(gains):.1f}")


if __name__ == "__main__":
    main()
