"""Two dimensions from Python."""

import numpy as np
import pytest

import chronoflux
from chronoflux.plot import KINDS, obstacle

CASE = {
    "equation": {"name": "shallow_water", "bed": "x/10 + y/20"},
    "domain": {"x": [0, 3], "y": [1, 3], "cells": [12, 8], "boundary": "wall"},
    "time": {"end": 0.1},
    "initial": {"h": "1 + x*y/8", "hu": "y/4", "hv": 0},
    "output": {"frames": 3},
}


@pytest.fixture(scope="module")
def result():
    return chronoflux.solve(CASE)


def test_formulas_arrays_functions_and_files_give_one_result(result, tmp_path):
    x, y = np.meshgrid(result.x, result.y)
    assert result["v"].shape == (4, 8, 12)
    assert result["h"][0] == pytest.approx(1 + x * y / 8)
    bed = x / 10 + y / 20
    header = "ncols 12\nnrows 8\nxllcorner 0\nyllcorner 1\ncellsize 0.25"
    np.savetxt(tmp_path / "bed.asc", bed[::-1], header=header, comments="")
    table = np.array([x, y, 1 + x * y / 8, y / 4, 0 * x]).T.reshape(-1, 5)
    np.savetxt(tmp_path / "start.csv", table, header="x y h hu hv")
    for changes in [
        {"initial.h": 1 + x * y / 8, "equation.bed": bed},
        {"initial.h": lambda x, y: 1 + x * y / 8, "initial.hu": lambda _, y: max(y, 0) / 4},
        {"initial": {"file": tmp_path / "start.csv"}, "equation.bed": {"file": tmp_path / "bed.asc"}},
    ]:
        other = chronoflux.solve(CASE, changes)
        assert other.final["hv"] == pytest.approx(result.final["hv"], abs=1e-12)
        assert np.array_equal(chronoflux.solve(other.case).final["hv"], other.final["hv"])


def test_a_transposed_array_is_refused():
    for key in ("initial.h", "equation.bed"):
        with pytest.raises(chronoflux.InputError, match=rf"{key}: .* shaped \(y, x\), which is \(8, 12\)"):
            chronoflux.solve(CASE, {key: np.ones((12, 8))})


def test_a_stored_result_loads_as_it_was_solved(result, tmp_path):
    stored = chronoflux.solve(CASE, folder=tmp_path)
    assert np.array_equal(stored["u"], result["u"])
    assert np.array_equal(stored.final["h"], result.final["h"])


def test_the_pictures_show_the_solution_with_y_upward(result, tmp_path):
    assert {kind for kind in KINDS if not obstacle(result, kind)} == {
        *("overview", "maps", "schlieren", "slices", "animation", "phases")
    }
    (image,) = result.plot("maps").axes[0].images
    assert np.array_equal(image.get_array(), result.final["h"])
    assert (image.origin, tuple(image.get_extent())) == ("lower", (0, 3, 1, 3))
    along_y = result.plot("slices").axes[3].lines[1]
    assert np.array_equal(along_y.get_data(), (result.y, result.final["h"][:, 6]))
    (shade,) = result.plot("schlieren").axes[0].images
    steepness = np.hypot(*np.gradient(result.final["h"]))
    assert shade.get_array().argmin() == steepness.argmax()
    result.plot("animation", tmp_path / "a.gif")
    assert (tmp_path / "a.gif").read_bytes().startswith(b"GIF")
