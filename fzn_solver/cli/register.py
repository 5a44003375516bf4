"""`pyfzn register`, `unregister` and `portable`: the commands that join pyfzn to MiniZinc."""

from __future__ import annotations

from argparse import Namespace

from fzn_solver.cli.streams import show
from fzn_solver.minizinc import configuration, registration


def register(given: Namespace) -> None:
    show(registration.register(given.dir, given.minizinc) + "\n")


def unregister(given: Namespace) -> None:
    show(registration.unregister(given.dir) + "\n")


def portable(_: Namespace) -> None:
    show((configuration.library_directory() / "portable" / "pyfzn.mzn").read_text("utf-8"))
