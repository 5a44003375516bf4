"""The user's own model files with their items, and copies of them that hold only some of the items."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fzn_solver.conflicts.strings import bytes_of, quoted, string_in
from fzn_solver.conflicts.tokens import Token, calls_in, is_name, split, tokens_of, words_of
from fzn_solver.errors import InputError

_KEYWORDS_OF_DEFINITIONS = ("predicate", "function", "test")


@dataclass(eq=False)
class File:
    name: str  # as the user would write it
    text: str
    statements: list[str | Item | File] = field(default_factory=list)
    """In order: the text of each that is always assumed, each item, and each own file that it includes."""

    def excerpt(self, tokens: Sequence[Token]) -> str:
        return self.text[tokens[0].start : tokens[-1].end]

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1


@dataclass(frozen=True, eq=False)
class Item:
    """A constraint item, or a solve item: an objective such as `cost[x]` limits `x` too."""

    file: File
    start: int
    title: str | None
    expression: Sequence[Token]  # of a solve item, all of it

    def line(self) -> int:
        return self.file.line_at(self.start)

    def text(self) -> str:
        return self.file.excerpt(self.expression)

    def is_solve(self) -> bool:
        return self.expression[0].text == "solve"


class Sources:
    """The models and all that they include. MiniZinc prefers a file in one of the `libraries` to the user's own."""

    def __init__(self, models: Sequence[str], libraries: Sequence[Path], warn: Callable[[str], None]) -> None:
        self.items: list[Item] = []
        self.defined: dict[str, set[str]] = {}
        """The predicates and functions that the user defines, each with those that it calls."""
        self.declarations: list[Sequence[Token]] = []
        """With the assignments and the output items."""
        self._libraries = libraries
        self._warn = warn
        self._files: dict[str, File] = {}  # by real path
        self._models = list(dict.fromkeys(map(self._read, models)))
        if any("_objective" in file.text for file in self._files.values()):
            self.items = [item for item in self.items if not item.is_solve()]  # it is then a definition

    def _read(self, name: str) -> File:
        if (path := os.path.realpath(name)) not in self._files:
            try:
                text = Path(name).read_bytes().decode("utf-8-sig", "surrogateescape")
            except OSError as error:
                raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
            self._files[path] = file = File(name, text)
            file.statements += (self._statement(file, tokens) for tokens in split(tokens_of(text), ";"))
        return self._files[path]

    def _statement(self, file: File, tokens: Sequence[Token]) -> str | Item | File:
        start = tokens[0].start
        match words := words_of(tokens):
            case ["constraint", "::", title, _, *_]:
                return self._listed(Item(file, start, string_in(title), tokens[3:]))
            case ["constraint", _, *_]:
                return self._listed(Item(file, start, None, tokens[1:]))
            case ["solve", *_]:
                return self._listed(Item(file, start, None, tokens))
            case ["include", literal] if name := self._find(string_in(literal), file, start):
                return self._read(name)
        if words[0] in _KEYWORDS_OF_DEFINITIONS or _has_parameters(words):
            self.defined.setdefault(_defined_name(words), set()).update(calls_in(tokens))
        elif words[0] != "include":
            self.declarations.append(tokens)
        return file.excerpt(tokens)

    def _listed(self, item: Item) -> Item:
        self.items.append(item)
        return item

    def _find(self, name: str, includer: File, position: int) -> str | None:
        """Return the path of an included file, if it is the user's own."""
        if not os.path.isabs(name) and any(os.path.isfile(library / name) for library in self._libraries):
            return None
        beside = os.path.realpath(includer.name) if os.path.islink(includer.name) else includer.name
        found = next(filter(os.path.isfile, (os.path.join(os.path.dirname(beside), name), name)), None)
        if not found:
            place = f"{includer.name}:{includer.line_at(position)}"
            self._warn(
                f"{place}: cannot find the included file {quoted(name)}, so its constraints are assumed"
            )
        return found

    def write(self, folder: Path, kept: Collection[Item], restated: Mapping[Item, str]) -> list[Path]:
        """Write copies with only the kept items, some of them restated, and return the files to compile.

        A copy is built from the statements that were read, so no constraint can stay in it unseen.
        """
        copies = {file: folder / f"copy{number}.mzn" for number, file in enumerate(self._files.values())}
        dropped = set(self.items).difference(kept)

        def written(statement: str | Item | File) -> str:
            if isinstance(statement, str):
                return f"{statement};\n"
            if isinstance(statement, File):
                return f"include {quoted(str(copies[statement]))};\n"
            if statement.is_solve():
                return "solve satisfy;\n" if statement in dropped else f"{statement.text()};\n"
            return (
                "" if statement in dropped else f"constraint {restated.get(statement, statement.text())};\n"
            )

        for file, copy in copies.items():
            copy.write_bytes(bytes_of("".join(map(written, file.statements))))
        return [copies[file] for file in self._models]


def _has_parameters(words: list[str]) -> bool:
    """Return whether a declaration is a function without the keyword, as in `var int: twice(var int: x) = ...`."""
    after_type = words[words.index(":") + 1 :] if ":" in words else []
    return after_type[1:2] == ["("]


def _defined_name(words: list[str]) -> str:
    head = words[: words.index("=")] if "=" in words else words
    after_type = head[head.index(":") + 1 :] if ":" in head else head[1:]
    return next(filter(is_name, after_type), "").strip("'")
