"""Hyperbolic conservation laws, solved in parallel across time.

`solve` needs the compiled module. `load`, the exact solutions and the plots do not.
"""

from .errors import InputError, SolveError, SolveWarning
from .result import ErrorMap, Result
from .solver import solve, version
from .storage import load

__all__ = ["ErrorMap", "InputError", "Result", "SolveError", "SolveWarning", "load", "solve", "version"]
