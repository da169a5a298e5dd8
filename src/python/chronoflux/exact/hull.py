"""The lower convex hull, which picks the entropy solution of a scalar law."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..variables import Array


def lower_hull(x: Array, y: Array) -> tuple[NDArray[np.intp], Array]:
    """The indices of the hull's corners, and the slopes between them. `x` ascends.

    `y - s x` is least at `corners[searchsorted(slopes, s)]`.
    """
    xs, ys = x.tolist(), y.tolist()
    corners = [0]
    slopes: list[float] = []
    for index in range(1, len(xs)):
        while True:
            slope = (ys[index] - ys[corners[-1]]) / (xs[index] - xs[corners[-1]])
            if not slopes or slope > slopes[-1]:
                break
            corners.pop()
            slopes.pop()
        corners.append(index)
        slopes.append(slope)
    return np.array(corners), np.array(slopes)
