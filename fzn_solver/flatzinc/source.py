"""The text of a model, and messages that point into it."""

from __future__ import annotations

import codecs
import sys

from fzn_solver.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    def place(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1
        column = offset - self.text.rfind("\n", 0, offset)
        return f"{self.name}:{line}:{column}"

    def error(self, offset: int, cause: str, *, is_minizinc: bool = False) -> InputError:
        if is_minizinc or self.name.lower().endswith((".mzn", ".dzn")):
            cause += ". This looks like MiniZinc, not FlatZinc: run it with `minizinc --solver pyfzn`"
        return InputError(f"{self.place(offset)}: {cause}")


def load(path: str) -> Source:
    """Read a file, or standard input for `-`."""
    name = "<stdin>" if path == "-" else path
    if path == "-" and sys.stdin is None:
        raise InputError(f"{name}: cannot read the model: standard input is closed")
    try:
        if path == "-":
            return Source(name, decode(sys.stdin.buffer.read()))
        with open(path, "rb") as file:
            return Source(name, decode(file.read()))
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror}") from None


def decode(data: bytes) -> str:
    """FlatZinc is ASCII outside comments and strings, so a wrong guess cannot change a model."""
    text = data.decode(_encoding(data), errors="replace").lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[:4].count(0) == 2:  # UTF-16 with no mark
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
