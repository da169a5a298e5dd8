"""Runs the C++ solver."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from .ensemble import Ensemble
from .errors import InputError, SolveError, SolveWarning
from .result import ErrorMap, Result
from .storage import load
from .variables import level_shape

if TYPE_CHECKING:
    from . import _core


class Communicator(Protocol):
    """What `solve` needs of an mpi4py communicator."""

    def py2f(self) -> int: ...
    def Get_rank(self) -> int: ...
    def allgather(self, sendobj: Any) -> list[Any]: ...


def _require_compiled_module() -> None:
    if find_spec("._core", __package__) is None:
        raise ImportError(
            f"this copy of chronoflux ({Path(__file__).parent}) has no compiled solver for this Python; "
            "`pip install .` in the checkout builds one"
        )


def version() -> str:
    """The version of the compiled solver."""
    _require_compiled_module()
    from . import _core

    return _core.version()


@cache
def _solver_thread() -> tuple[ThreadPoolExecutor, int]:
    """Kokkos belongs to the thread that started it, so one thread runs every solve, in turn."""
    return ThreadPoolExecutor(max_workers=1, thread_name_prefix="chronoflux"), os.getpid()


def _run(job: _core.Job) -> None:
    executor, process = _solver_thread()
    if process != os.getpid():
        raise RuntimeError("the solver's threads do not survive a fork; use multiprocessing's 'spawn' start method")
    future = executor.submit(job.run)
    try:
        # The time-out lets Python see a signal that landed on another thread.
        while not wait([future], timeout=0.1).done:
            pass
    except BaseException:
        job.stop()
        if not future.cancel():
            wait([future])
        raise
    future.result()


def _on_every_rank(comm: Communicator, read: Callable[[], _core.Case]) -> _core.Case:
    """A rank that failed alone would leave the others waiting in the solver."""
    from mpi4py import MPI

    if MPI.Query_thread() < MPI.THREAD_SERIALIZED:
        raise InputError("comm: MPI must be started with the thread level 'serialized' or 'multiple'")
    try:
        case = read()
    except BaseException as error:
        comm.allgather(str(error))
        raise
    for message in comm.allgather(None):
        if message is not None:
            raise InputError(message)
    return case


def _to_result(outcome: _core.Outcome, folder: Path | None) -> Result:
    summary = json.loads(outcome["summary"])
    names, shape = summary["variables"], level_shape(summary["case"])
    if "members" in summary:
        states = outcome["frames"].reshape(-1, summary["frames"], len(names), *shape).transpose(2, 0, 1, 3)
        ends = outcome["final"].reshape(-1, len(names), *shape).swapaxes(0, 1)
        variables, final = dict(zip(names, states)), dict(zip(names, ends))
        return Ensemble(summary, outcome["t"], variables, final, None, folder, outcome["members"])
    final = dict(zip(names, outcome["final"].reshape(-1, *shape)))
    kept = slice(None) if final else slice(0)
    frames = outcome["frames"].reshape(-1, len(names), *shape)[kept]
    x, t, error = outcome["error_x"], outcome["error_t"], outcome["error"]
    error_map = ErrorMap(x, t, error.reshape(-1, t.size, x.size)) if error.size else None
    return Result(summary, outcome["t"][kept], dict(zip(names, frames.swapaxes(0, 1))), final, error_map, folder)


def solve(
    case: Mapping[str, Any] | str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    folder: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    comm: Communicator | None = None,
) -> Result:
    """Solves a case, given as a dictionary or as the path of a case file.

    An initial variable may be a number, a formula, an array with one value per cell, or a function of x.
    In two dimensions, an array is shaped (y, x), and a function takes x and y. A bed may be an array too.
    An array shaped (member, cell), or a case with an `ensemble`, gives an `Ensemble`.
    `overrides` maps key paths to values, as `--set` does. `folder` also stores the results, where
    `overwrite` and `resume` mean what the program's flags do. With an mpi4py communicator the call is
    collective, and only rank 0 receives frames.

    Raises InputError for a bad case, and SolveError if the run finds no solution.
    """
    _require_compiled_module()
    from . import _core, cases

    def read() -> _core.Case:
        if folder is None and (overwrite or resume):
            raise InputError("overwrite and resume need a folder")
        return cases.read(case, overrides or {})

    job = _core.Job(read(), None) if comm is None else _core.Job(_on_every_rank(comm, read), comm.py2f())
    if folder is not None:
        job.store(os.fsencode(folder), overwrite, resume)
    _run(job)

    outcome = job.take_outcome()
    result = _to_result(outcome, None if folder is None else Path(folder))
    if result.status == "interrupted":  # On another rank.
        raise KeyboardInterrupt
    is_root = comm is None or comm.Get_rank() == 0
    if is_root:
        for text in dict.fromkeys([*result.summary["warnings"], *outcome["notices"]]):
            warnings.warn(text, SolveWarning, stacklevel=2)
    if result.final and folder is not None and is_root:
        result = load(folder)
    if result.status not in ("completed", "converged"):
        raise SolveError(result.summary["message"], result)
    return result
