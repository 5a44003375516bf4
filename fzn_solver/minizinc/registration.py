"""Puts pyfzn's configuration where MiniZinc looks for solvers, or removes it."""

from __future__ import annotations

from pathlib import Path

from fzn_solver.errors import SetupError
from fzn_solver.minizinc.binary import find_minizinc
from fzn_solver.minizinc.configuration import FILE_NAME, remove_library_copy, write_configuration


def register(directory: str | None, command: str | None) -> str:
    """Returns a message for the user."""
    folder, minizinc = solver_folder(directory), find_minizinc(command)
    try:
        path = write_configuration(folder, minizinc.version if minizinc else None)
    except OSError as error:
        raise SetupError(f"cannot write {error.filename or folder}: {error.strerror}") from None
    lines = [f"Registered pyfzn in {path}"]
    if minizinc is None:
        lines.append(
            "MiniZinc was not found. If yours is older than 2.9.4, register again with --minizinc PATH."
        )
    else:
        lines[0] += f", for {minizinc}"
    if directory is not None:
        lines.append("If MiniZinc does not search that folder, add it to MZN_SOLVER_PATH.")
    return "\n".join(lines)


def unregister(directory: str | None) -> str:
    folder = solver_folder(directory)
    try:
        remove_library_copy(folder)
        (folder / FILE_NAME).unlink()
    except FileNotFoundError:
        return f"pyfzn is not registered in {folder}"
    except OSError as error:
        raise SetupError(f"cannot remove {error.filename}: {error.strerror}") from None
    return f"Removed {folder / FILE_NAME}"


def solver_folder(directory: str | None) -> Path:
    folder = Path.home() / ".minizinc" / "solvers" if directory is None else Path(directory).expanduser()
    return folder.absolute()
