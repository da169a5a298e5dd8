import json

from support.program import the_error


def test_bench_records_its_figures_with_the_build(program):
    done = program.call("bench", "--part", "peak", "--part", "solves", "--cells", "64", "--json", "figures.json")
    figures = json.loads((program.folder / "figures.json").read_text())
    assert {"commit", "back_end", "device", "compiler", "threads"} <= figures.keys()
    assert "schemes" not in figures
    assert min(figures["peak"].values()) > 0
    for row in figures["solves"]:
        assert row["status"] == "converged"
        assert row["speedup"] == row["sequential_seconds"] / row["seconds"]["solve"]
        assert row["total_speedup"] == row["sequential_total_seconds"] / row["seconds"]["total"]
    assert done.stdout.count("measured speed-up") == 3


def test_bench_prints_a_table_when_its_part_is_named(program):
    done = program.call("bench", "--part", "schemes", "--json", "figures.json")
    rows = json.loads((program.folder / "figures.json").read_text())["schemes"]
    assert done.stdout.count(" 1024 ") == len(rows) > 30


def test_bench_refuses_bad_options_and_leaves_no_file(program):
    assert "sizes" in the_error(program.call("bench", "--part", "size", "--json", "figures.json", status=2))
    assert "--cells" in the_error(program.call("bench", "--cells", "many", status=2))
    assert [path.name for path in program.folder.iterdir()] == ["case.json"]
