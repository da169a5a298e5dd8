"""Reads study.csv."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ..variables import Array


@dataclass(frozen=True)
class Run:
    columns: dict[str, str]
    errors: Array
    """From iterate 0; NaN where not finite."""


def read_runs(file: Path) -> list[Run]:
    runs = []
    with file.open(newline="", encoding="utf-8-sig") as text:
        for _, group in groupby(csv.DictReader(text), key=lambda row: row["run"]):
            rows = list(group)
            runs.append(Run(rows[0], np.array([float(row["error"] or "nan") for row in rows])))
    return runs


def select(runs: list[Run], wanted: dict[str, str]) -> list[Run]:
    chosen = [run for run in runs if all(run.columns.get(key) == value for key, value in wanted.items())]
    if not chosen:
        raise LookupError(f"the study has no run with {wanted}")
    return chosen
