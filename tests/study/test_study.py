import json
import signal
import subprocess

import pytest
from study.studies import BASE, run_study, table, write_study
from support.program import TIMEOUT, read_until, summary, the_error

CYCLES = {"sweep": {"solver.relaxation": ["F", "FCF"], "domain.cells": [16, 24]}}


def per_run(folder, *columns):
    return list({row["run"]: tuple(row[name] for name in columns) for row in table(folder)}.values())


def test_a_product_has_one_row_per_run_and_iterate(program):
    run_study(program, CYCLES)
    rows = table(program.out)
    assert list(rows[0])[:7] == ["run", "iteration", "residual", "error", "status", *CYCLES["sweep"]]
    assert per_run(program.out, "run", *CYCLES["sweep"]) == [
        ("1", "F", "16"),
        ("2", "F", "24"),
        ("3", "FCF", "16"),
        ("4", "FCF", "24"),
    ]
    (program.folder / "case.json").write_text(json.dumps(BASE))
    program.run("--set", "solver.relaxation=FCF", out="alone")
    expected = [tuple(entry.values()) for entry in summary(program.folder / "alone")["history"]]
    third = [row for row in rows if row["run"] == "3"]
    assert [(int(row["iteration"]), float(row["residual"]), float(row["error"])) for row in third] == expected


def test_a_list_combines_with_named_variants_and_shows_defaults(program):
    study = {
        "runs": [{"label": "stepped", "solver": {"method": "sequential"}, "time.cfl": 0.1}, {"scheme.flux": "rusanov"}],
        "sweep": {"law": {"b": {}, "a": {"equation": {"name": "advection"}}}},
    }
    run_study(program, study)
    assert per_run(program.out, "label", "law", "status", "solver.method", "time.cfl", "scheme.flux") == [
        ("stepped", "b", "completed", "sequential", "0.1", "roe"),
        ("stepped", "a", "completed", "sequential", "0.1", "roe"),
        ("", "b", "converged", "mgrit", "", "rusanov"),
        ("", "a", "converged", "mgrit", "", "rusanov"),
    ]
    assert [row["iteration"] for row in table(program.out) if row["run"] == "1"] == [""]


def test_a_run_without_a_solution_is_a_result(program):
    done = run_study(program, {"runs": [{"time.end": 50}, {"solver.max_iterations": 0}, {}]}, "--quiet")
    assert per_run(program.out, "status") == [("diverged",), ("max_iterations",), ("converged",)]
    assert done.stdout + done.stderr == ""


def test_text_stays_text_in_a_spreadsheet(program):
    labels = ["=1+1", "@SUM(1)", " +cmd", 'a;=1,"é"', "\t=1", "5/3", "-2"]
    run_study(program, {"runs": [{"label": label, "initial.u": "-x"} for label in labels]})
    expected = ["'=1+1", "'@SUM(1)", "' +cmd", 'a;=1,"é"', "\\x09=1", "'5/3", "-2"]
    assert per_run(program.out, "label", "initial.u") == [(label, "'-x") for label in expected]


@pytest.mark.parametrize(
    ("study", "parts"),
    [
        ({"sweep": {"scheme.flux": ["roe", "reo"]}}, ["study.json, line", 'did you mean "roe"', "run 2"]),
        ({"sweep": {"solver.cylce": ["V"]}}, ['did you mean "cycle"']),
        ({"sweep": {"initial.u": [1, "sqrt(-x)"]}}, ["run 2", "NaN"]),
        ({"sweep": {"solver": {"cycle": ["V"]}}}, ['"solver.cycle"']),
        ({"sweep": {"status": {"a": {}}}}, ["rename the axis"]),
        ({"sweep": {"time.end": [1]}, "runs": [{"Time.End": 2}]}, ["repeated"]),
        ({"sweep": {"time.end": [1] * 101, "time.steps": [1] * 100}}, ["10100 runs", "10000"]),
        ({"runs": [{f"k{i}": None for i in range(257)}]}, ["256"]),
        ({"swep": {}}, ['did you mean "sweep"']),
    ],
)
def test_a_bad_study_is_refused_before_any_run(program, study, parts):
    message = the_error(run_study(program, study, status=2))
    assert [part for part in parts if part not in message] == [], message
    assert not program.out.exists()


def test_results_are_replaced_only_on_request(program):
    run_study(program, CYCLES)
    before = table(program.out)
    other = {"sweep": {"solver.relaxation": ["F", "FCF"], "domain.cells": [16, 32]}}
    assert "--overwrite" in the_error(run_study(program, other, status=2))
    assert "0002.json holds another case" in the_error(run_study(program, other, "--resume", status=2))
    assert "another study" in the_error(run_study(program, {"runs": [{}]}, "--resume", status=2))
    (program.out / "runs" / "0001.json").write_text('{"status": "conv')
    assert "damaged" in the_error(run_study(program, CYCLES, "--resume", status=2))
    assert table(program.out) == before
    run_study(program, {"runs": [{}]}, "--overwrite")
    assert per_run(program.out, "run") == [("1",)]
    assert [path.name for path in (program.out / "runs").iterdir()] == ["0001.json"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_study_resumes_to_the_same_table(program, number):
    endless = {"solver.method": "sequential", "time.end": 1e6, "time.steps": 1e9}
    write_study(program, {"runs": [{}, endless]})
    command = program.command(["study", "study.json", "-o", "results"])
    with subprocess.Popen(command, cwd=program.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            read_until(process, "1/2  converged")
            process.send_signal(number)
            process.communicate(timeout=TIMEOUT)
        finally:
            process.kill()
    if number == signal.SIGINT:
        assert process.returncode == 128 + number
        assert per_run(program.out, "status") == [("converged",)]
    study = {"runs": [{}, {"domain.cells": 8}]}
    resumed = run_study(program, study, "--resume")
    assert "1 finished earlier" in resumed.stdout
    assert "1/2" not in resumed.stdout
    program.call("study", "study.json")
    assert table(program.out) == table(program.folder / "out" / "study-001")


def test_a_base_file_keeps_its_data_file_and_a_change_to_it_is_noticed(program):
    folder = program.folder / "données brutes"
    folder.mkdir()
    (folder / "cas.json").write_text(json.dumps(BASE | {"initial": {"file": "état 1.csv"}}))
    (folder / "état 1.csv").write_text("u\n" + "0.5\n0.25\n" * 8)
    study = {"base": "données brutes/cas.json", "runs": [{}]}
    run_study(program, study)
    (folder / "état 1.csv").write_text("u\n" + "0.5\n" * 16)
    assert "other initial data" in the_error(run_study(program, study, "--resume", status=2))


def test_ranks_give_the_one_rank_table_and_one_error(program):
    study = {"runs": [{"time.end": 50}, {}]}
    run_study(program, study, ranks=3)
    program.call("study", "study.json", "-o", "alone")
    for shared, alone in zip(table(program.out), table(program.folder / "alone"), strict=True):
        assert shared["status"] == alone["status"]
        assert float(shared["residual"] or 0) == pytest.approx(float(alone["residual"] or 0), rel=1e-9, abs=1e-14)
    assert "--overwrite" in the_error(run_study(program, study, ranks=2, status=2))
