"""Reads the user's own files, as far as compiling their model a second time needs."""

from __future__ import annotations

import os
import re
from pathlib import Path

from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.declarations import quoted

# Comments and strings are matched only so that they are skipped.
_INCLUDE = re.compile(
    r"""%[^\n]*|/\*.*?\*/|'[^'\n]*'|"(?:[^"\\\n]|\\.)*"|\binclude\s*"([^"\\\n]+)\"""", re.DOTALL
)
_RANDOM_CALL = re.compile(
    r"\b(uniform|normal|lognormal|bernoulli|binomial|cauchy|chisquared|discrete_distribution|exponential"
    r"|fdistribution|gamma|poisson|tdistribution|weibull)\s*\("
)


def may_be_random(compiler: Compiler, inputs: list[str]) -> bool:
    """Return whether the arguments, their files or what those include seem to call a random function."""
    libraries = compiler.libraries()
    folders = [
        Path(argument.removeprefix("-I")) for argument in inputs if os.path.isdir(argument.removeprefix("-I"))
    ]
    files = [
        Path(argument).resolve()
        for argument in inputs
        if argument.lower().endswith((".mzn", ".dzn")) and os.path.isfile(argument)
    ]
    for file in files:
        text = _text_of(file)
        if _RANDOM_CALL.search(_INCLUDE.sub(" ", text)):
            return True
        for found in _own_includes(text, libraries):
            places = ((folder / found[1]).resolve() for folder in (*folders, file.parent, Path()))
            files += [place for place in places if place.is_file() and place not in files]
    return any(_RANDOM_CALL.search(argument) for argument in inputs)


def with_last_file(compiler: Compiler, inputs: list[str], file: Path) -> list[str]:
    """Return arguments with which MiniZinc compiles the file last, and so numbers all else as without it.

    A further file on the command line comes before the first one's includes. So if some of those are the
    user's, a copy of the first file takes its place, and includes the new one after them.
    """
    first = next(Path(argument) for argument in inputs if argument.lower().endswith(".mzn"))
    text = _text_of(first)
    includes = [found for found in _INCLUDE.finditer(text) if found[1]]
    own = _own_includes(text, compiler.libraries())
    if not own:
        return [*inputs, str(file)]
    text = f"{text[: includes[-1].end()]}; include {quoted(str(file))}{text[includes[-1].end() :]}"
    for found in reversed(own):
        if (beside := first.parent / found[1]).exists():
            text = f"{text[: found.start()]}include {quoted(str(beside))}{text[found.end() :]}"
    copy = compiler.folder / "model.mzn"
    copy.write_bytes(text.encode(errors="surrogateescape"))
    return [str(copy) if argument == str(first) else argument for argument in inputs]


def _text_of(file: Path) -> str:
    return file.read_bytes().decode(errors="surrogateescape")


def _own_includes(text: str, libraries: list[Path]) -> list[re.Match[str]]:
    includes = (found for found in _INCLUDE.finditer(text) if found[1])
    return [found for found in includes if not any((folder / found[1]).exists() for folder in libraries)]
