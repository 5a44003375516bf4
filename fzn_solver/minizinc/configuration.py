"""What MiniZinc must be told of pyfzn: its command, its flags, and the library that suits a version."""

from __future__ import annotations

import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

import fzn_solver
from fzn_solver.minizinc.binary import Version
from fzn_solver.options import EXTRA_FLAGS

SOLVER_ID = "org.pyfzn.pyfzn"
# Given a file, MiniZinc still prefers a registered solver with the same id, which may be another pyfzn.
UNREGISTERED_ID = "org.pyfzn.unregistered"
FILE_NAME = "pyfzn.msc"
LIBRARY_COPY = "pyfzn-library"


def library_directory() -> Path:
    """mzn_lib/ lies inside the installed package, and beside it in a checkout."""
    package = Path(fzn_solver.__file__).resolve().parent
    return package / "mzn_lib" if (package / "mzn_lib").is_dir() else package.parent / "mzn_lib"


def library_files(version: Version | None) -> dict[Path, Path]:
    """The library for a version: where each file belongs, and where it is.

    A folder `before_X` holds what MiniZinc gained in version X, and would break later versions.
    """
    library = library_directory()
    files = [*library.glob("*.mzn"), *library.glob("portable/*.mzn"), *library.glob("experimental/**/*.mzn")]
    return {file.relative_to(library): file for file in files} | {
        Path(file.name): file for layer in _layers(version) for file in layer.glob("*.mzn")
    }


def _layers(version: Version | None) -> list[Path]:
    return [
        layer
        for layer in library_directory().glob("before_*")
        if version and version < tuple(map(int, layer.name.removeprefix("before_").split(".")))
    ]


def library_for(version: Version | None, folder: Path) -> Path:
    """MiniZinc takes one library folder, so a version that needs more files gets a copy in `folder`."""
    return folder / LIBRARY_COPY if _layers(version) else library_directory()


def configuration(library: Path, solver_id: str = SOLVER_ID) -> dict[str, Any]:
    """Holds only keys that MiniZinc 2.6 knows, since any other makes it reject the file."""
    return {
        "id": solver_id,
        "name": "pyfzn",
        "version": fzn_solver.__version__,
        "description": "A lazy-clause-generation solver for scheduling",
        "executable": _executable(),
        "mznlib": str(library),
        "mznlibVersion": 1,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-p", "-s", "-v", "-r", "-t"],
        "extraFlags": [[name, *flag] for name, flag in EXTRA_FLAGS.items()],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def write_configuration(folder: Path, version: Version | None, solver_id: str = SOLVER_ID) -> Path:
    """Gives the path of the file. Raises OSError."""
    folder.mkdir(parents=True, exist_ok=True)
    remove_library_copy(folder)
    library = library_for(version, folder)
    # File by file, since copytree would also copy the permissions of a read-only installation.
    for place, source in library_files(version).items() if library != library_directory() else []:
        (library / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, library / place)
    text = json.dumps(configuration(library, solver_id), indent=2, ensure_ascii=False)
    (folder / FILE_NAME).write_text(text + "\n", "utf-8")
    return folder / FILE_NAME


def remove_library_copy(folder: Path) -> None:
    if (folder / LIBRARY_COPY).exists():
        shutil.rmtree(folder / LIBRARY_COPY)


def installed_script() -> Path | None:
    """The `pyfzn` command, whose first line names its interpreter."""
    schemes = sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")
    scripts = (Path(sysconfig.get_path("scripts", scheme)) / "pyfzn" for scheme in schemes)
    return next((script for script in scripts if script.is_file()), None)


def _executable() -> str | list[str]:
    if script := installed_script():
        return str(script)
    # MiniZinc follows links in a program's path, which would lead Python out of its virtualenv.
    return ["/bin/sh", "-c", 'exec "$0" -P -m fzn_solver "$@"', os.path.abspath(sys.executable)]
