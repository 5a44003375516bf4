"""Reads MiniZinc's file of paths, which says where in the model each constraint of the FlatZinc comes from."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Model
from fzn_solver.flatzinc.source import decode
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.configuration import LIBRARY_COPY

_LIBRARY_FOLDERS = ("std", "stdlib", "mzn_lib", "portable", LIBRARY_COPY)
_FRAME = re.compile(r"(?:^|(?<=;))([^|;\t]+)\|(\d+)\|(\d+)\|(\d+)\|(\d+)\|([^;]*);")
_BINDING = re.compile(r"(\w+)=(-?\d+)")
_GENERATOR = re.compile(r"[\w\s,]*?\bin\s+(\w+)\s*(?:[,)\]]|where\b|$)")


class Frame(NamedTuple):
    """An expression that MiniZinc was compiling. Lines and columns count from 1, and include both ends."""

    file: str
    line: int
    column: int
    last_line: int
    last_column: int
    kind: str  # such as `ca|forall` for a call, `vd` for a declaration, or `m=3` for a loop's variable

    def text(self) -> str:
        lines = _lines_of(self.file)[self.line - 1 : self.last_line]
        lines[-1] = lines[-1][: self.last_column]
        return "\n".join(lines)[self.column - 1 :]

    def text_before(self) -> str:
        lines = _lines_of(self.file)[: self.line]
        return "\n".join([*lines[:-1], lines[-1][: self.column - 1]])

    def contains(self, other: Frame) -> bool:
        ends_later = (self.last_line, self.last_column) >= (other.last_line, other.last_column)
        return (
            self.file == other.file and (self.line, self.column) <= (other.line, other.column) and ends_later
        )

    def binding(self) -> tuple[str, int] | None:
        """Return the variable and its value, if this is a loop over integers."""
        found = _BINDING.fullmatch(self.kind)
        return (found[1], int(found[2])) if found else None

    def looped_set(self) -> str | None:
        """Return the name of the set that this loop runs over, if it is just a name."""
        found = _GENERATOR.match(_lines_of(self.file)[self.line - 1], self.column - 1)
        return found[1] if found else None


def compile_with_paths(compiler: Compiler, inputs: Sequence[object]) -> tuple[Model, dict[Constraint, str]]:
    """Return the FlatZinc of a model, and the path of each of its constraints."""
    file = compiler.folder / "flat.paths"
    arguments = [*inputs, "--output-paths-to-file", file]
    try:
        model = compiler.compile(arguments)
    except InputError:
        # With paths, MiniZinc 2.6 can crash as it simplifies a sum of floats.
        model = compiler.compile([*arguments, "--no-chain-compression"])
    return model, paths_of(model, decode(file.read_bytes()))


def paths_of(model: Model, text: str) -> dict[Constraint, str]:
    """Return the path of each constraint, from the file that was written with this FlatZinc."""
    # The reader puts the constraints that declarations imply before those of the text.
    stated = model.constraints[len(model.constraints) - model.source.text.count("\nconstraint ") :]
    return {stated[int(number)]: path for number, path in re.findall(r"^(\d+)\t.*\t(.*)", text, re.MULTILINE)}


def own_frames(path: str) -> Iterator[Frame]:
    """Yield the frames that are in the model's own files, from the outermost."""
    for file, line, column, last_line, last_column, kind in _FRAME.findall(path):
        if not _is_in_library(file):
            yield Frame(file, int(line), int(column), int(last_line), int(last_column), kind)


@cache
def _is_in_library(file: str) -> bool:
    return os.path.basename(os.path.dirname(file)) in _LIBRARY_FOLDERS


@cache
def _lines_of(file: str) -> list[str]:
    return decode(Path(file).read_bytes()).split("\n")
