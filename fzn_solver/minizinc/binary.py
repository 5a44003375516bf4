"""Finds the `minizinc` program, and asks for its version."""

from __future__ import annotations

import os
import re
import subprocess
from typing import NamedTuple

from fzn_solver.errors import SetupError

Version = tuple[int, ...]


class MiniZinc(NamedTuple):
    command: str
    version: Version

    def __str__(self) -> str:
        return f"MiniZinc {'.'.join(map(str, self.version))}"


def find_minizinc(command: str | None) -> MiniZinc | None:
    """None if no program was named and none is on the PATH."""
    named = command or os.environ.get("PYFZN_MINIZINC")
    try:
        banner = subprocess.run([named or "minizinc", "--version"], capture_output=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        banner = b""
    if found := re.search(rb"MiniZinc.* version (\d+)\.(\d+)\.(\d+)", banner):
        return MiniZinc(named or "minizinc", tuple(map(int, found.groups())))
    if named:
        raise SetupError(f"`{named} --version` does not answer as MiniZinc does")
    return None


def require_minizinc(command: str | None) -> MiniZinc:
    if minizinc := find_minizinc(command):
        return minizinc
    raise SetupError("MiniZinc was not found. Install it, and put it on the PATH")
