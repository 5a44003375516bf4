"""A failed allocation cannot unwind through the compiled loops, so the command exits on the spot."""

from cython.cimports.fzn_solver.native import set_new_handler
from cython.cimports.libc.stdio import fputs, stderr
from cython.cimports.posix.unistd import _exit


def give_up() -> None:
    fputs("pyfzn: error: out of memory\n", stderr)
    _exit(1)


def exit_when_memory_runs_out() -> None:
    set_new_handler(give_up)
