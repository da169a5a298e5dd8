"""Solves the examples and draws the pictures of gallery.md into this folder. It needs the package on PYTHONPATH.

Results are kept in the folder that is named as the argument, and used again.
"""

from __future__ import annotations

import sys
from math import ceil
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from PIL import Image

import chronoflux
from chronoflux.plot.style import BLUE, GREY, new_figure, style_axes

HERE = Path(__file__).parent
GROUPS = {
    "scalar": "advection smooth_burgers decaying_burgers viscous_burgers buckley_leverett",
    "water": "dam_break_wet dam_break_dry dam_break_transonic lake_at_rest lake_at_rest_step bump "
    "macdonald_subcritical macdonald_supercritical macdonald_jump hydrograph wave_maker",
    "gas": "default sod lax strong_shock near_vacuum shu_osher blast_waves atmosphere "
    "sedov_planar sedov_cylindrical sedov_spherical",
    "plane": "circular_dam_break island thacker isentropic_vortex diagonal_sod sedov_2d quadrants kelvin_helmholtz "
    "rayleigh_taylor double_mach odd_even",
}
COLUMNS = 4


def draw(axes: Axes, name: str, folder: Path) -> None:
    if not (folder / "summary.json").exists():
        chronoflux.solve(HERE.parents[1] / "configs" / f"{name}.json", folder=folder, overwrite=True)
    result = chronoflux.load(folder)
    variable, frames = next(iter(result.variables.items()))
    axes.set_title(f"{name}: {variable}", fontsize=10)
    axes.tick_params(labelsize=8)
    if np.ndim(frames) == 3:
        domain = result.case["domain"]
        axes.imshow(frames[-1], origin="lower", extent=(*domain["x"], *domain["y"]))
    else:
        style_axes(axes)
        axes.plot(result.x, frames[0], ":", color=GREY)
        axes.plot(result.x, frames[-1], color=BLUE)


if __name__ == "__main__":
    for group, listing in GROUPS.items():
        names = listing.split()
        rows = ceil(len(names) / COLUMNS)
        figure = new_figure(2.7 * COLUMNS, (2.6 if group == "plane" else 2) * rows)
        for index, name in enumerate(names):
            draw(figure.add_subplot(rows, COLUMNS, index + 1), name, Path(sys.argv[1]) / name)
        file = HERE / f"gallery-{group}.png"
        figure.savefig(file)
        Image.open(file).convert("RGB").quantize(128).save(file, optimize=True)
