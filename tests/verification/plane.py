"""Errors of the problems in two dimensions. Run it to print the table of docs/two-dimensions.md."""

import numpy as np
from verification.measure import orders, run

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def cells(nx, ny=None):
    return f"domain.cells=[{nx},{ny or nx}]"


def averages(result, function):
    """Of a function of x and y over each cell."""
    x, y = (centres[:, None] + _NODES / 2 * (centres[1] - centres[0]) for centres in (result.x, result.y))
    return np.einsum("jbia,a,b->ji", function(x[None, None], y[:, :, None, None]), _WEIGHTS, _WEIGHTS) / 4


def vortex_error(count, end=1):
    result = run("isentropic_vortex", cells(count), f"time.end={end}")

    def density(x, y):
        return (1 - 0.4 * 25 / (8 * 1.4 * np.pi**2) * np.exp(1 - (x - end) ** 2 - (y - end) ** 2)) ** 2.5

    return np.abs(result.final["rho"] - averages(result, density)).mean()


def advection_error(count):
    """The steps shrink faster than the cells, so that the error in time does not show."""
    settings = ('equation={"name": "advection", "speed": [1, -2]}', 'initial={"u": "sin(pi*(x + 2*y)/10)"}')
    steps = round(4 * (count / 16) ** (5 / 3))
    result = run("isentropic_vortex", *settings, cells(count), f'time={{"end": 1, "steps": {steps}}}')
    return np.abs(result.final["u"] - averages(result, lambda x, y: np.sin(np.pi * (x + 2 * y + 3) / 10))).mean()


def burgers_error(count, end=1):
    """Before the shock, u = u0(x - u t, y - u t)."""
    settings = ('equation={"name": "burgers"}', 'initial={"u": "0.5 + 0.5*sin(pi*(x + y)/10)"}')
    result = run("isentropic_vortex", *settings, cells(count), f"time.end={end}", "time.cfl=0.2")

    def exact(x, y):
        u = 0 * (x + y)
        for _ in range(40):
            u = 0.5 + 0.5 * np.sin(np.pi * (x + y - 2 * u * end) / 10)
        return u

    return np.abs(result.final["u"] - averages(result, exact)).mean()


def thacker_error(count, periods=1):
    """Of the depth, over its mean."""
    result = run("thacker", cells(count), f"time.end={periods}*2*pi/sqrt(2*9.81*h0)")
    centre = 0.5 * np.exp(2j * np.pi * periods)
    exact = averages(result, lambda x, y: np.maximum(0, 0.1 * (1 - np.abs(x + 1j * y - centre) ** 2)))
    assert result.final["h"].min() >= 0
    assert abs(result.summary["drift"]["h"]) < 1e-14
    return np.abs(result.final["h"] - exact).sum() / exact.sum()


if __name__ == "__main__":
    for error, grids in [
        (advection_error, (32, 64, 128, 256)),
        (burgers_error, (32, 64, 128, 256)),
        (vortex_error, (64, 128, 256, 512)),
        (thacker_error, (25, 50, 100, 200)),
    ]:
        errors = [error(count) for count in grids]
        print(error.__name__, grids, [f"{each:.1e}" for each in errors], [f"{each:.1f}" for each in orders(errors)])
