"""Nothing in a results folder is lost by accident."""

import ctypes
import os
import resource
import signal

import pytest
from support.program import (
    DIVERGING,
    ENDLESS,
    LONG,
    RESULTS,
    UNFINISHED,
    contents,
    names,
    read_until,
    settings,
    summary,
    the_error,
)


@pytest.fixture
def earlier(program):
    """The contents of a folder with finished results and a file of the user's."""
    program.run(*settings("solver.compare_sequential=true"))
    (program.out / "notes.txt").write_text("mine")
    return contents(program.out)


def test_the_default_folder_is_always_new(program):
    (program.folder / "case.json").rename(program.folder / "côte à côte.json")
    for number in ("001", "002"):
        assert program.call("run", "côte à côte.json").stdout.endswith(f"Results: out/côte à côte-{number}\n")
    assert program.call("run", "côte à côte.json", "--resume").stdout.endswith("-002\n")
    assert names(program.folder / "out") == {"côte à côte-001", "côte à côte-002"}
    assert names(program.folder / "out" / "côte à côte-002") == RESULTS


def test_results_are_not_replaced_unasked(program, earlier):
    assert "--overwrite" in the_error(program.run(status=2))
    assert contents(program.out) == earlier
    assert names(program.out) == earlier.keys()


def test_an_unfinished_run_is_not_replaced_unasked(program):
    program.interrupt(*LONG, number=signal.SIGKILL)
    assert "--resume" in the_error(program.run(*LONG, status=2))
    program.run("--overwrite")
    assert names(program.out) == RESULTS


def test_overwrite_replaces_all_of_ours_and_nothing_else(program, earlier):
    assert "error_map.h5" in earlier
    program.run("--overwrite", *settings("domain.cells=20"))
    assert names(program.out) == RESULTS | {"notes.txt"}
    assert all(contents(program.out)[name] != earlier[name] for name in RESULTS)
    program.run("--overwrite", *DIVERGING, status=3)
    assert names(program.out) == {"summary.json", "notes.txt"}


def test_bad_input_does_not_overwrite(program, earlier):
    program.run("--overwrite", *settings("initial.p=-1"), status=2)
    assert contents(program.out) == earlier
    assert names(program.out) == earlier.keys()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_does_not_overwrite_until_it_is_resumed(program, earlier, number):
    program.interrupt("--overwrite", *LONG, number=number)
    assert contents(program.out) == earlier
    program.run("--resume", *LONG)
    assert summary(program.out)["steps"] == 1024
    assert names(program.out) == RESULTS | {"notes.txt"}


@pytest.mark.parametrize(
    ("words", "limit", "file"),
    [
        ([], 1024, "frames.h5"),  # Clang's OpenMP library needs that much to start.
        (settings("output.frames=64", "domain.cells=64"), 60_000, "frames.h5"),
        (settings("output.frames=64", "domain.cells=8"), 60_000, "solution.xdmf"),
    ],
)
def test_a_full_disk_leaves_earlier_results_whole(program, earlier, words, limit, file):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    done = program.run("--overwrite", *words, status=1, preexec_fn=limit_file_size)
    assert f"{file}: File too large" in the_error(done)
    assert len(done.stderr.splitlines()) == 1
    assert contents(program.out) == earlier
    program.run("--overwrite", "--resume", *words)
    assert names(program.out) == RESULTS | {"notes.txt"}


def obey_permissions():
    """Takes away root's right to write anywhere, from the program that starts next."""
    pr_capbset_drop, cap_dac_override = 24, 1
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(pr_capbset_drop, cap_dac_override, 0, 0, 0) == 0


@pytest.mark.parametrize("out", ["results", "results/inner"])
def test_an_unwritable_folder_is_found_before_the_solve(program, out):
    program.out.mkdir(mode=0o555)
    done = program.run(*ENDLESS, out=out, status=1, preexec_fn=obey_permissions)
    assert f"cannot write results to {out}: Permission denied" in the_error(done)


def test_a_folder_in_a_results_place_is_refused(program):
    (program.out / "final.csv").mkdir(parents=True)
    assert "final.csv is a folder" in the_error(program.run("--overwrite", status=2))
    assert names(program.out) == {"final.csv"}


def test_two_runs_do_not_share_a_folder(program):
    with program.started(*LONG) as first:
        read_until(first, "window 2 ")
        assert "in use by another run" in the_error(program.run("--overwrite", status=2))
        assert names(program.out) == {UNFINISHED}
        first.communicate()
    assert first.returncode == 0
    assert summary(program.out)["steps"] == 1024
