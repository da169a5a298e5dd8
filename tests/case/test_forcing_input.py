"""Tables of beds and boundary values, and what is refused of driven ends, friction, sources and geometry."""

import json
import signal

import numpy as np
import pytest
from support.program import contents, final_state, settings, summary, the_error

CHANNEL = {
    "equation": {"name": "shallow_water", "manning": 0.03, "bed": {"file": "bed.csv"}},
    "domain": {"x": [0, 100], "cells": 20, "boundary": {"left": {"file": "flow.csv"}, "right": {"h": 1.5}}},
    "time": {"end": 20},
    "initial": {"h": "1.5 - bed", "u": 0},
    "output": {"frames": 4},
}


@pytest.fixture
def channel(program):
    (program.folder / "case.json").write_text(json.dumps(CHANNEL))
    (program.folder / "bed.csv").write_text("x,z\n0,0.5\n50,0.5\n50,0.25\n100,0\n")
    (program.folder / "flow.csv").write_text("t,hu\n0,0\n10,1\n5000,1\n")
    return program


def test_tables_lists_and_formulas_agree(channel):
    channel.run()
    bed = [0.5] * 10 + [0.2375 - 0.025 * k for k in range(10)]
    for name, form in [("formula", "x < 50 ? 0.5 : (100 - x)/200"), ("list", json.dumps(bed))]:
        channel.run(*settings(f"equation.bed={form}", "domain.boundary.left.hu=min(1, t/10)"), out=name)
        assert final_state(channel.folder / name) == pytest.approx(final_state(channel.out), abs=1e-8)
    (channel.folder / "bed.csv").write_text(
        "Survey\r\nZ (m);X (m)\r\n0;100\r\n0,25;50\r\n0,5;50\r\n0,5;0\r\n", "utf-16"
    )
    channel.run(out="spreadsheet")
    assert contents(channel.folder / "spreadsheet")["final.csv"] == contents(channel.out)["final.csv"]


def test_a_survey_finer_than_the_grid_keeps_its_mean(channel):
    (channel.folder / "bed.csv").write_text("x,z\n0,0\n1,0\n1.01,1\n1.02,0\n100,0\n")
    channel.run(*settings("domain.boundary=wall", "time.end=1e-9"))
    assert final_state(channel.out)[0, 1] == pytest.approx(1.5 - 0.01 / 5, abs=1e-12)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("bed.csv", "x,z\n0,0\n60,0\n", "must cover domain.x"),
        ("bed.csv", "x,z\n0,0\n60,0\n40,0\n100,0\n", "row 4"),
        ("bed.csv", "x,z\n0,0\n", "1 row"),
        ("bed.csv", "x,height\n0,0\n100,0\n", 'no column "z"'),
        ("flow.csv", "t,hu\n0,0\n10,1\n", "must cover the run"),
        ("flow.csv", "t,hu\n0,0\n30,#N/A\n", "row 3"),
        ("flow.csv", "t,h\n0,1\n20,-1\n", "negative"),
        ("flow.csv", "t,hu,u\n0,1,1\n20,1,1\n", "must impose"),
    ],
)
def test_a_bad_table_is_refused(channel, name, text, cause):
    (channel.folder / name).write_text(text)
    message = the_error(channel.run(status=2))
    assert name in message
    assert cause in message


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (['domain.boundary.right={"hu": 1, "u": 1}'], "must impose h; hu; u;"),
        (["domain.boundary.right={}"], "must impose"),
        (["domain.boundary.right.h=1 - t"], "negative"),
        (["domain.boundary.right.h=sqrt(1 - t)"], "finite"),
        (["domain.boundary.right.h=x"], '"x" is unknown'),
        (["equation.manning=0.03 - x/1000"], "0 or more"),
        (["equation.manning=1", "equation.darcy_weisbach=1"], "only one"),
        (['equation.source={"u": 1}'], "takes h and hu"),
        (["equation.viscosity=1"], "unknown key"),
        (["equation.bed=[1, 2]"], "one number per cell"),
        (["domain.geometry=spherical"], "radius 0"),
        (["domain.geometry=spherical", "domain.x=[-1, 1]"], "below 0"),
        (["domain.geometry=cylindrical", "domain.boundary=periodic"], "periodic"),
        (["time.steps=10", "time.adaptive=true"], "equal steps"),
    ],
)
def test_bad_settings_are_refused(channel, changes, cause):
    assert cause in the_error(channel.run(*settings(*changes), status=2))


@pytest.mark.parametrize("method", ["sequential", "mgrit"])
def test_an_adaptive_run_resumes_bit_for_bit_and_extends(channel, method):
    long = settings("time.end=2000", "solver.window=16", f"solver.method={method}", "output.checkpoint_seconds=0")
    channel.run(*long, out="whole")
    if method == "mgrit":
        channel.interrupt(*long, number=signal.SIGTERM)
    else:
        with channel.started(*long) as process:
            while not (channel.out / "unfinished.chronoflux" / "checkpoint.chronoflux").exists():
                if process.poll() is not None:
                    break
    channel.run(*long, "--resume")
    for name in ("final.csv", "solution.h5"):
        assert contents(channel.out)[name] == contents(channel.folder / "whole")[name]

    longer = [word.replace("2000", "2100") for word in long]
    channel.run(*longer, "--resume")
    channel.run(*longer, out="longer")
    assert summary(channel.out)["frames"] == 6
    assert np.abs(final_state(channel.out) - final_state(channel.folder / "longer")).max() < 1e-4

    (channel.folder / "flow.csv").write_text("t,hu\n0,0\n10,2\n5000,1\n")
    assert "flow.csv" in the_error(channel.run(*longer, "--resume", status=2))
