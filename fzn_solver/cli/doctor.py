"""`pyfzn doctor`: checks each link from the compiled core to MiniZinc, and says how to mend a broken one."""

from __future__ import annotations

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import fzn_solver
from fzn_solver.errors import SetupError
from fzn_solver.minizinc.binary import MiniZinc, find_minizinc
from fzn_solver.minizinc.configuration import (
    FILE_NAME,
    SOLVER_ID,
    configuration,
    installed_script,
    library_files,
    library_for,
)
from fzn_solver.minizinc.registration import solver_folder
from fzn_solver.report.chart import LIBRARIES, how_to_install

OLDEST_MINIZINC = (2, 6, 4)
_TINY_MODEL = """include "disjunctive.mzn";
array [1..2] of var 0..9: s; var 0..9: finish;
constraint disjunctive(s, [2, 3]) /\\ s[1] + 2 <= finish /\\ s[2] + 3 <= finish;
solve minimize finish;"""
_TINY_FLATZINC = """var 0..9: a; var 0..9: b; var 0..9: finish :: output_var;
constraint fzn_disjunctive([a, b], [2, 3]);
constraint int_lin_le([1, -1], [a, finish], -2); constraint int_lin_le([1, -1], [b, finish], -3);
solve minimize finish;"""
_TINY_ANSWER = "finish = 5;\n----------\n==========\n"
_REBUILD = "in pyfzn's source folder, run: scripts/quickstart, or: pip install --force-reinstall ."


class Finding(NamedTuple):
    verdict: str  # "ok", "note" or "FAIL"
    text: str
    remedy: str = ""


def diagnose(command: str | None, out: Callable[[str], None]) -> bool:
    """Whether all is well."""
    failures = 0
    for verdict, text, remedy in _findings(command):
        out(f"{verdict:6}{text}\n" + f"      To mend it, {remedy}\n" * bool(remedy))
        failures += verdict == "FAIL"
    out(f"\n{failures} of these checks failed.\n" if failures else "\npyfzn is ready.\n")
    return not failures


def _findings(command: str | None) -> Iterator[Finding]:
    """A check that rests on a failed one is left out."""
    core = _core()
    yield core
    if core.verdict == "ok":
        yield _solves("FlatZinc", [sys.executable, "-P", "-m", "fzn_solver"], "fzn", _TINY_FLATZINC, _REBUILD)
    yield _charts()
    install = "install MiniZinc from https://www.minizinc.org and put it on the PATH, or pass --minizinc PATH"
    try:
        minizinc = find_minizinc(command)
    except SetupError as error:
        yield Finding("FAIL", str(error), install)
        return
    if minizinc is None:
        yield Finding("FAIL", "MiniZinc is not on the PATH. Without it, pyfzn solves only FlatZinc", install)
        return
    if minizinc.version < OLDEST_MINIZINC:
        yield Finding("note", f"{minizinc} is older than any that pyfzn is tested with", install)
    else:
        yield Finding("ok", str(minizinc))
    registration = _registration(minizinc)
    yield registration
    if core.verdict == registration.verdict == "ok":
        through = [minizinc.command, "--solver", "pyfzn"]
        yield _solves(
            "MiniZinc", through, "mzn", _TINY_MODEL, "reinstall MiniZinc, then run: " + _register(minizinc)
        )


def _core() -> Finding:
    package = Path(fzn_solver.__file__).parent
    headers = [header for header in sorted(package.rglob("*.pxd")) if header.with_suffix(".py").exists()]
    for header in headers:
        name = ".".join((package.name, *header.relative_to(package).with_suffix("").parts))
        if not any(header.with_suffix(suffix).exists() for suffix in EXTENSION_SUFFIXES):
            return Finding("FAIL", f"{name} is not compiled for this Python", _REBUILD)
        try:
            built = os.path.getmtime(import_module(name).__file__ or "")
        except Exception as error:  # Cython reports a mismatch between modules in several ways
            return Finding("FAIL", f"{name} does not load: {error}", _REBUILD)
        # Only in a checkout do the dates of files mean anything.
        if (package.parent / "setup.py").exists() and header.with_suffix(".py").stat().st_mtime > built:
            return Finding("FAIL", f"{name} has changed since it was compiled", _REBUILD)
    python = ".".join(map(str, sys.version_info[:3]))
    return Finding(
        "ok", f"pyfzn {fzn_solver.__version__} on Python {python}, with {len(headers)} compiled modules"
    )


def _charts() -> Finding:
    if missing := [name for name in LIBRARIES.values() if find_spec(name) is None]:
        return Finding("note", f"--gantt needs {' and '.join(missing)}", how_to_install(missing))
    return Finding("ok", "The libraries for --gantt are installed")


def _solves(language: str, command: list[str], suffix: str, model: str, remedy: str) -> Finding:
    with TemporaryDirectory(prefix="pyfzn-") as folder:
        (path := Path(folder) / f"tiny.{suffix}").write_text(model)
        output, log = _ask([*command, str(path)])
    if output.endswith(_TINY_ANSWER):
        return Finding("ok", f"A tiny {language} model is solved")
    return Finding("FAIL", f"A tiny {language} model is not solved: {(log or output).strip()[-500:]}", remedy)


def _ask(command: list[str]) -> tuple[str, str]:
    try:
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return "", str(error)
    return result.stdout, result.stderr


def _registration(minizinc: MiniZinc) -> Finding:
    paths = _registered_files(minizinc)
    if not paths:
        is_there = (solver_folder(None) / FILE_NAME).exists()
        text = (
            f"MiniZinc cannot read {solver_folder(None) / FILE_NAME}"
            if is_there
            else "pyfzn is not registered"
        )
        return Finding("FAIL", text, "run: " + _register(minizinc))
    if len(paths) > 1:
        text = f"pyfzn is registered more than once: {', '.join(map(str, paths))}"
        return Finding("FAIL", text, "delete all but one of those files")
    if cause := _staleness(paths[0], minizinc):
        return Finding(
            "FAIL", f"{paths[0]} is stale: {cause}", "run: " + _register(minizinc, paths[0].parent)
        )
    return Finding("ok", f"pyfzn is registered in {paths[0]}")


def _registered_files(minizinc: MiniZinc) -> list[Path]:
    try:
        listing = json.loads(_ask([minizinc.command, "--solvers-json"])[0])
        files = [solver["extraInfo"]["configFile"] for solver in listing if solver["id"] == SOLVER_ID]
    except (ValueError, KeyError):
        return []
    return list(dict.fromkeys(map(Path, files)))


def _staleness(path: Path, minizinc: MiniZinc) -> str | None:
    """How a registration differs from the one that this pyfzn would write now."""
    try:
        found = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return "it is not plain JSON"
    library = library_for(minizinc.version, path.parent)
    wanted, program = configuration(library), found.get("executable")
    if isinstance(program, str) and not os.path.exists(program):
        return f"it runs {program}, which is gone"
    if program != wanted["executable"]:
        return f"it runs another installation, {program}"
    if os.path.realpath(str(found.get("mznlib"))) != os.path.realpath(library):
        return f"its library is not the one for {minizinc}"
    if any(found.get(key) != wanted[key] for key in ("version", "stdFlags", "extraFlags")):
        return "another version of pyfzn wrote it"
    for place, source in library_files(minizinc.version).items():
        if not (library / place).is_file() or (library / place).read_bytes() != source.read_bytes():
            return f"its copy of {place} is missing or out of date"
    return None


def _register(minizinc: MiniZinc, folder: Path | None = None) -> str:
    script = installed_script()
    words = [str(script)] if script else [sys.executable, "-m", "fzn_solver"]
    words += ["register"] + ["--minizinc", minizinc.command] * (minizinc.command != "minizinc")
    return shlex.join(words + ["--dir", str(folder)] * (folder not in (None, solver_folder(None))))
