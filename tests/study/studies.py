"""Small studies, and their tables."""

import csv
import json
import os
from pathlib import Path

CONFIGS = Path(__file__).resolve().parents[2] / "configs"
SANITISED = b"__asan_init" in Path(os.environ["CHRONOFLUX_PROGRAM"]).read_bytes()

BASE = {
    "equation": {"name": "burgers"},
    "domain": {"x": [0, 1], "cells": 16},
    "time": {"end": 0.125, "steps": 32},
    "initial": {"u": "sin(2*pi*x)"},
    "solver": {
        "method": "mgrit",
        "coarse_operator": "rediscretize",
        "levels": 2,
        "coarsening": 2,
        "compare_sequential": True,
    },
}


def read_commented(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return json.loads("\n".join(line for line in lines if not line.lstrip().startswith("//")))


def table(folder):
    with (folder / "study.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_study(program, study):
    (program.folder / "study.json").write_text(json.dumps({"base": BASE} | study, indent=1))


def run_study(program, study, *words, **options):
    write_study(program, study)
    return program.call("study", "study.json", "-o", "results", *words, **options)
