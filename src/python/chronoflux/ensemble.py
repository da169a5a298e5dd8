"""The outcome of an ensemble."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from .result import Result
from .variables import Array, Json, State, to_primitive

MemberRow = tuple[Sequence[float], str, int, str]
"""A member's parameters, status, steps and message."""


class Derived(NDArrayOperatorsMixin):
    """A primitive variable, which is worked out only for the members and frames that are asked for."""

    def __init__(self, ensemble: Ensemble, name: str) -> None:
        self._ensemble, self._name = ensemble, name
        self.shape = next(iter(ensemble.variables.values())).shape
        self.ndim = len(self.shape)

    def __len__(self) -> int:
        return len(self._ensemble)

    def __getitem__(self, index: Any) -> Array:
        equation = self._ensemble.equation()
        for name, value in equation.items():
            if isinstance(value, np.ndarray):
                equation[name] = np.broadcast_to(value[:, None, None], self.shape)[index]
        state = {name: np.asarray(frames[index], dtype=np.float64) for name, frames in self._ensemble.variables.items()}
        return to_primitive(equation, state)[self._name]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self[...], dtype=dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        return getattr(ufunc, method)(*(each[...] if isinstance(each, Derived) else each for each in inputs), **options)


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Result):
    """`variables` are shaped (member, frame, cell), and `final` (member, cell). A failed member's are NaN.

    Those of a stored ensemble are mapped from its file, so only the parts that are used are read.
    """

    members: Sequence[MemberRow] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.members)

    @property
    def parameters(self) -> State:
        """Each member's value of each varied parameter, and of the law's constants that use them."""
        names = self.summary["parameters"]
        table = np.array([row[0] for row in self.members], dtype=np.float64).reshape(len(self), len(names))
        return dict(zip(names, table.T))

    @property
    def steps(self) -> list[int]:
        return [row[2] for row in self.members]

    @property
    def failures(self) -> dict[int, str]:
        """The cause, for each member that failed."""
        return {member: row[3] for member, row in enumerate(self.members) if row[1] != "completed"}

    def equation(self) -> Json:
        varied = {name.removeprefix("equation."): value for name, value in self.parameters.items() if "." in name}
        return super().equation() | varied

    def __getitem__(self, name: str) -> Array:
        """A conserved or primitive variable. A primitive one is worked out when it is indexed."""
        if name in self.variables:
            return self.variables[name]
        self.member(0)[name]  # Refuses an unknown name.
        return cast(Array, Derived(self, name))

    def member(self, number: int) -> Result:
        """One member, as the result of its own run."""
        values, status, steps, message = self.members[number]
        own = dict(zip(self.summary["parameters"], values))
        case = {key: value for key, value in self.case.items() if key != "ensemble"}
        varied = {name: value for name, value in own.items() if "." not in name}
        fixed = case.get("parameters", {})
        case["parameters"] = {k: v for k, v in fixed.items() if k.lower() not in map(str.lower, varied)} | varied
        case["output"] = {key: value for key, value in case["output"].items() if key != "precision"}
        constants = self.summary["constants"] | {k.removeprefix("equation."): v for k, v in own.items() if "." in k}
        summary = self.summary | {"case": case, "constants": constants, "status": status, "steps": steps}
        return Result(
            summary | {"message": message or None},
            self.t,
            {name: np.array(frames[number], dtype=np.float64) for name, frames in self.variables.items()},
            {name: np.array(state[number]) for name, state in self.final.items()},
        )

    def exact(self, time: float | None = None, *, refine: int = 1) -> State | None:
        """None; ask a `member` instead."""
        return None

    def __repr__(self) -> str:
        size = f"{len(self)} members, {self.x.size} cells, {self.t.size} frames"
        return f"<chronoflux.Ensemble: {self.case['equation']['name']}, {size}, {len(self.failures)} failed>"
