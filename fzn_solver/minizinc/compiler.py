"""Has MiniZinc compile models for this pyfzn, with nothing registered."""

from __future__ import annotations

import json
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.minizinc.binary import MiniZinc
from fzn_solver.minizinc.configuration import UNREGISTERED_ID, library_for, write_configuration
from fzn_solver.polling import checkpoint

POLL_SECONDS = 0.02
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" holds one that is not UTF-8


def readable(text: str) -> str:
    """Return the text with its stray bytes read as Latin-1. MiniZinc takes any bytes in strings and quoted names."""
    return _STRAY_BYTE.sub(lambda byte: byte[0].encode(errors="surrogateescape").decode("latin-1"), text)


def _text_of(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


class Compiler:
    """Writes only in `folder`. Waiting for MiniZinc has checkpoints, and its refusal is an InputError."""

    def __init__(self, minizinc: MiniZinc, folder: Path) -> None:
        self.folder = folder
        self._minizinc = minizinc
        self._solver = write_configuration(folder, minizinc.version, UNREGISTERED_ID)

    def libraries(self) -> list[Path]:
        standard = Path(json.loads(_text_of(self._run("--config-dirs")))["mznStdlibDir"]) / "std"
        return [library_for(self._minizinc.version, self.folder), standard]

    def check(self, inputs: Sequence[object]) -> None:
        """Raise InputError if the model or its data has an error of syntax or type."""
        self._run("--solver", self._solver, *inputs, "--instance-check-only")

    def types(self, inputs: Sequence[object]) -> dict[str, Any]:
        """Return the types of the model's declarations by name, but for those with a name that is not UTF-8."""
        answer = self._run("--solver", self._solver, *inputs, "--model-types-only")
        try:
            types = json.loads(_text_of(answer))["var_types"]["vars"]
        except ValueError:  # it leaves some quoted names unescaped
            raise InputError("MiniZinc cannot list the model's declarations") from None
        return {
            name: kind
            for name, kind in types.items()
            if not _STRAY_BYTE.search(json.dumps([name, kind], ensure_ascii=False))
        }

    def compile(self, inputs: Sequence[object]) -> Model:
        flat = self.folder / "flat.fzn"
        self._run("--solver", self._solver, *inputs, "--compile", "--fzn", flat, "--no-output-ozn")
        # FlatZinc proper has no type `string`, which our own predicates may be declared with.
        text = re.sub(r"(?m)^predicate .*", "", readable(_text_of(flat.read_bytes())))
        return read(Source("<FlatZinc>", text))

    def _run(self, *arguments: object) -> bytes:
        command = [self._minizinc.command, *map(str, arguments)]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
            try:
                output, log = _wait_for(process)
            finally:
                process.kill()
        if process.returncode:
            checkpoint()  # Ctrl-C reaches MiniZinc too
            cause = readable(_text_of(log)).strip() or f"it ended with code {process.returncode}"
            raise InputError(f"MiniZinc cannot compile the model:\n{cause}")
        return output


def _wait_for(process: subprocess.Popen[bytes]) -> tuple[bytes, bytes]:
    while True:
        checkpoint()
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=POLL_SECONDS)
