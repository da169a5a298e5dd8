#!/usr/bin/env python3
"""Compare chronoflux with SharpClaw (Clawpack) and PyMGRIT on one core.

The peers are installed into a virtual environment of their own, in the user's cache. Every ratio is
the median over repeats that alternate between the peer and chronoflux.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PEER_RUNS = ROOT / "perf" / "peer_runs"
CLAWPACK = "clawpack==5.14.0"
PYMGRIT = "pymgrit==1.0.6"
BASELINE_PRESET = "scalar"
ONE_CORE = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
NO_SOLUTION = 3

Json = dict[str, Any]


def periodic_case(equation: Json, initial: Json, cells: int, end: float, steps: int) -> Json:
    return {
        "equation": equation,
        "domain": {"x": [0, 1], "cells": cells, "boundary": "periodic"},
        "time": {"end": end, "steps": steps},
        "initial": initial,
        # SharpClaw adds 1e-36 to smoothness indicators that are 12 times ours.
        "scheme": {"reconstruction": "weno5", "flux": "roe", "integrator": "ssprk3", "epsilon": 1e-36 / 12},
        "solver": {"method": "sequential"},
        "output": {"frames": 1},
    }


# The codes' entropy fixes differ, and so do the states at which they take eigenvectors. Data with no
# sonic point, and no shock in the system, make both solve the same discrete problem.
BURGERS = ({"name": "burgers"}, {"u": "0.75 + 0.5*sin(2*pi*x)"})
EULER = ({"name": "euler", "gamma": 5 / 3}, {"rho": 1, "rho_u": 0, "E": "1 + 0.5*sin(2*pi*x)"})
# In two dimensions SharpClaw ships no eigenvectors, so both codes reconstruct the conserved variables.
PLANE_WAVES = {"rho": 1, "rho_u": "0.2*sin(2*pi*y)", "rho_v": "0.1*sin(2*pi*x)", "E": "1 + 0.3*sin(2*pi*(x + y))"}
PLANE = periodic_case(EULER[0], PLANE_WAVES, cells=256, end=0.02, steps=20)
PLANE["domain"]["cells"] = [256, 256]
PLANE["scheme"]["variables"] = "conserved"
STEPPING = {
    "Burgers": periodic_case(*BURGERS, cells=1024, end=0.25, steps=4000),
    "Euler": periodic_case(*EULER, cells=1024, end=0.25, steps=1000),
    "Euler in two dimensions": PLANE,
}
V_CYCLES: Json = periodic_case(*BURGERS, cells=256, end=0.35, steps=2048) | {
    "solver": {
        "method": "mgrit",
        "coarse_operator": "rediscretize",
        "levels": 5,
        "coarsening": 2,
        "cycle": "V",
        "relaxation": "F",
        "restriction": "injection",
        "initial_guess": "constant",
        "tolerance": 1e-14,
        "max_iterations": 3,
    }
}
STATE_TOLERANCE = 1e-9
HISTORY_TOLERANCE = 1e-6


class Peers:
    """The virtual environment that holds the peers."""

    def __init__(self) -> None:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.folder = cache / "chronoflux" / "peers-venv"
        self.python = self.folder / "bin" / "python"

    def install(self, requirement: str) -> bool:
        marker = self.folder / f"{requirement}.installed"
        if marker.exists():
            return True
        self.folder.mkdir(parents=True, exist_ok=True)
        log = self.folder / f"{requirement}.log"
        print(f"Installing {requirement} into {self.folder} (Clawpack compiles for some minutes)", flush=True)
        # Clawpack builds with -O3. It gets this machine's vector instructions too, as chronoflux does.
        environment = {"FFLAGS": "-march=native", **os.environ}
        pip = [str(self.python), "-m", "pip", "install", "--no-binary=clawpack", "--no-cache-dir"]
        commands = [[sys.executable, "-m", "venv", str(self.folder)], [*pip, requirement]]
        with log.open("w") as output:
            for command in commands:
                if subprocess.run(command, stdout=output, stderr=output, env=environment, check=False).returncode:
                    print(f"{requirement} will not install (it needs python3-venv and gfortran); see {log}")
                    return False
        marker.touch()
        return True

    def run(self, script: str, case: Json) -> Json:
        with tempfile.TemporaryDirectory() as folder:  # PyClaw leaves a log where it runs.
            command: list[str | Path] = [self.python, PEER_RUNS / script, json.dumps(case)]
            done = subprocess.run(command, cwd=folder, env=ONE_CORE, stdout=subprocess.PIPE, check=True)
        report: Json = json.loads(done.stdout.splitlines()[-1])
        return report


def run_chronoflux(program: Path, case: Json) -> Json:
    with tempfile.TemporaryDirectory() as name:
        file, results = Path(name) / "case.json", Path(name) / "results"
        file.write_text(json.dumps(case))
        command: list[str | Path] = [program, "run", file, "-o", results, "--quiet"]
        done = subprocess.run(command, env=ONE_CORE, capture_output=True, text=True, check=False)
        # The V-cycle comparison stops after a set number of cycles.
        if done.returncode not in (0, NO_SOLUTION):
            raise SystemExit(done.stderr)
        summary = json.loads((results / "summary.json").read_text())
        if summary["status"] == "diverged":
            raise SystemExit(done.stderr)
        state = []
        if done.returncode == 0:
            columns = list(zip(*csv.reader((results / "final.csv").read_text().splitlines())))
            state = [float(value) for column in columns if column[0] not in ("x", "y") for value in column[1:]]
    residuals = [row["residual"] for row in summary["history"][1:]]
    return {"seconds": {"solve": summary["seconds"]["solve"]}, "state": state, "residuals": residuals}


def agree(what: str, differences: list[float], tolerance: float) -> bool:
    good = bool(differences) and all(difference <= tolerance for difference in differences)
    verdict = "agree" if good else "DISAGREE"
    print(f"  {what} {verdict}: largest difference {max(differences, default=0):.1e} (limit {tolerance:.0e})")
    return good


def print_times(pairs: list[tuple[Json, Json]], scale: float, unit: str) -> None:
    ours = [own["seconds"]["solve"] for _, own in pairs]
    print(f"  {'chronoflux':<44}{statistics.median(ours) * scale:9.1f} {unit}")
    for label in pairs[0][0]["seconds"]:
        theirs = [peer["seconds"][label] for peer, _ in pairs]
        ratios = [a / b for a, b in zip(theirs, ours)]
        print(
            f"  {label:<44}{statistics.median(theirs) * scale:9.1f} {unit}"
            f"   {statistics.median(ratios):5.1f} times ({min(ratios):.1f} to {max(ratios):.1f})",
            flush=True,
        )


def compare_stepping(program: Path, peers: Peers, baseline: Path | None, repeats: int) -> bool:
    def run_peer(case: Json) -> Json:
        if baseline is None:
            return peers.run("sharpclaw_run.py", case)
        report = run_chronoflux(baseline, case)
        return report | {"seconds": {"chronoflux, not vectorised": report["seconds"]["solve"]}}

    good = True
    for name, case in STEPPING.items():
        cells, steps = case["domain"]["cells"], case["time"]["steps"]
        cells = math.prod(cells) if isinstance(cells, list) else cells
        print(f"\n{name}: WENO5, Roe, SSPRK3, {cells} cells, {steps} steps", flush=True)
        pairs = [(run_peer(case), run_chronoflux(program, case)) for _ in range(repeats)]
        peer, own = pairs[0]
        differences = [abs(a - b) for a, b in zip(peer["state"], own["state"], strict=True)]
        good &= agree("final states", differences, STATE_TOLERANCE)
        print_times(pairs, 1e9 / (cells * steps), "ns per cell-step")
    return good


def compare_cycles(program: Path, peers: Peers, repeats: int) -> bool:
    solver = V_CYCLES["solver"]
    print(
        f"\nBurgers: {solver['max_iterations']} V-cycles on {solver['levels']} levels, "
        f"{V_CYCLES['domain']['cells']} cells, {V_CYCLES['time']['steps']} steps",
        flush=True,
    )
    pairs = [(peers.run("pymgrit_run.py", V_CYCLES), run_chronoflux(program, V_CYCLES)) for _ in range(repeats)]
    histories = list(zip(pairs[0][0]["residuals"], pairs[0][1]["residuals"], strict=True))
    for cycle, (peer, own) in enumerate(histories, start=1):
        print(f"  residual {cycle}: PyMGRIT {peer:.9e}, chronoflux {own:.9e}")
    good = agree("residuals", [abs(own / peer - 1) for peer, own in histories], HISTORY_TOLERANCE)
    print_times(pairs, 1e3 / solver["max_iterations"], "ms per cycle")
    return good


def unvectorised_program() -> Path:
    print(f"The baseline is chronoflux without vectorisation (CMake preset '{BASELINE_PRESET}').", flush=True)
    folder = ROOT / f"build-{BASELINE_PRESET}"
    subprocess.run(["cmake", "--preset", BASELINE_PRESET, "-B", folder], cwd=ROOT, check=True)
    subprocess.run(["cmake", "--build", folder, "--target", "chronoflux"], check=True)
    return folder / "bin" / "chronoflux"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bin" / "chronoflux")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--no-peers", action="store_true", help="compare with the unvectorised build alone")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} does not exist; build chronoflux first, or give --program")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    program = arguments.program.resolve()

    peers = Peers()
    has_clawpack = not arguments.no_peers and peers.install(CLAWPACK)
    has_pymgrit = has_clawpack and peers.install(PYMGRIT)
    good = compare_stepping(program, peers, None if has_clawpack else unvectorised_program(), arguments.repeats)
    if has_pymgrit:
        good &= compare_cycles(program, peers, arguments.repeats)
    else:
        print("\nNo V-cycle comparison: it needs PyMGRIT, and Clawpack for PyMGRIT's stepper.")
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
