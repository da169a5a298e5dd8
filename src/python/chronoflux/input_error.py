"""The error for bad input. It stands alone, so that every module can raise it."""


class InputError(ValueError):
    """The case or folder cannot be used; the program's exit status 2."""
