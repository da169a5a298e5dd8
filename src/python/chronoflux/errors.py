"""What the package raises. The messages are those of the `chronoflux` program."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .result import Result


class InputError(ValueError):
    """The case or folder cannot be used; the program's exit status 2."""


class SolveError(RuntimeError):
    """The run diverged or ran out of iterations; the program's exit status 3."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class SolveWarning(UserWarning):
    """Something that the program would print as a warning or a notice."""
