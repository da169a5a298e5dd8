"""The problems in configs/ that have driven ends, friction, sources or curved geometry, against their answers."""

import numpy as np
import pytest
from measure import orders, run

G = 9.81
CRITICAL = (4 / G) ** (1 / 3)


def with_jump(s):
    past = np.maximum(s - 0.5, 0)
    waves = sum(a * np.exp(-20 * k * past) for k, a in enumerate((-0.348427, 0.552264, -0.55558), 1))
    return np.where(s < 0.5, 0.9 - np.exp(-4 * s) / 6, 1 + waves + 0.8 * np.exp(s - 1))


# The discharge, and the depth over the critical one for 2 m²/s, along the channel's length.
MACDONALD = {
    "subcritical": (2, lambda s: 1 + 0.5 * np.exp(-16 * (s - 0.5) ** 2)),
    "supercritical": (2.5, lambda s: 1 - 0.2 * np.exp(-36 * (s - 0.5) ** 2)),
    "jump": (2, with_jump),
}


@pytest.mark.parametrize("name", MACDONALD)
def test_macdonalds_channels_settle_from_a_dry_start(name):
    discharge, depth = MACDONALD[name]
    errors = []
    for cells in (50, 100, 200):
        result = run(f"macdonald_{name}", f"domain.cells={cells}")
        errors.append(np.abs(result.final["h"] / (CRITICAL * depth(result.x / 1000)) - 1))
    assert errors[-1].max() < 0.01
    assert result.final["hu"] == pytest.approx(discharge, rel=0.01)
    assert min(orders([error.mean() for error in errors])) > 1


def test_flow_over_a_bump_keeps_its_discharge_and_head():
    errors = []
    for cells in (100, 200):
        result = run("bump", f"domain.cells={cells}")
        spare = 2 + 2.21**2 / (2 * G) - np.maximum(0, 0.2 - 0.05 * (result.x - 10) ** 2)
        depth = spare
        for _ in range(100):
            depth = spare - 4.42**2 / (2 * G * depth**2)
        errors.append(np.abs(result.final["h"] / depth - 1))
    assert errors[-1].max() < 0.01
    assert result.final["hu"] == pytest.approx(4.42, rel=0.01)
    assert errors[1].mean() < errors[0].mean() / 2


def test_the_outflow_past_a_bump_turns_supercritical_and_gives_up_its_depth():
    ends = 'domain.boundary={"left": {"hu": 1.53}, "right": {"h": 0.66}}'
    result = run("bump", ends, "initial.h=0.66 - bed", "time.end=100")
    # The flow is critical on the crest. Its head has a deep root upstream, and a shallow one downstream.
    head = 0.2 + 1.5 * (1.53**2 / G) ** (1 / 3)
    _, shallow, deep = np.sort(np.roots([1, -head, 0, 1.53**2 / (2 * G)]))
    assert result.final["h"][[0, -1]] == pytest.approx([deep, shallow], rel=0.01)


@pytest.mark.parametrize("depth", [0.001, 1])
@pytest.mark.parametrize("law", ["manning", "darcy_weisbach"])
def test_uniform_flow_is_exact_and_friction_does_not_shorten_the_step(depth, law):
    speed = depth ** (2 / 3) * 0.1 / 0.03 if law == "manning" else np.sqrt(8 * G * depth * 0.01 / 0.2)
    result = run("uniform_flow", f"initial.h={depth}", f"equation.{law}={0.03 if law == 'manning' else 0.2}")
    assert result.final["h"] == pytest.approx(depth, rel=1e-10)
    assert result["u"][-1] == pytest.approx(speed, rel=1e-10)
    assert result.summary["steps"] < 1.1 * 3600 * (speed + np.sqrt(G * depth)) / 2 / 0.8


def test_a_wave_maker_is_of_second_order_at_least():
    c, k = np.sqrt(10 * G), 2 * np.pi / 100 / np.sqrt(10 * G)
    # So small a wave is linear to 1e-6 of itself.
    wave = f"1e-6*sin(-{k}*x)"
    small = (f'initial={{"h": "10 + {wave}", "hu": "{c}*{wave}"}}', "domain.boundary.left.h=10 + 1e-6*sin(pi*t/50)")
    errors = []
    for cells in (50, 100, 200):
        result = run("wave_maker", f"domain.cells={cells}", *small)
        exact = np.sinc(k * 1000 / cells / np.pi) * np.sin(-k * result.x)
        errors.append(np.abs(1e6 * (result.final["h"] - 10) - exact).max())
    assert min(orders(errors)) > 2
    as_shipped = run("wave_maker")
    assert as_shipped.final["h"] == pytest.approx(10 + 0.001 * np.sin(-k * as_shipped.x), abs=2e-5)


def test_a_hydrograph_and_rain_bring_their_volumes():
    result = run("hydrograph", "domain.boundary.right=wall", "time.end=5400")
    assert result.summary["drift"]["h"] == pytest.approx(1800 * (1.25 + 2) + 5400 * 5000 * 1e-5, rel=1e-5)


@pytest.mark.parametrize(("scheme", "order"), [("weno3", 1.7), ("weno5", 3.5)])
def test_the_viscous_front_keeps_its_shape(scheme, order):
    errors = []
    for cells in (200, 400):
        result = run("viscous_burgers", f"domain.cells={cells}", f"scheme.reconstruction={scheme}")
        faces = np.linspace(-0.5, 1, cells + 1)
        exact = np.diff(0.5 * faces - 0.04 * np.log(np.cosh((faces - 0.5) / 0.04))) / np.diff(faces)
        errors.append(np.abs(result.final["u"] - exact).max())
    assert min(orders(errors)) > order


@pytest.mark.parametrize(("name", "dimensions"), [("planar", 1), ("cylindrical", 2), ("spherical", 3)])
def test_sedovs_shock_follows_its_power_law(name, dimensions):
    result = run(f"sedov_{name}", frames=4)
    for time, density in zip(result.t[1:], result["rho"][1:]):
        front = result.x[np.diff(density).argmin()] + 0.0025
        assert front == pytest.approx(time ** (2 / (dimensions + 2)), abs=0.01)
    volumes = np.diff(np.linspace(0, 1.2, 241) ** dimensions)
    for variable in ("rho", "E"):
        totals = result[variable] @ volumes
        assert totals == pytest.approx(totals[0], rel=1e-12)
        assert abs(result.summary["drift"][variable]) < 1e-12


@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
@pytest.mark.parametrize("flux", ["roe", "hllc", "rusanov"])
def test_gas_stays_at_rest_in_curved_geometry(geometry, flux):
    result = run("gas_at_rest", f"domain.geometry={geometry}", f"scheme.flux={flux}")
    assert np.abs(result["u"]).max() < 1e-13 * 340


def test_a_spherical_sound_wave_is_of_second_order():
    # The lowest mode of a sphere of radius 1 has tan k = k, and sound has the speed 1.
    k = 4.493409457909064
    mode = f"1e-7*sin({k}*x)/({k}*x)"
    settings = ("domain.x=[0, 1]", f'initial={{"rho": "1 + {mode}", "u": 0, "p": "1/1.4 + {mode}"}}')
    errors = []
    for cells in (25, 50, 100):
        density = run("gas_at_rest", *settings, f"domain.cells={cells}", f"time.end={1.25 * np.pi / k}")["rho"] - 1
        errors.append(np.abs(density[-1] + np.sqrt(0.5) * density[0]).mean())
    assert min(orders(errors)) > 1.8


def test_an_atmosphere_stays_at_rest_to_the_schemes_order():
    results = [run("atmosphere", f"domain.cells={cells}") for cells in (25, 50, 100)]
    # The walls' own cells are one order lower.
    assert min(orders([np.abs(result.final["rho_u"]).max() for result in results])) > 3.7
    assert min(orders([abs(result.summary["drift"]["E"]) for result in results])) > 4.7


def test_decaying_burgers_takes_about_as_many_steps_as_sharpclaw():
    adaptive, equal = run("decaying_burgers"), run("decaying_burgers", "time.adaptive=false")
    assert adaptive.summary["steps"] * adaptive.summary["work_ratio"] <= 1.2 * 695
    assert equal.summary["steps"] == 6464
    # By now each side is a straight line, whose slope is 1/(t + 1/2π).
    inner = np.abs(adaptive.x - 0.5) > 0.05
    exact = (adaptive.x - (adaptive.x > 0.5)) / (20 + 0.5 / np.pi)
    assert adaptive.final["u"][inner] == pytest.approx(exact[inner], abs=1e-5)
