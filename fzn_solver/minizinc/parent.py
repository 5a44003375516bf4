"""Reads the command line of the MiniZinc that started this process, so that its model can be compiled again."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SEED_FLAGS = ("-r", "--seed", "--random-seed")
_FLAGS_WITH_VALUES = (
    *("-D", "--cmdline-data", "--cmdline-json-data"),
    *("-I", "--search-dir", "--stdlib-dir"),
    *SEED_FLAGS,
)
_FLAGS_TO_DROP = ("-o", "--output-to-file")
_UNSEEN_INPUT = re.compile(r"-|--input-from-stdin|--param-file.*|.*\.mpc|/dev/.*", re.DOTALL)


class Parent(NamedTuple):
    program: str
    inputs: list[str]
    """The arguments that say what to compile."""
    has_unseen_input: bool
    """Whether it also reads standard input or a parameter file."""

    def has_model_file(self) -> bool:
        return any(argument.lower().endswith(".mzn") for argument in self.inputs)


def minizinc_parent() -> Parent | None:
    """Return None if another program started this process."""
    import psutil

    try:
        parent = psutil.Process(os.getppid())
        program, arguments = parent.exe(), parent.cmdline()[1:]
    except (psutil.Error, OSError):
        return None
    if Path(program).name != "minizinc":
        return None
    return Parent(program, list(_inputs(arguments)), any(map(_UNSEEN_INPUT.fullmatch, arguments)))


def _inputs(arguments: list[str]) -> Iterator[str]:
    """Yield only the arguments that say what to compile. Others could make MiniZinc write the user's files."""
    remaining = iter(arguments)
    for argument in remaining:
        if argument in _FLAGS_WITH_VALUES:
            yield from (argument, next(remaining, ""))
        elif argument in _FLAGS_TO_DROP:
            next(remaining, "")
        elif re.fullmatch(r"-[DI].+|-O[01]|--no-half-reifications", argument, re.DOTALL):
            yield argument
        elif argument.lower().endswith((".mzn", ".dzn", ".json")) and os.path.isfile(argument):
            yield os.path.abspath(argument)
