"""The files and the data that the user names, checked and put as MiniZinc wants them."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from fzn_solver.conflicts.strings import bytes_of, quoted
from fzn_solver.errors import InputError

_MODEL, _CHECKER, _DATA = ".mzn", ".mzc.mzn", (".dzn", ".json")


class Inputs:
    """A model, further models, data files and data as text. An extension may be in either case."""

    def __init__(self, files: Sequence[str], defines: Sequence[str], seed: int) -> None:
        for name in files:
            _check_file(name)
        if not _is_model(files[0]):
            raise InputError(f"{files[0]}: the model must be a .mzn file, and comes before the data")
        self.models = list(filter(_is_model, files))
        self._defines = defines
        self._data = [name for name in files if not _is_model(name)]
        self._flags = ["--random-seed", str(seed), *(word for text in defines for word in ("-D", text))]
        self._originals: dict[str, str] = {}

    def model_arguments(self, folder: Path) -> list[str]:
        return [self._accepted(name, folder / f"model{k}") for k, name in enumerate(self.models)]

    def data_arguments(self, folder: Path) -> list[str]:
        return [self._accepted(name, folder / f"data{k}") for k, name in enumerate(self._data)] + self._flags

    def data_texts(self) -> Iterator[str]:
        """Yield the data that is written in MiniZinc's own syntax."""
        for name in self._data:
            if name.lower().endswith(".dzn"):
                yield Path(name).read_bytes().decode("utf-8-sig", "surrogateescape")
        yield from self._defines

    def _accepted(self, name: str, stem: Path) -> str:
        """Return the file's path or, since MiniZinc knows only lower-case extensions, that of a stand-in."""
        path = os.path.abspath(name)
        if name.endswith((_MODEL, *_DATA)):
            return path
        stand_in = stem.with_suffix(name[name.rindex(".") :].lower())
        if _is_model(name):  # a copy would not find the files beside it
            stand_in.write_bytes(bytes_of(f"include {quoted(os.path.realpath(name))};\n"))
        else:
            shutil.copyfile(path, stand_in)
        self._originals[os.path.realpath(stand_in)] = self._originals[str(stand_in)] = path
        return str(stand_in)

    def with_own_names(self, message: str) -> str:
        """Return MiniZinc's message with the user's files in place of their stand-ins."""
        for stand_in, original in self._originals.items():
            message = message.replace(stand_in, original)
        return message


def _is_model(name: str) -> bool:
    return name.lower().endswith(_MODEL)


def _check_file(name: str) -> None:
    if not name.lower().endswith((_MODEL, *_DATA)):
        raise InputError(
            f"{name}: explain reads a MiniZinc model and its data, as .mzn, .dzn and .json files"
        )
    if name.lower().endswith(_CHECKER):
        raise InputError(f"{name}: this is a solution checker, which explain has no use for. Leave it out")
    try:
        open(name, "rb").close()
    except ValueError:
        raise InputError(f"{name!r} is not the name of a file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
