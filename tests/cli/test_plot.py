import os

from support.program import the_error

PLAIN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def test_plot_needs_no_python_path_and_imports_nothing_from_the_working_folder(program):
    program.run()
    (program.folder / "numpy.py").write_text("raise SystemExit(7)")
    done = program.call("plot", "results", "--kind", "xt", "-f", "svg", "-o", "some pictures", env=PLAIN)
    assert done.stdout == "Picture: some pictures/xt.svg\n"
    assert "<svg" in (program.folder / "some pictures/xt.svg").read_text()


def test_plot_has_the_programs_help_and_errors(program):
    assert "plot" in program.call("--help").stdout
    assert program.call("help", "plot", env=PLAIN).stdout.startswith("usage: chronoflux plot")
    assert "nowhere" in the_error(program.call("plot", "nowhere", env=PLAIN, status=2))
    unfit = {**PLAIN, "CHRONOFLUX_PLOT_PYTHON": "false"}
    assert "pip install" in the_error(program.call("plot", "results", env=unfit, status=1))
