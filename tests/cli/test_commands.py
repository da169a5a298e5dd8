"""What the commands print, and how they exit."""

import os
import re

import pytest
from support.program import DIVERGING, LONG, RESULTS, SEQUENTIAL, TIMEOUT, names, settings, summary, the_error


@pytest.mark.parametrize("words", [["--help"], ["-h"], ["help"]])
def test_help_lists_the_commands(program, words):
    text = program.call(*words).stdout
    assert all(re.search(rf"^  {name} ", text, re.MULTILINE) for name in ("run", "check", "info"))


@pytest.mark.parametrize("words", [["run", "--help"], ["help", "run"], ["run", "case.json", "-h"]])
def test_a_command_has_its_own_help(program, words):
    text = program.call(*words).stdout
    assert all(option in text for option in ("CASE.json", "--set", "-o", "--overwrite", "--resume", "--quiet"))
    assert names(program.folder) == {"case.json"}


def test_version_and_info(program):
    version = program.call("--version").stdout.strip()
    assert re.fullmatch(r"chronoflux \d+\.\d+\.\d+", version)
    rows = dict(re.findall(r"^([a-z ]+): +(.+)$", program.call("info").stdout, re.MULTILINE))
    assert rows["version"].startswith(version)
    assert rows["ranks"] == "1"
    assert {"back end", "device", "vector width", "threads"} <= rows.keys()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([], "no command was given"),
        (["rnu", "case.json"], 'did you mean "run"?'),
        (["case.json"], 'did you mean "run case.json"?'),
        (["--verison"], 'did you mean "--version"?'),
        (["run"], "CASE.json is required"),
        (["run", "case.json", "--overwirte"], 'did you mean "--overwrite"?'),
        (["run", "case.json", "--threads=2"], 'unknown option "--threads"'),
        (["run", "case.json", "-x"], 'unknown option "-x"'),
        (["run", "case.json", "other.json"], 'unexpected argument "other.json"'),
        (["run", "case.json", "domain.cells=8"], 'did you mean "--set domain.cells=8"?'),
        (["run", "case.json", "-o"], "--output"),
        (["run", "case.json", "-o", "a", "-o", "b"], "--output"),
        (["run", "case.json", "-o", ""], "is empty"),
        (["run", "case.json", "--overwrite=false"], "overwrite"),
        (["run", "case.json", "-o", "case.json/results"], "case.json is not a folder"),
        (["run", "missing.json"], "missing.json"),
        (["run", "case.json", "--set", "domain.cels=8"], "cells"),
        (["run", "case.json", "-o", "a/b/c", "--set", "initial.rho=-1"], "initial"),
        (["run", "case.json", "--set", "initial.p=sqrt(x-2)"], "initial"),
        (["check", "case.json", "--set", "initial.rho=-1"], "initial"),
        (["check", "case.json", "--resume"], 'unknown option "--resume"'),
        (["info", "case.json"], "unexpected argument"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(program, words, expected):
    done = program.call(*words, status=2)
    assert expected in the_error(done)
    assert len(done.stderr.splitlines()) == 1
    assert names(program.folder) == {"case.json"}


def test_settings_go_anywhere_and_may_share_one_flag(program):
    words = ["--set", "domain.x=[0, 2]", "case.json", "--set", "domain.cells=24", "time.steps=80"]
    assert "24 cells, 80 steps" in program.call("check", *words).stdout


def test_check_shows_the_plan_and_writes_nothing(program):
    text = program.call("check", "case.json", "--set", "solver.window=32").stdout
    fine, coarse = re.findall(r"^ +\d +(\d+) +16 +([\d.]+) ", text, re.MULTILINE)
    assert (fine[0], coarse[0]) == ("32", "16")
    assert float(coarse[1]) == pytest.approx(2 * float(fine[1]), rel=0.02)
    assert all(part in text for part in ("Windows: 2 of", "Memory: ", "Predicted cost: "))
    assert names(program.folder) == {"case.json"}


def test_a_run_shows_every_residual_in_plain_lines(program):
    done = program.run()
    shown = [float(value) for value in re.findall(r"^ +\d+ +(\S+e\S+)$", done.stdout, re.MULTILINE)]
    assert shown == pytest.approx([row["residual"] for row in summary(program.out)["history"]], rel=1e-3, abs=0)
    for part in ("Method: MGRIT", "Status: converged", "Peak CFL", "Time: ", "work ratio", "not timings"):
        assert part in done.stdout
    assert done.stdout.endswith("Results: results\n")
    assert "\x1b" not in done.stdout
    assert done.stderr == ""


def test_auto_says_why(program):
    text = program.run(*settings("solver={}")).stdout
    assert f"Why: {summary(program.out)['method_reason']}" in text


def test_quiet_keeps_warnings_and_errors(program):
    assert program.run("--quiet").stdout == ""
    done = program.run("--quiet", *DIVERGING, out="failed", status=3)
    assert done.stdout == ""
    assert re.search("^chronoflux: warning: .*CFL", done.stderr, re.MULTILINE)
    assert summary(program.folder / "failed")["message"] in the_error(done)


def test_a_closed_pipe_does_not_cost_the_results(program):
    with program.started(*LONG) as process:
        process.stdout.close()
        assert process.wait(TIMEOUT) == 0
    assert names(program.out) == RESULTS


def test_lost_output_fails_a_command_that_has_no_other_result(program):
    with open("/dev/full", "w") as full:
        assert "standard output" in the_error(program.call("check", "case.json", stdout=full, status=1))
        program.run(*SEQUENTIAL, stdout=full)


def test_ranks_speak_once(program):
    assert re.findall(r"ranks: +(\d+)", program.call("info", ranks=2).stdout) == ["2"]
    assert "missing.json" in the_error(program.call("run", "missing.json", ranks=3, status=2))
    assert the_error(program.run(*DIVERGING, ranks=3, status=3))


def test_a_rank_that_fails_alone_ends_the_others(program):
    second_rank = [":", "-n", "1", os.environ["CHRONOFLUX_PROGRAM"], "rnu"]
    done = program.call("run", "case.json", *second_rank, ranks=1, status=2)
    assert "on rank 1: unknown command" in the_error(done)
