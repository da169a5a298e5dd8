"""Each problem in configs/ against its known answer."""

import numpy as np
import pytest
from measure import GRIDS, JUMPS, ROOT, distances_between, errors_on, first, orders, run, smooth_errors

CONFIGS = sorted(path.stem for path in (ROOT / "configs").glob("*.json") if '"ensemble"' not in path.read_text())


def at(result, name, x):
    return np.interp(x, result.x, result[name][-1])


@pytest.mark.parametrize("name", CONFIGS)
def test_every_config_runs_and_holds_its_cfl_number(name):
    is_plane = '"y"' in (ROOT / "configs" / f"{name}.json").read_text()
    result = run(name, *["domain.cells=[30, 20]"] * is_plane)
    assert result.summary["warnings"] == []
    assert all(np.isfinite(values).all() for values in result.final.values())
    if "cfl" in result.case["time"]:
        assert 0.7 < result.summary["peak_cfl"] <= 0.8


@pytest.mark.parametrize("name", JUMPS)
def test_the_error_at_jumps_falls_with_the_grid(name):
    errors = errors_on(GRIDS, name)
    assert min(orders(errors)) > 0
    # Where a shock falls within its cell scatters single ratios.
    assert np.mean(orders(errors)) > 0.6


@pytest.mark.parametrize("name", ["shu_osher", "blast_waves"])
def test_grids_approach_each_other(name):
    coarse, fine = distances_between((200, 400, 800), name)
    assert fine < 0.7 * coarse


@pytest.mark.parametrize(
    ("name", "x", "values", "tolerance"),
    [
        ("sod", 0.6, {"p": 0.30313018, "u": 0.92745262, "rho": 0.42631943}, 1e-3),
        ("sod", 0.85, {"rho": 0.26557371}, 1e-3),
        ("strong_shock", 0.55, {"p": 460.89379, "u": 19.597451, "rho": 0.5750623}, 3e-3),
        ("strong_shock", 0.765, {"rho": 5.9992407}, 2e-2),
        ("lax", 0.5, {"p": 2.4660979, "u": 1.528723, "rho": 0.34456847}, 1e-3),
        ("lax", 0.77, {"rho": 1.3040845}, 3e-3),
        ("dam_break_wet", 1, {"h": 1.8485766, "u": 0.74485422}, 1e-3),
        ("dam_break_transonic", 2, {"h": 0.39617482, "u": 2.321355}, 1e-3),
        ("dam_break_transonic", 0, {"h": 4 / 9}, 1e-2),
        ("dam_break_dry", 0.5, {"h": 1.5**2 / 9}, 2e-2),
    ],
)
def test_plateaus_have_their_published_values(name, x, values, tolerance):
    result = run(name)
    assert {key: at(result, key, x) for key in values} == pytest.approx(values, rel=tolerance)


@pytest.mark.parametrize(("name", "position"), [("shu_osher", 2.39), ("dam_break_wet", 2 * 1.6226232)])
def test_shocks_are_in_place(name, position):
    result = run(name)
    ahead = result.x > position - 0.2
    drops = np.diff(first(result.final)[ahead])
    assert result.x[ahead][drops.argmin()] == pytest.approx(position, abs=0.03)


def test_buckley_leverett_finds_the_entropy_solution():
    # A single shock from 1 to 0 would also conserve, and stand at x = 0.4.
    behind = np.sqrt(0.2)
    front = 0.4 * behind / (behind**2 + 0.25 * (1 - behind) ** 2)
    for flux in ("roe", "rusanov", "hll", "lax_friedrichs"):
        result = run("buckley_leverett", f"scheme.flux={flux}")
        assert at(result, "u", front - 0.015) == pytest.approx(behind, abs=0.02)
        assert at(result, "u", front + 0.015) == pytest.approx(0, abs=0.02)


def test_near_vacuum_and_dry_states_stay_physical():
    gas = run("near_vacuum", frames=1000)
    assert gas["rho"].min() > 0
    assert gas["p"].min() > 0
    assert at(gas, "p", 0.5) < 0.01
    water = run("dam_break_dry", frames=1000)
    assert water["h"].min() == 0
    assert water["h"].mean(axis=1) * 10 == pytest.approx(5, abs=1e-12)


def test_blast_waves_conserve():
    result = run("blast_waves")
    assert result.final["rho"].mean() == pytest.approx(1, abs=1e-13)
    assert result.final["E"].mean() == pytest.approx(275.02, abs=1e-10)


@pytest.mark.parametrize("name", ["lake_at_rest", "lake_at_rest_step"])
def test_a_lake_stays_at_rest(name):
    result = run(name)
    assert np.abs(result["h"][-1] - result["h"][0]).max() < 1e-13
    assert np.abs(result["hu"]).max() < 1e-12


@pytest.mark.parametrize("order", [1, 3, 5, 7])
def test_smooth_burgers_has_the_designed_order(order):
    assert orders(smooth_errors(order, "scheme.epsilon=1"))[-1] == pytest.approx(order, abs=0.35)


def test_advection_has_the_order_of_its_integrator():
    assert orders(errors_on(GRIDS, "advection"))[-1] > 2.9


def test_pascals_give_the_same_flow_as_unit_pressures():
    unit = run("sod")
    pascals = run("sod", "initial.p=x < 0.5 ? 1e6 : 1e5", "time.end=0.25e-3")
    assert pascals.final["rho"] == pytest.approx(unit.final["rho"], abs=1e-9)


def run_both(name, *settings):
    """Returns MGRIT's iterations over its chunks, which is near 1 if the coarse levels do not help."""
    settings = ("domain.cells=100", *settings)
    expected = first(run(name, *settings).final)
    result = run(name, *settings, "solver.method=mgrit", "solver.max_iterations=200")
    assert result.status == "converged"
    assert np.abs(first(result.final) - expected).max() < 1e-5 * np.abs(expected).max()
    return result.iterations / result.summary["levels"][1]["steps"]


@pytest.mark.parametrize("name", sorted({*JUMPS, "blast_waves", "shu_osher"} - {"strong_shock", "dam_break_dry"}))
def test_mgrit_gives_the_sequential_answer_before_it_is_exact(name):
    assert run_both(name, "solver.coarse_operator=characteristic", "solver.coarsening=2") < 2 / 3


def test_rediscretisation_converges_through_a_strong_shock():
    assert run_both("strong_shock", "solver.coarse_operator=rediscretize", "time.cfl=0.2") < 1 / 4


@pytest.mark.parametrize("name", [*JUMPS, "blast_waves", "shu_osher", "lake_at_rest"])
def test_default_chunks_are_exact_after_an_iteration_each(name):
    assert run_both(name, "solver.coarse_operator=characteristic") <= 1


@pytest.mark.parametrize(
    "settings",
    [
        # A film that a correction has sped up to a CFL number of 1 drains itself.
        (
            "domain.cells=100",
            "domain.boundary=periodic",
            'initial={"h": "x > 0.873 && x < 0.92 ? 0.04658 : 0", "u": -1.421}',
            'scheme={"weights": "z", "variables": "conserved", "integrator": "ssprk2"}',
        ),
        # A dry cell that a correction has given discharge has no sound velocity once it is wet.
        (
            "domain.cells=131",
            "equation.bed=x > 0.5 ? 0.4 : 0",
            'domain.boundary={"left": "inflow", "right": "wall"}',
            "initial.h=x < 0.519 ? 0.04253 : (x < 0.588 ? 0.001964 : 0)",
            "initial.u=x < 0.106 ? -0.4254 : (x < 0.522 ? 1.064 : 0.7287)",
            'scheme={"variables": "conserved", "flux": "lax_friedrichs"}',
        ),
    ],
)
def test_corrections_leave_dry_fronts_sound(settings):
    problem = ("equation.g=9.81", "domain.x=[0, 1]", "time.end=0.4", *settings)
    result = run("dam_break_dry", *problem, "solver.method=mgrit")
    assert result.status == "converged"
    assert result.final["h"] == pytest.approx(run("dam_break_dry", *problem).final["h"], abs=1e-6)
