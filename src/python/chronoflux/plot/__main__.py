"""Draws the results of a run, and prints the path of each picture."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..command import run_command
from ..storage import load
from . import KINDS, draw, obstacle
from .style import FORMATS


def main(name: str = "python3 -m chronoflux.plot") -> None:
    parser = argparse.ArgumentParser(prog=name, description=__doc__)
    parser.add_argument("folder", type=Path, help="a results folder of `chronoflux run`")
    parser.add_argument(
        "-k",
        "--kind",
        choices=[*KINDS, "all"],
        action="append",
        help="what to draw; may be repeated; `all` is every kind that the run has data for (default: overview)",
    )
    parser.add_argument("-f", "--format", choices=FORMATS, default="png", help="the animation is always a GIF")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="default: the results folder")
    arguments = parser.parse_args()

    result = load(arguments.folder)
    kinds = arguments.kind or ["overview"]
    if "all" in kinds:
        kinds = [kind for kind in KINDS if not obstacle(result, kind)]
    for kind in kinds:
        file = (arguments.output or arguments.folder) / f"{kind}.{'gif' if kind == 'animation' else arguments.format}"
        draw(result, kind, file)
        print(f"Picture: {file}", flush=True)


def for_program() -> None:
    """What `chronoflux plot` runs."""
    run_command(lambda: main("chronoflux plot"), prefix="chronoflux: ")


if __name__ == "__main__":
    run_command(main)
