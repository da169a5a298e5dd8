import numpy as np
import pytest

import chronoflux

GAS = {
    "equation": {"name": "euler", "gamma": "heat"},
    "domain": {"cells": 32},
    "time": {"end": 0.1},
    "initial": {"rho": "1 + 0.2*sin(2*pi*x)", "u": 0, "p": 1},
    "output": {"frames": 2},
    "ensemble": {"parameters": {"heat": [1.2, 1.4, 2]}},
}


@pytest.mark.parametrize("stored", [False, True])
def test_each_member_has_its_own_constants(stored, tmp_path):
    result = chronoflux.solve(GAS, folder=tmp_path / "gas" if stored else None)
    assert isinstance(result, chronoflux.Ensemble)
    assert result["rho"].shape == result["p"].shape == (3, 3, 32)
    assert result.parameters["heat"].tolist() == result.parameters["equation.gamma"].tolist() == [1.2, 1.4, 2]
    assert np.abs(result["p"] - 1).max() < 1e-4
    assert result["p"][2, 0] == pytest.approx(1)
    alone = chronoflux.solve(result.member(2).case)
    assert alone["p"] == pytest.approx(result.member(2)["p"], abs=1e-13)
    assert alone.summary["steps"] == result.steps[2] > result.steps[0]
    with pytest.raises(KeyError, match="no variable"):
        result["q"]


def test_initial_arrays_make_an_ensemble(tmp_path):
    densities = np.random.default_rng(0).uniform(1, 2, (4, 32))
    case = {**GAS, "equation": {"name": "euler"}, "initial": {"rho": densities, "u": 0, "p": lambda x: 1 + 0 * x}}
    del case["ensemble"]
    result = chronoflux.solve(case, folder=tmp_path / "run")
    assert np.array_equal(result["rho"][:, 0], densities)
    alone = chronoflux.solve(case, {"initial.rho": densities[3]})
    assert result.final["rho"][3] == pytest.approx(alone.final["rho"], abs=1e-13)
    with pytest.raises(chronoflux.InputError, match="initial.rho"):
        chronoflux.solve(case, {"initial.rho": densities + 1}, folder=tmp_path / "run", resume=True)
    for wrong in ({"initial.u": densities[:3]}, {"initial.rho": densities[:, :31]}):
        with pytest.raises(chronoflux.InputError, match=r"shaped \(member, cell\)"):
            chronoflux.solve(case, wrong)


def test_a_failure_keeps_the_other_members():
    with pytest.raises(chronoflux.SolveError, match="member 1") as caught:
        chronoflux.solve(GAS, {"ensemble.parameters.heat": [1.4, 0.5]})
    assert list(caught.value.result.failures) == [1]
    assert np.isfinite(caught.value.result["rho"][0]).all()
