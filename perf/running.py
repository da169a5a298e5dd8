"""Runs the built programs for the scripts in this folder."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build" / "bin" / "chronoflux"
REPEATS = 7

Json = dict[str, Any]

# Two cycles of the paper's method, on a problem that is large enough to time.
PAPER_METHOD = (
    "domain.cells=512", "time.end=0.5", "time.steps=4096", "output.frames=0",
    "solver.coarse_operator=rediscretize", "solver.levels=4", "solver.tolerance=1e-300", "solver.max_iterations=2",
)  # fmt: skip


def call(command: list[str | Path], threads: int = 1, ranks: int = 1) -> str:
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "active"}
    done = subprocess.run([*launcher, *command], env=environment, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise SystemExit(done.stderr)
    return done.stdout


def as_options(settings: tuple[str, ...]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def run(*settings: str, case: str = "default", threads: int = 1, ranks: int = 1) -> Json:
    """The summary of a case from configs/."""
    with tempfile.TemporaryDirectory() as folder:
        call([PROGRAM, "run", ROOT / "configs" / f"{case}.json", "-o", folder, *as_options(settings)], threads, ranks)
        summary: Json = json.loads(Path(folder, "summary.json").read_text())
        return summary


def solve_seconds(*settings: str, case: str = "default", ranks: int = 1) -> float:
    return float(run(*settings, case=case, ranks=ranks)["seconds"]["solve"])


def bench(part: str, ranks: int = 1) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        call([PROGRAM, "bench", "--part", part, "--json", f"{folder}/figures.json"], ranks=ranks)
        return json.loads(Path(folder, "figures.json").read_text())[part]


def stepping_report(names: str, options: list[str], threads: int = 1, tree: str = "build") -> list[Json]:
    program = ROOT / tree / "perf" / "stepping"
    report = call([program, f"--benchmark_filter={names}", "--benchmark_format=json", *options], threads)
    return list(json.loads(report)["benchmarks"])


def stepping_rate(
    equation: str, cells: int, chunks: int = 1, *, threads: int = 1, tree: str = "build", single: bool = False
) -> float:
    """Cell-steps per second of WENO5, Roe's flux and SSPRK3: the best of many short runs, as noise only slows."""
    name = f"{'single' if single else 'size'}/{equation}/weno5/roe/cells:{cells}/chunks:{chunks}/"
    rows = stepping_report(name, ["--benchmark_min_time=0.005", "--benchmark_repetitions=12"], threads, tree)
    return max(float(row["cell_steps"]) for row in rows if row["run_type"] == "iteration")


def spread(measure: Callable[[], float]) -> str:
    """The median and the range of a ratio whose two sides are measured in turn."""
    ratios = [measure() for _ in range(REPEATS)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
