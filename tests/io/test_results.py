"""The files of a run, read by other people's readers."""

import json
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from support.program import DIVERGING, RESULTS, SEQUENTIAL, contents, final_state, names, settings, summary

VARIABLES = ["rho", "rho_u", "E"]
OUT_OF_ITERATIONS = settings("time.end=0.5", "solver.tolerance=1e-300", "solver.max_iterations=1")


def test_the_files_agree_with_each_other_and_the_case(program):
    program.run()
    assert names(program.out) == RESULTS
    assert (program.out / "final.csv").read_text().startswith("x,rho,rho_u,E\n")
    table = final_state(program.out)
    with h5py.File(program.out / "solution.h5") as file:
        assert file.attrs["format"] == 1
        assert set(file) == {"x", "t", *VARIABLES}
        assert list(file["x"]) == list(table[:, 0]) == list((np.arange(16) + 0.5) / 16)
        assert list(file["t"]) == list(np.arange(9) / 64)
        edges = np.arange(17) / 16
        averages = 1 - 0.2 * 16 * np.diff(np.cos(2 * np.pi * edges)) / (2 * np.pi)
        np.testing.assert_allclose(file["rho"][0], averages, rtol=1e-12)
        for column, name in enumerate(VARIABLES, start=1):
            assert file[name].shape == (9, 16)
            assert list(file[name][-1]) == list(table[:, column])


def test_each_frame_is_the_state_at_its_time(program):
    program.run(*settings("solver.window=10", 'output={"times":[0.0527]}'))
    with h5py.File(program.out / "solution.h5") as file:
        time, frame = file["t"][1], file["E"][1]
    assert time == 0.0527
    program.run(*SEQUENTIAL, *settings(f"time.end={time}", "time.steps=27"), out="short")
    np.testing.assert_allclose(frame, final_state(program.folder / "short")[:, 3], atol=1e-6)


def test_the_summary_is_complete_and_its_case_runs_again(program):
    program.run()
    report = summary(program.out)
    assert (report["format"], report["status"], report["steps"], report["ranks"]) == (1, "converged", 64, 1)
    assert [row["iteration"] for row in report["history"]] == list(range(report["iterations"] + 1))
    assert report["history"][-1]["residual"] <= 1e-12
    assert all(row["error"] is None for row in report["history"])
    assert [level["span"] for level in report["levels"]] == [1, 2]
    assert list(report["drift"]) == VARIABLES
    assert 0 < report["seconds"]["solve"] < report["seconds"]["total"]
    for key in ("peak_cfl", "work_ratio", "critical_path_speedup", "version", "back_end", "threads"):
        assert report[key]

    (program.folder / "case.json").write_text(json.dumps(report["case"]))
    program.run(out="again")
    first, again = contents(program.out), contents(program.folder / "again")
    assert all(first[name] == again[name] for name in RESULTS - {"summary.json"})


def test_any_rank_count_writes_the_same_file(program):
    for ranks in (1, 2, 3):
        program.run(*settings("solver.window=30"), out=str(ranks), ranks=ranks)
        assert summary(program.folder / str(ranks))["ranks"] == ranks
    assert len({(program.folder / out / "solution.h5").read_bytes() for out in "123"}) == 1


def test_the_solution_holds_no_timestamps(program):
    program.run()
    with h5py.File(program.out / "solution.h5") as file:
        assert all(h5py.h5g.get_objinfo(file.id, name.encode()).mtime == 0 for name in [".", *file])


@pytest.mark.parametrize(("words", "status"), [(DIVERGING, "diverged"), (OUT_OF_ITERATIONS, "max_iterations")])
def test_a_failed_run_writes_only_its_summary(program, words, status):
    program.run(*words, status=3)
    assert names(program.out) == {"summary.json"}
    assert (summary(program.out)["status"], summary(program.out)["drift"]) == (status, None)


def test_a_failed_comparison_keeps_its_error_map(program):
    program.run(*OUT_OF_ITERATIONS, *settings("solver.compare_sequential=true"), status=3)
    with h5py.File(program.out / "error_map.h5") as file:
        assert file.attrs["format"] == 1
        assert file["error"].shape == (2, len(file["t"]), len(file["x"]))
        assert 0 < np.nanmax(file["error"][1]) < np.nanmax(file["error"][0])


def test_the_xdmf_selects_each_frame(program):
    program.run()
    grids = ElementTree.parse(program.out / "solution.xdmf").findall("Domain/Grid/Grid")
    with h5py.File(program.out / "solution.h5") as file:
        assert [float(grid.find("Time").get("Value")) for grid in grids] == list(file["t"])
    for frame, grid in enumerate(grids):
        for name, attribute in zip(VARIABLES, grid.findall("Attribute"), strict=True):
            slab, source = attribute.find("DataItem")
            assert (slab.text, source.text) == (f"{frame} 0 1 1 1 16", f"solution.h5:/{name}")


def test_vtk_reads_the_xdmf(program):
    xdmf = pytest.importorskip("vtkmodules.vtkIOXdmf2", reason="needs a VTK with XDMF: pip install vtk")
    pytest.importorskip("vtkmodules.vtkCommonDataModel")
    as_array = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    program.run()
    folder = program.out.rename(program.folder / "déplacé ici")
    reader = xdmf.vtkXdmfReader()
    reader.SetFileName(str(folder / "solution.xdmf"))
    reader.UpdateInformation()
    with h5py.File(folder / "solution.h5") as file:
        for frame, time in enumerate(file["t"]):
            reader.UpdateTimeStep(time)
            grid = reader.GetOutputDataObject(0)
            assert list(as_array(grid.GetXCoordinates())) == list(file["x"])
            for name in VARIABLES:
                assert list(as_array(grid.GetPointData().GetArray(name))) == list(file[name][frame])
