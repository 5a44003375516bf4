"""The arguments of each command."""

from __future__ import annotations

import argparse
from functools import partial

from fzn_solver import __version__
from fzn_solver.options import EXTRA_FLAGS

COMMANDS = {
    "explain": "say which constraints of a MiniZinc model cannot all hold",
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
_LARGEST_SEED = 2**31 - 1  # that every MiniZinc takes
# With a width, argparse need not import shutil.
_FORMATTER = partial(argparse.RawDescriptionHelpFormatter, width=100, max_help_position=30)


def solve_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pyfzn",
        usage=f"pyfzn [options] MODEL\n       pyfzn {{{','.join(COMMANDS)}}} [--help]",
        description=_DESCRIPTION,
        epilog="other commands:\n" + "".join(f"  {name:28}{text}\n" for name, text in COMMANDS.items()),
        formatter_class=_FORMATTER,
        allow_abbrev=False,
    )
    parser.add_argument("model", metavar="MODEL", help="a FlatZinc file, or - for standard input")
    parser.add_argument("--version", action="version", version=f"pyfzn {__version__}")
    add = parser.add_argument_group("search").add_argument
    add("-f", "--free-search", action="store_true", help="use pyfzn's own search, which is usually best")
    add("-t", "--time-limit", type=_count, metavar="MS", help="stop after MS milliseconds")
    add("-p", "--parallel", dest="workers", type=_count, default=1, metavar="N", help="use N processes")
    add("--cluster", metavar="ADDRESS", help=EXTRA_FLAGS["--cluster"].help)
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


def _seed(text: str) -> int:
    if (seed := _count(text)) > _LARGEST_SEED:
        raise argparse.ArgumentTypeError(f"{seed} is above {_LARGEST_SEED}")
    return seed


def command_parser(name: str) -> argparse.ArgumentParser:
    description = COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
    parser = argparse.ArgumentParser(
        prog=f"pyfzn {name}", description=description, formatter_class=_FORMATTER, allow_abbrev=False
    )
    if name == "explain":
        add = parser.add_argument
        add("model", metavar="MODEL", help="a .mzn file")
        add("data", metavar="DATA", nargs="*", default=[], help=".dzn, .json or further .mzn files")
        add(
            "-d", "--data", dest="data_files", action="append", default=[], metavar="FILE", help="a data file"
        )
        add("-D", dest="defines", action="append", default=[], metavar="TEXT", help="data, such as n=4")
        add("-t", "--time-limit", type=_count, metavar="MS", help="stop after MS milliseconds")
        add("-r", "--random-seed", dest="seed", type=_seed, default=0, help="for a model with random data")
        add("--json", action="store_true", help="print the explanation as JSON")
    if name in ("register", "unregister"):
        parser.add_argument(
            "--dir", help="the folder of solver configurations (default: ~/.minizinc/solvers)"
        )
    if name in ("register", "doctor", "explain"):
        parser.add_argument(
            "--minizinc", metavar="PATH", help="the MiniZinc to use (default: the one on the PATH)"
        )
    return parser
