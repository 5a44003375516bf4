"""The `pyfzn` command: picks what to run, and turns its errors into exit codes."""

from __future__ import annotations

import atexit
import os
import sys
from argparse import Namespace
from time import monotonic
from typing import TYPE_CHECKING, NoReturn

from fzn_solver.cli.arguments import COMMANDS, command_parser, solve_parser
from fzn_solver.cli.signals import Interruption
from fzn_solver.cli.streams import log, prepare_streams, show
from fzn_solver.errors import InternalError, PyfznError, SetupError, Stopped
from fzn_solver.options import Options

if TYPE_CHECKING:
    from fzn_solver.cli.solve import Command

_EXIT_ERROR = 1
_EXIT_INTERNAL_ERROR = 70
_EXIT_INTERRUPTED = 130


def main() -> NoReturn:
    started = monotonic()
    arguments = sys.argv[1:]
    try:
        prepare_streams()
        if arguments and arguments[0] in COMMANDS:
            _run_command(
                arguments[0], command_parser(arguments[0]).parse_intermixed_args(arguments[1:]), started
            )
        _solve(solve_parser().parse_args(arguments), started)
    except BrokenPipeError:
        _exit(0)
    except KeyboardInterrupt:
        _exit(_EXIT_INTERRUPTED)
    except InternalError as error:
        log(f"pyfzn: internal error: {error}\nThis is a bug in pyfzn. Please report it with the model.\n")
        _exit(_EXIT_INTERNAL_ERROR)
    except PyfznError as error:
        _fail(str(error))
    except OSError as error:  # reading has its own errors, so this is the output
        _fail(f"cannot write the output: {error.strerror}")
    except MemoryError:
        _fail("out of memory")


def _fail(cause: str) -> NoReturn:
    log(f"pyfzn: error: {cause}\n")
    _exit(_EXIT_ERROR)


def _exit(code: int) -> NoReturn:
    """To be called while the model is still held, since freeing a large one would take seconds."""
    atexit._run_exitfuncs()  # libraries remove their temporary files
    os._exit(code)


def _solve(arguments: Namespace, started: float) -> NoReturn:
    options = Options(*(getattr(arguments, field) for field in Options._fields))
    # The MiniZinc IDE may pass an empty field.
    options = options._replace(gantt=options.gantt or None, cluster=None)
    # NumPy, which HiGHS brings, would spin up idle threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    interruption = Interruption(started, arguments.time_limit)
    try:
        with interruption.loading():
            if arguments.cluster:
                from fzn_solver.cluster.clients import connect

                options = options._replace(cluster=connect(arguments.cluster))
            command = _command_class()(arguments.model, options, started, interruption)
    except Stopped:
        from fzn_solver.flatzinc.printer import UNKNOWN

        if arguments.cluster and options.cluster is None:
            log("pyfzn: warning: the run was stopped before it had reached the Dask scheduler\n")
        show(UNKNOWN)
        _exit(0)
    command.solve()
    _exit(0)


def _command_class() -> type[Command]:
    try:
        from fzn_solver.cli.solve import Command
    except (ImportError, AttributeError, ValueError) as error:  # how a missing or outdated build fails
        raise SetupError(f"the compiled core does not load ({error}). Run `pyfzn doctor`") from None
    return Command


def _run_command(name: str, given: Namespace, started: float) -> NoReturn:
    if name == "explain":
        from fzn_solver.cli.explain import explain

        explain(given, started)
        _exit(0)
    if name == "doctor":
        from fzn_solver.cli.doctor import diagnose

        _exit(0 if diagnose(given.minizinc, show) else _EXIT_ERROR)
    from fzn_solver.cli import register

    getattr(register, name)(given)
    _exit(0)
