"""An ensemble through the program: its files, its failures and --resume."""

import csv
import json
import shutil
import signal
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.program import UNFINISHED, contents, final_state, names, settings, summary, the_error, wait_until

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "src" / "python"))

import chronoflux  # noqa: E402

DAM = {
    "equation": {"name": "shallow_water", "g": "pull"},
    "domain": {"cells": 32, "boundary": "wall"},
    "time": {"end": 0.05},
    "initial": {"h": "x < 0.5 ? top : 1", "u": 0},
    "output": {"frames": 3},
    "parameters": {"top": 2, "pull": 9.81},
    "ensemble": {"parameters": {"top": [1.5, 2, 9]}},
}
DRAWN = settings('ensemble={"members": 600, "group": 2, "seed": 5, "parameters": {"top": {"normal": [3, 0.1]}}}')
FILES = {"summary.json", "final.csv", "members.csv", "solution.h5", "checkpoint.chronoflux"}
DATA = ("final.csv", "members.csv", "solution.h5")


@pytest.fixture
def dam(program):
    (program.folder / "case.json").write_text(json.dumps(DAM))
    return program


def members(folder):
    with (folder / "members.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def assert_same_data(folder, other):
    assert [name for name in DATA if contents(folder)[name] != contents(other)[name]] == []


def test_the_files_hold_each_members_own_run(dam):
    dam.run()
    dam.run(*settings("ensemble=null", "parameters.top=9"), out="alone")
    assert names(dam.out) == FILES
    table = final_state(dam.out)
    assert table[:, 0].tolist() == [0] * 32 + [1] * 32 + [2] * 32
    assert table[64:, 1:] == pytest.approx(final_state(dam.folder / "alone"), abs=1e-12)
    steps = str(summary(dam.folder / "alone")["steps"])
    assert members(dam.out)[2] == {"member": "2", "top": "9", "status": "completed", "steps": steps, "message": ""}
    with h5py.File(dam.out / "solution.h5") as file, h5py.File(dam.folder / "alone" / "solution.h5") as alone:
        assert file.attrs["format"] == 2
        assert file["top"][:].tolist() == [1.5, 2, 9]
        assert file["t"][:].tolist() == alone["t"][:].tolist()
        assert file["hu"][2] == pytest.approx(alone["hu"][:], abs=1e-12)
        doubles = file["h"][:]
    dam.run(*settings("output.precision=single"), out="floats")
    with h5py.File(dam.folder / "floats" / "solution.h5") as file:
        assert file["h"].dtype == np.float32
        assert np.array_equal(file["h"][:], doubles.astype(np.float32))
    assert "3 members" in dam.call("check", "case.json").stdout


def test_a_failed_member_is_named_and_the_rest_are_kept(dam):
    message = the_error(dam.run(*settings("ensemble.parameters.top=[2, -1, 3]"), status=3))
    assert "1 of 3 members failed; member 1" in message
    assert "negative" in members(dam.out)[1]["message"]
    result = chronoflux.load(dam.out)
    assert list(result.failures) == [1]
    assert np.isnan(result["h"]).any(axis=(1, 2)).tolist() == [False, True, False]
    assert np.isnan(result["u"][1]).all()
    assert len(result.plot().axes) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ('ensemble={"members": 10000001}', "from 1 to 10000000"),
        ('ensemble={"parameters": {"top": {"uniform": [1, 2]}}}', "ensemble.members is missing"),
        ("ensemble.parameters.pull=[1, 2]", "pair up"),
        ('ensemble.parameters.pull={"normal": [1, -1]}', "deviation"),
        ("ensemble.parameters.h=[1, 2, 3]", "column of that name"),
        ("parameters.sin=1", "own meaning"),
        ("time.end=top", "share this setting"),
        ("initial.u=tpo", 'did you mean "top"'),
        ('initial={"file": "none.csv"}', "none.csv"),
        ("initial.h=-1", "negative"),
        ("solver.method=mgrit", "sequentially"),
    ],
)
def test_a_fault_of_the_whole_case_is_refused(dam, change, cause):
    assert cause in the_error(dam.run(*settings(change), status=2))


def test_draws_and_results_do_not_depend_on_groups_ranks_or_the_count(dam):
    few = [word.replace("600", "7") for word in DRAWN]
    dam.run(*few)
    dam.run(*[word.replace('"group": 2', '"group": 5') for word in few], out="groups")
    dam.run(*few, out="ranks", ranks=3)
    for other in ("groups", "ranks"):
        assert members(dam.folder / other) == members(dam.out)
        assert final_state(dam.folder / other) == pytest.approx(final_state(dam.out), abs=1e-13)
    dam.run(*[word.replace("600", "3") for word in DRAWN], out="fewer")
    assert members(dam.folder / "fewer") == members(dam.out)[:3]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_resuming_gives_the_uninterrupted_files(dam, number):
    dam.run(*DRAWN, out="whole")
    with dam.started(*DRAWN) as process:
        wait_until((dam.out / UNFINISHED / "checkpoint.chronoflux").exists)
        process.send_signal(number)
        process.communicate()
    assert "unfinished" in the_error(dam.run(*DRAWN, status=2))
    assert "time.end" in the_error(dam.run(*DRAWN, "--resume", *settings("time.end=1"), status=2))
    shutil.copytree(dam.out, dam.folder / "damaged")
    (dam.folder / "damaged" / UNFINISHED / "final.csv").write_text("member")
    assert "damaged" in the_error(dam.run(*DRAWN, "--resume", out="damaged", status=2))
    assert "resuming after" in dam.run(*DRAWN, "--resume").stdout
    assert_same_data(dam.out, dam.folder / "whole")
    assert "finished already" in dam.run(*DRAWN, "--resume").stdout
    assert names(dam.out) == FILES


def test_single_runs_and_ensembles_replace_each_other_but_not_a_users_file(dam):
    dam.run()
    assert "an ensemble" in the_error(dam.run("--resume", *settings("ensemble=null"), status=2))
    dam.run("--overwrite", *settings("ensemble=null"))
    assert "members.csv" not in names(dam.out)
    (dam.out / "members.csv").write_text("name,phone\n")
    dam.run("--overwrite", *settings("ensemble=null"))
    assert "move it" in the_error(dam.run("--overwrite", status=2))
    assert (dam.out / "members.csv").read_text() == "name,phone\n"


def test_the_samples_of_the_formats_resume_and_load(program):
    samples = ROOT / "tests" / "io" / "format3"
    shutil.copy(samples / "case.json", program.folder)
    shutil.copytree(samples / "unfinished", program.out)
    assert "resuming after 2 members" in program.run("--resume").stdout
    stored, resumed = chronoflux.load(samples / "finished"), chronoflux.load(program.out)
    assert isinstance(stored["u"], np.memmap)
    assert resumed.parameters["a"].tolist() == stored.parameters["a"].tolist()
    assert np.array(resumed["u"]) == pytest.approx(np.array(stored["u"]), abs=1e-13)


def test_the_examples_run(program):
    program.call("run", ROOT / "configs" / "burgers_training_set.json", "-o", "set", *settings("ensemble.members=8"))
    training = chronoflux.load(program.folder / "set")
    assert (training["u"].shape, training["u"].dtype) == ((8, 11, 256), np.float32)
    # Viscosity only takes energy away.
    assert (np.diff((training["u"] ** 2).sum(axis=2)) < 0).all()
    program.call("run", ROOT / "configs" / "uncertain_dam_break.json", "-o", "dam", *settings("ensemble.members=8"))
    flood = chronoflux.load(program.folder / "dam")
    assert flood["h"][:, 0, 0] == pytest.approx(flood.parameters["level"])
