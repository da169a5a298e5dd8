"""chronoflux.solve and chronoflux.load, beside the program."""

import json
import math
import os
import pickle
import shlex
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import chronoflux

CASE = {
    "equation": {"name": "euler"},
    "domain": {"x": [0, 1], "cells": 32},
    "time": {"end": 0.1, "steps": 64},
    "initial": {"rho": "1 + 0.2*sin(2*pi*x)", "u": "0.3*cos(2*pi*x)", "p": "x < 0.41 ? 1 : 0.8"},
    "solver": {"method": "mgrit", "coarse_operator": "rediscretize", "levels": 2, "coarsening": 2},
    "output": {"frames": 4},
}
STEPPING = {"solver": {"method": "sequential"}}


def run_program(case, folder):
    file = folder / "case.json"
    file.write_text(json.dumps(case))
    command = [os.environ["CHRONOFLUX_PROGRAM"], "run", file, "-o", folder / "results"]
    return subprocess.run(command, capture_output=True, text=True)


def assert_same(a, b):
    assert list(a.variables) == list(b.variables)
    for name in a.variables:
        np.testing.assert_array_equal(a[name], b[name])
        np.testing.assert_array_equal(a.final[name], b.final[name])
    np.testing.assert_array_equal(a.t, b.t)
    np.testing.assert_array_equal(a.history["residual"], b.history["residual"])


def test_gives_what_the_program_stores(tmp_path):
    case = CASE | {"solver": CASE["solver"] | {"compare_sequential": True}}
    assert run_program(case, tmp_path).returncode == 0
    stored, result = chronoflux.load(tmp_path / "results"), chronoflux.solve(case)
    assert_same(result, stored)
    assert result.status == "converged"
    assert result["rho"].shape == (5, 32)
    assert result.x == pytest.approx(np.loadtxt(tmp_path / "results/final.csv", delimiter=",", skiprows=1)[:, 0])
    np.testing.assert_array_equal(result.error_map.error, stored.error_map.error)
    assert_same(chronoflux.solve(tmp_path / "case.json"), stored)
    assert result.summary["version"] == chronoflux.version()


@pytest.mark.parametrize(
    "functions",
    [
        {"rho": lambda x: 1 + 0.2 * np.sin(2 * np.pi * x), "p": lambda x: np.where(x < 0.41, 1, 0.8)},
        {"u": lambda x: 0.3 * math.cos(2 * math.pi * x), "p": lambda x: 1 if x < 0.41 else 0.8},
    ],
    ids=["arrays", "numbers"],
)
def test_a_function_gives_the_averages_of_the_equal_formula(functions):
    expected = chronoflux.solve(CASE)
    result = chronoflux.solve(CASE | {"initial": CASE["initial"] | functions})
    for name in result.variables:
        assert result[name][0] == pytest.approx(expected[name][0], rel=0, abs=1e-15)
    assert_same(chronoflux.solve(result.case), result)


def test_arrays_are_cell_averages():
    expected = chronoflux.solve(CASE)
    initial = {name.upper(): frames[0] for name, frames in expected.variables.items()}
    assert_same(chronoflux.solve(CASE, {"initial": initial}), expected)
    strided = np.arange(1, 65)[::2]
    result = chronoflux.solve(CASE | STEPPING, {"initial.rho": strided, "time.steps": np.int64(70)})
    assert result["rho"][0] == pytest.approx(strided, rel=1e-15)
    assert result.summary["steps"] == 70


def test_bad_input_raises_the_message_of_the_program(tmp_path):
    done = run_program(CASE | {"scheme": {"flux": "roo"}}, tmp_path)
    with pytest.raises(chronoflux.InputError, match="roe") as caught:
        chronoflux.solve(tmp_path / "case.json")
    assert str(caught.value) in done.stderr


@pytest.mark.parametrize(
    "density, message",
    [
        (np.ones(31), "31"),
        (np.ones((4, 8)), "shape"),
        (np.full(32, np.nan), "NaN"),
        (np.ones(32, dtype=complex), "real numbers"),
        (-np.ones(32), "density"),
        (lambda x: x[:3], "shape"),
        (lambda x: None, "real numbers"),
        (object(), "not a number"),
    ],
)
def test_bad_initial_data_is_refused(density, message):
    with pytest.raises(chronoflux.InputError, match=message):
        chronoflux.solve(CASE, {"initial.rho": density})


def test_an_exception_in_a_function_comes_through():
    with pytest.raises(ZeroDivisionError):
        chronoflux.solve(CASE, {"initial.rho": lambda x: 1 / 0})


def test_no_solution_raises_with_the_history(tmp_path):
    with pytest.raises(chronoflux.SolveError) as caught:
        chronoflux.solve(CASE, {"solver.max_iterations": 1, "solver.tolerance": 1e-300}, folder=tmp_path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == error.result.summary["message"]
    for result in (error.result, chronoflux.load(tmp_path)):
        assert (result.status, result.history.size, result.t.size, result.final) == ("max_iterations", 2, 0, {})


def test_an_unstable_step_warns():
    with pytest.warns(chronoflux.SolveWarning, match="CFL"), pytest.raises(chronoflux.SolveError):
        chronoflux.solve(CASE | STEPPING, {"time.end": 50})


def test_a_folder_is_kept_unless_overwritten_or_extended(tmp_path):
    folder = tmp_path / "résultats 1"
    assert_same(chronoflux.solve(CASE, folder=folder), chronoflux.solve(CASE))
    with pytest.raises(chronoflux.InputError, match="overwrite"):
        chronoflux.solve(CASE, folder=folder)
    chronoflux.solve(CASE | STEPPING, folder=folder, overwrite=True)
    with pytest.warns(chronoflux.SolveWarning, match="resuming"):
        longer = chronoflux.solve(CASE | STEPPING, {"time.end": 0.2, "time.steps": 128}, folder=folder, resume=True)
    assert (longer.t[0], longer.t[-1]) == (0, 0.2)


@pytest.mark.parametrize("name", ["summary.json", "final.csv", "solution.h5"])
def test_load_names_a_damaged_file(tmp_path, name):
    chronoflux.solve(CASE, folder=tmp_path)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:200])
    with pytest.raises(chronoflux.InputError, match=name):
        chronoflux.load(tmp_path)


def test_any_thread_may_solve():
    expected = chronoflux.solve(CASE)
    with ThreadPoolExecutor(3) as pool:
        for result in pool.map(chronoflux.solve, [CASE] * 6):
            assert_same(result, expected)


def test_ctrl_c_stops_a_solve_and_the_next_one_works():
    # Hours of work, so the timer's thread can only fire if the solve has released the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            chronoflux.solve(CASE | STEPPING, {"time.steps": 10**9})
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert chronoflux.solve(CASE).status == "converged"


def test_ranks_share_a_solve_and_its_errors():
    pytest.importorskip("mpi4py")
    script = Path(__file__).with_name("on_ranks.py")
    command = [*shlex.split(os.environ["CHRONOFLUX_MPIEXEC"]), "3", sys.executable, "-m", "mpi4py", script]
    done = subprocess.run([*command, json.dumps(CASE)], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("checked") == 3
