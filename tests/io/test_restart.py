"""--resume gives the uninterrupted run, or says why it cannot."""

import random
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.program import (
    DIVERGING,
    LONG,
    RESULTS,
    SEQUENTIAL,
    TIMEOUT,
    UNFINISHED,
    Program,
    contents,
    final_state,
    names,
    read_until,
    settings,
    summary,
    the_error,
)

EVERY_WINDOW = settings("output.checkpoint_seconds=0")
TWICE_AS_LONG = settings("time.end=0.25", "time.steps=128")


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("uninterrupted"))
    program.run(*LONG)
    return program.out


def assert_same_run(folder, reference):
    assert names(folder) == RESULTS
    for name in ("final.csv", "solution.h5", "solution.xdmf"):
        assert contents(folder)[name] == contents(reference)[name], name
    for key in (
        "status",
        "history",
        "iterations",
        "windows",
        "peak_cfl",
        "work_ratio",
        "drift",
        "discretization_error",
    ):
        assert summary(folder)[key] == summary(reference)[key], key


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_resuming_after_signals_at_random_moments_is_exact(program, uninterrupted, number):
    chance = random.Random(int(number))
    for _ in range(6):
        with program.started("--resume", *LONG, *EVERY_WINDOW) as process:
            read_until(process, "residuals")
            time.sleep(chance.uniform(0, 0.01))
            process.send_signal(number)
            process.communicate(timeout=TIMEOUT)
        if process.returncode == 0:
            break
        assert process.returncode == (-number if number == signal.SIGKILL else 128 + number)
    text = program.run("--resume", *LONG).stdout
    assert "from the beginning" not in text
    assert_same_run(program.out, uninterrupted)


def test_kills_at_any_moment_of_a_short_run(program):
    start = time.monotonic()
    program.run(out="reference")
    duration = time.monotonic() - start
    chance = random.Random(5)
    for _ in range(8):
        with program.started():
            time.sleep(chance.uniform(0.3, 1) * duration)
        program.run("--resume")
        assert_same_run(program.out, program.folder / "reference")
        shutil.rmtree(program.out)


def test_a_kill_before_the_first_checkpoint_starts_again(program, uninterrupted):
    program.interrupt(*LONG, number=signal.SIGKILL)
    assert "from the beginning" in program.run("--resume", *LONG).stdout
    assert_same_run(program.out, uninterrupted)


def test_another_rank_count_resumes(program, uninterrupted):
    program.interrupt(*LONG, number=signal.SIGINT)
    assert "resuming from step" in program.run("--resume", *LONG, ranks=2).stdout
    np.testing.assert_allclose(final_state(program.out), final_state(uninterrupted), rtol=0, atol=1e-12)


def test_resuming_a_finished_run_changes_nothing(program):
    program.run()
    before = contents(program.out)
    assert "finished already" in program.run("--resume").stdout
    assert contents(program.out) == before
    (program.out / "final.csv").unlink()
    program.run("--resume")
    assert all(contents(program.out)[name] == before[name] for name in RESULTS - {"summary.json"})


def test_an_extension_keeps_the_frames_and_matches_one_long_run(program):
    program.run(*SEQUENTIAL)
    with h5py.File(program.out / "solution.h5") as file:
        times, frames = file["t"][:], file["rho"][:]
    program.run("--resume", *SEQUENTIAL, *TWICE_AS_LONG)
    program.run(*SEQUENTIAL, *TWICE_AS_LONG, out="long")
    assert np.array_equal(final_state(program.out), final_state(program.folder / "long"))
    with h5py.File(program.out / "solution.h5") as file:
        assert np.array_equal(file["t"][:9], times)
        assert np.array_equal(file["rho"][:9], frames)
        assert np.all(np.diff(file["t"]) > 0)
        assert file["t"][-1] == 0.25
    assert names(program.out) == RESULTS


def test_a_failed_extension_leaves_the_run_fit_to_extend(program):
    words = [*SEQUENTIAL, *settings("scheme.positivity=false")]
    program.run(*words)
    before = contents(program.out)
    program.run("--resume", *DIVERGING, *settings("time.steps=128"), status=3)
    assert contents(program.out) == before
    assert summary(program.out / UNFINISHED)["status"] == "diverged"
    program.run("--resume", *words, *TWICE_AS_LONG)
    assert names(program.out) == RESULTS


@pytest.mark.parametrize("kept", [0, 2])
def test_a_restart_for_the_cfl_number_leaves_no_frame_of_the_first_attempt(program, kept):
    # This epsilon lets the jump overshoot, which makes a faster wave than any that was foreseen.
    overshooting = settings('equation={"name":"burgers"}', 'initial={"u":"x<0.5?1:0"}', "scheme.epsilon=1e10")
    words = [*SEQUENTIAL, *EVERY_WINDOW, *overshooting, *settings("solver.window=1", "output.frames=1e9")]
    if kept:
        program.run(*words, *settings('time={"end":1e-4}'))
    program.run("--resume", *words, *settings('time={"end":0.5}'))
    report = summary(program.out)
    assert report["restarts"] > 0
    with h5py.File(program.out / "solution.h5") as file:
        assert list(file["t"][:kept]) == [0, 1e-4][:kept]
        later = file["t"][max(kept, 1) :]
        np.testing.assert_allclose(later, np.linspace(0, 0.5, report["steps"] + 1)[1:])


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("domain.cells=20", "domain.cells is 16 there and 20 here"),
        ("equation.gamma=1.5", "equation.gamma is 1.4 there and 1.5 here"),
        ("domain.x=[0,2]", "domain.x[1] is 1 there and 2 here"),
        ("initial.u=0.25", "initial.u is 0.5 there and 0.25 here"),
        ("scheme.flux=rusanov", 'scheme.flux is "roe" there and "rusanov" here'),
        ("solver.tolerance=1e-6", "solver.tolerance"),
        ("time.end=0.0625", "time.end"),
    ],
)
def test_another_cases_checkpoint_is_refused(program, setting, cause):
    program.run()
    before = contents(program.out)
    assert cause in the_error(program.run("--resume", "--set", setting, status=2))
    assert contents(program.out) == before
    assert names(program.out) == RESULTS


def test_a_stored_epsilon_of_1e_6_is_kept_by_a_case_that_leaves_it_open(program):
    faint = [*SEQUENTIAL, *settings("initial.rho=1 + 1e-4*(x < 0.5)", "initial.p=1")]
    absolute = settings("scheme.epsilon=1e-6")
    program.run(*faint, *absolute)
    program.run("--resume", *faint, *TWICE_AS_LONG)
    program.run(*faint, *absolute, *TWICE_AS_LONG, out="long")
    assert summary(program.out)["case"]["scheme"]["epsilon"] == 1e-6
    assert np.array_equal(final_state(program.out), final_state(program.folder / "long"))


def test_an_initial_file_may_move_but_not_change(program):
    program.run(out="first")
    state = (program.folder / "first" / "final.csv").read_text()
    program.run(*settings('initial={"file":"first/final.csv"}'))
    moved = settings('initial={"file":"état initial.csv"}')
    (program.folder / "état initial.csv").write_text(state)
    program.run("--resume", *moved)
    (program.folder / "état initial.csv").write_text(state.replace(",1.", ",2.", 1))
    assert "contents of initial.file" in the_error(program.run("--resume", *moved, status=2))


def flip_a_bit(data):
    return data[:-100] + bytes([data[-100] ^ 1]) + data[-99:]


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("checkpoint.chronoflux", flip_a_bit, "checksum does not match"),
        ("checkpoint.chronoflux", lambda data: b"", "cut short"),
        ("checkpoint.chronoflux", None, "no checkpoint"),
        ("solution.h5", flip_a_bit, "solution.h5 is damaged"),
        ("solution.h5", lambda data: data[:3000], "solution.h5 is damaged"),
        ("solution.h5", None, "missing"),
    ],
)
def test_damage_is_refused_with_its_cause(program, name, damage, cause):
    program.run()
    file = program.out / name
    if damage:
        file.write_bytes(damage(file.read_bytes()))
    else:
        file.unlink()
    before = contents(program.out)
    done = program.run("--resume", *TWICE_AS_LONG, status=2)
    assert cause in the_error(done)
    assert len(done.stderr.splitlines()) == 1
    assert contents(program.out) == before


@pytest.mark.parametrize("stored", ["finished", "interrupted"])
def test_stored_results_of_format_1_still_resume(program, stored):
    """These files stand for what users have stored. Never regenerate them."""
    data = Path(__file__).parent / "format1"
    shutil.copy(data / "case.json", program.folder)
    shutil.copytree(data / stored, program.out)
    later = settings("time.end=4", "time.steps=2048") if stored == "finished" else []
    assert "resuming from step" in program.run("--resume", *later).stdout
    program.run(*later, out="fresh")
    np.testing.assert_allclose(final_state(program.out), final_state(program.folder / "fresh"), atol=1e-9)


def test_a_stored_checkpoint_of_format_2_still_resumes_with_its_error_estimate(program):
    """These files stand for what users have stored. Never regenerate them."""
    data = Path(__file__).parent / "format2"
    shutil.copy(data / "case.json", program.folder)
    shutil.copytree(data / "interrupted", program.out)
    assert "resuming from step" in program.run("--resume").stdout
    program.run(out="fresh")
    found, fresh = (summary(folder)["discretization_error"]["u"] for folder in (program.out, program.folder / "fresh"))
    assert found == pytest.approx(fresh, rel=0.1)
    assert np.abs(final_state(program.out) - final_state(program.folder / "fresh")).mean() < fresh


def test_a_run_to_the_schemes_own_error_resumes_bit_for_bit(program):
    case = [*LONG, *settings("solver.tolerance=discretization")]
    program.run(*case, out="reference")
    program.interrupt(*case, number=signal.SIGINT)
    program.run("--resume", *case)
    assert_same_run(program.out, program.folder / "reference")
