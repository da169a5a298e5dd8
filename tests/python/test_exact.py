"""The exact solutions, against published values and against the conservation laws themselves."""

import numpy as np
import pytest

from chronoflux.exact import exact_solution
from chronoflux.variables import to_conserved, to_primitive

AIR = {"name": "euler", "gamma": 1.4}
BURGERS = {"name": "burgers"}
CELLS = 200
X = (np.arange(CELLS) + 0.5) / CELLS


def solution(equation, initial, time, boundary="outflow", refine=1):
    case = {"equation": equation, "domain": {"x": [0, 1], "cells": CELLS, "boundary": boundary}}
    return exact_solution(case, initial, time, refine)


def jump(equation, left, right, position=0.5):
    names = {1: ["u"], 2: ["h", "u"], 3: ["rho", "u", "p"]}[len(left)]
    states = to_conserved(equation, dict(zip(names, np.array([left, right], dtype=float).T)))
    share = np.clip(position * CELLS - np.arange(CELLS), 0, 1)
    return {name: share * a + (1 - share) * b for name, (a, b) in states.items()}


def at(equation, state, x):
    return [values[int(x * values.size)] for values in to_primitive(equation, state).values()]


@pytest.mark.parametrize(
    "left, right, time, pressure, velocity, densities",
    [  # Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, and Lax's problem.
        ((1, 0, 1), (0.125, 0, 0.1), 0.25, 0.30313018, 0.92745262, (0.42631943, 0.26557371)),
        ((1, -2, 0.4), (1, 2, 0.4), 0.15, 0.0018938734, 0, (0.021852118, 0.021852118)),
        ((1, 0, 1000), (1, 0, 0.01), 0.012, 460.89379, 19.597451, (0.5750623, 5.9992407)),
        ((0.445, 0.698, 3.528), (0.5, 0, 0.571), 0.13, 2.4660979, 1.528723, (0.34456847, 1.3040845)),
    ],
)
def test_shock_tubes_have_the_known_star_states(left, right, time, pressure, velocity, densities):
    state = solution(AIR, jump(AIR, left, right), time)
    for offset, density in zip((-0.02, 0.02), densities):
        assert at(AIR, state, 0.5 + velocity * time + offset) == pytest.approx([density, velocity, pressure], 1e-6)


def test_dam_breaks():
    water = {"name": "shallow_water", "g": 1}
    wet = solution(water, jump(water, (3, 0), (1, 0)), 0.2, refine=50)
    assert at(water, wet, 0.5 + 0.2 * 1.6226232 - 2e-4) == pytest.approx([1.8485766, 0.74485422], 1e-6)
    assert at(water, wet, 0.5 + 0.2 * 1.6226232 + 2e-4) == [1, 0]
    ritter = np.clip(2 - (X - 0.5) / 0.2, 0, 3) ** 2 / 9
    assert solution(water, jump(water, (1, 0), (0, 0)), 0.2)["h"] == pytest.approx(ritter, abs=1e-5)
    assert solution(water, jump(water, (0, 0), (1, 0)), 0.2)["h"] == pytest.approx(ritter[::-1], abs=1e-5)


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
@pytest.mark.parametrize("equation", [AIR, {"name": "shallow_water", "g": 2}], ids=["euler", "water"])
def test_random_jumps_conserve_mass(equation, boundary):
    random = np.random.default_rng(7)
    size = 3 if equation is AIR else 2
    for _ in range(20):  # Some of these open a vacuum.
        left, right = random.uniform([0.3, -8, 0.1], [2, 8, 1], (2, 3))[:, :size]
        initial = jump(equation, left, right, random.uniform(0.4, 0.6))
        state = solution(equation, initial, 0.01, boundary, refine=100)
        for name in list(initial)[: size if boundary == "periodic" else 1]:
            assert state[name].mean() == pytest.approx(initial[name].mean(), abs=2e-4 * np.abs(state[name]).max())


def test_scalar_jumps_give_the_entropy_solution():
    fan = solution(BURGERS, jump(BURGERS, [-1], [1]), 0.25)["u"]
    assert fan == pytest.approx(np.clip((X - 0.5) / 0.25, -1, 1), abs=1e-4)
    oil = {"name": "buckley_leverett", "mobility_ratio": 0.25}
    state = solution(oil, jump(oil, [1], [0], 0.1), 0.4, refine=50)
    front = 0.1 + 0.4 * (1 + 5**0.5) / 2  # Welge's tangent touches the flux at 1/sqrt(5).
    assert at(oil, state, front - 2e-4) == pytest.approx([5**-0.5], abs=1e-3)
    assert at(oil, state, front + 2e-4) == [0]


def sine_averages(shift=0.0):
    return np.sinc(1 / CELLS) * np.sin(2 * np.pi * (X - shift))


def test_advection_moves_the_data():
    state = solution({"name": "advection", "speed": -1.5}, {"u": sine_averages()}, 1.1, "periodic")
    assert state["u"] == pytest.approx(sine_averages(-1.65), abs=1e-7)


@pytest.mark.parametrize("time", [0.1, 0.4])
def test_burgers_is_constant_along_characteristics(time):
    u = solution(BURGERS, {"u": sine_averages()}, time, "periodic", refine=10)["u"]
    x = (np.arange(u.size) + 0.5) / u.size
    assert u == pytest.approx(np.sin(2 * np.pi * (x - u * time)), abs=1e-4)
    assert (u[: u.size // 2] > 0).all()


def test_nothing_is_claimed_where_nothing_is_known():
    sod = jump(AIR, (1, 0, 1), (0.125, 0, 0.1))
    assert solution(AIR, sod, 0.2, "wall")
    assert solution(AIR, sod, 0.3, "wall") is None
    assert solution(AIR, sod, 0.2, "periodic") is None
    assert solution(AIR, sod | {"rho": sod["rho"] + 0.01 * sine_averages()}, 0.1) is None
    assert solution({"name": "traffic"}, jump(BURGERS, [1], [0]), 0.1) is None
    lake = {"name": "shallow_water", "g": 1, "bed": "x"}
    assert solution(lake, jump(lake, (3, 0), (1, 0)), 0.1) is None
