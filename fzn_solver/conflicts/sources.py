"""The user's own model files with their constraint items, and copies of them in which items are changed."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from fzn_solver.conflicts.tokens import Token, split, tokens_of
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.names import unescaped

_KEYWORDS_OF_DEFINITIONS = ("predicate", "function", "test")


@dataclass(eq=False)
class File:
    name: str  # as the user would write it
    text: str
    includes: list[tuple[Token, File]] = field(default_factory=list)

    def excerpt(self, tokens: Sequence[Token]) -> str:
        return self.text[tokens[0].start : tokens[-1].end]


@dataclass(frozen=True, eq=False)
class Item:
    file: File
    start: int
    title: str | None
    expression: Sequence[Token]

    def line(self) -> int:
        return self.file.text.count("\n", 0, self.start) + 1


class Sources:
    """MiniZinc prefers a file in one of the `libraries` to the user's own of that name."""

    def __init__(self, models: Sequence[str], libraries: Sequence[Path]) -> None:
        self.items: list[Item] = []
        self.defined: set[str] = set()
        """The predicates and functions that the user defines."""
        self._libraries = libraries
        self._files: dict[str, File] = {}  # by real path
        self._models = list(dict.fromkeys(map(self._read, models)))

    def _read(self, name: str) -> File:
        if (path := os.path.realpath(name)) not in self._files:
            try:
                text = Path(name).read_bytes().decode("utf-8-sig", "surrogateescape")
            except OSError as error:
                raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
            self._files[path] = File(name, text)
            for tokens in split(tokens_of(text), ";"):
                self._note(self._files[path], tokens)
        return self._files[path]

    def _note(self, file: File, tokens: Sequence[Token]) -> None:
        keyword, rest = tokens[0], tokens[1:]
        if keyword.text == "constraint" and rest:
            has_title = len(rest) > 2 and rest[0].text == "::"
            title = unescaped(rest[1].text[1:-1]) if has_title else None
            self.items.append(Item(file, keyword.start, title, rest[2 * has_title :]))
        elif keyword.text == "include" and rest and (name := self._find(unescaped(rest[0].text[1:-1]), file)):
            file.includes.append((rest[0], self._read(name)))
        elif keyword.text in _KEYWORDS_OF_DEFINITIONS:
            calls = (name.text for name, following in pairwise(rest) if following.text == "(")
            self.defined.add(next(calls, ""))

    def _find(self, name: str, includer: File) -> str | None:
        if not os.path.isabs(name) and any((library / name).is_file() for library in self._libraries):
            return None
        beside = os.path.realpath(includer.name) if os.path.islink(includer.name) else includer.name
        return next(filter(os.path.isfile, (os.path.join(os.path.dirname(beside), name), name)), None)

    def write(self, folder: Path, expressions: Mapping[Item, str]) -> list[Path]:
        """Copies in which those items have these expressions instead. Gives the files to compile."""
        copies = {file: folder / f"copy{number}.mzn" for number, file in enumerate(self._files.values())}
        edits = {
            file: [
                (at.start, at.end, json.dumps(str(copies[to]), ensure_ascii=False))
                for at, to in file.includes
            ]
            for file in copies
        }
        for item, text in expressions.items():
            edits[item.file].append((item.expression[0].start, item.expression[-1].end, f" {text}"))
        for file, copy in copies.items():
            copy.write_bytes(_edited(file.text, edits[file]).encode(errors="surrogateescape"))
        return [copies[file] for file in self._models]


def _edited(text: str, edits: Sequence[tuple[int, int, str]]) -> str:
    pieces: list[str] = []
    position = 0
    for start, end, replacement in sorted(edits):
        pieces += text[position:start], replacement
        position = end
    return "".join([*pieces, text[position:]])
