"""Writes and removes the solver configuration that MiniZinc looks for."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import fzn_solver
from fzn_solver.errors import SetupError

SOLVER_ID = "org.pyfzn.pyfzn"
_FILE_NAME = "pyfzn.msc"
_LIBRARY_COPY = "pyfzn-library"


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
        "stdFlags": ["-a", "-n", "-i", "-f", "-p", "-s", "-v", "-r", "-t"],
        "extraFlags": [["--check-explanations", "Verify every inference (slow)", "bool", "false"]],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def register(directory: str | None, minizinc: str | None) -> str:
    """Returns a message for the user."""
    path = _configuration_path(directory)
    version = minizinc_version(minizinc)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        library = _library_for(version, path.with_name(_LIBRARY_COPY))
        path.write_text(json.dumps(configuration(library), indent=2, ensure_ascii=False) + "\n", "utf-8")
    except OSError as error:
        raise SetupError(f"cannot write {error.filename or path}: {error.strerror}") from None
    lines = [f"Registered pyfzn in {path}"]
    if version is None:
        lines.append(
            "MiniZinc was not found. If yours is older than 2.9.4, register again with --minizinc PATH."
        )
    else:
        lines[0] += f", for MiniZinc {'.'.join(map(str, version))}"
    if directory is not None:
        lines.append("If MiniZinc does not search that folder, add it to MZN_SOLVER_PATH.")
    return "\n".join(lines)


def minizinc_version(minizinc: str | None) -> tuple[int, ...] | None:
    """None if no binary was named and none is on the PATH."""
    named = minizinc or os.environ.get("PYFZN_MINIZINC")
    try:
        banner = subprocess.run([named or "minizinc", "--version"], capture_output=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        banner = b""
    if found := re.search(rb"MiniZinc.* version (\d+)\.(\d+)\.(\d+)", banner):
        return tuple(map(int, found.groups()))
    if named:
        raise SetupError(f"`{named} --version` does not answer as MiniZinc does")
    return None


def _library_for(version: tuple[int, ...] | None, copy: Path) -> Path:
    """A folder `before_X` holds what MiniZinc gained in version X, and would break later versions.

    MiniZinc takes one library folder, so an older version gets a copy with those files added.
    """
    library = library_directory()
    layers = [
        layer
        for layer in library.glob("before_*")
        if version and version < tuple(map(int, layer.name.removeprefix("before_").split(".")))
    ]
    _remove(copy)
    if not layers:
        return library
    # File by file, since copytree would also copy the permissions of a read-only installation.
    for source, target in [
        (library / "portable", copy / "portable"),
        *((f, copy) for f in (library, *layers)),
    ]:
        target.mkdir(parents=True, exist_ok=True)
        for file in source.glob("*.mzn"):
            shutil.copyfile(file, target / file.name)
    return copy


def _remove(library_copy: Path) -> None:
    if library_copy.exists():
        shutil.rmtree(library_copy)


def unregister(directory: str | None) -> str:
    path = _configuration_path(directory)
    try:
        _remove(path.with_name(_LIBRARY_COPY))
        path.unlink()
    except FileNotFoundError:
        return f"pyfzn is not registered in {path.parent}"
    except OSError as error:
        raise SetupError(f"cannot remove {error.filename}: {error.strerror}") from None
    return f"Removed {path}"


def _configuration_path(directory: str | None) -> Path:
    folder = Path.home() / ".minizinc" / "solvers" if directory is None else Path(directory).expanduser()
    return folder.absolute() / _FILE_NAME
