"""The domain of a stored case."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..variables import Array, Json


@dataclass(frozen=True)
class Grid:
    left: float
    right: float
    cells: int
    boundaries: tuple[str, str]

    @staticmethod
    def of(case: Json) -> Grid:
        domain = case["domain"]
        ends = domain["boundary"]
        boundaries = (ends, ends) if isinstance(ends, str) else (ends["left"], ends["right"])
        return Grid(domain["x"][0], domain["x"][1], domain["cells"], boundaries)

    @property
    def length(self) -> float:
        return self.right - self.left

    @property
    def periodic(self) -> bool:
        return self.boundaries[0] == "periodic"

    def faces(self, refine: int = 1) -> Array:
        return np.linspace(self.left, self.right, self.cells * refine + 1, dtype=np.float64)

    def centres(self, refine: int = 1) -> Array:
        faces = self.faces(refine)
        return (faces[1:] + faces[:-1]) / 2
