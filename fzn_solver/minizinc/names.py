"""Asks the MiniZinc that started this process what the model calls its variables and constraints.

FlatZinc keeps few names: no enums, no optional arrays and, from 2.10, no matrices. A solver can ask for a
file of paths, but only for every run, which doubles the time to flatten. So for a chart we compile the
model once more, with a file that states the names, and match the two FlatZincs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from fzn_solver.errors import InputError, PyfznError
from fzn_solver.flatzinc.model import Constraint, Model, Variable
from fzn_solver.flatzinc.names import Names, unescaped
from fzn_solver.minizinc.binary import require_minizinc
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.declarations import PREAMBLE, Type, naming, stated_name
from fzn_solver.minizinc.fixed_starts import name_fixed_starts
from fzn_solver.minizinc.model_files import may_be_random, with_last_file
from fzn_solver.minizinc.parent import SEED_FLAGS, minizinc_parent
from fzn_solver.minizinc.paths import compile_with_paths, own_frames, paths_of
from fzn_solver.polling import polled, polling

LONGEST_SECONDS = 600
_LOST = "the chart will lack the model's names, since"


def names_from_parent(model: Model, seconds: float, warn: Callable[[str], None]) -> Names | None:
    """Return the model's names. None if MiniZinc did not start this process, or else with a warning."""
    deadline = monotonic() + min(seconds, LONGEST_SECONDS)

    def give_up_if_late() -> None:
        if monotonic() > deadline:
            raise TimeoutError

    if (parent := minizinc_parent()) is None:
        return None
    if parent.has_unseen_input:
        warn(f"{_LOST} it cannot be compiled again from standard input or with a parameter file")
        return None
    if not parent.has_model_file():
        return None  # MiniZinc was given FlatZinc
    try:
        with TemporaryDirectory(prefix="pyfzn-") as folder, polling(give_up_if_late):
            if names := _look_up(
                model, Compiler(require_minizinc(parent.program), Path(folder)), parent.inputs
            ):
                return names
        warn(f"{_LOST} a second compilation differs. If the data is random, give a seed, as in -r 1")
    except TimeoutError:
        warn("the time limit is too short to look up the model's names for the chart")
    except (OSError, PyfznError, ValueError, LookupError) as error:
        # A chart is still of use without names, so no failure here may cost the solve.
        warn(f"{_LOST} looking them up failed: {' '.join(str(error).split()):.300}")
    return None


def _look_up(model: Model, compiler: Compiler, inputs: list[str]) -> Names | None:
    """Return None if no twin matches the model."""
    types = compiler.types(inputs)
    with_naming = with_last_file(compiler, inputs, _write_naming(compiler, types, skips_absent=True))
    twin, paths = compile_with_paths(compiler, with_naming)
    names = _names_stated(twin, paths)
    with suppress(InputError):  # the chart tells of any fixed start that is left without its name
        name_fixed_starts(compiler, inputs, types, names, paths)
    is_seeded = not set(SEED_FLAGS).isdisjoint(inputs)
    return names.carried_over(twin, model, is_repeatable=is_seeded or not may_be_random(compiler, inputs))


def write_naming(compiler: Compiler, inputs: Sequence[object]) -> Path:
    """Write a file to compile with the model, which puts the names of its variables into the FlatZinc."""
    return _write_naming(compiler, compiler.types(inputs), skips_absent=False)


def _write_naming(compiler: Compiler, types: dict[str, Type], skips_absent: bool) -> Path:
    namings = (naming(name, kind, skips_absent) for name, kind in types.items())
    path = compiler.folder / "names.mzn"
    path.write_text(PREAMBLE + "".join(namings), "utf-8")
    return path


def read_names(twin: Model, paths: str = "") -> Names:
    """Return the names in a model that was compiled with a naming, and perhaps with a file of paths."""
    return _names_stated(twin, paths_of(twin, paths))


def _names_stated(twin: Model, paths: dict[Constraint, str]) -> Names:
    names = Names()
    members: dict[str, dict[int, str]] = {}
    for constraint in polled(twin.constraints):
        if constraint.name == "pyfzn_member":
            of, label, value = constraint.args
            members.setdefault(unescaped(of), {})[value] = unescaped(label)
        elif constraint.name == "pyfzn_name":
            pattern, indices, cell, enum = constraint.args
            names.add(cell, stated_name(pattern, indices))
            if enum and isinstance(cell, Variable):
                names.values[cell] = members.setdefault(unescaped(enum), {})
    for constraint, path in polled(paths.items()):
        if constraint.name not in ("pyfzn_member", "pyfzn_name"):
            names.places[constraint] = list(_loops(path, members))
    return names


def _loops(path: str, members: dict[str, dict[int, str]]) -> Iterator[str]:
    """Yield the state of each of the model's own loops: `m = 3`, or the member's name if it is over an enum."""
    for frame in own_frames(path):
        if binding := frame.binding():
            loop, value = binding
            label = members.get(frame.looped_set() or "", {}).get(value, str(value))
            yield f"{loop} = {value}" if label == str(value) else label
