"""The `pyfzn` command: its arguments, and its errors as exit codes."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from functools import partial
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, NoReturn

from fzn_solver import __version__
from fzn_solver.errors import InternalError, PyfznError, SetupError, Stopped
from fzn_solver.interruption import Interruption
from fzn_solver.options import EXTRA_FLAGS, Options

if TYPE_CHECKING:
    from fzn_solver.command import Command

_EXIT_ERROR = 1
_EXIT_INTERNAL_ERROR = 70
_EXIT_INTERRUPTED = 130
_COMMANDS = {
    "register": "make `minizinc --solver pyfzn` work",
    "unregister": "remove pyfzn from MiniZinc's solvers",
    "doctor": "check the installation, and say how to mend it",
    "portable": "print a pyfzn.mzn that works with other solvers",
}
_DESCRIPTION = """\
pyfzn is a constraint solver for scheduling. It solves FlatZinc, on its own or for MiniZinc:

  pyfzn -f -t 10000 model.fzn
  minizinc --solver pyfzn -f --gantt schedule.html model.mzn data.dzn
"""
# With a width, argparse need not import shutil.
_FORMATTER = partial(argparse.RawDescriptionHelpFormatter, width=100, max_help_position=30)


def main() -> NoReturn:
    code = _run()
    os._exit(code)  # all output is flushed, and freeing a large model would take seconds


def _run() -> int:
    started = monotonic()
    arguments = sys.argv[1:]
    try:
        if arguments and arguments[0] in _COMMANDS:
            return _run_command(arguments[0], _command_parser(arguments[0]).parse_args(arguments[1:]))
        _solve(_solve_parser().parse_args(arguments), started)
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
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
        usage=f"pyfzn [options] MODEL\n       pyfzn {{{','.join(_COMMANDS)}}} [--help]",
        description=_DESCRIPTION,
        epilog="other commands:\n" + "".join(f"  {name:28}{text}\n" for name, text in _COMMANDS.items()),
        formatter_class=_FORMATTER,
        allow_abbrev=False,
    )
    parser.add_argument("model", metavar="MODEL", help="a FlatZinc file, or - for standard input")
    parser.add_argument("--version", action="version", version=f"pyfzn {__version__}")
    add = parser.add_argument_group("search").add_argument
    add("-f", "--free-search", action="store_true", help="use pyfzn's own search, which is usually best")
    add("-t", "--time-limit", type=_count, metavar="MS", help="stop after MS milliseconds")
    add("-p", "--parallel", dest="workers", type=_count, default=1, metavar="N", help="use N processes")
    add("-r", "--random-seed", dest="seed", type=int, default=0, help="the same seed gives the same search")
    add(
        "-n",
        "--num-solutions",
        dest="most_solutions",
        type=_count,
        metavar="N",
        help="stop after N solutions",
    )
    add = parser.add_argument_group("output").add_argument
    add("-a", "--all-solutions", action="store_true", help="print every solution, or each improving one")
    add("-i", "--intermediate", action="store_true", help="print improving solutions as they are found")
    add("-s", "--statistics", action="store_true", help="print statistics")
    add("-v", "--verbose", action="store_true", help="log progress on standard error")
    add("--gantt", metavar="FILE", help=EXTRA_FLAGS["--gantt"].help)
    add = parser.add_argument_group("debugging").add_argument
    add("--propagate-only", action="store_true", help="print the domains that hold before any search")
    add("--check-explanations", action="store_true", help=EXTRA_FLAGS["--check-explanations"].help)
    return parser


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 20):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of zero or more")
    return int(text)


def _solve(arguments: argparse.Namespace, started: float) -> None:
    options = Options(*(getattr(arguments, field) for field in Options._fields))
    options = options._replace(gantt=options.gantt or None)  # the MiniZinc IDE may pass an empty field
    gc.disable()  # loading makes millions of objects and no garbage
    try:
        interruption = Interruption(started + arguments.time_limit / 1000 if arguments.time_limit else inf)
        command = _command_class()(arguments.model, options, started, interruption, _print)
        interruption.finish_loading()
    except Stopped:
        from fzn_solver.flatzinc.printer import UNKNOWN

        _print(UNKNOWN)
        return
    gc.freeze()
    gc.enable()
    command.solve()


def _command_class() -> type[Command]:
    try:
        from fzn_solver.command import Command
    except (ImportError, AttributeError, ValueError) as error:  # how a missing or outdated build fails
        raise SetupError(f"the compiled core does not load ({error}). Run `pyfzn doctor`") from None
    return Command


def _command_parser(name: str) -> argparse.ArgumentParser:
    description = _COMMANDS[name][0].upper() + _COMMANDS[name][1:] + "."
    parser = argparse.ArgumentParser(
        prog=f"pyfzn {name}", description=description, formatter_class=_FORMATTER, allow_abbrev=False
    )
    if name in ("register", "unregister"):
        parser.add_argument(
            "--dir", help="the folder of solver configurations (default: ~/.minizinc/solvers)"
        )
    if name in ("register", "doctor"):
        parser.add_argument(
            "--minizinc", metavar="PATH", help="the MiniZinc to use (default: the one on the PATH)"
        )
    return parser


def _run_command(name: str, given: argparse.Namespace) -> int:
    from fzn_solver.minizinc import configuration, registration

    if name == "doctor":
        from fzn_solver.doctor import diagnose

        return 0 if diagnose(given.minizinc, _print) else _EXIT_ERROR
    if name == "portable":
        _print((configuration.library_directory() / "portable" / "pyfzn.mzn").read_text("utf-8"))
    elif name == "register":
        _print(registration.register(given.dir, given.minizinc) + "\n")
    else:
        _print(registration.unregister(given.dir) + "\n")
    return 0


def _print(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def _log(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()
