"""Reads and writes MiniZinc's string literals. Bytes that are not UTF-8 are held as Python's surrogates."""

from __future__ import annotations

import re

from fzn_solver.conflicts.tokens import end_of_interpolation

_ESCAPE = re.compile(r"\\(?:x(?P<hex>[0-9a-fA-F]{1,2})|(?P<octal>[0-7]{1,3})|(?P<plain>.))", re.DOTALL)
_CONTROLS = {"n": "\n", "t": "\t"}
_TO_ESCAPE = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\x0d"})


def bytes_of(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def string_in(literal: str) -> str:
    """Return what the literal says. An expression inside it stays as it is written."""
    text, position, data = literal[1:-1], 0, bytearray()
    while escape := _ESCAPE.search(text, position):
        data += bytes_of(text[position : escape.start()])
        position = escape.end()
        if escape["plain"] == "(":
            position = end_of_interpolation(text, position)
            data += bytes_of(text[escape.start() : position])
        elif escape["plain"]:
            data += bytes_of(_CONTROLS.get(escape["plain"], escape["plain"]))
        else:
            data.append(int(escape["hex"], 16) if escape["hex"] else int(escape["octal"], 8) % 256)
    return (data + bytes_of(text[position:])).decode(errors="surrogateescape")


def quoted(text: str) -> str:
    """Return a literal that says this text."""
    return f'"{text.translate(_TO_ESCAPE)}"'
