"""Gives the package's commands the messages and exit statuses of the `chronoflux` program."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable

from .errors import InputError


def run_command(main: Callable[[], None], prefix: str = "") -> None:
    try:
        main()
    except (InputError, OSError) as error:
        print(f"{prefix}error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
