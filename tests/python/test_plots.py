"""The pictures, the commands that draw them, and the manual's examples."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import chronoflux
from chronoflux import plot

ROOT = Path(__file__).resolve().parents[2]
SOD = {
    "equation": {"name": "euler"},
    "domain": {"x": [0, 1], "cells": 50, "boundary": "outflow"},
    "time": {"end": 0.2, "steps": 128},
    "initial": {"rho": "x < 0.5 ? 1 : 0.125", "u": 0, "p": "x < 0.5 ? 1 : 0.1"},
    "solver": {
        "method": "mgrit",
        "coarse_operator": "rediscretize",
        "levels": 2,
        "coarsening": 2,
        "tolerance": 1e-5,
        "compare_sequential": True,
    },
    "output": {"frames": 2},
}


@pytest.fixture(scope="module")
def sod(tmp_path_factory):
    return chronoflux.solve(SOD, folder=tmp_path_factory.mktemp("sod"))


def from_source(module, *arguments):
    """Runs a command from the source tree, which has no compiled module."""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src" / "python")}
    command = [sys.executable, "-B", "-m", module, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_profiles_show_the_computed_and_the_exact_state(sod):
    panels = sod.plot("profiles").axes
    assert len(panels) == 3
    _, computed, exact = panels[2].lines
    np.testing.assert_array_equal(computed.get_ydata(), sod["p"][-1])
    assert np.interp(0.7, *exact.get_data()) == pytest.approx(0.30313018)
    assert np.abs(sod.exact()["rho"] - sod.final["rho"]).mean() < 0.015


@pytest.mark.parametrize("kind, name, start", [("overview", "a.pdf", b"%PDF"), ("errors", "a.svg", b"<?xml")])
def test_pictures_are_saved_and_nothing_is_clipped(sod, tmp_path, kind, name, start):
    figure = sod.plot(kind, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    figure.canvas.draw()
    drawn = figure.get_tightbbox(figure.canvas.get_renderer())
    assert figure.bbox_inches.padded(0.01).count_contains(drawn.corners()) == 4


def test_the_animation_has_every_frame(sod, tmp_path):
    sod.plot("animation", tmp_path / "a.gif")
    assert Image.open(tmp_path / "a.gif").n_frames == 3


def test_a_failed_run_is_drawn_from_what_it_has():
    with pytest.raises(chronoflux.SolveError) as caught:
        chronoflux.solve(SOD, {"solver.max_iterations": 0, "solver.compare_sequential": False})
    result = caught.value.result
    assert [kind for kind in plot.KINDS if not plot.obstacle(result, kind)] == ["overview", "convergence", "phases"]
    assert [axes.get_title() for axes in result.plot().axes] == ["Convergence", "Time by phase"]
    with pytest.raises(chronoflux.InputError, match="max_iterations"):
        result.plot("profiles")


def test_the_plot_command_needs_no_compiled_module(sod):
    done = from_source("chronoflux.plot", sod.folder)
    assert (done.stdout, done.stderr) == (f"Picture: {sod.folder / 'overview.png'}\n", "")
    assert Image.open(sod.folder / "overview.png").width == 1200
    done = from_source("chronoflux.plot", sod.folder.parent)
    assert done.returncode == 2
    assert "no summary.json" in done.stderr


def test_the_paper_command_runs_and_draws_a_study(tmp_path):
    done = from_source("chronoflux.paper", "restriction", "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    assert Image.open(tmp_path / "restriction.png").width == 600


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    assert len(examples) >= 4
    names = {}
    for example in examples:
        if "mpi4py" not in example:  # MPI stays out of this process; test_solve.py runs it on ranks.
            exec(example, names)
    assert (tmp_path / "sod.png").is_file()
