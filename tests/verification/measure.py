"""Errors of the problems in configs/. Run it to print the tables of docs/verification.md."""

import os
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "src" / "python"))

import chronoflux  # noqa: E402

PROGRAM = os.environ.get("CHRONOFLUX_PROGRAM", ROOT / "build" / "bin" / "chronoflux")
GRIDS = (100, 200, 400)
JUMPS = (
    "sod", "near_vacuum", "strong_shock", "lax",
    "dam_break_wet", "dam_break_transonic", "dam_break_dry", "buckley_leverett",
)  # fmt: skip


def run(name, *settings, frames=1):
    with tempfile.TemporaryDirectory() as folder:
        words = [word for setting in (f"output.frames={frames}", *settings) for word in ("--set", setting)]
        command = [PROGRAM, "run", ROOT / "configs" / f"{name}.json", "--quiet", "-o", f"{folder}/run", *words]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return chronoflux.load(f"{folder}/run")


def first(state):
    return next(iter(state.values()))


def mean_error(result):
    """Of the first conserved variable."""
    return np.abs(first(result.final) - first(result.exact())).mean()


def orders(errors):
    return [np.log2(coarse / fine) for coarse, fine in pairwise(errors)]


def errors_on(grids, name, *settings):
    return [mean_error(run(name, f"domain.cells={cells}", *settings)) for cells in grids]


def distances_between(grids, name):
    """For problems with no exact solution: each grid's mean distance from the next."""
    states = [first(run(name, f"domain.cells={cells}").final) for cells in grids]
    return [np.abs(coarse - fine.reshape(-1, 2).mean(axis=1)).mean() for coarse, fine in pairwise(states)]


def smooth_burgers(cells, time):
    """Exact cell averages to round-off, from the integral of the solution along its characteristics."""
    faces = foot = np.linspace(0, 1, cells + 1)
    for _ in range(60):
        speed = (1 + np.sin(2 * np.pi * foot)) / 2
        foot = faces - time * speed
    return cells * np.diff(foot / 2 - np.cos(2 * np.pi * foot) / (4 * np.pi) + time * speed**2 / 2)


def smooth_errors(order, *settings):
    scheme = (f"scheme.reconstruction=weno{order}", "time.steps=2000", *settings)
    finals = [run("smooth_burgers", f"domain.cells={cells}", *scheme).final["u"] for cells in (32, 64, 128)]
    return [np.abs(u - smooth_burgers(u.size, 0.1)).mean() for u in finals]


def row(label, errors):
    print(f"| {label} | {' | '.join(f'{error:.1e}' for error in errors)} | {orders(errors)[-1]:.1f} |")


if __name__ == "__main__":
    for settings in ((), ("scheme.weights=z",), ("scheme.epsilon=1",)):
        for order in (1, 3, 5, 7) if not settings else (3, 5, 7):
            row(f"`weno{order}` {' '.join(settings)}", smooth_errors(order, *settings))
    for name in (*JUMPS, "advection"):
        row(f"`{name}`", errors_on((*GRIDS, 800), name))
    for name in ("shu_osher", "blast_waves"):
        row(f"`{name}`", distances_between((200, 400, 800, 1600, 3200), name))
