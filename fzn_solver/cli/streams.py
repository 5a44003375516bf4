"""The standard streams, any of which the caller may have closed."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

from fzn_solver.errors import SetupError


def prepare_streams() -> None:
    """Fill the closed descriptors, or else the next file to be opened would take the log."""
    for descriptor, stream in enumerate((sys.stdin, sys.stdout, sys.stderr)):
        if stream is None:
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    if sys.stderr is None:
        sys.stderr = os.fdopen(2, "w", errors="backslashreplace")
    if sys.stdout is None:
        raise SetupError("cannot write the output: standard output is closed")


def show(text: str) -> None:
    """As UTF-8 whatever the locale, since that is what MiniZinc reads."""
    sys.stdout.buffer.write(text.encode(errors="surrogateescape"))
    sys.stdout.buffer.flush()


def log(text: str) -> None:
    with suppress(OSError):
        sys.stderr.write(text)
        sys.stderr.flush()
