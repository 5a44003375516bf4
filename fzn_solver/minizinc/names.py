"""Asks the MiniZinc that started this process what the model calls its variables and constraints.

FlatZinc keeps few names: no enums, no optional arrays and, from 2.10, no matrices. A solver can ask for a
file of paths, but only for every run, which doubles the time to flatten. So for a chart we compile the
model once more, with a file that states the names, and match the two FlatZincs.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from fzn_solver.errors import PyfznError
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.flatzinc.names import Name, Names, unescaped
from fzn_solver.flatzinc.source import decode
from fzn_solver.minizinc.binary import MiniZinc, require_minizinc
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.configuration import LIBRARY_COPY
from fzn_solver.minizinc.declarations import GAP, PREAMBLE, naming
from fzn_solver.polling import polling

LONGEST_SECONDS = 600
_FLAGS_WITH_VALUES = ("-D", "--cmdline-data", "--cmdline-json-data", "-I", "--search-dir", "--stdlib-dir")
_FLAGS_TO_DROP = ("-o", "--output-to-file")
_LIBRARY_FOLDERS = ("std", "stdlib", "mzn_lib", "portable", LIBRARY_COPY)
_UNSEEN_INPUT = re.compile(r"-|--input-from-stdin|--param-file.*|.*\.mpc|/dev/.*", re.DOTALL)
_BINDING = re.compile(r"(?:^|(?<=;))([^|;\t]+)\|(\d+)\|(\d+)\|\d+\|\d+\|(\w+)=(-?\d+);")
_GENERATOR = re.compile(r"[\w\s,]*?\bin\s+(\w+)\s*(?:[,)\]]|where\b|$)")


def names_from_parent(model: Model, seconds: float, warn: Callable[[str], None]) -> Names | None:
    """None if MiniZinc did not start this process, or does not make the same FlatZinc again in time."""
    import psutil

    deadline = monotonic() + min(seconds, LONGEST_SECONDS)

    def give_up_if_late() -> None:
        if monotonic() > deadline:
            raise TimeoutError

    try:
        parent = psutil.Process(os.getppid())
        if Path(parent.exe()).name != "minizinc":
            return None
        arguments = parent.cmdline()[1:]
        if any(_UNSEEN_INPUT.fullmatch(argument) for argument in arguments):
            return None
        with TemporaryDirectory(prefix="pyfzn-") as folder, polling(give_up_if_late):
            twin, names = _compile(require_minizinc(parent.exe()), list(_inputs(arguments)), Path(folder))
        return names.carried_over(twin, model)
    except TimeoutError:
        warn("the time limit is too short to look up the model's names for the chart")
    except (psutil.Error, OSError, PyfznError, ValueError, LookupError):
        pass  # a chart is still of use without names, so no failure here may cost the solve
    return None


def _inputs(arguments: list[str]) -> Iterator[str]:
    """Only the arguments that say what to compile. Others could make MiniZinc write the user's files."""
    remaining = iter(arguments)
    for argument in remaining:
        if argument in _FLAGS_WITH_VALUES:
            yield from (argument, next(remaining, ""))
        elif argument in _FLAGS_TO_DROP:
            next(remaining, "")
        elif re.fullmatch(r"-[DI].+|-O[01]|--no-half-reifications", argument, re.DOTALL):
            yield argument
        elif argument.endswith((".mzn", ".dzn", ".json")) and os.path.isfile(argument):
            yield os.path.abspath(argument)


def _compile(minizinc: MiniZinc, inputs: list[str], folder: Path) -> tuple[Model, Names]:
    compiler, paths = Compiler(minizinc, folder), folder / "names.paths"
    twin = compiler.compile([*inputs, write_naming(compiler, inputs), "--output-paths-to-file", paths])
    return twin, read_names(twin, decode(paths.read_bytes()))


def write_naming(compiler: Compiler, inputs: Sequence[object]) -> Path:
    """A file to compile with the model, which puts the names of its variables into the FlatZinc."""
    namings = (naming(name, kind) for name, kind in compiler.types(inputs).items())
    path = compiler.folder / "names.mzn"
    path.write_text(PREAMBLE + "".join(namings), "utf-8")
    return path


def read_names(twin: Model, paths: str = "") -> Names:
    names = Names()
    members: dict[str, dict[int, str]] = {}
    for constraint in twin.constraints:
        args: list[Expr] = [unescaped(arg) if isinstance(arg, str) else arg for arg in constraint.args]
        if constraint.name == "pyfzn_member":
            of, label, value = args
            members.setdefault(of, {})[value] = label
        elif constraint.name == "pyfzn_name":
            pattern, indices, cell, enum = args
            names.add(cell, Name.filled_in(pattern.split(GAP), indices.split(GAP) if indices else []))
            if enum and isinstance(cell, Variable):
                names.values[cell] = members.setdefault(enum, {})
    # The reader puts the constraints that declarations imply before those of the text.
    stated = twin.constraints[len(twin.constraints) - twin.source.text.count("\nconstraint ") :]
    for number, path in re.findall(r"^(\d+)\t.*\t(.*)", paths, re.MULTILINE):
        names.places[stated[int(number)]] = list(_loops(path, members))
    return names


def _loops(path: str, members: dict[str, dict[int, str]]) -> Iterator[str]:
    """The state of each of the model's own loops: `m = 3`, or the member's name if it runs over an enum."""
    for file, line, column, loop, value in _BINDING.findall(path):
        if os.path.basename(os.path.dirname(file)) not in _LIBRARY_FOLDERS:
            over = _GENERATOR.match(_lines_of(file)[int(line) - 1], int(column) - 1)
            label = members.get(over[1], {}).get(int(value), value) if over else value
            yield f"{loop} = {value}" if label == value else label


@cache
def _lines_of(file: str) -> list[str]:
    return decode(Path(file).read_bytes()).split("\n")
