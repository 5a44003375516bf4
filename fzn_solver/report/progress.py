"""Standard error: warnings, and how the search is going."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from fzn_solver.run import Run

QUIET_SECONDS = 1.0  # a quicker solve shows no progress
REDRAW_SECONDS = 0.2
HEARTBEAT_SECONDS = 5.0
_TABLE_ROW = "% {:22} {:>6} {:>10} {:>12} {:>7}\n"
_ERASE_LINE = "\r\x1b[K"


class Progress:
    """Shows only warnings."""

    def __init__(self, stream: TextIO, started: float) -> None:
        self._stream = stream
        self._started = started
        self._due = started + QUIET_SECONDS

    def warn(self, message: str) -> None:
        self.clear()
        self._write(f"pyfzn: warning: {message}\n")

    def advise(self, message: str) -> None:
        self.clear()
        self._write(f"pyfzn: hint: {message}\n")

    def note(self, message: str) -> None:
        pass

    def found(self, run: Run) -> None:
        """Called at each solution."""

    def sum_up(self, run: Run) -> None:
        """Called once the answer has been printed."""

    def update(self, run: Run) -> None:
        """Called about every millisecond."""
        self.show(lambda: _state(run, "best"))

    def show(self, state: Callable[[], str]) -> None:
        """Asks for the state only if it is time to show it."""

    def clear(self) -> None:
        """Make way for other text."""

    def _write(self, text: str) -> None:
        with suppress(OSError):  # losing the log is no reason to lose the solution
            self._stream.write(text)
            self._stream.flush()


class Log(Progress):
    """A plain line for each improvement, and one now and then if there is none."""

    def note(self, message: str) -> None:
        self._write(f"% {monotonic() - self._started:8.2f} s  {message}\n")
        self._due = monotonic() + HEARTBEAT_SECONDS

    def found(self, run: Run) -> None:
        if run.best() is not None:
            self.note(f"{_state(run, 'objective')} ({run.finder()})")

    def sum_up(self, run: Run) -> None:
        """Write what each subsolver cost and earned, the busiest first."""
        earnings = sorted(run.earnings().items(), key=lambda row: -row[1][0])
        total = sum(own[0] for _, own in earnings) or 1
        self._write(_TABLE_ROW.format("subsolver", "work", "solutions", "gain", "bounds"))
        for name, (work, solutions, gain, bounds) in earnings:
            self._write(_TABLE_ROW.format(name, f"{work / total:.1%}", solutions, f"{gain:.12g}", bounds))

    def show(self, state: Callable[[], str]) -> None:
        if monotonic() >= self._due:
            self.note(state())


class LiveLine(Progress):
    """One line on a terminal, redrawn in place."""

    _is_shown = False

    def show(self, state: Callable[[], str]) -> None:
        if (now := monotonic()) >= self._due:
            self._due, self._is_shown = now + REDRAW_SECONDS, True
            line = f"{now - self._started:.1f} s  {state()}"
            self._write(_ERASE_LINE + line[: self._columns() - 1])  # a line that wraps cannot be erased

    def clear(self) -> None:
        if self._is_shown:
            self._is_shown = False
            self._write(_ERASE_LINE)

    def _columns(self) -> int:
        with suppress(OSError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80


def progress_for(stream: TextIO, started: float, *, verbose: bool) -> Progress:
    if verbose:
        return Log(stream, started)
    is_terminal = stream.isatty() and os.environ.get("TERM") != "dumb"
    return (LiveLine if is_terminal else Progress)(stream, started)


def _state(run: Run, name_of_best: str) -> str:
    conflicts = f"conflicts {run.counts()['failures']}"
    if not run.is_optimising:
        return f"solutions {run.solution_count}, {conflicts}"
    best, bound = run.best(), run.bound()
    gap = "-" if best is None or bound is None else f"{abs(best - bound) / max(abs(best), abs(bound), 1):.1%}"
    best_text, bound_text = ("-" if value is None else value for value in (best, bound))
    later = "".join(f" then {value}" for value in run.later_goals())
    return f"{name_of_best} {best_text}{later}, bound {bound_text}, gap {gap}, {conflicts}"
