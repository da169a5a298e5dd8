"""What the package raises. The messages are those of the `chronoflux` program."""

from __future__ import annotations

from .input_error import InputError
from .result import Result

__all__ = ["InputError", "SolveError", "SolveWarning"]


class SolveError(RuntimeError):
    """The run diverged or ran out of iterations; the program's exit status 3."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class SolveWarning(UserWarning):
    """Something that the program would print as a warning or a notice."""
