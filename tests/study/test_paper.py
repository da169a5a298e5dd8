"""The findings of Danieli and MacLachlan, from the study files in configs/paper."""

import math
from itertools import pairwise, product

import pytest
from study.studies import CONFIGS, SANITISED, read_commented, run_study, table

FLUXES = ["lax_friedrichs", "roe"]


def paper(name):
    return read_commented(CONFIGS / "paper" / f"{name}.json")


def errors(program, study, *columns):
    """Each run's error by iterate, under its values in `columns`. What is not finite counts as infinite."""
    run_study(program, study, "--overwrite")
    histories = {}
    for row in table(program.out):
        histories.setdefault(tuple(row[name] for name in columns), []).append(float(row["error"] or math.inf))
    return histories


def iterations(history, error=1e-9):
    return next((index for index, value in enumerate(history) if value < error), math.inf)


def blows_up(history):
    return history[-1] > 1


def test_matching(program):
    study = paper("matching")
    grids = study["sweep"]["grid"]
    assert [tuple(grid.values()) for grid in grids.values()] == [(2**n, 2 ** (n + 3)) for n in range(7, 11)]
    study["sweep"]["grid"] = {size: grids[size] for size in ("128", "256")}
    study["base"]["solver"]["max_iterations"] = 8
    error = errors(program, study, "problem", "solver.cycle", "solver.coarse_operator", "grid")
    for problem, grid in product(["stationary", "moving"], ["128", "256"]):
        for cycle in "VF":
            assert blows_up(error[problem, cycle, "rediscretize", grid][:2])
            zeroth, first = (error[problem, cycle, operator, grid] for operator in ("matched0", "matched1"))
            assert iterations(first, 1e-11) < iterations(zeroth, 1e-11)
        for operator in ("matched0", "matched1"):
            v_cycles = iterations(error[problem, "V", operator, grid])
            assert iterations(error[problem, "F", operator, grid]) < v_cycles
            assert abs(v_cycles - iterations(error[problem, "V", operator, "128"])) <= 1


@pytest.mark.skipif(SANITISED, reason="slow there, and test_matching runs the same code")
def test_zeroth_order_matching_turns_upward_on_the_finest_grid(program):
    study = paper("matching")
    sweep = study["sweep"]
    study["sweep"] = {"solver.coarse_operator": ["matched0"]}
    study["runs"] = [sweep["problem"]["stationary"] | sweep["grid"]["1024"]]
    (history,) = errors(program, study).values()
    assert 7 <= history.index(min(history)) <= 10
    assert history[-1] > 2 * min(history)


def test_restriction(program):
    error = errors(program, paper("restriction"), "solver.relaxation", "solver.restriction")
    assert error["F", "propagated"][8] < error["F", "injection"][8] / 50
    assert abs(iterations(error["FCF", "propagated"]) - iterations(error["FCF", "injection"])) <= 1


def test_cfl(program):
    error = errors(program, paper("cfl"), "label", "time.steps")
    coarsest = {row["time.steps"]: float(row["coarsest_cfl"]) for row in table(program.out)}
    assert math.isclose(coarsest["128"], 7.6, rel_tol=0.01)
    assert math.isclose(coarsest["4096"], 0.2375, rel_tol=0.01)
    for label in ("matched1", "weno1_ssprk3", "weno5_ssprk3"):
        by_rising_cfl = [history for key, history in error.items() if key[0] == label]
        assert len(by_rising_cfl) == 4
        assert all(low[1] < high[:2][-1] for low, high in pairwise(by_rising_cfl))
    assert iterations(error["weno5_ssprk3", "1024"]) <= 6
    assert min(error["weno5_ssprk3", "512"]) > 1e-4
    assert min(error["weno5_euler", "2048"]) > 1e-3


def test_cfl_in_two_dimensions(program):
    study = paper("cfl_2d")
    study["base"]["domain"]["cells"] = [16, 16]
    study["sweep"]["time.steps"] = [512, 256, 128]
    error = errors(program, study, "label", "time.steps")
    for label in ("weno1_ssprk3", "weno5_ssprk3"):
        by_rising_cfl = [history for key, history in error.items() if key[0] == label]
        assert all(low[1] < high[1] for low, high in pairwise(by_rising_cfl))
        # As in one dimension.
        assert iterations(by_rising_cfl[1]) <= 6


def test_high_order(program):
    error = errors(program, paper("high_order"), "problem", "scheme.flux", "scheme.reconstruction")
    assert len(error) == 24
    assert all(iterations(history) <= 8 for history in error.values())
    for problem, flux, order in product(["burgers", "shallow_water", "euler"], FLUXES, [3, 5, 7]):
        assert error[problem, flux, "weno1"][1] < error[problem, flux, f"weno{order}"][1]
    for flux, order in product(FLUXES, [5, 7]):
        assert error["burgers", flux, "weno3"][3] > error["burgers", flux, f"weno{order}"][3]


def test_mixed_order(program):
    error = errors(program, paper("mixed_order"), "label", "scheme.flux")
    for flux, varied in product(FLUXES, ["s", "sd"]):
        falling, rising = error[f"{varied}_down", flux][-1], error[f"{varied}_up", flux][-1]
        assert error["rediscretize", flux][-1] < 1e-9 < falling < rising / 100


def test_the_characteristic_operator_has_no_cfl_limit(program):
    error = errors(program, paper("characteristic"), "solver.coarse_operator", "time.steps")
    for steps in ("512", "256", "128", "76"):
        assert iterations(error["rediscretize", steps], 1e-8) == math.inf
        assert iterations(error["characteristic", steps], 1e-8) < math.inf
    assert iterations(error["characteristic", "76"], 1e-8) <= 3
    assert math.isclose(float(table(program.out)[-1]["peak_cfl"]), 0.8, rel_tol=0.01)
