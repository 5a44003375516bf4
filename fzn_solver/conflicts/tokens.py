"""Splits MiniZinc into the tokens that its own lexer makes, and nests those in brackets.

MiniZinc has accepted the text already, so nothing here reports a syntax error.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.polling import polled

_NAME = r"_?[A-Za-z][A-Za-z0-9_]*"
_QUOTED_NAME = r"'[^'\n\r]+'"
_HEX = "[0-9a-fA-F]"
# MiniZinc takes the longest token, and Python the first that matches, so the longer come first.
_TOKEN = re.compile(
    "|".join(
        [
            rf"(?:[ \f\r\t]*+\.[ \f\r\t]*+(?:[0-9]+|{_NAME}|'[^\\'\n\r]+'))+",  # fields of records
            # The stars that open a documentation comment cannot also close it.
            r"(?P<space>[ \f\r\t]+|\n|%[^\n]*|/\*{1,3}+.*?(?:\*/|\Z))",
            rf"0[xX](?:{_HEX}*\.{_HEX}+|{_HEX}+\.?)[pP][+-]?[0-9]+|0[xX]{_HEX}+|0o[0-7]+",
            r"[0-9]+(?:\.[0-9]+)?(?:[Ee][+-]?[0-9]+)?",
            rf"{_NAME}|{_QUOTED_NAME}|(?:`[A-Za-z]\w*`|\$\$?[A-Za-z]\w*)",
            r"<?\.\.<?|<->|->|<-|<>|[<>=!]=|\\/|/\\|::|\+\+|\[\||\|\]|\^-1|~(?:[-+*/=]|!=|div)|\u207b\u00b9|.",
        ]
    ),
    re.DOTALL | re.ASCII,
)
_STRING_PART = re.compile(r'(?:[^"\\]|\\[^(])*+("|\\\()?')
_IN_ASCII = {
    "\u2200": "forall",
    "\u2208": "in",
    "\u2227": "/\\",
    "\u2228": "\\/",
    "\u2190": "<-",
    "\u2192": "->",
    "\u2194": "<->",
}
AND = "/\\"
_OPENING = ("(", "[", "[|", "{", "if")
_CLOSING = (")", "]", "|]", "}", "endif")


class Token(NamedTuple):
    """A word, a symbol or a whole string. An opening bracket, or an `if`, stands for all up to its closing one.

    The `text` of a logical symbol is its ASCII spelling.
    """

    text: str
    start: int
    end: int
    inner: Sequence[Token] = ()


def tokens_of(text: str) -> list[Token]:
    """Return the outermost tokens, each with those inside it."""
    levels: list[list[Token]] = [[]]
    for token in polled(flat_tokens(text)):
        if token.text in _CLOSING and len(levels) > 1:
            inner = levels.pop()
            levels[-1][-1] = levels[-1][-1]._replace(end=token.end, inner=inner)
        else:
            levels[-1].append(token)
            if token.text in _OPENING:
                levels.append([])
    return levels[0]


def flat_tokens(text: str) -> Iterator[Token]:
    """Yield each token in order, without spaces and comments."""
    position = 0
    while found := _TOKEN.match(text, position):
        position = _end_of_string(text, found.end()) if found[0] == '"' else found.end()
        if not found["space"]:
            written = text[found.start() : position]
            yield Token(_IN_ASCII.get(written, written), found.start(), position)


def _end_of_string(text: str, position: int) -> int:
    while (part := _STRING_PART.match(text, position)) and part[1] == "\\(":
        position = end_of_interpolation(text, part.end())
    return part.end() if part else position


def end_of_interpolation(text: str, position: int) -> int:
    """Return the end of the expression in a string that begins at this position. It may hold further strings."""
    opened = ["("]  # brackets and quotes
    while opened and (found := (_STRING_PART if opened[-1] == '"' else _TOKEN).match(text, position)):
        position = found.end()
        if opened[-1] == '"' and found[1] == "\\(":
            opened.append("(")
        elif opened[-1] == '"' or found[0] == ")":
            opened.pop()
        elif found[0] in ("(", '"'):
            opened.append(found[0])
    return position


def split(tokens: Sequence[Token], *marks: str) -> list[Sequence[Token]]:
    """Return the runs between the marks, without the empty ones."""
    cuts = [-1, *(k for k, token in enumerate(tokens) if token.text in marks), len(tokens)]
    return [tokens[left + 1 : right] for left, right in pairwise(cuts) if right > left + 1]


def words_of(tokens: Sequence[Token]) -> list[str]:
    return [token.text for token in tokens]


def is_name(word: str) -> bool:
    """Return whether it is an identifier or a keyword."""
    return re.fullmatch(f"{_NAME}|{_QUOTED_NAME}", word) is not None


def calls_in(tokens: Sequence[Token]) -> set[str]:
    """Return the names that are called at any depth, without their quotes."""
    names: set[str] = set()
    pending = [tokens]
    while pending:
        run = pending.pop()
        names.update(name.text.strip("'") for name, after in pairwise(run) if after.text == "(")
        pending += (token.inner for token in run if token.inner)
    return names
