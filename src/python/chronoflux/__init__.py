"""Hyperbolic conservation laws, solved in parallel across time.

`solve` needs the compiled module. `load`, the exact solutions and the plots do not.
"""

from .ensemble import Ensemble
from .errors import InputError, SolveError, SolveWarning
from .result import ErrorMap, Result
from .solver import solve, version
from .storage import load

__all__ = ["Ensemble", "ErrorMap", "InputError", "Result", "SolveError", "SolveWarning", "load", "solve", "version"]
