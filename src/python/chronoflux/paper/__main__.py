"""Runs the paper's five studies, and a sixth with the characteristic operator, and draws their figures."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from ..command import run_command
from ..errors import InputError
from ..plot.style import FORMATS, save
from .figures import FIGURES
from .table import read_runs

_HERE = Path(__file__).resolve().parent
_PACKAGE_ROOT = _HERE.parent.parent  # <checkout>/src/python, <build>/python or site-packages.
_CHECKOUT = _PACKAGE_ROOT.parent.parent


def _program(given: str | None) -> str:
    folders = [_PACKAGE_ROOT.parent / "bin", _CHECKOUT / "build" / "bin", sysconfig.get_path("scripts")]
    search = os.pathsep.join([*map(str, folders), *os.get_exec_path()])
    found = shutil.which(given or "chronoflux", path=search)
    if found is None:
        raise InputError(f"the program '{given or 'chronoflux'}' was not found; build it, or name it with --program")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m chronoflux.paper", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"any of {', '.join(FIGURES)} (default: all)")
    parser.add_argument("-o", "--output", type=Path, default="out/paper", metavar="DIR", help="default: out/paper")
    parser.add_argument("-f", "--format", choices=FORMATS, default="png")
    parser.add_argument("--overwrite", action="store_true", help="run anew; otherwise finished runs are kept")
    parser.add_argument("--program", default=os.environ.get("CHRONOFLUX_PROGRAM"), help="the chronoflux to run")
    arguments = parser.parse_args()
    for name in arguments.studies:
        if name not in FIGURES:
            raise InputError(f"there is no study '{name}'; the studies are {', '.join(FIGURES)}")

    program = _program(arguments.program)
    studies = _HERE / "studies" if (_HERE / "studies").is_dir() else _CHECKOUT / "configs" / "paper"
    for name in arguments.studies or FIGURES:
        folder = arguments.output / name
        mode = "--overwrite" if arguments.overwrite else "--resume"
        status = subprocess.call([program, "study", studies / f"{name}.json", "-o", folder, mode])
        if status:
            sys.exit(status if status > 0 else 128 - status)
        picture = arguments.output / f"{name}.{arguments.format}"
        save(FIGURES[name](read_runs(folder / "study.csv")), picture)
        print(f"Picture: {picture}", flush=True)


if __name__ == "__main__":
    run_command(main)
