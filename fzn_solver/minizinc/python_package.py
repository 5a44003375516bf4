"""pyfzn as a solver for the `minizinc` package."""

from __future__ import annotations

import atexit
import json
import shutil
import tempfile
from functools import cache
from pathlib import Path

import minizinc

from fzn_solver.errors import SetupError
from fzn_solver.minizinc.binary import Version
from fzn_solver.minizinc.configuration import UNREGISTERED_ID, write_configuration


def solver_for(driver: minizinc.Driver | None) -> minizinc.Solver:
    driver = driver or minizinc.default_driver
    if driver is None:
        raise SetupError("MiniZinc was not found. Install it, or solve FlatZinc with fzn_solver.solve")
    return minizinc.Solver(**json.loads(_configuration(driver.parsed_version)))


@cache
def _configuration(version: Version) -> str:
    """Its folder may hold a copy of the library, and so lasts as long as the process."""
    try:
        folder = Path(tempfile.mkdtemp(prefix="pyfzn-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return write_configuration(folder, version, UNREGISTERED_ID).read_text("utf-8")
    except OSError as error:
        raise SetupError(f"cannot write {error.filename}: {error.strerror}") from None
