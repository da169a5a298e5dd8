"""The problems in two dimensions of configs/, on small grids."""

import numpy as np
import pytest
from verification.measure import orders, run
from verification.plane import advection_error, burgers_error, cells, thacker_error, vortex_error


def radii(result):
    return np.hypot(*np.meshgrid(result.x, result.y))


def assert_conserved(result, *names):
    domain = result.case["domain"]
    area = np.ptp(domain["x"]) * np.ptp(domain["y"])
    for name in names:
        assert abs(result.summary["drift"][name]) < 1e-13 * area * np.abs(result[name][0]).mean()


def assert_positive(result):
    assert result["rho"].min() > 0
    assert result["p"].min() > 0


def test_linear_laws_keep_the_order_of_weno():
    assert min(orders([advection_error(count) for count in (32, 64, 128)])) > 4.7


def test_nonlinear_laws_are_at_least_of_second_order():
    assert min(orders([burgers_error(count) for count in (32, 64, 128)])) > 1.9
    assert min(orders([vortex_error(count) for count in (40, 80, 160)])) > 1.9


def test_a_shock_tube_along_the_diagonal_approaches_the_exact_solution():
    exact = run("sod", "time.end=0.2", "domain.cells=100")
    fine = exact.exact(refine=40)["rho"]

    def error(count):
        result = run("diagonal_sod", cells(count))
        distance = (2 * result.x - 1) / np.sqrt(2)
        return np.abs(
            result.final["rho"].diagonal() - np.interp(distance, np.linspace(-0.5, 0.5, fine.size), fine)
        ).mean()

    errors = [error(40), error(80)]
    # Jumps of 0.3 in all are smeared over about three cells.
    assert errors[1] < 0.3 * 3 / 80
    assert orders(errors)[0] > 0.7


def test_a_circular_dam_break_is_the_cylindrical_one_and_symmetric():
    line = '{"x": [0, 20], "cells": 2000, "geometry": "cylindrical", "boundary": "wall"}'
    radial = run("circular_dam_break", f"domain={line}", 'initial={"h": "x < 2.5 ? 2.5 : 0.5", "u": 0}')
    errors = []
    for count in (80, 160):
        result = run("circular_dam_break", cells(count))
        h, hu, hv = result.final.values()
        errors.append(np.abs(h - np.interp(radii(result), radial.x, radial.final["h"])).mean())
        for image, wanted in [(h.T, h), (h[::-1], h), (h[:, ::-1], h), (hu.T, hv), (-hu[:, ::-1], hu)]:
            assert np.abs(image - wanted).max() < 1e-11
        assert_conserved(result, "h")
    assert errors[1] < 0.01 * 0.5
    assert orders(errors)[0] > 0.7


def test_sedovs_blast_is_round_and_at_its_exact_distance():
    result = run("sedov_2d", cells(40), "time.end=0.64", "domain.boundary=wall")
    density = result.final["rho"]
    for line, scale in [(density[0], 1), (density.diagonal(), np.sqrt(2))]:
        assert scale * result.x[line.argmax()] == pytest.approx(0.8, abs=2 * 0.03 * scale)
    assert np.abs(density - density.T).max() < 1e-10
    assert_positive(result)
    assert_conserved(result, "rho", "E")


@pytest.mark.parametrize("setting", ["scheme.flux=hll", "scheme.reconstruction=weno1", "domain.boundary=outflow"])
def test_a_lake_around_an_island_stays_at_rest(setting):
    result = run("island", cells(40, 24), setting)
    assert (result.final["h"] == 0).any()
    assert np.abs(result.final["h"] - result["h"][0]).max() < 1e-12
    assert max(np.abs(result.final[name]).max() for name in ("hu", "hv")) < 1e-11


def test_thackers_oscillation_converges_through_wetting_and_drying():
    errors = [thacker_error(count, periods=0.75) for count in (25, 50)]
    # Its shore is a kink, which a first-order flux moves.
    assert orders(errors)[0] > 0.9
    assert errors[1] < 2 * 4 / 50


def test_the_quadrants_stay_symmetric_and_their_shocks_move_at_their_exact_speed():
    result = run("quadrants", cells(60), "time.end=0.4")
    density = result.final["rho"]
    assert np.abs(density - density.T).max() < 1e-9
    assert_positive(result)
    speed = -0.5323 * 1.206 / (1.5 - 0.5323)
    assert result.x[np.argmax(density[-1] > 1)] == pytest.approx(0.8 + 0.4 * speed, abs=1 / 60)


def test_the_double_mach_reflection_has_its_stem_where_the_published_one_is():
    result = run("double_mach", cells(90, 30))
    behind = result.final["rho"] > 3
    assert result.x[behind[0]].max() == pytest.approx(2.76, abs=0.07)
    assert result.x[behind[-2]].max() == pytest.approx(1 / 6 + (result.y[-2] + 4) / np.sqrt(3), abs=0.05)
    assert_positive(result)


def test_the_kelvin_helmholtz_instability_grows_no_faster_than_on_a_vortex_sheet():
    result = run("kelvin_helmholtz", cells(80), "time.end=0.9", frames=3)
    sizes = [np.abs(frame).max() for frame in result["v"]]
    rate = np.log(sizes[3] / sizes[2]) / 0.3
    sheet = 4 * np.pi * np.sqrt(2) / 3
    assert 0.3 * sheet < rate < sheet
    assert_positive(result)
    assert_conserved(result, "rho", "E")


def test_the_rayleigh_taylor_instability_sinks_a_finger_and_keeps_its_energy():
    result = run("rayleigh_taylor", cells(16, 64))
    assert result.y[result.final["rho"][:, 8] > 1.5].min() < 0.35
    assert_positive(result)
    assert_conserved(result, "rho")
    potential = [(frame * result.y[:, None]).mean() for frame in result["rho"]]
    released = potential[0] - potential[-1]
    assert result["E"][-1].mean() - result["E"][0].mean() == pytest.approx(released, rel=0.1)


@pytest.mark.parametrize("order", ["weno1", "weno5"])
def test_the_default_flux_has_no_carbuncle_where_roes_has(order):
    def unevenness(*settings):
        duct = ("domain.x=[0, 400]", cells(400, 20), "time.end=55", f"scheme.reconstruction={order}")
        density = run("odd_even", *duct, *settings).final["rho"]
        return np.ptp(density, axis=0).max() / density.max()

    # The gas ahead differs by a thousandth, and a shock's cells are a few times as sensitive.
    assert unevenness() < 1e-2
    assert unevenness("scheme.flux=roe") > 1e-1
