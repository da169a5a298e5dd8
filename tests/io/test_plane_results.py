"""The files of a run in two dimensions."""

import json
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.program import contents, final_state, settings, summary

CASE = {
    "equation": {"name": "shallow_water", "bed": "x*y/20"},
    "domain": {"x": [-1, 2], "y": [1, 3], "cells": [7, 16], "boundary": "wall"},
    "time": {"end": 0.2},
    "initial": {"h": "1 + (x + y < 2)", "u": "y/10", "v": -0.2},
    "solver": {"window": 4},
    "output": {"frames": 4},
}
VARIABLES = ["h", "hu", "hv"]
SAMPLES = Path(__file__).parent / "plane"


@pytest.fixture
def plane(program):
    (program.folder / "case.json").write_text(json.dumps(CASE))
    return program


def test_frames_are_shaped_by_y_and_x_and_rows_vary_fastest_in_x(plane):
    plane.run()
    assert (plane.out / "final.csv").read_text().startswith("x,y,h,hu,hv\n")
    columns = final_state(plane.out).T.reshape(5, 16, 7)
    with h5py.File(plane.out / "solution.h5") as file:
        assert file.attrs["format"] == summary(plane.out)["format"] == 3
        assert file["t"][:] == pytest.approx([0, 0.05, 0.1, 0.15, 0.2], abs=1e-16)
        assert np.array_equal(np.meshgrid(file["x"], file["y"]), columns[:2])
        assert np.array_equal([file[name][-1] for name in VARIABLES], columns[2:])
        assert file["hu"][0, -1, -1] == pytest.approx(file["y"][-1] / 10)


def test_vtk_reads_a_time_series_of_cells(plane):
    xdmf = pytest.importorskip("vtkmodules.vtkIOXdmf2", reason="needs a VTK with XDMF: pip install vtk")
    pytest.importorskip("vtkmodules.vtkCommonDataModel")
    as_array = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    plane.run()
    reader = xdmf.vtkXdmfReader()
    reader.SetFileName(str(plane.out / "solution.xdmf"))
    reader.UpdateInformation()
    with h5py.File(plane.out / "solution.h5") as file:
        for frame, time in enumerate(file["t"]):
            reader.UpdateTimeStep(time)
            grid = reader.GetOutputDataObject(0)
            assert grid.GetBounds() == pytest.approx((-1, 2, 1, 3, 0, 0))
            assert grid.GetNumberOfCells() == 7 * 16
            for name in VARIABLES:
                assert list(as_array(grid.GetCellData().GetArray(name))) == list(file[name][frame].ravel())


def test_an_interrupted_run_resumes_bit_for_bit_and_on_other_rank_counts(plane):
    long = settings("time.end=2", "time.steps=1024", "solver.method=mgrit", "solver.levels=2")
    plane.run(*long, out="reference")
    plane.interrupt(*long, number=signal.SIGINT)
    shutil.copytree(plane.out, plane.folder / "shared")
    assert "resuming from step" in plane.run("--resume", *long).stdout
    for name in ("final.csv", "solution.h5"):
        assert contents(plane.out)[name] == contents(plane.folder / "reference")[name]
    plane.run("--resume", *long, *settings("solver.space_ranks=2"), out="shared", ranks=2)
    assert summary(plane.folder / "shared")["space_ranks"] == 2
    assert final_state(plane.folder / "shared") == pytest.approx(final_state(plane.out), abs=1e-11)


def test_ranks_write_the_files_of_one_and_extend_each_others_runs(plane):
    for folder, counts in [("alone", (None, None)), ("shared", (2, 3))]:
        plane.run(out=folder, ranks=counts[0])
        plane.run("--resume", *settings("time.end=0.4"), out=folder, ranks=counts[1])
    with (
        h5py.File(plane.folder / "alone/solution.h5") as alone,
        h5py.File(plane.folder / "shared/solution.h5") as shared,
    ):
        for name in ["x", "y", "t", *VARIABLES]:
            assert shared[name][:] == pytest.approx(alone[name][:], abs=1e-13)
    assert final_state(plane.folder / "shared") == pytest.approx(final_state(plane.folder / "alone"), abs=1e-13)


def test_frames_too_large_to_hold_back_change_no_step(plane):
    large = settings("domain.cells=[256, 192]", "time.end=0.012")
    plane.run(*large, *settings("output.frames=0"), out="none")
    plane.run(*large, *settings("output.frames=12"))
    assert contents(plane.out)["final.csv"] == contents(plane.folder / "none")["final.csv"]
    assert summary(plane.out)["work_ratio"] == summary(plane.folder / "none")["work_ratio"]
    with h5py.File(plane.out / "solution.h5") as file:
        assert file["t"][:] == pytest.approx(np.linspace(0, 0.012, 13), abs=1e-16)


def test_the_stored_sample_is_extended(plane):
    """These files stand for what users have stored. Never regenerate them."""
    shutil.copy(SAMPLES / "case.json", plane.folder)
    shutil.copytree(SAMPLES / "finished", plane.out)
    later = settings("time.end=0.4", "time.steps=40")
    assert "resuming from step 20" in plane.run("--resume", *later).stdout
    plane.run(*later, out="fresh")
    assert final_state(plane.out) == pytest.approx(final_state(plane.folder / "fresh"), abs=1e-12)
