"""Splits MiniZinc into tokens, and nests those in brackets. MiniZinc has accepted the text already."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.polling import polled

_TOKEN = re.compile(
    r"""(?P<space>\s+|%[^\n]*|/\*.*?(?:\*/|\Z))|(?P<string>")|'[^'\n]*'|`[^`\n]*`|\w+|<->|->|<-|\\/|/\\|::|.""",
    re.DOTALL,
)
_STRING_PART = re.compile(r'(?:[^"\\]|\\[^(])*+("|\\\()?')
AND = ("/\\", "\u2227")
_OPENING = ("(", "[", "{", "if")
_CLOSING = (")", "]", "}", "endif")


class Token(NamedTuple):
    """An opening bracket, or an `if`, stands for all up to its closing one."""

    text: str
    start: int
    end: int
    inner: Sequence[Token] = ()


def tokens_of(text: str) -> list[Token]:
    levels: list[list[Token]] = [[]]
    for token in polled(_flat(text, 0)):
        if token.text in _CLOSING and len(levels) > 1:
            inner = levels.pop()
            levels[-1][-1] = levels[-1][-1]._replace(end=token.end, inner=inner)
        else:
            levels[-1].append(token)
            levels += [[]] * (token.text in _OPENING)
    return levels[0]


def _flat(text: str, position: int) -> Iterator[Token]:
    while found := _TOKEN.match(text, position):
        position = _end_of_string(text, found.end()) if found["string"] else found.end()
        if not found["space"]:
            yield Token(text[found.start() : position], found.start(), position)


def _end_of_string(text: str, position: int) -> int:
    """An expression within it may hold further strings."""
    while (part := _STRING_PART.match(text, position)) and part[1] == "\\(":
        depth = 1
        for token in _flat(text, position := part.end()):
            depth, position = depth + (token.text == "(") - (token.text == ")"), token.end
            if depth == 0:
                break
    return part.end() if part else position


def split(tokens: Sequence[Token], *marks: str) -> list[Sequence[Token]]:
    """The runs between the marks, without the empty ones."""
    cuts = [-1, *(k for k, token in enumerate(tokens) if token.text in marks), len(tokens)]
    return [tokens[left + 1 : right] for left, right in pairwise(cuts) if right > left + 1]


def walk(tokens: Sequence[Token]) -> Iterator[Token]:
    pending = list(tokens)
    while pending:
        yield (token := pending.pop())
        pending += token.inner
