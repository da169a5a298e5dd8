"""Drives the built program from pytest."""

import json
import os
import shlex
import subprocess
import time
from contextlib import contextmanager

import numpy as np

TIMEOUT = 120
RESULTS = {"summary.json", "final.csv", "solution.h5", "solution.xdmf", "checkpoint.chronoflux"}
UNFINISHED = "unfinished.chronoflux"

CASE = {
    "equation": {"name": "euler"},
    "domain": {"x": [0, 1], "cells": 16},
    "time": {"end": 0.125, "steps": 64},
    "initial": {"rho": "1 + 0.2*sin(2*pi*x)", "u": 0.5, "p": "1 + 0.1*cos(2*pi*x)"},
    "solver": {"method": "mgrit", "coarse_operator": "rediscretize", "levels": 2, "coarsening": 2, "tolerance": 1e-12},
    "output": {"frames": 8},
}


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


SEQUENTIAL = settings('solver={"method":"sequential"}')
DIVERGING = SEQUENTIAL + settings("time.end=100", "scheme.positivity=false")
# So many windows that their lines overfill the pipe of Program.started: the run cannot end until it is read.
LONG = settings("time.end=2", "time.steps=1024", "solver.window=4", "output.frames=50")
ENDLESS = SEQUENTIAL + settings("time.end=1e6", "time.steps=1e9", "solver.window=100")


class Program:
    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "results"
        (folder / "case.json").write_text(json.dumps(CASE))

    @staticmethod
    def command(words, ranks=None):
        launcher = [*shlex.split(os.environ["CHRONOFLUX_MPIEXEC"]), str(ranks)] if ranks else []
        return [*launcher, os.environ["CHRONOFLUX_PROGRAM"], *map(str, words)]

    def call(self, *words, status=0, ranks=None, **options):
        options.setdefault("stdout", subprocess.PIPE)
        # Open MPI otherwise waits for seconds after a rank exits with a failure.
        options.setdefault("env", {**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": "0"})
        done = subprocess.run(
            self.command(words, ranks),
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            timeout=TIMEOUT,
            check=False,
            **options,
        )
        assert done.returncode == status, done.stderr
        return done

    def run(self, *words, out="results", **options):
        return self.call("run", "case.json", "-o", out, *words, **options)

    @contextmanager
    def started(self, *words, ranks=None, **options):
        options.setdefault("stdout", subprocess.PIPE)
        command = self.command(["run", "case.json", "-o", "results", *words], ranks)
        options.update(cwd=self.folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, bufsize=0, pipesize=4096)
        with subprocess.Popen(command, **options) as process:
            try:
                yield process
            finally:
                process.kill()

    def interrupt(self, *words, number, after="window 20 "):
        """Signals a run once it has printed `after`, and returns its standard error."""
        with self.started(*words) as process:
            read_until(process, after)
            process.send_signal(number)
            errors = process.communicate(timeout=TIMEOUT)[1].decode()
        assert process.returncode in (128 + number, -number), errors
        return errors


def read_until(process, text):
    assert any(text.encode() in line for line in process.stdout), process.stderr.read()


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def the_error(done):
    """The one error message, apart from what a launcher adds."""
    (line,) = [line for line in done.stderr.splitlines() if "chronoflux: error: " in line]
    return line


def summary(folder):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads((folder / "summary.json").read_text(encoding="utf-8"), parse_constant=refuse)


def final_state(folder):
    return np.loadtxt(folder / "final.csv", delimiter=",", skiprows=1)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def names(folder):
    return {path.name for path in folder.iterdir()}
