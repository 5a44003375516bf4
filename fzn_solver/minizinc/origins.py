"""Finds the place in a MiniZinc model that an item of its FlatZinc came from."""

from __future__ import annotations

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.names import printable, unescaped
from fzn_solver.flatzinc.source import decode
from fzn_solver.minizinc.binary import require_minizinc
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.parent import minizinc_parent

LONGEST_QUOTE = 60
_PATH = re.compile(r'[^\n]*?mzn_path\("((?:[^"\\]|\\.)*)"')
_FRAME = re.compile(r"(?:^|;)([^|;]+)\|(\d+)\|(\d+)\|(\d+)\|(\d+)\|")


class Origin(NamedTuple):
    place: str
    text: str


def traced_from_parent() -> tuple[Model, list[Path]] | None:
    """Compile again, with paths, the model of the MiniZinc that started this process. Also return its libraries.

    Returns None if there is no such model. Raises OSError or PyfznError if it cannot be compiled.
    """
    parent = minizinc_parent()
    if parent is None or parent.has_unseen_input or not parent.has_model_file():
        return None
    with TemporaryDirectory(prefix="pyfzn-") as folder:
        compiler = Compiler(require_minizinc(parent.program), Path(folder))
        return compiler.compile([*parent.inputs, "--keep-paths"]), compiler.libraries()


def origin_at(traced: Model, offset: int, libraries: list[Path]) -> Origin | None:
    """Return the innermost expression of the model's own files that made the item at the offset."""
    path = _PATH.match(traced.source.text, offset)
    for file, *numbers in reversed(_FRAME.findall(unescaped(path[1])) if path else []):
        line, column, last_line, last_column = map(int, numbers)
        if (
            line
            and os.path.isfile(file)
            and not any(Path(file).resolve().is_relative_to(x.resolve()) for x in libraries)
        ):
            text = "".join(decode(Path(file).read_bytes()).split("\n")[line - 1 : line])
            quote = text[column - 1 : last_column] if line == last_line else f"{text[column - 1 :]} ..."
            return Origin(f"{file}:{line}:{column}", printable(quote, LONGEST_QUOTE))
    return None
