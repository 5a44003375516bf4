"""The `pyfzn` command."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from functools import partial
from time import monotonic
from typing import NoReturn

from fzn_solver import __version__
from fzn_solver.errors import InternalError, PyfznError
from fzn_solver.interruption import Interruption, Stopped
from fzn_solver.options import Options

_EXIT_ERROR = 1
_EXIT_INTERNAL_ERROR = 70
_OTHER_COMMANDS = """\
other commands:
  pyfzn register [--dir DIR]    make `minizinc --solver pyfzn` work
  pyfzn unregister [--dir DIR]  undo that
  pyfzn portable                print a pyfzn.mzn for other solvers
"""


def main() -> NoReturn:
    code = _run()
    os._exit(code)  # all output is flushed, and freeing a large model would take seconds


def _run() -> int:
    started = monotonic()
    arguments = sys.argv[1:]
    try:
        if arguments[:1] in (["register"], ["unregister"]):
            _manage_registration(arguments[0], arguments[1:])
        elif arguments == ["portable"]:
            from fzn_solver.minizinc.registration import library_directory

            _print((library_directory() / "portable" / "pyfzn.mzn").read_text("utf-8"))
        else:
            _solve(_solve_parser().parse_args(arguments), started)
    except BrokenPipeError:
        return 0
    except InternalError as error:
        _log(f"pyfzn: internal error: {error}\nThis is a bug in pyfzn. Please report it with the model.\n")
        return _EXIT_INTERNAL_ERROR
    except PyfznError as error:
        _log(f"pyfzn: error: {error}\n")
        return _EXIT_ERROR
    except OSError as error:  # reading has its own errors, so this is the output
        _log(f"pyfzn: error: cannot write the output: {error.strerror}\n")
        return _EXIT_ERROR
    except MemoryError:
        _log("pyfzn: error: out of memory\n")
        return _EXIT_ERROR
    return 0


def _solve_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pyfzn",
        description="Solve a FlatZinc model. For a MiniZinc model, use `minizinc --solver pyfzn`.",
        epilog=_OTHER_COMMANDS,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=100),  # or it imports shutil
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", help="a FlatZinc file, or - for standard input")
    add("-a", "--all-solutions", action="store_true", help="print every solution, or each improving one")
    add(
        "-n",
        "--num-solutions",
        dest="most_solutions",
        type=_count,
        metavar="N",
        help="stop after N solutions",
    )
    add("-i", "--intermediate", action="store_true", help="print improving solutions as they are found")
    add("-f", "--free-search", action="store_true", help="use pyfzn's own search, not the model's")
    add("-t", "--time-limit", type=_count, metavar="MS", help="stop after MS milliseconds")
    add("-r", "--random-seed", dest="seed", type=int, default=0, help="the same seed gives the same search")
    add("-p", "--parallel", dest="workers", type=_count, default=1, metavar="N", help="use N processes")
    add("-s", "--statistics", action="store_true", help="print statistics")
    add("-v", "--verbose", action="store_true", help="log progress on standard error")
    add("--check-explanations", action="store_true", help="verify every inference (slow)")
    add("--propagate-only", action="store_true", help="print the domains that hold before any search")
    add("--version", action="version", version=f"pyfzn {__version__}")
    return parser


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 20):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of zero or more")
    return int(text)


def _solve(arguments: argparse.Namespace, started: float) -> None:
    options = Options(*(getattr(arguments, field) for field in Options._fields))
    gc.disable()  # loading makes millions of objects and no garbage
    try:
        interruption = Interruption(started + arguments.time_limit / 1000 if arguments.time_limit else None)
        from fzn_solver.engine.memory import exit_when_memory_runs_out
        from fzn_solver.flatzinc.reader import read
        from fzn_solver.flatzinc.source import load
        from fzn_solver.run import Run

        exit_when_memory_runs_out()
        run = Run(read(load(arguments.model)), options, started, _print, _log)
        interruption.finish_loading()
    except Stopped:
        from fzn_solver.flatzinc.printer import UNKNOWN

        _print(UNKNOWN)
        return
    gc.freeze()
    gc.enable()
    run.solve(interruption.is_requested)


def _manage_registration(command: str, arguments: list[str]) -> None:
    from fzn_solver.minizinc import registration

    parser = argparse.ArgumentParser(prog=f"pyfzn {command}", allow_abbrev=False)
    parser.add_argument("--dir", help="the folder of solver configurations (default: ~/.minizinc/solvers)")
    if command == "unregister":
        _print(registration.unregister(parser.parse_args(arguments).dir) + "\n")
        return
    parser.add_argument(
        "--minizinc", metavar="PATH", help="the MiniZinc to suit (default: the one on the PATH)"
    )
    given = parser.parse_args(arguments)
    _print(registration.register(given.dir, given.minizinc) + "\n")


def _print(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def _log(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()
