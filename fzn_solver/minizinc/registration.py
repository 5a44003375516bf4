"""Writes and removes the solver configuration that MiniZinc looks for."""

from __future__ import annotations

import json
import os
import sys
import sysconfig
from pathlib import Path

import fzn_solver
from fzn_solver.errors import SetupError

SOLVER_ID = "org.pyfzn.pyfzn"
_FILE_NAME = "pyfzn.msc"


def library_directory() -> Path:
    """mzn_lib/ lies inside the installed package, and beside it in a checkout."""
    package = Path(fzn_solver.__file__).resolve().parent
    return package / "mzn_lib" if (package / "mzn_lib").is_dir() else package.parent / "mzn_lib"


def _executable() -> str | list[str]:
    """The installed command, whose first line names its interpreter."""
    for scheme in (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")):
        script = Path(sysconfig.get_path("scripts", scheme)) / "pyfzn"
        if script.is_file():
            return str(script)
    # MiniZinc follows links in a program's path, which would lead Python out of its virtualenv.
    return ["/bin/sh", "-c", 'exec "$0" -P -m fzn_solver "$@"', os.path.abspath(sys.executable)]


def configuration(library: Path) -> dict[str, object]:
    """Holds only keys that MiniZinc 2.6 knows, since any other makes it reject the file."""
    return {
        "id": SOLVER_ID,
        "name": "pyfzn",
        "version": fzn_solver.__version__,
        "description": "A lazy-clause-generation solver for scheduling",
        "executable": _executable(),
        "mznlib": str(library),
        "mznlibVersion": 1,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-s", "-v", "-r", "-t"],
        "extraFlags": [["--check-explanations", "Verify every inference (slow)", "bool", "false"]],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def register(directory: str | None) -> str:
    """Returns a message for the user."""
    path = _configuration_path(directory)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        text = json.dumps(configuration(library_directory()), indent=2, ensure_ascii=False)
        path.write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise SetupError(f"cannot write {path}: {error.strerror}") from None
    message = f"Registered pyfzn in {path}"
    if directory is not None:
        message += "\nIf MiniZinc does not search that folder, add it to MZN_SOLVER_PATH."
    return message


def unregister(directory: str | None) -> str:
    path = _configuration_path(directory)
    try:
        path.unlink()
    except FileNotFoundError:
        return f"pyfzn is not registered in {path.parent}"
    except OSError as error:
        raise SetupError(f"cannot remove {path}: {error.strerror}") from None
    return f"Removed {path}"


def _configuration_path(directory: str | None) -> Path:
    folder = Path.home() / ".minizinc" / "solvers" if directory is None else Path(directory).expanduser()
    return folder.absolute() / _FILE_NAME
